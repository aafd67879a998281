"""Bags that other programs wrote: ROS 1's own rosbag, SQLite with Foxglove's serializer, and real ones."""

import base64
import json
import math
import sqlite3
import struct
import subprocess

import matplotlib.image
import numpy as np
import pytest
import rosbag
import yaml
from genpy import Time
from geometry_msgs.msg import TransformStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import PointCloud2, PointField
from tf2_msgs.msg import TFMessage

from conftest import ROOT

WALL_X, LIDAR_HEIGHT = 12, 1.5


def write_db3(file, messages):
    """Writes an SQLite bag with the tables of rosbag2."""
    with sqlite3.connect(file) as bag:
        bag.execute("CREATE TABLE topics(id INTEGER PRIMARY KEY, name, type, serialization_format)")
        bag.execute("CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id, timestamp, data)")
        for k, (topic, kind, data) in enumerate(messages):
            bag.execute("INSERT INTO topics VALUES(?, ?, ?, 'cdr')", (k, topic, kind.replace("/", "/msg/")))
            bag.execute("INSERT INTO messages VALUES(?, ?, 7000000000, ?)", (k, k, data))
    bag.close()
    return file


def zstd_frame(data):
    """A Zstandard frame that holds the data in one uncompressed block."""
    return b"\x28\xb5\x2f\xfd\xa0" + struct.pack("<II", len(data), len(data) << 3 | 1)[:-1] + data


def by_topic(screeway, bag):
    result = screeway.run("decode", bag)
    assert (result.returncode, result.stderr) == (0, "")
    lines = {}
    for line in map(json.loads, result.stdout.splitlines()):
        lines.setdefault(line["topic"], []).append(line)
    return lines


@pytest.mark.parametrize("pack", [bytes, zstd_frame])
def test_each_message_of_another_serializer_is_read_from_sqlite(screeway, pack):
    script = ROOT / "tests" / "ros2" / "samples.js"
    made = subprocess.run(["node", script], check=True, stdout=subprocess.PIPE)
    messages = [(topic, kind, pack(base64.b64decode(data))) for topic, kind, data in json.loads(made.stdout)]
    (screeway.folder / "my bag #1?").mkdir()
    write_db3(screeway.folder / "my bag #1?" / "drive_0.db3", messages)
    lines = by_topic(screeway, "my bag #1?")

    def holds(line, **values):
        return {key: line.get(key) for key in values} == pytest.approx(values)

    angles = {"heading": 0.3, "pitch": 0.2, "roll": 0.1}
    for line in *lines["/path"][:2], *(lines[topic][0] for topic in ("/odom", "/tf", "/goal")):
        assert holds(line, time_s=7, x=1, y=2, z=3, **angles), line
    assert holds(lines["/points"][0], time_s=7, points=4) and holds(lines["/livox"][0], time_s=7, points=4)
    assert holds(lines["/fix"][0], lat=40, lon=-80, ellipsoid_height_m=250, quality="rtk_float")
    assert holds(lines["/imu"][0], **angles) and "heading" not in lines["/bare_imu"][0]
    for line in lines["/imu"][0], lines["/bare_imu"][0]:
        assert (line["turn_rates_rad_s"], line["acceleration_g"]) == ([1, 2, 3], [0, 0, 1])


def cloud_at(stamp, x, frame):
    """Level ground, and a wall ahead. The x axis of os_lidar points backwards."""
    points = []
    for column in range(360):
        ahead, left = math.cos(math.radians(column)), math.sin(math.radians(column))
        for slope in (math.tan(math.radians(degrees)) for degrees in range(-25, 5)):
            to_wall = (WALL_X - x) / ahead if ahead > 0.8 else math.inf
            if (level := min(-LIDAR_HEIGHT / slope if slope < 0 else math.inf, to_wall)) < 50:
                turn = -1 if frame == "os_lidar" else 1
                points.append(struct.pack("<fff", turn * level * ahead, turn * level * left, level * slope))
    fields = [PointField(name, 4 * k, PointField.FLOAT32, 1) for k, name in enumerate("xyz")]
    cloud = PointCloud2(height=1, width=len(points), fields=fields, point_step=12, data=b"".join(points))
    cloud.header.stamp, cloud.header.frame_id = stamp, frame
    return cloud


def write_ros1(file, compression="none", frame="velodyne"):
    with rosbag.Bag(str(file), "w", compression=compression, chunk_threshold=200_000) as bag:
        mount = TransformStamped(child_frame_id="velodyne")
        mount.header.frame_id = "/base_link"
        mount.transform.translation.z, mount.transform.rotation.w = LIDAR_HEIGHT, 1
        bag.write("/tf_static", TFMessage([mount]), Time(100))
        for tick in range(100):
            stamp, odometry = Time.from_sec(100 + tick / 50), Odometry(child_frame_id="base_link")
            odometry.header.stamp, odometry.header.frame_id = stamp, "odom"
            odometry.pose.pose.position.x, odometry.pose.pose.orientation.w = tick / 50, 1
            bag.write("/odom", odometry, stamp)
            if tick % 5 == 0:
                bag.write("/points", cloud_at(stamp, tick / 50, frame), stamp)
    return file


@pytest.mark.parametrize("compression", ["none", "bz2", "lz4"])
def test_a_ros_1_bag_is_read_whole_and_up_to_a_cut(screeway, compression):
    bag = write_ros1(screeway.folder / "drive.bag", compression)
    lines = by_topic(screeway, bag)
    assert [lines[topic][-1]["messages"] for topic in ("/points", "/odom", "/tf_static")] == [20, 100, 1]
    assert lines["/odom"][-2]["x"] == 1.98 and lines["/tf_static"][0]["parent"] == "base_link"

    bag.write_bytes(bag.read_bytes()[: bag.stat().st_size // 2])
    cut = screeway.run("decode", bag)
    assert cut.returncode == 0 and "cut short" in cut.stderr and 4 < cut.stdout.count('"sweep"') < 15


@pytest.mark.parametrize("frame", ["velodyne", "os_lidar"])
def test_a_bag_maps_its_wall_ahead_and_says_if_tf_gives_no_mount(screeway, frame):
    bag = write_ros1(screeway.folder / "drive.bag", frame=frame)
    result = screeway.run("replay", bag, "--in-process", "--set=rangefinder.x_m=0")
    assert result.returncode == 0 and ("turns by 180 degrees" in result.stderr) == (frame == "os_lidar")
    assert ("tf gives no mount" in result.stderr) == (frame == "os_lidar")
    assert screeway.run("export", "replay", "map.yaml").returncode == 0
    grid = yaml.safe_load((screeway.folder / "map.yaml").read_text())
    _, columns = np.nonzero(matplotlib.image.imread(screeway.folder / grid["image"]) == 0)
    assert grid["origin"][0] + np.median(columns) * grid["resolution"] == pytest.approx(WALL_X, abs=0.5)


@pytest.mark.parametrize(
    "name, content, words",
    [
        ("old.bag", b"#ROSRECORD V1.2\n", "only version 2.0"),
        ("a.db3", b"SQLite format 3\0", "no rosbag2 database"),
    ],
)
def test_what_only_looks_like_a_bag_is_refused(screeway, name, content, words):
    (screeway.folder / name).write_bytes(content)
    result = screeway.run("replay", name)
    assert result.returncode == 2 and name in result.stderr and words in result.stderr


def test_real_bags_hold_what_their_sources_say(screeway, outside):
    ouster = by_topic(screeway, outside("bags/real/ouster-ros1.mcap"))
    counts = {lines[-1]["type"]: lines[-1]["messages"] for lines in ouster.values()}
    assert (counts["sensor_msgs/PointCloud2"], counts["sensor_msgs/Imu"]) == (2, 17)
    assert ouster["/os1_node/lidar_packets"][-1]["messages"] == 206
    assert [line["kind"] for line in ouster["/os1_cloud_node/points"]] == ["sweep", "sweep", "topic"]
    assert screeway.run("replay", outside("bags/real/ouster-ros1.mcap"), "--in-process").returncode == 0
    assert screeway.summary("replay")["messages"]["scan"] == 2

    (hesai,) = by_topic(screeway, outside("bags/real/hesai-db3"))["/pandar_packets"]
    assert (hesai["type"], hesai["messages"]) == ("pandar_msgs/msg/PandarScan", 4)
    assert "no PointCloud2" in screeway.run("replay", outside("bags/real/hesai-db3")).stderr

    message = "/points", "sensor_msgs/PointCloud2", outside("bags/real/dds_message.bin").read_bytes()
    cloud, _ = by_topic(screeway, write_db3(screeway.folder / "one.db3", [message]))["/points"]
    assert cloud["points"] == 59_422  # Of 64,000; the rest are at the origin.
