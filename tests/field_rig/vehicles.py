"""The rig's vehicles: their true figures, and what a user would tell Screeway of them."""

from __future__ import annotations

import subprocess
from dataclasses import dataclass
from pathlib import Path

import yaml

# The lidars whose beams are not centred on their horizon.
UNEVEN_FIELDS_DEG = {"mid360": (-7, 52), "hdl32e": (-30.67, 10.67), "vlp32c": (-25, 15)}


@dataclass(frozen=True)
class Lidar:
    """A lidar's mount and beams. With 0 rows it never repeats a ray, and gives an unordered cloud."""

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
    config: str  # A shipped configuration, or a file.
    scale: float  # The scenes' size, relative to those for the HMMWV.
    front: float
    rear: float
    width: float
    height: float
    axles: tuple[float, float]
    wheel_radius: float
    belly: float  # The body's clearance over level ground.
    mass: float
    max_curvature: float  # 0 for skid steering.
    steering_rate: float
    acceleration: float
    braking: float
    usual_speed: float  # Sets the time allowed.
    lidar: Lidar
    max_turn_rate: float = 0  # For skid steering.


HMMWV = Vehicle(
    "hmmwv", "hmmwv", 1, front=3.9, rear=0.7, width=2.2, height=2.8, axles=(0, 3.3), wheel_radius=0.47,
    belly=0.45, mass=2600, max_curvature=0.125, steering_rate=0.1, acceleration=1.5, braking=3.5,
    usual_speed=5, lidar=Lidar(1.6, 3.0, 64, 512, -22.5, 22.5, 80),
)
UTV = Vehicle(
    "utv", "utv", 0.7, front=2.5, rear=0.4, width=1.5, height=1.85, axles=(0, 2.05), wheel_radius=0.34,
    belly=0.32, mass=750, max_curvature=0.22, steering_rate=0.2, acceleration=1.5, braking=3.5,
    usual_speed=3, lidar=Lidar(1.4, 1.95, 32, 1024, -22.5, 22.5, 80),
)
ROVER = Vehicle(
    "rover", "rover", 0.3, front=0.8, rear=0.2, width=0.55, height=0.75, axles=(0, 0.6), wheel_radius=0.15,
    belly=0.15, mass=25, max_curvature=0.7, steering_rate=1.5, acceleration=1.5, braking=2.5,
    usual_speed=1.4, lidar=Lidar(0.3, 0.7, 16, 900, -15, 15, 60),
)
SKID = Vehicle(
    "skid", "skid", 0.3, front=0.5, rear=0.5, width=0.67, height=0.75, axles=(-0.26, 0.26),
    wheel_radius=0.165, belly=0.15, mass=50, max_curvature=0, steering_rate=0, acceleration=1.5, braking=2.5,
    usual_speed=1.1, lidar=Lidar(0.3, 0.7, 0, 20000, -7, 52, 40, pitch_deg=25), max_turn_rate=1.2,
)

VEHICLES = {vehicle.name: vehicle for vehicle in (HMMWV, UTV, ROVER, SKID)}


def described_by(file: Path, screeway: Path) -> Vehicle:
    """The vehicle of a configuration. Its wheels and its mass are scaled from the HMMWV's."""
    shown = subprocess.run([screeway, "config", "--config", file], capture_output=True, text=True)
    if shown.returncode != 0:
        raise ValueError(shown.stderr.strip())
    config = yaml.safe_load(shown.stdout)
    body = config["vehicle"]
    if config["other_rangefinders"]:
        raise ValueError("the rig has one lidar")
    scale, skids, wheelbase = body["width_m"] / HMMWV.width, body["steering"] == "skid", body["wheelbase_m"]
    return Vehicle(
        file.stem, str(file.resolve()), scale, body["front_m"], body["rear_m"], body["width_m"],
        body["height_m"], (-wheelbase / 2, wheelbase / 2) if skids else (0, wheelbase),
        HMMWV.wheel_radius * scale, HMMWV.belly * scale, HMMWV.mass * scale**3,
        0 if skids else body["max_curvature_per_m"], body["steering_rate_per_m_s"],
        body["acceleration_m_s2"], body["braking_m_s2"], 0.6 * config["controller"]["cruise_speed_m_s"],
        _lidar_of(config["rangefinder"]), body["max_turn_rate_rad_s"],
    )


def _lidar_of(keys: dict) -> Lidar:
    if any(keys[key] for key in ("y_m", "roll_deg", "yaw_deg")) or keys["horizontal_fov_deg"] != 360:
        raise ValueError("the rig's lidar spins, on the centre line, and can only be pitched")
    model = keys["model"].lower().replace("-", "")
    half_fov = keys["vertical_fov_deg"] / 2
    lowest, highest = UNEVEN_FIELDS_DEG.get(model, (-half_fov, half_fov))
    rows, columns = (0, SKID.lidar.columns) if model == "mid360" else (keys["rows"], keys["columns"])
    return Lidar(
        keys["x_m"], keys["z_m"], rows, columns, lowest, highest, keys["max_range_m"], keys["pitch_deg"]
    )
