"""The manual's example of a bridge, in lock-step with `drive`."""

import os
import signal
import subprocess
import sys

from conftest import BIN, PATIENCE_S, ROOT


def test_the_example_bridge_waits_for_a_slow_daemon_and_arrives(screeway):
    bus = f"ipc://{screeway.runtime}/bus"
    example = [sys.executable, "-B", ROOT / "docs" / "examples" / "bridge.py", bus]
    environment = os.environ | {"PYTHONPATH": str(BIN.parent / "python")}
    screeway.started.append(subprocess.Popen(example, env=environment))
    flags = ["--config=rover", f"--bus={bus}", "--elsewhere=vehicle-io", "--dashboard=off"]
    drive = screeway.start("drive", *flags)
    screeway.wait_for(lambda: screeway.status("--bus", bus).get("hindrance") == "")
    assert screeway.run("goto", "150,40", "--bus", bus).returncode == 0
    assert screeway.run("arm", "--bus", bus).returncode == 0

    # In real time, a second without perception would disarm the vehicle.
    perception = screeway.children_of(drive)["screeway-perception"]
    os.kill(perception, signal.SIGSTOP)
    held = screeway.run("watch", "clock", "--count=20", "--bus", bus, inside=["timeout", "1"])
    os.kill(perception, signal.SIGCONT)
    assert held.stdout.count("\n") < 2
    screeway.wait_for(lambda: screeway.status("--bus", bus)["mission"]["state"] == "arrived")

    drive.send_signal(signal.SIGINT)
    assert drive.wait(PATIENCE_S) == 0
    end = screeway.trajectory()[-1]
    assert abs(complex(end["x"] - 150, end["y"] - 40)) < 1
    assert screeway.summary()["faults"] == []


def test_only_a_drive_has_a_bridge_elsewhere(screeway):
    result = screeway.run("sim", "demo", f"--bus=ipc://{screeway.runtime}/bus", "--elsewhere=vehicle-io")
    assert result.returncode == 2 and "choose from localizer" in result.stderr
