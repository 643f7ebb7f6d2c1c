"""Fill a polygon with rows of whole tables, for a whole population of designs.

A band is the strip of ground under one row. A stretch is a longest range of x over which the whole
band is buildable, so a hole or a concave corner between a band's two edges cannot slip through.
"""

from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared

TOUCHING_M = 1e-6
_FEW = 24  # Up to this many ranges in a band, sorting by insertion is the quickest.


class Bands(NamedTuple):
    """Every place for a table. Bands run from front to back, and stretches from left to right."""

    front_y_m: Array
    """For each design, y of its first band's front edge."""
    first_band: Array
    """Design d has the bands from ``first_band[d]`` up to ``first_band[d + 1]``."""
    first_stretch: Array
    """Likewise, the stretches of each band."""
    left_m: Array
    """For each stretch, x of its first table's left end."""
    tables: Array
    table_m: float
    gap_m: float

    @property
    def band_tables(self) -> Array:
        """The number of tables in each band."""
        return np.diff(np.concatenate([[0], np.cumsum(self.tables)])[self.first_stretch])


def fill(
    edges: Array,
    *,
    azimuth_deg: Array,
    pitch_m: Array,
    footprint_m: Array,
    offset: Array,
    table_m: float,
    gap_m: float,
) -> Bands:
    """Centre as many tables as fit on every stretch.

    ``edges`` (edges, 4) bound the buildable area, in any order, in metres east and north. The first
    band's front edge lies ``offset`` pitches behind the area's foremost point.
    """
    turn = np.radians(azimuth_deg)
    designs = np.column_stack([np.sin(turn), np.cos(turn), pitch_m, footprint_m, offset])
    return Bands(*_fill(edges, designs, float(table_m), float(gap_m)), float(table_m), float(gap_m))


@shared
def _with_room(values: Array, size: int) -> Array:
    if size <= len(values):
        return values
    longer = np.empty(2 * size, values.dtype)
    for at in range(len(values)):
        longer[at] = values[at]
    return longer


@kernel
def _fill(
    edges: Array, designs: Array, table_m: float, gap_m: float
) -> tuple[Array, Array, Array, Array, Array]:
    front_y, first_band = np.empty(len(designs)), np.zeros(len(designs) + 1, np.int64)
    first_stretch, left, tables = np.zeros(64, np.int64), np.empty(64), np.empty(64, np.int64)
    turned = np.empty_like(edges)
    bands = stretches = 0
    for design in range(len(designs)):
        sin, cos, pitch, footprint, offset = designs[design]
        foremost, hindmost = -1e30, 1e30
        for edge in range(len(edges)):
            for end in (0, 2):
                east, north = edges[edge, end], edges[edge, end + 1]
                y = east * sin + north * cos
                turned[edge, end], turned[edge, end + 1] = east * cos - north * sin, y
                foremost, hindmost = max(foremost, y), min(hindmost, y)
        front_y[design] = foremost - offset * pitch
        spare = front_y[design] - footprint - hindmost + TOUCHING_M
        count = max(int(np.floor(spare / pitch)) + 1, 0)
        starts, blocked = _blocked_ranges(turned, front_y[design], pitch, footprint, count)
        first_stretch = _with_room(first_stretch, bands + count + 1)
        left = _with_room(left, stretches + len(blocked))
        tables = _with_room(tables, stretches + len(blocked))
        for band in range(count):
            _sort(blocked, starts[band], starts[band + 1])
            reach, inside = -1e30, False
            for at in range(starts[band], starts[band + 1]):
                free = blocked[at, 0] - reach
                if inside and free + TOUCHING_M >= table_m:
                    fitting = int((free + gap_m + TOUCHING_M) / (table_m + gap_m))
                    left[stretches] = reach + (free + gap_m - fitting * (table_m + gap_m)) / 2
                    tables[stretches] = fitting
                    stretches += 1
                reach, inside = max(reach, blocked[at, 1]), inside != (blocked[at, 2] > 0)
            bands += 1
            first_stretch[bands] = stretches
        first_band[design + 1] = bands
    return front_y, first_band, first_stretch[: bands + 1], left[:stretches], tables[:stretches]


@kernel
def _blocked_ranges(
    edges: Array, front_y: float, pitch: float, footprint: float, count: int
) -> tuple[Array, Array]:
    """Return where each band's ranges start, and the ranges.

    A range is the least and greatest x of an edge within a band, and 1 if it crosses the middle.
    """
    front_y, depth = front_y - TOUCHING_M, max(footprint - 2 * TOUCHING_M, 0.0)
    met, starts = np.empty((len(edges), 2), np.int64), np.zeros(count + 2, np.int64)
    for edge in range(len(edges)):
        low, high = min(edges[edge, 1], edges[edge, 3]), max(edges[edge, 1], edges[edge, 3])
        met[edge, 0] = max(int(np.ceil((front_y - depth - high) / pitch)), 0)
        met[edge, 1] = min(int(np.floor((front_y - low) / pitch)) + 1, count)
        for band in range(met[edge, 0], met[edge, 1]):
            starts[band + 2] += 1
    for band in range(count):
        starts[band + 2] += starts[band + 1]
    blocked = np.empty((starts[-1], 3))
    for edge in range(len(edges)):
        x0, y0, x1, y1 = edges[edge, 0], edges[edge, 1], edges[edge, 2], edges[edge, 3]
        for band in range(met[edge, 0], met[edge, 1]):
            high = front_y - band * pitch
            low, middle = high - depth, high - depth / 2
            enters, leaves = x0, x1
            if abs(y1 - y0) > 1e-12:
                enters += (min(max(y0, low), high) - y0) * (x1 - x0) / (y1 - y0)
                leaves += (min(max(y1, low), high) - y1) * (x1 - x0) / (y1 - y0)
            at = starts[band + 1]
            blocked[at, 0], blocked[at, 1] = min(enters, leaves), max(enters, leaves)
            blocked[at, 2] = (y0 > middle) != (y1 > middle)
            starts[band + 1] += 1
    return starts, blocked


@shared
def _sort(ranges: Array, start: int, stop: int) -> None:
    """Sort some rows by their first number, as Shell does."""
    step = 1
    while step * _FEW < stop - start:
        step = 3 * step + 1
    while step:
        for at in range(start + step, stop):
            low, high, crosses = ranges[at, 0], ranges[at, 1], ranges[at, 2]
            to = at
            while to - step >= start and ranges[to - step, 0] > low:
                for part in range(3):
                    ranges[to, part] = ranges[to - step, part]
                to -= step
            ranges[to, 0], ranges[to, 1], ranges[to, 2] = low, high, crosses
        step //= 3


@kernel
def best_runs(first_band: Array, worth: Array, rows: Array) -> Array:
    """Return (designs, 2): the start and stop of the ``rows`` neighbouring bands of most worth.

    On a tie the front run wins.
    """
    runs = np.empty((len(rows), 2), np.int64)
    for design in range(len(rows)):
        first, stop = first_band[design], first_band[design + 1]
        count = min(int(rows[design]), stop - first)
        best, lead, gain = first, 0.0, 0.0
        for start in range(first + 1, stop - count + 1):
            gain += worth[start + count - 1] - worth[start - 1]
            if gain > lead + 1e-6:
                best, lead = start, gain
        runs[design, 0], runs[design, 1] = best, best + count
    return runs


@shared
def right_m(bands: Bands, stretch: int) -> float:
    """Return x of the right end of a stretch's last table."""
    spanned = bands.tables[stretch] * (bands.table_m + bands.gap_m)
    return bands.left_m[stretch] + spanned - bands.gap_m


@shared
def covered_m(bands: Bands, band: int, left: float, right: float) -> float:
    """Return how much of a range of x a band's tables cover, with their gaps spread evenly."""
    stretch, stop = bands.first_stretch[band], bands.first_stretch[band + 1]
    after = stop
    while after - stretch > 4:  # Skip the stretches that end before the range.
        middle = (stretch + after) // 2
        stretch, after = (middle, after) if bands.left_m[middle] <= left else (stretch, middle)
    covered = 0.0
    while stretch < stop and bands.left_m[stretch] < right:
        start, end = bands.left_m[stretch], right_m(bands, stretch)
        solid = bands.tables[stretch] * bands.table_m / (end - start)
        covered += solid * max(min(end, right) - max(start, left), 0.0)
        stretch += 1
    return covered


@kernel
def sum_runs(bands: Bands, runs: Array, pitch_m: Array) -> tuple[Array, Array, Array]:
    """Return the tables' length, the part of it with no row ahead, and the rows' ``ends``.

    The length with a row ahead is measured with that row in place, and shifted by a pitch to each
    side. A shadow's length falls linearly through those values, and never rises.
    """
    length, front, ends = np.zeros(len(runs)), np.zeros(len(runs)), np.zeros((8, len(runs)))
    for design in range(len(runs)):
        pitch, start = pitch_m[design], runs[design, 0]
        tables, square, to_right, to_left = 0, 0.0, 0.0, 0.0
        for band in range(start, runs[design, 1]):
            for stretch in range(bands.first_stretch[band], bands.first_stretch[band + 1]):
                tables += bands.tables[stretch]
                if band > start:
                    left, right = bands.left_m[stretch], right_m(bands, stretch)
                    solid = bands.tables[stretch] * bands.table_m / (right - left)
                    square += solid * covered_m(bands, band - 1, left, right)
                    to_right += solid * covered_m(bands, band - 1, left - pitch, right - pitch)
                    to_left += solid * covered_m(bands, band - 1, left + pitch, right + pitch)
        length[design] = tables * bands.table_m
        front[design] = max(length[design] - square, 0.0)
        if square > TOUCHING_M:
            ends[0, design] = max(1 - to_right / square, 0.0) / pitch
            ends[4, design] = max(1 - to_left / square, 0.0) / pitch
    return length, front, ends
