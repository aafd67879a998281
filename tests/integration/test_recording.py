"""Recordings: what other readers make of them, --verify, replay, and recordings that were cut off."""

import json
import os
import resource
import shutil
import signal
import subprocess

import pytest

from conftest import PATIENCE_S, read_with_mcap_core

BOULDER = "goals: [{x: 30, y: 0}]\nobstacles: [{shape: cylinder, x: 17, y: 0, radius: 1, height: 1.5}]"
IN_PROCESS = ("--in-process",)
ON_THE_BUS = ()


def record(screeway, *flags, out="run"):
    result = screeway.run("sim", screeway.world(BOULDER), "--record", "--out", out, *flags)
    assert result.returncode == 0, result.stderr
    return f"{out}/run.mcap"


def test_the_indexed_reader_of_mcap_core_decodes_every_message(screeway):
    found = read_with_mcap_core(screeway.folder / record(screeway, *IN_PROCESS))
    topics = found["topics"]
    assert found["whole"]
    assert "cruise_speed_m_s: 7.5" in found["attachments"]["config.yaml"]
    assert all(topic["decoded"] == topic["indexed"] > 0 for topic in topics.values())
    sent = {name: count for name, count in screeway.summary()["messages"].items() if count > 0}
    assert {name: topic["decoded"] for name, topic in topics.items() if name[0] != "/"} == sent

    end = screeway.trajectory()[-1]
    assert topics["sim_truth"]["last"]["pose"]["x_m"] == pytest.approx(end["x"], abs=1e-4)
    assert topics["/view/pose"]["last"]["pose"]["position"]["x"] == pytest.approx(end["x"], abs=0.3)
    assert topics["/view/route"]["type"] == "foxglove.PosesInFrame"
    cloud, grid = topics["/view/cloud"]["last"], topics["/view/map"]["last"]
    assert cloud["data"] / cloud["point_stride"] > 10_000
    assert grid["data"] == grid["row_stride"] * grid["column_count"] > 0


@pytest.mark.parametrize("loop", [IN_PROCESS, ON_THE_BUS])
def test_verify_finds_no_difference_until_a_setting_changes(screeway, loop):
    recording = record(screeway, "--set", "controller.cruise_speed_m_s=4", *loop)
    same = screeway.run("replay", recording, "--verify")
    assert same.returncode == 0, same.stdout
    *nodes, verdict = same.stdout.splitlines()
    assert verdict == "No difference."
    assert len(nodes) == 7 and all(int(line.split()[3]) > 10 for line in nodes)

    for setting, node in {
        "controller.cruise_speed_m_s=3": "controller",
        "planner.buffer_cost=4": "planner",
        "goal_voter.period_s=0.4": "goal-voter",
    }.items():
        changed = screeway.run("replay", recording, "--verify", "--set", setting)
        assert changed.returncode == 1
        differing = [line.split(":")[0] for line in changed.stdout.splitlines() if "differs at" in line]
        assert f"screeway-{node}" in differing
        assert "First difference: screeway-" in changed.stdout


def test_a_run_from_a_prior_map_verifies_without_that_file(screeway):
    screeway.run("sim", screeway.world(BOULDER), "--in-process", "--out", "first")
    recording = record(screeway, "--in-process", "--map", "first/map.pb")
    (screeway.folder / "first" / "map.pb").unlink()
    assert screeway.run("replay", recording, "--verify").returncode == 0


def test_recording_changes_nothing_and_an_earlier_recording_is_kept(screeway):
    first = (screeway.folder / record(screeway, *IN_PROCESS)).read_bytes()
    trajectory = screeway.trajectory()
    assert (screeway.folder / record(screeway, *IN_PROCESS)).read_bytes() == first
    screeway.run("sim", screeway.world(BOULDER), "--in-process", "--out", "run")
    assert screeway.trajectory() == trajectory
    kept = {file.name: file.read_bytes() for file in (screeway.folder / "run").glob("*.mcap")}
    assert kept == {"run-1.mcap": first, "run-2.mcap": first}


@pytest.mark.parametrize("loop", [IN_PROCESS, ("--speed", 2)])
def test_a_replay_repeats_the_recorded_mission(screeway, loop):
    record(screeway, *IN_PROCESS)
    assert screeway.run("replay", "run", "--out", "again", *loop).returncode == 0
    summary = screeway.summary("again")
    assert summary["outcome"] == "replayed"
    assert [(goal["x"], goal["outcome"]) for goal in summary["goals"]] == [(30, "arrived")]
    assert summary["messages"]["scan"] == screeway.summary()["messages"]["scan"]
    if loop == IN_PROCESS:
        maps = [(screeway.folder / out / "map.pb").stat().st_size for out in ("run", "again")]
        assert maps[1] == pytest.approx(maps[0], rel=0.1)


def test_a_replay_keeps_the_recorded_place_on_the_earth(screeway):
    record(screeway, *IN_PROCESS)
    assert screeway.run("replay", "run", "--out", "again", *IN_PROCESS).returncode == 0
    assert screeway.run("export", "again", "track.geojson").returncode == 0
    (feature,) = json.loads((screeway.folder / "track.geojson").read_text())["features"]
    assert feature["geometry"]["coordinates"][0] == pytest.approx([-79.92, 40.42], abs=3e-6)


def test_a_replay_takes_another_goal(screeway):
    flags = ("--out", "again", "--goal", "17,2", "--set", "mission.goal_radius_m=20", *IN_PROCESS)
    assert screeway.run("replay", record(screeway, *IN_PROCESS), *flags).returncode == 0
    assert [(goal["x"], goal["y"]) for goal in screeway.summary("again")["goals"]] == [(17, 2)]


def test_a_replay_that_is_refused_leaves_the_folder_as_it_was(screeway):
    def files():
        return {file: file.is_file() and file.read_bytes() for file in (screeway.folder / "run").rglob("*")}

    record(screeway, *IN_PROCESS)
    shutil.copy(screeway.folder / "run" / "run.mcap", screeway.folder / "copy.mcap")
    (screeway.folder / "link").symlink_to("run")
    before = files()
    for arguments in [
        ("run", "--out", "run", *IN_PROCESS),
        ("run/run.mcap", "--out", "link/", "--record"),
        # Only the running vehicle can tell that this goal is too far.
        ("copy.mcap", "--out", "run", "--goal", "90000,0", "--record", *IN_PROCESS),
        ("copy.mcap", "--out", "run", "--goal", "90000,0", "--map", "run/map.pb"),
    ]:
        assert screeway.run("replay", *arguments).returncode == 2
        assert files() == before


def test_a_recording_ends_whole_within_its_budget(screeway):
    file = screeway.folder / record(screeway, *IN_PROCESS, "--set", "recorder.max_size_mb=3")
    assert 2e6 < file.stat().st_size <= 3e6
    assert read_with_mcap_core(file)["whole"]


def test_the_recorder_leaves_a_small_disk_room_for_the_map_and_the_summary(screeway):
    (screeway.folder / "disk").mkdir()
    private = "unshare", "--map-root-user", "--mount", "sh", "-c"
    mount = "mount -t tmpfs -o size=1500k none disk"
    if subprocess.run([*private, mount], cwd=screeway.folder).returncode != 0:
        pytest.skip("this user cannot mount a tmpfs")
    inside = *private, f'{mount} && "$@" && cp -r disk/run .', "sh"
    world = screeway.world("goals: [{x: 120, y: 0}]")
    result = screeway.run("sim", world, "--record", "--out", "disk/run", *IN_PROCESS, inside=inside)
    assert result.returncode == 0 and "kept for the map" in result.stderr
    assert screeway.summary()["outcome"] == "arrived"
    assert screeway.run("export", "run", "map.tif").returncode == 0
    assert read_with_mcap_core(screeway.folder / "run" / "run.mcap")["whole"]


def test_after_kill_9_all_but_the_last_second_opens_and_is_repaired(screeway):
    sim = screeway.start("sim", screeway.world("goals: [{x: 900, y: 0}]"), "--record", "--out", "run")
    screeway.wait_for_status(lambda status: status["pose"]["speed"] > 2)
    recorder = screeway.children_of(sim)["screeway-recorder"]
    end_s = screeway.trajectory()[-1]["t"]
    os.kill(recorder, signal.SIGKILL)
    sim.kill()

    assert screeway.decode("run/run.mcap", kind="sweep")[-1]["time_s"] > end_s - 1
    assert screeway.run("replay", "run/run.mcap", "--verify").returncode == 0
    cut = (screeway.folder / "run" / "run.mcap").read_bytes()
    assert "cut off" in screeway.run("repair", "run/run.mcap").stdout
    topics = read_with_mcap_core(screeway.folder / "run" / "run-repaired.mcap")["topics"]
    assert topics["pose"]["last"]["time_s"] > end_s - 1
    assert screeway.run("repair", "run/run.mcap", "--out", "run/run.mcap").returncode == 2
    assert (screeway.folder / "run" / "run.mcap").read_bytes() == cut


@pytest.mark.parametrize("loop", [IN_PROCESS, ON_THE_BUS])
def test_a_disk_that_fills_up_ends_the_recording_but_not_the_drive(screeway, loop):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (3_000_000, 3_000_000))

    sim = screeway.start("sim", screeway.world(BOULDER), "--record", "--out", "run", *loop, preexec_fn=limit)
    warning = sim.communicate(timeout=PATIENCE_S)[1]
    assert sim.returncode == 0
    end_s = float(warning.split("the recording ends at ")[1].split()[0])
    assert screeway.run("repair", "run/run.mcap", "--out", "whole.mcap").returncode == 0
    assert read_with_mcap_core(screeway.folder / "whole.mcap")["topics"]["pose"]["last"]["time_s"] > end_s - 1


def test_a_recording_of_a_later_version_is_refused(screeway):
    file = screeway.folder / record(screeway, *IN_PROCESS)
    file.write_bytes(file.read_bytes().replace(b"version\x01\0\0\x001", b"version\x01\0\0\x009", 1))
    result = screeway.run("replay", file)
    assert result.returncode == 2 and "version 9" in result.stderr
