import csv
import math
import os
import struct
import subprocess
import sys

import pytest
from conftest import BIN, PROVE

HEIGHT = 1.5


def sweep(wall_x=10.1):
    """Level ground, and a wall that is 4 m wide and 2 m high, on the left of the x axis."""
    for column in range(1024):
        azimuth = (column + 0.5) * 2 * math.pi / 1024
        for row in range(48):
            slope = math.tan(math.radians(row * 0.75 - 30.1))
            to_wall = wall_x / math.cos(azimuth)
            distance = -HEIGHT / slope if slope < 0 else math.inf
            if 0 < to_wall < distance and 0 < to_wall * math.sin(azimuth) < 4 and to_wall * slope < 0.5:
                distance = to_wall
            if distance < 60:
                yield distance * math.cos(azimuth), distance * math.sin(azimuth), distance * slope


def write_bin(screeway, points):
    (screeway.folder / "a sweep.bin").write_bytes(b"".join(struct.pack("<4f", *p, 0) for p in points))
    return "a sweep.bin"


def cells_of(text):
    assert text.startswith("x,y,class\n")
    return {(float(row["x"]), float(row["y"])): row["class"] for row in csv.DictReader(text.splitlines())}


def classify(screeway, cloud, *flags):
    result = screeway.run("classify", cloud, "--sensor-height", HEIGHT, *flags)
    assert result.returncode == 0, result.stderr
    return result


def hazards(result):
    return {cell for cell, kind in cells_of(result.stdout).items() if kind not in ("free", "plants")}


def test_cells_are_in_the_sensors_frame_with_edges_on_multiples_of_their_size(screeway):
    result = classify(screeway, write_bin(screeway, sweep()))
    cells = cells_of(result.stdout)
    assert hazards(result) == {(10.2, round(0.2 + 0.4 * k, 1)) for k in range(10)}
    assert (cells[10.2, 1.0], cells[-5.0, -0.2]) == ("obstacle", "free")
    assert (14.2, 2.2) not in cells and (0.2, 0.2) not in cells


def test_files_hold_the_same_cells_and_a_picture(screeway):
    cloud = write_bin(screeway, sweep())
    assert classify(screeway, cloud, "--out", "cells.csv", "--picture", "cells.png").stdout == ""
    assert (screeway.folder / "cells.csv").read_text() == classify(screeway, cloud).stdout
    assert (screeway.folder / "cells.png").read_bytes().startswith(b"\x89PNG")


def test_an_unknown_vehicle_is_masked_only_close_to_the_sensor(screeway):
    aerial = [(-1, 0.5, k / 100 - 0.5) for k in range(100)]
    cloud = write_bin(screeway, [*sweep(wall_x=2.1), *aerial])
    found = hazards(classify(screeway, cloud))
    assert (2.2, 0.2) in found and {x for x, _ in found} == {2.2}
    for setting in "vehicle.front_m=4.5", "vehicle={front_m: 4.5}":
        described = hazards(classify(screeway, cloud, "--set", setting))
        assert (2.2, 0.2) not in described and (2.2, 2.2) in described


def test_the_mount_does_not_move_the_cells(screeway):
    cloud = write_bin(screeway, sweep())
    mount = ["--config", "navlab2", "--set", "rangefinder.yaw_deg=90", "--set", "rangefinder.y_m=0.5"]
    assert hazards(classify(screeway, cloud, *mount)) == hazards(classify(screeway, cloud))


def test_a_cloud_without_ground_gets_a_warning(screeway):
    result = classify(screeway, write_bin(screeway, [(5e3, 0, -1500)] * 9))
    assert result.stdout == "x,y,class\n" and "no ground" in result.stderr


@pytest.mark.parametrize(
    "flags, cause",
    [
        ([], "--sensor-height"),
        (["--sensor-height", "nan"], "--sensor-height"),
        (["--sensor-height", "-1"], "at least"),
        (["--sensor-height", "173"], "at most"),
        (["--sensor-height", "2", "--out", "./a sweep.bin"], "not overwritten"),
        (["--sensor-height", "2", "--picture", "link"], "not overwritten"),
        (["--sensor-height", "2", "--out", "a", "--picture", "./a"], "same file"),
        (["--sensor-height", "2", "--out", "no/cells.csv"], "folder is missing"),
        (["--sensor-height", "2", "--out", "."], "is a folder"),
    ],
)
def test_bad_flags_are_refused_and_the_cloud_is_kept(screeway, flags, cause):
    cloud = screeway.folder / write_bin(screeway, [(5, 0, -2)])
    before = cloud.read_bytes()
    (screeway.folder / "link").symlink_to(cloud)
    result = screeway.run("classify", cloud, *flags)
    assert (result.returncode, result.stdout) == (2, "") and cause in result.stderr
    assert cloud.read_bytes() == before


def prove_sweeps(**environment):
    command = [sys.executable, PROVE, "sweeps", BIN / "screeway"]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)


def test_real_labelled_sweeps_pass(outside):
    for source in "semantickitti", "rellis3d", "goose", "wads", "nuscenes":
        outside(f"clouds/{source}")
    result = prove_sweeps()
    assert "14 passed, 0 failed, 0 skipped" in result.stdout, result.stdout + result.stderr


def test_absent_sweeps_are_reported_as_skipped(tmp_path):
    assert "0 passed, 0 failed, 14 skipped" in prove_sweeps(SCREEWAY_DATA=str(tmp_path)).stdout
