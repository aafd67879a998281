"""Seeded winding routes over clear, rolling ground, which each vehicle must follow closely."""

from __future__ import annotations

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.spatial import cKDTree

import landscape as land
import world as worlds
from landscape import Rng
from trials import pool_for


@dataclass(frozen=True)
class Follower:
    config: str
    scale: float  # The size of its routes and hills, relative to those for the HMMWV.
    farthest_m: float  # The most that the vehicle may stray from the route.
    least_speed: float


FOLLOWERS = Follower("hmmwv", 1, 0.3, 5), Follower("rover", 0.2, 0.1, 1.5), Follower("skid", 0.2, 0.1, 1.1)


def winding_line(rng: Rng, length: float, tightest: float, step: float) -> np.ndarray:
    """A line of points x + iy, which leaves 0 along the x axis. Its bends have radii down to `tightest`."""
    along = np.arange(0, length, step)
    waves = [np.sin(2 * np.pi * along / (tightest * rng.uniform(3, 9))) * rng.choice([-1, 1]) for _ in "abc"]
    curvature = np.gradient(np.sum(waves, axis=0) * np.tanh(along / tightest) ** 2, step)
    heading = np.cumsum(curvature / np.abs(curvature).max() / tightest) * step
    return np.append(0, np.cumsum(np.exp(1j * heading)) * step)


def distances_from(line: np.ndarray, places: np.ndarray) -> np.ndarray:
    """The distance from each place to the nearest point of a finely drawn line. Both are x + iy."""
    tree = cKDTree(np.column_stack([line.real, line.imag]))
    return tree.query(np.column_stack([places.real, places.imag]))[0]


def drive(folder: Path, command: list[str], *flags: str) -> tuple[dict, np.ndarray]:
    """Runs the folder's world.yaml and mission.csv, and gives the summary and the trajectory."""
    run = folder / "run"
    (run / "summary.json").unlink(missing_ok=True)
    words = [str(folder / "world.yaml"), f"--mission={folder / 'mission.csv'}", f"--out={run}", *flags]
    with (folder / "log.txt").open("w") as log:
        subprocess.run(["timeout", "900", *command, *words], stdin=subprocess.DEVNULL, stdout=log, stderr=log)
    if not (run / "summary.json").exists():
        raise RuntimeError(f"{folder}: no summary.json: see log.txt")
    return json.loads((run / "summary.json").read_text()), worlds.read_track(run / "trajectory.csv")


def _trial(follower: Follower, seed: int, out: Path, command: list[str]) -> dict:
    rng, scale = np.random.default_rng([17, seed]), follower.scale
    hills = land.rolling(rng, 440, 300, 4)
    start = complex(20, 150) * scale
    world = worlds.World(hills.heights * scale, hills.cell * scale, {"x": start.real, "y": start.imag})
    line = start + winding_line(rng, 400 * scale, 20 * scale, 0.01 * scale)
    # Odd seeds are a receiver's log, and even ones were drawn on a map.
    noise = 0.1 * scale * (rng.normal(size=len(line)) + 1j * rng.normal(size=len(line)))
    points = (line + noise)[::25] if seed % 2 else line[::200]
    folder = out / f"route-{follower.config}-{seed}"
    worlds.save(world, folder)
    (folder / "mission.csv").write_text("x,y\n" + "".join(f"{p.real:.3f},{p.imag:.3f}\n" for p in points))
    summary, track = drive(folder, command, "--follow", f"--config={follower.config}", f"--seed={seed}")
    farthest = distances_from(line, track["x"] + 1j * track["y"]).max()
    speed = summary["distance_m"] / summary["time_s"]
    passed = summary["outcome"] == "arrived" and farthest <= follower.farthest_m
    print(f"{folder}: {summary['outcome']}, {speed:.2f} m/s, at most {farthest:.3f} m off", flush=True)
    return {"passed": passed and speed > follower.least_speed, "farthest": farthest, "speed": speed}


def run_routes(seeds: range, out: Path, command: list[str]) -> list[dict]:
    verdicts = []
    with pool_for(command) as pool:
        for follower in FOLLOWERS:
            own = list(pool.map(_trial, *zip(*[(follower, seed, out, command) for seed in seeds])))
            print(
                f"{follower.config}: {sum(v['passed'] for v in own)} of {len(own)} passed, at least "
                f"{min(v['speed'] for v in own):.2f} m/s, at most {max(v['farthest'] for v in own):.3f} m off"
            )
            verdicts += own
    return verdicts
