"""Follows the manual's walk-throughs, word for word."""

import os
import re
import shlex
import signal
import subprocess

from conftest import BIN, PATIENCE_S, ROOT
from test_replay import velodyne_capture

STEP = re.compile(r"Save this as `(\S+)`.*?```\w+\n(.*?)```|```sh\n(.*?)```|(Press Ctrl-C)", re.DOTALL)


def follow(screeway, page):
    """Runs a page's commands and returns their output. One with --stay runs until the page says Ctrl-C."""
    paths = {"PATH": f"{BIN}:{os.environ['PATH']}", "XDG_RUNTIME_DIR": str(screeway.runtime)}
    printed = ""
    for name, content, commands, interrupt in STEP.findall((ROOT / "docs" / page).read_text()):
        if name:
            screeway.write(name, content)
        elif "--stay" in commands:
            staying = screeway.start(*shlex.split(commands)[1:])
            screeway.wait_for_status(lambda status: status["mode"] == "autonomous")
        elif interrupt:
            staying.send_signal(signal.SIGINT)
            assert staying.wait(PATIENCE_S) == 0
        else:
            shell = {"cwd": screeway.folder, "env": os.environ | paths, "timeout": PATIENCE_S}
            printed += subprocess.check_output(["bash", "-ec", commands], text=True, **shell)
    return printed


def test_a_capture_is_mapped(screeway):
    (screeway.folder / "drive.pcap").write_bytes(velodyne_capture(1000, 2))
    assert '"kind":"sweep"' in follow(screeway, "first_map.md")
    assert all((screeway.folder / file).exists() for file in ("site/map.png", "site.yaml", "site.pgm"))
    assert '"kind":"goal"' in (screeway.folder / "route" / "events.jsonl").read_text()


def test_a_vehicle_is_described_and_simulated(screeway):
    printed = follow(screeway, "first_vehicle.md")
    assert len(re.findall("^arrived", printed, re.MULTILINE)) == 3 and '"kind":"fault"' in printed


def test_a_mission_is_planned_run_and_reviewed(screeway):
    assert "The route is" in follow(screeway, "first_mission.md")
    assert [goal["outcome"] for goal in screeway.summary("patrol")["goals"]][-2:] == 2 * ["arrived"]
    assert screeway.summary("replay")["outcome"] == "replayed"
