"""Messages to and from the bus."""

from __future__ import annotations

import time
from collections.abc import Iterator
from pathlib import Path
from typing import TypeVar

import zmq
from google.protobuf.message import Message

from screeway.address import endpoints, find_bus, use_keys

Kind = TypeVar("Kind", bound=Message)

HEARTBEAT_S = 0.5


class NoAnswer(TimeoutError):
    """The system was silent for longer than was allowed."""


class Listener:
    """Hears some topics from the moment that it is made. Close it, or use it in a `with`."""

    def __init__(self, bus: Bus, *topics: str) -> None:
        self._bus, self._topics = bus, topics
        self._socket = bus.open_socket(zmq.SUB)
        for topic in topics:
            self._socket.subscribe(topic)

    def __enter__(self) -> Listener:
        return self

    def __exit__(self, *_: object) -> None:
        self._socket.close()

    def receive(self, seconds: float) -> tuple[str, bytes] | None:
        """The next message's topic and bytes, or None if none comes in that time."""
        end_s = time.monotonic() + seconds
        while True:
            self._bus.beat()
            left_s = min(end_s - time.monotonic(), HEARTBEAT_S)
            if self._socket.poll(max(round(1000 * left_s), 0)):
                frames = self._socket.recv_multipart()
                # A subscription also takes the topics that only begin with its name.
                if len(frames) > 1 and (topic := frames[0].decode(errors="replace")) in self._topics:
                    return topic, frames[1]
            elif time.monotonic() >= end_s:
                return None


class Bus:
    """A connection to a bus; without an address, to the one system that this user is running.

    An operator's connection sends a heartbeat while it waits for messages. Use it from one thread.
    """

    def __init__(self, address: str = "", key_file: str | Path = "", is_operator: bool = False) -> None:
        self.address, self.key_file = address or find_bus(), key_file
        self._endpoints = endpoints(self.address)
        self._beat_due_s = 0.0 if is_operator else float("inf")
        self._context: zmq.Context = zmq.Context()
        self._out = self.open_socket(zmq.PUB)

    def close(self) -> None:
        self._context.destroy(linger=200)

    def open_socket(self, kind: int) -> zmq.Socket:
        connection = self._context.socket(kind)
        connection.setsockopt(zmq.LINGER, 200)
        if self.key_file:
            use_keys(connection, Path(self.key_file))
        connection.connect(self._endpoints[kind == zmq.SUB])
        return connection

    def publish(self, topic: str, message: Message) -> None:
        self._out.send_multipart([topic.encode(), message.SerializeToString()])

    def beat(self) -> None:
        if time.monotonic() >= self._beat_due_s:
            self._beat_due_s = time.monotonic() + HEARTBEAT_S
            self._out.send_multipart([b"heartbeat", b""])

    def messages(self, topic: str, kind: type[Kind], patience_s: float = float("inf")) -> Iterator[Kind]:
        """Each message of the topic from now on. Raises NoAnswer after a silence of `patience_s`."""
        with Listener(self, topic) as listener:
            while heard := listener.receive(patience_s):
                message = kind()
                message.ParseFromString(heard[1])
                yield message
        raise NoAnswer(f"nothing came on '{topic}' at {self.address} for {patience_s:g} s")
