"""Families of worlds. Each takes a random generator and returns one world."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

import landscape as land
from hard_cases import HARD_CASES
from landscape import Rng
from outside_data import outside_file
from world import World, clearance, read_terrain


def field(rng: Rng) -> World:
    """Rolling ground with boulders and mounds."""
    world = land.rolling(rng, 300, 200, slope_deg=11)
    land.place(world, (25, rng.uniform(60, 140)), rng.uniform(-180, 180), (275, rng.uniform(40, 160)))
    land.rocks(rng, world, 110)
    land.mounds(rng, world, 18)
    return world


def forest(rng: Rng) -> World:
    """Trunks to weave between, crowns to pass under."""
    world = land.rolling(rng, 220, 200)
    land.place(world, (20, 100), rng.uniform(-60, 60), (200, rng.uniform(70, 130)))
    land.trees(rng, world, 260)
    land.rocks(rng, world, 30)
    return world


def culdesac(rng: Rng) -> World:
    """A U-shaped berm, deeper than the sensor sees, between start and goal."""
    world = land.rolling(rng, 280, 220, slope_deg=4)
    land.place(world, (25, 110), rng.uniform(120, 240), (250, 110 + rng.uniform(-15, 15)))
    half, mouth, back = rng.uniform(22, 42), rng.uniform(70, 100), rng.uniform(170, 200)
    corners = [(mouth, 110 + half), (back, 110 + half), (back, 110 - half), (mouth, 110 - half)]
    land.bank(world, corners, 2.0)
    land.rocks(rng, world, 25)
    return world


def survey(rng: Rng, dem: str = "slovenia/TM1_564_146.tif") -> World:
    """A square cut from a real airborne lidar survey, with its own banks and ditches."""
    heights, cell = read_terrain(outside_file(f"dem/{dem}"))
    side = int(350 / cell)
    row, column = (rng.integers(0, extent - side) for extent in heights.shape)
    world = World(heights[row : row + side, column : column + side].copy(), cell)
    open_ground = np.argwhere(clearance(world, 12)[30:-30, 30:-30] > 12)[:, ::-1] + 30.5
    if not len(open_ground):
        return survey(rng, dem)
    start = rng.choice(open_ground)
    far = open_ground[np.hypot(*(open_ground - start).T) > 220]
    if not len(far):
        return survey(rng, dem)
    land.place(world, start, rng.uniform(-180, 180), rng.choice(far))
    land.rocks(rng, world, 60)
    return world


def potholes(rng: Rng) -> World:
    """A survey of prairie that is pitted with hollows."""
    world = survey(rng, "potholes/dem.tif")
    world.steepest_deg = 18
    return world


def carrizo(rng: Rng) -> World:
    """A survey of a plain that is cut by gullies."""
    return survey(rng, "carrizo/carrizo.tif")


def deadend(rng: Rng) -> World:
    """The start is in a blind lane that points at the goal and is too narrow for a U-turn."""
    world = land.rolling(rng, 240, 140, slope_deg=3)
    half, end = rng.uniform(4.0, 6.0), rng.uniform(135, 160)
    land.place(world, (60, 70), 0, (210, 70 + rng.uniform(-10, 10)))
    corners = [(45, 70 + half), (end, 70 + half), (end, 70 - half), (45, 70 - half)]
    for a, b in zip(corners, corners[1:]):
        land.wall(world, a, b)
    return world


def ditches(rng: Rng) -> World:
    """Ditches across the whole world, each with one crossing."""
    world = land.rolling(rng, 260, 160, slope_deg=3)
    land.place(world, (20, 80), rng.uniform(-40, 40), (240, rng.uniform(50, 110)))
    for x in (90 + rng.uniform(-10, 10), 170 + rng.uniform(-10, 10)):
        gap, half = rng.uniform(45, 115), rng.uniform(8, 11)
        depth = rng.uniform(1.0, 1.8)
        land.bank(world, [(x, -10), (x, gap - half)], -depth)
        land.bank(world, [(x, gap + half), (x, 170)], -depth)
    return world


def ponds(rng: Rng) -> World:
    """Standing water, which returns no echo."""
    world = land.rolling(rng, 260, 180, slope_deg=1)
    land.place(world, (20, 90), rng.uniform(-90, 90), (240, rng.uniform(60, 120)))
    land.ponds(rng, world, 40)
    land.rocks(rng, world, 20)
    return world


def maze(rng: Rng, rooms: int = 7, pitch: float = 16) -> World:
    """A maze whose corridors are narrower than the turning circle."""
    world = land.rolling(rng, rooms * pitch + 20, rooms * pitch + 20, slope_deg=2)
    last = 10 + (rooms - 0.5) * pitch
    land.place(world, (10 + pitch / 2, 10 + pitch / 2), 45, (last, last))
    doors, seen, trail = set(), {(0, 0)}, [(0, 0)]
    while trail:
        i, j = trail[-1]
        beside = [(i + 1, j), (i - 1, j), (i, j + 1), (i, j - 1)]
        fresh = [r for r in beside if r not in seen and 0 <= min(r) and max(r) < rooms]
        if not fresh:
            trail.pop()
            continue
        room = fresh[rng.integers(len(fresh))]
        doors.add(frozenset({(i, j), room}))
        seen.add(room)
        trail.append(room)
    for line in range(rooms + 1):
        for k in range(rooms):
            at, low, high = 10 + line * pitch, 10 + k * pitch, 10 + (k + 1) * pitch
            if frozenset({(line - 1, k), (line, k)}) not in doors:
                land.wall(world, (at, low), (at, high))
            if frozenset({(k, line - 1), (k, line)}) not in doors:
                land.wall(world, (low, at), (high, at))
    return world


def sealed(rng: Rng) -> World:
    """A closed berm around the goal or around the start: the right answer is `unreachable`."""
    world = land.rolling(rng, 240, 140, slope_deg=3)
    land.place(world, (60, 70), rng.uniform(-180, 180), (180, 70))
    centre, radius = rng.choice([60, 180]), rng.uniform(24, 34)
    angles = np.linspace(0, 2 * np.pi, 17)
    land.bank(world, list(zip(centre + radius * np.cos(angles), 70 + radius * np.sin(angles))), 2.0)
    world.reachable = False
    return world


def slagheap(rng: Rng) -> World:
    """The first trial of Stentz and Hebert in outline: the goal lies on a road behind a plateau."""
    world = land.rolling(rng, 800, 600, slope_deg=3)
    shift = rng.uniform(-25, 25, 4)
    land.place(world, (130, 330 + shift[0]), 180, (665, 440 + shift[1]))
    land.bank(world, [(30, 30), (690, 30), (690, 560), (30, 560), (30, 30)], 2.0)
    land.bank(world, [(560, 210 + shift[2]), (560, 600)], 6.0, top=70)
    land.bank(world, [(330, 430), (490, 430)], 2.0)
    land.bank(world, [(370 + shift[3], 290), (490, 290)], 2.0)
    land.mounds(rng, world, 45, (60, 60, 460, 540))
    land.rocks(rng, world, 120, (40, 40, 480, 550))
    land.trees(rng, world, 70, (400, 130, 480, 280))
    land.ponds(rng, world, 10, (180, 80, 620, 400))
    return world


Family = Callable[[Rng], World]
COURSE: tuple[Family, ...] = (
    field, forest, culdesac, survey, deadend, ditches, ponds, maze, sealed, slagheap,
)
HARD: tuple[Family, ...] = (potholes, carrizo, *HARD_CASES)
FAMILIES = {family.__name__: family for family in COURSE + HARD}
