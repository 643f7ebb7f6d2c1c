"""The skyline that upright walls make around a point.

Walls come as float32 with the shape (5, walls): x and y of both ends, and the height. On uneven
ground a sixth row holds the height of their feet, and each point has three more columns: the
height of its floor, and how that rises with x and y if it is a roof.
"""

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared, uncounted
from pvdesigner.physics.geometry.rows import Values
from pvdesigner.physics.obstacles.patches import (
    BEARING_DEG,
    BEARINGS,
    RING,
    RINGS,
    STEP_DEG,
    STEPS,
)
from pvdesigner.physics.vectors import WIDTH, load, plus, store, zeros

PATTERNS = WIDTH
"""So many numbers stand for a skyline."""

_F = np.float32
_EAST, _NORTH = (np.tile(f(np.radians(BEARING_DEG)), 2).astype(_F) for f in (np.sin, np.cos))
_ZERO, _HALF, _TINY = _F(0), _F(0.5), _F(1e-9)
_FLUSH_M = _F(0.02)
_RIGHT_ANGLE, _HALF_TURN = _F(np.pi / 2), _F(np.pi)
_PER_BEARING, _PER_STEP = _F(BEARINGS / (2 * np.pi)), _F(np.degrees(1) / STEP_DEG)
_FIRST_BEARING = _F(BEARINGS + 0.5)
# Abramowitz and Stegun, 4.4.47: within 0.00001 rad. The library's function does not vectorise.
_ARCTAN = tuple(map(_F, (0.9998660, -0.3302995, 0.1801410, -0.0851330, 0.0208351)))


@shared
def _angle(opposite: Values, adjacent: Values) -> Values:
    """Return the arctangent of two lengths that are not negative."""
    t = min(opposite, adjacent) / max(opposite, adjacent, _TINY)
    s, terms = t * t, _ARCTAN
    angle = t * (terms[0] + s * (terms[1] + s * (terms[2] + s * (terms[3] + s * terms[4]))))
    return _RIGHT_ANGLE - angle if opposite > adjacent else angle


@shared
def _next_bearing(east: Values, north: Values) -> Values:
    """Return the first of the bearings that lies clockwise of a direction, plus a turn or none."""
    angle = _angle(abs(east), abs(north))
    angle = _HALF_TURN - angle if north < 0 else angle
    return np.int32((-angle if east < 0 else angle) * _PER_BEARING + _FIRST_BEARING)


@uncounted
def _raise(
    walls: Array, tops: Array, x: Values, y: Values, z: Array, ends: Array, slopes: Array
) -> None:
    """Raise ``slopes`` (heights, two turns of bearings) to the walls' ``tops`` from x, y, z."""
    for wall in range(walls.shape[1]):
        ends[0, wall] = _next_bearing(walls[0, wall] - x, walls[1, wall] - y)
        ends[1, wall] = _next_bearing(walls[2, wall] - x, walls[3, wall] - y)
    for wall in range(walls.shape[1]):
        first, stop = ends[0, wall], ends[1, wall]
        if first == stop:
            continue
        x0, y0 = walls[0, wall] - x, walls[1, wall] - y
        dx, dy = walls[2, wall] - walls[0, wall], walls[3, wall] - walls[1, wall]
        cross = x0 * dy - y0 * dx
        if cross > 0:
            first, stop = stop, first
        count = (stop - first + BEARINGS) % BEARINGS
        if abs(cross) < _TINY or count > BEARINGS // 2 + 1:  # It is seen edge on.
            continue
        start = np.uint64(first % BEARINGS)
        for level in range(len(z)):
            rise = (tops[wall] - z[level]) / cross
            if tops[wall] <= z[level]:
                break
            for bearing in range(start, start + np.uint64(count)):
                slope = rise * (_EAST[bearing] * dy - _NORTH[bearing] * dx)
                slopes[level, bearing] = max(slopes[level, bearing], slope)


@kernel
def skylines(walls: Array, points: Array, z: Array, shifts: Array) -> Array:
    """Return (points, heights, BEARINGS): how many steps of elevation the walls hide.

    ``z`` must rise. Each wall also stands moved by the ``shifts`` (any, 2), east and north.
    """
    steps = np.empty((len(points), len(z), BEARINGS), np.uint8)
    ends = np.empty((2, walls.shape[1]), np.int32)
    slopes = np.empty((len(z), 2 * BEARINGS), np.float32)
    tops = walls[4].copy()
    for point in range(len(points)):
        x, y = points[point, 0], points[point, 1]
        for wall in range(walls.shape[1] if len(walls) > 5 else 0):
            tops[wall] = walls[4, wall] + walls[5, wall] - points[point, 2]
            east, north = (
                (walls[0, wall] + walls[2, wall]) / 2 - x,
                (walls[1, wall] + walls[3, wall]) / 2 - y,
            )
            # What the roof itself hides, the rows that climb it have already taken.
            if tops[wall] < east * points[point, 3] + north * points[point, 4] + _FLUSH_M:
                tops[wall] = 0
        slopes.fill(0)
        _raise(walls, tops, x, y, z, ends, slopes)
        for shift in range(len(shifts)):
            _raise(walls, tops, x + shifts[shift, 0], y + shifts[shift, 1], z, ends, slopes)
        for level in range(len(z)):
            for bearing in range(BEARINGS):
                slope = max(slopes[level, bearing], slopes[level, bearing + BEARINGS])
                angle = _angle(slope, np.float32(1))
                steps[point, level, bearing] = np.int32(angle * _PER_STEP + _HALF)
    return steps


@kernel
def running_patterns(shares: Array, sources: Array, patterns: Array) -> Array:
    """Return (BEARINGS, STEPS + 1, PATTERNS), whose sum along a skyline is hidden @ patterns.

    ``shares`` and ``sources`` are those of :class:`Patches`.
    """
    below = np.zeros((BEARINGS, STEPS + 1, PATTERNS), np.float32)
    for bearing in range(BEARINGS):
        running = zeros()
        for step in range(STEPS):
            for kind in range(shares.shape[2]):
                pattern = load(patterns, sources[bearing, step, kind])
                running = plus(running, shares[bearing, step, kind], pattern)
            store(below, bearing * (STEPS + 1) + step + 1, running)
    return below


@kernel
def sum_below(steps: Array, below: Array, numbers: Array) -> None:
    """Fill ``numbers`` (points, heights, PATTERNS) with what ``below`` holds along each skyline."""
    for level in range(steps.shape[1]):  # Neighbours at one height read the same part of ``below``.
        for point in range(len(steps)):
            even = odd = zeros()
            for bearing in range(0, BEARINGS, 2):
                at = bearing * (STEPS + 1)
                even = plus(even, 1, load(below, at + steps[point, level, bearing]))
                odd = plus(odd, 1, load(below, at + STEPS + 1 + steps[point, level, bearing + 1]))
            store(numbers, point * steps.shape[1] + level, plus(even, 1, odd))


@kernel
def hidden_shares(steps: Array, shares: Array, sources: Array, count: int) -> Array:
    """Return the share of each of ``count`` sources that skylines (points, BEARINGS) hide."""
    hidden = np.zeros((len(steps), count), np.float32)
    for bearing in range(BEARINGS):
        below = np.zeros((STEPS + 1, 3 * RINGS), np.float32)
        owners = np.zeros(3 * RINGS, np.int64)
        for step in range(STEPS):
            for part in range(3 * RINGS):
                below[step + 1, part] = below[step, part]
            for kind in range(shares.shape[2]):
                below[step + 1, 3 * RING[step] + kind] += shares[bearing, step, kind]
                owners[3 * RING[step] + kind] = sources[bearing, step, kind]
        for point in range(len(steps)):
            step = steps[point, bearing]
            for part in range(3 * RING[step - 1] + 3 if step else 0):
                hidden[point, owners[part]] += below[step, part]
    return hidden


@kernel
def nearest_wall_m(walls: Array, points: Array) -> Array:
    """Return each point's distance from the nearest wall."""
    nearest = np.empty(len(points), np.float32)
    squares = np.empty(walls.shape[1], np.float32)
    for point in range(len(points)):
        for wall in range(walls.shape[1]):
            x, y = points[point, 0] - walls[0, wall], points[point, 1] - walls[1, wall]
            dx, dy = walls[2, wall] - walls[0, wall], walls[3, wall] - walls[1, wall]
            along = min(max((x * dx + y * dy) / (dx * dx + dy * dy + _TINY), _ZERO), np.float32(1))
            squares[wall] = (x - along * dx) ** 2 + (y - along * dy) ** 2
        least = np.float32(1e30)
        for square in squares:
            least = min(least, square)
        nearest[point] = np.sqrt(least)
    return nearest
