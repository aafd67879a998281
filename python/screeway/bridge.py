"""The vehicle's end of the bus, for a bridge of your own. docs/programming.md has the contract."""

from __future__ import annotations

import time
from pathlib import Path

from screeway.bus import Bus, Listener, NoAnswer
from screeway.proto.daemons_pb2 import Sync
from screeway.proto.driving_pb2 import SetPoint
from screeway.proto.sensors_pb2 import Clock

RESEND_S = 0.2


class Bridge(Bus):
    """A vehicle's connection. Publish the readings of a moment, and then call `step` with its time."""

    def __init__(self, address: str = "", key_file: str | Path = "", patience_s: float = 60) -> None:
        super().__init__(address, key_file)
        self._patience_s = patience_s
        self._listener = Listener(self, "set_point", "all_done")
        self._set_point = SetPoint()
        self._token = time.time_ns()
        self._settle()

    def __enter__(self) -> Bridge:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def step(self, time_s: float, lock_step: bool = True) -> SetPoint:
        """Sets the clock, and gives the set-point that is in force, or a stop if none is.

        In lock-step it first waits until every daemon has done all that is due by that time, and
        raises NoAnswer if that takes longer than `patience_s`.
        """
        self.publish("clock", Clock(time_s=time_s))
        if lock_step:
            self._settle()
        while self._receive(0) is not None:
            pass
        if time_s < self._set_point.expiry_s:
            return self._set_point
        return SetPoint(time_s=time_s, curvature_per_m=self._set_point.curvature_per_m)

    def _settle(self) -> None:
        self._token += 1
        end_s = time.monotonic() + self._patience_s
        while time.monotonic() < end_s:
            self.publish("settle", Sync(token=self._token))
            again_s = time.monotonic() + RESEND_S
            while (left_s := again_s - time.monotonic()) > 0:
                if self._receive(left_s):
                    return
        raise NoAnswer(f"the daemons at {self.address} do not answer")

    def _receive(self, seconds: float) -> bool | None:
        """Whether the next message ends the step; None if none comes."""
        heard = self._listener.receive(seconds)
        if heard is None:
            return None
        if heard[0] == "set_point":
            self._set_point = SetPoint.FromString(heard[1])
        return heard[0] == "all_done" and Sync.FromString(heard[1]).token == self._token
