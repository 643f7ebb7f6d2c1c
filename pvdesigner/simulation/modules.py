"""One design module by module, and its shadows, for the plan and the exports.

Points are in metres: x east, y true north and z up.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.land.polygon.area import walls
from pvdesigner.physics.geometry.rows import sun_in_row_frame
from pvdesigner.project.polygon import Obstacle

_LOWEST_SUN_DEG = 0.5
"""A lower sun casts the shadows of this one, which are 115 times as long as their cause is high."""


@dataclass(frozen=True, eq=False)
class Modules:
    """Modules by row, table, tier and place along the table. Each array has one entry a module."""

    corners: Array
    """Shape (modules, 4, 3): the lower edge's two ends and then the upper edge's, anticlockwise
    from above."""
    row: Array
    """From 1 at the front, counting the rows that hold modules."""
    table: Array
    """From 1 in each row. A dome's two faces are tables of their own."""
    tier: Array
    """From 1 at the lower edge."""
    tilt_deg: Array
    azimuth_deg: Array
    shade_loss_pct: Array
    """The share of its usable light that the module's table loses to obstacles in a year."""
    along_m: float
    slant_m: float
    """A module's sides."""
    runs: Array
    """Shape (runs, 4, 3): the corners of each face's unbroken lengths of modules."""
    left_out: Array
    """Shape (tables, 4, 3): the corners of the tables that obstacles shade too much to be built."""

    def __len__(self) -> int:
        return len(self.corners)

    @property
    def middles(self) -> Array:
        """Shape (modules, 3): the middle of each face."""
        return self.corners.mean(axis=1)


def row_shadows(modules: Modules, elevation_deg: float, azimuth_deg: float) -> Array:
    """Return (runs, 4, 2): the rows' shadows on level ground. There are none at night."""
    return _on_ground(modules.runs, elevation_deg, azimuth_deg)


def obstacle_shadows(
    obstacles: Sequence[Obstacle], elevation_deg: float, azimuth_deg: float, height_m: float = 0.0
) -> Array:
    """Return (walls, 4, 2): the walls' shadows, which overlap, on the level at ``height_m``."""
    x0, y0, x1, y1, top = walls(obstacles).T
    foot, top = np.zeros_like(top), np.maximum(top - height_m, 0)
    corners = np.array([(x0, y0, foot), (x1, y1, foot), (x1, y1, top), (x0, y0, top)])
    return _on_ground(corners.transpose(2, 0, 1)[top > 0], elevation_deg, azimuth_deg)


def _on_ground(corners: Array, elevation_deg: float, azimuth_deg: float) -> Array:
    if elevation_deg <= 0:
        return np.empty((0, 4, 2))
    east, north, up = sun_in_row_frame(max(elevation_deg, _LOWEST_SUN_DEG), azimuth_deg, 0.0)
    return corners[..., :2] - corners[..., 2:] * np.array([east, north]) / up
