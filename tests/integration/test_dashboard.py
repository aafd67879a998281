"""The dashboard's HTTP routes."""

import contextlib
import gzip
import json
import os
import re
import signal
import socket
import time
from pathlib import Path

from conftest import PATIENCE_S
from dashboard import Dashboard

ROUTES = "config state scan local_map map_view request manual_drive playback_request".split()
ROUTES += "events locate basemap open_mission save_mission".split()


def test_without_the_token_there_is_only_the_page(idle):
    assert idle.url.hostname == "127.0.0.1"
    status, headers, page = idle.fetch("GET", "/")
    assert status == 200 and idle.url.fragment.encode() not in page
    assert "frame-ancestors 'none'" in headers["Content-Security-Policy"]
    stop = json.dumps({"mode": "MODE_STOPPED"})
    for route in ROUTES:
        for token in ({}, {"Authorization": "Bearer "}, {"Authorization": "Bearer " + 32 * "0"}):
            assert idle.fetch("POST", f"/api/{route}", stop, **token)[0] == 403
        assert idle.fetch("GET", f"/api/{route}")[0] == 404
    _, headers, _ = idle.fetch("OPTIONS", "/api/request", Origin="http://127.0.0.1:1")
    assert not [name for name in headers if name.lower().startswith("access-control")]
    assert idle.mode() == "MODE_AUTONOMOUS"


def test_bad_late_and_overtaken_commands_do_nothing(screeway, idle):
    for body in ("{", "{}", '{"goal": {"x_m": 1e9}}', '{"goal": {"x_m": "NaN"}}', '{"mood": 1}', b"\xff"):
        assert idle.post("request", body)[0] == 400
    assert "too late" in idle.ask("request", goal={"x_m": 30})["text"]
    seen_s = idle.ask("state")["time_s"]
    screeway.wait_for(lambda: idle.ask("state")["time_s"] > seen_s)
    assert idle.ask("request", mode="MODE_STOPPED")["accepted"]
    assert not idle.ask("request", mode="MODE_AUTONOMOUS", expiry_s=seen_s + 2)["accepted"]
    assert idle.mode() == "MODE_STOPPED"


def test_a_port_in_use_is_passed_over_and_a_restart_keeps_the_link_and_the_track(screeway):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        one, two = (Dashboard(screeway, "sim", screeway.world(""), "--dashboard", port) for _ in range(2))
        assert len({port, one.url.port, two.url.port}) == 3
        screeway.wait_for(lambda: one.mode() == "MODE_AUTONOMOUS")
        assert screeway.run("goto", "30,0", "--wait", "--bus", one.bus).returncode == 0
        track = one.ask("state")["track"]["xy_m"]
        assert len(track) > 20
        os.kill(screeway.children_of(one.process)["screeway-dashboard"], signal.SIGKILL)

        def back():
            try:
                return one.mode() == "MODE_AUTONOMOUS"
            except OSError:
                return False

        screeway.wait_for(back)
        assert one.ask("state")["track"]["xy_m"][: len(track)] == track
    refused = screeway.run("sim", "demo", "--dashboard", "70000")
    assert refused.returncode == 2 and "65535" in refused.stderr


def test_clients_that_read_nothing_hold_up_neither_the_vehicle_nor_a_stop(screeway, idle):
    assert screeway.run("goto", "300,0").returncode == 0
    request = f"POST /api/scan HTTP/1.1\r\nAuthorization: Bearer {idle.url.fragment}\r\n"
    stalled = [socket.create_connection((idle.url.hostname, idle.url.port)) for _ in range(24)]
    for client in stalled:
        client.sendall(50 * f"{request}Content-Length: 0\r\n\r\n".encode())
        time.sleep(0.05)
    screeway.wait_for(lambda: idle.ask("state")["pose"]["x_m"] > 30)
    assert idle.ask("request", mode="MODE_STOPPED")["accepted"]
    idle.process.send_signal(signal.SIGINT)
    idle.process.wait(PATIENCE_S)
    assert screeway.summary()["faults"] == []


def test_a_body_is_bounded_in_any_encoding_and_unread_without_the_token(screeway, idle):
    def peak_mb():
        status = Path(f"/proc/{screeway.children_of(idle.process)['screeway-dashboard']}/status").read_text()
        return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) / 1024

    def status_of(head, pieces):
        with socket.create_connection((idle.url.hostname, idle.url.port), PATIENCE_S) as client:
            with contextlib.suppress(ConnectionError):
                for piece in [head.encode(), *pieces]:
                    client.sendall(piece)
            with contextlib.suppress(ConnectionError):
                return client.recv(12)[9:]

    megabyte = b" " * (1 << 20)
    chunks = 100 * [b"100000\r\n" + megabyte + b"\r\n"] + [b"0\r\n\r\n"]
    packed = gzip.compress(100 * megabyte)
    token = f"Authorization: Bearer {idle.url.fragment}\r\n"
    before_mb = peak_mb()
    for start, status in [
        ("POST /api/state HTTP/1.1\r\n", b"403"),
        ("POST /api/state HTTP/1.1\r\n" + token, b"413"),
        ("PUT /elsewhere HTTP/1.1\r\n", b"404"),
    ]:
        gzipped = f"Content-Encoding: gzip\r\nContent-Length: {len(packed)}\r\n\r\n"
        assert status_of(start + gzipped, [packed]) == status
        # The dashboard may hang up on a client that goes on sending.
        assert status_of(start + "Transfer-Encoding: chunked\r\n\r\n", chunks) in (status, None)
    status_of("GET / HTTP/1.1\r\nLong: ", 100 * [megabyte])
    assert peak_mb() < before_mb + 30

    headers = {"Authorization": f"Bearer {idle.url.fragment}"}
    assert idle.fetch("POST", "/api/state", iter([b"{", b"}"]), **headers)[0] == 200
    headers["Content-Encoding"] = "gzip"
    assert idle.fetch("POST", "/api/state", gzip.compress(b"{}"), **headers)[0] == 200
