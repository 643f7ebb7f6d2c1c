"""The height of the ground or a roof at one point, for kernels."""

from typing import NamedTuple, TypeAlias

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import shared
from pvdesigner.physics.geometry.ground import Ground

_NEXT = np.uint64(1)

Floor: TypeAlias = tuple[Ground, bool, float, float, float]
"""The ground, whether a table stands on a raised plane instead, and that plane."""


class Floors(NamedTuple):
    """What some tables stand on."""

    ground: Ground
    planes: Array
    """Shape (planes, 3): the rise for each metre east and north, and the height at the origin."""
    plane: Array
    """That of each table, or -1 for the ground. It is empty if there are no planes."""


@shared
def height_at(ground: Ground, east_m: float, north_m: float) -> float:
    """This is :meth:`Ground.height_m` without its arrays, which a kernel would allocate."""
    heights, per_step = ground.heights_m, 1 / ground.step_m
    column = min(max((east_m - ground.west_m) * per_step, 0.0), heights.shape[1] - 1.0)
    row = min(max((north_m - ground.south_m) * per_step, 0.0), heights.shape[0] - 1.0)
    # Unsigned indices spare the test for negative ones.
    left = np.uint64(min(int(column), heights.shape[1] - 2))
    below = np.uint64(min(int(row), heights.shape[0] - 2))
    right, above, along = left + _NEXT, below + _NEXT, column - np.int64(left)
    first = heights[below, left] + along * (heights[below, right] - heights[below, left])
    second = heights[above, left] + along * (heights[above, right] - heights[above, left])
    return first + (row - np.int64(below)) * (second - first)


@shared
def height_under(floor: Floor, sin: float, cos: float, x_m: float, y_m: float) -> float:
    """Take a point in the frame of rows whose azimuth has this sine and cosine."""
    ground, is_raised, eastward, northward, z_m = floor
    east_m, north_m = x_m * cos + y_m * sin, y_m * cos - x_m * sin
    if is_raised:
        return z_m + eastward * east_m + northward * north_m
    return height_at(ground, east_m, north_m)


@shared
def floor_of(floors: Floors, table: int) -> Floor:
    ground, planes, plane = floors
    at = plane[table] if len(plane) else -1
    if at < 0:
        return ground, False, 0.0, 0.0, 0.0
    return ground, True, planes[at, 0], planes[at, 1], planes[at, 2]
