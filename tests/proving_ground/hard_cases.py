"""Families that each test one promise of the manual."""

from __future__ import annotations

import numpy as np

import landscape as land
from landscape import Point, Rng
from world import FRONT, HALF_WIDTH, World


def _turned(origin: Point, angle_deg: float, along: float, across: float) -> Point:
    cos, sin = np.cos(np.radians(angle_deg)), np.sin(np.radians(angle_deg))
    return origin[0] + along * cos - across * sin, origin[1] + along * sin + across * cos


def _yard(world: World, centre: Point, angle_deg: float, half: float, gate: float) -> list[Point]:
    """Walls in a square, with a gate of that clear width in one side. Returns the gate's posts."""
    post = gate / 2 + 0.3
    plan = [(half, post), (half, half), (-half, half), (-half, -half), (half, -half), (half, -post)]
    corners = [_turned(centre, angle_deg, *corner) for corner in plan]
    for a, b in zip(corners, corners[1:]):
        land.wall(world, a, b)
    return [corners[0], corners[-1]]


def posts(rng: Rng) -> World:
    """Thin posts, alone and as a fence, and rocks barely too high to drive over."""
    world = land.rolling(rng, 160, 120, slope_deg=5)
    land.place(world, (15, 60), rng.uniform(-40, 40), (145, rng.uniform(45, 75)))
    for x, y in land.spots(rng, world, 70):
        land.cylinder(world, x, y, rng.uniform(0.04, 0.08), rng.uniform(0.8, 2.5))
    for x, y in land.spots(rng, world, 60):
        land.cylinder(world, x, y, rng.uniform(0.2, 0.6), rng.uniform(0.34, 0.45))
    for y in np.arange(35, 85, 2.0):
        land.cylinder(world, 80, y, 0.05, 1.2)
    return world


def hills(rng: Rng) -> World:
    """Slopes of 18 degrees and low stones, none of which is in the way."""
    world = land.rolling(rng, 200, 120, slope_deg=17)
    land.place(world, (15, 60), rng.uniform(-40, 40), (185, rng.uniform(40, 80)))
    for x, y in land.spots(rng, world, 400, keep=6):
        land.cylinder(world, x, y, rng.uniform(0.15, 0.5), rng.uniform(0.1, 0.2))
    world.steepest_deg = 18
    return world


def gate(rng: Rng) -> World:
    """The goal is in a yard whose gate is 3 m wider than the vehicle."""
    world = land.rolling(rng, 150, 110, slope_deg=3)
    land.place(world, (15, 55), rng.uniform(-60, 60), (100, 55))
    _yard(world, (100, 55), rng.uniform(0, 360), 18, 2 * HALF_WIDTH + 3)
    world.narrowest_m = 3.6
    return world


def arches(rng: Rng) -> World:
    """A wall with a bar below the roof across its near gap, and one above it across the far gap."""
    world = land.rolling(rng, 140, 120, slope_deg=3)
    land.place(world, (15, 60), rng.uniform(-30, 30), (125, 60))
    side = rng.choice([-1, 1])
    ends = [60 + side * along for along in (-58, -5, 5, 20, 30, 58)]
    for a, b in zip(ends[::2], ends[1::2]):
        land.wall(world, (70, a), (70, b))
    for a, b, base in ((ends[1], ends[2], rng.uniform(0.8, 2.6)), (ends[3], ends[4], 3.3)):
        land.wall(world, (70, a), (70, b), height=0.3)
        world.obstacles[-1]["base"] = base
    return world


def tunnel(rng: Rng) -> World:
    """A long passage whose ceiling is just above the roof."""
    world = land.rolling(rng, 140, 120, slope_deg=6)
    land.place(world, (12, 60), rng.uniform(-30, 30), (128, 60))
    for side in (-1, 1):
        land.wall(world, (50, 60 + side * 3.6), (85, 60 + side * 3.6), height=4)
        land.wall(world, (50, 60 + side * 3.6), (50, 60 + side * 58), height=4)
    land.wall(world, (49, 60), (85, 60), height=0.5)
    world.obstacles[-1] |= {"width": 8, "base": rng.uniform(3.15, 3.6)}
    world.narrowest_m = 5
    return world


def mesa(rng: Rng) -> World:
    """An endless bank of up to 18 degrees, with sharp edges and a level top."""
    world = land.rolling(rng, 160, 80, slope_deg=0.5)
    land.place(world, (12, 40), rng.uniform(-30, 30), (148, 40))
    height, slope = rng.uniform(2, 6), np.tan(np.radians(rng.uniform(12, 18)))
    world.heights += np.clip(height + slope * (12 - np.abs(world.centres()[0] - 80)), 0, height)
    world.steepest_deg = 21
    return world


def causeway(rng: Rng) -> World:
    """An endless cutting with sheer sides, and one narrow way across."""
    world = land.rolling(rng, 140, 100, slope_deg=2)
    land.place(world, (12, 50), rng.uniform(-30, 30), (128, 50))
    x, y = world.centres()
    beside = np.abs(y - rng.uniform(35, 65)) > rng.uniform(2.8, 3.4)
    world.heights -= rng.uniform(1, 3) * ((np.abs(x - 70) < 15) & beside)
    world.narrowest_m = 3
    return world


def crest(rng: Rng) -> World:
    """A ridge across the way, with a wall and boulders hidden behind its top."""
    world = land.rolling(rng, 180, 140, slope_deg=1)
    land.place(world, (15, 70), 0, (165, 70 + rng.uniform(-10, 10)))
    spread = rng.uniform(11, 18)
    height = spread * np.tan(np.radians(rng.uniform(10, 12.5))) * np.exp(0.5)
    world.heights += height * np.exp(-0.5 * ((world.centres()[0] - 85) / spread) ** 2)
    behind = 85 + rng.uniform(8, 16)
    land.wall(world, (behind, 58), (behind, 82), height=0.7)
    land.rocks(rng, world, 10, (88, 30, 115, 110))
    return world


def cliff(rng: Rng) -> World:
    """The start is on a plateau with sheer edges and one ramp down."""
    world = land.rolling(rng, 180, 140, slope_deg=2)
    land.place(world, (25, 70), rng.uniform(-30, 30), (160, 70))
    x, y = world.centres()
    drop, ramp = rng.uniform(1.2, 4), 70 + rng.choice([-1, 1]) * rng.uniform(22, 35)
    run = np.where(np.abs(y - ramp) < 7, drop / np.tan(np.radians(10)), 0.5)
    world.heights += drop * np.clip(1 - (x - 80) / run, 0, 1)
    return world


def trenches(rng: Rng) -> World:
    """Narrow trenches with steep sides, at all angles, and pits."""
    world = land.rolling(rng, 180, 120, slope_deg=4)
    land.place(world, (15, 60), rng.uniform(-40, 40), (165, rng.uniform(40, 80)))
    depth = np.zeros_like(world.heights)
    for centre in land.spots(rng, world, 16, (35, 25, 145, 95), keep=28):
        angle, half = rng.uniform(0, 180), rng.uniform(0.1, 14)
        line = [_turned(centre, angle, along, 0) for along in (-half, half)]
        inside = land.distance_to_line(world, line) < rng.uniform(0.75, 1.3)
        depth[inside] = rng.uniform(0.8, 1.5)
    world.heights -= depth
    return world


def swales(rng: Rng) -> World:
    """Humps and swales whose slopes can be driven, but some of which would ground the body."""
    world = land.rolling(rng, 180, 120, slope_deg=4)
    land.place(world, (15, 60), rng.uniform(-40, 40), (165, rng.uniform(40, 80)))
    for centre in land.spots(rng, world, 26, (35, 15, 145, 105), keep=28):
        angle, half, reach = rng.uniform(0, 180), rng.uniform(0.1, 12), rng.uniform(1.8, 4)
        line = [_turned(centre, angle, along, 0) for along in (-half, half)]
        share = np.minimum(land.distance_to_line(world, line) / reach, 1)
        height = rng.choice([-1, 1]) * rng.uniform(0.18, 0.28) * reach
        world.heights += height * (1 + np.cos(np.pi * share)) / 2
    return world


def river(rng: Rng) -> World:
    """Water too wide to see across, with one causeway."""
    world = land.rolling(rng, 180, 160, slope_deg=1)
    land.place(world, (15, 80), rng.uniform(-60, 60), (165, 80))
    radius, causeway = rng.uniform(14, 22), 80 + rng.choice([-1, 1]) * rng.uniform(15, 35)
    for side in (-1, 1):
        for along in np.arange(radius + 4.5, 130, radius):
            world.water.append({"x": 90, "y": causeway + side * along, "radius": radius})
    return world


def vanishing(rng: Rng) -> World:
    """The start is in a yard whose only gate is shut until it vanishes."""
    world = land.rolling(rng, 130, 90, slope_deg=3)
    land.place(world, (30, 45), rng.uniform(-20, 20), (100, 45))
    left, right = _yard(world, (30, 45), 0, rng.choice([6, 8, 12, 20]), 8)
    land.wall(world, left, right)
    world.obstacles[-1]["until_s"] = rng.uniform(12, 25)
    for wall in world.obstacles:
        wall["height"] = 3
    return world


def bumper(rng: Rng) -> World:
    """A tall wall at the bumper, square across the way, with the goal straight behind it."""
    world = land.rolling(rng, 120, 120, slope_deg=3)
    heading, half = rng.uniform(-180, 180), rng.uniform(4, 20)
    land.place(world, (60, 60), heading, _turned((60, 60), heading, 45, 0))
    ahead = FRONT + 0.3 + rng.uniform(0.2, 1.2)
    right, left = (_turned((60, 60), heading, ahead, y) for y in (-half, half))
    land.wall(world, right, left, height=3.5)
    return world


def orbit(rng: Rng) -> World:
    """Goals inside the turning circle and just behind the vehicle, one after another."""
    world = land.rolling(rng, 100, 100, slope_deg=3)
    heading, side = rng.uniform(-180, 180), rng.choice([-1, 1])
    land.place(world, (50, 50), heading, _turned((50, 50), heading, 0, side * rng.uniform(5, 10)))
    for _ in range(2):
        last = world.goals[-1]
        x, y = _turned((last["x"], last["y"]), rng.uniform(0, 360), rng.uniform(6, 9), 0)
        world.goals.append({"x": x, "y": y})
    return world


def elbow(rng: Rng) -> World:
    """A blind lane with a right-angled bend, which must be left the way it was entered."""
    world = land.rolling(rng, 160, 140, slope_deg=2)
    half = rng.uniform(4, 5.5)
    land.place(world, (70, 95), 90, (70, 125))
    lane = [(25, 60 + half), (70 - half, 60 + half), (70 - half, 108), (70 + half, 108)]
    lane += [(70 + half, 60 - half), (25, 60 - half)]
    for a, b in zip(lane, lane[1:]):
        land.wall(world, a, b, height=3)
    return world


def buried(rng: Rng) -> World:
    """The goal lies in a boulder or a pond: the right answer is `unreachable`."""
    world = land.rolling(rng, 120, 80, slope_deg=2)
    land.place(world, (15, 40), rng.uniform(-90, 90), (85, 40))
    if rng.random() < 0.6:
        land.cylinder(world, 85, 40, rng.uniform(2, 7), rng.uniform(0.8, 4))
    else:
        world.water.append({"x": 85, "y": 40, "radius": rng.uniform(5, 12)})
    world.reachable = False
    return world


def slot(rng: Rng) -> World:
    """The goal's yard has only a slot that a point passes and the body does not."""
    world = land.rolling(rng, 130, 90, slope_deg=3)
    land.place(world, (15, 45), rng.uniform(-60, 60), (85, 45))
    _yard(world, (85, 45), rng.uniform(0, 360), 12, rng.uniform(1.5, 2.2))
    world.reachable = False
    return world


HARD_CASES = (
    posts, hills, gate, arches, tunnel, mesa, causeway, crest, cliff, trenches, swales, river,
    vanishing, bumper, orbit, elbow, buried, slot,
)
