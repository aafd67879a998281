"""The hardware back end, against the wire simulator and against real sensors' bytes."""

import os
import pty
import signal
import socket
import struct
import time
import tty

import pytest

from conftest import PATIENCE_S
from vehicles import all_well, can_vehicle, free_port, plug_in, rover, set_off

# The goal is behind, in a lane too narrow to turn in.
LANE = """goals: [{x: -14, y: 0}]
obstacles:
- {shape: box, x: 0, y: 4, length: 50, width: 0.5, height: 3}
- {shape: box, x: 0, y: -4, length: 50, width: 0.5, height: 3}
- {shape: box, x: 14, y: 0, length: 0.5, width: 8, height: 3}
"""
OUSTER = "OS-1-128_v2.3.0_1024x10"
WIRINGS = ["ouster-nmea-can", "velodyne-mavlink"]


@pytest.mark.parametrize("wiring", WIRINGS)
def test_the_vehicle_backs_out_of_a_lane_through_the_wires(screeway, wiring):
    result = screeway.run("sim", screeway.world(LANE), "--wire", wiring, "--out", "run", "--timeout", 120)
    assert result.returncode == 0, result.stdout + result.stderr
    trajectory = screeway.trajectory()
    assert min(row["speed"] for row in trajectory) < -1
    assert abs(complex(trajectory[-1]["x"] + 14, trajectory[-1]["y"])) < 3


@pytest.mark.parametrize("flags", [("--in-process",), ("--wire", "velodyne-mavlink")])
def test_the_rover_drives_a_world_of_its_own_size(screeway, flags):
    result = screeway.run("sim", "yard", "--config", "rover", "--out", "run", "--timeout", 120, *flags)
    assert result.returncode == 0, result.stdout + result.stderr
    end = screeway.trajectory()[-1]
    assert abs(complex(end["x"] - 30, end["y"] - 2)) < 1


@pytest.mark.parametrize("wiring", ["livox-ubx-mavlink", "ouster-nmea-can"])
def test_a_skid_steer_robot_drives_through_the_wires(screeway, wiring):
    flags = "--wire", wiring, "--out", "run", "--timeout", 120
    result = screeway.run("sim", "yard", "--config", "skid", *flags)
    assert result.returncode == 0, result.stdout + result.stderr
    end = screeway.trajectory()[-1]
    assert abs(complex(end["x"] - 30, end["y"] - 2)) < 1


@pytest.mark.parametrize("vehicle", [can_vehicle, rover])
def test_a_driver_who_takes_over_keeps_the_vehicle_until_it_is_armed_again(screeway, vehicle):
    config = vehicle(screeway)
    devices = plug_in(screeway, config)
    drive = screeway.start("drive", "--config", config)
    screeway.wait_for_status(lambda status: status["mode"] == "disarmed" and all_well(status))
    set_off(screeway)

    devices.send_signal(signal.SIGUSR1)
    screeway.wait_for_status(lambda status: status["mode"] == "disarmed" and status["pose"]["speed"] == 0)
    devices.send_signal(signal.SIGUSR2)
    for _ in range(2):
        status = screeway.status()
        assert (status["mode"], status["pose"]["speed"]) == ("disarmed", 0)
        assert status["topics"]["cells"]["rate_hz"] > 0
    set_off(screeway)

    drive.send_signal(signal.SIGINT)
    assert drive.wait(PATIENCE_S) == 0
    assert screeway.trajectory()[-1]["speed"] == 0
    assert screeway.run("replay", "run", "--verify").returncode == 0


def test_unplugged_devices_disarm_the_vehicle_and_are_found_again(screeway):
    config = can_vehicle(screeway)
    devices = plug_in(screeway, config)
    screeway.start("drive", "--config", config)
    set_off(screeway)

    devices.terminate()
    screeway.wait_for(lambda: all(device["trouble"] for device in screeway.status()["devices"].values()))
    assert screeway.status()["mode"] == "disarmed"
    refusal = screeway.run("arm")
    assert refusal.returncode == 1 and "no packets come" in refusal.stderr

    plug_in(screeway, config)
    screeway.wait_for_status(all_well)
    assert screeway.status()["mode"] == "disarmed"
    set_off(screeway)


@pytest.mark.parametrize("fault", ["lidar-off", "pose-off"])
def test_a_sensor_that_falls_silent_stops_the_vehicle_until_it_returns(screeway, fault):
    world = screeway.world("goals: [{x: 45, y: 0}]")
    result = screeway.run("sim", world, "--wire", WIRINGS[0], "--fault", f"{fault}@5+4", "--out", "run")
    assert result.returncode == 0, result.stdout + result.stderr
    assert "disarmed: " in result.stderr
    assert [row["speed"] for row in screeway.trajectory() if 8.5 <= row["t"] < 8.6] == [0]


def test_doctor_measures_the_mount_and_names_what_is_missing(screeway):
    config = rover(screeway)
    absent = screeway.run("doctor", "--config", config, "--seconds", 1)
    assert absent.returncode == 1 and "FAULT  no packets come" in absent.stdout

    plug_in(screeway, config)
    well = screeway.run("doctor", "--config", config).stdout
    assert "height 0.70 m" in well and "Ready" in well, well
    # The 7.0 m are 3.1 s at 2 m/s, and then braking at 2.5 m/s².
    assert "would roll 7.0 m, 3 s of it unbraked" in well

    wrong = screeway.run("doctor", "--config", config, "--set", "rangefinder={z_m: 0.9, pitch_deg: 4}")
    assert wrong.returncode == 1
    assert "FAULT  height 0.70 m" in wrong.stdout and "FAULT  pitch" in wrong.stdout


def test_doctor_stores_the_mount_in_the_users_own_file_only(screeway):
    config = screeway.folder / rover(screeway)
    plug_in(screeway, config)
    text = f"base: {config.name}\nrangefinder: {{z_m: 0.9}}  # Mast\n"
    mine = screeway.folder / screeway.write("mine.yaml", text)
    assert "is now in mine.yaml" in screeway.run("doctor", "--config", mine.name, "--write").stdout
    assert "z_m: 0.70}  # Mast" in mine.read_text() and "pitch_deg: " in mine.read_text()
    refused = screeway.run("doctor", "--config", "rover", "--write")
    assert refused.returncode == 2 and "base: rover" in refused.stderr


@pytest.mark.parametrize(
    "setting, words",
    [
        ("controller.cruise_speed_m_s=3", "the top speed is"),
        ("rangefinder.address=2368", "must be like udp://"),
        ("rangefinder.model=vlp-17", "vlp-16"),
        ("rangefinder.metadata=os.json", "give either"),
    ],
)
def test_drive_refuses_a_configuration_that_cannot_work(screeway, setting, words):
    slippery = "vehicle.braking_m_s2=0.5"
    result = screeway.run("drive", "--config", rover(screeway), "--set", slippery, "--set", setting)
    assert result.returncode == 2 and words in result.stderr
    assert not (screeway.folder / "run").exists()


def datagrams(capture):
    """The time and payload of each packet of a classic Ethernet capture."""
    data, at = capture.read_bytes(), 24
    while at < len(data):
        whole, part, size, _ = struct.unpack_from("<IIII", data, at)
        yield whole + part / 1e6, data[at + 16 + 42 : at + 16 + size]
        at += 16 + size


@pytest.mark.parametrize(
    "capture, sensor, log",
    [
        ("veloview/monterey-first-100-packets.pcap", "model: hdl-32e", "rst39.log"),
        (f"ouster/{OUSTER}_lb_n3.pcap", f"metadata: {{}}/{OUSTER}.json", "nmea-rtk.log"),
    ],
)
def test_real_bytes_come_out_of_drive_as_decode_gives_them(screeway, outside, capture, sensor, log):
    capture, log = outside(f"lidar/{capture}"), outside(f"gnss/{log}")
    port, (device, line) = free_port(), pty.openpty()
    tty.setraw(line)
    config = f"""base: hmmwv
rangefinder: {{address: "udp://127.0.0.1:{port}", {sensor.format(capture.parent)}}}
nmea: {{address: {os.ttyname(line)}}}
controller: {{cruise_speed_m_s: 2}}
"""
    drive = screeway.start("drive", "--config", screeway.write("vehicle.yaml", config))
    screeway.wait_for(lambda: "silent" in str(screeway.status().get("devices")))

    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as lidar:
        offset = None
        for sent, payload in datagrams(capture):
            offset = offset or time.monotonic() - sent
            time.sleep(max(sent + offset - time.monotonic(), 0))
            lidar.sendto(payload, ("127.0.0.1", port))
    for sentence in log.read_bytes().splitlines(keepends=True):
        os.write(device, sentence)
        time.sleep(0.002)
    screeway.wait_for(lambda: "silent" in str(screeway.status()["devices"]))
    drive.send_signal(signal.SIGINT)
    assert drive.wait(PATIENCE_S) == 0

    for kind, source, keys in [
        ("sweep", capture, ["points"]),
        ("fix", log, ["lat", "lon", "altitude_m", "quality", "speed_m_s", "heading_compass_deg"]),
    ]:
        live, filed = (
            [[line.get(key) for key in keys] for line in screeway.decode(file, kind=kind)]
            for file in ("run/run.mcap", source)
        )
        assert live == filed and len(live) >= 3
