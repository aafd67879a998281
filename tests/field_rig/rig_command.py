"""Screeway's daemons drive a vehicle in MuJoCo, through scenes with plants, dust and people."""

import argparse
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from missions import run_missions
from people import PEOPLE
from scenes import GROUND, canopy, winding
from trial import Setup
from vehicles import VEHICLES, described_by

SCENES = {kind.__name__: kind for kind in (*GROUND, *PEOPLE, winding, canopy)}


def _scenes(names: str) -> list[Callable]:
    if names == "people":
        return list(PEOPLE)
    if not set(names.split(",")) <= set(SCENES):
        raise argparse.ArgumentTypeError(f"choose from {', '.join(SCENES)}")
    return [SCENES[name] for name in names.split(",")]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vehicle", default="hmmwv", help="a name, or a configuration file")
    scenes = f"people, or of {', '.join(SCENES)}"
    parser.add_argument("--scenes", type=_scenes, default=list(GROUND), help=scenes)
    parser.add_argument("--config", help="for the daemons, in place of the vehicle's own configuration")
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--project", type=Path, default=Path.cwd(), help="a checkout, after scripts/build")
    parser.add_argument("--out", type=Path, default=Path("build/rig"))
    parser.add_argument("--watch", action="store_true", help="also record, and serve the dashboard")
    parser.add_argument("flags", nargs="*", help="after --, for screeway drive, as in -- --set KEY=VALUE")
    given = parser.parse_args()
    if min(given.seeds, given.jobs) < 1 or given.first_seed < 0:
        parser.error("--seeds and --jobs must be at least 1, and --first-seed at least 0")
    if not (given.project / "build/bin/screeway-perception").exists():
        parser.error(f"{given.project} has no build; run scripts/test there")

    screeway = given.project / "build/bin/screeway"
    try:
        vehicle = VEHICLES.get(given.vehicle) or described_by(Path(given.vehicle), screeway)
    except ValueError as error:
        parser.error(f"--vehicle: choose from {', '.join(VEHICLES)}, or give a file: {error}")
    if given.config:
        vehicle = replace(vehicle, config=str(Path(given.config).resolve()))
    setup = Setup(given.project.resolve(), given.out.resolve(), given.flags, given.watch)
    seeds = range(given.first_seed, given.first_seed + given.seeds)
    verdicts = run_missions(given.scenes, vehicle, seeds, setup, given.jobs)
    return 0 if all(verdict["passed"] for verdict in verdicts) else 1
