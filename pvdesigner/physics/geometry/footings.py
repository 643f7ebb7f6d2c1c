"""How each of one design's tables stands on uneven ground."""

from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array

_ROW_APART_M = 1e6


@dataclass(frozen=True, eq=False)
class Footings:
    """Each array has one entry for each place of the setting out, built or not.

    A table is the one that would stand on level ground at ``foot_m``, tipped about the line across
    the row through its middle. Slopes are rise over run.
    """

    row: Array
    left_m: Array
    middle_m: Array
    foot_m: Array
    along: Array
    """Positive if the table rises toward +x."""
    rise: Array
    """From its neighbours, toward the back. A tracker backtracks by this."""
    slope_class: Array
    pivot_m: float
    """The height of that line above the foot."""
    too_steep: Array
    """Shape (places, 3): the row, the left end and the length of each table that is left out."""

    def table_at(self, row: Array, x_m: Array) -> Array:
        """Return the places that hold these points."""
        starts = self.row * _ROW_APART_M + self.left_m
        return np.maximum(np.searchsorted(starts, row * _ROW_APART_M + x_m, "right") - 1, 0)

    def tipped(self, table: Array, x_m: Array, z_m: Array) -> tuple[Array, Array]:
        """Move points of level tables at a height of 0 to where they are on the ground."""
        along, offset_m, up_m = self.along[table], x_m - self.middle_m[table], z_m - self.pivot_m
        cos = 1 / np.hypot(1, along)
        return (
            self.middle_m[table] + (offset_m - up_m * along) * cos,
            self.foot_m[table] + self.pivot_m + (up_m + offset_m * along) * cos,
        )
