"""An operator's commands."""

from __future__ import annotations

import secrets
import subprocess
import time
from collections.abc import Iterable
from pathlib import Path

from screeway.bus import Bus, Listener, NoAnswer
from screeway.proto import operator_pb2 as operator
from screeway.proto import planning_pb2 as planning
from screeway.proto.missions_pb2 import Cover, Goal, Route, Task
from screeway.proto.places_pb2 import Point
from screeway.proto.sensors_pb2 import Clock

PATIENCE_S, REQUEST_LIFE_S, RESEND_S = 10, 2, 0.1
# A long route must not be sent again before every daemon has read it.
BYTES_PER_S = 2e6
MOVING = operator.MODE_AUTONOMOUS, operator.MODE_MANUAL


class Refused(RuntimeError):
    """The vehicle did not take a request. The text says why."""


def connect(address: str = "", key_file: str | Path = "") -> Vehicle:
    """Connects as an operator; without an address, to the one system that this user is running."""
    return Vehicle(address, key_file, is_operator=True)


def _stops(request: operator.Request) -> bool:
    return request.HasField("mode") and request.mode not in MOVING


class Vehicle(Bus):
    """Each command gives the vehicle's answer, or raises Refused or NoAnswer. Places are in metres."""

    _mission_id = 0

    def __enter__(self) -> Vehicle:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def goto(self, x: float, y: float, heading_rad: float | None = None, speed_m_s: float = 0) -> str:
        goal = Goal(place=Point(x_m=x, y_m=y), heading_rad=heading_rad)
        return self.send(operator.Orders(tasks=[Task(goal=goal, speed_m_s=speed_m_s)]))

    def follow(self, points: Iterable[tuple[float, float]], speed_m_s: float = 0, laps: int = 1) -> str:
        line = list(points)
        route = Route(sections=[Route.Section(x_m=[x for x, _ in line], y_m=[y for _, y in line])])
        return self.send(operator.Orders(tasks=[Task(route=route, speed_m_s=speed_m_s)], laps=laps))

    def cover(self, spacing_m: float, angle_rad: float | None = None) -> str:
        """Covers the area inside the present fence with rows."""
        return self.send(operator.Orders(tasks=[Task(cover=Cover(spacing_m=spacing_m, angle_rad=angle_rad))]))

    def send(self, orders: operator.Orders) -> str:
        reply = self.ask(operator.Request(orders=orders))
        if orders.tasks or orders.goals or orders.HasField("follow"):
            self._mission_id = reply.id
        return reply.text

    def send_file(self, file: str | Path, *flags: str) -> str:
        """Sends a mission file or a run folder, by running 'screeway goto' with those flags."""
        keys = [f"--key={self.key_file}"] if self.key_file else []
        words = ["screeway", "goto", f"--bus={self.address}", *keys, *flags, str(Path(file).absolute())]
        result = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, text=True)
        if result.returncode != 0:
            raise Refused(result.stderr.strip())
        self._mission_id = next(self.messages("mission", planning.Mission, PATIENCE_S)).request_id
        return result.stdout.strip()

    def arm(self, vouch: bool = True) -> str:
        """With `vouch`, you say that the ground which the lidar cannot see round the vehicle is clear."""
        return self.ask(operator.Request(mode=operator.MODE_AUTONOMOUS, resume=not vouch)).text

    def stop(self) -> str:
        return self.ask(operator.Request(mode=operator.MODE_STOPPED)).text

    def pause(self) -> str:
        return self.ask(operator.Request(command=operator.MISSION_COMMAND_PAUSE)).text

    def resume(self) -> str:
        return self.ask(operator.Request(command=operator.MISSION_COMMAND_RESUME)).text

    def cancel(self) -> str:
        return self.ask(operator.Request(command=operator.MISSION_COMMAND_CANCEL)).text

    def wait(self, timeout_s: float = float("inf")) -> planning.Mission:
        """Waits until the mission that was sent last, or else the present one, ends or is cancelled."""
        end_s = time.monotonic() + timeout_s
        for mission in self.messages("mission", planning.Mission, min(timeout_s, 2 * PATIENCE_S)):
            if self._mission_id and mission.request_id not in (0, self._mission_id):
                raise Refused("other orders replaced the mission")
            # A planner that restarts has no mission until it has read its map.
            known = mission.request_id or not self._mission_id
            if known and mission.state not in (planning.MISSION_DRIVING, planning.MISSION_WAITING):
                return mission
            if time.monotonic() > end_s:
                break
        raise TimeoutError(f"the mission has not ended after {timeout_s:g} s")

    def ask(self, request: operator.Request) -> operator.Reply:
        """Gives the request an id and an expiry, and sends it until it is answered."""
        request.id = secrets.randbits(63) + 1
        period_s = RESEND_S + request.ByteSize() / BYTES_PER_S
        end_s, due_s = time.monotonic() + PATIENCE_S, 0.0
        with Listener(self, "reply", "clock", *["request"] * (request.mode in MOVING)) as listener:
            while time.monotonic() < end_s:
                # A stop waits for nothing, and never expires.
                if time.monotonic() >= due_s and (request.expiry_s or _stops(request)):
                    self.publish("request", request)
                    due_s = time.monotonic() + period_s
                topic, body = listener.receive(RESEND_S) or ("", b"")
                if topic == "clock" and not _stops(request):
                    request.expiry_s = Clock.FromString(body).time_s + REQUEST_LIFE_S
                elif topic == "request" and _stops(operator.Request.FromString(body)):
                    raise Refused("not armed: the vehicle has been stopped meanwhile")
                elif topic == "reply" and (reply := operator.Reply.FromString(body)).id == request.id:
                    if not reply.accepted:
                        raise Refused(reply.text)
                    return reply
        raise NoAnswer(f"the vehicle at {self.address} does not answer")
