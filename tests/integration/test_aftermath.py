"""What a run's folder, and a replay of it, tell of what happened."""

import json
import shlex
import signal

import matplotlib.image
import numpy as np
from conftest import FAR_GOAL, PATIENCE_S
from dashboard import Dashboard

GOAL_IN_A_ROCK = "goals: [{x: 30, y: 0}]\nobstacles: [{shape: cylinder, x: 30, y: 0, radius: 4, height: 3}]"


def drive(screeway, world, *flags, out="run"):
    screeway.run("sim", screeway.world(world), "--in-process", "--out", out, *flags)
    return screeway.summary(out)


def events(screeway, out="run"):
    start, *rest = map(json.loads, (screeway.folder / out / "events.jsonl").read_text().splitlines())
    assert start == {"time_s": 0, "kind": "start", "version": 1}
    return rest


def test_the_folder_has_the_command_the_configuration_the_log_and_the_events(screeway):
    flags = ["--fault=lidar-off@5+2", "--set=mission.goal_radius_m=2.5"]
    summary = drive(screeway, "goals: [{x: 60, y: 0}]", *flags)
    run = screeway.folder / "run"
    assert shlex.split((run / "command.txt").read_text(), comments=True)[1:] == [
        *["sim", "my world.yaml", "--in-process", "--out", "run"],
        *flags,
    ]
    assert "disarmed: lidar" in (run / "log.txt").read_text()
    told = events(screeway)
    assert [(event["kind"], event["what"]) for event in told] == [
        *[("mode", "disarmed"), ("mode", "autonomous"), ("goal", "began")],
        *[("device", "lidar"), ("fault", "disarmed"), ("device", "lidar"), ("mode", "autonomous")],
        *[("goal", "arrived"), ("end", "arrived"), ("mode", "stopped")],
    ]
    fault = told[4]
    assert 5 < fault["time_s"] < 6 and 5 < fault["x"] < 40 and "no scans" in fault["reason"]
    assert "operator" not in told[-1]["reason"]

    again = drive(screeway, "goals: [{x: 60, y: 0}]", flags[0], "--config=run/config.yaml", out="again")
    assert again == summary


def test_a_file_of_the_users_own_keeps_its_name(screeway):
    (screeway.folder / "run").mkdir()
    screeway.write("run/log.txt", "Dry, with a light wind")
    for _ in range(2):
        drive(screeway, "goals: [{x: 10, y: 0}]")
    assert (screeway.folder / "run" / "log.txt").read_text() == "Dry, with a light wind"
    assert (screeway.folder / "run" / "screeway-log.txt").read_text().count("arrived:") == 1


def test_a_folder_whose_outputs_cannot_be_set_aside_is_left_as_it_was(screeway):
    folder = screeway.folder / "run"
    (folder / ".earlier/map.png/in-the-way").mkdir(parents=True)
    names = ("trajectory.csv", "map.png", "map.pb", "run.mcap")
    for name in names:
        (folder / name).write_text(name)
    assert screeway.run("sim", screeway.world(""), "--in-process", "--out", "run").returncode == 2
    assert {file.name: file.read_text() for file in folder.glob("[a-z]*")} == dict(zip(names, names))


def test_a_wait_says_how_long_it_lasts_and_a_time_out_what_held_the_vehicle(screeway):
    drive(screeway, GOAL_IN_A_ROCK)
    wait = [event for event in events(screeway) if (event["kind"], event["what"]) == ("wait", "began")][-1]
    end = next(event for event in events(screeway) if event["kind"] == "end")
    promised_s = float(wait["reason"].split("otherwise, in ")[1].split(" s, it gives up")[0])
    assert abs(wait["time_s"] + promised_s - end["time_s"]) < 2

    summary = drive(screeway, GOAL_IN_A_ROCK, f"--timeout={end['time_s'] - 3}")
    assert summary["outcome"] == "timeout"
    assert "was held for" in summary["reason"] and "lies in one" in summary["reason"]
    [stop] = [event for event in events(screeway) if event["what"] == "stopped"]
    assert stop["reason"] == "stopped, because the run's time-out passed"


def test_harm_is_an_event_and_a_mark_on_the_picture(screeway):
    def red_pixels():
        colours = np.rint(255 * matplotlib.image.imread(screeway.folder / "run/map.png")[..., :3])
        return (colours == (200, 0, 0)).all(axis=2).sum()

    drive(screeway, GOAL_IN_A_ROCK, "--timeout=3")
    assert red_pixels() == 0
    blind = ["perception.range_m=2", "perception.ground_range_m=2", "obstacle_voter.unseen_is_free=true"]
    drive(screeway, GOAL_IN_A_ROCK, *(f"--set={setting}" for setting in blind))
    assert red_pixels() > 20
    [harm] = [event for event in events(screeway) if event["kind"] == "harm"]
    assert 20 < harm["x"] < 26
    assert not [event for event in events(screeway) if "stopped by the operator" in event["reason"]]


def test_ctrl_c_is_not_an_operators_stop(screeway):
    run = screeway.start("sim", screeway.world(FAR_GOAL), "--out", "run", "--dashboard=off")
    screeway.wait_for_status(lambda status: status["pose"]["x"] > 2)
    run.send_signal(signal.SIGINT)
    run.wait(PATIENCE_S)
    [stop] = [event for event in events(screeway) if event["what"] == "stopped"]
    assert "operator" not in stop["reason"]
    assert f"controller info: {stop['reason']}" in (screeway.folder / "run" / "log.txt").read_text()


def test_a_replay_as_recorded_has_the_runs_faults_events_and_map(screeway):
    recorded = drive(screeway, "goals: [{x: 60, y: 0}]", "--fault=lidar-off@5+2", "--record")
    assert screeway.run("replay", "run", "--in-process").returncode == 0
    assert screeway.summary("replay")["faults"] == recorded["faults"] != []
    ran, replayed = ([event["what"] for event in events(screeway, out)] for out in ("run", "replay"))
    assert replayed == [*ran, "replayed"]
    assert (screeway.folder / "replay" / "map.png").exists()


def test_a_reason_does_not_outlive_its_truth(screeway):
    dashboard = Dashboard(screeway, "sim", screeway.world("goals: [{x: 15, y: 0}]"), "--stay", "--speed=2")

    def reason():
        return dashboard.ask("state").get("mission", {}).get("reason", "")

    screeway.wait_for(lambda: "at rest" in reason())
    assert screeway.run("manual", "--seconds=4", "--speed=1.5").returncode == 0
    assert "at rest" not in reason() and "it has moved since" in reason()
