"""`drive` and `doctor` against a robot that speaks only ROS 2, through Fast DDS."""

import math
import os
import re
import signal
import subprocess

import pytest

from conftest import BIN, PATIENCE_S, ROOT
from namespaces import Computer
from ros2_robot import DOMAIN, Robot
from vehicles import all_well, plug_in, rover

POSTS = [[7, 0.1, 0.4], [3, 5, 0.2], [12, -5, 0.5], [-4, -3, 0.4], [18, 4, 0.6]]
ON_LOOPBACK = f"ros2={{domain_id: {DOMAIN}, interface: lo}}"
BEAMS = "rows: 32, columns: 512, vertical_fov_deg: 45, max_range_m: 60"
SKID = f"""
vehicle: {{steering: skid, front_m: 0.5, rear_m: 0.5, width_m: 0.67, height_m: 0.8, max_turn_rate_rad_s: 1.2,
  max_speed_m_s: 2, acceleration_m_s2: 1.5, braking_m_s2: 2.5, actuator_lag_s: 0.1}}
rangefinder: {{address: "ros2:/points", {BEAMS}}}
actuation: {{ros2: {{address: "ros2:/cmd_vel"}}}}
ros2: {{odometry: /odom, imu: /imu}}
"""
CAR = f"""
vehicle: {{front_m: 0.8, rear_m: 0.2, width_m: 0.55, height_m: 0.8, wheelbase_m: 0.6,
  max_curvature_per_m: 0.7,
  max_speed_m_s: 2, acceleration_m_s2: 1.5, braking_m_s2: 2.5, actuator_lag_s: 0.1}}
rangefinder: {{address: "ros2:/points", {BEAMS}}}
actuation: {{ros2: {{address: "ros2:/cmd_vel"}}}}
ros2: {{odometry: /odom, imu: /imu, fix: /fix}}
positioning: {{heading_from: imu, origin: {{lat: 40, lon: -80}}}}
"""
OUSTER = {"frame": "os_lidar", "yaw": math.pi}


@pytest.fixture
def start_robot(screeway):
    robots = []

    def start(**settings):
        robots.append(Robot(**{"posts": POSTS, **settings}))
        screeway.wait_for(lambda: robots[-1].heard["truth"] or robots[-1].process.poll() is not None)
        assert robots[-1].process.poll() is None
        return robots[-1]

    yield start
    for robot in robots:
        robot.close()


def flags_for(screeway, text, *settings):
    config = screeway.write("robot.yaml", text)
    return ["--config", config, *(f"--set={setting}" for setting in (ON_LOOPBACK, *settings))]


def start_drive(screeway, text, *settings):
    drive = screeway.start("drive", "--dashboard=off", *flags_for(screeway, text, *settings))

    def is_ready():
        assert drive.poll() is None, drive.stderr.read()
        status = screeway.status()
        return "pose" in status and all_well(status) and not status.get("hindrance", "unknown")

    screeway.wait_for(is_ready)
    return drive


def set_off(screeway, robot):
    assert screeway.run("goto", "200,-100").returncode == 0
    screeway.wait_for(lambda: screeway.run("arm").returncode == 0)
    screeway.wait_for(lambda: robot.truth["speed"] > 0.8)


def arrive(screeway, robot, goal):
    def is_over():
        status = screeway.status()
        # A busy computer can starve the daemons, which rightly disarms the vehicle.
        if status.get("mode") == "disarmed":
            screeway.run("arm")
        return status.get("mission", {}).get("state") in ("arrived", "unreachable")

    screeway.wait_for(is_over)
    assert screeway.status()["mission"]["state"] == "arrived"
    assert math.dist(goal, (robot.truth["x"], robot.truth["y"])) < 1
    assert robot.truth["clearance"] > 0.4


def shows_the_posts(grid):
    """Whether an OccupancyGrid has the first post, and nothing where there is none."""
    info = grid["info"]
    corner = complex(info["origin"]["position"]["x"], info["origin"]["position"]["y"])
    cells = [divmod(k, info["width"]) for k, value in enumerate(grid["data"]) if value == 100]
    blocked = [corner + complex(column + 0.5, row + 0.5) * info["resolution"] for row, column in cells]
    gaps = [[abs(place - complex(x, y)) - radius for x, y, radius in POSTS] for place in blocked]
    return any(gap[0] < 0.3 for gap in gaps) and all(min(gap) < 1 for gap in gaps)


def pose_at(x, y):
    return {"position": {"x": x, "y": y}, "orientation": {"w": 1}}


def test_a_skid_steer_robot_is_sent_to_its_goal_from_rviz_and_is_seen_there(screeway, start_robot):
    """With the manual's configuration, on a computer whose clock is out, and a lidar with its own."""
    manual = re.search(r"```yaml\n(.*?)```", (ROOT / "docs" / "ros2.md").read_text(), re.DOTALL)[1]
    topics = "ros2={odometry: odom, imu: imu}", "rangefinder.address=ros2:points"
    robot = start_robot(
        namespace="/a200_0000",
        commandType="geometry_msgs/TwistStamped",
        lidar=OUSTER,
        clockShiftS=37,
        lidarShiftS=-1e9,
        start={"x": 0, "y": 0, "yaw": 2},
    )
    drive = start_drive(screeway, manual, *topics, "ros2.base_z_m=0")
    robot.tell(publish="goal_pose", message={"header": {"frame_id": "moon"}, "pose": pose_at(1, 1)})
    screeway.wait_for(lambda: "'moon'" in str(robot.heard["screeway/status"]))
    robot.tell(publish="goal_pose", message={"header": {"frame_id": "odom"}, "pose": pose_at(12, 0)})
    screeway.wait_for(lambda: any(route["poses"] for route in robot.heard["screeway/route"]))
    assert screeway.status()["mode"] == "disarmed" and robot.truth["yaw"] == 2
    arrive(screeway, robot, (12, 0))

    grid = robot.heard["screeway/map"][-1]
    assert grid["header"]["frame_id"] == "map" and {0, -1} <= set(grid["data"])
    assert shows_the_posts(grid)
    shown = robot.heard["screeway/pose"][-1]["pose"]["pose"]["position"]
    assert math.dist((shown["x"], shown["y"]), (robot.truth["x"], robot.truth["y"])) < 0.4
    link = robot.heard["tf"][-1]["transforms"][0]
    assert (link["header"]["frame_id"], link["child_frame_id"]) == ("map", "odom")
    assert math.hypot(*link["transform"]["translation"].values()) < 0.5
    assert any(tracks["markers"] for tracks in robot.heard["screeway/tracks"])
    screeway.wait_for(lambda: "arrived" in str(robot.heard["screeway/status"][-1]))
    assert robot.unlike == set()

    drive.send_signal(signal.SIGINT)
    assert drive.wait(PATIENCE_S) == 0
    assert screeway.run("replay", "run", "--verify").returncode == 0


@pytest.mark.parametrize("command", ["ackermann_msgs/AckermannDriveStamped", "geometry_msgs/Twist"])
def test_a_car_with_gnss_drives_round_a_post(screeway, start_robot, command):
    livox = {"cloudType": "livox_ros_driver2/CustomMsg", "cloudDelivery": "reliable"}
    robot = start_robot(wheelbase=0.6, commandType=command, **(livox if "Twist" in command else {}))
    start_drive(screeway, CAR)
    robot.tell(publish="goal_pose", message={"header": {"frame_id": "map"}, "pose": pose_at(-9, 9)})
    assert screeway.status()["mission"]["state"] == "idle"
    assert screeway.run("goto", "13,0").returncode == 0
    arrive(screeway, robot, (13, 0))
    assert robot.unlike == set()


def test_a_simulator_with_its_own_clock_and_map_follows_a_path(screeway, start_robot):
    robot = start_robot(simSpeed=0.7, hasOwnMap=True)
    start_drive(screeway, SKID, "ros2={use_sim_time: true, accept_goals: true}")
    poses = [{"pose": pose_at(100 + x, y)} for x, y in [(0, 0), (3, 0), (5, 2), (7, 2.5)]]
    robot.tell(publish="screeway/follow_path", message={"header": {"frame_id": "map"}, "poses": poses})
    arrive(screeway, robot, (7, 2.5))
    assert robot.heard["screeway/route"][-1]["header"]["frame_id"] == "screeway_map"
    assert robot.heard["tf"][-1]["transforms"][0]["header"]["frame_id"] == "odom"
    stamp = robot.heard["screeway/status"][-1]["header"]["stamp"]
    assert abs(stamp["sec"] - robot.truth["timeS"]) < 3

    set_off(screeway, robot)
    robot.tell(mute=["/clock"])
    screeway.wait_for(lambda: robot.truth["speed"] == 0 and "/clock is silent" in str(screeway.status()))
    assert screeway.status()["mode"] == "disarmed"


def test_each_silent_topic_stops_the_robot_and_the_base_is_then_left_alone(screeway, start_robot):
    robot = start_robot(posts=[])
    start_drive(screeway, SKID)
    for topic in "points", "odom", "imu":
        set_off(screeway, robot)
        robot.tell(mute=[topic])
        screeway.wait_for(
            lambda: robot.truth["speed"] == 0 and f"/{topic} is silent" in str(screeway.status())
        )
        robot.tell(mute=[])
        screeway.wait_for_status(all_well)
        assert screeway.status()["mode"] == "disarmed" and robot.truth["speed"] == 0

    def is_left_alone():
        before = len(robot.heard["cmd_vel"])
        screeway.status()
        return len(robot.heard["cmd_vel"]) == before

    screeway.wait_for(is_left_alone)


@pytest.mark.parametrize(
    "program, ending",
    [("screeway", signal.SIGKILL)]
    + [("screeway-vehicle-io", end) for end in (signal.SIGSEGV, signal.SIGKILL)],
)
def test_a_base_with_no_time_out_is_stopped_on_every_way_out(screeway, start_robot, program, ending):
    robot = start_robot(posts=[])
    drive = start_drive(screeway, SKID)
    set_off(screeway, robot)
    os.kill(screeway.children_of(drive).get(program, drive.pid), ending)
    screeway.wait_for(lambda: robot.truth["speed"] == 0)
    assert robot.heard["cmd_vel"][-1]["speed"] == 0


def test_doctor_lists_the_topics_and_stores_the_mount_from_tf(screeway, start_robot):
    robot = start_robot(lidar=OUSTER)
    flags = flags_for(screeway, SKID)
    found = screeway.run("doctor", *flags, "--write").stdout
    lidar = r"/points at [\d.]+ Hz, in 'os_lidar', which tf has at 0.20,0.00 and 0.80 m up"
    assert re.search(lidar, found), found
    assert re.search(r"/odom at [\d.]+ Hz", found) and "also gives sensor_msgs/msg/NavSatFix on /fix" in found
    assert "it takes geometry_msgs/msg/Twist on /cmd_vel" in found
    assert "a base that keeps its last command would drive on at up to 1.6 m/s" in found
    assert "height 0.80 m over the ground; rangefinder.z_m is 0.8" in found
    assert re.search(r"yaw_deg: -?180", (screeway.folder / "robot.yaml").read_text())
    assert robot.heard["cmd_vel"] == []

    wrong = screeway.run("doctor", *flags, "--set=ros2={odometry: /odometry, imu: /fix}", "--seconds=2")
    assert wrong.returncode == 1
    assert f"nobody publishes /odometry in domain {DOMAIN}; its type is on /odom" in wrong.stdout
    assert "/fix carries sensor_msgs/msg/NavSatFix, not sensor_msgs/msg/Imu" in wrong.stdout


def test_without_tf_an_ouster_is_refused_or_turned_round_and_never_maps_backwards(screeway, start_robot):
    robot = start_robot(lidar=OUSTER, hasTf=False)
    refused = screeway.run("doctor", *flags_for(screeway, SKID), "--seconds=2")
    assert refused.returncode == 1 and "tf gives no mount for the clouds' frame 'os_lidar'" in refused.stdout

    drive = start_drive(screeway, SKID, "rangefinder={x_m: 0.2, z_m: 0.8}")
    screeway.wait_for(lambda: any(map(shows_the_posts, robot.heard["screeway/map"][-1:])))
    drive.send_signal(signal.SIGINT)
    assert "turns by 180 degrees" in drive.communicate(timeout=PATIENCE_S)[1]


def test_a_base_on_ros_mixes_with_a_lidar_that_is_read_directly(screeway, start_robot):
    native = rover(screeway)
    plug_in(screeway, native)
    start_robot(wheelbase=0.6)
    mixed = f"base: {native}\n"
    mixed += "actuation: {ros2: {address: /cmd_vel}}\nros2: {odometry: /odom, imu: /imu}"
    found = screeway.run("doctor", *flags_for(screeway, mixed), "--seconds=6").stdout
    assert "packets, " in found and "height 0.70 m" in found, found
    assert "it takes geometry_msgs/msg/Twist" in found, found
    assert "the nose points 90.0 degrees" in found, found


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can make network namespaces")
def test_a_robot_on_another_computer_is_found_with_the_defaults_of_ros(screeway, start_robot, monkeypatch):
    ours, theirs = Computer(), Computer()
    ours.ip(f"link add near type veth peer name far netns {theirs.holder.pid}")
    ours.ip("address add 10.9.0.1/24 dev near", "link set near up")
    theirs.ip("address add 10.9.0.2/24 dev far", "link set far up")
    link_state = [*theirs.shell, "ip", "link", "show", "far"]
    screeway.wait_for(lambda: b"state UP" in subprocess.check_output(link_state))
    start_robot(inside=theirs.shell, reach="network", domain=7, cloudDelivery="reliable")
    monkeypatch.setenv("ROS_DOMAIN_ID", "7")
    found = screeway.run("doctor", "--config", screeway.write("robot.yaml", SKID), inside=ours.shell).stdout
    assert re.search(r"/points at [\d.]+ Hz", found) and "it takes geometry_msgs/msg/Twist" in found, found


@pytest.mark.parametrize(
    "setting, words",
    [
        ("rangefinder.address=ros2:/my points", "rangefinder.address must name a ROS 2 topic"),
        ("ros2.odometry=''", "actuation.ros2 needs ros2.odometry"),
        ("ros2.interface=no-such-card", "cannot be joined"),
        ("ros2.domain_id=300", "at most 232"),
        ("actuation.ros2.message=ackermann", "vehicle.steering is skid"),
        ("positioning.position_from=imu", "no such device"),
    ],
)
def test_drive_refuses_settings_that_cannot_work(screeway, setting, words):
    mount = "rangefinder={z_m: 0.8, mount_from: configuration}"
    result = screeway.run("drive", *flags_for(screeway, SKID, mount, setting))
    assert result.returncode == 2 and words in result.stderr, result.stderr
    assert not (screeway.folder / "run").exists()


def test_no_daemon_but_the_bridge_links_dds():
    daemons = "arbiter bus controller dashboard goal-voter localizer path-follower"
    daemons += " perception planner recorder"
    for name in [*daemons.split(), "wire-sim", "vehicle-io"]:
        libraries = subprocess.check_output(["ldd", BIN / f"screeway-{name}"], text=True)
        assert ("libddsc" in libraries) == (name == "vehicle-io"), name
