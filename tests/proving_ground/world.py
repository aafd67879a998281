"""The world format of docs/worlds.md, and the ground truth that follows from it."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from osgeo import gdal
from scipy import ndimage, sparse
from scipy.sparse import csgraph

gdal.UseExceptions()

# The body of the hmmwv and navlab2 configurations, in metres from the middle of the rear axle.
FRONT, REAR, HALF_WIDTH, ROOF = 3.9, 0.7, 1.1, 2.8
MAX_CURVATURE = 0.125
STEP_HEIGHT = 0.3


@dataclass
class World:
    """Terrain heights at pixel centres (row 0 is the south edge) and what stands on them."""

    heights: np.ndarray
    cell: float
    start: dict = field(default_factory=dict)
    goals: list[dict] = field(default_factory=list)
    obstacles: list[dict] = field(default_factory=list)
    water: list[dict] = field(default_factory=list)
    # What the family promises: a way to the goal at least this wide, on ground no steeper than this.
    reachable: bool = True
    narrowest_m: float = 6.6
    steepest_deg: float = 14

    @property
    def size(self) -> tuple[float, float]:
        return self.heights.shape[1] * self.cell, self.heights.shape[0] * self.cell

    def centres(self, cell: float | None = None) -> list[np.ndarray]:
        cell = cell or self.cell
        return np.meshgrid(*((np.arange(round(side / cell)) + 0.5) * cell for side in self.size))

    def height_at(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        where = [y / self.cell - 0.5, x / self.cell - 0.5]
        return ndimage.map_coordinates(self.heights, where, order=1, mode="nearest")

    def solids(self) -> list[dict]:
        """The obstacles that the body cannot pass over or under."""
        return [
            o
            for o in self.obstacles
            if o.get("base", 0) < ROOF and o.get("base", 0) + o["height"] > STEP_HEIGHT
        ]


def read_terrain(path: Path) -> tuple[np.ndarray, float]:
    raster = gdal.Open(str(path))
    transform = raster.GetGeoTransform()
    heights = raster.ReadAsArray().astype(float)
    return (heights[::-1] if transform[5] < 0 else heights), transform[1]


def read_track(path: Path) -> np.ndarray:
    return np.atleast_1d(np.genfromtxt(path, delimiter=",", names=True))


def load(path: Path) -> World:
    spec = yaml.safe_load(path.read_text())
    heights, cell = read_terrain(path.parent / spec["terrain"])
    lists = [spec.get(key, []) for key in ("goals", "obstacles", "water")]
    return World(heights, cell, spec["start"], *lists)


def save(world: World, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    rows, columns = world.heights.shape
    raster = gdal.GetDriverByName("GTiff").Create(
        str(folder / "terrain.tif"), columns, rows, 1, gdal.GDT_Float32, ["COMPRESS=DEFLATE"]
    )
    raster.SetGeoTransform((0, world.cell, 0, rows * world.cell, 0, -world.cell))
    raster.GetRasterBand(1).WriteArray(world.heights[::-1])
    raster.FlushCache()
    spec = {"terrain": "terrain.tif", "start": world.start, "goals": world.goals}
    spec |= {key: items for key in ("obstacles", "water") if (items := getattr(world, key))}
    text = yaml.safe_dump(_plain(spec), default_flow_style=None, sort_keys=False, width=200)
    (folder / "world.yaml").write_text(text)


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return value if isinstance(value, str) else round(float(value), 2)


def distance_to(shape: dict, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Distance from points to a cylinder, a box or a pond, seen from above; zero inside."""
    dx, dy = x - shape["x"], y - shape["y"]
    if "radius" in shape:
        return np.maximum(np.hypot(dx, dy) - shape["radius"], 0)
    yaw = np.radians(shape.get("yaw_deg", 0))
    along = np.abs(dx * np.cos(yaw) + dy * np.sin(yaw)) - shape["length"] / 2
    across = np.abs(-dx * np.sin(yaw) + dy * np.cos(yaw)) - shape["width"] / 2
    return np.hypot(np.maximum(along, 0), np.maximum(across, 0))


def reach_of(shape: dict) -> float:
    return shape.get("radius") or np.hypot(shape["length"], shape["width"]) / 2


def clearance(world: World, max_slope_deg: float) -> np.ndarray:
    """On a 1 m grid, the distance to the nearest lasting solid, pond or steeper ground."""
    slope = np.degrees(np.arctan(np.hypot(*np.gradient(world.heights, world.cell))))
    steep = slope > max_slope_deg
    x, y = world.centres(1.0)
    room = np.full(x.shape, 50.0)
    if steep.any():
        to_steep = ndimage.distance_transform_edt(~steep) * world.cell
        where = [y / world.cell - 0.5, x / world.cell - 0.5]
        room = np.minimum(room, ndimage.map_coordinates(to_steep, where, order=1, mode="nearest"))
    for shape in world.solids() + world.water:
        if "until_s" in shape:
            continue
        reach = reach_of(shape) + 15
        near = tuple(
            slice(max(0, int(shape[axis] - reach)), max(0, int(shape[axis] + reach) + 1))
            for axis in "yx"
        )
        room[near] = np.minimum(room[near], distance_to(shape, x[near], y[near]))
    return room


def shortest_route(free: np.ndarray, start: dict, goal: dict) -> np.ndarray | None:
    """The shortest 16-connected path over a 1 m grid as x, y rows, or None."""
    rows, columns = free.shape
    index = np.arange(free.size).reshape(free.shape)
    padded = np.pad(free, 2)
    tails, heads, lengths = [], [], []
    for dy, dx in ((0, 1), (1, 0), (1, 1), (1, -1), (1, 2), (1, -2), (2, 1), (2, -1)):
        both = free & padded[2 + dy : 2 + dy + rows, 2 + dx : 2 + dx + columns]
        tails.append(index[both])
        heads.append(index[both] + dy * columns + dx)
        lengths.append(np.full(both.sum(), np.hypot(dx, dy)))
    arcs = (np.concatenate(lengths), (np.concatenate(tails), np.concatenate(heads)))
    graph = sparse.csr_matrix(arcs, shape=(free.size, free.size))
    first, last = (index[int(p["y"]), int(p["x"])] for p in (start, goal))
    cost, previous = csgraph.dijkstra(graph, False, first, return_predecessors=True)
    if np.isinf(cost[last]):
        return None
    route = [last]
    while route[-1] != first:
        route.append(previous[route[-1]])
    return np.column_stack(np.divmod(route[::-1], columns)[::-1]) + 0.5


def length_of(points: np.ndarray) -> float:
    return float(np.hypot(*np.diff(points, axis=0).T).sum())
