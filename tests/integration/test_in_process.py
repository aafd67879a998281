"""Whole missions, with every node in one process."""

import pytest

BOULDER = "goals: [{x: 60, y: 0}]\nobstacles: [{shape: cylinder, x: 30, y: 0, radius: 3, height: 2}]"


def drive(screeway, world, *options, out="run"):
    result = screeway.run("sim", screeway.world(world), "--in-process", "--out", out, *options)
    assert result.stdout.startswith(screeway.summary(out)["outcome"] + ": ")
    assert result.returncode == (0 if screeway.summary(out)["outcome"] == "arrived" else 1)
    return screeway.summary(out)


def test_the_same_seed_gives_the_same_bytes(screeway):
    files = {}
    for out, seed in (("a", 5), ("b", 5), ("c", 6)):
        drive(screeway, BOULDER, "--seed", seed, out=out)
        files[out] = {path.name: path.read_bytes() for path in (screeway.folder / out).iterdir()}
        # These two files hold the folder's name and the time of day.
        del files[out]["command.txt"], files[out]["log.txt"]
    results = {"summary.json", "trajectory.csv", "map.pb", "map.png", "events.jsonl", "config.yaml"}
    assert set(files["a"]) == results
    assert files["a"] == files["b"]
    assert files["a"]["trajectory.csv"] != files["c"]["trajectory.csv"]


def test_the_demo_arrives(screeway):
    assert screeway.run("sim", "demo", "--in-process").returncode == 0


@pytest.mark.parametrize("config", ["hmmwv", "navlab2"])
def test_a_symmetric_obstacle_is_passed_without_dithering(screeway, config):
    summary = drive(screeway, BOULDER, "--config", config)
    assert summary["outcome"] == "arrived"
    assert summary["distance_m"] < 72
    assert min(row["speed"] for row in screeway.trajectory()) == 0


def test_all_six_faults_at_once_are_driven_through(screeway):
    faults = ["rain", "self-echo", "nan", "tilt", "drift", "steering-bias"]
    assert drive(screeway, BOULDER, *(f"--fault={fault}" for fault in faults))["outcome"] == "arrived"


def test_a_later_goal_is_driven_to_after_one_that_cannot_be_reached(screeway):
    summary = drive(screeway, BOULDER.replace("[{x: 60", "[{x: 30, y: 0}, {x: 60"))
    assert summary["outcome"] == "unreachable"
    assert [goal["outcome"] for goal in summary["goals"]] == ["unreachable", "arrived"]


def test_a_time_out_ends_at_rest(screeway):
    assert drive(screeway, BOULDER, "--timeout", 5)["outcome"] == "timeout"
    assert screeway.trajectory()[-1]["speed"] == 0


@pytest.mark.parametrize(
    "fault, words",
    [
        ("lidar-off", "no scans"),
        ("lidar-frozen", "repeats one scan"),
        ("pose-off", "no poses"),
        ("steering-stuck", "steering does not follow"),
    ],
)
def test_a_fault_holds_the_vehicle_until_it_has_cleared(screeway, fault, words):
    summary = drive(screeway, BOULDER, "--fault", f"{fault}@4+8")
    assert summary["outcome"] == "arrived"
    assert [words in found["reason"] for found in summary["faults"]] == [True]
    assert all(row["speed"] == 0 for row in screeway.trajectory() if 9 < row["t"] < 12)
    summary = drive(screeway, BOULDER, "--fault", f"{fault}@4", "--timeout", 12)
    assert summary["outcome"] == "fault" and words in summary["reason"]


@pytest.mark.parametrize("fault, words", [("pose-jump", "jumped 3.0 m"), ("bogged", "it is stuck")])
def test_a_fault_that_only_another_try_can_clear_is_followed_by_one(screeway, fault, words):
    summary = drive(screeway, BOULDER, "--fault", f"{fault}@4+8")
    assert summary["outcome"] == "arrived"
    assert [words in found["reason"] for found in summary["faults"]] == [True]


def test_harm_ends_the_run_as_crashed(screeway):
    blind = ["perception.range_m=2", "perception.ground_range_m=2", "obstacle_voter.unseen_is_free=true"]
    assert drive(screeway, BOULDER, *(f"--set={setting}" for setting in blind))["outcome"] == "crashed"


@pytest.mark.parametrize("gap_s", [0.1, 0.22, 0.6, 3, 20])
def test_a_jump_is_noticed_after_a_gap_of_any_length(screeway, gap_s):
    faults = "--fault=pose-jump@4.05", f"--fault=pose-off@4+{gap_s}"
    summary = drive(screeway, "goals: [{x: 30, y: 0}]", *faults)
    assert any("jumped" in fault["reason"] for fault in summary["faults"])
    assert summary["outcome"] == "arrived"
    assert abs(complex(screeway.trajectory()[-1]["x"] - 30, screeway.trajectory()[-1]["y"])) < 2


def test_brief_faults_that_overlap_do_not_hold_the_vehicle_for_good(screeway):
    faults = "steering-bias", "steering-stuck@2.41+0.30", "lidar-frozen@2.47+0.16"
    flags = [f"--fault={fault}" for fault in faults]
    assert drive(screeway, "goals: [{x: 40, y: -25}]", "--timeout=120", *flags)["outcome"] == "arrived"


def test_the_reason_shown_is_the_fault_that_holds_now(screeway):
    flags = "--fault=lidar-frozen@2+1", "--fault=pose-off@2.5", "--timeout=12"
    log = screeway.run("sim", screeway.world(BOULDER), "--in-process", *flags).stderr
    (line,) = [line for line in log.splitlines() if line.startswith("  10.0 s")]
    assert "no poses" in line


def test_a_frozen_lidar_that_falls_silent_is_said_to_be_silent(screeway):
    flags = "--fault=lidar-frozen@1.12+0.27", "--fault=lidar-off@1.21+0.47", "--timeout=3"
    log = screeway.run("sim", screeway.world(BOULDER), "--in-process", *flags).stderr
    assert "to go  lidar: no scans are coming" in log


def test_a_dashboard_that_is_off_is_no_contradiction(screeway):
    assert drive(screeway, "goals: [{x: 9, y: 0}]", "--dashboard", "off")["outcome"] == "arrived"
