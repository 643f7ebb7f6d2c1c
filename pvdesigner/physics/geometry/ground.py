"""Ground as a square grid of heights, bilinear in between and level beyond its edges."""

from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array


class Ground(NamedTuple):
    west_m: float
    south_m: float
    step_m: float
    heights_m: Array
    """Rows from south to north, each from west to east."""

    @property
    def east_m(self) -> Array:
        """Of each column."""
        return self.west_m + self.step_m * np.arange(self.heights_m.shape[1])

    @property
    def north_m(self) -> Array:
        """Of each row."""
        return self.south_m + self.step_m * np.arange(self.heights_m.shape[0])

    @property
    def bounds_m(self) -> tuple[float, float, float, float]:
        """West, south, east and north."""
        return self.west_m, self.south_m, float(self.east_m[-1]), float(self.north_m[-1])

    def slopes(self) -> Array:
        """Return the rise over the run, in the steepest direction, at each height."""
        return np.hypot(*np.gradient(self.heights_m, self.step_m))

    def height_m(self, east_m: Array, north_m: Array) -> Array:
        column = (np.asarray(east_m) - self.west_m) / self.step_m
        row = (np.asarray(north_m) - self.south_m) / self.step_m
        return bilinear(self.heights_m, row, column)


def bilinear(values: Array, row: Array, column: Array) -> Array:
    """Interpolate at fractional indices, which are first held within the grid."""
    last_row, last_column = values.shape[0] - 1, values.shape[1] - 1
    row, column = np.clip(row, 0, last_row), np.clip(column, 0, last_column)
    below, left = row.astype(np.intp), column.astype(np.intp)
    above, right = np.minimum(below + 1, last_row), np.minimum(left + 1, last_column)
    first = values[below, left] + (column - left) * (values[below, right] - values[below, left])
    second = values[above, left] + (column - left) * (values[above, right] - values[above, left])
    return first + (row - below) * (second - first)
