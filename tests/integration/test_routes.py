"""Routes, coverage and speed zones, from the command line to the trajectory."""

import cmath
import json
import math
from datetime import datetime
from xml.etree import ElementTree

import numpy as np
import pytest
from osgeo import gdal, osr

ROVER = "--config", "rover"


def csv_of(points, header="x,y"):
    return header + "\n" + "".join(",".join(map(str, point)) + "\n" for point in points)


def box(name, west, south, east, north):
    return [(west, south, name), (east, south, name), (east, north, name), (west, north, name)]


def drive(screeway, points, *flags, world="", header="x,y", out="run", timeout_s=600):
    mission = screeway.write("mission.csv", csv_of(points, header))
    flags = "--mission", mission, "--in-process", "--out", out, "--timeout", timeout_s, *flags
    result = screeway.run("sim", screeway.world(world), *flags)
    assert result.returncode < 2, result.stderr
    return screeway.summary(out)


def places(screeway, out="run"):
    return np.array([complex(row["x"], row["y"]) for row in screeway.trajectory(out)])


def gaps(points, line):
    """The distance from each point to the line."""
    starts, ways = line[:-1], np.diff(line) + 1e-12
    offsets = np.asarray(points)[:, None] - starts
    shares = np.clip((offsets / ways).real, 0, 1)
    return np.abs(offsets - shares * ways).min(axis=1)


def stops(screeway):
    moving = [abs(row["speed"]) > 0.05 for row in screeway.trajectory()]
    return sum(before and not now for before, now in zip(moving, moving[1:]))


def solid(x, y, length, width, more=""):
    return f"{{shape: box, x: {x}, y: {y}, length: {length}, width: {width}, height: 0.4{more}}}"


def test_a_route_that_crosses_and_closes_on_itself_is_lapped_without_a_stop(screeway):
    angles = np.linspace(0, 2 * np.pi, 200)
    eight = (8 * np.sin(angles) + 4j * np.sin(2 * angles)) * cmath.rect(1, -np.pi / 4)
    summary = drive(screeway, zip(eight.real, eight.imag), "--follow", "--laps", 2, *ROVER)
    assert (summary["outcome"], summary["skipped"], stops(screeway)) == ("arrived", [], 1)
    assert summary["distance_m"] == pytest.approx(2 * np.abs(np.diff(eight)).sum(), abs=1)
    assert gaps(places(screeway), eight).max() < 0.1


@pytest.mark.parametrize("config", ["rover", "skid"])
def test_close_rows_and_a_way_back_are_driven_to_their_ends(screeway, config):
    rows = [(15, 0), (15, 0.5), (0, 0.5), (0, 1), (15, 1), (3, 1)]
    assert drive(screeway, rows, "--follow", "--config", config)["outcome"] == "arrived"
    wanted = [complex(x, y) for x in np.arange(1, 14.5, 0.5) for y in (0, 0.5, 1)]
    assert gaps(wanted, places(screeway)).max() < 0.1


def test_a_hundred_thousand_noisy_points_are_one_smooth_drive(screeway):
    rng = np.random.default_rng(0)
    x = np.linspace(0, 400, 100_000)
    line = x + 10j * (1 - np.cos(x / 25))
    noisy = line + 0.3 * (rng.normal(size=len(x)) + 1j * rng.normal(size=len(x)))
    summary = drive(screeway, zip(noisy.real.round(3), noisy.imag.round(3)), "--follow")
    assert (summary["outcome"], stops(screeway)) == ("arrived", 1)
    assert summary["distance_m"] / summary["time_s"] > 5
    assert gaps(places(screeway), line[::100]).max() < 0.3


def test_a_log_with_a_speed_at_each_noisy_point_is_one_smooth_drive(screeway):
    rng = np.random.default_rng(1)
    x = np.arange(0, 30, 0.15)
    log = zip(x + rng.normal(0, 0.05, len(x)), rng.normal(0, 0.05, len(x)), rng.uniform(1, 1.4, len(x)))
    summary = drive(screeway, log, "--follow", *ROVER, header="x,y,speed")
    assert (summary["outcome"], stops(screeway)) == ("arrived", 1)
    assert summary["time_s"] < 32 and np.abs(places(screeway).imag).max() < 0.1
    assert max(row["speed"] for row in screeway.trajectory()) < 1.4


@pytest.mark.parametrize("config, size", [("rover", 1), ("skid", 1), ("hmmwv", 4)])
def test_it_leaves_the_line_for_an_obstacle_only_within_the_corridor(screeway, config, size):
    world = f"obstacles: [{solid(12 * size, 0, 0.6 * size, 0.6 * size)}]".replace("0.4}", f"{0.4 * size}}}")
    summary = drive(screeway, [(0, 0), (24 * size, 0)], "--follow", "--config", config, world=world)
    assert (summary["outcome"], summary["skipped"]) == ("arrived", [])
    trajectory = places(screeway) / size
    assert np.abs(trajectory.imag).max() < 1.85
    assert np.abs(trajectory[np.abs(trajectory.real - 12) > 5].imag).max() < 0.1


def test_the_unseen_inside_of_a_large_obstacle_is_no_place_to_rejoin(screeway):
    world = "obstacles: [{shape: box, x: 14, y: 0, length: 7, width: 2.5, height: 1.2}]"
    summary = drive(screeway, [(0, 0), (28, 0)], "--follow", "--corridor", 3, *ROVER, world=world)
    assert (summary["outcome"], summary["skipped"]) == ("arrived", [])
    # The corridor holds for the pose, whose error has a deviation of 2 cm.
    assert summary["time_s"] < 35 and np.abs(places(screeway).imag).max() < 3.05


def test_it_waits_for_somebody_who_stands_on_a_narrow_route(screeway):
    world = "movers: [{path: [{x: 15, y: 0}, {x: 15, y: 20}], speed: 1, from_s: 50}]"
    summary = drive(screeway, [(0, 0), (28, 0)], "--follow", "--corridor", 0.3, *ROVER, world=world)
    assert (summary["outcome"], summary["skipped"]) == ("arrived", [])
    assert summary["time_s"] > 50 and np.abs(places(screeway).imag).max() < 0.35


def test_coverage_reports_the_part_of_a_field_that_a_wall_cuts_off(screeway):
    flags = "--cover", 2, "--row-angle", 0, *ROVER
    world = f"obstacles: [{solid(12, 0, 0.4, 30)}]"
    summary = drive(screeway, box("field", -6, -9, 26, 9), *flags, world=world, header="x,y,area")
    assert summary["outcome"] == "unreachable" and summary["skipped"]
    assert 14 * 18 < summary["coverage"]["uncovered_m2"] < 19 * 18


def test_a_blocked_stretch_is_skipped_and_reported(screeway):
    flags = "--follow", "--corridor", 1, "--set", "mission.wait_for_route_s=4", *ROVER
    summary = drive(screeway, [(0, 0), (24, 0)], *flags, world=f"obstacles: [{solid(12, 0, 0.6, 3)}]")
    (stretch,) = summary["skipped"]
    assert summary["outcome"] == "unreachable" and stretch["reason"] in summary["reason"]
    assert 6 < stretch["from"]["x"] < 11.7 and 12.3 < stretch["to"]["x"] < 18
    assert "an obstacle" in stretch["reason"] and "corridor of 1 m" in stretch["reason"]
    assert abs(places(screeway)[-1] - 24) < 0.3


def test_a_blocked_stretch_is_waited_at_if_that_is_set(screeway):
    settings = "--set", "mission={wait_for_route_s: 4, when_blocked: wait}"
    world = f"obstacles: [{solid(12, 0, 0.6, 5, ', until_s: 40')}]"
    summary = drive(screeway, [(0, 0), (24, 0)], "--follow", *settings, *ROVER, world=world)
    assert (summary["outcome"], summary["skipped"]) == ("arrived", [])
    assert summary["time_s"] > 40 and np.abs(places(screeway).imag).max() < 0.3


def test_a_route_whose_end_is_walled_in_says_so(screeway):
    walls = [solid(20, 3, 6, 0.3), solid(20, -3, 6, 0.3), solid(17, 0, 0.3, 6), solid(23, 0, 0.3, 6)]
    flags = "--follow", "--set", "mission.wait_for_route_s=3", *ROVER
    summary = drive(screeway, [(0, 0), (20, 0)], *flags, world=f"obstacles: [{', '.join(walls)}]")
    assert (summary["outcome"], summary["skipped"][-1]["to"]) == ("unreachable", {"x": 20, "y": 0})


@pytest.mark.parametrize("config, size", [("rover", 1), ("skid", 1), ("hmmwv", 4)])
def test_a_goal_has_its_heading_speed_radius_and_pause(screeway, config, size):
    goals = [(10 * size, 0, 180, 0.7 * size, 0.15 * size, 6), (0, 5 * size, "", "", "", "")]
    summary = drive(screeway, goals, "--config", config, header="x,y,heading,speed,radius,pause")
    assert summary["outcome"] == "arrived"
    first = [row for row in screeway.trajectory() if row["t"] <= summary["goals"][0]["time_s"]]
    assert max(abs(row["speed"]) for row in first) <= 0.7 * size + 0.01
    assert all(row["speed"] == 0 for row in first[-58:])
    assert math.hypot(first[-1]["x"] - 10 * size, first[-1]["y"]) < 0.15 * size
    assert abs(math.remainder(first[-1]["heading"] - math.pi, math.tau)) < 0.12
    assert max(row["speed"] for row in screeway.trajectory()) > 1.4 * size


@pytest.mark.parametrize("flags", [["--follow"], ["--stop-at-each"], ["--config", "navlab2"]])
def test_the_vehicle_is_at_a_zones_speed_as_it_enters(screeway, flags):
    mission = [(0, 0, ""), (120, 0, ""), *box("Yard 3.6 km/h", 60, -30, 75, 30)]
    assert drive(screeway, mission, *flags, header="x,y,area")["outcome"] == "arrived"
    speeds = [row["speed"] for row in screeway.trajectory() if 60 - 3.9 < row["x"] < 75]
    assert 0.9 < min(speeds) and max(speeds) < 1.02
    assert max(row["speed"] for row in screeway.trajectory() if row["x"] > 80) > 1.8


def test_a_run_folder_is_a_mission_with_its_reversing(screeway):
    drive(screeway, [(-2, 0.5), (0, 6), (9, 3)], *ROVER, out="taught")
    assert min(row["speed"] for row in screeway.trajectory("taught")) < -0.5
    flags = "--mission", "taught", "--in-process", "--seed", 1, *ROVER
    assert screeway.run("sim", screeway.world(""), *flags, "--out", "run").returncode == 0
    assert gaps(places(screeway), places(screeway, "taught")).max() < 0.15
    assert gaps(places(screeway, "taught"), places(screeway)).max() < 0.15
    assert screeway.run("sim", screeway.world(""), *flags, "--out", "taught").returncode == 2


def test_coverage_reports_and_exports_what_an_obstacle_left(screeway):
    flags = "--cover", 1.5, "--row-angle", 0, *ROVER
    world = f"obstacles: [{solid(6, 3, 1.5, 1.5)}]"
    summary = drive(screeway, box("field", -5, -6, 19, 12), *flags, world=world, header="x,y,area")
    assert (summary["outcome"], summary["coverage"]["area_m2"]) == ("arrived", 24 * 18)
    assert 4 < summary["coverage"]["uncovered_m2"] < 40
    features = json.loads((screeway.folder / "run" / "uncovered.geojson").read_text())["features"]
    largest = max(features, key=lambda feature: feature["properties"]["area_m2"])
    lon, lat = np.mean(largest["geometry"]["coordinates"][0], axis=0)
    assert math.hypot((lon + 79.92) * 84868 - 6, (lat - 40.42) * 111043 - 3) < 2


@pytest.mark.parametrize("epsg, corner", [(32633, (690_000, 5_150_000)), (2263, (1_100_000, 200_000))])
def test_a_terrain_with_a_crs_places_missions_and_exports_on_the_earth(screeway, epsg, corner):
    grid, wgs84 = osr.SpatialReference(), osr.SpatialReference()
    grid.ImportFromEPSG(epsg)
    wgs84.ImportFromEPSG(4326)
    unit = grid.GetLinearUnits()
    raster = gdal.GetDriverByName("GTiff").Create(str(screeway.folder / "flat.tif"), 100, 100, 1)
    raster.SetGeoTransform([corner[0], 10 / unit, 0, corner[1] + 1000 / unit, 0, -10 / unit])
    raster.SetSpatialRef(grid)
    del raster

    def on_the_grid(crs, first, second):
        x, y, _ = osr.CoordinateTransformation(crs, grid).TransformPoint(first, second)
        return complex(x - corner[0], y - corner[1]) * unit

    to_degrees = osr.CoordinateTransformation(grid, wgs84).TransformPoint
    line = [to_degrees(corner[0] + x / unit, corner[1] + 800 / unit)[:2] for x in (900, 940)]
    obstacle = "{shape: cylinder, x: 920, y: 810, radius: 0.5, height: 1}"
    screeway.write("site.yaml", f"terrain: flat.tif\nstart: {{x: 900, y: 800}}\nobstacles: [{obstacle}]")
    flags = "--mission", screeway.write("line.csv", csv_of(line, "lat,lon")), "--follow", "--out", "run"
    assert screeway.run("sim", "site.yaml", "--in-process", *flags).returncode == 0
    assert np.abs(places(screeway).imag - 800).max() < 0.25

    assert screeway.run("export", "run", "track.gpx", "map.tif").returncode == 0
    points = ElementTree.parse(screeway.folder / "track.gpx").findall(".//{*}trkpt")
    end = on_the_grid(wgs84, float(points[-1].get("lat")), float(points[-1].get("lon")))
    assert abs(end - places(screeway)[-1]) < 0.05
    first, last = (datetime.fromisoformat(points[k].find("{*}time").text) for k in (0, -1))
    assert (last - first).total_seconds() == pytest.approx(screeway.summary()["time_s"], abs=0.2)
    fastest = max(float(point.find(".//{*}speed").text) for point in points)
    assert fastest == pytest.approx(max(row["speed"] for row in screeway.trajectory()), abs=0.01)
    exported = gdal.Open(str(screeway.folder / "map.tif"))
    row, column = np.mean(np.nonzero(exported.ReadAsArray() == 2), axis=1) + 0.5
    seen = gdal.ApplyGeoTransform(exported.GetGeoTransform(), column, row)
    assert abs(on_the_grid(exported.GetSpatialRef(), *seen) - (920 + 810j)) < 0.7


@pytest.mark.parametrize(
    "flags, cause",
    [
        (["--cover", 1], "--cover needs an area"),
        (["--cover", 0], "--cover 0: it must be a number from 0.1"),
        (["--laps", 1.5], "whole number"),
        (["--corridor", "wide"], "--corridor wide"),
        (["--follow", "--stop-at-each"], "excludes"),
        (["--resume"], "map.pb"),
    ],
)
def test_a_bad_flag_is_named(screeway, flags, cause):
    result = screeway.run("sim", screeway.world("goals: [{x: 9, y: 0}]"), "--in-process", *flags)
    assert result.returncode == 2 and cause in result.stderr
