"""The vehicle gets better at a site that it has driven, and is not trapped by what it remembers."""

import json
import math
import subprocess

from conftest import PROVE


def box(x, y, length, width):
    return f"{{shape: box, x: {x}, y: {y}, length: {length}, width: {width}, height: 2}}"


def obstacles(*boxes):
    return f"obstacles: [{', '.join(boxes)}]\n"


def drive(screeway, world, *flags):
    result = screeway.run("sim", world, "--in-process", "--out", "run", *flags)
    assert result.returncode in (0, 1), result.stderr
    return screeway.summary()


def test_a_second_run_goes_round_the_cul_de_sac(screeway):
    def prove(*arguments):
        return subprocess.check_output([PROVE, *arguments], cwd=screeway.folder)

    prove("make", "culdesac", "0", "site")
    detours = []
    for flags in [], ["--map", "run/map.pb"]:
        drive(screeway, "site/world.yaml", *flags)
        detours.append(json.loads(prove("judge", "site", "run"))["detour"])
    assert detours[0] > 1.5 and detours[1] <= 1.3


def test_a_map_serves_from_another_start_and_origin(screeway):
    def dead_end(west):
        walls = box(west + 60, -12, 70, 0.6), box(west + 60, 12, 70, 0.6), box(west + 95, 0, 0.6, 24)
        return f"goals: [{{x: {west + 115}, y: 0}}]\n" + obstacles(*walls)

    first = drive(screeway, screeway.world(dead_end(0)))
    # At this latitude a hundredth of a degree of longitude is 848.7 m.
    moved = "origin: {lat: 40.42, lon: -79.93}\nstart: {x: 843.7, y: 3}\n" + dead_end(848.7)
    second = drive(screeway, screeway.write("moved.yaml", moved), "--map", "run/map.pb")
    assert second["outcome"] == "arrived"
    assert second["distance_m"] < 0.8 * first["distance_m"]


def test_a_map_that_wrongly_closes_the_only_way_still_ends_in_arrival(screeway):
    # The gate is on the far side of the pen, out of sight from the start.
    pen = box(50, 0, 0.6, 30), box(65, -15, 30, 0.6), box(65, 15, 30, 0.6)
    goal = "goals: [{x: 62, y: 0}]\n"
    shut = screeway.world(goal + obstacles(*pen, box(80, 0, 0.6, 30)))
    assert drive(screeway, shut, "--set=mission.wait_for_route_s=1")["outcome"] == "unreachable"
    opened = screeway.world(goal + obstacles(*pen, box(80, -10, 0.6, 10), box(80, 10, 0.6, 10)))
    assert drive(screeway, opened, "--map", "run/map.pb")["outcome"] == "arrived"


def test_a_goal_beyond_the_fine_search_is_driven_to_without_a_detour(screeway):
    summary = drive(screeway, screeway.world("goals: [{x: 400, y: 130}]"), "--set=planner.fine_reach_m=100")
    assert summary["outcome"] == "arrived"
    # A planned route over 16 neighbours can be 2.8% longer than the straight line.
    assert summary["distance_m"] < 1.03 * math.hypot(400, 130)


def test_the_papers_second_trial(screeway):
    """Drive, be driven by hand to a new start while mapping goes on, and drive again."""
    world = screeway.world(obstacles(box(68, 0, 0.6, 30)))
    screeway.start("sim", world, "--out", "run", "--set=controller.manual_speed_m_s=5")
    screeway.wait_for_status(lambda status: status["mode"] == "autonomous")

    def go_to(place):
        assert screeway.run("goto", place).returncode == 0
        assert screeway.run("arm").returncode == 0
        screeway.wait_for_status(lambda status: status["mission"]["state"] == "arrived")

    def way_past_the_wall():
        assert screeway.run("stop").returncode == 0
        assert screeway.run("goto", "80,0").returncode == 0
        screeway.wait_for_status(lambda status: status["mission"]["distance_to_go_m"] > 0)
        status = screeway.status()
        return status["mission"]["distance_to_go_m"] - (80 - status["pose"]["x"])

    go_to("12,0")
    assert way_past_the_wall() < 2
    while screeway.status()["pose"]["x"] < 36:
        assert screeway.run("manual", "--speed", 4, "--seconds", 2).returncode == 0
    assert way_past_the_wall() > 6
    go_to("80,0")
