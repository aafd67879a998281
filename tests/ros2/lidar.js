// A spinning lidar over level ground with round posts, and the messages of two makers' drivers.
import { header } from "./messages.js";

const RANGE_M = 60;
const POST_HEIGHT_M = 1.8;
const PERIOD_S = 0.1;
const [FLOAT32, UINT16, UINT32] = [7, 4, 6];

function distanceToPosts(posts, x, y, bearing) {
  let nearest = Infinity;
  for (const [postX, postY, radius] of posts) {
    const along = (postX - x) * Math.cos(bearing) + (postY - y) * Math.sin(bearing);
    const across = (postY - y) * Math.cos(bearing) - (postX - x) * Math.sin(bearing);
    if (along > 0 && Math.abs(across) < radius) nearest = Math.min(nearest, along - Math.sqrt(radius ** 2 - across ** 2));
  }
  return nearest;
}

// Calls `put` for each ray of the sweep that ends at `endS`. A ray without an echo has the point 0,0,0.
function sweep(lidar, posts, poseAt, endS, put) {
  const slopes = Array.from({ length: lidar.rows }, (_, row) =>
    Math.tan(((row / (lidar.rows - 1) - 0.5) * lidar.fovDeg * Math.PI) / 180),
  );
  for (let column = 0; column < lidar.columns; column++) {
    const offsetS = (PERIOD_S * column) / (lidar.columns - 1);
    const { x, y, yaw } = poseAt(endS - PERIOD_S + offsetS);
    const azimuth = (-2 * Math.PI * column) / lidar.columns;
    const [forward, left] = [Math.cos(azimuth), Math.sin(azimuth)];
    const post = distanceToPosts(posts, x + lidar.x * Math.cos(yaw), y + lidar.x * Math.sin(yaw), yaw + lidar.yaw + azimuth);
    for (let row = 0; row < lidar.rows; row++) {
      const slope = slopes[row];
      const level = Math.min(slope < 0 ? -lidar.z / slope : Infinity, lidar.z + post * slope < POST_HEIGHT_M ? post : Infinity);
      const seen = level < RANGE_M ? level + 0.02 * (Math.random() - 0.5) : 0;
      put(row, column, seen * forward, seen * left, seen * slope, Math.round(1e9 * offsetS));
    }
  }
}

// A PointCloud2 as ouster-ros lays it out: row by row, 48 bytes a point, and stamped at the start of the sweep.
export function pointCloud(lidar, posts, poseAt, endS, stampShiftS) {
  const step = 48;
  const data = new DataView(new ArrayBuffer(lidar.rows * lidar.columns * step));
  sweep(lidar, posts, poseAt, endS, (row, column, x, y, z, offsetNs) => {
    const at = (row * lidar.columns + column) * step;
    data.setFloat32(at, x, true);
    data.setFloat32(at + 4, y, true);
    data.setFloat32(at + 8, z, true);
    data.setFloat32(at + 16, 300, true);
    data.setUint32(at + 20, offsetNs, true);
    data.setUint16(at + 26, row, true);
  });
  const fields = { x: [0, FLOAT32], y: [4, FLOAT32], z: [8, FLOAT32], intensity: [16, FLOAT32], t: [20, UINT32], ring: [26, UINT16] };
  return {
    header: header(endS - PERIOD_S + stampShiftS, lidar.frame),
    height: lidar.rows,
    width: lidar.columns,
    fields: Object.entries(fields).map(([name, [offset, datatype]]) => ({ name, offset, datatype, count: 1 })),
    point_step: step,
    row_step: step * lidar.columns,
    data: new Uint8Array(data.buffer),
  };
}

export function livoxCloud(lidar, posts, poseAt, endS, stampShiftS) {
  const points = [];
  sweep(lidar, posts, poseAt, endS, (row, _, x, y, z, offsetNs) => {
    points.push({ offset_time: offsetNs, x, y, z, reflectivity: 60, tag: 0, line: row });
  });
  const startS = endS - PERIOD_S + stampShiftS;
  return {
    header: header(startS, lidar.frame),
    timebase: BigInt(Math.round(1e9 * startS)),
    point_num: points.length,
    rsvd: [0, 0, 0],
    points,
  };
}
