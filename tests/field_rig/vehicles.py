"""The rig's vehicles: their true figures, and what a user would tell Screeway of them."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import yaml


@dataclass(frozen=True)
class Lidar:
    """With no rows, a scanner that never repeats a ray and gives an unordered cloud."""

    x: float
    z: float
    rows: int
    columns: int
    lowest_deg: float
    highest_deg: float
    max_range: float
    pitch_deg: float = 0


@dataclass(frozen=True)
class Vehicle:
    """Lengths count from the ground under the point that the vehicle turns about."""

    name: str
    config: str  # A shipped configuration, or a file in this folder.
    scale: float  # Of the scenes.
    front: float
    rear: float
    width: float
    height: float
    axles: tuple[float, float]
    wheel_radius: float
    belly: float  # Its clearance on level ground.
    mass: float
    max_curvature: float  # 0 for skid steering.
    steering_rate: float
    acceleration: float
    braking: float
    usual_speed: float  # Sets the time allowed.
    lidar: Lidar


HMMWV = Vehicle(
    "hmmwv", "hmmwv", 1, front=3.9, rear=0.7, width=2.2, height=2.8, axles=(0, 3.3), wheel_radius=0.47,
    belly=0.45, mass=2600, max_curvature=0.125, steering_rate=0.1, acceleration=1.5, braking=3.5,
    usual_speed=5, lidar=Lidar(1.6, 3.0, 64, 512, -22.5, 22.5, 80),
)
UTV = Vehicle(
    "utv", "utv.yaml", 0.7, front=2.5, rear=0.4, width=1.5, height=1.85, axles=(0, 2.05), wheel_radius=0.34,
    belly=0.32, mass=750, max_curvature=0.22, steering_rate=0.2, acceleration=1.5, braking=3.5,
    usual_speed=3, lidar=Lidar(1.4, 1.95, 32, 1024, -22.5, 22.5, 80),
)
ROVER = Vehicle(
    "rover", "rover", 0.3, front=0.8, rear=0.2, width=0.55, height=0.75, axles=(0, 0.6), wheel_radius=0.15,
    belly=0.15, mass=25, max_curvature=0.7, steering_rate=1.5, acceleration=1.5, braking=2.5,
    usual_speed=1.4, lidar=Lidar(0.3, 0.7, 16, 900, -15, 15, 60),
)

VEHICLES = {vehicle.name: vehicle for vehicle in (HMMWV, UTV, ROVER)}


def described_by(file: Path) -> Vehicle:
    """A car as a configuration describes it. Its wheels and its mass are in proportion to the others'."""
    config = _read_with_bases(file)
    body, lidar = config["vehicle"], config["rangefinder"]
    if any(lidar.get(key) for key in ("y_m", "roll_deg", "yaw_deg")) or lidar["horizontal_fov_deg"] != 360:
        raise ValueError("the rig's lidar spins, on the centre line, and can only be pitched")
    scale, half_fov = body["width_m"] / HMMWV.width, lidar["vertical_fov_deg"] / 2
    beams = lidar["rows"], lidar["columns"], -half_fov, half_fov, lidar["max_range_m"]
    return Vehicle(
        file.stem, str(file.resolve()), scale, body["front_m"], body["rear_m"], body["width_m"],
        body["height_m"], (0, body["wheelbase_m"]), HMMWV.wheel_radius * scale, HMMWV.belly * scale,
        HMMWV.mass * scale**3, body["max_curvature_per_m"], body["steering_rate_per_m_s"],
        body["acceleration_m_s2"], body["braking_m_s2"], 0.6 * config["controller"]["cruise_speed_m_s"],
        Lidar(lidar["x_m"], lidar["z_m"], *beams, pitch_deg=lidar.get("pitch_deg", 0)),
    )


def _read_with_bases(file: Path, depth: int = 0) -> dict:
    try:
        own = yaml.safe_load(file.read_bytes())
    except yaml.YAMLError as error:
        raise ValueError(f"{file} is not YAML") from error
    if not isinstance(own, dict) or depth > 8 or not own.keys() & {"base", "vehicle"}:
        raise ValueError(f"{file} is not a configuration, or its bases go round in a circle")
    if "base" not in own:
        return own
    shipped = Path(__file__).resolve().parents[2] / "config" / f"{own['base']}.yaml"
    base = _read_with_bases(shipped if shipped.exists() else file.parent / own["base"], depth + 1)
    return {key: base[key] | (own.get(key) or {}) for key in ("vehicle", "rangefinder", "controller")}
