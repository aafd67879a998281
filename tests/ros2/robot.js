// A simulated robot that speaks only ROS 2, through Fast DDS, and shares no code with Screeway.
// Its base keeps its last command for ever.
//
//     node robot.js SETTINGS_AS_JSON
//
// It prints its true state ten times a second, and each message that it hears, as JSON lines.
// It reads {"mute": [TOPIC...]} and {"publish": TOPIC, "message": {...}}, and ends with its input.
import { createInterface } from "node:readline";

import { FastDds } from "./fast_dds.js";
import { livoxCloud, pointCloud } from "./lidar.js";
import { header, rotation, stampOf } from "./messages.js";

const TICK_S = 0.02;
const METRES_PER_DEGREE = { lat: 111_035, lon: 85_394 }; // At 40 degrees north.
const robot = {
  reach: "loopback",
  namespace: "",
  commandType: "geometry_msgs/Twist",
  wheelbase: 0, // 0 for skid steering.
  start: { x: 0, y: 0, yaw: 0 },
  posts: [],
  cloudType: "sensor_msgs/PointCloud2",
  cloudDelivery: "best-effort",
  clockShiftS: 0, // How far the robot's clock is ahead of this computer's.
  lidarShiftS: 0, // How far the lidar's clock is ahead of the robot's.
  simSpeed: 0, // Above 0, the robot has a clock of its own at that speed, and publishes /clock.
  hasTf: true,
  hasOwnMap: false,
  ...JSON.parse(process.argv[2]),
};
const lidar = { rows: 32, columns: 512, fovDeg: 45, x: 0.2, z: 0.8, yaw: 0, frame: "lidar", ...robot.lidar };

const say = (line) => console.log(JSON.stringify(line, (_, value) => (ArrayBuffer.isView(value) ? [...value] : value)));
const toward = (value, target, step) => value + Math.max(-step, Math.min(step, target - value));
const dds = new FastDds();
const publishers = {};
let muted = [];
const publish = (topic, message) => muted.includes(topic) || publishers[topic](message);
const named = (topic) => (topic.startsWith("/") ? topic : `${robot.namespace}/${topic}`);

for (const [topic, type, delivery] of [
  ["points", robot.cloudType, robot.cloudDelivery],
  ["odom", "nav_msgs/Odometry", "reliable"],
  ["imu", "sensor_msgs/Imu", "best-effort"],
  ["fix", "sensor_msgs/NavSatFix", "best-effort"],
  ["tf", "tf2_msgs/TFMessage", "reliable"],
  ["tf_static", "tf2_msgs/TFMessage", "latched"],
  ["goal_pose", "geometry_msgs/PoseStamped", "reliable"],
  ["screeway/follow_path", "nav_msgs/Path", "reliable"],
  ...(robot.simSpeed ? [["/clock", "rosgraph_msgs/Clock", "best-effort"]] : []),
]) {
  publishers[topic] = dds.advertise(named(topic), type, delivery);
}
for (const [topic, type, delivery] of [
  ["screeway/map", "nav_msgs/OccupancyGrid", "latched"],
  ["screeway/route", "nav_msgs/Path", "reliable"],
  ["screeway/pose", "geometry_msgs/PoseWithCovarianceStamped", "reliable"],
  ["screeway/tracks", "visualization_msgs/MarkerArray", "reliable"],
  ["screeway/status", "diagnostic_msgs/DiagnosticArray", "reliable"],
  ["tf", "tf2_msgs/TFMessage", "reliable"],
]) {
  dds.subscribe(named(topic), type, delivery, (message, same) => {
    const isOwn = message.transforms?.some((link) => link.child_frame_id === "base_footprint");
    if (!isOwn && !robot.isQuiet) say({ topic, message, same });
  });
}

const state = { ...robot.start, speed: 0, turnRate: 0, steering: 0, acceleration: 0, clearance: Infinity, clouds: 0 };
let timeS = robot.simSpeed ? 100 : Date.now() / 1000 + robot.clockShiftS;
let command = { speed: 0, turnRate: 0, steering: 0 };
dds.subscribe(named("cmd_vel"), robot.commandType, "reliable", (message, same) => {
  // As diff_drive_controller does, the base ignores a command whose stamp is not near its own time.
  const stamp = message.header?.stamp;
  const isStale = stamp && Math.abs(stamp.sec + stamp.nanosec / 1e9 - timeS) > 0.5;
  const twist = message.twist ?? message;
  const heard = message.drive
    ? { speed: message.drive.speed, steering: message.drive.steering_angle }
    : { speed: twist.linear.x, turnRate: twist.angular.z, steering: Math.atan((robot.wheelbase * twist.angular.z) / twist.linear.x) || 0 };
  if (!isStale) command = heard;
  say({ topic: "cmd_vel", message: heard, same });
});

const history = [];
function poseAt(whenS) {
  const pose = history.findLast((past) => past.timeS <= whenS) ?? history[0];
  const spanS = whenS - pose.timeS;
  const run = pose.speed * spanS;
  return { x: pose.x + run * Math.cos(pose.yaw), y: pose.y + run * Math.sin(pose.yaw), yaw: pose.yaw + pose.turnRate * spanS };
}

function move() {
  const before = state.speed;
  state.speed = toward(before, command.speed, (command.speed * before > before ** 2 ? 1.5 : 3) * TICK_S);
  state.acceleration = (state.speed - before) / TICK_S;
  state.steering = toward(state.steering, command.steering ?? 0, 1.2 * TICK_S);
  state.turnRate = robot.wheelbase
    ? (state.speed * Math.tan(state.steering)) / robot.wheelbase
    : toward(state.turnRate, command.turnRate, 4 * TICK_S);
  state.yaw += state.turnRate * TICK_S;
  state.x += state.speed * Math.cos(state.yaw) * TICK_S;
  state.y += state.speed * Math.sin(state.yaw) * TICK_S;
  for (const [x, y, radius] of robot.posts) state.clearance = Math.min(state.clearance, Math.hypot(x - state.x, y - state.y) - radius);
  if (history.push({ ...state, timeS }) > 10) history.shift();
}

function link(parent, child, [x, y, z], ...angles) {
  return { header: header(timeS, parent), child_frame_id: child, transform: { translation: { x, y, z }, rotation: rotation(...angles) } };
}

function report(tick) {
  const { x, y, yaw, speed, turnRate, acceleration } = state;
  if (robot.simSpeed && tick % 5 === 0) publish("/clock", { clock: stampOf(timeS) });
  publish("odom", {
    header: header(timeS, "odom"),
    child_frame_id: "base_footprint",
    pose: { pose: { position: { x, y, z: 0 }, orientation: rotation(yaw) } },
    twist: { twist: { linear: { x: speed }, angular: { z: turnRate } } },
  });
  // The IMU is mounted upside down.
  publish("imu", {
    header: header(timeS, "imu"),
    orientation: rotation(yaw, 0, Math.PI),
    angular_velocity: { z: -turnRate },
    linear_acceleration: { x: acceleration, y: -speed * turnRate, z: -9.81 },
  });
  const ownMap = robot.hasOwnMap ? [link("map", "odom", [100, 0, 0], 0)] : [];
  publish("tf", { transforms: [link("odom", "base_footprint", [x, y, 0], yaw), ...ownMap] });
  if (tick % 5 !== 0) return;
  publish("fix", {
    header: header(timeS, "antenna"),
    status: { status: 2, service: 1 },
    latitude: 40 + (y - 0.3 * Math.sin(yaw)) / METRES_PER_DEGREE.lat,
    longitude: -80 + (x - 0.3 * Math.cos(yaw)) / METRES_PER_DEGREE.lon,
    position_covariance: [4e-4, 0, 0, 0, 4e-4, 0, 0, 0, 1e-3],
    position_covariance_type: 2,
  });
  const cloudOf = robot.cloudType.startsWith("livox") ? livoxCloud : pointCloud;
  if (tick > 5 && !muted.includes("points")) {
    publish("points", cloudOf(lidar, robot.posts, poseAt, timeS, robot.lidarShiftS));
    state.clouds++;
  }
  say({ topic: "truth", message: { ...state, timeS } });
}

dds.start(robot.relay, robot.domain, robot.reach);
publish("tf_static", {
  transforms: [
    link("base_footprint", "base_link", [0, 0, 0.15], 0),
    link("base_link", "imu", [0, 0, 0.1], 0, 0, Math.PI),
    link("base_link", "antenna", [-0.3, 0, 0.75], 0),
    ...(robot.hasTf ? [link("base_link", lidar.frame, [lidar.x, 0, lidar.z - 0.15], lidar.yaw)] : []),
  ],
});
const beganMs = performance.now();
let ticks = 0;
const timer = setInterval(() => {
  while (ticks * TICK_S < ((performance.now() - beganMs) / 1000) * (robot.simSpeed || 1)) {
    timeS += TICK_S;
    move();
    report(ticks++);
  }
}, 2);

createInterface({ input: process.stdin })
  .on("line", (line) => {
    const order = JSON.parse(line);
    muted = order.mute ?? muted;
    if (order.publish) publish(order.publish, order.message);
  })
  .on("close", () => {
    clearInterval(timer);
    dds.stop();
  });
