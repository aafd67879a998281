"""The dashboard's page in Chromium. The browser's part is in browser/."""

import signal

import numpy as np
import pytest
import zmq
from conftest import PATIENCE_S
from dashboard import ROCKS, Dashboard
from osgeo import gdal


def write_orthophoto(file):
    """Wavy green and brown strips, 400 m square, in UTM round 40.42, -79.92."""
    rows, columns = np.indices((800, 800))
    strips = (columns / 60 + 0.5 * np.sin(rows / 50) + 1).astype(int) % 3
    pixels = np.array([(90, 150, 30), (150, 120, 80), (70, 140, 20)], np.uint8)[strips]
    photo = gdal.GetDriverByName("GTiff").Create(str(file), 800, 800, 3)
    photo.SetProjection("EPSG:32617")
    photo.SetGeoTransform([591430, 0.5, 0, 4475140, 0, -0.5])
    photo.WriteArray(pixels.transpose(2, 0, 1))
    return file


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


def test_an_operator_plans_previews_saves_opens_and_sends_a_mission(screeway):
    world = screeway.world("origin: {lat: 40.42, lon: -79.92}")
    photo = write_orthophoto(screeway.folder / "photo.tif")
    dashboard = Dashboard(screeway, "sim", world, "--stay", "--speed=2", "--basemap", photo)
    dashboard.browse("plan", screeway.folder)


def test_a_wait_says_what_comes_next_and_the_end_of_a_run_blames_nobody(screeway):
    rock = "obstacles: [{shape: cylinder, x: 20, y: 0, radius: 4, height: 3}]\ngoals: [{x: 20, y: 0}]"
    dashboard = Dashboard(screeway, "sim", screeway.world(rock), "--stay", "--speed=2")
    dashboard.browse("ending", dashboard.process.pid)


def test_a_slow_link_drives_by_hand_or_says_that_it_is_too_slow(idle):
    idle.browse("slow_link")


@pytest.mark.parametrize("flags", [[], ["--anew"]])
def test_a_replay_shows_the_fault_has_one_state_for_a_time_and_seeks_exactly(screeway, flags):
    world = screeway.world("goals: [{x: 120, y: 0}]\n" + ROCKS)
    screeway.run("sim", world, "--in-process", "--record", "--fault=lidar-off@8+3")
    replay = Dashboard(screeway, "replay", "run", "--stay", *flags)
    replay.browse("replay", "anew" if flags else "recorded")
    replay.process.send_signal(signal.SIGINT)
    assert replay.process.wait(PATIENCE_S) == 0
    recorded, replayed = screeway.summary(), screeway.summary("replay")
    assert replayed["outcome"] == "replayed"
    assert replayed["distance_m"] == pytest.approx(recorded["distance_m"], abs=2)
    if not flags:
        assert replayed["faults"] == recorded["faults"] != []
