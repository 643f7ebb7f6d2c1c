"""Contour lines of a project's terrain, for the plan and the exports."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.project.terrain import Terrain

_MOST_LEVELS = 24
_INTERVALS_M = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500)


class Contour(NamedTuple):
    height_m: float
    points_m: Array
    """Shape (points, 2), east and north."""


class Contours(NamedTuple):
    interval_m: float
    lines: tuple[Contour, ...]


@lru_cache(maxsize=4)
def contours(terrain: Terrain) -> Contours:
    from contourpy import contour_generator

    ground = terrain.ground
    low_m, high_m = ground.heights_m.min(), ground.heights_m.max()
    interval_m = next(it for it in _INTERVALS_M if (high_m - low_m) / it <= _MOST_LEVELS)
    levels = interval_m * np.arange(np.floor(low_m / interval_m) + 1, np.ceil(high_m / interval_m))
    tracer = contour_generator(
        ground.east_m, ground.north_m, ground.heights_m, line_type="Separate"
    )
    lines = (
        Contour(level, np.asarray(points))
        for level in levels.round(1).tolist()
        for points in tracer.lines(level)
    )
    return Contours(interval_m, tuple(lines))
