"""What the vehicle's lidar and navigation unit report of its true motion."""

from __future__ import annotations

from collections import deque

import numpy as np
from scipy.spatial.transform import Rotation, Slerp

import native
from chassis import TICK_S, Chassis
from landscape import Rng
from scene import Scene, grid_triangles
from vehicles import Vehicle

SWEEP_S, SLICES = 0.1, 64
RANGE_NOISE_M, LOST_SHARE = 0.02, 0.01
PERSON_RADIUS_M = 0.22


def _packed(field: int, values: np.ndarray) -> bytes:
    """A packed float field on the wire: protobuf's Python classes are too slow for a scan."""
    data, head = values.astype("<f4").tobytes(), [field << 3 | 2]
    size = len(data)
    while size > 127:
        head.append(size & 127 | 128)
        size >>= 7
    return bytes([*head, size]) + data


def _directions(azimuth: np.ndarray, elevation: np.ndarray) -> np.ndarray:
    level = np.cos(elevation)
    return np.stack(
        np.broadcast_arrays(level * np.cos(azimuth), level * np.sin(azimuth), np.sin(elevation)), -1
    )


class Rangefinder:
    def __init__(self, vehicle: Vehicle, scene: Scene, rng: Rng) -> None:
        self._lidar, self._scene, self._rng = vehicle.lidar, scene, rng
        lidar, world = self._lidar, scene.world
        error = rng.normal(size=3)
        self._mount = Rotation.from_euler("y", lidar.pitch_deg, degrees=True) * Rotation.from_rotvec(
            np.radians(scene.mount_error_deg) * error / np.linalg.norm(error)
        )
        self._elevations = np.radians(np.linspace(lidar.lowest_deg, lidar.highest_deg, lidar.rows))
        self._azimuths = ((np.arange(lidar.columns) + 0.5) / lidar.columns - 0.5) * 2 * np.pi
        self._motion: deque[tuple[float, np.ndarray, np.ndarray]] = deque(maxlen=12)
        # The ground extends 200 m beyond the scene, at the height of its edge.
        x, y = (np.pad(axis, 1, "linear_ramp", end_values=(-200, axis.max() + 200)) for axis in _axes(scene))
        land = np.dstack([*np.meshgrid(x, y), np.pad(world.heights, 1, "edge")])
        corners = np.ascontiguousarray(np.concatenate([grid_triangles(land), *scene.triangles]), np.float32)
        self._rasters = [
            np.ascontiguousarray(r, np.float32)
            for r in (world.heights, scene.grass_height, scene.grass_density)
        ]
        self._handle = native.call(
            "optics_open",
            corners,
            3 * len(corners),
            np.arange(3 * len(corners), dtype=np.int32),
            len(corners),
            *self._rasters,
            *world.heights.shape,
            float(world.cell),
            int(rng.integers(1 << 30)),
        )

    def close(self) -> None:
        native.call("optics_close", self._handle)

    def follow(self, time_s: float, chassis: Chassis) -> None:
        self._motion.append((time_s, chassis.position, chassis.rotation.as_quat()))

    def scan(self, time_s: float) -> bytes:
        """A Scan's geometry fields, serialized. Each ray leaves from the sensor's pose at its own time."""
        lidar, rng = self._lidar, self._rng
        if lidar.rows:
            beams = _directions(self._azimuths[:, None], self._elevations)
        else:
            low, high = np.sin(np.radians([lidar.lowest_deg, lidar.highest_deg]))
            count = (SLICES, lidar.columns // SLICES)
            beams = _directions(rng.uniform(-np.pi, np.pi, count), np.arcsin(rng.uniform(low, high, count)))
        offsets = ((np.arange(len(beams)) + 1) / len(beams) - 1) * SWEEP_S
        origins, turns = self._sensor_at(time_s + offsets - self._scene.clock_error_s)
        rays = np.empty((*beams.shape[:2], 6), np.float32)
        rays[..., :3], rays[..., 3:] = origins[:, None], beams @ turns.transpose(0, 2, 1)
        ranges = self._cast(rays, time_s)
        ranges += (ranges > 0) * RANGE_NOISE_M * rng.standard_normal(ranges.shape, np.float32)
        ranges[rng.random(ranges.shape, np.float32) < LOST_SHARE] = 0
        if lidar.rows:
            return (
                _packed(2, self._elevations)
                + _packed(3, self._azimuths)
                + _packed(4, offsets)
                + _packed(6, ranges)
            )
        points = (rays[..., :3] + ranges[..., None] * rays[..., 3:])[ranges > 0]
        return _packed(7, (points - origins[-1]) @ turns[-1])

    def _sensor_at(self, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        known, positions, quaternions = (np.array(column) for column in zip(*self._motion))
        times = times.clip(known[0], known[-1])
        body = Slerp(known, Rotation.from_quat(quaternions))(times)
        position = np.column_stack([np.interp(times, known, axis) for axis in positions.T])
        return position + body.apply([self._lidar.x, 0, self._lidar.z]), (body * self._mount).as_matrix()

    def _cast(self, rays: np.ndarray, time_s: float) -> np.ndarray:
        scene = self._scene
        people = [
            (*w.place, z := scene.ground(*w.place), z + w.height, PERSON_RADIUS_M) for w in scene.walkers
        ]
        sway = 0.3 * np.sin(time_s / 3)
        clouds = [
            (x, y + sway * size, scene.ground(x, y), size, density) for x, y, size, density in scene.dust
        ]
        ranges = np.empty(rays.shape[:2], np.float32)
        native.call(
            "optics_cast",
            self._handle,
            rays,
            ranges.size,
            float(self._lidar.max_range),
            np.array(people, np.float32),
            len(people),
            np.array(clouds, np.float32),
            len(clouds),
            ranges,
        )
        return ranges


def _axes(scene: Scene) -> tuple[np.ndarray, np.ndarray]:
    x, y = scene.world.centres()
    return x[0], y[:, 0]


class NavigationUnit:
    """An RTK GNSS/INS whose errors wander; or, without GNSS, dead reckoning from the wheels and a gyro."""

    _DEVIATIONS = np.array([0.03, 0.03, 0.03, *np.radians([0.2, 0.1, 0.1])])
    _WANDER_S, _WHEEL_SCALE, _GYRO_DRIFT = 10, 1.02, np.radians(0.05)

    def __init__(self, scene: Scene, chassis: Chassis, rng: Rng) -> None:
        self._has_gnss, self._rng = scene.has_gnss, rng
        self._error = self._DEVIATIONS * rng.normal(size=6)
        self._reckoned = chassis.position.copy()
        self._drift, self._drift_rate = 0.0, self._GYRO_DRIFT * rng.choice([-1, 1])

    def pose(self, chassis: Chassis) -> dict[str, float]:
        share = TICK_S / self._WANDER_S
        self._error += self._DEVIATIONS * np.sqrt(2 * share) * self._rng.normal(size=6) - share * self._error
        angles = chassis.rotation.as_euler("ZYX")
        position, speed = chassis.position + self._error[:3], chassis.wheel_speed()
        angles[1:] += self._error[4:]
        if self._has_gnss:
            angles[0] += self._error[3]
        else:
            self._drift += self._drift_rate * TICK_S
            angles[0] += self._drift
            speed *= self._WHEEL_SCALE
            position = self._reckoned = self._reckoned + speed * TICK_S * _directions(angles[0], -angles[1])
        names = ("x_m", "y_m", "z_m", "heading_rad", "pitch_rad", "roll_rad", "speed_m_s", "curvature_per_m")
        return dict(zip(names, (*position, *angles, speed, chassis.steering_curvature())))
