"""decode and replay on what other programs recorded."""

import json
import math
import signal
import struct

import matplotlib.image
import numpy as np
import pytest
from conftest import PATIENCE_S
from dashboard import Dashboard

WALL_X, HEIGHT = 14.0, 1.5


def sweep_from(x):
    """A level sensor at x, over flat ground with a wall across it."""
    azimuth, down = np.meshgrid(np.radians(np.arange(0, 360, 0.4)), np.radians(np.arange(0.5, 25, 0.5)))
    ray = np.stack([np.cos(azimuth), np.sin(azimuth), -np.tan(down)], -1).reshape(-1, 3)
    to_ground, to_wall = -HEIGHT / ray[:, 2], (WALL_X - x) / ray[:, 0]
    on_wall = (to_wall > 0) & (to_wall < to_ground) & (abs(to_wall * ray[:, 1]) < 5)
    points = ray * np.where(on_wall, to_wall, to_ground)[:, None]
    return np.c_[points, np.zeros(len(points))].astype("<f4")


@pytest.fixture
def sequence(screeway):
    folder = screeway.folder / "sequence"
    (folder / "velodyne").mkdir(parents=True)
    for k in range(8):
        sweep_from(0.5 * k).tofile(folder / "velodyne" / f"{k:06}.bin")
    (folder / "poses.txt").write_text("".join(f"1 0 0 {0.5 * k} 0 1 0 0 0 0 1 0\n" for k in range(8)))
    (folder / "calib.txt").write_text("Tr: 1 0 0 0 0 1 0 0 0 0 1 0\n")
    return folder


def shares_of_map(file):
    """Of the picture's pixels, the shares that are free and that are obstacles; and the obstacles' box."""
    grey = matplotlib.image.imread(file)[..., :3].mean(-1)
    rows, columns = np.nonzero(grey < 0.15)
    return (grey > 0.99).mean(), (grey < 0.15).mean(), (np.ptp(columns), np.ptp(rows))


def velodyne_capture(start_s, seconds):
    """An HDL-32E, 2 m over flat ground."""
    elevations = [-30.67 + 4 / 3 * (j // 2 + 16 * (j % 2)) for j in range(32)]
    ranges = [2 / math.sin(math.radians(-up)) if up < -2 else 0 for up in elevations]
    firing = b"".join(struct.pack("<HB", round(metres / 0.002), 50) for metres in ranges)
    capture = [struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 101)]
    for number in range(round(seconds / 552.96e-6)):
        times = [(12 * number + block) * 46.08e-6 for block in range(12)]
        blocks = b"".join(struct.pack("<HH", 0xEEFF, round(t * 360000) % 36000) + firing for t in times)
        payload = blocks + struct.pack("<IBB", round(times[0] * 1e6), 0x37, 0x21)
        ip = struct.pack(">BBHIBBHII", 0x45, 0, 1234, 0, 64, 17, 0, 0x7F000001, 0x7F000001)
        packet = ip + struct.pack(">HHHH", 2368, 2368, 1214, 0) + payload
        whole, part = divmod(round((start_s + times[-1]) * 1e6), 10**6)
        capture.append(struct.pack("<IIII", whole, part, len(packet), len(packet)) + packet)
    return b"".join(capture)


def nmea_log(first_s, seconds, rate_hz=10):
    """Standing on the equator for 10 s, then north at 3 m/s."""
    bodies = []
    for elapsed in np.arange(rate_hz * seconds) / rate_hz:
        time = f"1200{first_s + elapsed:05.2f}"
        north, knots = 3 * max(elapsed - 10, 0), 5.832 * (elapsed > 10)
        place = f"00{north / 1842.9:010.7f},N,00000.0000000,E"
        bodies.append(f"GPGGA,{time},{place},4,12,0.8,50.0,M,0.0,M,,")
        bodies += [f"GPVTG,0.0,T,,M,{knots},N,,K,D", "GPHDT,0.0,T"]
    return "".join(f"${body}*{np.bitwise_xor.reduce(list(body.encode())):02X}\r\n" for body in bodies)


def ros_bag(sweeps, by_fixes=False):
    """Odometry heading north from (100, 50), a lidar that faces backward 1 m ahead of it, and its clouds.

    With `by_fixes`, NavSatFix heading north from the equator at 10 degrees west stands for the odometry.
    """

    def text(words):
        return struct.pack("<I", len(words)) + words.encode()

    def record(opcode, content):
        return struct.pack("<BQ", opcode, len(content)) + content

    def cdr(*fields):
        out = b""
        for code, *values in fields:
            out += bytes(-len(out) % (4 if code == "s" else struct.calcsize(code[-1])))
            out += text(values[0] + "\0") if code == "s" else struct.pack("<" + code, *values)
        return b"\0\1\0\0" + out

    def message(channel, tenth, frame, *fields, first=()):
        stamp = ("2I", 1000 + tenth // 10, tenth % 10 * 10**8)
        head = struct.pack("<HIQQ", channel, 0, *[(10000 + tenth) * 10**8] * 2)
        return record(5, head + cdr(*first, stamp, ("s", frame), *fields))

    bag = b"\x89MCAP0\r\n" + record(1, text("ros2") + text(""))
    types = {"/tf_static": "tf2_msgs/msg/TFMessage", "/odom": "nav_msgs/msg/Odometry"}
    if by_fixes:
        types["/odom"] = "sensor_msgs/msg/NavSatFix"
    for id, (topic, name) in enumerate((types | {"/points": "sensor_msgs/msg/PointCloud2"}).items(), 1):
        bag += record(3, struct.pack("<H", id) + text(name) + text("ros2msg") + text(""))
        bag += record(4, struct.pack("<HH", id, id) + text(topic) + text("cdr") + text(""))
    mount = ("7d", 1, 0, HEIGHT - 0.3, 0, 0, 1, 0)
    bag += message(1, 0, "base_link", ("s", "lidar"), mount, first=[("I", 1)])
    fields = sum(([("s", axis), ("I", 4 * k), ("B", 7), ("I", 1)] for k, axis in enumerate("xyz")), [])
    for k in range(sweeps):
        pose = ("7d", 100, 50 + 0.5 * k, 0, 0, 0, 0.5**0.5, 0.5**0.5)
        if by_fixes:
            place = ("12d", 0.5 * k / 110574, 350, *[0] * 10)
            bag += message(2, k, "base_link", ("b", 0), ("H", 1), place, ("B", 0))
        else:
            bag += message(2, k, "odom", ("s", "base_link"), pose, ("78d", *[0] * 78))
        points = sweep_from(0.5 * k) * np.float32([-1, -1, 1, 1])
        sizes = [("B", 0), ("3I", 16, points.nbytes, points.nbytes), (f"{points.nbytes}B", *points.tobytes())]
        bag += message(3, k, "lidar", ("3I", 1, len(points), 3), *fields, *sizes, ("B", 1))
    return bag + record(15, bytes(4)) + record(2, bytes(20)) + bag[:8]


def trajectory_on_earth(screeway, run):
    """The run's exported trajectory, as longitudes and latitudes."""
    result = screeway.run("export", run, "track.geojson")
    assert result.returncode == 0, result.stderr
    (feature,) = json.loads((screeway.folder / "track.geojson").read_text())["features"]
    return feature["geometry"]["coordinates"]


def test_a_bag_has_a_place_on_the_earth_only_if_its_poses_are_fixes(screeway):
    (screeway.folder / "bag.mcap").write_bytes(ros_bag(8, by_fixes=True))
    assert screeway.run("replay", "bag.mcap", "--in-process").returncode == 0
    assert trajectory_on_earth(screeway, "replay")[-1] == pytest.approx([-10, 3.5 / 110574], abs=5e-6)

    (screeway.folder / "bag.mcap").write_bytes(ros_bag(6))
    assert screeway.run("replay", "bag.mcap", "--in-process").returncode == 0
    for output in "map.tif", "track.gpx":
        refusal = screeway.run("export", "replay", output)
        assert refusal.returncode == 2 and "no place on the earth" in refusal.stderr
    assert screeway.run("export", "replay", "map.yaml").returncode == 0


@pytest.mark.parametrize("settings", [(), ("--set", "positioning.origin={lat: 0.1, lon: -0.1}")])
def test_a_capture_is_where_its_log_says_however_far_the_origin(screeway, settings):
    (screeway.folder / "lidar.pcap").write_bytes(velodyne_capture(1717243225, 1))
    log = screeway.write("drive.log", nmea_log(10, 20))
    assert screeway.run("replay", "lidar.pcap", "--nmea", log, "--in-process", *settings).returncode == 0
    assert trajectory_on_earth(screeway, "replay")[0] == pytest.approx([0, 13.8 / 110574], abs=5e-6)


def test_a_bag_is_mapped_with_its_odometry_and_the_mount_in_its_tf(screeway):
    (screeway.folder / "bag.mcap").write_bytes(ros_bag(6))
    result = screeway.run("replay", "bag.mcap", "--in-process", "--out", "run")
    assert result.returncode == 0 and "1.50 m up" in result.stderr
    start, end = screeway.trajectory()[0], screeway.trajectory()[-1]
    assert (start["x"], start["y"], start["heading"]) == pytest.approx((100, 50, math.pi / 2), abs=0.11)
    assert (end["y"], end["speed"]) == pytest.approx((52.5, 5), abs=0.5)
    free, _, (length, thickness) = shares_of_map(screeway.folder / "run" / "map.png")
    assert free > 0.2
    assert thickness < length / 8
    assert len(screeway.decode("bag.mcap", kind="sweep")) == 6


@pytest.mark.parametrize("loop", [("--in-process",), ()])
def test_a_sequence_is_mapped_with_its_poses_and_a_measured_height(screeway, sequence, loop):
    result = screeway.run("replay", sequence, *loop)
    assert result.returncode == 0
    assert "1.50 m up" in result.stderr
    assert screeway.summary("replay")["messages"]["scan"] == 8
    assert screeway.summary("replay")["distance_m"] == pytest.approx(3.5, abs=0.5)
    free, _, (thickness, length) = shares_of_map(screeway.folder / "replay" / "map.png")
    assert free > 0.2
    assert thickness < length / 8


def test_a_second_play_changes_neither_the_map_nor_the_summary(screeway, sequence):
    replay = Dashboard(screeway, "replay", sequence, "--stay", "--speed=0.5")

    def played():
        screeway.wait_for(lambda: replay.ask("state").get("playback", {}).get("ended"))
        return replay.ask("local_map")

    first = played()
    assert "The first sweep shows the sensor" in replay.ask("state")["notes"][0]
    replay.ask("playback_request", seek_s=0, paused=True)
    screeway.wait_for(lambda: not replay.ask("state")["playback"]["ended"])
    assert replay.ask("local_map") != first
    replay.ask("playback_request", paused=False)
    assert played() == first
    replay.process.send_signal(signal.SIGINT)
    assert replay.process.wait(PATIENCE_S) == 0
    assert screeway.summary("replay")["distance_m"] == pytest.approx(3.5, abs=0.1)


def test_the_street_of_a_kitti_sequence_is_mapped(screeway, outside):
    assert screeway.run("replay", outside("clouds/semantickitti/00")).returncode == 0
    free, obstacles, _ = shares_of_map(screeway.folder / "replay" / "map.png")
    assert free > 0.03 and obstacles > 0.01


@pytest.mark.parametrize("rate_hz", [10, 100])
def test_a_capture_stands_still_or_moves_as_its_log_says(screeway, rate_hz):
    noon = 1717243200
    (screeway.folder / "lidar.pcap").write_bytes(velodyne_capture(noon + 25, 2))
    assert "2.00 m up" in screeway.run("replay", "lidar.pcap", "--in-process", "--out", "still").stderr
    assert screeway.summary("still")["distance_m"] == 0

    log = screeway.write("drive.log", nmea_log(10, 20, rate_hz))
    moving = screeway.run("replay", "lidar.pcap", "--nmea", log, "--in-process", "--out", "run")
    assert moving.returncode == 0 and "started together" not in moving.stderr
    # The capture begins 5 s after the vehicle set off.
    trajectory = screeway.trajectory()
    assert trajectory[0]["y"] == pytest.approx(15 - 3 * 0.4, abs=0.5)
    assert trajectory[-1]["speed"] == pytest.approx(3, abs=0.2)
    assert trajectory[-1]["heading"] == pytest.approx(math.pi / 2, abs=0.01)

    (screeway.folder / "lidar.pcap").write_bytes(velodyne_capture(noon + 7200, 0.5))
    assert "started together" in screeway.run("replay", "lidar.pcap", "--nmea", log, "--in-process").stderr


def test_a_log_that_gives_no_pose_is_not_passed_over_in_silence(screeway):
    (screeway.folder / "lidar.pcap").write_bytes(velodyne_capture(1717243200, 0.3))
    standing = "".join(line for line in nmea_log(0, 3).splitlines(True) if "HDT" not in line)
    still = screeway.run("replay", "lidar.pcap", "--nmea", screeway.write("a.log", standing), "--in-process")
    assert still.returncode == 0 and "it gives no pose" in still.stderr
    later = screeway.write("b.log", nmea_log(20, 3))
    late = screeway.run("replay", "lidar.pcap", "--nmea", later, "--in-process")
    assert late.returncode == 1 and "no sweep could be used" in late.stdout


def test_decode_prints_sweeps_and_fixes_and_writes_clouds(screeway, sequence):
    (screeway.folder / "lidar.pcap").write_bytes(velodyne_capture(0, 0.25))
    sweeps = screeway.decode("lidar.pcap", "--out", "clouds", kind="sweep")
    assert [round(sweep["points"] / (22 * 2170), 1) for sweep in sweeps] == [1, 1, 0.5]
    assert screeway.decode("clouds/000002.pcd", kind="sweep")[0]["points"] == sweeps[2]["points"]
    assert screeway.run("decode", "clouds/000000.pcd", "--out", "clouds").returncode == 2
    assert len(screeway.decode(sequence, kind="sweep")) == 8

    fixes = screeway.decode(screeway.write("drive.log", nmea_log(0, 12)), kind="fix")
    assert len(fixes) == 120
    assert fixes[-1]["lat"] == pytest.approx(5.7 / 1842.9 / 60, abs=2e-9)
    assert (fixes[-1]["quality"], fixes[-1]["heading_compass_deg"]) == ("rtk_fixed", 0)


def test_decode_counts_the_messages_of_a_real_bag(screeway, outside):
    bag = outside("bags/evo/nav2_turtlebot.mcap")
    counts = {line["topic"]: line["messages"] for line in screeway.decode(bag, kind="topic")}
    assert counts == {"/odom": 2639, "/tf": 5422, "/tf_static": 1, "/amcl_pose": 135}
    assert len(screeway.decode(bag, kind="odometry")) == 2639
    refusal = screeway.run("replay", bag)
    assert refusal.returncode == 2 and "PointCloud2" in refusal.stderr


def test_a_source_that_breaks_on_the_way_keeps_the_map_so_far(screeway, sequence):
    (sequence / "velodyne" / "000006.bin").write_bytes(b"short")
    assert screeway.run("replay", sequence, "--in-process").returncode == 1
    assert "000006.bin" in screeway.summary("replay")["reason"]
    assert shares_of_map(screeway.folder / "replay" / "map.png")[0] > 0.2


@pytest.mark.parametrize(
    "arguments, words",
    [
        ("replay absent.pcap", "absent.pcap: No such file"),
        ("replay notes.txt", "notes.txt: it is no MCAP file"),
        ("decode empty.pcap", "empty.pcap: it is empty"),
        ("replay drive.log", "replay a capture with --nmea drive.log"),
        ("replay sequence --verify", "needs a recording"),
        ("replay sequence --model vlp-16", "are for a capture"),
        ("replay sequence --sensor-height high", "must be a number"),
        ("replay sequence --goal north", "write X,Y"),
        ("repair notes.txt", "not an MCAP file"),
    ],
)
def test_bad_input_is_named_and_leaves_no_run_folder(screeway, sequence, arguments, words):
    screeway.write("notes.txt", "some words")
    screeway.write("empty.pcap", "")
    screeway.write("drive.log", nmea_log(0, 1))
    result = screeway.run(*arguments.split())
    assert result.returncode == 2 and words in result.stderr
    assert not (screeway.folder / "replay").exists()


def test_decode_gives_every_position_and_attitude_of_an_autopilots_log(screeway, outside):
    log = outside("mavlink/small.tlog")
    fixes, no_fixes, attitudes = (screeway.decode(log, kind=kind) for kind in ("fix", "no_fix", "attitude"))
    assert (len(fixes) + len(no_fixes), len(attitudes)) == (792, 5245)
    assert screeway.run("decode", screeway.write("empty.tlog", "no frames")).returncode == 2
