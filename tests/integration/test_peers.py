"""Screeway's MAVLink, slcan and DBC code against node-mavlink, python-can and canmatrix."""

import json
import math
import random
import subprocess
from pathlib import Path

import can
import canmatrix.formats
import pytest
import yaml
from conftest import BIN, PATIENCE_S

PEERS = Path(__file__).resolve().parents[1] / "peers"
SHIPPED = Path(__file__).resolve().parents[2] / "config" / "can"
RAPTOR_DBC = "can/raptor/New_Eagle_DBW_3.4.dbc"

# Each field as the standard names it, as Screeway does, and a value that no other field has.
TARGETS = [("target_system", "target_system", 201), ("target_component", "target_component", 202)]
PLACE = [("lat", "lat_e7", -353632620), ("lon", "lon_e7", 1491652370), ("alt", "altitude_mm", -5840)]
BOOT = [("time_boot_ms", "boot_ms", 4000000000)]
MESSAGES = {
    "HEARTBEAT": [
        ("custom_mode", "custom_mode", 70000), ("type", "type", 10), ("autopilot", "autopilot", 8),
        ("base_mode", "base_mode", 129), ("system_status", "system_status", 5),
        ("mavlink_version", "version", 3),
    ],
    "GPS_RAW_INT": PLACE + [
        ("time_usec", "time_us", 2**50), ("eph", "hdop_e2", 121), ("epv", "vdop_e2", 65535),
        ("vel", "speed_cm_s", 300), ("cog", "course_cdeg", 35999), ("fix_type", "fix_type", 6),
        ("satellites_visible", "satellites", 17),
    ],
    "ATTITUDE": BOOT + [
        ("roll", "roll", 0.5), ("pitch", "pitch", -0.25), ("yaw", "yaw", 3), ("rollspeed", "roll_rate", 4),
        ("pitchspeed", "pitch_rate", 5), ("yawspeed", "yaw_rate", -6),
    ],
    "GLOBAL_POSITION_INT": BOOT + PLACE + [
        ("relative_alt", "above_home_mm", 77), ("vx", "north_cm_s", -150), ("vy", "east_cm_s", 250),
        ("vz", "down_cm_s", -3), ("hdg", "heading_cdeg", 35000),
    ],
    "COMMAND_LONG": TARGETS + [(f"param{k}", "parameters", k + 0.5) for k in range(1, 8)] + [
        ("command", "command", 511), ("confirmation", "confirmation", 2),
    ],
    "COMMAND_ACK": TARGETS + [
        ("command", "command", 400), ("result", "result", 4), ("progress", "progress", 50),
        ("result_param2", "detail", -9),
    ],
    "SET_POSITION_TARGET_LOCAL_NED": BOOT + TARGETS + [
        (prefix + axis, ours, 10 * len(prefix) + k)
        for prefix, ours in [("", "position"), ("v", "velocity"), ("af", "acceleration")]
        for k, axis in enumerate("xyz", 1)
    ] + [
        ("yaw", "yaw", 0.5), ("yaw_rate", "yaw_rate", -0.25), ("type_mask", "ignored", 1511),
        ("coordinate_frame", "frame", 8),
    ],
    "PARAM_REQUEST_READ": TARGETS + [("param_index", "index", -1), ("param_id", "name", "MOT_SPD_SCA_BASE")],
    "PARAM_VALUE": [
        ("param_value", "value", 0.5), ("param_count", "count", 900), ("param_index", "index", 65535),
        ("param_id", "name", "MOT_SPD_SCA_BASE"), ("param_type", "type", 9),
    ],
    "STATUSTEXT": [("severity", "severity", 4), ("text", "text", "Fifty letters, and no zero. " + "x" * 22)],
}


def pipe(command, given):
    return subprocess.run(command, input=given, capture_output=True, check=True, timeout=PATIENCE_S).stdout


def to_lines(items):
    return "".join(json.dumps(item) + "\n" for item in items).encode()


def from_lines(text):
    return [json.loads(line) for line in text.splitlines()]


@pytest.mark.parametrize("version", ["1", "2", "signed"])
def test_every_mavlink_message_passes_both_ways(version):
    codec = ["node", PEERS / "mavlink_codec.js"]
    messages = dict(MESSAGES)
    if version == "1":
        messages["COMMAND_ACK"] = [("command", "command", 400), ("result", "result", 4)]
    sent = [(name, {theirs: value for theirs, _, value in fields}) for name, fields in messages.items()]
    blank = [(name, {}) for name in messages]  # Blank messages lose their trailing zeros.
    written = pipe([*codec, "write", version], to_lines([*sent, ("SYS_STATUS", {}), *blank]))

    ours = from_lines(pipe([BIN / "screeway-peer", "mavlink"], written))
    assert len(ours) == 2 * len(messages)
    for fields, line in zip(messages.values(), ours):
        for _, name, value in fields:
            if isinstance(value, str):
                assert bytes(line["fields"][name]).decode() == value
            elif isinstance(line["fields"][name], list):
                assert line["fields"][name] == [each for _, other, each in fields if other == name]
            else:
                assert line["fields"][name] == value

    back = from_lines(pipe([*codec, "read"], b"".join(bytes(line["bytes"]) for line in ours)))
    assert len(back) == len(ours)
    for sequence, ((name, fields), (name_back, fields_back, *header)) in enumerate(zip(sent, back)):
        assert (name_back, header) == (name, [7, 9, sequence])
        assert {key: fields_back[key] for key in fields} == fields
    assert not any(value for _, fields, *_ in back[len(sent) :] for value in fields.values())


def start_driving(screeway, actuation, *symlink):
    (screeway.folder / "actuation.yaml").write_text(json.dumps(actuation))
    driver = screeway.start("drive", "actuation.yaml", *symlink, program="screeway-peer")
    return driver, json.loads(driver.stdout.readline())


def outcome_of(driver):
    assert driver.wait(PATIENCE_S) == 0, driver.stderr.read()
    return json.loads(driver.stdout.readline())


def drive_rover(screeway, scheme, temper):
    """Returns the driver's outcome, and the commands and targets that the Rover heard."""
    log = screeway.folder / "rover.log"

    def start_rover(transport):
        with log.open("w") as out:
            rover = subprocess.Popen(["node", PEERS / "rover.js", transport, temper], stdout=out)
        screeway.started.append(rover)
        screeway.wait_for(lambda: "\n" in log.read_text())
        return from_lines(log.read_text().split("\n")[0])[0]

    port = 0 if scheme == "udp" else start_rover(scheme.removesuffix("-to"))
    mavlink = {"address": f"{scheme}://127.0.0.1:{port}", "feedback_timeout_s": 2, "engage_timeout_s": 30}
    driver, address = start_driving(screeway, {"mavlink": mavlink})
    if scheme == "udp":
        start_rover("udp-to:" + address.rsplit(":", 1)[1])
    outcome = outcome_of(driver)
    heard = from_lines(log.read_text().rpartition("\n")[0])[1:]
    assert {(each["type"], each["autopilot"]) for name, each in heard if name == "HEARTBEAT"} == {(18, 8)}
    commands = [
        (fields["command"], fields["param1"], fields["param2"])
        for name, fields in heard
        if name == "COMMAND_LONG" and fields["command"] != 511
    ]
    targets = [(round(each["vx"], 2), round(each["yaw_rate"], 2)) for _, each in heard if "vx" in each]
    return outcome, list(dict.fromkeys(commands)), targets


GUIDED, ARM, HOLD = (176, 1, 15), (400, 1, 0), (176, 1, 4)


@pytest.mark.parametrize("scheme", ["tcp", "udp", "udp-to"])
def test_a_session_with_a_rover(screeway, scheme):
    outcome, commands, targets = drive_rover(screeway, scheme, "obedient")
    assert (outcome["reached"], outcome["reason"]) == ([2, -1], "")
    assert outcome["fix"]["place"] == pytest.approx([-35.363262, 149.165237], abs=1e-9)
    assert outcome["fix"]["angles"] == pytest.approx([math.pi / 3, -0.125, 0.25], abs=1e-6)
    assert commands == [GUIDED, ARM, HOLD]
    assert (2, -0.2) in targets and (-1, 0.05) in targets and targets[-1] == (0, 0)


def test_a_rover_that_refuses_to_arm_says_why(screeway):
    outcome, _, targets = drive_rover(screeway, "tcp", "refusing")
    assert outcome["reason"] == "the autopilot refused to arm: PreArm: Compass not calibrated"
    assert set(targets) == {(0, 0)}


def test_a_rover_that_is_switched_to_manual_is_left_alone(screeway):
    outcome, commands, _ = drive_rover(screeway, "udp-to", "switched")
    assert (outcome["reached"], outcome["reason"]) == ([2], "the autopilot was switched to MANUAL")
    assert commands == [GUIDED, ARM]


def open_bus(screeway):
    terminal = screeway.folder / "can"
    screeway.wait_for(terminal.exists)
    return can.Bus(interface="slcan", channel=str(terminal), bitrate=500000, sleep_after_open=0)


def receive(bus, process):
    """The next frame, or nothing once the process has ended."""
    while process.poll() is None:
        try:
            if frame := bus.recv(1):
                return frame
        except can.CanOperationError:
            process.wait(PATIENCE_S)
    return None


def test_slcan_frames_pass_both_ways(screeway):
    echo = screeway.start("slcan", "can", program="screeway-peer")
    dice = random.Random(1)
    with open_bus(screeway) as bus:
        bus.send(can.Message(arbitration_id=5, is_remote_frame=True, dlc=2))
        for size in range(9):
            for extended, identifier in [(False, 0), (False, 0x7FF), (True, 0x12C), (True, 0x1FFFFFFF)]:
                data = dice.randbytes(size)
                bus.send(can.Message(arbitration_id=identifier, is_extended_id=extended, data=data))
                assert json.loads(echo.stdout.readline()) == [identifier, extended, list(data)]
                back = receive(bus, echo)
                assert (back.arbitration_id, back.is_extended_id) == (identifier, extended)
                assert back.data == data[::-1]


def load_dbc(file):
    return canmatrix.formats.loadp_flat(str(file))


def test_a_session_with_a_raptor_kit_that_canmatrix_plays(screeway, outside):
    dbc = load_dbc(outside(RAPTOR_DBC))
    actuation = yaml.safe_load((SHIPPED / "raptor.yaml").read_text())["actuation"]
    actuation["can"] |= {"dbc": str(outside(RAPTOR_DBC)), "rate_hz": 10, "feedback_timeout_s": 2}
    driver, _ = start_driving(screeway, {"can": actuation["can"] | {"engage_timeout_s": 30}}, "can")
    bus = open_bus(screeway)
    asked, history = {}, []

    def report(name, **values):
        frame = dbc.frame_by_name(name)
        signals = [(frame.signal_by_name(key), value) for key, value in values.items()]
        data = frame.encode({signal.name: round(value / float(signal.factor)) for signal, value in signals})
        bus.send(can.Message(arbitration_id=frame.arbitration_id.id, data=data))

    while frame := receive(bus, driver):
        message = dbc.frame_by_id(canmatrix.ArbitrationId(frame.arbitration_id, frame.is_extended_id))
        values = {name: float(signal.phys_value) for name, signal in message.decode(frame.data).items()}
        for name, value in values.items():
            assert "RollingCntr" not in name or value == (asked.get(name, value - 1) + 1) % 16
        asked |= values
        if message.name != "AKit_PrndRequest" or len([name for name in asked if "EnblReq" in name]) < 5:
            continue
        on = all(value for name, value in asked.items() if "EnblReq" in name)
        speed, angle, gear = (asked[f"AKit_{name}Req"] for name in ["Speed", "SteeringWhlAngle", "PrndState"])
        history.append((on, gear, round(speed, 2), round(angle)))
        steering = {"DBW_SteeringWhlAngleAct": angle, "DBW_SteeringCtrlType": 1}
        try:
            report("DBW_Misc", DBW_MiscVehicleSpeed=speed)
            report("DBW_SteeringReport", DBW_SteeringEnabled=on, **steering)
            report("DBW_AccelPdlReport", DBW_AccelPdlEnabled=on, DBW_AccelCtrlType=2)
            report("DBW_BrakeReport", DBW_BrakeEnabled=on, DBW_BrakeCtrlType=2)
            report("DBW_PrndReport", DBW_PrndCtrlEnabled=on, DBW_PrndStateActual=gear or 1)
        except can.CanOperationError:
            break

    outcome = outcome_of(driver)
    assert (outcome["reached"], outcome["reason"]) == ([2, -1], "")
    assert [asked[f"AKit_{name}ReqType"] for name in ["Steering", "Accel", "BrakeCtrl"]] == [1, 2, 2]
    assert history[0] == (False, 0, 0, 0)
    assert {(True, 4, 2, 329), (True, 2, 1, 169), (True, 1, 0, 169)} <= set(history)


def sendable_values(dice, frame, data):
    """Raw values that the DBC allows, for the signals of that frame that do not overlap."""
    raws, taken = {}, 0
    for decoded in sorted(frame.decode(data).values(), key=lambda each: not each.signal.is_multiplexer):
        signal, name, raw = decoded.signal, decoded.signal.name, decoded.raw_value
        if signal.is_float:
            raw = dice.randrange(-8, 9) / 8
        elif not signal.is_multiplexer and signal.min < signal.max:
            ends = sorted((end - signal.offset) / signal.factor for end in (signal.min, signal.max))
            low, high = signal.calculate_raw_range()
            raw = dice.randint(max(math.ceil(ends[0]), low), min(math.floor(ends[1]), high, 2**52))
        if abs(raw) > 2**52:
            raw >>= 12
        if signal.min < signal.max and not signal.min <= signal.raw2phys(raw) <= signal.max:
            if signal.is_multiplexer:
                return {}
            continue
        ones = -1 if signal.is_signed else 2**signal.size - 1
        bits = int.from_bytes(frame.signals_to_bytes({name: ones}), "big")
        if not bits & taken:
            raws[name] = raw
            taken |= bits
    return raws


def compare_with_canmatrix(file):
    dice = random.Random(1)
    cases = []
    for frame in load_dbc(file).frames:
        pages = sorted({signal.mux_val for signal in frame.signals} - {None})
        for page in (pages or [None]) * 5:
            data = dice.randbytes(frame.size)
            if page is not None:
                selector = frame.get_multiplexer
                mask = frame.signals_to_bytes({selector.name: 2**selector.size - 1})
                chosen = frame.signals_to_bytes({selector.name: page})
                data = bytes(byte & ~hide | show for byte, hide, show in zip(data, mask, chosen))
            cases.append((frame, data, sendable_values(dice, frame, data)))
    requests = [
        {
            "id": frame.arbitration_id.id,
            "extended": bool(frame.arbitration_id.extended),
            "data": list(data),
            "values": {name: float(frame.signal_by_name(name).raw2phys(raw)) for name, raw in raws.items()},
        }
        for frame, data, raws in cases
    ]
    assert sum(len(request["values"]) for request in requests) > len(requests) / 2
    answers = from_lines(pipe([BIN / "screeway-peer", "dbc", file], to_lines(requests)))
    assert len(answers) == len(cases) > 0
    for (frame, data, raws), answer in zip(cases, answers):
        theirs = frame.decode(data)
        values = {name: float(signal.phys_value) for name, signal in theirs.items()}
        finite = {name: value if math.isfinite(value) else None for name, value in values.items()}
        assert answer["decoded"] == pytest.approx(finite, rel=1e-12, abs=1e-9), frame.name
        names = {name: each.signal.values.get(each.raw_value) for name, each in theirs.items()}
        assert answer["names"] == {name: text for name, text in names.items() if text is not None}, frame.name
        assert bytes(answer["encoded"]) == frame.signals_to_bytes(raws), frame.name


@pytest.mark.parametrize("name", ["example.dbc", "example-skid.dbc"])
def test_the_example_dbc_agrees_with_canmatrix(name):
    compare_with_canmatrix(SHIPPED / name)


def test_every_public_dbc_agrees_with_canmatrix(outside):
    files = sorted(outside("can").rglob("*.dbc"))
    assert files
    for file in files:
        compare_with_canmatrix(file)
