"""Scores `screeway classify` on real lidar sweeps whose points their publishers labelled."""

from __future__ import annotations

import csv
import subprocess
import tempfile

import numpy as np
from scipy.spatial import cKDTree

from labelled_sweeps import SWEEPS, Sweep
from outside_data import DataMissing

CELL_M, NEAREST_M, NEAR_M, FARTHEST_M = 0.4, 4.5, 12.0, 25.0
MIN_FOUND = 0.99


def _cells(places: np.ndarray, fewest: int) -> np.ndarray:
    """Centres of the cells in range that hold at least that many of the places."""
    cells, counts = np.unique(np.floor(places / CELL_M), axis=0, return_counts=True)
    centres = (cells[counts >= fewest] + 0.5) * CELL_M
    distance = np.hypot(*centres.T)
    return centres[(distance > NEAREST_M) & (distance < FARTHEST_M)]


def _truth(sweep: Sweep) -> tuple[np.ndarray, np.ndarray]:
    """The cells that hold a solid, and those of open ground."""
    places, z, is_ground = sweep.points[:, :2], sweep.points[:, 2], sweep.ground
    to_ground, nearest = cKDTree(places[is_ground]).query(places)
    height = z - z[is_ground][nearest]
    is_solid = sweep.solid & (height > 0.5) & (height < 2.5) & (to_ground < 2)
    ground = _cells(places[is_ground], 1)
    room = cKDTree(places[~(is_ground | sweep.airborne) & (height < 4)]).query(ground)[0]
    return _cells(places[is_solid], 5), ground[room > 1.2]


def _classify(sweep: Sweep, screeway: str) -> tuple[np.ndarray, np.ndarray]:
    """The cells that are called blocked, and those that are called free."""
    with tempfile.NamedTemporaryFile(suffix=".bin") as cloud:
        sweep.points.astype("<f4").tofile(cloud.name)
        arguments = [cloud.name, "--sensor-height", str(sweep.sensor_height_m)]
        text = subprocess.check_output([screeway, "classify", *arguments], text=True)
    rows = list(csv.DictReader(text.splitlines()))
    centres = np.array([(float(row["x"]), float(row["y"])) for row in rows]).reshape(-1, 2)
    is_free = np.array([row["class"] in ("free", "plants") for row in rows], dtype=bool)
    return centres[~is_free], centres[is_free]


def _share(cells: np.ndarray, reported: np.ndarray, cells_off: int = 0) -> float:
    return float((cKDTree(reported).query(cells, p=np.inf)[0] < (cells_off + 0.5) * CELL_M).mean())


def _judge(name: str, sweep: Sweep, screeway: str) -> dict:
    solids, ground = _truth(sweep)
    blocked, free = _classify(sweep, screeway)
    found = _share(solids, blocked, cells_off=1)
    alarms = _share(ground, blocked)
    freed = _share(ground[np.hypot(*ground.T) < NEAR_M], free)
    print(f"{name}: found {found:.1%}, false alarms {alarms:.2%}, free {freed:.1%}", flush=True)
    return {"passed": found >= MIN_FOUND and alarms <= sweep.max_false_alarms and freed >= sweep.min_free}


def run_sweeps(screeway: str) -> list[dict]:
    verdicts = []
    for name, read in SWEEPS.items():
        try:
            verdicts.append(_judge(name, read(), screeway))
        except DataMissing as missing:
            print(f"skipped: {missing}")
    passed = sum(verdict["passed"] for verdict in verdicts)
    print(f"sweeps: {passed} passed, {len(verdicts) - passed} failed, {len(SWEEPS) - len(verdicts)} skipped")
    return verdicts
