"""One mission: the real daemons drive the rig's vehicle through one scene."""

from __future__ import annotations

import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from scipy import ndimage

import native
import world as worlds
from chassis import TICK_S, Chassis
from landscape import Rng
from link import Link
from picture import save_picture
from referee import Referee
from routes import FOLLOWERS, distances_from
from scene import Scene
from sensors import NavigationUnit, Rangefinder
from vehicles import Vehicle

GOAL_RADIUS_M, TICKS_PER_SCAN, ARM_AT_S = 3.0, 5, 1.5


@dataclass
class Setup:
    project: Path
    out: Path
    flags: list[str] = field(default_factory=list)
    watch: bool = False


def draw_scene(kind: Callable[[Rng, float], Scene], scale: float, seed: int) -> tuple[Scene, float]:
    """Draws a scene with an easy way to the goal. Returns it and the length of the shortest way."""
    for attempt in range(50):
        scene = kind(np.random.default_rng([zlib.crc32(kind.__name__.encode()), seed, attempt]), scale)
        world = scene.world

        def grown(shape: dict) -> dict:
            return {
                key: v if key in ("shape", "yaw_deg", "heading_deg") else v / scale
                for key, v in shape.items()
            }

        full = worlds.World(ndimage.gaussian_filter(world.heights, 1.5) / scale, world.cell / scale)
        full.obstacles = [grown(shape) for shape in world.obstacles]
        room, ends = worlds.clearance(full, 14), (grown(world.start), grown(world.goals[0]))
        easy, shortest = (worlds.shortest_route(room >= least, *ends) for least in (3, 2))
        if easy is not None and shortest is not None:
            return scene, scale * worlds.length_of(shortest)
    raise RuntimeError("no drivable scene in 50 draws")


def run_trial(kind: Callable[[Rng, float], Scene], vehicle: Vehicle, seed: int, setup: Setup) -> dict:
    native.load_messages(setup.project)
    folder = setup.out / f"{vehicle.name}-{getattr(kind, 'label', kind.__name__)}-{seed}"
    folder.mkdir(parents=True, exist_ok=True)
    scene, shortest = draw_scene(kind, vehicle.scale, seed)
    mission = Mission(vehicle, scene, np.random.default_rng(seed), folder)
    try:
        with Link(
            setup.project / "build/bin", ["--config", vehicle.config, *setup.flags], folder, setup.watch
        ) as link:
            link.settle()
            faults = mission.drive(link, 2.5 * shortest / vehicle.usual_speed + 20 + scene.extra_time_s)
    except RuntimeError as error:
        faults = [str(error)]
    mission.close()
    track = np.array(mission.track).reshape(-1, 4)
    np.savetxt(folder / "track.csv", track, "%.3f", ",", header="t,x,y,speed", comments="")
    driven = worlds.length_of(track[:, 1:3])
    speed = driven / max(len(track) * TICK_S * TICKS_PER_SCAN - ARM_AT_S, 1)
    if scene.route is not None and not faults:
        farthest = distances_from(scene.route, track[:, 1] + 1j * track[:, 2]).max()
        print(f"{folder.name}: {speed:.2f} m/s, at most {farthest:.3f} m from the route", flush=True)
        rules = next((one for one in FOLLOWERS if one.config == vehicle.name), None)
        faults += ["left the route"] * int(farthest > (rules or FOLLOWERS[0]).farthest_m)
        faults += ["was slow"] * int(speed < (rules.least_speed if rules else vehicle.usual_speed))
    if not scene.has_gnss:
        error_m = mission.position_error_m
        print(f"{folder.name}: the pose ends {error_m:.2f} m out, {error_m / driven:.2%}", flush=True)
    if faults:
        print(f"{folder.name}: {'; '.join(faults)}", flush=True)
        save_picture(scene, track, folder / "truth.png")
    return {
        "scene": kind.__name__,
        "passed": not faults,
        "harm": bool(mission.referee.harm),
        "detour": driven / shortest,
        "speed": speed,
    }


class Mission:
    def __init__(self, vehicle: Vehicle, scene: Scene, rng: Rng, folder: Path) -> None:
        self._vehicle, self._scene = vehicle, scene
        self._chassis = Chassis(vehicle, scene, folder)
        self._lidar = Rangefinder(vehicle, scene, rng)
        self._navigation = NavigationUnit(scene, self._chassis, rng)
        self.referee = Referee(vehicle, scene)
        self.track: list[tuple[float, ...]] = []
        self.position_error_m = np.nan  # The error of the last published pose.

    def close(self) -> None:
        self._chassis.close()
        self._lidar.close()

    def drive(self, link: Link, limit_s: float) -> list[str]:
        """Arms once, gives the goal, and returns what went wrong."""
        from proto import driving_pb2, operator_pb2, planning_pb2, sensors_pb2

        goal = self._scene.world.goals[0]
        to_goal = operator_pb2.Request(id=2)
        to_goal.goal.x_m, to_goal.goal.y_m = goal["x"], goal["y"]
        if self._scene.route is not None:
            points = self._scene.route[::100]
            to_goal.orders.tasks.add().route.sections.add(x_m=points.real, y_m=points.imag)
        requests = [
            (ARM_AT_S, operator_pb2.Request(id=1, mode=operator_pb2.MODE_AUTONOMOUS)),
            (self._scene.goal_at_s, to_goal),
        ]
        set_point, controller, mission = (
            driving_pb2.SetPoint(),
            operator_pb2.ControllerState(),
            planning_pb2.Mission(),
        )
        latest: dict[str, Any] = {"set_point": set_point, "controller": controller, "mission": mission}
        pose = latest["pose"] = sensors_pb2.Pose()
        ending = ""
        for tick in range(round(limit_s / TICK_S)):
            time_s = tick * TICK_S
            fresh = time_s < set_point.expiry_s
            yaw_rate = set_point.turn_rate_rad_s
            self._chassis.step(fresh * set_point.speed_m_s, set_point.curvature_per_m, fresh * yaw_rate)
            self.referee.step(time_s, self._chassis)
            self._publish(link, tick)
            if requests and time_s >= requests[0][0] and tick % TICKS_PER_SCAN == 0:
                link.send("request", requests[0][1].SerializeToString())
            for topic, body in link.settle():
                if topic in latest:
                    latest[topic].ParseFromString(body)
                elif topic == "reply" and (reply := operator_pb2.Reply.FromString(body)).accepted:
                    requests = [(due_s, request) for due_s, request in requests if request.id != reply.id]
            if ending := self.referee.harm or self._ending(controller, mission):
                break
        # Disarms, or `screeway drive` would wait for the vehicle to come to rest before it exits.
        link.send("request", operator_pb2.Request(id=3, mode=operator_pb2.MODE_DISARMED).SerializeToString())
        link.settle()
        self.position_error_m = np.hypot(*(self._chassis.position[:2] - (pose.x_m, pose.y_m)))
        miss = np.hypot(*(self._chassis.position[:2] - (goal["x"], goal["y"])))
        if ending == "arrived":
            ending = f"claims arrival {miss:.1f} m from the goal" * int(
                miss > GOAL_RADIUS_M * self._vehicle.scale
            )
        elif not ending:
            ending = f"still {miss:.0f} m from the goal after {limit_s:.0f} s ({controller.motion_reason})"
        return [fault for fault in (ending, self.referee.fright) if fault]

    def _ending(self, controller: Any, mission: Any) -> str:
        from proto import planning_pb2

        if controller.by_fault:
            return f"needed an operator: {controller.mode_reason}"
        if mission.state == planning_pb2.MISSION_UNREACHABLE:
            return f"gave up: {mission.reason}"
        at_rest = np.hypot(*self._chassis.velocity[:2]) < 0.3
        return "arrived" if mission.state == planning_pb2.MISSION_ARRIVED and at_rest else ""

    def _publish(self, link: Link, tick: int) -> None:
        from proto import bridge_pb2, sensors_pb2

        time_s, chassis = tick * TICK_S, self._chassis
        self._lidar.follow(time_s, chassis)
        measured: dict[str, Any] = self._navigation.pose(chassis)
        pose = sensors_pb2.Pose(time_s=time_s, **measured)
        pose.turn_rate_rad_s = chassis.turn_rates[2]
        link.send("pose" if self._scene.has_gnss else "odometry", pose.SerializeToString())
        if tick % TICKS_PER_SCAN == 0:
            self.track.append((time_s, *chassis.position[:2], chassis.wheel_speed()))
            state = bridge_pb2.VehicleState(time_s=time_s, steering_obeys=self._vehicle.max_curvature > 0)
            link.send("vehicle", state.SerializeToString())
            if tick > 2 * TICKS_PER_SCAN:
                link.send(
                    "scan", sensors_pb2.Scan(time_s=time_s).SerializeToString() + self._lidar.scan(time_s)
                )
        link.send("clock", sensors_pb2.Clock(time_s=time_s).SerializeToString())
