"""Readers of public lidar sweeps whose points their publishers labelled."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from outside_data import outside_file


@dataclass(frozen=True)
class Sweep:
    """A point is x, y, z and an intensity. The masks have an entry for each point."""

    points: np.ndarray
    sensor_height_m: float
    ground: np.ndarray
    solid: np.ndarray
    airborne: np.ndarray | bool = False
    max_false_alarms: float = 0.005
    min_free: float = 0.9


def _semantic(cloud: str, labels: str) -> tuple[np.ndarray, np.ndarray]:
    points = np.fromfile(outside_file(f"clouds/{cloud}.bin"), "<f4").reshape(-1, 4)
    return points, np.fromfile(outside_file(f"clouds/{labels}.label"), "<u4") & 0xFFFF


def _height_over(points: np.ndarray, ground: np.ndarray) -> float:
    return float(-np.quantile(points[ground & (np.hypot(*points[:, :2].T) < 8), 2], 0.3))


def _street(frame: int) -> Sweep:
    points, labels = _semantic(f"semantickitti/00/velodyne/{frame:06}", f"semantickitti/00/labels/{frame:06}")
    solid = np.isin(labels, (10, 50, 51, 52, 70, 71, 80, 99))
    return Sweep(points, 1.73, np.isin(labels, (40, 44, 48, 60, 72)), solid)


def _trail(frame: int) -> Sweep:
    points, labels = _semantic(f"rellis3d/{frame:06}", f"rellis3d/{frame:06}")
    return Sweep(points, 1.28, np.isin(labels, (3, 23)), np.isin(labels, (4, 17, 18, 19)))


def _snowfall() -> Sweep:
    points, labels = _semantic("wads/042223", "wads/042223")
    ground, solid = labels == 40, np.isin(labels, (10, 30, 50, 80, 81))
    return Sweep(points, _height_over(points, ground), ground, solid, labels == 110, max_false_alarms=0.01)


def _meadow(number: int) -> Sweep:
    """Low and high grass count as ground. The sweeps have only 16,384 points, hence looser limits."""
    body = outside_file(f"clouds/goose/real_{number}.ply").read_bytes().split(b"end_header\n", 1)[1]
    rows = np.frombuffer(body, [("xyz", "<f8", 3), ("colour", "u1", 3)])

    def coloured(*colours: tuple[int, int, int]) -> np.ndarray:
        return (rows["colour"][:, None] == np.array(colours)).all(axis=2).any(axis=1)

    ground = coloured((144, 238, 144), (165, 42, 42), (0, 0, 255))
    solid = coloured((0, 100, 0), (128, 128, 128), (255, 165, 0), (255, 255, 0))
    points = np.pad(rows["xyz"], ((0, 0), (0, 1)))
    return Sweep(points, 2.15, ground, solid, max_false_alarms=0.05, min_free=0.7)


def _street_with_32_beams() -> Sweep:
    pixels = np.load(outside_file("clouds/nuscenes/21.npy")).reshape(-1, 6)
    pixels = pixels[pixels[:, 4] > 0]
    points, ground = pixels[:, :4], np.isin(pixels[:, 5], (0, 1))
    return Sweep(points, _height_over(points, ground), ground, np.isin(pixels[:, 5], (2, 3, 5, 6, 7, 8, 9)))


# Each reader raises DataMissing if its files are absent.
SWEEPS: dict[str, Callable[[], Sweep]] = {
    **{f"street {frame}": partial(_street, frame) for frame in range(6)},
    **{f"trail {frame}": partial(_trail, frame) for frame in (1, 104)},
    **{f"meadow {number}": partial(_meadow, number) for number in (25, 105, 532, 800)},
    "snowfall": _snowfall,
    "32 beams": _street_with_32_beams,
}
