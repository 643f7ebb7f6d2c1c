"""Let a few beams stand for many, by adding them as vectors within bins.

The light on a plane is linear in the beam's vector, so the sum is exact for every bin that lies
wholly before or behind the plane.
"""

from collections.abc import Iterable

import numpy as np

from pvdesigner.base.arrays import Array


def sum_in_bins(bins: Array, vectors: Iterable[Array], count: int = 0) -> Array:
    """Return each bin's sum, with shape (3, bins). There are at least ``count`` bins."""
    return np.array([np.bincount(bins, part, count) for part in vectors])


def merge_by_sky(
    elevation_deg: Array, azimuth_deg: Array, vectors: Iterable[Array], cell_deg: float
) -> Array:
    """Return one vector for each cell of the sky that a sun above the horizon visits."""
    around = round(360 / cell_deg) + 1
    cells = (elevation_deg // cell_deg * around + azimuth_deg % 360 // cell_deg).astype(np.intp)
    return sum_in_bins(cells, vectors)[:, np.bincount(cells) > 0]
