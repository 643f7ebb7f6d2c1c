"""Move an outline in or out by a setback or a margin, at a cost that follows its size.

An offset crosses itself wherever sharp corners lie within its reach of each other, and the work
grows with the square of their number. So a rough outline, such as one traced from pixels, is first
wrapped in thin convex pieces. That never narrows the strip, and widens it by a few percent.
"""

import math
from typing import Any, TypeAlias

import numpy as np

from pvdesigner.base.arrays import Array

Geometry: TypeAlias = Any
"""A shape of shapely's."""

_SHARP = math.radians(15)
_MOST_NEIGHBOURS = 8
_FEW_PAIRS = 10_000
"""With more near neighbours for each sharp corner, and so many pairs more, an outline is rough."""
_THINNESS = 1 / 8
"""The most that a piece's mean width may be, as a share of the distance."""
_CHORDS = 6
"""To a quarter of a circle."""
_LEEWAY = 1.02
"""Makes up for the chords, and for the dents of 1 % of the distance that shapely smooths away."""


def offset(shape: Geometry, distance_m: float) -> Geometry:
    """Grow a shape, or shrink it by a negative distance.

    Corners stay pointed and the ends of a line flat, unless the shape is rough.
    """
    import shapely

    reach_m = abs(distance_m)
    if not _is_rough(shapely.get_coordinates(shape), reach_m):
        return shape.buffer(distance_m, join_style="mitre", mitre_limit=2.0, cap_style="flat")
    lines = shapely.get_parts(shape.boundary if shape.area else shape)
    pieces = [it for line in lines for it in _wrapped(np.array(line.coords), _THINNESS * reach_m)]
    strip = shapely.union_all(shapely.buffer(pieces, _LEEWAY * reach_m, quad_segs=_CHORDS))
    if distance_m > 0:
        return shapely.union(shape, strip) if shape.area else strip
    # The strip covers the outline, so each area that it encloses is wholly inside or outside.
    enclosed = shapely.get_parts(shape.envelope.difference(strip))
    return shapely.multipolygons(
        enclosed[shapely.contains(shape, shapely.point_on_surface(enclosed))]
    )


def _is_rough(points: Array, reach_m: float) -> bool:
    sides = np.diff(points[:, 0] + 1j * points[:, 1])
    corners = points[1:-1][np.abs(np.angle(sides[1:] * sides[:-1].conj())) > _SHARP]
    east, north = np.floor(corners / (2 * reach_m)).T
    counts = np.unique(east + 1j * north, return_counts=True)[1]
    return bool(counts @ counts > _FEW_PAIRS + _MOST_NEIGHBOURS * len(corners))


def _wrapped(points: Array, width_m: float) -> list[Geometry]:
    """Return convex hulls that cover a line, none of which is on average wider than given."""
    import shapely

    hull = shapely.convex_hull(shapely.linestrings(points))
    if len(points) == 2 or hull.area <= width_m * hull.length / 2:
        return [hull]
    middle = len(points) // 2
    return _wrapped(points[: middle + 1], width_m) + _wrapped(points[middle:], width_m)
