"""What an operator does to a mission under way, from the command line and from Python."""

import os
import re
import signal
import sys

import numpy as np
import pytest
from conftest import BIN, PATIENCE_S
from test_routes import ROVER, box, csv_of, drive, gaps, places

sys.path.insert(0, str(BIN.parent / "python"))
import screeway as package  # noqa: E402
from screeway.proto import missions_pb2, planning_pb2  # noqa: E402

BEND = [(0, 0), (8, 0), (12, 4), (12, 12)]


def start(screeway, *flags):
    flags = "--out", "run", "--speed", 2, "--dashboard", "off", *ROVER, *flags
    sim = screeway.start("sim", screeway.world(""), *flags)
    screeway.wait_for_status(lambda status: status["mode"] == "autonomous")
    return sim


def test_check_draws_and_times_a_route_that_wait_then_drives_and_back_retraces(screeway):
    route = screeway.write("bend.csv", csv_of(BEND))
    alone = screeway.run("goto", route, "--follow", "--check", *ROVER)
    start(screeway)
    checked = screeway.run("goto", route, "--follow", "--check", "--picture", "plan.png")
    assert "22 m long" in alone.stdout and "22 m long" in checked.stdout
    assert (screeway.folder / "plan.png").read_bytes().startswith(b"\x89PNG")
    assert screeway.status()["mission"]["state"] == "idle" and not places(screeway).any()

    result = screeway.run("goto", route, "--follow", "--wait")
    assert result.returncode == 0 and "arrived: at rest" in result.stdout
    moving_s = 0.1 * sum(row["speed"] != 0 for row in screeway.trajectory())
    assert int(re.search(r"about (\d+) s", checked.stdout)[1]) == pytest.approx(moving_s, rel=0.2)
    out = places(screeway)
    assert screeway.run("goto", "back", "--wait").returncode == 0
    back = places(screeway)[len(out) :]
    assert abs(back[-1]) < 0.3 and gaps(back[back.imag < 7], out).max() < 0.15

    assert screeway.run("goto", "6,-4", "--wait").returncode == 0
    assert screeway.run("goto", "home", "--wait").returncode == 0
    assert abs(places(screeway)[-1]) < 0.8


def test_a_mission_is_paused_resumed_cancelled_and_repeated(screeway):
    start(screeway)
    assert screeway.run("pause").returncode == screeway.run("repeat").returncode == 1
    route = screeway.write("far.csv", csv_of([(0, 0), (900, 0)]))
    waiter = screeway.start("goto", route, "--follow", "--wait")
    screeway.wait_for_status(lambda status: status["pose"]["speed"] > 1)
    assert screeway.run("pause").returncode == 0
    screeway.wait_for_status(lambda status: status["why_not_moving"] == "paused by the operator")
    assert screeway.status()["mode"] == "autonomous"
    assert screeway.run("resume").returncode == 0
    screeway.wait_for_status(lambda status: status["pose"]["speed"] > 1)
    assert screeway.run("cancel").returncode == 0
    assert waiter.wait(PATIENCE_S) == 1 and "cancelled" in waiter.stdout.read()
    screeway.wait_for_status(lambda status: status["pose"]["speed"] == 0)
    assert screeway.run("repeat").returncode == 0
    screeway.wait_for_status(lambda status: status["mission"].get("distance_to_go_m", 0) > 900)


def test_a_route_goes_on_from_where_it_was_after_the_planner_restarts(screeway):
    loop = [(0, 0), (10, 0), (10, 6), (-4, 6), (-4, 0), (0, 0)]
    sim = start(screeway, "--mission", screeway.write("loop.csv", csv_of(loop)), "--follow")
    screeway.wait_for(lambda: screeway.trajectory()[-1]["y"] > 5.5)
    os.kill(screeway.children_of(sim)["screeway-planner"], signal.SIGKILL)
    assert sim.wait(PATIENCE_S) == 0
    summary = screeway.summary()
    assert summary["restarts"] and summary["distance_m"] == pytest.approx(37.4, abs=1.5)


def test_a_route_is_not_reported_skipped_when_the_saved_progress_lags(screeway):
    line = [(0, 0), (10, 0), (10, 20)]
    assert drive(screeway, line, "--follow", *ROVER, timeout_s=6)["outcome"] == "timeout"
    early_map, early_place = (screeway.folder / "run" / "map.pb").read_bytes(), places(screeway)[-1]
    assert drive(screeway, line, "--follow", *ROVER, timeout_s=10)["outcome"] == "timeout"
    later = screeway.trajectory()[-1]
    assert abs(places(screeway)[-1] - early_place) > 5
    (screeway.folder / "run" / "map.pb").write_bytes(early_map)
    world = screeway.write("on.yaml", "start: {{x: {x}, y: {y}, heading_deg: 90}}".format(**later))
    resumed = screeway.run("sim", world, "--in-process", "--out", "run", "--resume", *ROVER)
    assert resumed.returncode == 0, resumed.stdout
    assert screeway.summary()["distance_m"] == pytest.approx(20 - later["y"], abs=1)


def test_a_new_run_resumes_the_mission_of_its_folder(screeway):
    line = [(0, 0), (20, 0), (20, 20), (0, 20)]
    assert drive(screeway, line, "--follow", *ROVER, timeout_s=16)["outcome"] == "timeout"
    left_at = places(screeway)[-1]
    assert left_at.imag > 3
    assert screeway.run("sim", screeway.world(""), "--resume", "--in-process", *ROVER).returncode == 0
    assert gaps([20 + 17j, 5 + 20j], places(screeway)).max() < 0.1
    assert gaps([18], places(screeway))[0] > 2
    again = screeway.run("sim", screeway.world(""), "--resume", *ROVER)
    assert again.returncode == 2 and "no mission that is under way" in again.stderr


@pytest.mark.parametrize(
    "action, outcome", [("go_on", "arrived"), ("stop", "timeout"), ("come_home", "unreachable")]
)
def test_a_lost_link_has_the_effect_that_is_set(screeway, action, outcome):
    setting = f"mission={{when_link_is_lost: {action}, link_timeout_s: 5}}"
    flags = "--in-process", "--out", "run", "--timeout", 60, "--set", setting, *ROVER
    screeway.run("sim", screeway.world("goals: [{x: 30, y: 0}]"), *flags)
    summary, trajectory = screeway.summary(), places(screeway)
    assert summary["outcome"] == outcome
    assert trajectory[-1].real == pytest.approx({"go_on": 30, "stop": 9, "come_home": 0}[action], abs=2)
    assert ("link was lost" in summary["reason"]) == (action != "go_on")


def test_python_commands_the_vehicle_and_its_heartbeat_keeps_the_link(screeway, monkeypatch):
    start(screeway, "--set", "mission={when_link_is_lost: stop, link_timeout_s: 6}")
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(screeway.runtime))
    monkeypatch.setenv("PATH", f"{BIN}:{os.environ['PATH']}")
    with package.connect() as vehicle:
        assert vehicle.stop() == "stopped by the operator"
        with pytest.raises(package.Refused, match="needs an area"):
            vehicle.cover(1)
        vehicle.follow(BEND)
        vehicle.arm()
        assert vehicle.wait(PATIENCE_S).state == planning_pb2.MISSION_ARRIVED
        assert gaps(places(screeway), np.array([complex(*point) for point in BEND])).max() < 0.2

        field = screeway.folder / screeway.write("f.csv", csv_of(box("field", 2, 2, 22, 22), "x,y,area"))
        vehicle.send_file(field, "--cover=3")
        states = (work.on_row for work in vehicle.messages("work", missions_pb2.Work, PATIENCE_S))
        for wanted in False, True, False, True:
            assert wanted in states
        with pytest.raises(TimeoutError):
            vehicle.wait(1)
        vehicle.cancel()
        assert vehicle.wait().state == planning_pb2.MISSION_IDLE
        with pytest.raises(package.NoAnswer):
            next(vehicle.messages("nothing", planning_pb2.Mission, 0.2))
