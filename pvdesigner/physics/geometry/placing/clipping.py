"""Clip the bands of a whole population to a polygon.

The whole width of a band is tested, so a hole or a concave corner between its two edges cannot
slip through.
"""

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared, with_room
from pvdesigner.physics.geometry.placing.bands import TOUCHING_M, Bands

_FEW = 24  # Up to this many ranges in a band, sorting by insertion is the quickest.


def clipped_bands(
    edges: Array, *, azimuth_deg: Array, pitch_m: Array, footprint_m: Array, offset: Array
) -> Bands:
    """Find the stretches of every band.

    ``edges`` (edges, 4) bound the buildable area, in any order, in metres east and north. The first
    band's front edge lies ``offset`` pitches behind the area's foremost point.
    """
    turn = np.radians(azimuth_deg)
    designs = np.column_stack([np.sin(turn), np.cos(turn), pitch_m, footprint_m, offset])
    return Bands(*_clip(edges, designs))


@kernel
def _clip(edges: Array, designs: Array) -> tuple[Array, Array, Array, Array, Array]:
    front_y, first_band = np.empty(len(designs)), np.zeros(len(designs) + 1, np.int64)
    first_stretch, left, right = np.zeros(64, np.int64), np.empty(64), np.empty(64)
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
        first_stretch = with_room(first_stretch, bands + count + 1)
        left = with_room(left, stretches + len(blocked))
        right = with_room(right, stretches + len(blocked))
        for band in range(count):
            _sort(blocked, starts[band], starts[band + 1])
            reach, inside = -1e30, False
            for at in range(starts[band], starts[band + 1]):
                if inside and blocked[at, 0] > reach:
                    left[stretches], right[stretches] = reach, blocked[at, 0]
                    stretches += 1
                reach, inside = max(reach, blocked[at, 1]), inside != (blocked[at, 2] > 0)
            bands += 1
            first_stretch[bands] = stretches
        first_band[design + 1] = bands
    return front_y, first_band, first_stretch[: bands + 1], left[:stretches], right[:stretches]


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
