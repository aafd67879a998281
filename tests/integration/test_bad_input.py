"""Bad input gets exit status 2 and a message that names the cause, and nothing is lost."""

import pytest

GOAL = "goals: [{x: 20, y: 0}]\n"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("sim nowhere.yaml", "nowhere.yaml: No such file"),
        ("sim demo --config humvee", "hmmwv, jackal, navlab2"),
        ("sim demo --set controller.cruise_speed=3", "did you mean 'controller.cruise_speed_m_s'"),
        ("sim demo --fault snow", "rain, self-echo"),
        ("sim demo --fault rain@soon", "NAME[@START_S[+DURATION_S]]"),
        ("sim demo --seed -1", "--seed -1"),
        ("sim demo --speed 0", "--speed 0"),
        ("sim demo --timeout 0", "--timeout"),
        ("sim demo --speed 2 --in-process", "excludes"),
        ("sim demo --dashboard 8700 --in-process", "excludes"),
        ("sim demo --set manoeuvres.enabled=false", "arbiter.voters.path.required"),
        ("sim demo --in-process --set arbiter.voters.nest.required=true", "no other voter can join"),
        ("sim demo --map nowhere.pb", "nowhere.pb"),
        ("sim demo --out /dev/null/run", "--out /dev/null/run"),
        ("sim demo --bus udp://127.0.0.1:5", "ipc://PATH"),
        ("sim demo --bus tcp://192.0.2.1:7000", "needs --key"),
        ("sim demo --bus ipc://b --elsewhere pilot", "choose from localizer, perception"),
        ("stop --bus ipc://b --key nowhere.key_secret", "nowhere.key_secret: No such file"),
        ("keys k bus", "cannot be a computer's name"),
        ("goto 12", "X,Y"),
        ("goto 1,5,2,5", "X,Y"),
        ("goto nan,0", "X,Y"),
        ("goto nowhere.gpx", "nowhere.gpx: No such file"),
        ("goto 40N 79W --metres", "not X,Y"),
        ("fence", "a file or --clear"),
        ("sim demo --mission nowhere.kml", "nowhere.kml: No such file"),
        ("sim demo --set mission.fence_margin_m=2", "manoeuvres.margin_m"),
        ("watch psoe", "did you mean 'pose'"),
        ("fly", "fly"),
    ],
)
def test_a_bad_command(screeway, arguments, cause):
    result = screeway.run(*arguments.split())
    assert (result.returncode, result.stdout) == (2, "")
    assert cause in result.stderr


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("goal: [{x: 1, y: 2}]", "my world.yaml:2: unknown key 'goal'; did you mean 'goals'"),
        ("goals: [{x: 1}]", "my world.yaml:2: goals.y is missing"),
        (GOAL + "---\n, water: []", "my world.yaml:4: not YAML (a stray comma)"),
        ("goals: [{x: 20001, y: 0}]", "goal 1: it is 20.0 km from the vehicle"),
        ("goals: {x: 1, y: 2}", "must be a list"),
        (GOAL + "terrain: nowhere.tif", "nowhere.tif: no such file"),
        (GOAL + "terrain: my world.yaml", "not a raster"),
        (GOAL + "obstacles: [{shape: cone, x: 9, y: 9, height: 1}]", "cylinder or box"),
        (GOAL + "obstacles: [{shape: box, x: 9, y: 9, height: 1, radius: 1}]", "a length and a width"),
        (GOAL + "water: [{x: 1, y: 0, radius: 2}]", "cannot stand at the start"),
    ],
)
def test_a_bad_world_leaves_an_earlier_run_alone(screeway, text, cause):
    earlier = screeway.folder / "run" / "summary.json"
    earlier.parent.mkdir()
    earlier.write_text("kept")
    result = screeway.run("sim", screeway.world(text), "--out", "run")
    assert result.returncode == 2
    assert cause in result.stderr
    assert earlier.read_text() == "kept"


def test_a_folder_in_use_is_refused(screeway):
    screeway.start("sim", screeway.world(""), "--out", "run")
    screeway.wait_for((screeway.folder / "run" / "trajectory.csv").exists)
    result = screeway.run("sim", "demo", "--out", "run")
    assert result.returncode == 2
    assert "another run" in result.stderr


def test_a_command_with_nothing_running_says_so(screeway):
    result = screeway.run("stop")
    assert result.returncode == 1
    assert "nothing is running" in result.stderr
