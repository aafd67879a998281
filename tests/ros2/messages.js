// ROS 2's messages by their published definitions, through Foxglove's serializer.
import rosmsg from "@foxglove/rosmsg";
import common from "@foxglove/rosmsg-msgs-common";
import serialization from "@foxglove/rosmsg2-serialization";

// The packages that are no part of ROS 2's common interfaces, with the fields that their makers publish.
const OTHERS = {
  "ackermann_msgs/AckermannDriveStamped": "std_msgs/Header header; ackermann_msgs/AckermannDrive drive",
  "ackermann_msgs/AckermannDrive":
    "float32 steering_angle; float32 steering_angle_velocity; float32 speed; float32 acceleration; float32 jerk",
  "livox_ros_driver2/CustomMsg":
    "std_msgs/Header header; uint64 timebase; uint32 point_num; uint8 lidar_id; uint8[3] rsvd; " +
    "livox_ros_driver2/CustomPoint[] points",
  "livox_ros_driver2/CustomPoint":
    "uint32 offset_time; float32 x; float32 y; float32 z; uint8 reflectivity; uint8 tag; uint8 line",
};

function definitionOf(name) {
  if (!(name in OTHERS)) return common.ros2jazzy[name];
  const [{ definitions }] = rosmsg.parse(OTHERS[name].replaceAll("; ", "\n"), { ros2: true, skipTypeFixup: true });
  return { name, definitions };
}

function withParts(name, found = new Map()) {
  found.set(name, definitionOf(name));
  for (const field of found.get(name).definitions) if (field.isComplex) withParts(field.type, found);
  return [...found.values()];
}

// `type` is as in sensor_msgs/Imu.
export function codecOf(type) {
  const writer = new serialization.MessageWriter(withParts(type));
  const reader = new serialization.MessageReader(withParts(type));
  return { encode: (message) => writer.writeMessage(message), decode: (bytes) => reader.readMessage(bytes) };
}

export const stampOf = (seconds) => ({ sec: Math.floor(seconds), nanosec: Math.floor((seconds % 1) * 1e9) });
export const header = (seconds, frame) => ({ stamp: stampOf(seconds), frame_id: frame });

export function rotation(yaw, pitch = 0, roll = 0) {
  const [cy, sy, cp, sp, cr, sr] = [yaw, pitch, roll].flatMap((angle) => [Math.cos(angle / 2), Math.sin(angle / 2)]);
  return {
    x: cy * cp * sr - sy * sp * cr,
    y: cy * sp * cr + sy * cp * sr,
    z: sy * cp * cr - cy * sp * sr,
    w: cy * cp * cr + sy * sp * sr,
  };
}
