"""Seeded fields of 40 to 50 rows across, with holes and obstacles, which each vehicle must cover."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.path import Path as Outline
from scipy import ndimage

import landscape as land
import world as worlds
from landscape import Rng
from routes import distances_from, drive
from trials import pool_for

LEAST_SHARE, LONGEST = 0.97, 1.35
# An implement overlaps the next row by this share of the spacing, on each side.
OVERLAP = 0.05


@dataclass(frozen=True)
class Worker:
    config: str
    spacing: float
    front: float
    rear: float
    width: float
    margin: float  # The configuration's manoeuvres.margin_m.


WORKERS = (
    Worker("hmmwv", 3, 3.9, 0.7, 2.2, 0.7),
    Worker("rover", 0.8, 0.8, 0.2, 0.55, 0.27),
    Worker("skid", 0.7, 0.5, 0.5, 0.67, 0.3),
)


@dataclass
class Field:
    """A field to cover. Places are complex numbers, x + iy, and the vehicle starts at 0."""

    outline: np.ndarray
    holes: list[np.ndarray]
    rocks: list[tuple[complex, float]]

    def holds(self, places: np.ndarray) -> np.ndarray:
        def within(ring: np.ndarray) -> np.ndarray:
            points = np.column_stack([places.real.ravel(), places.imag.ravel()])
            return Outline(np.column_stack([ring.real, ring.imag])).contains_points(points)

        inside = within(self.outline) & ~np.any([within(hole) for hole in self.holes], axis=0)
        return inside.reshape(places.shape)


def draw_field(rng: Rng, worker: Worker) -> Field:
    """A skewed quadrilateral or an L, at any angle, with one or two holes and three rocks."""
    rows, turn = worker.spacing, np.exp(1j * rng.uniform(-np.pi, np.pi))
    a, b = rng.uniform(24, 32), rng.uniform(22, 25)
    rectangle = (-a, -b), (a, -b), (a, b), (-a, b)
    corners = [complex(x + rng.uniform(-2, 2), y + rng.uniform(-2, 2)) for x, y in rectangle]
    if rng.random() < 0.5:
        corners[2:3] = [complex(a, b - 10), complex(a - 14, b - 10), complex(a - 14, b)]
    holes = []
    for centre in (-11 + 6j, 9 - 8j)[: rng.integers(1, 3)]:
        count = rng.integers(4, 9)
        angles = rng.uniform(0, 6) + 2 * np.pi * np.arange(count) / count
        holes.append((centre + rng.uniform(-2, 2) + rng.uniform(2, 4) * np.exp(1j * angles)) * rows * turn)
    rocks = [
        ((place + complex(*rng.uniform(-3, 3, 2))) * rows * turn, rng.uniform(0.3, 0.6) * worker.width)
        for place in (-14 - 11j, 3 + 14j, 18 + 1j)
    ]
    return Field(np.array(corners) * rows * turn, holes, rocks)


def judge(worker: Worker, field: Field, track: np.ndarray) -> dict:
    """Ground is reachable where a disc as wide as the body and its margins fits among the edges and rocks."""
    cell, places = worker.spacing / 8, track["x"] + 1j * track["y"]
    axis = np.arange(-1, 1, cell / (np.abs(field.outline).max() + 1)) * (np.abs(field.outline).max() + 1)
    grid = axis[None, :] + 1j * axis[:, None]
    inside = field.holds(grid)
    free = inside & np.all([np.abs(grid - place) > radius for place, radius in field.rocks], axis=0)
    axle_fits = ndimage.distance_transform_edt(free) * cell > worker.width / 2 + worker.margin
    reachable = free & (ndimage.distance_transform_edt(~axle_fits) * cell <= worker.spacing / 2)
    fine = np.interp(np.arange(0, len(places) - 1, 0.1), np.arange(len(places)), places)
    covered = distances_from(fine, grid[reachable]) <= (0.5 + OVERLAP) * worker.spacing
    along, across = np.meshgrid(np.linspace(-worker.rear, worker.front, 9), np.linspace(-0.5, 0.5, 5))
    floor = (along + 1j * across * worker.width).ravel()
    body = places[:, None] + np.exp(1j * track["heading"])[:, None] * floor
    return {
        "share": covered.mean(),
        "length": np.abs(np.diff(places)).sum() / (inside.sum() * cell**2 / worker.spacing),
        "crossed": not field.holds(body).all(),
    }


def _trial(worker: Worker, seed: int, out: Path, command: list[str]) -> dict:
    rng, folder = np.random.default_rng([18, seed]), out / f"field-{worker.config}-{seed}"
    field = draw_field(rng, worker)
    world = worlds.World(np.zeros((2, 2)), 1, {"x": 0, "y": 0, "heading_deg": rng.uniform(-180, 180)})
    for place, radius in field.rocks:
        land.cylinder(world, place.real, place.imag, radius, 0.5 * worker.width + 0.1)
    worlds.save(world, folder)
    areas = {"fence": field.outline} | {f"keep out {k}": hole for k, hole in enumerate(field.holes)}
    rows = [f"{p.real:.3f},{p.imag:.3f},{name}\n" for name, ring in areas.items() for p in ring]
    (folder / "mission.csv").write_text("x,y,area\n" + "".join(rows))
    flags = f"--cover={worker.spacing}", f"--config={worker.config}", f"--seed={seed}", "--timeout=5000"
    summary, track = drive(folder, command, *flags)
    verdict = judge(worker, field, track)
    sound = summary["outcome"] == "arrived" and not verdict["crossed"]
    print(
        f"{folder}: {summary['outcome']} after {summary['time_s']:.0f} s, "
        f"{100 * verdict['share']:.1f}% covered, {verdict['length']:.2f} times the least distance"
        f"{', ACROSS THE FENCE' * verdict['crossed']}",
        flush=True,
    )
    return verdict | {"passed": sound and verdict["share"] >= LEAST_SHARE and verdict["length"] <= LONGEST}


def run_fields(configs: list[str], seeds: range, out: Path, command: list[str]) -> list[dict]:
    jobs = [(worker, seed, out, command) for worker in WORKERS if worker.config in configs for seed in seeds]
    with pool_for(command) as pool:
        verdicts = list(pool.map(_trial, *zip(*jobs)))
    print(f"fields: {sum(verdict['passed'] for verdict in verdicts)} of {len(verdicts)} passed")
    return verdicts
