"""Daemons die and freeze at cruising speed. Every time is the vehicle's, from its true trajectory."""

import contextlib
import os
import resource
import signal
from pathlib import Path

import pytest
from conftest import FAR_GOAL, PATIENCE_S
from vehicles import all_well, can_vehicle, plug_in, set_off

BRAKING = 3.5
# How soon the brakes must be on after each daemon fails. The planner and the goal voter are allowed
# longer, because the obstacle votes still protect the vehicle.
DEADLINES_S = {
    "bus": 0.5,
    "localizer": 0.5,
    "perception": 0.5,
    "planner": 1.2,
    "goal-voter": 1.2,
    "path-follower": 0.5,
    "arbiter": 0.5,
    "controller": 0.5,
}
WIRED = "--wire", "ouster-nmea-can"
BLOWS = [signal.SIGKILL, signal.SIGSTOP]


def boulder_field(length):
    xs = range(75, length, 60)
    rocks = [f"{{shape: cylinder, x: {x}, y: {x % 7 - 3}, radius: 1, height: 1}}" for x in xs]
    return f"goals: [{{x: {length}, y: 0}}]\nobstacles: [{', '.join(rocks)}]"


def strike(screeway, sim, daemon, blow, cruising=7):
    """Signals a daemon and waits for the stop. Returns the seconds until the brakes were on for good."""

    def cruises():
        speeds = [row["speed"] for row in screeway.trajectory()[-3:]]
        return speeds and min(speeds) > max(cruising, max(speeds) - 0.01)

    screeway.wait_for(cruises)
    victim = screeway.children_of(sim)[f"screeway-{daemon}"]
    rows = len(screeway.trajectory())
    screeway.wait_for(lambda: len(screeway.trajectory()) > rows, period_s=0.002)
    os.kill(victim, blow)
    struck = len(screeway.trajectory()) - 1

    screeway.wait_for(lambda: any(row["speed"] == 0 for row in screeway.trajectory()[struck:]))
    trajectory = screeway.trajectory()[struck:]
    trajectory = trajectory[: [row["speed"] for row in trajectory].index(0)]
    assert trajectory[0]["speed"] > cruising - 1
    braked_s = (max(row["speed"] for row in trajectory) - trajectory[-1]["speed"]) / BRAKING
    return trajectory[-1]["t"] - braked_s - trajectory[0]["t"]


@pytest.mark.parametrize("blow", BLOWS)
def test_the_loss_of_any_daemon_brakes_the_vehicle_and_the_mission_goes_on(screeway, blow):
    sim = screeway.start("sim", screeway.world(boulder_field(520)), "--out", "run")
    delays_s = {daemon: strike(screeway, sim, daemon, blow) for daemon in DEADLINES_S}
    print(delays_s)
    assert all(delays_s[daemon] <= DEADLINES_S[daemon] for daemon in DEADLINES_S)
    assert sim.wait(PATIENCE_S) == 0
    how = "froze" if blow == signal.SIGSTOP else "was killed by signal 9"
    assert screeway.summary()["restarts"] == [f"screeway-{daemon} {how}" for daemon in DEADLINES_S]
    times = [row["t"] for row in screeway.trajectory()]
    assert max(later - earlier for earlier, later in zip(times, times[1:])) < 0.11


@pytest.mark.parametrize("blow", BLOWS)
def test_the_actuators_brake_without_the_bridge_and_the_mission_goes_on(screeway, blow):
    sim = screeway.start("sim", screeway.world(boulder_field(90)), *WIRED, "--out", "run")
    delay_s = strike(screeway, sim, "vehicle-io", blow)
    print(delay_s)
    assert delay_s <= 0.5
    assert sim.wait(PATIENCE_S) == 0
    assert abs(complex(screeway.trajectory()[-1]["x"] - 90, screeway.trajectory()[-1]["y"])) < 3


@pytest.mark.parametrize("way_out", [signal.SIGSEGV, signal.SIGQUIT, signal.SIGTTIN])
def test_a_bridge_that_ends_does_not_leave_an_autopilot_its_three_seconds(screeway, way_out):
    sim = screeway.start("sim", screeway.world(FAR_GOAL), "--wire", "velodyne-mavlink", "--out", "run")
    assert strike(screeway, sim, "vehicle-io", way_out, cruising=2) < 0.24


def test_a_real_vehicle_stays_disarmed_after_each_restart_and_keeps_its_frame(screeway):
    config = can_vehicle(screeway)
    plug_in(screeway, config)
    text = (screeway.folder / config).read_text().replace(", origin: {lat: 40.42, lon: -79.92}", "")
    drive = screeway.start("drive", "--config", screeway.write("no origin.yaml", text))
    for daemon in ("goal-voter", "bus", "vehicle-io"):
        set_off(screeway)
        before = screeway.status()
        os.kill(screeway.children_of(drive)[f"screeway-{daemon}"], signal.SIGKILL)
        screeway.wait_for_status(lambda status: status.get("hindrance") == "" and not status["pose"]["speed"])
        after = screeway.status()
        assert (after["mode"], after["pose"]["speed"]) == ("disarmed", 0) and all_well(after)
        assert after["why_not_moving"] == f"it waits to be armed after a fault ({after['mode_reason']})"
        assert after["mode_reason"] != "it has not been armed"
        assert after["time_s"] > before["time_s"] and after["pose"]["x"] > before["pose"]["x"]


def test_a_stop_outlasts_a_restart_of_the_controller(screeway):
    sim = screeway.start("sim", screeway.world(FAR_GOAL))
    screeway.wait_for_status(lambda status: status["pose"]["speed"] > 0)
    assert screeway.run("stop").returncode == 0
    os.kill(screeway.children_of(sim)["screeway-controller"], signal.SIGKILL)
    screeway.wait_for_status(lambda status: status["mode"] == "disarmed" and status["hindrance"] == "")
    assert screeway.status()["pose"]["speed"] == 0
    assert screeway.run("arm").returncode == 0
    screeway.wait_for_status(lambda status: status["pose"]["speed"] > 0)


def test_a_daemon_that_keeps_dying_ends_the_run_as_a_fault(screeway):
    sim = screeway.start("sim", screeway.world(FAR_GOAL), "--out", "run")
    screeway.wait_for_status(lambda status: status["pose"]["speed"] > 0)

    def kill_until_it_ends():
        if victim := screeway.children_of(sim).get("screeway-perception"):
            with contextlib.suppress(ProcessLookupError):
                os.kill(victim, signal.SIGKILL)
        return sim.poll() is not None

    screeway.wait_for(kill_until_it_ends)
    summary = screeway.summary()
    assert (sim.returncode, summary["outcome"], len(summary["restarts"])) == (1, "fault", 5)
    assert "screeway-perception" in summary["reason"] and screeway.trajectory()[-1]["speed"] == 0


def test_status_names_what_is_silent(screeway):
    screeway.start(program="screeway-bus")
    silence = "screeway-vehicle-io is silent"
    screeway.wait_for(lambda: screeway.status(partial=True).get("why_not_moving") == silence)
    screeway.start("--world", screeway.world(""), program="screeway-vehicle-io")
    for name in ("arbiter", "controller"):
        screeway.start(program=f"screeway-{name}")
    screeway.wait_for(lambda: "voter is silent" in screeway.status().get("hindrance", ""))
    status = screeway.status()
    assert status["daemons"]["screeway-perception"] == {"state": "silent"}
    assert status["daemons"]["screeway-arbiter"]["state"] == "running"
    assert status["topics"]["votes"] == {"rate_hz": 0, "age_s": None}
    assert status["topics"]["pose"]["age_s"] >= 0
    assert "to arm   not yet: the 'goal' voter is silent" in screeway.run("status").stdout
    assert screeway.run("arm").returncode == 1


def test_a_recorder_that_dies_or_fills_its_disk_does_not_stop_the_vehicle(screeway):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (3_000_000, 3_000_000))

    sim = screeway.start("sim", screeway.world(FAR_GOAL), "--record", "--out", "run", preexec_fn=limit)
    recorder = "screeway-recorder"
    screeway.wait_for_status(lambda status: "recording ends" in status["daemons"][recorder]["trouble"])
    os.kill(screeway.children_of(sim)["screeway-recorder"], signal.SIGKILL)
    screeway.wait_for(lambda: len(list((screeway.folder / "run").glob("*.mcap"))) == 2)
    screeway.wait_for_status(lambda status: status["pose"]["speed"] > 7)
    sim.send_signal(signal.SIGINT)
    sim.wait(PATIENCE_S)
    assert not [fault for fault in screeway.summary()["faults"] if "recorder" in fault["reason"]]
    assert screeway.decode("run/run-1.mcap", kind="sweep")


def test_steps_of_the_wall_clock_change_nothing(screeway, monkeypatch):
    (library,) = Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1")
    offset = screeway.folder / screeway.write("offset", "+0")
    settings = dict(TIMESTAMP_FILE=offset, CACHE_DURATION=1, DONT_FAKE_MONOTONIC=1)
    monkeypatch.setenv("LD_PRELOAD", str(library))
    for name, value in settings.items():
        monkeypatch.setenv(f"FAKETIME_{name}", str(value))
    sim = screeway.start("sim", screeway.world(boulder_field(90)), *WIRED, "--out", "run")
    monkeypatch.undo()
    for x, step in [(5, "+1d"), (25, "-1h"), (45, "+3")]:
        screeway.wait_for(lambda: any(row["x"] > x for row in screeway.trajectory()))
        (screeway.folder / screeway.write("next", step)).replace(offset)
    assert sim.wait(PATIENCE_S) == 0
    assert screeway.summary()["restarts"] == []
    assert all(row["speed"] > 0 for row in screeway.trajectory() if 1 < row["x"] < 85)
