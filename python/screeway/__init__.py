"""Commands and watches a running Screeway. docs/programming.md shows how."""

from screeway.bridge import Bridge
from screeway.bus import Bus, NoAnswer
from screeway.vehicle import Refused, Vehicle, connect

__all__ = ["Bridge", "Bus", "NoAnswer", "Refused", "Vehicle", "connect"]
