"""Missions and fences, from the file to the trajectory, which the tests' own geometry judges."""

import cmath
import json
import math
import signal

import pytest
from conftest import PATIENCE_S
from vehicles import all_well, plug_in, rover

ORIGIN = (40.42, -79.92)
# The metres in a degree at the world's origin, to the north and to the east.
DEGREE = (111043, 84868)
FIELD = (-15, -25, 95, 30)
POND = (30, -26, 45, 8)


def lat_lon(x, y):
    return round(ORIGIN[0] + y / DEGREE[0], 8), round(ORIGIN[1] + x / DEGREE[1], 8)


def corners(box):
    west, south, east, north = box
    return [(west, south), (east, south), (east, north), (west, north), (west, south)]


def geojson(goals=(), **areas):
    shapes = [({}, "Point", lat_lon(*goal)[::-1]) for goal in goals]
    for name, box in areas.items():
        shapes.append(({"name": name}, "Polygon", [[lat_lon(*corner)[::-1] for corner in corners(box)]]))
    features = [
        {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": numbers}}
        for properties, kind, numbers in shapes
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def body_points(trajectory):
    outline = [complex(-0.7 + 0.1 * k, side) for k in range(47) for side in (-1.1, 1.1)]
    outline += [complex(end, -1.1 + 0.1 * k) for k in range(23) for end in (-0.7, 3.9)]
    for row in trajectory:
        yield from (complex(row["x"], row["y"]) + point * cmath.rect(1, row["heading"]) for point in outline)


def depth_in(box, point):
    return min(point.real - box[0], point.imag - box[1], box[2] - point.real, box[3] - point.imag)


def goals_of(summary):
    return [(round(goal["x"]), round(goal["y"]), goal["outcome"]) for goal in summary["goals"]]


@pytest.mark.parametrize("config", ["hmmwv", "navlab2"])
def test_a_mission_takes_the_place_of_the_worlds_goals_and_keeps_to_its_fence(screeway, config):
    mission = screeway.write("site.geojson", geojson([(65, 0), (80, 0)], field=FIELD, keep_out=POND))
    world = screeway.world("goals: [{x: -500, y: 0}]")
    flags = ("--config", config, "--in-process", "--out", "run", "--timeout", 200)
    result = screeway.run("sim", world, "--mission", mission, *flags)
    assert result.returncode == 0, result.stdout + result.stderr
    assert "The first of 2 goals is taken as latitude 40.420000" in result.stderr
    assert goals_of(screeway.summary()) == [(65, 0, "arrived"), (80, 0, "arrived")]
    for point in body_points(screeway.trajectory()):
        assert depth_in(FIELD, point) > 0 > depth_in(POND, point)


def test_a_keep_out_area_that_closes_the_field_leaves_the_goal_unreachable(screeway):
    lane, wall = (-10, -10, 50, 10), (20, -20, 21, 20)
    fence = screeway.write("fence.geojson", geojson(fence=lane, keep_out=wall))
    flags = ("--in-process", "--out", "run", "--set", "mission.wait_for_route_s=3")
    result = screeway.run("sim", screeway.world("goals: [{x: 40, y: 0}]"), "--fence", fence, *flags)
    assert (result.returncode, screeway.summary()["outcome"]) == (1, "unreachable")
    for point in body_points(screeway.trajectory()):
        assert depth_in(lane, point) > 0 > depth_in(wall, point)


@pytest.mark.parametrize(
    ("flag", "text", "cause"),
    [
        ("--mission", "lat,lon\n-79.92,40.4203\n", "site:2: as a latitude and longitude"),
        ("--mission", "lat,lon\n-79.92,40.4203\n", "swapped? Latitude 40.420300"),
        ("--mission", geojson(fence=FIELD), "no goals"),
        ("--fence", "x,y\n1,2\n", "no areas"),
        ("--fence", geojson(keep_out=(15, -5, 25, 5)), "goal 1: this goal is in a keep-out area"),
        ("--fence", geojson(fence=(15, -5, 25, 5)), "would start outside the fence"),
    ],
)
def test_a_bad_mission_leaves_an_earlier_run_alone(screeway, flag, text, cause):
    (screeway.folder / "run").mkdir()
    screeway.write("run/summary.json", '"kept"')
    world = screeway.world("goals: [{x: 20, y: 0}]")
    result = screeway.run("sim", world, flag, screeway.write("site", text), "--out", "run")
    assert (result.returncode, screeway.summary()) == (2, "kept")
    assert cause in result.stderr


def test_an_operator_replaces_the_mission_under_way(screeway):
    world = screeway.world("goals: [{x: 900, y: 0}, {x: 950, y: 0}, {x: 990, y: 0}]")
    sim = screeway.start("sim", world, "--out", "run")
    screeway.wait_for_status(lambda status: status["pose"]["speed"] > 1)
    assert screeway.run("stop").returncode == 0
    assert "1 of 3 at 900.0,0.0 (40.4" in screeway.run("status").stdout

    swapped = screeway.run("goto", "-79.9187", "40.4213")
    assert swapped.returncode == 2
    assert "swapped" in swapped.stderr
    assert "metres east" in screeway.run("goto", "--metres", "-79.9187", "40.4213").stderr
    assert screeway.run("goto", *"40 25 30 -79 54 45".split()).returncode == 0
    screeway.wait_for_status(lambda status: abs(status["mission"]["goal"]["lat"] - 40.425) < 1e-7)

    x = round(screeway.status()["pose"]["x"])
    screeway.write("route.csv", f"x,y\n{x + 10},0\n{x + 20},0\n")
    assert screeway.run("goto", "route.csv").returncode == 0
    assert screeway.run("arm").returncode == 0
    assert sim.wait(PATIENCE_S) == 0
    assert goals_of(screeway.summary()) == [(x + 10, 0, "arrived"), (x + 20, 0, "arrived")]


def test_status_counts_the_speed_zones(screeway):
    screeway.start("sim", screeway.world(""), "--out", "run")
    screeway.wait_for_status(lambda status: status["mode"] == "autonomous")
    zone = screeway.write("zone.geojson", geojson(**{"Slow 1 m/s": (10, -5, 20, 5)}))
    assert screeway.run("fence", zone).returncode == 0
    screeway.wait_for_status(lambda status: status["mission"].get("speed_zones") == 1)
    assert "zones    1 with a speed limit" in screeway.run("status").stdout


def test_a_fence_holds_a_manual_driver_until_it_is_lifted(screeway):
    pen = (-5, -5, 7, 5)
    screeway.start("sim", screeway.world(""), "--out", "run")
    screeway.wait_for_status(lambda status: status["mode"] == "autonomous")
    assert screeway.run("fence", screeway.write("pen.geojson", geojson(pen=pen))).returncode == 0
    screeway.wait_for_status(lambda status: status["mission"].get("fence") == {"keep_in": 1, "keep_out": 0})
    refused = screeway.run("goto", "30,0")
    assert refused.returncode == 1
    assert "outside the fence" in refused.stderr

    assert screeway.run("manual", "--speed", 2, "--seconds", 5).returncode == 0
    assert 0.1 < min(depth_in(pen, point) for point in body_points(screeway.trajectory())) < 1

    assert screeway.run("fence", "--clear").returncode == 0
    screeway.wait_for_status(lambda status: "fence" not in status["mission"])
    assert screeway.run("manual", "--speed", 2, "--seconds", 3).returncode == 0
    assert screeway.trajectory()[-1]["x"] > 4


def test_a_real_vehicle_places_its_mission_at_its_first_fix(screeway):
    config = rover(screeway)
    plug_in(screeway, config)
    far = screeway.run("drive", "--config", config, "--mission", screeway.write("far.csv", "lat,lon\n1,2\n"))
    assert far.returncode == 2
    assert "far.csv:2" in far.stderr

    mission = screeway.write("site.geojson", geojson([(4, 0)], field=FIELD))
    drive = screeway.start("drive", "--config", config, "--mission", mission)
    screeway.wait_for_status(lambda status: "fence" in status["mission"] and all_well(status))
    status = screeway.status()
    assert (status["mode"], status["pose"]["speed"]) == ("disarmed", 0)
    goal = status["mission"]["goal"]
    assert math.dist((goal["lat"], goal["lon"]), lat_lon(4, 0)) < 1e-7
    drive.send_signal(signal.SIGINT)
    assert drive.wait(PATIENCE_S) == 0
