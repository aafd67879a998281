"""RTK corrections, from RTKLIB's caster to a receiver on a pseudo-terminal."""

import os
import pty
import select
import signal
import subprocess
import tty

import pytest

from conftest import PATIENCE_S
from namespaces import Computer

PASSWORD = "swordfish-77"
CORRECTIONS = bytes(range(256))


@pytest.fixture
def computer():
    """str2str listens on every interface, so it gets a network that has only loopback."""
    if subprocess.run(["unshare", "--net", "true"]).returncode:
        pytest.skip("this user may not create network namespaces")
    yield (computer := Computer())
    computer.holder.communicate()


def start_caster(screeway, computer):
    command = [*computer.shell, "str2str", "-out", f"ntripc://rover:{PASSWORD}@:2101/BASE"]
    caster = subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL, bufsize=0)
    screeway.started.append(caster)
    screeway.wait_for(lambda: b":2101" in subprocess.check_output([*computer.shell, "ss", "-ltn"]))
    return caster


def describe(screeway, password):
    """The configuration, and the receiver's end of its serial line."""
    receiver, line = pty.openpty()
    tty.setraw(line)
    screeway.write("secret", password + "\n")
    text = f"""base: hmmwv
rangefinder: {{address: "udp://127.0.0.1:2368", model: hdl-32e}}
nmea: {{address: {os.ttyname(line)}}}
ntrip: {{address: "tcp://127.0.0.1:2101", mountpoint: BASE, user: rover, password_file: secret}}
controller: {{cruise_speed_m_s: 2}}
"""
    return screeway.write("vehicle.yaml", text), receiver


def test_corrections_reach_the_receiver_and_the_password_reaches_no_file(screeway, computer):
    caster = start_caster(screeway, computer)
    config, receiver = describe(screeway, PASSWORD)
    drive = screeway.start("drive", "--config", config, inside=computer.shell)
    received = bytearray()

    def arrive():
        caster.stdin.write(CORRECTIONS)
        while select.select([receiver], [], [], 0.1)[0]:
            received.extend(os.read(receiver, 4096))
        return 3 * CORRECTIONS in received

    screeway.wait_for(arrive)
    drive.send_signal(signal.SIGINT)
    out, log = drive.communicate(timeout=PATIENCE_S)
    assert "no RTK corrections" not in log
    stored = [file.read_bytes() for file in (screeway.folder / "run").iterdir() if file.is_file()]
    assert any(b"password_file" in content for content in stored)
    assert not any(PASSWORD.encode() in content for content in [*stored, (out + log).encode()])


@pytest.mark.parametrize(
    "password, mountpoint, words",
    [("wrong", "BASE", "refuses the user or the password"), (PASSWORD, "ELSE", "no mountpoint 'ELSE'")],
)
def test_doctor_gives_the_casters_refusal(screeway, computer, password, mountpoint, words):
    caster = start_caster(screeway, computer)
    config, _ = describe(screeway, password)
    flags = "--config", config, "--set", f"ntrip.mountpoint={mountpoint}"
    doctor = screeway.start("doctor", *flags, inside=computer.shell)
    # str2str serves its clients only between reads of its input.
    screeway.wait_for(lambda: caster.stdin.write(CORRECTIONS) and doctor.poll() is not None)
    assert words in doctor.stdout.read()
