"""A world of the proving ground, with what real ground has as well: plants, dust, people, poor grip."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from scipy import ndimage

from landscape import Rng
from world import World


@dataclass
class Walker:
    """A person who stands, or walks a straight line without looking, but not into a vehicle."""

    place: np.ndarray
    velocity: np.ndarray = field(default_factory=lambda: np.zeros(2))
    from_s: float = 0
    until_s: float = np.inf
    # If set: waits, and then sets off at this speed so as to meet the vehicle some seconds later.
    meets_at_speed: float = 0
    # If set: until then, walks up to the bumper whenever the vehicle stands, and afterwards walks off.
    visits_until_s: float = 0
    height: float = 1.75
    warning_s: float = 4  # One who means to meet the vehicle sets off at least this long before.
    at_rear: bool = False  # The bumper that the walker makes for is the rear one.


@dataclass
class Scene:
    """world.obstacles holds the true outline of each solid; `triangles` is what the lidar meets."""

    world: World
    grip: float = 0.8
    triangles: list[np.ndarray] = field(default_factory=list)
    stones: list[tuple[float, float, float, float]] = field(
        default_factory=list
    )  # Driven over: x, y, z, radius.
    dust: list[tuple[float, float, float, float]] = field(
        default_factory=list
    )  # x, y, radius, extinction per m.
    walkers: list[Walker] = field(default_factory=list)
    # The installation's flaws: the lidar's clock against the pose's, and its mount against the drawing.
    clock_error_s: float = 0.005
    mount_error_deg: float = 0.2
    has_gnss: bool = True
    goal_at_s: float = 0  # The vehicle is armed at once, but may get its goal later.
    extra_time_s: float = 0
    route: np.ndarray | None = None  # As x + iy. The vehicle is to keep to it, on its way to the goal.

    def __post_init__(self) -> None:
        self.grass_height = np.zeros(self.world.heights.shape, np.float32)
        self.grass_density = np.zeros(self.world.heights.shape, np.float32)  # Extinction per m, at the roots.

    def ground(self, x: float, y: float) -> float:
        return float(self.world.height_at(np.array([x]), np.array([y]))[0])


def noise(rng: Rng, world: World, wavelength: float) -> np.ndarray:
    """Smooth noise on the world's grid, with a standard deviation of 1."""
    values = ndimage.gaussian_filter(rng.normal(size=world.heights.shape), wavelength / world.cell / 4)
    return values / values.std()


def grid_triangles(points: np.ndarray) -> np.ndarray:
    a, b, c, d = points[:-1, :-1], points[:-1, 1:], points[1:, :-1], points[1:, 1:]
    return np.concatenate([np.stack(corners, axis=2).reshape(-1, 3, 3) for corners in ((a, b, d), (a, d, c))])


def _turned(scene: Scene, x: float, y: float, radii: np.ndarray, heights: np.ndarray) -> None:
    """A solid of revolution; radii has a row for each height and 12 columns."""
    angle = np.linspace(0, 2 * np.pi, 13)
    radii = np.column_stack([radii, radii[:, 0]])
    z = np.broadcast_to(scene.ground(x, y) + heights[:, None], radii.shape)
    scene.triangles.append(
        grid_triangles(np.dstack([x + radii * np.cos(angle), y + radii * np.sin(angle), z]))
    )


def _outline(scene: Scene, x: float, y: float, radius: float, height: float) -> None:
    scene.world.obstacles.append({"shape": "cylinder", "x": x, "y": y, "radius": radius, "height": height})


def boulder(rng: Rng, scene: Scene, x: float, y: float, radius: float, height: float) -> None:
    """Adds a rounded, lumpy boulder. Its outline is the part that is above 40% of its height."""
    rise = np.array([-0.3, 0, 0.4, 0.7, 0.9, 1])
    radii = radius * np.sqrt(1 - rise[:, None] ** 2) * rng.uniform(0.9, 1.1, (6, 12))
    _turned(scene, x, y, radii, height * rise)
    _outline(scene, x, y, 0.8 * radius, height)


def stone(scene: Scene, x: float, y: float, height: float) -> None:
    radius = 1.5 * height
    rise = np.linspace(-0.5, 1, 5)
    _turned(scene, x, y, radius * np.sqrt(1 - rise[:, None] ** 2) * np.ones(12), radius * (rise - 1) + height)
    scene.stones.append((x, y, scene.ground(x, y) + height - radius, radius))


def post(scene: Scene, x: float, y: float, radius: float, height: float) -> None:
    _turned(scene, x, y, np.outer([radius, radius, 0], np.ones(12)), np.array([-0.5, height, height]))
    _outline(scene, x, y, radius, height)


def wall(scene: Scene, a: tuple[float, float], b: tuple[float, float], width: float, height: float) -> None:
    along = np.subtract(b, a)
    length = float(np.hypot(*along))
    across = np.array([-along[1], along[0]]) / length * width / 2
    line = np.linspace(a, b, int(length) + 2)
    ground = scene.world.height_at(*line.T)
    section = [(-1, -0.5), (-1, height), (1, height), (1, -0.5)]
    sides = np.array([np.column_stack([line + side * across, ground + z]) for side, z in section])
    ends = [grid_triangles(sides[[0, 1, 3, 2], end].reshape(2, 2, 3)) for end in (0, -1)]
    scene.triangles += [grid_triangles(sides), *ends]
    x, y = np.add(a, b) / 2
    yaw = np.degrees(np.arctan2(along[1], along[0]))
    scene.world.obstacles.append(
        {"shape": "box", "x": x, "y": y, "length": length, "width": width, "height": height, "yaw_deg": yaw}
    )


def leaves(rng: Rng, scene: Scene, centre: tuple, radii: tuple, count: int, size: float) -> None:
    directions = rng.normal(size=(count, 3))
    directions *= (rng.uniform(0.1, 1, count) ** (1 / 3) / np.linalg.norm(directions, axis=1))[:, None]
    middles = np.add(centre, (0, 0, scene.ground(*centre[:2]))) + directions * radii
    scene.triangles.append(middles[:, None] + rng.uniform(-size, size, (count, 3, 3)))


def tree(rng: Rng, scene: Scene, x: float, y: float, scale: float) -> None:
    base, crown = scale * rng.uniform(4.2, 6), scale * rng.uniform(2, 3.5)
    post(scene, x, y, scale * rng.uniform(0.15, 0.4), base + crown)
    leaves(rng, scene, (x, y, base + 0.7 * crown), (crown, crown, 0.7 * crown), 900, 0.3 * scale)


def bush(rng: Rng, scene: Scene, x: float, y: float, scale: float) -> None:
    """Leaves round a woody middle, which is its outline."""
    radius, height = scale * rng.uniform(0.8, 1.6), scale * rng.uniform(1.2, 2.2)
    leaves(rng, scene, (x, y, height / 2), (radius, radius, height / 2), 1500, 0.1 * scale)
    _outline(scene, x, y, 0.6 * radius, height)


def grass(rng: Rng, scene: Scene, height: np.ndarray | float, density: float) -> None:
    """Adds tufts of grass up to `height`. At the roots, a ray goes 1 / density metres on average."""
    world = scene.world
    grown = height * np.clip(0.75 + 0.15 * noise(rng, world, 3 * world.cell), 0.3, 1)
    taller = grown > scene.grass_height
    scene.grass_height[taller] = grown[taller]
    scene.grass_density[taller] = (density * np.exp(0.3 * noise(rng, world, 6 * world.cell)))[taller]
