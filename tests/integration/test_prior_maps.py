"""--map, --costs and export. GDAL's Python bindings and NumPy are the second opinion."""

import collections
import io
import json
import math
import socket
import struct

import matplotlib.image
import numpy as np
import pytest
import yaml
from osgeo import gdal, ogr, osr

gdal.UseExceptions()
LAT, LON = 40.42, -79.92
GOAL = "goals: [{x: 60, y: 0}]\n"
ROCK = "goals: [{x: 30, y: 0}]\nobstacles: [{shape: cylinder, x: 20, y: 7, radius: 0.6, height: 1.5}]\n"
BLOCKED = 255


def crs(text):
    reference = osr.SpatialReference()
    reference.SetFromUserInput(text)
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference


def around(lat, lon):
    """A local projection that is not Screeway's, but agrees with it to 1 cm for a few kilometres."""
    return crs(f"+proj=aeqd +lat_0={lat} +lon_0={lon} +datum=WGS84")


def convert(points, source, target):
    return np.array(osr.CoordinateTransformation(source, target).TransformPoints(points))[:, :2]


def write_raster(file, values, transform, reference=None):
    raster = gdal.GetDriverByName("GTiff").Create(str(file), *values.shape[::-1], 1, gdal.GDT_Float32)
    raster.SetGeoTransform(transform)
    if reference:
        raster.SetSpatialRef(reference)
    raster.GetRasterBand(1).WriteArray(values)
    return file


def in_the_way(x, y):
    """Whether a point is in the barrier across the way. The shorter way round it is to the north."""
    return (abs(x - 32) < 4) & (y > -40) & (y < 9)


def site(folder, epsg, step, inside, outside):
    """A raster about the default origin of a world."""
    ((east, north),) = convert([(LON, LAT)], crs("EPSG:4326"), crs(epsg))
    columns, rows = np.meshgrid(np.arange(200) + 0.5, np.arange(200) + 0.5)
    own = np.c_[east + (columns.ravel() - 80) * step, north - (rows.ravel() - 90) * step]
    x, y = convert(own, crs(epsg), around(LAT, LON)).T
    values = np.where(in_the_way(x, y), inside, outside).reshape(200, 200)
    transform = (east - 80 * step, step, 0, north + 90 * step, 0, -step)
    return write_raster(folder / "site.tif", values, transform, crs(epsg))


def ros_map(folder, image="site.pgm"):
    x, y = np.meshgrid(np.arange(-10, 80, 0.25), np.arange(50, -50, -0.25))
    grey = np.where(in_the_way(x, y), 0, 254).astype(np.uint8)
    (folder / image).write_bytes(b"P5 360 400 255\n" + grey.tobytes())
    keys = dict(image=image, resolution=0.25, origin=[-10, -50, 0], occupied_thresh=0.65, free_thresh=0.2)
    (folder / "site.yaml").write_text(yaml.dump(keys))
    return folder / "site.yaml"


def sim(screeway, world, *flags, status=0):
    result = screeway.run("sim", screeway.world(world), "--in-process", "--out", "run", *flags)
    assert result.returncode == status, result.stdout + result.stderr
    return result


def fields_of(message):
    """The last value of each field of a protobuf message, by number. Eight bytes are a double."""
    stream, fields = io.BytesIO(message), collections.defaultdict(float)

    def varint():
        (byte,) = stream.read(1)
        return byte if byte < 128 else byte - 128 + 128 * varint()

    readers = {
        0: varint,
        1: lambda: struct.unpack("<d", stream.read(8))[0],
        2: lambda: stream.read(varint()),
        5: lambda: stream.read(4),
    }
    while stream.tell() < len(message):
        number, kind = divmod(varint(), 8)
        fields[number] = readers[kind]()
    return fields


class Prior:
    """The CostRaster that a run keeps of a map. See proto/map.proto."""

    def __init__(self, screeway, file, world=""):
        sim(screeway, world + GOAL, "--map", file, "--timeout", 0.5, status=1)
        raster = fields_of(fields_of((screeway.folder / "run" / "map.pb").read_bytes())[7])
        origin, corner = fields_of(raster[2] or b""), fields_of(raster[3] or b"")
        self.origin, self.corner = (origin[1], origin[2]), complex(corner[1], corner[2])
        self.heading, self.pixel_size = raster[4], raster[5]
        self.costs = np.frombuffer(raster[7], np.uint8).reshape(-1, raster[6])

    def at(self, x, y):
        pixel = (x + 1j * y - self.corner) * np.exp(-1j * self.heading) / self.pixel_size
        return np.pad(self.costs, 1)[(pixel.imag + 1).astype(int), (pixel.real + 1).astype(int)]


@pytest.mark.parametrize(
    "flag, make",
    [
        ("--map", ros_map),
        ("--map", lambda folder: site(folder, "EPSG:32617", 1, 305, 300)),
        ("--map", lambda folder: site(folder, "EPSG:4326", 1e-5, 305, 300)),
        ("--costs", lambda folder: site(folder, "EPSG:2272", 3, 20, 1)),
    ],
    ids=["ros", "utm heights", "geographic heights", "costs in feet"],
)
def test_a_prior_changes_the_route(screeway, flag, make):
    # The sensor would see that the ground is open, so it is made short-sighted.
    near = ["--set=perception.range_m=14", "--set=perception.ground_range_m=14"]
    sim(screeway, GOAL, *near, "--timeout", 6, status=1)
    assert max(abs(row["y"]) for row in screeway.trajectory()) < 3
    sim(screeway, GOAL, *near, flag, make(screeway.folder))
    assert max(row["y"] for row in screeway.trajectory()) > 5


@pytest.mark.parametrize("name", ["slovenia/TM1_564_146.tif", "potholes/dem.tif", "carrizo/carrizo.tif"])
@pytest.mark.parametrize("as_terrain", [False, True])
def test_a_real_elevation_raster_is_blocked_where_it_is_steep(screeway, outside, name, as_terrain):
    file = outside("dem/" + name)
    raster = gdal.Open(str(file))
    west, width, _, top, _, height = raster.GetGeoTransform()
    band = raster.GetRasterBand(1)
    heights = np.where(band.GetMaskBand().ReadAsArray(), band.ReadAsArray(), np.nan)
    slopes = np.degrees(np.arctan(np.hypot(*np.gradient(heights, abs(height), width))))[::3, ::3].ravel()
    rows, columns = np.indices(heights.shape)[:, ::3, ::3].reshape(2, -1) + 0.5
    places = np.c_[west + columns * width, top + rows * height]
    if raster.GetSpatialRef() and not as_terrain:
        ((lon, lat),) = convert(places[:1], raster.GetSpatialRef(), crs("EPSG:4326"))
        prior = Prior(screeway, file, f"origin: {{lat: {lat}, lon: {lon}}}\n")
        places = convert(places, raster.GetSpatialRef(), around(*prior.origin))
    else:
        prior = Prior(screeway, file, f"terrain: {file}\n" if as_terrain else "")
        places -= west, min(top, top + height * len(heights))
    costs = prior.at(*places.T)
    assert (slopes > 25).sum() > 100
    assert (costs[slopes > 25] == BLOCKED).mean() > 0.95
    assert (costs[slopes < 3] == BLOCKED).mean() < 0.01
    assert (costs[slopes < 3] > 0).mean() > 0.99


@pytest.mark.parametrize(
    "name",
    "willow/willow-2010-02-18-0.10 fetch/3_1_16_localization mit/stata_basement nav2/depot "
    "nav2/warehouse".split(),
)
def test_a_real_ros_map_is_blocked_where_it_is_dark(screeway, outside, name):
    file = outside(f"rosmaps/{name}.yaml")
    keys = yaml.safe_load(file.read_text())
    image = gdal.Open(str(file.parent / keys["image"])).ReadAsArray()
    darkness = 1 - image.reshape(-1, *image.shape[-2:]).mean(0) / 255
    rows, columns = np.indices(darkness.shape) + 0.5
    x, y, yaw = keys["origin"]
    places = x + 1j * y + (columns + 1j * (len(darkness) - rows)) * keys["resolution"] * np.exp(1j * yaw)
    prior = Prior(screeway, file)
    costs, walls = prior.at(places.real, places.imag), darkness > keys["occupied_thresh"]
    assert (costs[walls] == BLOCKED).all()
    agreement = 1 if prior.pixel_size == keys["resolution"] else 0.98
    assert ((costs == BLOCKED) == walls).mean() >= agreement
    assert ((costs == 1) == (darkness < keys["free_thresh"])).mean() >= agreement


def test_a_large_raster_is_coarsened(screeway):
    options = ["TILED=YES", "SPARSE_OK=YES"]
    file = screeway.folder / "large.tif"
    raster = gdal.GetDriverByName("GTiff").Create(str(file), 9000, 2000, 1, gdal.GDT_Int16, options)
    raster.SetGeoTransform((0, 1, 0, 2000, 0, -1))
    raster.GetRasterBand(1).WriteArray(np.full((2, 2), 10), 8000, 100)
    del raster
    prior = Prior(screeway, file)
    assert prior.pixel_size == 2
    assert list(prior.at(np.array([8001, 8001]), np.array([1899, 101]))) == [BLOCKED, 1]


def test_the_exports_land_on_the_earth_and_are_read_back(screeway):
    world = "origin: {lat: -45.5, lon: 170.25}\n" + ROCK
    sim(screeway, world)
    result = screeway.run("export", "run", "my map.TIF", "my map.yaml", "track.gpx", "track.geojson")
    assert result.returncode == 0, result.stderr
    local = around(-45.5, 170.25)

    tiff = gdal.Warp("", str(screeway.folder / "my map.TIF"), format="MEM", dstSRS="EPSG:4326")
    assert tiff.GetRasterBand(1).GetNoDataValue() == 0
    assert tiff.GetRasterBand(1).GetColorTable().GetColorEntry(1) == (255, 255, 255, 255)
    rows, columns = np.nonzero(tiff.ReadAsArray() == 2)
    places = [gdal.ApplyGeoTransform(tiff.GetGeoTransform(), *at) for at in zip(columns + 0.5, rows + 0.5)]
    assert np.hypot(*(convert(places, crs("EPSG:4326"), local) - (20, 7)).T).max() < 1.5

    end = screeway.trajectory()[-1]
    gpx = ogr.Open(str(screeway.folder / "track.gpx"))
    from_gpx = [point.GetGeometryRef().GetPoint_2D() for point in gpx.GetLayer("track_points")]
    (feature,) = json.loads((screeway.folder / "track.geojson").read_text())["features"]
    for line in from_gpx, feature["geometry"]["coordinates"]:
        trajectory = convert(line, crs("EPSG:4326"), local)
        assert [*trajectory[0], *trajectory[-1]] == pytest.approx([0, 0, end["x"], end["y"]], abs=0.01)

    plan = screeway.run("plan", "my map.yaml", "--from", "12,0", "--to", "28,0")
    assert json.loads(plan.stdout)["cost"] == pytest.approx(16, abs=1)
    sim(screeway, world, "--map", "my map.yaml")
    assert "colours, not heights" in sim(screeway, world, "--map", "my map.TIF", status=2).stderr


def test_an_exported_ros_map_has_the_obstacle_where_it_stood(screeway):
    sim(screeway, ROCK)
    assert screeway.run("export", "run/map.pb", "run/map.yaml").returncode == 0
    keys = yaml.safe_load((screeway.folder / "run" / "map.yaml").read_text())
    grey = matplotlib.image.imread(screeway.folder / "run" / keys["image"])[::-1]
    places = keys["origin"][:2] + (np.argwhere(grey == 0)[:, ::-1] + 0.5) * keys["resolution"]
    assert max(math.dist(place, (20, 7)) for place in places) < 1.5

    for output, words in {"a.shp": "end the name in", "nowhere/a.tif": "folder is missing"}.items():
        refusal = screeway.run("export", "run", "first.gpx", output)
        assert refusal.returncode == 2 and words in refusal.stderr
    assert not (screeway.folder / "first.gpx").exists()


def test_a_recording_holds_the_imported_rasters(screeway):
    costs = site(screeway.folder, "EPSG:32617", 1, 20, 1)
    priors = ("--map", ros_map(screeway.folder), "--costs", costs)
    sim(screeway, ROCK, *priors, "--record", "--timeout", 4, status=1)
    for file in screeway.folder.glob("site.*"):
        file.unlink()
    assert screeway.run("replay", "run", "--verify").stdout.endswith("No difference.\n")


def test_daemons_start_from_the_folders_own_map_without_its_mission(screeway):
    sim(screeway, GOAL, "--timeout", 2, status=1)
    costs = site(screeway.folder, "EPSG:32617", 1, 20, 1)
    flags = ("--map", "run/map.pb", "--costs", costs, "--out", "run", "--record")
    result = screeway.run("sim", screeway.world("goals: [{x: 12, y: 0}]"), *flags)
    assert result.returncode == 0, result.stderr
    assert [goal["x"] for goal in screeway.summary()["goals"]] == [12]
    assert screeway.run("replay", "run", "--verify").returncode == 0


def test_bad_maps_are_refused_by_name_and_nothing_is_touched(screeway):
    sim(screeway, GOAL, "--timeout", 1, status=1)
    run = screeway.folder / "run"
    for whole in run / "map.pb", site(screeway.folder, "EPSG:32617", 1, 305, 300):
        (screeway.folder / f"cut{whole.suffix}").write_bytes(whole.read_bytes()[:-100])
    screeway.write("empty.pb", "")
    ros_map(run, image="map.png")

    def files():
        return {file: file.read_bytes() for file in screeway.folder.rglob("*") if file.is_file()}

    before = files()
    for flag, name, words in [
        ("--map", "cut.pb", "cut.pb: the map is truncated"),
        ("--map", "cut.tif", "cut.tif: it is truncated"),
        ("--costs", "cut.tif", "cut.tif: it is truncated"),
        ("--map", "empty.pb", "empty.pb: not a Screeway map"),
        ("--map", "run/trajectory.csv", "trajectory.csv: not a Screeway map"),
        ("--costs", "run/map.pb", "map.pb: not a raster"),
        ("--mission", "run/trajectory.csv", "would replace its input run/trajectory.csv"),
        ("--map", "x" * 300, "too long"),
        ("--map", "run/site.yaml", "would replace its input run/map.png"),
    ]:
        assert words in sim(screeway, GOAL, flag, name, status=2).stderr
    assert files() == before


@pytest.mark.parametrize(
    "source",
    [
        "http://{}/a.tif",
        "/vsicurl/http://{}/a.tif",
        "/vsicurl_streaming/http://{}/a.tif",
        "/vsicurl?url=http://{}/a.tif",
        "/vsizip//vsicurl/http://{}/a.zip/a.tif",
        "WMS:http://{}/wms",
        'NETCDF:"http://{}/a.nc":z',
    ],
)
def test_a_raster_that_names_a_server_does_not_reach_it(screeway, source):
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = source.format(f"127.0.0.1:{server.getsockname()[1]}")
        screeway.write(
            "a.vrt",
            '<VRTDataset rasterXSize="2" rasterYSize="2"><VRTRasterBand dataType="Float32" band="1">'
            f"<SimpleSource><SourceFilename>{address}</SourceFilename></SimpleSource>"
            "</VRTRasterBand></VRTDataset>",
        )
        assert "a.vrt" in sim(screeway, GOAL, "--map", "a.vrt", status=2).stderr
        assert "a.vrt" in sim(screeway, GOAL + "terrain: a.vrt", status=2).stderr
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
