"""Other programs and other computers on the bus."""

import shutil
import socket
import struct
import subprocess
import sys
from pathlib import Path

import pytest
import zmq
import zmq.auth

from bus_peer import Peer
from conftest import PATIENCE_S
from namespaces import Computer

LATE_ARM = Path(__file__).with_name("late_arm.py")
VEHICLE, OUTPOST, DESK = "10.77.0.1", "10.77.0.2", "10.77.0.3"


def free_ports():
    while True:
        with socket.socket() as first, socket.socket() as second:
            first.bind(("127.0.0.1", 0))
            port = first.getsockname()[1]
            try:
                second.bind(("127.0.0.1", port + 1))
                return port
            except OSError:
                continue


def test_bad_messages_are_counted_and_cut_nobody_off(screeway):
    bus = f"ipc://{screeway.runtime}/bus"
    sim = screeway.start("sim", screeway.world("goals: [{x: 60, y: 0}]"), "--bus", bus, "--out", "run")
    screeway.wait_for(lambda: screeway.status("--bus", bus).get("mode") == "autonomous")
    peer = Peer(f"{bus}.in", f"{bus}.out")
    screeway.wait_for(lambda: peer.hears_itself(b"first"))

    not_a_number = b"\x11" + struct.pack("<d", float("nan"))
    for topic in screeway.status("--bus", bus)["topics"]:
        for frames in [b"\xff\xff\xff"], [], [bytes(9 << 20)]:
            peer.publisher.send_multipart([topic.encode(), *frames])
    for topic in b"pose", b"set_point", b"command", b"votes":
        peer.publisher.send_multipart([topic, not_a_number])
    peer.publisher.send_multipart([b"scan", bytes(70 << 20)])
    screeway.wait_for(lambda: peer.hears_itself(b"second"))

    def all_have_dropped():
        daemons = screeway.status("--bus", bus).get("daemons")
        return daemons and all(daemon.get("dropped", 0) > 0 for daemon in daemons.values())

    screeway.wait_for(all_have_dropped)
    assert sim.wait(PATIENCE_S) == 0 and screeway.summary()["restarts"] == []


def test_the_default_sockets_are_private(screeway):
    screeway.start(program="screeway-bus")
    screeway.wait_for(screeway.sockets)
    folder = screeway.sockets()[0].parent
    assert folder.stat().st_mode & 0o077 == 0
    folder.chmod(0o755)
    assert "only you can open" in screeway.run("status").stderr


def test_only_an_allowed_key_reads_or_publishes(screeway):
    assert screeway.run("keys", "my keys", "laptop", "stolen").returncode == 0
    keys, port = screeway.folder / "my keys", free_ports()
    (keys / "allowed" / "stolen.key").unlink()
    flags = "--bus", f"tcp://127.0.0.1:{port}", "--key", keys / "bus.key_secret"
    screeway.start(*flags, program="screeway-bus")

    def peer(name):
        key = name and zmq.auth.load_certificate(keys / f"{name}.key_secret")
        bus_key = zmq.auth.load_certificate(keys / "bus.key_secret")[0]
        return Peer(f"tcp://127.0.0.1:{port}", f"tcp://127.0.0.1:{port + 1}", key, bus_key)

    strangers, laptop = [peer("stolen"), peer(None)], peer("laptop")
    for _ in range(8):
        assert not any(stranger.hears_itself(b"intruder") for stranger in strangers)
        screeway.wait_for(lambda: laptop.subscriber.poll(0))
        assert laptop.topics() == {b"health"}
    assert not any(stranger.topics() for stranger in strangers)
    screeway.wait_for(lambda: laptop.hears_itself(b"friend"))


def test_keys_are_private_and_never_replaced(screeway):
    def files():
        return {file: file.read_bytes() for file in screeway.folder.rglob("*.key*")}

    screeway.run("keys", "keys", "a")
    before = files()
    assert all(file.stat().st_mode & 0o077 == 0 for file in before)
    assert screeway.run("keys", "keys", "b", "a").returncode == 2 and files() == before
    assert screeway.run("keys", "keys", "b").returncode == 0 and files().items() > before.items()

    (screeway.folder / "keys" / "b.key_secret").chmod(0o644)
    refusals = {"a.key_secret": "needs bus.key_secret", "b.key_secret": "chmod 600", "allowed/a.key": "lacks"}
    for key, words in refusals.items():
        result = screeway.run("sim", "demo", "--bus", "tcp://127.0.0.1:1", "--key", f"keys/{key}")
        assert result.returncode == 2 and words in result.stderr


@pytest.fixture
def computers():
    """Three network namespaces, joined by a switch in the first and cut off from any other network."""
    probe = "ip link add name a type veth peer name b && ip link add name c type bridge"
    if not shutil.which("unshare") or subprocess.run(["unshare", "--net", "sh", "-c", probe]).returncode:
        pytest.skip("this user may not create network namespaces, or the kernel has no veth or bridge")
    vehicle, *others = everyone = [Computer() for _ in range(3)]
    vehicle.ip("link add name switch type bridge", f"addr add {VEHICLE}/24 dev switch", "link set switch up")
    for other, port, address in zip(others, ("outpost", "desk"), (OUTPOST, DESK)):
        vehicle.ip(f"link add name {port} type veth peer name wire netns {other.holder.pid}")
        vehicle.ip(f"link set {port} master switch up")
        other.ip(f"addr add {address}/24 dev wire", "link set wire up")
    yield everyone
    for computer in everyone:
        computer.holder.communicate()


def test_three_computers_drive_and_a_partition_stops_the_vehicle(screeway, computers):
    vehicle, outpost, desk = computers
    screeway.run("keys", "keys", "outpost", "desk", "stolen")
    (screeway.folder / "keys" / "allowed" / "stolen.key").unlink()

    def flags(name):
        return "--bus", f"tcp://{VEHICLE}:7000", "--key", f"keys/{name}.key_secret"

    def start(daemon, computer, name, *more):
        return screeway.start(*flags(name), *more, program=f"screeway-{daemon}", inside=computer.shell)

    def command(computer, name, *words):
        return screeway.run(*words, *flags(name), inside=computer.shell)

    def status():
        return screeway.status(*flags("bus"), inside=vehicle.shell)

    def stands():
        return screeway.trajectory()[-1]["speed"] == 0

    world = screeway.world("obstacles: [{shape: cylinder, x: 70, y: 0, radius: 2, height: 2}]")
    (screeway.folder / "run").mkdir()
    start("bus", vehicle, "bus")
    start("vehicle-io", vehicle, "bus", "--world", world, "--trajectory", "run/trajectory.csv")
    for daemon in "perception", "arbiter", "controller":
        start(daemon, outpost, "outpost")
    for daemon in "planner", "goal-voter", "path-follower":
        start(daemon, desk, "desk")
    screeway.wait_for(lambda: command(desk, "desk", "goto", "100,0").returncode == 0)

    assert "does not allow this --key" in command(desk, "stolen", "status").stdout
    assert command(desk, "stolen", "stop").returncode == 1
    assert status()["mode"] == "disarmed"
    for computer, port in (outpost, "outpost"), (desk, "desk"):
        screeway.wait_for(lambda: command(desk, "desk", "arm").returncode == 0)
        screeway.wait_for(lambda: not stands())
        keys = f"keys/{port}.key_secret", "keys/bus.key_secret"
        options = dict(program=sys.executable, inside=computer.shell, stdin=subprocess.PIPE)
        client = screeway.start("-B", LATE_ARM, VEHICLE, 7000, *keys, **options)
        assert client.stdout.readline() == "joined\n"
        vehicle.ip(f"link set {port} nomaster")
        print(file=client.stdin, flush=True)
        assert client.stdout.readline() == "sent\n"
        screeway.wait_for(stands)
        stood = len(screeway.trajectory())
        screeway.wait_for(lambda: len(screeway.trajectory()) > stood + 20)

        vehicle.ip(f"link set {port} master switch")
        screeway.wait_for(lambda: status().get("hindrance") == "")
        assert status()["mode"] == "disarmed"
        assert all(row["speed"] == 0 for row in screeway.trajectory()[stood:])

    assert command(desk, "desk", "arm").returncode == 0
    screeway.wait_for(lambda: status().get("mission", {}).get("state") == "arrived")
    assert abs(complex(screeway.trajectory()[-1]["x"] - 100, screeway.trajectory()[-1]["y"])) < 3


def test_the_launcher_leaves_a_daemon_to_another_computer(screeway):
    bus = ("--bus", f"tcp://127.0.0.1:{free_ports()}")
    sim = screeway.start("sim", screeway.world("goals: [{x: 12, y: 0}]"), *bus, "--elsewhere", "planner")
    screeway.wait_for(lambda: "silent" in screeway.status(*bus).get("hindrance", ""))
    assert "screeway-planner" not in screeway.children_of(sim)
    screeway.start(*bus, program="screeway-planner")
    assert sim.wait(PATIENCE_S) == 0

    # The planner outlives that run, and must not take the next one's orders for a repeat.
    world = screeway.world("goals: [{x: 24, y: 0}]")
    assert screeway.run("sim", world, *bus, "--elsewhere", "planner", "--out", "run").returncode == 0
    assert screeway.trajectory()[-1]["x"] > 20
