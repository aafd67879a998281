"""What each release offered still works. Never edit the frozen copies in ../compatibility."""

import json
import re
import subprocess
from collections import Counter

import pytest
import yaml
import zmq
from conftest import RELEASE_0_1, RELEASES, ROOT
from dashboard import Dashboard
from google.protobuf import descriptor_pb2, message_factory

CONFIGS = ["hmmwv", "navlab2", "rover", "can/example", "can/example-pedals", "can/raptor"]
SHORT = "goals: [{x: 12, y: 0}]"
every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def schema_in(root, scratch):
    names = sorted(str(file.relative_to(root)) for file in (root / "proto").glob("*.proto"))
    flags = "--include_imports", f"--descriptor_set_out={scratch / 'schema.pb'}"
    subprocess.run(["protoc", *flags, *names], cwd=root, check=True)
    return descriptor_pb2.FileDescriptorSet.FromString((scratch / "schema.pb").read_bytes()).file


def messages_in(root, scratch):
    """A factory for the messages of the tree or release at `root`, and their descriptors."""
    factory, messages = message_factory.MessageFactory(), []
    for file in schema_in(root, scratch):
        factory.pool.Add(file)
        messages += factory.pool.FindFileByName(file.name).message_types_by_name.values()
    return factory, messages


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    """The classes of release 0.1's messages, by their names."""
    classes = message_factory.GetMessages(schema_in(RELEASE_0_1, tmp_path_factory.mktemp("old")))
    return {name.removeprefix("screeway."): kind for name, kind in classes.items()}


@pytest.fixture(scope="module")
def new(tmp_path_factory):
    return messages_in(ROOT, tmp_path_factory.mktemp("new"))[0]


def limits_of(field, factory):
    options = factory.GetPrototype(factory.pool.FindMessageTypeByName("google.protobuf.FieldOptions"))
    extension = factory.pool.FindExtensionByName("screeway.limits")
    factory.GetPrototype(extension.message_type)
    options.RegisterExtension(extension)
    return options.FromString(field.GetOptions().SerializeToString()).Extensions[extension]


def fields_under(message):
    for field in message.fields:
        yield field
    for nested in message.nested_types:
        yield from fields_under(nested)


@every_release
def test_every_field_and_key_keeps_its_name_number_type_and_range(release, new, tmp_path):
    _factory, messages = messages_in(release, tmp_path)
    ours = [message for message in messages if message.file.name.startswith("proto/")]
    fields = [field for message in ours for field in fields_under(message)]
    assert len(fields) > 400
    for was in fields:
        now = new.pool.FindFieldByName(was.full_name)
        assert (now.number, now.type, now.label) == (was.number, was.type, was.label), was.full_name
        assert now.containing_type.file.name == was.containing_type.file.name, was.full_name
        if was.message_type:
            assert now.message_type.full_name == was.message_type.full_name
        if was.enum_type:
            values = [{(value.name, value.number) for value in f.enum_type.values} for f in (was, now)]
            assert values[0] <= values[1]
        before, after = limits_of(was, new), limits_of(now, new)
        assert not after.HasField("min") or before.HasField("min") and after.min <= before.min, was.full_name
        assert not after.HasField("max") or before.HasField("max") and after.max >= before.max, was.full_name
        assert after.max_length == 0 or after.max_length >= before.max_length > 0, was.full_name
        assert before.needed or not after.needed, was.full_name


@every_release
def test_every_command_takes_its_flags(screeway, release):
    for line in (release / "commands.txt").read_text().splitlines():
        command, flags = line.split(": ")
        program, *verb = command.split()
        usage = screeway.run(*verb, "--help", program=program).stdout
        found = re.findall(r"^  (?:-h,)?(--[a-z-]+)( (?:TEXT|FLOAT|INT|UINT))?", usage, re.MULTILINE)
        assert set(flags.split()) <= {flag + ("=" if value else "") for flag, value in found}, command


@pytest.mark.parametrize("name", CONFIGS)
def test_a_shipped_configuration_drives_by_its_name_and_as_a_copy(screeway, name):
    def copy_of(config):
        return config.split("/")[-1].removesuffix(".yaml") + ".yaml"

    # A bare name would find today's shipped base, so the copies name their bases as files.
    for each in CONFIGS:
        text = (RELEASE_0_1 / "config" / f"{each}.yaml").read_text()
        text = re.sub(r"(?m)^base: (\S+)", lambda base: f"base: {copy_of(base[1])}", text)
        screeway.write(copy_of(each), text)
    for config in name, copy_of(name):
        result = screeway.run("sim", screeway.world(SHORT), "--in-process", "--config", config)
        assert result.returncode == 0, result.stderr


def test_a_key_that_has_no_effect_any_more_says_so_once(screeway, new):
    file = RELEASE_0_1 / "config" / "hmmwv.yaml"
    said = screeway.run("sim", screeway.world(SHORT), "--config", file, "--speed", 2).stderr
    sections = new.pool.FindMessageTypeByName("screeway.Config").fields_by_name
    for section, values in yaml.safe_load(file.read_text()).items():
        for key in values if isinstance(values, dict) else ():
            retired = limits_of(sections[section].message_type.fields_by_name[key], new).retired
            assert len(re.findall(rf"\b{section}\.{key}\b", said)) == int(retired), said


@pytest.mark.parametrize("world, config", [("demo", "hmmwv"), ("yard", "rover")])
def test_a_shipped_world_is_driven(screeway, world, config):
    file = RELEASE_0_1 / "config" / "worlds" / f"{world}.yaml"
    assert screeway.run("sim", file, "--in-process", "--config", config).returncode == 0


def test_a_client_with_the_old_messages_commands_the_daemons_and_reads_them(screeway, old):
    bus = f"ipc://{screeway.runtime}/bus"
    screeway.start("sim", screeway.world(""), "--bus", bus, "--dashboard", "off")
    types = dict(line.split() for line in (RELEASE_0_1 / "topics.txt").read_text().splitlines())
    context = zmq.Context()
    context.linger = 0
    publisher, subscriber = context.socket(zmq.PUB), context.socket(zmq.SUB)
    publisher.connect(f"{bus}.in")
    subscriber.connect(f"{bus}.out")
    subscriber.subscribe("")
    latest = {topic: old[kind]() for topic, kind in types.items()}
    heard = set()

    def until(condition, topic=None, message=None):
        def holds():
            while subscriber.poll(0):
                name, body = subscriber.recv_multipart()
                if (name := name.decode()) in types:
                    latest[name] = old[types[name]].FromString(body)
                    heard.add(name)
            if topic:
                publisher.send_multipart([topic.encode(), message().SerializeToString()])
            return condition()

        screeway.wait_for(holds)

    def ask(id, **action):
        until(lambda: latest["reply"].id == id, "request", lambda: old["Request"](id=id, **action))
        assert latest["reply"].accepted

    def reverse():
        return old["ManualDrive"](speed_m_s=-1, expiry_s=latest["clock"].time_s + 0.5)

    until(lambda: latest["controller"].mode == 1)
    ask(1, goal={"x_m": 15})
    until(lambda: latest["mission"].state == 3 and latest["cells"].window.terrain)
    assert abs(latest["pose"].x_m - 15) < 3
    assert set(latest["cells"].window.terrain) <= {0, 1, 2, 3}
    ask(2, mode="MODE_MANUAL")
    until(lambda: latest["pose"].speed_m_s < -0.5, "manual_drive", reverse)
    ask(3, mode="MODE_STOPPED")
    until(lambda: latest["pose"].speed_m_s == 0)
    assert heard >= {"scan", "votes", "command", "set_point", "manoeuvre", "health", "vehicle", "cost_reply"}


def test_keys_in_the_old_format_open_a_bus(screeway):
    public, secret = (key.decode() for key in zmq.curve_keypair())
    text = f'metadata\n    screeway-version = "1"\n    bus-key = "{public}"\n'
    text += f'curve\n    public-key = "{public}"\n    secret-key = "{secret}"\n'
    (screeway.folder / screeway.write("bus.key_secret", text)).chmod(0o600)
    flags = "--bus", f"ipc://{screeway.runtime}/bus", "--key", "bus.key_secret"
    screeway.start("sim", screeway.world(""), "--dashboard", "off", *flags)
    screeway.wait_for(lambda: screeway.status(*flags).get("mode") == "autonomous")


def test_each_route_of_the_dashboard_answers_with_the_fields_that_it_had(screeway, old):
    dashboard = Dashboard(screeway, "sim", screeway.world(""), "--stay")
    screeway.wait_for(lambda: dashboard.mode() == "MODE_AUTONOMOUS" and dashboard.ask("scan")["width"] > 0)
    view = {"south_west": {"x_m": -9, "y_m": -9}, "north_east": {"x_m": 9, "y_m": 9}}
    for route, question, kind in [
        ("state", {}, "DashboardState"),
        ("config", {}, "Config"),
        ("scan", {}, "RangePicture"),
        ("local_map", {}, "Raster"),
        ("map_view", view, "MapView"),
        ("request", {"mode": "MODE_STOPPED"}, "Reply"),
        ("manual_drive", {"speed_m_s": 1}, "google.protobuf.Empty"),
        ("playback_request", {}, "google.protobuf.Empty"),
    ]:
        answer = dashboard.ask(route, **question)
        fields = old[kind].DESCRIPTOR.fields if kind in old else []
        assert {field.name for field in fields if not field.message_type} <= set(answer), route
    parts = {"pose", "controller", "mission", "votes", "daemons", "track"}
    screeway.wait_for(lambda: parts <= set(dashboard.ask("state")))


def test_the_stored_map_and_track_open_whole(screeway, old):
    assert screeway.run("export", RELEASE_0_1 / "run", "map.yaml", "track.geojson").returncode == 0
    pixels = Counter((screeway.folder / "map.pgm").read_bytes().split(b"255\n", 1)[1])
    assert pixels == {254: 13444, 205: 5178, 0: 12}
    (line,) = json.loads((screeway.folder / "track.geojson").read_text())["features"]
    rows = (RELEASE_0_1 / "run" / "trajectory.csv").read_text().splitlines()[1:]
    assert len(line["geometry"]["coordinates"]) in (len(rows), len({row.split(",")[1] for row in rows}))

    flags = "--in-process", "--map", RELEASE_0_1 / "run" / "map.pb", "--out", "run"
    assert screeway.run("sim", RELEASE_0_1 / "world.yaml", *flags).returncode == 0
    saved = old["SavedMap"].FromString((screeway.folder / "run" / "map.pb").read_bytes())
    assert saved.version == 1
    assert sum(patch.terrain.count(1) for patch in saved.patches) >= 13400


def test_a_summary_and_a_track_have_what_the_stored_ones_have(screeway):
    def shape(value):
        if isinstance(value, dict):
            return {(key, *inner) for key, item in value.items() for inner in shape(item)}
        if isinstance(value, list):
            return {("[]", *inner) for item in value for inner in shape(item)} | {("[]",)}
        return {(type(value).__name__,)}

    assert screeway.run("sim", RELEASE_0_1 / "world.yaml", "--in-process", "--record").returncode == 0
    stored = json.loads((RELEASE_0_1 / "run" / "summary.json").read_text())
    assert shape(stored) <= shape(screeway.summary()) and screeway.summary()["version"] == stored["version"]
    columns = (RELEASE_0_1 / "run" / "trajectory.csv").read_text().split("\n")[0].split(",")
    assert list(screeway.trajectory()[0])[: len(columns)] == columns


def test_the_stored_recording_is_shown_as_it_was(screeway):
    replay = Dashboard(screeway, "replay", RELEASE_0_1 / "run", "--stay")
    replay.ask("playback_request", seek_s=3, paused=True)
    screeway.wait_for(lambda: replay.ask("state")["time_s"] == 3)
    state = replay.ask("state")
    assert (state["controller"]["mode"], state["mission"]["state"]) == ("MODE_AUTONOMOUS", "MISSION_DRIVING")
    assert 1 < state["pose"]["x_m"] < 13 and state["votes"] and state["track"]["xy_m"]
    assert replay.ask("scan")["echoes"] and replay.ask("local_map")["pixels"]
    assert ("goal", "arrived") in [(event["kind"], event["what"]) for event in replay.ask("events")["events"]]


@pytest.mark.parametrize("flags", [[], ["--anew"]])
def test_the_stored_recording_plays_whole_and_is_not_verified_against_another_version(screeway, flags):
    assert len(screeway.decode(RELEASE_0_1 / "run" / "run.mcap", kind="sweep")) == 68
    assert screeway.run("replay", RELEASE_0_1 / "run", "--in-process", "--out", "run", *flags).returncode == 0
    assert screeway.summary()["messages"]["scan"] == 68
    assert [(goal["x"], goal["outcome"]) for goal in screeway.summary()["goals"]] == [(14, "arrived")]
    result = screeway.run("replay", RELEASE_0_1 / "run", "--verify")
    assert result.returncode == 1 and "version 0.1.0" in result.stdout and "differs" not in result.stdout


@pytest.mark.parametrize("release", RELEASES[1:], ids=lambda release: release.name)
def test_a_later_releases_run_folder_and_saved_mission_open_whole(screeway, release):
    run, stored = release / "run", json.loads((release / "run" / "summary.json").read_text())
    assert screeway.run("replay", run, "--in-process", "--out", "run").returncode == 0
    assert screeway.summary()["messages"]["scan"] == stored["messages"]["scan"]
    assert [goal["outcome"] for goal in screeway.summary()["goals"]] == ["arrived"]

    flags = "--config", run / "config.yaml", "--map", run / "map.pb", "--mission", release / "mission.geojson"
    assert screeway.run("sim", release / "world.yaml", "--in-process", "--out", "run", *flags).returncode == 0
    assert [goal["outcome"] for goal in screeway.summary()["goals"]] == ["arrived"] * 2
