"""The dashboard's routes, and its page in Chromium. The browser's part is in browser/."""

import contextlib
import gzip
import http.client
import json
import os
import re
import signal
import socket
import subprocess
import time
from pathlib import Path
from urllib.parse import urlsplit

import pytest
import zmq
from conftest import PATIENCE_S

ROCKS = "obstacles: [{shape: cylinder, x: 22, y: 1, radius: 2, height: 1.5}]"
ROUTES = "config state scan local_map map_view request manual_drive playback_request".split()


class Dashboard:
    def __init__(self, screeway, *arguments):
        self.process = screeway.start(*arguments)
        for line in self.process.stderr:
            if found := re.search(r"--bus (\S+)", line):
                self.bus = found[1]
            if found := re.search(r"http://\S+", line):
                self.link = found[0]
                break
        self.url = urlsplit(self.link)

    def fetch(self, method, path, body=None, **headers):
        connection = http.client.HTTPConnection(self.url.hostname, self.url.port, timeout=PATIENCE_S)
        try:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            return response.status, response.headers, response.read()
        finally:
            connection.close()

    def post(self, route, body):
        return self.fetch("POST", f"/api/{route}", body, Authorization=f"Bearer {self.url.fragment}")

    def ask(self, route, **question):
        status, _, answer = self.post(route, json.dumps(question))
        assert status == 200, answer
        return json.loads(answer)

    def mode(self):
        return self.ask("state").get("controller", {}).get("mode")

    def browse(self, scene, *arguments):
        script = Path(__file__).with_name("browser") / f"{scene}.js"
        subprocess.run(["node", script, self.link, *map(str, arguments)], check=True, timeout=2 * PATIENCE_S)


@pytest.fixture
def idle(screeway):
    dashboard = Dashboard(screeway, "sim", screeway.world(ROCKS), "--stay", "--out", "run")
    screeway.wait_for(lambda: dashboard.mode() == "MODE_AUTONOMOUS")
    return dashboard


def test_an_operator_clicks_a_goal_sees_it_reached_stops_and_drives_by_hand(screeway, idle):
    idle.browse("drive")
    idle.process.send_signal(signal.SIGINT)
    assert idle.process.wait(PATIENCE_S) == 0
    assert screeway.summary()["outcome"] == "arrived"


def test_a_page_shows_names_as_text_and_a_lost_vehicle_unmistakably(screeway, idle):
    publisher = zmq.Context().socket(zmq.PUB)
    publisher.connect(f"{idle.bus}.in")
    name = "<img src=x onerror=alert(1)>"

    def listed():
        publisher.send_multipart([b"health", bytes([10, len(name)]) + name.encode()])
        return any(daemon["health"]["daemon"] == name for daemon in idle.ask("state")["daemons"])

    screeway.wait_for(listed)
    children = screeway.children_of(idle.process)
    idle.browse("trouble", name, children["screeway-vehicle-io"], children["screeway-dashboard"])
    publisher.close(0)


def test_an_operator_sees_whom_it_waits_for_and_vouches(screeway):
    child = "{path: [{x: 12, y: 3}, {x: 4.6, y: 0}], speed: 1.5, height: 1.1}"
    car = "{path: [{x: 18, y: -22}, {x: 18, y: 60}], speed: 2, length: 4.4, width: 1.8}"
    Dashboard(screeway, "sim", screeway.world(f"movers: [{child}, {car}]"), "--stay").browse("people")


def test_a_replay_is_paused_paced_and_sought(screeway):
    world = screeway.world("goals: [{x: 120, y: 0}]\n" + ROCKS)
    assert screeway.run("sim", world, "--in-process", "--record").returncode == 0
    replay = Dashboard(screeway, "replay", "run", "--stay")
    replay.browse("replay")
    replay.process.send_signal(signal.SIGINT)
    assert replay.process.wait(PATIENCE_S) == 0
    assert screeway.summary("replay")["outcome"] == "replayed"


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


def test_a_port_in_use_is_passed_over_and_a_restart_keeps_the_link(screeway):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        one, two = (Dashboard(screeway, "sim", screeway.world(""), "--dashboard", port) for _ in range(2))
        assert len({port, one.url.port, two.url.port}) == 3
        screeway.wait_for(lambda: one.mode() == "MODE_AUTONOMOUS")
        os.kill(screeway.children_of(one.process)["screeway-dashboard"], signal.SIGKILL)

        def back():
            try:
                return one.mode() == "MODE_AUTONOMOUS"
            except OSError:
                return False

        screeway.wait_for(back)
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
