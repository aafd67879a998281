"""Hazards that are barely large enough to do harm, met with lidars of 16, 32 and 64 beams."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

import numpy as np

import landscape as land
from landscape import Rng
from trials import run_trials
from world import World

# Each lidar's number of beams, and the degrees that they span.
LIDARS = ((16, 30), (32, 45), (64, 45))


def _level_ground(rng: Rng) -> tuple[World, np.ndarray, np.ndarray]:
    """A level world, and its cells' coordinates in the frame of a hazard that lies askew on the way."""
    world = World(np.zeros((320, 440)), 0.25)
    land.place(world, (12, 40), rng.uniform(-10, 10), (98, 40))
    x, y = world.centres()
    x, y, skew = x - rng.uniform(50, 60), y - 40, np.radians(rng.uniform(-50, 50))
    return world, x * np.cos(skew) + y * np.sin(skew), y * np.cos(skew) - x * np.sin(skew)


def step(rng: Rng) -> World:
    """A sheer step up or down, which turns into a ramp to each side."""
    world, along, across = _level_ground(rng)
    run = np.where(np.abs(across) < 9, 0.01, 10)
    world.heights += rng.choice([-1, 1]) * rng.uniform(0.6, 0.9) * np.clip(along / run + 0.5, 0, 1)
    return world


def ramp(rng: Rng) -> World:
    """A loading ramp that points at the goal, with open sides and a sheer end."""
    world, _, _ = _level_ground(rng)
    x, y = world.centres()
    on_ramp = (np.abs(y - 40 - rng.uniform(-2, 2)) < rng.uniform(1.5, 4)) & (x < 60)
    world.heights += on_ramp * np.clip((x - 45) / 15, 0, 1) * rng.uniform(0.7, 2)
    return world


def trench(rng: Rng) -> World:
    """A trench about as wide as a wheel is tall."""
    world, along, across = _level_ground(rng)
    world.heights -= rng.uniform(0.6, 1) * ((np.abs(along) < rng.uniform(0.5, 0.65)) & (np.abs(across) < 12))
    return world


def rocks(rng: Rng) -> World:
    """A row of rocks of the size that the speed is chosen for, too close together to pass between."""
    world, _, _ = _level_ground(rng)
    for y in np.arange(32, 48, 2.0):
        land.cylinder(world, 55 + rng.uniform(-1, 1), y, rng.uniform(0.3, 0.45), rng.uniform(0.4, 0.45))
    return world


def run_limits(seeds: range, out: Path, command: list[str]) -> list[dict]:
    families: list[Callable] = [step, ramp, trench, rocks]
    verdicts = []
    for rows, degrees in LIDARS:
        print(f"{rows} beams over {degrees} degrees", flush=True)
        lidar = f"--set=rangefinder={{rows: {rows}, vertical_fov_deg: {degrees}}}"
        verdicts += run_trials(families, seeds, out / f"{rows}-beams", [*command, lidar])
    return verdicts
