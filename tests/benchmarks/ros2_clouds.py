"""Counts how many large clouds from a ROS 2 robot on loopback reach the bus, and what that costs the bridge.

    ros2_clouds.py [--seconds S]

The robot of tests/ros2 sends 128 x 1024 points of 48 bytes, as ouster-ros does, at 10 Hz through Fast DDS.
"""

import argparse
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path += [str(ROOT / "tests" / "integration"), str(ROOT / "build" / "python")]

from on_the_bus import SCREEWAY, processes_of, usage_of  # noqa: E402
from ros2_robot import DOMAIN, Robot  # noqa: E402
from screeway import Bus  # noqa: E402
from screeway.proto.sensors_pb2 import Scan  # noqa: E402

CONFIG = f"""base: skid
rangefinder: {{address: "ros2:/points", model: "", rows: 128, columns: 1024,
  vertical_fov_deg: 45, max_range_m: 60}}
actuation: {{ros2: {{address: "ros2:/cmd_vel"}}}}
ros2: {{odometry: /odom, imu: /imu, domain_id: {DOMAIN}, interface: lo}}
"""
SETTLING_SCANS = 30
# A ring of posts gives nearly every ray an echo.
POSTS = [[x, y, 3] for x in range(-8, 9, 4) for y in range(-8, 9, 4) if 8 in (abs(x), abs(y))]


def measure(delivery, seconds):
    robot = Robot(lidar={"rows": 128, "columns": 1024}, posts=POSTS, cloudDelivery=delivery, isQuiet=True)
    with tempfile.TemporaryDirectory() as scratch:
        (Path(scratch) / "robot.yaml").write_text(CONFIG)
        flags = ["--config=robot.yaml", f"--bus=ipc://{scratch}/bus", "--no-record", "--dashboard=off"]
        drive = subprocess.Popen([SCREEWAY, "drive", *flags], cwd=scratch, stdout=subprocess.DEVNULL)
        try:
            scans = Bus(f"ipc://{scratch}/bus").messages("scan", Scan, 30)
            for _ in range(SETTLING_SCANS):
                first = last = next(scans)
            bridge = processes_of(drive.pid)["screeway-vehicle-io"]
            began, cpu_s, count = time.monotonic(), usage_of(bridge)[0], 0
            while last.time_s - first.time_s < seconds - 0.05:
                last, count = next(scans), count + 1
            share = (usage_of(bridge)[0] - cpu_s) / (time.monotonic() - began)
        finally:
            drive.send_signal(signal.SIGINT)
            drive.wait()
            robot.close()
    sent = round(10 * (last.time_s - first.time_s))
    print(f"{delivery}: {count} of {sent} clouds, of {last.echoes} echoes", end="; ")
    print(f"the bridge took {share:.0%} of a core")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    for delivery in "best-effort", "reliable":
        measure(delivery, parser.parse_args().seconds)
