"""The real daemons, as separate processes on the real bus."""

import json
import os
import signal
import socket
import subprocess
from pathlib import Path

import pytest
from conftest import FAR_GOAL, PATIENCE_S

BOULDER = "goals: [{x: 45, y: 0}]\nobstacles: [{shape: cylinder, x: 22, y: 0, radius: 2, height: 1.5}]"


def is_running(id):
    try:
        return Path(f"/proc/{id}/stat").read_text().split(") ")[1][0] != "Z"
    except OSError:
        return False


def under_way(screeway):
    sim = screeway.start("sim", screeway.world(FAR_GOAL), "--out", "run")
    screeway.wait_for_status(lambda status: status["pose"]["speed"] > 2)
    return sim, screeway.children_of(sim)


def test_two_runs_at_once_both_arrive(screeway):
    world = screeway.world(BOULDER)
    sims = {out: screeway.start("sim", world, "--out", out) for out in ("a", "b")}
    for out, sim in sims.items():
        assert sim.wait(PATIENCE_S) == 0
        assert screeway.summary(out)["outcome"] == "arrived"
        trajectory = screeway.trajectory(out)
        assert abs(complex(trajectory[-1]["x"] - 45, trajectory[-1]["y"])) < 3
        assert trajectory[0]["speed"] == trajectory[-1]["speed"] == 0
        assert (screeway.folder / out / "map.png").read_bytes().startswith(b"\x89PNG")
    assert not screeway.sockets()


def test_ctrl_c_stops_the_vehicle_and_leaves_nothing_behind(screeway):
    sim, children = under_way(screeway)
    daemons = "bus vehicle-io localizer perception planner goal-voter path-follower arbiter controller"
    daemons += " dashboard"
    assert set(children) == {f"screeway-{name}" for name in daemons.split()}
    sim.send_signal(signal.SIGINT)
    assert sim.wait(PATIENCE_S) == 1
    assert screeway.summary()["outcome"] == "aborted"
    assert screeway.trajectory()[-1]["speed"] == 0
    assert (screeway.folder / "run" / "map.pb").exists()
    assert not any(map(is_running, children.values()))
    assert not screeway.sockets()


def test_a_simulator_that_dies_ends_the_run_as_a_fault(screeway):
    sim, children = under_way(screeway)
    os.kill(children["screeway-vehicle-io"], signal.SIGKILL)
    assert sim.wait(PATIENCE_S) == 1
    assert screeway.summary()["outcome"] == "fault"
    assert "screeway-vehicle-io" in screeway.summary()["reason"]


def test_the_daemons_do_not_outlive_a_killed_launcher(screeway):
    sim, children = under_way(screeway)
    os.kill(children["screeway-planner"], signal.SIGSTOP)
    sim.kill()
    screeway.wait_for(lambda: not any(map(is_running, children.values())))
    assert not screeway.sockets()


def test_an_operator_drives_with_the_commands(screeway):
    screeway.start("sim", screeway.world(""))
    screeway.wait_for_status(lambda status: status["mode"] == "autonomous")
    assert screeway.run("goto", "300,0").returncode == 0
    screeway.wait_for_status(lambda status: status["pose"]["speed"] > 1)

    assert screeway.run("stop").stdout == "stopped by the operator\n"
    screeway.wait_for_status(lambda status: status["pose"]["speed"] == 0)
    assert "stopped by the operator" in screeway.run("status").stdout

    before = json.loads(screeway.run("watch", "pose", "--count", 1).stdout)
    assert screeway.run("manual", "--speed", 200, "--seconds", 2).returncode == 2
    assert screeway.run("manual", "--speed", -1, "--seconds", 2).returncode == 0
    screeway.wait_for_status(lambda status: status["mode"] == "manual" and status["pose"]["speed"] == 0)
    assert json.loads(screeway.run("watch", "pose", "--count", 1).stdout)["x_m"] < before["x_m"] - 0.5

    assert screeway.run("goto", "90000,0").returncode == 2
    assert screeway.run("goto", "-3,-1").returncode == 0
    assert screeway.run("arm").returncode == 0
    screeway.wait_for_status(lambda status: status["mission"]["state"] == "arrived")


def test_daemons_started_by_hand_drive_and_survive_a_planner_restart(screeway):
    screeway.start(program="screeway-bus")
    screeway.start("--world", screeway.world(""), program="screeway-vehicle-io")
    for name in ("perception", "goal-voter", "path-follower", "arbiter", "controller"):
        screeway.start(program=f"screeway-{name}")
    planner = screeway.start("--save-map", "map.pb", program="screeway-planner")
    screeway.wait_for_status(lambda status: status["mode"] == "disarmed")
    assert screeway.start(program="screeway-bus").wait(PATIENCE_S) == 1

    screeway.wait_for(lambda: screeway.run("goto", "15,2").returncode == 0)
    screeway.wait_for((screeway.folder / "map.pb").exists)
    planner.kill()
    screeway.start("--save-map", "map.pb", program="screeway-planner")
    screeway.wait_for_status(lambda status: status["mission"]["state"] == "driving")
    assert screeway.run("arm").returncode == 0
    screeway.wait_for_status(lambda status: status["mission"]["state"] == "arrived")


@pytest.mark.parametrize("command, words", [("stop", "by the operator"), ("manual", "another operator")])
def test_another_operator_ends_a_drive_by_hand_for_good(screeway, command, words):
    screeway.start("sim", screeway.world(""))
    screeway.wait_for_status(lambda status: status["mode"] == "autonomous")
    first = screeway.start("manual", "--seconds", 200, "--speed", 2)
    screeway.wait_for_status(lambda status: status["pose"]["speed"] > 1)
    assert screeway.run(command).returncode == 0
    assert screeway.run("manual").returncode == 0
    assert words in first.communicate(timeout=30)[1] and first.returncode == 1
    screeway.wait_for_status(lambda status: status["mode"] == "manual" and status["pose"]["speed"] == 0)


def test_a_daemon_whose_address_may_yet_come_free_asks_to_be_tried_again(screeway):
    """The systemd units give up on exit status 2."""
    with socket.create_server(("127.0.0.1", 0)) as tcp, socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.bind(("127.0.0.1", 0))
        taken = screeway.run("--bus", f"tcp://127.0.0.1:{tcp.getsockname()[1] - 1}", program="screeway-bus")
        assert taken.returncode == 1 and "cannot listen" in taken.stderr
        lidar = f"--set=rangefinder.address=udp://127.0.0.1:{udp.getsockname()[1]}"
        taken = screeway.run("--hardware", "--config=rover", lidar, program="screeway-vehicle-io")
        assert taken.returncode == 1 and "cannot listen" in taken.stderr
    assert screeway.run("--bus", "tcp://127.0.0.1:0", program="screeway-bus").returncode == 2


def test_a_daemon_that_starts_before_the_network_asks_to_be_tried_again(screeway):
    alone = "unshare", "--map-root-user", "--net"
    if subprocess.run([*alone, "true"]).returncode != 0:
        pytest.skip("this user cannot make a network namespace")
    for flags, program in [
        (["--listen=dashboard.invalid:8700"], "dashboard"),
        (["--hardware", "--config=rover", "--set=nmea.address=tcp://gnss.invalid:9000"], "vehicle-io"),
    ]:
        result = screeway.run(*flags, program=f"screeway-{program}", inside=alone)
        assert result.returncode == 1 and ".invalid" in result.stderr
