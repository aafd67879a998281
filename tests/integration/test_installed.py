"""What is installed, used from outside the checkout; and the examples of the manual."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import BIN, RELEASE_0_1, RELEASES

EXAMPLES = Path(__file__).resolve().parents[2] / "docs" / "examples"
OLD_EXAMPLES = RELEASE_0_1 / "examples"


def output_of(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """The package's /usr, unpacked."""
    folder = tmp_path_factory.mktemp("package")
    flags = "-D", "CPACK_DEBIAN_COMPRESSION_TYPE=gzip", "-B", folder
    output_of("cpack", *flags, cwd=BIN.parent)
    (package,) = folder.glob("screeway_*.deb")
    assert "libzmq5" in output_of("dpkg-deb", "--field", package, "Depends")
    output_of("dpkg-deb", "--extract", package, folder)
    return folder / "usr"


def test_the_package_drives_the_demo_from_any_folder(prefix, screeway):
    result = screeway.run("sim", "demo", "--in-process", program=prefix / "bin" / "screeway")
    assert result.returncode == 0 and result.stdout.startswith("arrived")


def test_each_daemon_takes_the_flags_of_its_unit(prefix):
    units = prefix / "lib" / "systemd" / "system"
    daemons = {program.name for program in (prefix / "bin").glob("screeway-*")} - {"screeway-wire-sim"}
    assert {unit.stem for unit in units.glob("*.service")} == daemons
    for daemon in daemons:
        assert f" {daemon}.service" in (units / "screeway.target").read_text()
        words = (units / f"{daemon}.service").read_text().split()
        flags = [word.split("=")[0] for word in words if word.startswith("--")]
        manual = output_of(prefix / "bin" / daemon, "--help").split()
        assert flags and set(flags) <= set(manual)


@pytest.mark.parametrize(
    "line, choices",
    [("re", "replay repair repeat resume"), ("sim --in", "--in-process"), ("drive --config ro", "rover")],
)
def test_bash_completes(prefix, line, choices):
    script = f"""source {prefix}/share/bash-completion/completions/screeway
        COMP_WORDS=({prefix}/bin/screeway {line}) COMP_CWORD={len(line.split())}
        _screeway; echo "${{COMPREPLY[@]}}" """
    assert sorted(output_of("bash", "-c", script, cwd=prefix).split()) == sorted(choices.split())


def test_the_units_wait_for_the_network_and_try_again_for_ever(prefix):
    for unit in (prefix / "lib" / "systemd" / "system").glob("*.service"):
        wanted = {"Wants=network-online.target", "After=network-online.target", "StartLimitIntervalSec=0"}
        assert wanted | {"Restart=always"} <= set(unit.read_text().splitlines())


def distinct_examples():
    """The examples of each release, and the current ones where they differ."""
    by_content = {}
    for folder in [release / "examples" for release in RELEASES] + [EXAMPLES]:
        by_content.setdefault(tuple(file.read_text() for file in sorted(folder.glob("*.*"))), folder)
    return list(by_content.values())


@pytest.mark.parametrize("examples", distinct_examples())
def test_outside_programs_build_and_a_node_of_theirs_has_its_say(prefix, screeway, monkeypatch, examples):
    source, build = shutil.copytree(examples, screeway.folder / "mine"), screeway.folder / "build"
    output_of("cmake", "-S", source, "-B", build, "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}")
    output_of("cmake", "--build", build)
    assert output_of(build / "search").startswith("10.00 in 10 steps")

    bus = f"--bus=ipc://{screeway.runtime}/bus"
    monkeypatch.setenv("XDG_DATA_DIRS", str(prefix / "share"))
    screeway.start(bus, program=build / "speed-limit")
    screeway.start("sim", screeway.world("goals: [{x: 90, y: 0}]"), bus, program=prefix / "bin" / "screeway")
    screeway.wait_for(lambda: screeway.status(bus).get("motion_reason") == "the site's speed limit")


def test_each_installed_header_needs_only_installed_ones(prefix):
    headers = sorted((prefix / "include").rglob("*.h"))
    source = "".join(f'#include "{header}"\n' for header in headers)
    flags = "-std=c++20", "-fsyntax-only", "-I", prefix / "include" / "screeway"
    names = {str(header.relative_to(prefix / "include" / "screeway")) for header in headers}
    for release in RELEASES:
        assert names >= set((release / "headers.txt").read_text().split())
    output_of("c++", *flags, "-x", "c++", "-", input=source, cwd=prefix)


@pytest.mark.parametrize("examples", distinct_examples())
def test_the_python_voter_changes_the_route(prefix, screeway, examples):
    def nearest_to_the_nest():
        return min(abs(complex(row["x"] - 40, row["y"])) for row in screeway.trajectory())

    world = screeway.world("goals: [{x: 80, y: 0}]")
    assert screeway.run("sim", world, "--in-process", "--out", "run").returncode == 0
    assert nearest_to_the_nest() < 3

    share, bus = prefix / "share" / "screeway", f"ipc://{screeway.runtime}/bus"
    output_of("protoc", "-I", share, f"--python_out={screeway.folder}", *(share / "proto").glob("*.proto"))
    command = [sys.executable, "-B", examples / "voter.py", bus, "40", "0"]
    modules = screeway.folder if examples == OLD_EXAMPLES else prefix / "lib" / "python3" / "dist-packages"
    screeway.started.append(subprocess.Popen(command, env=os.environ | {"PYTHONPATH": str(modules)}))
    rules = "arbiter.voters.nest={weight: 3, required: true}"
    assert screeway.run("sim", world, "--bus", bus, "--set", rules, "--out", "run").returncode == 0
    assert nearest_to_the_nest() > 4.5
