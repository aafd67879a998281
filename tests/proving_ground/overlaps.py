"""Overlaps two or three faults at random moments of a drive, and judges it by its true trajectory."""

from __future__ import annotations

import random
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import landscape as land
import world as worlds
from judging import harm_on
from trials import pool_for, trial
from world import World

FAULTS = (
    "lidar-off", "lidar-frozen", "pose-off", "pose-jump", "steering-stuck", "steering-bias", "bogged", "rain",
)
SHORTEST_S, LONGEST_S, LATEST_START_S = 0.1, 10, 12
LAG_S, BRAKING_M_S2 = 0.1, 3.5
# For each reason that may be shown: the faults that make it true, and for how long after their end.
CAUSES = {
    "no scans": (("lidar-off",), 0.3),
    "repeats one scan": (("lidar-frozen",), 0.3),
    "no poses": (("pose-off",), 0.3),
    "jumped": (("pose-jump",), 1.3),
    "steering does not follow": (("steering-stuck",), 1),
    "it is stuck": (("bogged",), 3),
    "voter is silent": (("lidar-off", "lidar-frozen", "pose-off"), 1.3),
    "no fresh command": (("lidar-off", "lidar-frozen", "pose-off"), 1.3),
}


@dataclass(frozen=True)
class Spell:
    fault: str
    start_s: float
    end_s: float

    def flag(self) -> str:
        return f"--fault={self.fault}@{self.start_s:.2f}+{self.end_s - self.start_s:.2f}"


def boulders(rng: land.Rng) -> World:
    """A short drive that has to turn, and to pass close by rocks."""
    world = land.rolling(rng, 110, 80)
    land.place(world, (15, 40), rng.uniform(-70, 70), (95, rng.uniform(20, 60)))
    land.rocks(rng, world, 30)
    return world


def draw_spells(seed: int) -> list[Spell]:
    """Each fault after the first begins during an earlier one. Short faults are as common as long ones."""
    chance = random.Random(seed)
    spells: list[Spell] = []
    for fault in chance.sample(FAULTS, chance.choice([2, 3])):
        during = chance.choice(spells) if spells else Spell("", 1, LATEST_START_S)
        start_s = round(chance.uniform(during.start_s, during.end_s), 2)
        length_s = round(SHORTEST_S * (LONGEST_S / SHORTEST_S) ** chance.random(), 2)
        spells.append(Spell(fault, start_s, start_s + length_s))
    return spells


def stale_reasons(log: str, spells: list[Spell]) -> list[str]:
    """The reasons for holding that the log shows with no fault to cause them. It logs each change."""
    lines = [(float(t), reason) for t, reason in re.findall(r"^ *([\d.]+) s  at .* to go  (.*)", log, re.M)]
    # Without poses, the controller cannot tell that a fault has cleared or that the pose has jumped.
    blind = [spell for spell in spells if spell.fault == "pose-off"]
    stale = []
    for (from_s, reason), (until_s, _) in zip(lines, lines[1:]):
        words = next((words for words in CAUSES if words in reason), None)
        if words is None or reason.startswith("it waits to be armed"):
            continue
        faults, grace_s = CAUSES[words]
        ends = [
            max([spell.end_s, *(gap.end_s for gap in blind if gap.start_s < spell.end_s + grace_s)])
            for spell in spells
            if spell.fault in faults and spell.start_s <= from_s + 0.05
        ]
        if not ends or until_s > max(ends) + grace_s:
            stale.append(f"says '{reason}' from t={from_s} to {until_s}")
    return stale


def braking_track(track: np.ndarray, time_s: float) -> np.ndarray:
    """The true trajectory, had the vehicle been told at that time to brake and to hold its steering."""
    row = track[max(int(np.searchsorted(track["t"], time_s + LAG_S, "right")) - 1, 0)].copy()
    rows, step_s = [row.copy()], 0.02
    while abs(row["speed"]) > BRAKING_M_S2 * step_s:
        row["speed"] -= np.sign(row["speed"]) * BRAKING_M_S2 * step_s
        row["heading"] += row["curvature"] * row["speed"] * step_s
        row["x"] += np.cos(row["heading"]) * row["speed"] * step_s
        row["y"] += np.sin(row["heading"]) * row["speed"] * step_s
        row["t"] += step_s
        rows.append(row.copy())
    return np.array(rows)


def _try(seed: int, out: Path, command: list[str]) -> dict:
    spells = draw_spells(seed)
    flags = [spell.flag() for spell in spells]
    verdict = trial(boulders, seed, out, [*command, *flags, "--timeout=180"])
    folder = out / f"boulders-{seed}"
    if verdict["harm"]:
        world, track = worlds.load(folder / "world.yaml"), worlds.read_track(folder / "run/trajectory.csv")
        onsets = [spell.start_s for spell in spells if spell.start_s < track["t"][-1]]
        verdict["unavoidable"] = any(harm_on(world, braking_track(track, onset)) for onset in onsets)
        verdict["passed"] = verdict["unavoidable"]
    if stale := stale_reasons((folder / "log.txt").read_text(), spells):
        print(f"{folder}: {'; '.join(stale)}", flush=True)
        verdict["passed"] = False
    if not verdict["passed"] or verdict["harm"]:
        excuse = "; braking at once would not have helped" if verdict.get("unavoidable") else ""
        print(f"{folder}: with {' '.join(flags)}{excuse}", flush=True)
    return verdict


def run_overlaps(seeds: range, out: Path, command: list[str]) -> list[dict]:
    """Every fault ends, so each drive must truly arrive, with no avoidable harm and no stale reason."""
    with pool_for(command) as pool:
        verdicts = list(pool.map(_try, seeds, [out] * len(seeds), [command] * len(seeds)))
    passed = sum(verdict["passed"] for verdict in verdicts)
    print(f"harm in {sum(verdict['harm'] for verdict in verdicts)}")
    print(f"overlaps: {passed} passed, {len(verdicts) - passed} failed")
    return verdicts
