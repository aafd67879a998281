"""Whole missions on ground that is hard to see: steps, trenches, crests, gaps, plants and dust."""

import math
import random

import pytest

ROVER = "--config=rover"
LANE = "x,y,area\n24,8,\n2,6.3,fence\n28,6.3,fence\n28,9.7,fence\n2,9.7,fence\n"


def drive(screeway, world, *flags):
    screeway.run("sim", screeway.write("world.yaml", world), "--in-process", "--out", "run", *flags)
    return screeway.summary()


def terrain(screeway, height, cell=0.05, size=(28, 16)):
    columns, rows = (round(side / cell) for side in size)
    lines = [
        " ".join(f"{height((i + 0.5) * cell, (j + 0.5) * cell):.3f}" for i in range(columns))
        for j in reversed(range(rows))
    ]
    header = f"ncols {columns}\nnrows {rows}\nxllcorner 0\nyllcorner 0\ncellsize {cell}\n"
    return f"terrain: {screeway.write('ground.asc', header + chr(10).join(lines))}\n"


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", ["step down", "step up", "trench", "ramp with a sheer end"])
def test_a_small_rover_is_not_harmed_by_a_small_drop(screeway, kind, seed):
    draw = random.Random(f"{kind}{seed}")
    skew, size = draw.uniform(-0.7, 0.7), draw.uniform(1, 1.3)

    def height(x, y):
        along = (x - 12) * math.cos(skew) + (y - 8) * math.sin(skew)
        return {
            "step down": -0.2 * size * (along > 0),
            "step up": 0.2 * size * (along > 0),
            "trench": -0.5 * (abs(along) < 0.2 * size),
            "ramp with a sheer end": 0.1 * size * (x - 9) * (9 < x < 12 and abs(y - 8) < size),
        }[kind]

    world = terrain(screeway, height) + "start: {x: 4, y: 8}\ngoals: [{x: 20, y: 8}]"
    summary = drive(screeway, world, ROVER, "--timeout=30", f"--seed={seed}")
    assert summary["outcome"] == ("arrived" if "ramp" in kind else "timeout"), summary["reason"]


def test_a_sharp_crest_is_crept_over_unless_that_is_forbidden(screeway):
    world = terrain(screeway, lambda x, y: max(0.45 - 0.15 * abs(x - 15), 0), 0.1) + "start: {x: 5, y: 8}"
    flags = ROVER, "--mission", screeway.write("lane.csv", LANE)
    assert drive(screeway, world, *flags)["outcome"] == "arrived"
    assert max(row["speed"] for row in screeway.trajectory() if 15.5 < row["x"] < 17) < 0.6
    assert "cannot see" in drive(screeway, world, *flags, "--set=mission.creep_over_crests=false")["reason"]


def test_ground_is_not_taken_on_trust_where_a_wall_has_gone(screeway):
    walls = [
        f"- {{shape: box, x: {30.3 + 0.4 * k:.1f}, y: 30, length: 0.2, width: 40, height: 3.5, "
        f"until_s: {0.6 + 0.3 * k:.1f}}}"
        for k in range(20)
    ]
    world = terrain(screeway, lambda x, y: -3 * (x > 30), 0.5, (70, 60))
    world += "start: {x: 10, y: 30}\ngoals: [{x: 60, y: 30}]\nobstacles:\n" + "\n".join(walls)
    assert drive(screeway, world, "--timeout=25")["outcome"] == "timeout"


@pytest.mark.parametrize("gap_m, outcome, words", [(1.1, "arrived", ""), (0.7, "unreachable", "m wide")])
def test_a_narrow_gate_is_crept_through_or_named(screeway, gap_m, outcome, words):
    side = 6 - gap_m / 2
    walls = [(6, 6 - side / 2, 0.1, side), (6, side / 2 - 6, 0.1, side), (-6, 0, 0.1, 12)]
    walls += [(0, 6, 12, 0.1), (0, -6, 12, 0.1)]
    world = "start: {x: 0, y: 0}\ngoals: [{x: 12, y: 0}]\nobstacles:\n" + "".join(
        "- {{shape: box, x: {}, y: {}, length: {}, width: {}, height: 1}}\n".format(*wall) for wall in walls
    )
    summary = drive(screeway, world, ROVER)
    assert summary["outcome"] == outcome and words in summary["reason"]


@pytest.mark.parametrize(
    "setting, outcome, words",
    [
        ("rangefinder.roll_deg=180", "arrived", ""),
        ("rangefinder.max_range_m=12", "arrived", ""),
        ("simulator={mount_pitch_error_deg: 1.5, scan_delay_s: 0.04, grip_m_s2: 2.5}", "arrived", ""),
        ("perception.trusted_ring_m=4", "unreachable", "blind within 7.2 m"),
    ],
)
def test_an_odd_installation_drives_or_says_what_it_cannot_see(screeway, setting, outcome, words):
    summary = drive(screeway, "start: {x: 0, y: 0}\ngoals: [{x: 30, y: 0}]", f"--set={setting}")
    assert summary["outcome"] == outcome and words in summary["reason"]


def test_it_starts_in_grass_and_goes_round_a_rock_in_it_and_the_export_shows_plants(screeway):
    world = """start: {x: 0, y: 0}
goals: [{x: 60, y: 0}]
plants: [{x: 0, y: 0, radius: 200, height: 0.5, density: 3}]
dust: [{x: 45, y: 0, radius: 10, density: 0.02}]
obstacles: [{shape: cylinder, x: 30, y: 0, radius: 0.6, height: 0.7}]"""
    assert drive(screeway, world)["outcome"] == "arrived"
    assert 3 < max(row["speed"] for row in screeway.trajectory()) < 6.5
    gdal = pytest.importorskip("osgeo.gdal")
    assert screeway.run("export", "run", "map.tif").returncode == 0
    assert (gdal.Open(str(screeway.folder / "map.tif")).ReadAsArray() == 4).sum() > 5000


def test_it_goes_round_a_patch_of_reeds_when_that_is_hardly_longer(screeway):
    world = "start: {x: 0, y: 0}\ngoals: [{x: 90, y: 0}]\n"
    world += "plants: [{x: 45, y: 0, length: 30, width: 5, height: 1, density: 1}]"
    assert drive(screeway, world)["outcome"] == "arrived"
    assert all(abs(row["y"]) > 2 for row in screeway.trajectory() if 42 < row["x"] < 55)


@pytest.mark.parametrize("tallest_m, enters", [(0.4, False), (1.1, True)])
def test_it_enters_no_growth_that_is_taller_than_the_setting(screeway, tallest_m, enters):
    world = "start: {x: 0, y: 0}\ngoals: [{x: 60, y: 0}]\n"
    world += "plants: [{x: 30, y: 0, length: 12, width: 40, height: 1.1, density: 0.8}]"
    assert drive(screeway, world, f"--set=perception.max_plant_height_m={tallest_m}")["outcome"] == "arrived"
    assert any(abs(row["x"] - 30) < 6 and abs(row["y"]) < 20 for row in screeway.trajectory()) == enters


def test_plants_of_no_shape_are_refused(screeway):
    result = screeway.run("sim", screeway.world("plants: [{x: 9, y: 0, height: 1, density: 1}]"))
    assert result.returncode == 2 and "plants 1 need either a radius" in result.stderr
