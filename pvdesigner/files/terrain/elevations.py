"""What every reader of terrain returns."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.notices import Notice

MAX_FILE_BYTES = 200_000_000
"""Of a survey. A raster may have any size."""
MAX_POINTS = 2_000_000
_NO_DATA = (-9999, -99999, -32767, -32768, 32767, 65535)
"""What files write for a missing height, often without saying so."""


@dataclass(frozen=True, eq=False)
class Elevations:
    """Heights in a file's own coordinates and unit."""

    name: str
    heights: Callable[[Array], Array]
    """Takes points of the shape (n, 2). It gives NaN where the file has no height."""
    bounds: tuple[float, float, float, float]
    """The least x and y, and then the greatest."""
    spacing: float
    """The usual distance between two of its heights."""
    reach: float = np.inf
    """How far from the plot it may be read."""
    crs: str = ""
    unit: str | None = None
    """Of x and y, if the file states it."""
    height_unit_m: float | None = None
    may_be_swapped: bool = False
    """Its x could be the northing."""
    order_is_open: bool = False
    """Nothing at all says which comes first."""
    layers: tuple[str, ...] = ()
    """All that hold heights."""
    chosen_layers: tuple[str, ...] = ()
    notes: tuple[Notice, ...] = ()


def without_no_data(heights: Array) -> Array:
    with np.errstate(invalid="ignore"):
        heights = np.array(heights, float)
    heights[np.isin(heights, _NO_DATA) | ~(np.abs(heights) < 1e12)] = np.nan
    return heights
