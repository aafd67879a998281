// Prints one message of each type that Screeway reads, as Foxglove's serializer makes it: a JSON
// list of topics, types and bytes in base 64.
import { livoxCloud, pointCloud } from "./lidar.js";
import { codecOf, header, rotation } from "./messages.js";

const lidar = { rows: 2, columns: 4, fovDeg: 90, x: 0, z: 2, yaw: 0, frame: "lidar" };
const sweep = [lidar, [], () => ({ x: 0, y: 0, yaw: 0 }), 7.1, 0];
const pose = { position: { x: 1, y: 2, z: 3 }, orientation: rotation(0.3, 0.2, 0.1) };
const imu = { header: header(7, "imu"), angular_velocity: { x: 1, y: 2, z: 3 } };
const messages = [
  ["/points", "sensor_msgs/PointCloud2", pointCloud(...sweep)],
  ["/livox", "livox_ros_driver2/CustomMsg", livoxCloud(...sweep)],
  ["/odom", "nav_msgs/Odometry", { header: header(7, "odom"), child_frame_id: "base", pose: { pose } }],
  ["/imu", "sensor_msgs/Imu", { ...imu, orientation: pose.orientation, linear_acceleration: { z: 9.81 } }],
  ["/bare_imu", "sensor_msgs/Imu", { ...imu, orientation_covariance: Array(9).fill(-1), linear_acceleration: { z: 1 } }],
  [
    "/fix",
    "sensor_msgs/NavSatFix",
    {
      header: header(7, "gps"),
      status: { status: 2 },
      latitude: 40,
      longitude: -80,
      altitude: 250,
      position_covariance: [0.01, 0, 0, 0, 0.04, 0, 0, 0, 9],
      position_covariance_type: 2,
    },
  ],
  [
    "/tf",
    "tf2_msgs/TFMessage",
    { transforms: [{ header: header(7, "a"), child_frame_id: "b", transform: { translation: pose.position, rotation: pose.orientation } }] },
  ],
  ["/goal", "geometry_msgs/PoseStamped", { header: header(7, "map"), pose }],
  ["/path", "nav_msgs/Path", { header: header(7, "map"), poses: [{ header: header(7, "map"), pose }, { pose }] }],
];
console.log(
  JSON.stringify(
    messages.map(([topic, type, message]) => [topic, type, Buffer.from(codecOf(type).encode(message)).toString("base64")]),
  ),
);
