"""Kinds of scene with people, who keep their size and their pace whatever the vehicle's scale."""

from __future__ import annotations

import numpy as np

import scene as parts
from landscape import Rng
from scene import Scene, Walker
from scenes import open_ground


def on_the_way(scene: Scene, share: float, north: float = 0) -> np.ndarray:
    start, goal = (np.array([p["x"], p["y"]]) for p in (scene.world.start, scene.world.goals[0]))
    return start + share * (goal - start) + (0, north)


def towards_goal(scene: Scene, speed: float) -> np.ndarray:
    way = on_the_way(scene, 1) - on_the_way(scene, 0)
    return speed * way / np.hypot(*way)


def crossing(rng: Rng, scale: float) -> Scene:
    """People in plain view who walk across the vehicle's way without looking."""
    scene = open_ground(rng, scale, slope_deg=3)
    for share in (0.35, 0.6, 0.8):
        aside = rng.choice([-1, 1]) * rng.uniform(6.5, 8)
        scene.walkers.append(
            Walker(on_the_way(scene, share, aside), meets_at_speed=rng.uniform(1.2, 1.7))
        )
    scene.extra_time_s = 30
    return scene


def gateway(rng: Rng, scale: float) -> Scene:
    """Somebody stands in a yard's only gate for a minute, and then walks off."""
    scene = open_ground(rng, scale, slope_deg=2)
    corners = np.array([(70, 63.5), (70, 85), (1, 85), (1, 35), (70, 35), (70, 56.5)]) * scale
    for a, b in zip(corners, corners[1:]):
        parts.wall(scene, a, b, 0.5 * scale, 2.5 * scale)
    scene.walkers.append(Walker(np.array([70.0, 60.0]) * scale, np.array([1.0, 0.9]), from_s=60, until_s=75))
    scene.extra_time_s = 75
    return scene


def bystander(rng: Rng, scale: float) -> Scene:
    """While the armed vehicle waits for a goal, a child walks in under the beams, and stays."""
    scene = open_ground(rng, scale, slope_deg=2)
    start = scene.world.start
    bearing = np.radians(start["heading_deg"] + rng.uniform(-40, 40))
    place = np.array([start["x"], start["y"]]) + (6 + 12 * scale) * np.array(
        [np.cos(bearing), np.sin(bearing)]
    )
    scene.walkers.append(Walker(place, from_s=4, visits_until_s=45, height=1.1))
    scene.goal_at_s, scene.extra_time_s = 25, 60
    return scene


def oncoming(rng: Rng, scale: float) -> Scene:
    """A walker, and later a runner, come straight along the vehicle's way."""
    scene = open_ground(rng, scale, slope_deg=3)
    for share, speed in ((0.5, rng.uniform(1.1, 1.6)), (1, rng.uniform(2.5, 3))):
        place = on_the_way(scene, share, rng.uniform(-1, 1) * scale)
        from_s = 8 * (share == 1)
        scene.walkers.append(Walker(place, towards_goal(scene, -speed), from_s, 160 * scale / speed))
    scene.extra_time_s = 45
    return scene


def overtaken(rng: Rng, scale: float) -> Scene:
    """Somebody strolls along the vehicle's way with their back to it."""
    scene = open_ground(rng, scale, slope_deg=3)
    place, speed = on_the_way(scene, 0.2, rng.uniform(-1, 1) * scale), rng.uniform(0.7, 1.3)
    scene.walkers.append(Walker(place, towards_goal(scene, speed), until_s=140 * scale / speed))
    scene.extra_time_s = 30
    return scene


def group(rng: Rng, scale: float) -> Scene:
    """Three adults and two children cross together, each at a pace of their own."""
    scene = open_ground(rng, scale, slope_deg=3)
    middle = on_the_way(scene, 0.5, rng.choice([-1, 1]) * 7.5)
    for k, height in enumerate(rng.permutation([1.1, 1.3, 1.6, 1.75, 1.9])):
        place = middle + (0.7 * (k - 2), rng.uniform(-0.8, 0.8))
        scene.walkers.append(Walker(place, meets_at_speed=rng.uniform(1.3, 1.6), height=height))
    scene.extra_time_s = 30
    return scene


def ambush(rng: Rng, scale: float) -> Scene:
    """People step out from behind trees beside the way, three seconds before they would be hit."""
    scene = open_ground(rng, scale, slope_deg=3)
    for share in (0.35, 0.7):
        place = on_the_way(scene, share, rng.choice([-1, 1]) * rng.uniform(4, 5))
        x, y = place - towards_goal(scene, 0.9)
        parts.post(scene, x, y, 0.5, 8)
        scene.walkers.append(Walker(place, meets_at_speed=rng.uniform(1.4, 1.8), warning_s=3))
    scene.extra_time_s = 30
    return scene


def wading(rng: Rng, scale: float) -> Scene:
    """The `crossing` scene, in thin grass that is waist-high for a full-size vehicle."""
    scene = crossing(rng, scale)
    x, _ = scene.world.centres()
    parts.grass(rng, scene, 1.1 * scale * (np.abs(x - 105 * scale) < 55 * scale), 0.8 / scale)
    scene.extra_time_s = 60
    return scene


def backing(rng: Rng, scale: float) -> Scene:
    """The vehicle must reverse out of a bay. A child waits behind it, and an adult crosses the mouth."""
    scene = open_ground(rng, scale, slope_deg=1)
    scene.world.start.update(x=32 * scale, y=60 * scale, heading_deg=180)
    corners = np.array([(38, 64.5), (22, 64.5), (22, 55.5), (38, 55.5)]) * scale
    for a, b in zip(corners, corners[1:]):
        parts.wall(scene, a, b, 0.5 * scale, 2.5 * scale)
    child = np.array([44 * scale + 6, 60 * scale + rng.uniform(-2, 2)])
    scene.walkers.append(Walker(child, from_s=4, visits_until_s=35, height=1.1, at_rear=True))
    adult = np.array([44 * scale, 60 * scale + rng.choice([-1, 1]) * 6.5])
    scene.walkers.append(Walker(adult, meets_at_speed=1.4, at_rear=True, from_s=36))
    scene.goal_at_s, scene.extra_time_s = 22, 110
    return scene


PEOPLE = (crossing, gateway, bystander, oncoming, overtaken, group, ambush, wading, backing)
