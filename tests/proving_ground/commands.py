"""Makes test worlds, drives Screeway through them and judges the runs."""

import argparse
import json
import sys
from collections.abc import Callable
from pathlib import Path

import world as worlds
from drawing import save_picture
from families import COURSE, FAMILIES, HARD
from faults import run_faults
from fields import WORKERS, run_fields
from judging import judge
from limits import run_limits
from making import make
from outside_data import DataMissing
from overlaps import run_overlaps
from own_vehicles import run_vehicles
from routes import run_routes
from sweeps import run_sweeps
from trials import run_trials


def _families(names: str) -> list[Callable]:
    known: dict[str, tuple[Callable, ...]] = {"course": COURSE, "hard": HARD}
    known |= {name: (family,) for name, family in FAMILIES.items()}
    if not set(names.split(",")) <= set(known):
        raise argparse.ArgumentTypeError(f"choose from {', '.join(known)}")
    return list(dict.fromkeys(family for name in names.split(",") for family in known[name]))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    verbs = parser.add_subparsers(dest="verb", required=True)
    verb = verbs.add_parser("make", help="write one world and a picture of it")
    verb.add_argument("family", choices=FAMILIES)
    verb.add_argument("seed", type=int)
    verb.add_argument("folder", type=Path)
    verb = verbs.add_parser("judge", help="judge one run")
    verb.add_argument("world_folder", type=Path)
    verb.add_argument("run_folder", type=Path)
    verb = verbs.add_parser("trials", help="drive and judge many worlds; the command follows --")
    verb.add_argument(
        "--families", type=_families, default="course,hard", help="comma-separated; default: all"
    )
    faults = verbs.add_parser("faults", help="drive field worlds with faults at random moments")
    overlaps = verbs.add_parser("overlaps", help="drive short worlds with two or three faults at once")
    limits = verbs.add_parser("limits", help="drive at the smallest hazards with 16, 32 and 64 beams")
    vehicles = verbs.add_parser("vehicles", help="drive seeded vehicles from the file that init writes")
    routes = verbs.add_parser("routes", help="follow winding routes with three vehicles")
    fields = verbs.add_parser("fields", help="cover fields that have holes and obstacles")
    fields.add_argument("--config", choices=[worker.config for worker in WORKERS], help="default: each")
    for verb in verb, faults, overlaps, limits, vehicles, routes, fields:
        verb.add_argument("--seeds", type=int, default=5, help="worlds per family or fault")
        verb.add_argument("--first-seed", type=int, default=0)
        verb.add_argument("--out", type=Path, default=Path("build/trials"))
        verb.add_argument("command", nargs="*", default=["build/bin/screeway", "sim", "--in-process"])
    verb = verbs.add_parser("sweeps", help="score the classifier on real labelled sweeps")
    verb.add_argument("screeway", nargs="?", default="build/bin/screeway", help="the program")
    return parser


def main() -> int:
    parser = _parser()
    args = parser.parse_args()
    if args.verb == "make":
        try:
            make(FAMILIES[args.family], args.seed, args.folder)
        except DataMissing as missing:
            print(missing, file=sys.stderr)
            return 2
        save_picture(worlds.load(args.folder / "world.yaml"), args.folder / "truth.png")
        return 0
    if args.verb == "judge":
        verdicts = [judge(args.world_folder, args.run_folder)]
        print(json.dumps(verdicts[0]))
    elif args.verb == "sweeps":
        verdicts = run_sweeps(args.screeway)
    else:
        if args.seeds < 1 or args.first_seed < 0:
            parser.error("--seeds must be at least 1, and --first-seed at least 0")
        seeds = range(args.first_seed, args.first_seed + args.seeds)
        if args.verb == "faults":
            verdicts = run_faults(seeds, args.out, args.command)
        elif args.verb == "limits":
            verdicts = run_limits(seeds, args.out, args.command)
        elif args.verb == "vehicles":
            verdicts = run_vehicles(seeds, args.out, args.command)
        elif args.verb == "routes":
            verdicts = run_routes(seeds, args.out, args.command)
        elif args.verb == "fields":
            configs = [worker.config for worker in WORKERS if args.config in (None, worker.config)]
            verdicts = run_fields(configs, seeds, args.out, args.command)
        elif args.verb == "overlaps":
            verdicts = run_overlaps(seeds, args.out, args.command)
        else:
            verdicts = run_trials(args.families, seeds, args.out, args.command)
    return 0 if all(verdict["passed"] for verdict in verdicts) else 1
