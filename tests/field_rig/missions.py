"""Runs missions in parallel, and prints a table of their verdicts."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from trial import Setup, run_trial
from vehicles import Vehicle


def run_missions(
    kinds: list[Callable], vehicle: Vehicle, seeds: range, setup: Setup, jobs: int = 2
) -> list[dict]:
    missions = [(kind, vehicle, seed, setup) for kind in kinds for seed in seeds]
    with ProcessPoolExecutor(jobs) as pool:
        verdicts = list(pool.map(run_trial, *zip(*missions)))
    print(f"{vehicle.name:<11}{'passed':>8}{'harm':>6}{'detour':>8}{'m/s':>6}")
    for name in dict.fromkeys(kind.__name__ for kind in kinds):
        _print_row(name, [verdict for verdict in verdicts if verdict["scene"] == name])
    _print_row("all", verdicts)
    return verdicts


def _print_row(name: str, verdicts: list[dict]) -> None:
    passed = [verdict for verdict in verdicts if verdict["passed"]]
    detour, speed = (np.median([v[key] for v in passed]) if passed else np.nan for key in ("detour", "speed"))
    harm = sum(verdict["harm"] for verdict in verdicts)
    print(f"{name:<11}{f'{len(passed)}/{len(verdicts)}':>8}{harm:>6}{detour:>8.2f}{speed:>6.1f}", flush=True)
