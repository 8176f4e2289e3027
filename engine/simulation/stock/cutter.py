"""The shape of a milling tool."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Cutter:
    """Its tip is the programmed point. Above its end it is a cylinder."""

    radius: float
    corner_radius: float = 0.0  # equal to the radius for a ball
    tip_angle_deg: float | None = None  # the included angle of a V tool or a drill
    flute_length: float = math.inf
