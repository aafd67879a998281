"""Public data that is not part of the project. Without it, what needs it is skipped."""

import os
from pathlib import Path

_BESIDE_THE_PROJECT = Path(__file__).resolve().parents[3] / "shared" / "data"


class DataMissing(Exception):
    pass


def outside_file(name: str) -> Path:
    path = Path(os.environ.get("SCREEWAY_DATA", _BESIDE_THE_PROJECT)) / name
    if not path.exists():
        raise DataMissing(f"{name} is absent; SCREEWAY_DATA names the folder that holds it")
    return path
