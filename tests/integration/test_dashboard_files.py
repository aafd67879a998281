"""The files that reach the page through the dashboard: missions and basemaps."""

import base64
import json

import numpy as np
import pytest
from dashboard import Dashboard
from osgeo import gdal, osr

ORIGIN = "origin: {lat: 40.42, lon: -79.92}"


def area(*corners):
    return {"corners": [{"x_m": x, "y_m": y} for x, y in corners]}


def started(screeway, world, *flags):
    dashboard = Dashboard(screeway, "sim", screeway.world(world), "--stay", *flags)
    screeway.wait_for(lambda: dashboard.mode() == "MODE_AUTONOMOUS" and "mission" in dashboard.ask("state"))
    return dashboard


def figures(message, path=""):
    """Every value that is set, by its path."""
    if not isinstance(message, (dict, list)):
        return {path: float(message)} if abs(message) > 1e-3 else {}
    parts = message.items() if isinstance(message, dict) else enumerate(message)
    return {key: value for name, part in parts for key, value in figures(part, f"{path}/{name}").items()}


@pytest.mark.parametrize("world", ["", ORIGIN])
def test_a_saved_mission_opens_as_it_was_and_goto_takes_it(screeway, world):
    dashboard = started(screeway, world)
    sections = [
        {"x_m": [40, 60], "y_m": [10, 10], "speed_m_s": 2},
        {"x_m": [55, 50], "y_m": [10, 10], "reverse": True},
        {"x_m": [20, 10], "y_m": [30, 30], "any_way": True},
    ]
    tasks = [
        {"goal": {"place": {"x_m": 30, "y_m": 5}, "heading_rad": 1}, "radius_m": 2, "pause_s": 3},
        {"route": {"sections": sections}, "pause_s": 1, "corridor_m": 4},
        {"route": {"sections": [{"x_m": [5, 5], "y_m": [20, 10]}]}},
        {"cover": {"spacing_m": 5, "angle_rad": 0.5}, "speed_m_s": 3},
        {"goal": {"home": True}},
    ]
    fence = {
        "keep_in": [area((-40, -40), (90, -40), (90, 60), (-40, 60))],
        "keep_out": [area((50, -30), (60, -30), (60, -20))],
        "speed_zones": [{"area": area((10, -9), (20, -9), (20, 9)), "speed_m_s": 1.5}],
    }
    orders = {"tasks": tasks, "fence": fence, "laps": 2}
    file = dashboard.ask("save_mission", **orders)
    assert figures(dashboard.ask("open_mission", **file)) == pytest.approx(figures(orders), abs=2e-3)

    text = base64.b64decode(file["content"]).decode()
    assert screeway.run("goto", screeway.write("saved.geojson", text), "--check").returncode == 0
    later = screeway.run("goto", screeway.write("later.geojson", text.replace('"version":1', '"version":2')))
    assert later.returncode == 2 and "version 2" in later.stderr


def test_an_area_of_no_size_or_one_that_crosses_itself_is_refused(screeway):
    dashboard = started(screeway, "")
    outlines = {
        "no size": area((20, 20), (30, 30), (40, 40)),
        "crosses itself": area((20, 20), (40, 40), (40, 20), (20, 45)),
    }
    for words, outline in outlines.items():
        zone = {"area": outline, "speed_m_s": 1}
        for fence in ({"keep_in": [outline]}, {"keep_out": [outline]}, {"speed_zones": [zone]}):
            reply = dashboard.ask("request", orders={"fence": fence}, expiry_s=1e9)
            assert not reply["accepted"] and words in reply["text"]
    status, _, why = dashboard.post("open_mission", json.dumps({"name": "my field.kml", "content": ""}))
    assert status == 400 and why.startswith(b"my field.kml: ")


def write_basemap(file, kind):
    """Writes a UTM basemap 400 m square. A mark, or a mound, lies 50 m east and 30 m north of the origin."""
    utm, degrees = osr.SpatialReference(), osr.SpatialReference()
    utm.ImportFromEPSG(32617)
    degrees.ImportFromEPSG(4326)
    place = (40.42 + 30 / 111_043, -79.92 + 50 / 84_868)
    east, north, _ = osr.CoordinateTransformation(degrees, utm).TransformPoint(*place)
    away = np.hypot(*(np.indices((400, 400)) - 199.5))
    heights = kind == "heights"
    raster = gdal.GetDriverByName("MEM").Create("", 400, 400, *((1, gdal.GDT_Float32) if heights else (3,)))
    raster.SetSpatialRef(utm)
    raster.SetGeoTransform([east - 200, 1, 0, north + 200, 0, -1])
    photo = np.stack(3 * [np.where(away < 8, 250, 60)])
    raster.WriteArray(300 + np.maximum(8 - away, 0) if heights else photo)
    gdal.Translate(str(file), raster, format="MBTiles" if kind == "mbtiles" else "GTiff")


@pytest.mark.parametrize("kind", ["photo", "mbtiles", "heights"])
def test_a_basemap_lies_where_it_belongs(screeway, kind):
    file = screeway.folder / ("site.mbtiles" if kind == "mbtiles" else "site.tif")
    write_basemap(file, kind)
    dashboard = started(screeway, ORIGIN, "--basemap", file)
    corners = {"south_west": {"x_m": -50, "y_m": -50}, "north_east": {"x_m": 150, "y_m": 100}}
    view = dashboard.ask("basemap", width=200, **corners)
    (screeway.folder / "view.webp").write_bytes(base64.b64decode(view["webp"]))
    shades = gdal.Open(str(screeway.folder / "view.webp")).ReadAsArray()[1, 2:, 2:].astype(float)
    rows, columns = np.nonzero(abs(shades - np.median(shades)) > 25)
    assert (columns.mean() + 2.5 - 50, 100 - 2.5 - rows.mean()) == pytest.approx((50, 30), abs=1.5)
    place = dashboard.ask("locate", x_m=50, y_m=30)
    assert (place["lat_deg"], place["lon_deg"]) == pytest.approx((40.42027, -79.919411), abs=2e-6)


def test_a_basemap_is_a_file_that_names_no_other(screeway):
    write_basemap(screeway.folder / "site.tif", "photo")
    gdal.Translate(str(screeway.folder / "site.vrt"), str(screeway.folder / "site.tif"))
    for name, words in [("site.vrt", "must be a GeoTIFF"), ("none.tif", "No such file")]:
        refused = screeway.run("sim", "demo", "--basemap", name)
        assert refused.returncode == 2 and words in refused.stderr
