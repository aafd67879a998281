"""Describing a vehicle, skid steering, and several lidars."""

import shutil
import subprocess

import pytest
import yaml

from conftest import PATIENCE_S, RELEASE_0_1

SKID_FLAGS = (
    "--steering=skid --front=0.4 --rear=0.4 --width=0.6 --height=0.6 --turn-rate=1 --top-speed=2 "
    "--lidar=mid-360 --lidar-x=0.2 --lidar-z=0.6 --lidar-pitch=25"
).split()
# The goal is behind, and the row has just room for the circle that the body sweeps.
ROW = """goals: [{x: -9, y: 0}]
obstacles:
- {shape: box, x: 0, y: 1.25, length: 30, width: 0.2, height: 0.7}
- {shape: box, x: 0, y: -1.25, length: 30, width: 0.2, height: 0.7}
"""
TWO_LIDARS = """base: hmmwv
rangefinder: {horizontal_fov_deg: 200, columns: 280}
other_rangefinders:
  tail: {x_m: 0.5, z_m: 3, yaw_deg: 180, rows: 64, columns: 280, vertical_fov_deg: 45,
         horizontal_fov_deg: 200, max_range_m: 80}
"""


def in_force(screeway, config):
    shown = screeway.run("config", "--config", config)
    assert shown.returncode == 0, shown.stderr
    return yaml.safe_load(shown.stdout)


def test_init_writes_a_short_file_that_drives(screeway):
    assert screeway.run("init", "mine.yaml", *SKID_FLAGS).returncode == 0
    assert len((screeway.folder / "mine.yaml").read_text().splitlines()) < 30
    assert screeway.run("sim", "yard", "--config", "mine.yaml", "--in-process").returncode == 0
    again = screeway.run("init", "mine.yaml", *SKID_FLAGS)
    assert again.returncode == 2 and "exists already" in again.stderr


def test_init_asks_for_what_the_flags_leave_out(screeway):
    answers = ["Ackermann", 2.5, 0.4, 1.5, 1.9, 2, 4, 8, "", "VLP16", 1.2, "", 1.9, "", "", 4]
    init = screeway.start("init", "mine.yaml", stdin=subprocess.PIPE)
    _, asked = init.communicate("".join(f"{answer}\r\n" for answer in answers), timeout=PATIENCE_S)
    assert init.returncode == 0, asked
    config = in_force(screeway, "mine.yaml")
    assert (config["vehicle"]["max_curvature_per_m"], config["rangefinder"]["rows"]) == (0.25, 16)


@pytest.mark.parametrize(
    "name, value, words",
    [
        ("--width", "0,6", "give a number"),
        ("--width", "-1", "at least"),
        ("--lidar", "vlp-17", "mid-360"),
        ("--wheelbase", "1", "is not for skid steering"),
        ("--cruise", "3", "is above"),
        ("--height", "", "give --height"),
    ],
)
def test_init_refuses_a_wrong_fact_and_writes_nothing(screeway, name, value, words):
    flags = [flag for flag in SKID_FLAGS if not flag.startswith(name + "=")] + [name, value]
    refused = screeway.run("init", "mine.yaml", *flags, stdin=subprocess.DEVNULL)
    assert refused.returncode == 2 and words in refused.stderr
    assert not (screeway.folder / "mine.yaml").exists()


@pytest.mark.parametrize("name", ["navlab2", "jackal", "can/example-sides"])
def test_config_shows_a_file_that_gives_the_same_values(screeway, name):
    shown = screeway.run("config", "--config", name).stdout
    assert "# derived: " in shown
    assert in_force(screeway, screeway.write("whole.yaml", shown)) == yaml.safe_load(shown)


@pytest.mark.parametrize("name", ["hmmwv", "rover"])
def test_the_derived_tuning_is_that_of_release_0_1(screeway, name):
    shutil.copytree(RELEASE_0_1 / "config", screeway.folder / "old")
    old = screeway.folder / "old" / f"{name}.yaml"
    old.write_text(old.read_text().replace("base: hmmwv", "base: hmmwv.yaml"))
    now, then = in_force(screeway, name), in_force(screeway, old)
    for section in "planner", "manoeuvres", "obstacle_voter", "mission", "path_follower", "arcs":
        assert now[section] == then[section]


def test_a_skid_steer_robot_turns_on_the_spot_in_a_row(screeway):
    result = screeway.run("sim", screeway.world(ROW), "--config", "skid", "--in-process", "--out", "run")
    assert result.returncode == 0, result.stdout + result.stderr
    trajectory = screeway.trajectory()
    assert abs(next(row for row in trajectory if abs(row["x"]) > 1)["heading"]) > 2.7
    assert screeway.summary()["distance_m"] < 10


def test_a_skid_steer_robot_is_turned_by_hand(screeway):
    screeway.start("sim", screeway.world(""), "--config", "skid", "--out", "run")
    screeway.wait_for_status(lambda status: status["mode"] == "autonomous")
    assert screeway.run("manual", "--turn-rate", 0.5, "--seconds", 2).returncode == 0
    screeway.wait_for(lambda: screeway.trajectory()[-1]["heading"] > 0.4)
    assert {(row["x"], row["y"]) for row in screeway.trajectory()} == {(0, 0)}


def drive_with_two_lidars(screeway, fault):
    config, world = screeway.write("two.yaml", TWO_LIDARS), screeway.world("goals: [{x: 60, y: 0}]")
    screeway.run("sim", world, "--config", config, "--in-process", "--fault", fault, "--out", "run")
    assert screeway.summary()["outcome"] == "arrived" and screeway.summary()["faults"] == []
    return [row["speed"] for row in screeway.trajectory() if 6.5 < row["t"] < 7]


def test_losing_the_lidar_that_looks_back_does_not_slow_it(screeway):
    assert min(drive_with_two_lidars(screeway, "other-lidars-off@3")) > 5


def test_losing_the_lidar_that_looks_ahead_closes_that_way_until_it_returns(screeway):
    assert max(drive_with_two_lidars(screeway, "main-lidar-off@4+4")) <= 0
