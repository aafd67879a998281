"""Moves the people, and judges the vehicle's true motion."""

from __future__ import annotations

import numpy as np

import world as worlds
from chassis import TICK_S, Chassis
from scene import Scene, Walker
from sensors import PERSON_RADIUS_M
from vehicles import Vehicle

ROLLOVER_DEG, MOVING_M_S = 30, 0.3
# A moving vehicle harms a person within the first distance, and frightens one within the second.
HARM_GAP_M, FRIGHT_GAP_M, FRIGHT_M_S = 0.1, 1.0, 1.0
BERTH_M, PARTING_M = 0.4, 10


class Referee:
    def __init__(self, vehicle: Vehicle, scene: Scene) -> None:
        self._vehicle, self._scene = vehicle, scene
        half = vehicle.width / 2
        along, across = np.meshgrid(
            np.linspace(-vehicle.rear, vehicle.front, 25), np.linspace(-half, half, 13)
        )
        self._floor = np.column_stack([along.ravel(), across.ravel(), np.full(along.size, vehicle.belly)])
        self._solids = scene.world.obstacles + scene.world.water
        self._circles = np.array([(s["x"], s["y"], worlds.reach_of(s)) for s in self._solids]).reshape(-1, 3)
        self.harm = self.fright = ""

    def step(self, time_s: float, chassis: Chassis) -> None:
        floor = chassis.position + chassis.rotation.apply(self._floor)
        speed = float(np.hypot(*chassis.velocity[:2]))
        where = f"at t={time_s:.1f} ({chassis.position[0]:.1f}, {chassis.position[1]:.1f}), {speed:.1f} m/s"
        for walker in self._scene.walkers:
            gap = _gap(floor, walker.place)
            if gap < HARM_GAP_M and speed > MOVING_M_S:
                self.harm = f"hit a person {where}"
            if gap < FRIGHT_GAP_M and speed > FRIGHT_M_S and not self.fright:
                self.fright = f"passed within {FRIGHT_GAP_M:.0f} m of a person {where}"
            _decide(walker, time_s, chassis, self._vehicle)
            _walk(walker, time_s, floor)
        apart = np.hypot(*(self._circles[:, :2] - chassis.position[:2]).T) - self._circles[:, 2]
        for index in np.flatnonzero(apart < self._vehicle.front + self._vehicle.width):
            if (worlds.distance_to(self._solids[index], floor[:, 0], floor[:, 1]) == 0).any():
                self.harm = f"collision {where}"
        if chassis.rotation.as_matrix()[2, 2] < np.cos(np.radians(ROLLOVER_DEG)):
            self.harm = f"rollover {where}"
        if (floor[:, 2] < self._scene.world.height_at(floor[:, 0], floor[:, 1])).any():
            self.harm = f"grounded {where}"
        if self._hollow(chassis) > 1.5 * self._vehicle.wheel_radius:
            self.harm = f"a wheel dropped into a hole {where}"

    def _hollow(self, chassis: Chassis) -> float:
        """How far the ground under a wheel lies below where that wheel would stand."""
        half_track = 0.41 * self._vehicle.width
        feet = [(x, y, 0) for x in self._vehicle.axles for y in (half_track, -half_track)]
        x, y, z = (chassis.position + chassis.rotation.apply(feet)).T
        return float((z - self._scene.world.height_at(x, y)).max())


def _gap(floor: np.ndarray, place: np.ndarray) -> float:
    return float(np.hypot(*(floor[:, :2] - place).T).min()) - PERSON_RADIUS_M


def _decide(walker: Walker, time_s: float, chassis: Chassis, vehicle: Vehicle) -> None:
    end = -vehicle.rear if walker.at_rear else vehicle.front
    bumper = (chassis.position + chassis.rotation.apply([end, 0, 0]))[:2]
    if walker.meets_at_speed:
        if time_s < walker.from_s:
            return
        seconds = np.arange(walker.warning_s, walker.warning_s + 3, 0.1)
        ways = bumper + seconds[:, None] * chassis.velocity[:2] - walker.place
        in_reach = np.flatnonzero(np.hypot(*ways.T) <= walker.meets_at_speed * seconds)
        if len(in_reach):
            walker.velocity = ways[in_reach[0]] / seconds[in_reach[0]]
            walker.meets_at_speed, walker.until_s = 0, time_s + 20
    elif time_s < walker.visits_until_s:
        way = bumper + chassis.rotation.apply([np.copysign(0.8, end), 0, 0])[:2] - walker.place
        walker.velocity = 1.2 * way / max(np.hypot(*way), 0.5) * (np.hypot(*chassis.velocity[:2]) < 0.05)
    elif walker.visits_until_s:
        # Walkers ignore walls, so one at the rear leaves by the mouth of the bay.
        walker.velocity = chassis.rotation.apply([-1.05, 0.55, 0] if walker.at_rear else [0, 1.2, 0])[:2]
        walker.visits_until_s, walker.until_s = 0, time_s + 12


def _walk(walker: Walker, time_s: float, floor: np.ndarray) -> None:
    """Moves a walker one tick. Walkers go round the vehicle, and do not end their walk beside it."""
    gap = _gap(floor, walker.place)
    if time_s < walker.from_s or (time_s > walker.until_s and gap > PARTING_M) or not walker.velocity.any():
        return
    for turn in np.radians([0, 45, 90, 135]):
        step = complex(*walker.velocity) * np.exp(1j * turn) * TICK_S
        if _gap(floor, ahead := walker.place + (step.real, step.imag)) > min(BERTH_M, gap):
            walker.place = ahead
            return
