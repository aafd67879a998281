"""Driving and replaying where GNSS is poor or absent."""

import json
import math
import random
import shutil

import numpy as np
import pytest
from scipy.spatial import cKDTree


def woodland(length=90, goal="goals: [{x: 90, y: 6}]"):
    dice = random.Random(4)
    trees = [
        {"shape": "cylinder", "x": dice.uniform(-20, length + 30), "y": side * dice.uniform(11, 30)}
        | {"radius": dice.uniform(0.2, 0.8), "height": 4}
        for side in (1, -1) * (length // 3)
    ]
    rock = {"shape": "cylinder", "x": 40, "y": 2, "radius": 1.5, "height": 1.5}
    return f"{goal}\nobstacles: {json.dumps([*trees, rock])}\n"


def drive(screeway, world, *flags, out="run"):
    screeway.run("sim", screeway.world(world), "--in-process", "--out", out, *flags)
    return screeway.summary(out)


def places(screeway, out="run"):
    return np.array([(row["x"], row["y"]) for row in screeway.trajectory(out)])


def test_it_arrives_without_gnss_and_the_recording_verifies(screeway):
    summary = drive(screeway, woodland(), "--fault=no-gnss@2", "--record")
    assert (summary["outcome"], summary["faults"]) == ("arrived", [])
    assert math.dist(places(screeway)[-1], (90, 6)) < 1.5
    verdict = screeway.run("replay", "run", "--verify")
    assert verdict.returncode == 0 and "screeway-localizer" in verdict.stdout


def test_it_claims_no_arrival_after_a_long_way_by_the_wheels_alone(screeway):
    summary = drive(screeway, "goals: [{x: 150, y: 0}]", "--fault=no-gnss")
    assert summary["outcome"] == "unreachable" and "cannot vouch" in summary["reason"]
    assert math.dist(places(screeway)[-1], (150, 0)) > 2.6


def test_a_fix_that_returns_near_the_goal_moves_the_goal(screeway):
    summary = drive(screeway, "goals: [{x: 200, y: 0}]", "--fault=no-gnss@0.5+28")
    assert (summary["outcome"], summary["faults"]) == ("arrived", [])
    assert math.dist(places(screeway)[-1], (200, 0)) < 1.3


def test_a_jump_that_the_scans_refute_does_not_stop_the_vehicle(screeway):
    summary = drive(screeway, woodland(), "--fault=pose-jump@6")
    assert (summary["outcome"], summary["faults"]) == ("arrived", [])
    assert math.dist(places(screeway)[-1], (90, 6)) < 1.2


def test_the_margin_at_the_fence_grows_with_the_uncertainty(screeway):
    corners = [(-20, -30), (140, -30), (140, 30), (-20, 30)]
    rows = "".join(f"{x},{y},keep in\n" for x, y in corners)
    fence = screeway.write("fence.csv", "x,y,area\n" + rows)
    world = "goals: [{x: 134, y: 0}]"
    assert drive(screeway, world, "--fence", fence)["outcome"] == "arrived"
    summary = drive(screeway, world, "--fence", fence, "--fault=drift")
    assert summary["outcome"] == "unreachable" and "the fence's margin has grown" in summary["reason"]
    assert places(screeway)[:, 0].max() < 140 - 3.9 - 4


def test_a_taught_route_repeats_in_the_saved_map_from_a_wrong_start(screeway):
    assert drive(screeway, woodland(), out="taught")["outcome"] == "arrived"
    flags = "--mission=taught", "--map=taught/map.pb", "--fault=misplaced", "--seed=3"
    assert drive(screeway, woodland(), *flags)["outcome"] == "arrived"
    taught = places(screeway, "taught")
    line = np.concatenate([np.linspace(start, end, 30) for start, end in zip(taught, taught[1:])])
    assert cKDTree(line).query(places(screeway))[0].max() < 0.3


def test_status_says_how_sure_the_position_is(screeway):
    screeway.start("sim", screeway.world("goals: [{x: 900, y: 0}]"), "--fault=no-gnss@1", "--speed=3")
    screeway.wait_for_status(lambda status: status["pose"].get("uncertainty_m", 0) > 1)
    assert ", by wheels" in screeway.run("status").stdout


@pytest.mark.parametrize("ending", ["pcd", "bin"])
def test_a_folder_of_clouds_without_poses_gives_a_track_and_a_map(screeway, ending):
    drive(screeway, woodland(goal="goals: [{x: 25, y: 0}]"), "--record")
    assert screeway.run("decode", "run/run.mcap", "--out", "clouds").returncode == 0
    for cloud in (screeway.folder / "clouds").glob("*.pcd") if ending == "bin" else ():
        head, points = cloud.read_bytes().split(b"DATA binary\n", 1)
        rows = np.frombuffer(points, np.float32).reshape(int(head.split()[-1]), -1)
        np.column_stack([rows[:, :3], np.ones(len(rows), np.float32)]).tofile(cloud.with_suffix(".bin"))
        cloud.unlink()
    result = screeway.run("replay", "clouds", "--in-process")
    assert result.returncode == 0 and "partly a guess" not in result.stderr
    assert math.dist(places(screeway, "replay")[-1], places(screeway)[-1]) < 0.4
    assert (screeway.folder / "replay" / "map.png").exists()


def test_clouds_of_bare_ground_are_said_to_show_no_motion(screeway):
    drive(screeway, "goals: [{x: 10, y: 0}]", "--record")
    screeway.run("decode", "run/run.mcap", "--out", "clouds")
    assert "the trajectory is partly a guess" in screeway.run("replay", "clouds", "--in-process").stderr


def test_kitti_without_its_poses_ends_where_it_does_with_them(screeway, outside):
    sequence = outside("clouds/semantickitti/00")
    shutil.copytree(sequence / "velodyne", screeway.folder / "bare")
    for source, out in ((sequence, "posed"), ("bare", "matched")):
        assert screeway.run("replay", source, "--in-process", "--out", out).returncode == 0
    assert math.dist(places(screeway, "posed")[-1], places(screeway, "matched")[-1]) < 0.1


@pytest.mark.parametrize("offset", ["soon", "nan", "1e99"])
def test_a_bad_clock_offset_is_refused(screeway, offset):
    screeway.write("one.bin", "1234" * 4)
    result = screeway.run("replay", "one.bin", f"--clock-offset={offset}")
    assert result.returncode == 2 and "--clock-offset" in result.stderr
