import contextlib
import json
import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROVE = ROOT / "tests" / "proving_ground" / "prove"
RELEASE_0_1 = ROOT / "tests" / "compatibility" / "release_0_1"
RELEASES = sorted(RELEASE_0_1.parent.glob("release_*"))
BIN = Path(os.environ.get("SCREEWAY_BIN", ROOT / "build" / "bin"))
DATA = Path(os.environ.get("SCREEWAY_DATA", ROOT.parent / "shared" / "data"))
PATIENCE_S = float(os.environ.get("SCREEWAY_PATIENCE_S", 240))
FAR_GOAL = "goals: [{x: 900, y: 0}]"


def read_with_mcap_core(file):
    script = Path(__file__).with_name("read_recording.js")
    return json.loads(subprocess.run(["node", script, file], check=True, stdout=subprocess.PIPE).stdout)


class Screeway:
    """Runs the programs in a scratch folder, with a folder of their own for sockets."""

    def __init__(self, folder, runtime):
        self.folder = folder
        self.runtime = runtime
        self.started = []

    def start(self, *arguments, program="screeway", inside=(), **options):
        process = subprocess.Popen(
            [*inside, BIN / program, *map(str, arguments)],
            cwd=self.folder,
            env=os.environ | {"XDG_RUNTIME_DIR": str(self.runtime)},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            **options,
        )
        self.started.append(process)
        return process

    def run(self, *arguments, **options):
        process = self.start(*arguments, **options)
        out, err = process.communicate(timeout=PATIENCE_S)
        return subprocess.CompletedProcess(arguments, process.returncode, out, err)

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return name

    def decode(self, *arguments, kind):
        result = self.run("decode", *arguments)
        assert result.returncode == 0, result.stderr
        return [line for line in map(json.loads, result.stdout.splitlines()) if line["kind"] == kind]

    def world(self, text):
        return self.write("my world.yaml", "start: {x: 0, y: 0}\n" + text)

    def summary(self, out="run"):
        return json.loads((self.folder / out / "summary.json").read_text())

    def trajectory(self, out="run"):
        """The complete rows that the run has written to trajectory.csv so far."""
        file = self.folder / out / "trajectory.csv"
        header, *rows = (file.read_text() if file.exists() else "").split("\n")[:-1] or [""]
        return [dict(zip(header.split(","), map(float, row.split(",")))) for row in rows]

    def sockets(self):
        return [path for path in self.runtime.rglob("*") if path.is_socket()]

    def children_of(self, process):
        ids = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
        children = {}
        for id in ids:
            with contextlib.suppress(FileNotFoundError, ProcessLookupError):
                children[Path(f"/proc/{id}/exe").readlink().name] = int(id)
        return children

    def status(self, *flags, partial=False, **options):
        result = self.run("status", "--json", *flags, **options)
        return json.loads(result.stdout or "{}") if result.returncode == 0 or partial else {}

    def wait_for(self, condition, period_s=0.05):
        limit = time.monotonic() + PATIENCE_S
        while not condition():
            assert time.monotonic() < limit
            time.sleep(period_s)

    def wait_for_status(self, condition):
        def holds():
            status = self.status()
            return "pose" in status and "mission" in status and condition(status)

        self.wait_for(holds)


@pytest.fixture
def screeway(tmp_path):
    # The path of a socket must be short.
    programs = Screeway(tmp_path, Path(tempfile.mkdtemp(dir="/tmp")))
    yield programs
    for process in programs.started:
        process.kill()
        process.wait()
    shutil.rmtree(programs.runtime, ignore_errors=True)


@pytest.fixture
def outside():
    """Finds public data that is no part of the project, or skips the test."""

    def find(name):
        if not (DATA / name).exists():
            pytest.skip(f"{name} is absent; SCREEWAY_DATA names the folder that holds it")
        return DATA / name

    return find


@pytest.fixture
def idle(screeway):
    """The dashboard of a simulated vehicle that is armed and has no goal."""
    from dashboard import ROCKS, Dashboard

    dashboard = Dashboard(screeway, "sim", screeway.world(ROCKS), "--stay", "--out", "run")
    screeway.wait_for(lambda: dashboard.mode() == "MODE_AUTONOMOUS")
    return dashboard
