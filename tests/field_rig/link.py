"""Runs `screeway drive` without its bridge, and stands in for it, in lock-step (docs/programming.md)."""

from __future__ import annotations

import shutil
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import zmq

PATIENCE_S, RESEND_MS = 60, 200


class Link:
    def __init__(self, programs: Path, flags: list[str], folder: Path, watch: bool) -> None:
        self._sockets = tempfile.TemporaryDirectory()
        bus = f"ipc://{self._sockets.name}/bus"
        shutil.rmtree(folder / "run", ignore_errors=True)
        command = [str(programs / "screeway"), "drive", "--elsewhere=vehicle-io", f"--bus={bus}"]
        command += [f"--out={folder / 'run'}", *flags, *["--no-record", "--dashboard=off"] * (not watch)]
        with (folder / "log.txt").open("w") as log:
            output = None if watch else log
            self._drive = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
        self._context = zmq.Context()
        self._out, self._in = self._context.socket(zmq.PUB), self._context.socket(zmq.SUB)
        self._out.connect(f"{bus}.in")
        self._in.connect(f"{bus}.out")
        for topic in ("set_point", "controller", "mission", "reply", "pose", "all_done"):
            self._in.subscribe(topic)
        self._steps = 0

    def __enter__(self) -> Link:
        return self

    def __exit__(self, *_: object) -> None:
        self._drive.send_signal(signal.SIGINT)
        self._drive.wait()
        self._context.destroy(linger=0)
        self._sockets.cleanup()

    def send(self, topic: str, body: bytes) -> None:
        self._out.send_multipart([topic.encode(), body])

    def settle(self) -> list[tuple[str, bytes]]:
        """Waits until the daemons have no work left, and gives what they have published meanwhile."""
        from proto.daemons_pb2 import Sync

        self._steps += 1
        question = Sync(token=self._steps).SerializeToString()
        messages: list[tuple[str, bytes]] = []
        limit = time.monotonic() + PATIENCE_S
        while self._drive.poll() is None and time.monotonic() < limit:
            self.send("settle", question)
            while self._in.poll(RESEND_MS):
                topic, body, *_ = self._in.recv_multipart()
                if (topic, body) == (b"all_done", question):
                    return messages
                messages.append((topic.decode(), body))
        raise RuntimeError("the daemons do not answer: see log.txt")
