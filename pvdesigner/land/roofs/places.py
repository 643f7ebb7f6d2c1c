"""The places for flush modules on a plot's faces. They are the same for every design."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.land.polygon.area import Facet, geometry, longest_side_deg, unfolding
from pvdesigner.land.polygon.offset import Geometry
from pvdesigner.physics.geometry.field import STAND_OFF_M
from pvdesigner.project.flush import MOST_PLACES
from pvdesigner.project.polygon import PolygonPlot

_EVEN_OFFSETS, _MOST_EDGE_OFFSETS = 12, 16
_TOUCH_M = 1e-6


class Fitting(NamedTuple):
    """How modules may be laid."""

    length_m: float
    width_m: float
    gap_m: float
    landscape: tuple[bool, ...]
    """The orientations that are allowed. Of two that fit equally many, the first is taken."""
    in_columns: bool
    """Whether all rows of a face share their columns. Otherwise each stretch is centred."""
    equator_deg: float


@dataclass(frozen=True, eq=False)
class RoofPlaces:
    """Places by facet, by row from the eaves, and from left to right."""

    corners: Array
    """Shape (places, 4, 3): the lower edge's left and right end, and on around the module."""
    part: Array
    """The index of the plot's part under its middle."""
    row: Array
    """Counted through all facets."""
    landscape: Array
    tilt_deg: Array
    azimuth_deg: Array
    face: Array
    """Places of one tilt and azimuth have the same number, from 0, and may share strings."""

    def __len__(self) -> int:
        return len(self.corners)

    @property
    def poses(self) -> tuple[Array, Array]:
        """The tilt and the azimuth of each ``face``."""
        first = np.unique(self.face, return_index=True)[1]
        return self.tilt_deg[first], self.azimuth_deg[first]

    def under(self, east_m: float, north_m: float) -> Array:
        """Say which place, if any, lies over a point of the map."""
        import shapely

        return shapely.intersects_xy(shapely.polygons(self.corners[..., :2]), east_m, north_m)


class _Rows(NamedTuple):
    """Modules in a facet's own plane."""

    left_m: Array
    low_m: Array


@lru_cache(maxsize=8)
def roof_places(facets: tuple[Facet, ...], fitting: Fitting) -> RoofPlaces:
    """Give each facet the orientation and the offsets with which it holds the most modules."""
    room_m2 = sum(
        geometry(it.buildable).area / np.cos(np.radians(it.first.tilt_deg)) for it in facets
    )
    if (most := room_m2 / (fitting.length_m * fitting.width_m)) > MOST_PLACES:
        raise InputError(
            f"the faces have room for about {most:,.0f} flush modules, and the limit is "
            f"{MOST_PLACES:,}. Split the site into several projects, or choose a rack.",
            "mounting.kind",
        )
    found = [it for facet in facets if facet.buildable for it in _on_facet(facet, fitting)]
    if not found:
        raise InputError(
            "no face has room for a module. Reduce the setback or the margins, or check that the "
            "outlines are in metres.",
            "plot.parts",
        )
    corners, part, row, landscape, tilt_deg, azimuth_deg = map(
        np.concatenate, zip(*found, strict=True)
    )
    row = np.cumsum(row) - 1
    pose = np.column_stack([tilt_deg, azimuth_deg % 360 * (tilt_deg > 0)]).round(2)
    face = np.unique(pose, axis=0, return_inverse=True)[1].ravel()
    return RoofPlaces(corners, part, row, landscape, tilt_deg, azimuth_deg % 360, face)


def _on_facet(facet: Facet, fitting: Fitting) -> Iterator[tuple[Array, ...]]:
    """Yield the fields of :class:`RoofPlaces`, if any module fits. ``row`` marks new rows."""
    import shapely

    part = facet.first
    azimuth_deg = part.azimuth_deg if part.tilt_deg else _level_facing_deg(facet, fitting)
    axes = unfolding(part.tilt_deg, azimuth_deg)
    area = shapely.transform(geometry(facet.buildable), lambda points: points @ axes)
    upright = fitting.width_m, fitting.length_m
    sizes = {it: upright[::-1] if it else upright for it in fitting.landscape}
    tried = {it: _fit(area, *size, fitting) for it, size in sizes.items()}
    landscape = max(tried, key=lambda it: len(tried[it].left_m))
    (left_m, low_m), size = tried[landscape], np.array(sizes[landscape])
    if not (count := len(left_m)):
        return
    unit = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    plan = (np.column_stack([left_m, low_m])[:, None] + unit * size) @ np.linalg.inv(axes)
    # Lifted straight up, they keep their distances from the edges as the plan shows them.
    lift_m = STAND_OFF_M / np.cos(np.radians(part.tilt_deg))
    corners = np.dstack([plan, part.plane.height_m(plan[..., 0], plan[..., 1]) + lift_m])
    under = np.full(count, next(iter(facet.parts)))
    for index, it in reversed(facet.parts.items()):
        under[shapely.intersects_xy(shapely.Polygon(it.outline, it.holes), plan.mean(axis=1))] = (
            index
        )
    alike = (np.full(count, it) for it in (landscape, part.tilt_deg, azimuth_deg))
    yield corners, under, np.diff(low_m, prepend=-np.inf) > 0, *alike


def _level_facing_deg(facet: Facet, fitting: Fitting) -> float:
    """Rows on a level part run along its longest side."""
    across_deg = longest_side_deg(PolygonPlot(parts=tuple(facet.parts.values()))) + 90
    return (across_deg - fitting.equator_deg + 90) % 180 - 90 + fitting.equator_deg


def _fit(area: Geometry, along_m: float, high_m: float, fitting: Fitting) -> _Rows:
    """Try rows that are centred, that touch an edge, and that lie evenly in between."""
    import shapely

    pitch_m, (_, bottom, _, top) = high_m + fitting.gap_m, area.bounds
    rows = (top - bottom + fitting.gap_m + _TOUCH_M) // pitch_m
    centred = (bottom + top - rows * pitch_m + fitting.gap_m) / 2
    edges = np.unique(shapely.get_coordinates(area)[:, 1].round(7))
    edges = edges[:: len(edges) // _MOST_EDGE_OFFSETS + 1]
    evenly = centred + pitch_m * np.arange(_EVEN_OFFSETS) / _EVEN_OFFSETS
    shifts = (np.r_[evenly, edges, edges - high_m] - centred + pitch_m / 2) % pitch_m - pitch_m / 2
    best = _Rows(np.empty(0), np.empty(0))
    for shift in sorted(set(shifts), key=abs):
        low_m = centred + shift + pitch_m * np.arange(-1, rows + 1)
        low_m = low_m[(low_m >= bottom - _TOUCH_M) & (low_m + high_m <= top + _TOUCH_M)]
        stretches = np.reshape([*_free_stretches(area, low_m, high_m)], (-1, 3))
        tried = _fill(
            stretches[stretches[:, 1] - stretches[:, 0] >= along_m - _TOUCH_M], along_m, fitting
        )
        best = tried if len(tried.left_m) > len(best.left_m) else best
    return best


def _free_stretches(area: Geometry, low_m: Array, high_m: float) -> Iterator[Sequence[float]]:
    """Yield the ends and the lower edge of each length in which a row is wholly inside the area."""
    import shapely

    left, _, right, _ = area.bounds
    bands = shapely.box(left - 1, low_m + _TOUCH_M, right + 1, low_m + high_m - _TOUCH_M)
    for low, outside in zip(low_m, shapely.difference(bands, area), strict=True):
        reached = left - 1
        for start, _, end, _ in sorted(shapely.bounds(shapely.get_parts(outside)).tolist()):
            if start > reached:
                yield reached, start, low
            reached = max(reached, end)


def _fill(stretches: Array, along_m: float, fitting: Fitting) -> _Rows:
    start, end, low_m = stretches.T
    step_m = along_m + fitting.gap_m

    def counts(first: Array) -> Array:
        return ((end - first + fitting.gap_m + 2 * _TOUCH_M) // step_m).astype(int)

    first = start
    if fitting.in_columns and len(start):
        # Some best set of columns touches the left end of a stretch.
        shifts = np.unique((start % step_m).round(7))[:, None]
        each = start + (shifts - start + _TOUCH_M) % step_m - _TOUCH_M
        first = each[counts(each).sum(axis=1).argmax()]
    count = counts(first)
    slack = np.maximum(end - first - count * step_m + fitting.gap_m, 0)
    first = first + (slack[count > 0].min(initial=step_m) if fitting.in_columns else slack) / 2
    within = np.arange(count.sum()) - np.repeat(np.cumsum(count) - count, count)
    return _Rows(np.repeat(first, count) + within * step_m, np.repeat(low_m, count))
