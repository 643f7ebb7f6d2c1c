"""A plane's angles and its normal. Vectors are (north, east, up)."""

from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.geometry.rows import Values, sun_in_row_frame

TILTS_DEG = np.arange(91.0)
AZIMUTHS_DEG = np.arange(360.0)
"""The 1° grid. A map over it has a row for each tilt and a column for each azimuth."""


class Plane(NamedTuple):
    tilt_deg: float
    azimuth_deg: float | None
    """None for a flat plane, which faces no way."""

    @property
    def normal(self) -> Array:
        return direction(90 - self.tilt_deg, self.azimuth_deg or 0.0)


def direction(elevation_deg: Values, azimuth_deg: Values) -> Array:
    """Return unit vectors, with their three parts along the first axis."""
    east, north, up = np.broadcast_arrays(*sun_in_row_frame(elevation_deg, azimuth_deg, 0.0))
    return np.stack([north, east, up])


def facing(vector: Array) -> Plane:
    """Return the plane, no steeper than upright, whose normal lies nearest to ``vector``."""
    north, east, up = vector
    level = np.hypot(north, east)
    if level <= 1e-12 * up:
        return Plane(0.0, None)
    tilt_deg = min(float(np.degrees(np.arctan2(level, up))), 90.0)
    # Adding a turn first keeps a tiny negative angle from becoming 360°.
    return Plane(tilt_deg, float((np.degrees(np.arctan2(east, north)) + 360) % 360))
