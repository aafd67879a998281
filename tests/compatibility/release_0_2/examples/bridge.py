"""A whole bridge: a simulator of the `rover` on level ground, in lock-step with the daemons.

    python3 bridge.py ipc://PATH
"""

import cmath
import itertools
import math
import random
import sys

from screeway import Bridge
from screeway.proto.bridge_pb2 import VehicleState
from screeway.proto.sensors_pb2 import Pose, Scan

TICK_S, LIDAR_HEIGHT_M, COLUMNS = 0.02, 0.7, 360
ELEVATIONS = [math.radians(degrees) for degrees in range(-15, 16, 2)]
AZIMUTHS = [math.radians(degrees) for degrees in range(-180, 180)]
RANGES = [LIDAR_HEIGHT_M / math.sin(-up) if up < 0 else 0 for up in ELEVATIONS]  # 0 is no echo.


def scan_at(time_s: float) -> Scan:
    scan = Scan(time_s=time_s, elevations_rad=ELEVATIONS, azimuths_rad=AZIMUTHS)
    scan.column_offsets_s.extend([0] * COLUMNS)
    scan.ranges_m.extend(metres * random.gauss(1, 0.002) for metres in RANGES * COLUMNS)
    return scan


place, heading, speed, curvature = 0j, 0.0, 0.0, 0.0
with Bridge(sys.argv[1]) as bridge:
    for tick in itertools.count(1):
        time_s = tick * TICK_S
        heading += speed * curvature * TICK_S
        place += cmath.rect(speed * TICK_S, heading)
        pose = Pose(time_s=time_s, x_m=place.real, y_m=place.imag, speed_m_s=speed, curvature_per_m=curvature)
        pose.heading_rad = math.remainder(heading, math.tau)
        bridge.publish("pose", pose)
        if tick % 5 == 0:
            bridge.publish("scan", scan_at(time_s))
            bridge.publish("vehicle", VehicleState(time_s=time_s))
        set_point = bridge.step(time_s)
        speed, curvature = set_point.speed_m_s, set_point.curvature_per_m
