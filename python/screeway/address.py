"""Where a bus is, and the keys that it asks for."""

from __future__ import annotations

import os
import re
import socket
from pathlib import Path

import zmq


def find_bus() -> str:
    """The address of the one system that this user is running."""
    runtime = os.environ.get("XDG_RUNTIME_DIR")
    folder = Path(runtime, "screeway") if runtime else Path(f"/tmp/screeway-{os.getuid()}")
    running = [f"ipc://{path.with_suffix('')}" for path in sorted(folder.glob("*.in")) if _is_served(path)]
    if not running:
        raise ConnectionError("nothing is running; start 'screeway sim' first")
    if len(running) > 1:
        raise ConnectionError(f"several systems are running; choose one of {', '.join(running)}")
    return running[0]


def _is_served(path: Path) -> bool:
    with socket.socket(socket.AF_UNIX) as probe:
        probe.settimeout(1)
        return probe.connect_ex(str(path)) == 0


def endpoints(address: str) -> tuple[str, str]:
    """The bus's endpoint to publish to, and its endpoint to subscribe to."""
    if address.startswith("ipc://"):
        return f"{address}.in", f"{address}.out"
    if parts := re.fullmatch(r"(tcp://[^:]+):(\d+)", address):
        return address, f"{parts[1]}:{int(parts[2]) + 1}"
    raise ValueError(f"'{address}' is neither ipc://PATH nor tcp://HOST:PORT")


def use_keys(connection: zmq.Socket, key_file: Path) -> None:
    """Sets the socket's CURVE keys from a client's key file, as 'screeway keys' writes it."""
    keys = dict(re.findall(r'([a-z-]+) *= *"([^"]{40})"', key_file.read_text()))
    options = {"bus-key": zmq.CURVE_SERVERKEY, "public-key": zmq.CURVE_PUBLICKEY}
    for name, option in (options | {"secret-key": zmq.CURVE_SECRETKEY}).items():
        if name not in keys:
            raise ValueError(f"{key_file}: it has no {name}")
        connection.setsockopt(option, keys[name].encode())
