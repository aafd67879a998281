"""The vehicle in MuJoCo: sprung wheels that roll and slip on the terrain and its stones."""

from __future__ import annotations

import math
from collections import deque
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

import native
from scene import Scene
from vehicles import Vehicle

TICK_S, STEPS_PER_TICK, LAG_TICKS = 0.02, 5, 5
GRAVITY, SPRING_HZ, DAMPING_RATIO = 9.81, 1.6, 0.5
YAW_ACCELERATION = 3.0


def _toward(value: float, target: float, most: float) -> float:
    return value + min(max(target - value, -most), most)


def _wheels(vehicle: Vehicle) -> list[tuple[float, float]]:
    half_track = 0.41 * vehicle.width
    return [(x, y) for x in vehicle.axles for y in (half_track, -half_track)]


def _model(vehicle: Vehicle, scene: Scene) -> str:
    world, radius, quarter = scene.world, vehicle.wheel_radius, vehicle.mass / 4
    rate = 2 * math.pi * SPRING_HZ / math.sqrt(vehicle.scale)
    spin_inertia = 0.25 * quarter * radius**2
    wheels = motors = steering = ""
    for k, (x, y) in enumerate(_wheels(vehicle)):
        steers = vehicle.max_curvature > 0 and x > 0
        pivot = (
            f'<joint name="steer{k}" axis="0 0 1" armature="{spin_inertia}" damping="{90 * spin_inertia}"/>'
        )
        wheels += f"""<body pos="{x} {y} {radius}">
          <joint type="slide" axis="0 0 1" stiffness="{quarter * rate**2}"
                 springref="{-GRAVITY / rate**2}"
                 damping="{2 * DAMPING_RATIO * quarter * rate}" limited="true"
                 range="{-0.3 * radius} {0.3 * radius}"/>
          {pivot if steers else ""}<joint name="spin{k}" axis="0 1 0" armature="{spin_inertia}"/>
          <geom type="sphere" size="{radius}" mass="{0.06 * quarter}" contype="1"/></body>"""
        motors += f'<motor joint="spin{k}"/>'
        steering += f'<position joint="steer{k}" kp="{3000 * spin_inertia}"/>' if steers else ""
    stones = "".join(
        f'<geom type="sphere" pos="{x} {y} {z}" size="{size}" conaffinity="1"/>'
        for x, y, z, size in scene.stones
    )
    (width, depth), (rows, columns), low = world.size, world.heights.shape, world.heights.min()
    length, start = vehicle.front + vehicle.rear, world.start
    ground = world.height_at(np.array([start["x"]]), np.array([start["y"]]))[0]
    return f"""<mujoco><compiler angle="radian"/><size nconmax="400" njmax="2000"/>
      <option timestep="{TICK_S / STEPS_PER_TICK}" cone="elliptic" impratio="3"/>
      <default><geom contype="0" conaffinity="0" friction="{scene.grip} 0 0" solref="0.03 1"/></default>
      <asset><hfield name="land" nrow="{rows}" ncol="{columns}"
        size="{(width - world.cell) / 2} {(depth - world.cell) / 2} {np.ptp(world.heights)} 1"/></asset>
      <worldbody><geom type="hfield" hfield="land"
              pos="{width / 2} {depth / 2} {low}" conaffinity="1"/>{stones}
        <body pos="{start["x"]} {start["y"]} {ground + 0.6 * radius}"
              euler="0 0 {math.radians(start["heading_deg"])}">
          <freejoint/><geom type="box" mass="{vehicle.mass}" pos="{np.mean(vehicle.axles)} 0 {1.8 * radius}"
            size="{0.45 * length} {0.45 * vehicle.width} {radius}"/>{wheels}</body></worldbody>
      <actuator>{motors}{steering}</actuator></mujoco>"""


class Chassis:
    def __init__(self, vehicle: Vehicle, scene: Scene, folder: Path) -> None:
        self.vehicle = vehicle
        (folder / "chassis.xml").write_text(_model(vehicle, scene))
        heights = scene.world.heights
        unit = np.ascontiguousarray((heights - heights.min()) / np.ptp(heights), np.float32)
        self._handle = native.call("chassis_open", bytes(folder / "chassis.xml"), unit)
        assert self._handle
        self._state = np.zeros(19)
        self._on_their_way = deque([(0.0, 0.0, 0.0)] * LAG_TICKS)
        self._speed = self._curvature = self._yaw_rate = self._yaw_help = 0.0
        for _ in range(100):
            self.step(0, 0, 0)

    def close(self) -> None:
        native.call("chassis_close", self._handle)

    def step(self, speed: float, curvature: float, yaw_rate: float) -> None:
        vehicle = self.vehicle
        self._on_their_way.append((speed, curvature, yaw_rate))
        speed, curvature, yaw_rate = self._on_their_way.popleft()
        slowing = abs(speed) < abs(self._speed) or speed * self._speed < 0
        self._speed = _toward(
            self._speed, speed, (vehicle.braking if slowing else vehicle.acceleration) * TICK_S
        )
        targets = (
            self._steer(curvature)
            if vehicle.max_curvature
            else self._skid(self._speed * curvature + yaw_rate)
        )
        quarter, radius = vehicle.mass / 4, vehicle.wheel_radius
        gain, torque = 25 * quarter * radius**2, 0.75 * GRAVITY * quarter * radius
        native.call(
            "chassis_step", self._handle, STEPS_PER_TICK, np.array(targets), gain, torque, self._state
        )
        self.position = self._state[:3].copy()
        self.rotation = Rotation.from_quat(self._state[[4, 5, 6, 3]])
        self.velocity = self._state[7:10].copy()
        self.turn_rates = self._state[10:13].copy()

    def _steer(self, curvature: float) -> list[float]:
        vehicle, wheels = self.vehicle, _wheels(self.vehicle)
        wanted = _toward(0, curvature, vehicle.max_curvature)
        bend = self._curvature = _toward(self._curvature, wanted, vehicle.steering_rate * TICK_S)
        spins = [self._speed * math.hypot(1 - bend * y, bend * x) / vehicle.wheel_radius for x, y in wheels]
        return spins + [math.atan2(bend * x, 1 - bend * y) for x, y in wheels[2:]]

    def _skid(self, yaw_rate: float) -> list[float]:
        """The wheels' speeds, from a yaw-rate loop closed on the gyro as in a skid-steer base."""
        self._yaw_rate = _toward(
            self._yaw_rate, _toward(0, yaw_rate, self.vehicle.max_turn_rate), YAW_ACCELERATION * TICK_S
        )
        error = self._yaw_rate - self._state[12]
        self._yaw_help = _toward(0, self._yaw_help + 4 * error * TICK_S, 1.5 * abs(self._yaw_rate))
        turn = self._yaw_rate + self._yaw_help
        return [(self._speed - turn * y) / self.vehicle.wheel_radius for _, y in _wheels(self.vehicle)]

    def wheel_speed(self) -> float:
        """What encoders on the unsteered wheels say, slip and all."""
        return (
            float(self._state[13 : 15 if self.vehicle.max_curvature else 17].mean())
            * self.vehicle.wheel_radius
        )

    def steering_curvature(self) -> float:
        """What the steering's sensor says; a skid-steer base reports its gyro over its speed."""
        if self.vehicle.max_curvature:
            return math.tan(self._state[17:19].mean()) / self.vehicle.axles[1]
        speed = self.wheel_speed()
        return _toward(0, self._state[12] / speed, 19) if abs(speed) > 0.05 else 0.0
