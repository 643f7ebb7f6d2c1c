"""A plane's angles and its normal."""

from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.sun.geometry import azimuth_of, direction

TILTS_DEG = np.arange(91.0)
AZIMUTHS_DEG = np.arange(360.0)
"""The 1° grid. A map over it has a row for each tilt and a column for each azimuth."""


class Facing(NamedTuple):
    tilt_deg: float
    azimuth_deg: float | None
    """None for a flat plane, which faces no way."""

    @property
    def normal(self) -> Array:
        return direction(90 - self.tilt_deg, self.azimuth_deg or 0.0)


def facing(vector: Array) -> Facing:
    """Return the plane, no steeper than upright, whose normal lies nearest to ``vector``."""
    east, north, up = vector
    level = np.hypot(north, east)
    if level <= 1e-12 * up:
        return Facing(0.0, None)
    tilt_deg = min(float(np.degrees(np.arctan2(level, up))), 90.0)
    return Facing(tilt_deg, float(azimuth_of(east, north)))
