"""A voter that keeps the vehicle away from something that the lidar cannot see, such as a nest.

    python3 voter.py ipc://PATH X Y
"""

import cmath
import sys

from screeway import Bus
from screeway.proto.driving_pb2 import Votes
from screeway.proto.sensors_pb2 import Pose

ARCS, MAX_CURVATURE = 51, 0.125  # arcs.count and vehicle.max_curvature_per_m
CURVATURES = [MAX_CURVATURE * (2 * k / (ARCS - 1) - 1) for k in range(ARCS)]
BERTH_M, LOOK_AHEAD_M = 6, 20


def vote(pose: Pose, curvature: float, nest: complex) -> float:
    """0 for an arc that keeps its distance, and down to -0.9 for one that does not. -1 would veto it."""
    place, nearest = complex(pose.x_m, pose.y_m), float("inf")
    for metre in range(LOOK_AHEAD_M):
        place += cmath.exp(1j * (pose.heading_rad + curvature * metre))
        nearest = min(nearest, abs(place - nest))
    return -0.9 * min(max(BERTH_M - nearest, 0), 1)


bus, nest = Bus(sys.argv[1]), complex(float(sys.argv[2]), float(sys.argv[3]))
voted_s = 0.0
for pose in bus.messages("pose", Pose):
    if abs(pose.time_s - voted_s) < 0.1:
        continue
    voted_s = pose.time_s
    votes = Votes(voter="nest", expiry_s=pose.time_s + 0.5)
    votes.forward.votes.extend(vote(pose, curvature, nest) for curvature in CURVATURES)
    bus.publish("votes", votes)
