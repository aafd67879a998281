"""Draws a world of a family that is known to be drivable, and records the truth about it."""

from __future__ import annotations

import json
import zlib
from collections.abc import Callable
from pathlib import Path

import numpy as np

import world as worlds
from world import World

LIMIT_SLOPE_DEG, LIMIT_CLEARANCE_M = 20, 2.0


def make(family: Callable[[np.random.Generator], World], seed: int, folder: Path) -> None:
    """Writes world.yaml, terrain.tif and truth.json. Only the judge reads truth.json."""
    truth: dict[str, str | float | None]
    for attempt in range(200):
        world = family(np.random.default_rng([zlib.crc32(family.__name__.encode()), seed, attempt]))
        if not world.reachable:
            truth = {"outcome": "unreachable", "shortest_m": None}
            break
        promised = _route_length(world, world.steepest_deg, world.narrowest_m / 2)
        if promised is not None:
            shortest = _route_length(world, LIMIT_SLOPE_DEG, LIMIT_CLEARANCE_M) or promised
            truth = {"outcome": "arrived", "shortest_m": round(shortest, 1)}
            break
    else:
        raise SystemExit(f"{family.__name__} {seed}: no drivable world in 200 draws")
    worlds.save(world, folder)
    (folder / "truth.json").write_text(json.dumps(truth) + "\n")


def _route_length(world: World, slope_deg: float, clearance_m: float) -> float | None:
    free = worlds.clearance(world, slope_deg) >= clearance_m
    places = [world.start, *world.goals]
    length = 0.0
    for start, goal in zip(places, places[1:]):
        route = worlds.shortest_route(free, start, goal)
        if route is None:
            return None
        length += worlds.length_of(route)
    return length
