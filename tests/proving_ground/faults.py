"""Begins each sensor and steering fault at a random moment of a drive, and judges what follows."""

from __future__ import annotations

import json
import random
from pathlib import Path

from families import FAMILIES
from making import make
from trials import pool_for, trial

FAULTS = ("lidar-off", "lidar-frozen", "pose-off", "pose-jump", "steering-stuck")
CRUISE_M_S = 7.5
# A fault that lasts is watched for this long.
WATCH_S = 60


def _try(fault: str, ends: bool, seed: int, out: Path, command: list[str]) -> dict:
    out = out / (fault + ("" if ends else "-lasting"))
    folder = out / f"field-{seed}"
    make(FAMILIES["field"], seed, folder)
    shortest_m = json.loads((folder / "truth.json").read_text())["shortest_m"]
    chance = random.Random(f"{fault} {ends} {seed}")
    start_s = round(chance.uniform(1, shortest_m / CRUISE_M_S), 2)
    flags = [f"--fault={fault}@{start_s}+{chance.uniform(0.2, 10):.2f}"]
    if not ends:
        flags = [f"--fault={fault}@{start_s}", f"--timeout={start_s + WATCH_S}"]
    verdict = trial(FAMILIES["field"], seed, out, command + flags, must_arrive=ends)
    if not verdict["passed"]:
        print(f"{folder}: with {' '.join(flags)}", flush=True)
    return verdict


def run_faults(seeds: range, out: Path, command: list[str]) -> list[dict]:
    """No trial may come to harm, and one whose fault ends must arrive."""
    verdicts = []
    print(f"{'fault':<16}{'ends':<6}{'passed':>8}{'harm':>6}")
    with pool_for(command) as pool:
        rows = {
            (fault, ends): [pool.submit(_try, fault, ends, seed, out, command) for seed in seeds]
            for fault in FAULTS
            for ends in (True, False)
        }
        for (fault, ends), jobs in rows.items():
            row = [job.result() for job in jobs]
            passed = f"{sum(v['passed'] for v in row)}/{len(row)}"
            print(f"{fault:<16}{'yes' if ends else 'no':<6}{passed:>8}{sum(v['harm'] for v in row):>6}")
            verdicts += row
    passed_count = sum(v["passed"] for v in verdicts)
    print(f"faults: {passed_count} passed, {len(verdicts) - passed_count} failed")
    return verdicts
