"""Drives the product through many worlds and tabulates the verdicts."""

from __future__ import annotations

import subprocess
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import world as worlds
from drawing import save_picture
from judging import judge
from making import make
from outside_data import DataMissing


def trial(family: Callable, seed: int, out: Path, command: list[str], must_arrive: bool = True) -> dict:
    folder = out / f"{family.__name__}-{seed}"
    try:
        make(family, seed, folder)
    except DataMissing as missing:
        print(f"{folder}: skipped: {missing}", flush=True)
        return {"skipped": True}
    run = folder / "run"
    (run / "summary.json").unlink(missing_ok=True)
    began = time.monotonic()
    with (folder / "log.txt").open("w") as log:
        arguments = [str(folder / "world.yaml"), "--seed", str(seed), "--out", str(run)]
        subprocess.run(["timeout", "900", *command, *arguments], stdout=log, stderr=log, check=False)
    wall = time.monotonic() - began
    verdict: dict
    if not (run / "summary.json").exists():
        verdict = {"passed": False, "harm": False, "faults": ["no summary.json: see log.txt"]}
    else:
        verdict = judge(folder, run, must_arrive)
    if not verdict["passed"]:
        print(f"{folder}: {'; '.join(verdict['faults'])}", flush=True)
        if "driven_m" in verdict:
            save_picture(worlds.load(folder / "world.yaml"), folder / "truth.png", run / "trajectory.csv")
    return verdict | {"family": family.__name__, "wall": wall}


def pool_for(command: list[str]) -> ProcessPoolExecutor:
    """Drives over the bus keep real time, so they run one at a time."""
    return ProcessPoolExecutor(2 if "--in-process" in command else 1)


def run_trials(families: list[Callable], seeds: range, out: Path, command: list[str]) -> list[dict]:
    jobs = [(family, seed, out, command) for family in families for seed in seeds]
    with pool_for(command) as pool:
        verdicts = [v for v in pool.map(trial, *zip(*jobs)) if "skipped" not in v]
    print(f"{'family':<11}{'passed':>8}{'harm':>6}{'detour':>8}{'m/s':>6}{'x real time':>13}")
    for name in [family.__name__ for family in families]:
        _print_row(name, [v for v in verdicts if v["family"] == name])
    _print_row("all", verdicts)
    passed, skipped = sum(v["passed"] for v in verdicts), len(jobs) - len(verdicts)
    print(f"trials: {passed} passed, {len(verdicts) - passed} failed, {skipped} skipped")
    return verdicts


def _print_row(name: str, verdicts: list[dict]) -> None:
    passed = [v for v in verdicts if v["passed"]]

    def median(values: list[float]) -> float:
        return float(np.median(values)) if values else float("nan")

    print(
        f"{name:<11}{f'{len(passed)}/{len(verdicts)}':>8}{sum(v['harm'] for v in verdicts):>6}"
        f"{median([v['detour'] for v in passed if v['detour']]):>8.2f}"
        f"{median([v['driven_m'] / v['seconds'] for v in passed]):>6.1f}"
        f"{median([v['seconds'] / v['wall'] for v in passed]):>13.0f}"
    )
