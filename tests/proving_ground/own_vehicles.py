"""Seeded vehicles from 0.4 to 6 m long, each described only by `screeway init`, in a world of its size."""

from __future__ import annotations

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import yaml

import world as worlds
from landscape import Rng
from trials import pool_for

LIDARS = ("mid-360", "vlp-16", "hdl-32e", "vlp-32c", "vlp-16-hi-res")


@dataclass
class Vehicle:
    flags: dict[str, float | str]  # For `screeway init`.
    front: float
    rear: float
    width: float
    scale: float  # The world's unit: the vehicle's length, or more for a car that turns widely.


def draw_vehicle(seed: int, rng: Rng) -> Vehicle:
    """Any ten seeds in a row pair each lidar with each kind of steering."""
    length = float(np.exp(rng.uniform(np.log(0.4), np.log(6))))
    width = min(length * rng.uniform(0.45, 0.75), 2.5)
    height = max(width * rng.uniform(0.9, 1.3), 0.3)
    lidar, scale = LIDARS[seed % len(LIDARS)], length
    flags: dict[str, float | str]
    if seed % 2:
        rear = length * rng.uniform(0.4, 0.5)
        flags = {"steering": "skid", "turn-rate": rng.uniform(0.9, 1.5) / max(length, 1) ** 0.5}
    else:
        rear, wheelbase = length * rng.uniform(0.12, 0.22), length * rng.uniform(0.55, 0.7)
        radius = wheelbase * rng.uniform(1.7, 2.6)
        flags = {"steering": "ackermann", "wheelbase": wheelbase, "turning-radius": radius}
        scale = max(length, 0.6 * radius)
    front = length - rear
    flags |= {"front": front, "rear": rear, "width": width, "height": height, "lidar": lidar}
    flags |= {"top-speed": rng.uniform(1.6, 3) * length**0.5, "lidar-x": front * rng.uniform(0.3, 0.8)}
    flags |= {"lidar-z": height, "lidar-pitch": rng.uniform(20, 30) if lidar == "mid-360" else 0}
    return Vehicle(flags, front, rear, width, scale)


def draw_world(vehicle: Vehicle, rng: Rng) -> dict:
    """A wall with a gate, a bay that leads nowhere, and boulders. The start's heading is random."""
    gate, height = rng.uniform(-4, 4), max(vehicle.width, 0.4)
    boxes: list[tuple[float, ...]] = [(9, gate + side * 11.8, 0.15, 20) for side in (-1, 1)]
    boxes += [(20, 0, 0.15, 6), (18.5, 3, 3, 0.15), (18.5, -3, 3, 0.15)]
    rocks = [(x + rng.uniform(-1, 1), y + rng.uniform(-1, 1)) for x in (24, 29) for y in range(-10, 11, 5)]
    s = vehicle.scale
    obstacles = [
        {"shape": "box", "x": x * s, "y": y * s, "length": a * s, "width": b * s, "height": height}
        for x, y, a, b in boxes
    ] + [
        {"shape": "cylinder", "x": x * s, "y": y * s, "radius": rng.uniform(0.15, 0.3) * s, "height": height}
        for x, y in rocks
    ]
    start = {"x": 0, "y": 0, "heading_deg": rng.uniform(-180, 180)}
    return {"start": start, "goals": [{"x": 34 * s, "y": 0}], "obstacles": obstacles}


def judge(vehicle: Vehicle, world: dict, run: Path) -> dict:
    track, summary = worlds.read_track(run / "trajectory.csv"), json.loads((run / "summary.json").read_text())
    along, across = np.meshgrid(np.linspace(-vehicle.rear, vehicle.front, 30), np.linspace(-0.5, 0.5, 16))
    body = (along + 1j * across * vehicle.width).ravel()
    places = track["x"] + 1j * track["y"]
    swept = places[:, None] + np.exp(1j * track["heading"])[:, None] * body
    touched = any(
        (worlds.distance_to({"yaw_deg": 0} | shape, swept.real, swept.imag) <= 0).any()
        for shape in world["obstacles"]
    )
    harm = touched or summary["outcome"] == "crashed"
    at_goal = abs(places[-1] - world["goals"][0]["x"]) < max(vehicle.scale, 1)
    passed = summary["outcome"] == "arrived" and at_goal and not harm
    ending = f"{summary['outcome']} after {summary['time_s']:.0f} s"
    return {"passed": passed, "harm": harm, "ending": ending if passed else f"{ending}: {summary['reason']}"}


def _trial(seed: int, out: Path, command: list[str]) -> dict:
    rng, folder = np.random.default_rng([16, seed]), out / f"vehicle-{seed}"
    vehicle = draw_vehicle(seed, rng)
    world = draw_world(vehicle, rng)
    config, run = folder / "vehicle.yaml", folder / "run"
    folder.mkdir(parents=True, exist_ok=True)
    for old in config, run / "summary.json":
        old.unlink(missing_ok=True)
    (folder / "world.yaml").write_text(yaml.safe_dump(json.loads(json.dumps(world))))
    flags = [f"--{key}={v if isinstance(v, str) else round(v, 3)}" for key, v in vehicle.flags.items()]
    drive = [str(folder / "world.yaml"), f"--config={config}", f"--seed={seed}", f"--out={run}"]
    with (folder / "log.txt").open("w") as log:
        for words in [command[0], "init", str(config), *flags], [*command, *drive, "--timeout=900"]:
            subprocess.run(["timeout", "900", *words], stdin=subprocess.DEVNULL, stdout=log, stderr=log)
    verdict = {"passed": False, "harm": False, "ending": "no summary.json: see log.txt"}
    if (run / "summary.json").exists():
        verdict = judge(vehicle, world, run)
    kind = f"{vehicle.front + vehicle.rear:.1f} m, {vehicle.flags['steering']}, {vehicle.flags['lidar']}"
    print(f"{folder}: {kind}: {'HARM, ' if verdict['harm'] else ''}{verdict['ending']}", flush=True)
    return verdict


def run_vehicles(seeds: range, out: Path, command: list[str]) -> list[dict]:
    with pool_for(command) as pool:
        verdicts = list(pool.map(_trial, seeds, [out] * len(seeds), [command] * len(seeds)))
    passed, harmed = (sum(verdict[key] for verdict in verdicts) for key in ("passed", "harm"))
    print(f"vehicles: {passed} passed, {len(verdicts) - passed} failed, {harmed} harmed")
    return verdicts
