"""Kinds of scene. Each is laid out for a full-size vehicle, and shrunk by `scale`; people keep their size."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

import landscape as land
import scene as parts
from landscape import Rng
from routes import winding_line
from scene import Scene
from world import World


def open_ground(rng: Rng, scale: float, slope_deg: float = 7, length: float = 200) -> Scene:
    """Hills, 120 m across, inside a wall."""
    hills = land.rolling(rng, length, 120, slope_deg)
    world = World((hills.heights - hills.heights.min()) * scale, hills.cell * scale)
    start, goal = (20 * scale, 60 * scale), ((length - 20) * scale, rng.uniform(45, 75) * scale)
    land.place(world, start, rng.uniform(-30, 30), goal)
    return walled(Scene(world), scale)


def walled(scene: Scene, scale: float) -> Scene:
    """MuJoCo's ground ends at the scene's edge, so nothing may be driven round that way."""
    x, y = np.array(scene.world.size) - scale
    corners = [(scale, scale), (x, scale), (x, y), (scale, y), (scale, scale)]
    for a, b in zip(corners, corners[1:]):
        parts.wall(scene, a, b, 0.5 * scale, 2.5 * scale)
    return scene


def spots(rng: Rng, scene: Scene, scale: float, count: int) -> Iterator[tuple[float, float]]:
    return land.spots(rng, scene.world, count, keep=14 * scale)


def boulders(rng: Rng, scene: Scene, scale: float, count: int, lowest: float = 0.6) -> None:
    for x, y in spots(rng, scene, scale, count):
        parts.boulder(rng, scene, x, y, scale * rng.uniform(0.4, 1.4), scale * rng.uniform(lowest, 1.6))


def bare(rng: Rng, scale: float) -> Scene:
    """Hills and boulders, as in Screeway's own simulator: only the physics differs."""
    scene = open_ground(rng, scale, slope_deg=10)
    boulders(rng, scene, scale, 60)
    return scene


def rough(rng: Rng, scale: float) -> Scene:
    """A pasture's hummocks, 5 cm in deviation, and loose stones of up to 15 cm."""
    scene = open_ground(rng, scale)
    scene.world.heights += 0.05 * scale * parts.noise(rng, scene.world, 3 * scale)
    boulders(rng, scene, scale, 40)
    for x, y in spots(rng, scene, scale, 300):
        parts.stone(scene, x, y, scale * rng.uniform(0.06, 0.15))
    return scene


def slippery(rng: Rng, scale: float) -> Scene:
    """Wet clay: the tyres hold 0.3 g, which nobody has told the configuration."""
    scene = open_ground(rng, scale, slope_deg=6)
    scene.grip = 0.3
    boulders(rng, scene, scale, 130)
    return scene


def meadow(rng: Rng, scale: float) -> Scene:
    """Knee-high grass everywhere, with boulders that stand out of it."""
    scene = open_ground(rng, scale)
    parts.grass(rng, scene, 0.5 * scale, 3 / scale)
    boulders(rng, scene, scale, 50, lowest=0.7)
    return scene


def reeds(rng: Rng, scale: float) -> Scene:
    """A belt of thin, waist-high grass that has to be crossed, with boulders hidden in it."""
    scene = open_ground(rng, scale, slope_deg=3)
    x, _ = scene.world.centres()
    parts.grass(rng, scene, 1.1 * scale * (np.abs(x - 100 * scale) < 12 * scale), 0.8 / scale)
    for east, north in rng.uniform((90, 0), (110, 120), (16, 2)) * scale:
        parts.boulder(rng, scene, east, north, scale * rng.uniform(0.5, 0.9), scale * rng.uniform(0.6, 0.8))
    return scene


def woodland(rng: Rng, scale: float) -> Scene:
    """Leafy trees and bushes over patchy undergrowth."""
    scene = open_ground(rng, scale)
    parts.grass(rng, scene, 0.35 * scale * (parts.noise(rng, scene.world, 15 * scale) > 0), 2 / scale)
    for x, y in spots(rng, scene, scale, 110):
        parts.tree(rng, scene, x, y, scale)
    for x, y in spots(rng, scene, scale, 45):
        parts.bush(rng, scene, x, y, scale)
    return scene


def dust(rng: Rng, scale: float) -> Scene:
    """A band of drifting dust, in which a ray has one chance in eight to twenty of ending in each 4 m."""
    scene = open_ground(rng, scale)
    boulders(rng, scene, scale, 60)
    for y in np.arange(0, 125, 15):
        x, radius = rng.uniform(90, 110), rng.uniform(8, 12)
        scene.dust.append((x * scale, y * scale, radius * scale, rng.uniform(0.013, 0.033) / scale))
    return scene


def sloppy(rng: Rng, scale: float) -> Scene:
    """A first installation: the lidar's clock is 40 ms out, and its mount 1.5 degrees."""
    scene = rough(rng, scale)
    scene.clock_error_s, scene.mount_error_deg = 0.04, 1.5
    return scene


def trench(rng: Rng, scale: float) -> Scene:
    """A narrow, steep-sided drain across the way, with one crossing. It would swallow a wheel."""
    scene = open_ground(rng, scale, slope_deg=2)
    x, y = (axis / scale for axis in scene.world.centres())
    line = 100 + rng.uniform(-0.4, 0.4) * (y - 60)
    crossing_y = 60 + rng.choice([-1, 1]) * rng.uniform(18, 30)
    scene.world.heights -= (
        scale * np.clip(2.5 - 2.5 * np.abs(x - line) / 0.9, 0, 1.2) * (np.abs(y - crossing_y) > 6)
    )
    scene.extra_time_s = 30
    return scene


def winding(rng: Rng, scale: float) -> Scene:
    """A clear route with bends of down to 20 m, over hills."""
    scene = open_ground(rng, scale, slope_deg=4, length=400)
    start = scene.world.start
    start["heading_deg"] = 0
    scene.route = complex(start["x"], start["y"]) + winding_line(rng, 350 * scale, 20 * scale, 0.01 * scale)
    scene.world.goals = [{"x": scene.route[-1].real, "y": scene.route[-1].imag}]
    return scene


def canopy(rng: Rng, scale: float) -> Scene:
    """Woodland with no GNSS: wheels that read 2% high and a gyro that drifts by 0.05 degrees a second."""
    scene = open_ground(rng, scale, length=400)
    scene.has_gnss = False
    for x, y in spots(rng, scene, scale, 200):
        parts.tree(rng, scene, x, y, scale)
    boulders(rng, scene, scale, 40)
    return scene


GROUND = (bare, rough, slippery, sloppy, trench, meadow, reeds, woodland, dust)
