"""Whole missions among people and other vehicles."""

import math
import os
import signal

import pytest

from conftest import read_with_mcap_core

START = "start: {x: 0, y: 0}\n"
CHILD = "movers: [{path: [{x: 14, y: 3}, {x: 4.6, y: 0}], speed: 1.5, height: 1.1}]"
WALL = "- {{shape: box, x: {}, y: {}, length: {}, width: {}, height: 2.5}}\n"
BODY_M = 1.1  # Half of hmmwv's width.


def drive(screeway, world, *flags):
    screeway.run("sim", screeway.write("world.yaml", START + world), "--in-process", "--out", "run", *flags)
    return screeway.summary()


def gateway(leaves_s, closed_behind=True):
    """Somebody stands in the only gate of a yard, or of a wall that can be driven round."""
    walls = [(30, 11.5, 0.5, 17), (30, -11.5, 0.5, 17)]
    walls += [(8, 20, 44, 0.5), (8, -20, 44, 0.5), (-14, 0, 0.5, 40)] * closed_behind
    boxes = "".join(WALL.format(*wall) for wall in walls)
    walker = f"{{path: [{{x: 30, y: 0}}, {{x: 34, y: 1}}, {{x: 36, y: 18}}], speed: 1.3, from_s: {leaves_s}}}"
    return f"goals: [{{x: 60, y: 0}}]\nmovers: [{walker}]\nobstacles:\n{boxes}"


@pytest.mark.parametrize(
    "mover",
    [
        "path: [{x: 45, y: -13}, {x: 45, y: 40}], speed: 1.5",
        "path: [{x: 45, y: -28}, {x: 45, y: 90}], speed: 3.5, height: 1.2",
        "path: [{x: 45, y: -48}, {x: 45, y: 200}], speed: 6, length: 4.4, width: 1.8, height: 1.6",
    ],
)
def test_it_lets_what_crosses_its_way_go_first(screeway, mover):
    assert drive(screeway, f"goals: [{{x: 80, y: 0}}]\nmovers: [{{{mover}}}]")["outcome"] == "arrived"
    assert next(row["t"] for row in screeway.trajectory() if row["x"] > 41) > 9


def test_it_passes_a_standing_person_widely_or_slowly(screeway):
    walls = "".join(WALL.format(40, y, 0.5, 40) for y in (23.3, -22.3))
    world = "goals: [{x: 70, y: 0}]\nmovers: [{path: [{x: 37, y: 2.4}], speed: 0}]\nobstacles:\n" + walls
    assert drive(screeway, world, "--set=people.slow_within_m=2")["outcome"] == "arrived"
    near = [row for row in screeway.trajectory() if math.hypot(row["x"] - 37, row["y"] - 2.4) < 2 + BODY_M]
    assert near and max(row["speed"] for row in near) <= 1


def test_it_waits_for_somebody_in_the_only_gate_and_names_them_if_they_stay(screeway):
    assert drive(screeway, gateway(50))["outcome"] == "arrived"
    summary = drive(screeway, gateway(1000), "--set=mission.wait_for_movers_s=10")
    assert summary["outcome"] == "unreachable" and "of a person's size) closes the way" in summary["reason"]


def test_it_goes_round_when_that_is_quicker_than_waiting(screeway):
    summary = drive(screeway, gateway(1000, closed_behind=False))
    assert summary["outcome"] == "arrived" and summary["time_s"] < 90


def test_a_child_under_the_beams_holds_it_through_a_restart_until_an_operator_vouches(screeway):
    sim = screeway.start("sim", screeway.world(CHILD), "--stay", "--out", "run")
    screeway.wait_for_status(lambda status: any(track["hidden"] for track in status.get("tracks", [])))
    # Until the child could have reached the body, the vehicle may back away.
    screeway.wait_for(lambda: any(row["t"] > 8 for row in screeway.trajectory()))
    os.kill(screeway.children_of(sim)["screeway-perception"], signal.SIGKILL)
    assert screeway.run("goto", "--", "-40,0").returncode == 0
    screeway.wait_for_status(lambda status: "screeway vouch" in status["motion_reason"])
    assert "(hidden, of a person's size)" in screeway.run("status").stdout
    assert max(abs(row["speed"]) for row in screeway.trajectory()) == 0
    assert "forgotten: 1" in screeway.run("vouch").stdout
    screeway.wait_for_status(lambda status: status.get("tracks") == [])


def test_it_follows_a_walker_at_the_set_distance_and_stops_when_they_are_lost(screeway):
    shed = "obstacles: [{shape: box, x: 42, y: 0, length: 6, width: 6, height: 3}]\n"
    world = shed + "movers: [{path: [{x: 14, y: 0}, {x: 42, y: 0}], speed: 1.2}]"
    screeway.start("sim", screeway.world(world), "--stay", "--out", "run")
    screeway.wait_for_status(lambda status: any(track["speed"] > 0 for track in status.get("tracks", [])))
    for bad, words in {"first": "not a track's", "99": "no track 99", "1 --distance=90": "from"}.items():
        refused = screeway.run("follow", *bad.split())
        assert refused.returncode != 0 and words in refused.stdout + refused.stderr
    assert screeway.run("follow", 1, "--distance=8").returncode == 0
    screeway.wait_for_status(lambda status: "which it followed, is lost" in status["mission"]["reason"])
    gaps = [14 + 1.2 * row["t"] - row["x"] - 4.1 for row in screeway.trajectory() if 14 < row["t"] < 20]
    assert 7.5 < min(gaps) and max(gaps) < 11


def test_in_a_real_street_a_motorcyclist_moves_and_no_parked_car_or_wall(screeway, outside):
    street = outside("clouds/semantickitti/00")
    assert screeway.run("replay", street, "--in-process", "--record", "--out", "run").returncode == 0
    sweeps = read_with_mcap_core(screeway.folder / "run/run.mcap")["topics"]["tracks"]
    # A track that has moved is reported for longer than these six sweeps last.
    assert sweeps["decoded"] == 6
    (mover,) = [track for track in sweeps["last"]["tracks"] if track["certainty"] == 1]
    # SemanticKITTI labels one thing as moving: a motorcyclist in the lane ahead.
    assert math.hypot(mover["position"]["x_m"] - 31.5, mover["position"]["y_m"] - 2.5) < 1.5


@pytest.mark.parametrize(
    "mover, words",
    [
        ("{path: [], speed: 1}", "path"),
        ("{path: [{x: 9, y: 9}]}", "speed"),
        ("{path: [{x: 9, y: 9}], speed: 1, length: 4}", "a length and a width"),
    ],
)
def test_a_mover_that_makes_no_sense_is_refused(screeway, mover, words):
    result = screeway.run("sim", screeway.world(f"movers: [{mover}]"))
    assert result.returncode == 2 and words in result.stderr
