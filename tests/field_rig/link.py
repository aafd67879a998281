"""Starts Screeway's daemons, and stands in for their bridge on the bus, in lock-step."""

from __future__ import annotations

import os
import subprocess
import tempfile
import threading
import time
from pathlib import Path

import zmq

# Those that the build has are started.
DAEMONS = "bus localizer perception planner goal-voter path-follower arbiter controller".split()
PATIENCE_S = 20


class Link:
    def __init__(self, programs: Path, flags: list[str], folder: Path, watch: bool) -> None:
        self._sockets = tempfile.TemporaryDirectory()
        bus = f"ipc://{self._sockets.name}/bus"
        self.names = [name for name in DAEMONS if (programs / f"screeway-{name}").exists()]
        extra = {"planner": [f"--save-map={folder / 'map.pb'}"], "recorder": [f"--out={folder / 'run.mcap'}"]}
        for stale in ("map.pb", "run.mcap"):
            (folder / stale).unlink(missing_ok=True)
        self._started = self.names + ["recorder", "dashboard"] * watch
        with (folder / "log.txt").open("w") as log:
            self._daemons = [
                subprocess.Popen(
                    [programs / f"screeway-{name}", "--bus", bus, *flags, *extra.get(name, [])],
                    stdin=subprocess.DEVNULL,
                    stdout=None if name == "dashboard" else log,
                    stderr=None if name == "dashboard" else log,
                )
                for name in self._started
            ]
        self._context = zmq.Context()
        self._out, self._in = self._context.socket(zmq.PUB), self._context.socket(zmq.SUB)
        self._out.connect(f"{bus}.in")
        self._in.connect(f"{bus}.out")
        for topic in ("set_point", "controller", "mission", "reply", "health", "pose"):
            self._in.subscribe(topic)
        self._threads: list[int] = []

    def __enter__(self) -> Link:
        return self

    def __exit__(self, *_: object) -> None:
        for daemon in reversed(self._daemons):
            daemon.terminate()
            daemon.wait()
        for thread in self._threads:
            os.close(thread)
        self._context.destroy(linger=0)
        self._sockets.cleanup()

    def wait_for_daemons(self) -> None:
        """Each sends its health once it has joined."""
        unheard = {f"screeway-{name}".encode() for name in self.names[1:]}
        limit = time.monotonic() + PATIENCE_S
        while unheard:
            self.check(limit)
            time.sleep(0.05)
            healths = [body for topic, body in self.receive() if topic == "health"]
            unheard = {name for name in unheard if not any(name in body for body in healths)}
        pids = [os.getpid(), *(daemon.pid for daemon in self._daemons)]
        tasks = [task for pid in pids for task in Path(f"/proc/{pid}/task").iterdir()]
        others = [task for task in tasks if int(task.name) != threading.get_native_id()]
        self._threads = [os.open(task / "stat", os.O_RDONLY) for task in others]

    def send(self, topic: str, body: bytes) -> None:
        self._out.send_multipart([topic.encode(), body])

    def settle(self) -> None:
        """Waits until every thread has twice been found asleep, so a busy machine changes no result."""
        asleep, limit = 0, time.monotonic() + PATIENCE_S
        while asleep < 2:
            if any(_runs(thread) for thread in self._threads):
                asleep = 0
                if time.monotonic() > limit:
                    self.check(limit)
                time.sleep(0.0002)
            else:
                asleep += 1

    def receive(self) -> list[tuple[str, bytes]]:
        messages = []
        while self._in.poll(0):
            topic, body, *_ = self._in.recv_multipart()
            messages.append((topic.decode(), body))
        return messages

    def check(self, limit: float = float("inf")) -> None:
        for name, daemon in zip(self._started, self._daemons):
            if daemon.poll() is not None:
                raise RuntimeError(f"screeway-{name} ended with {daemon.returncode}: see log.txt")
        if time.monotonic() > limit:
            raise RuntimeError("the daemons do not answer: see log.txt")


def _runs(thread: int) -> bool:
    try:
        return b") R" in os.pread(thread, 48, 0)
    except ProcessLookupError:
        return False
