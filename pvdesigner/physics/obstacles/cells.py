"""The shade on modules that stand still, from the skyline of each of their cells.

Every solid has upright walls and a plane top, so what it hides from a point is all that lies below
the top edges of its walls. A skyline holds that elevation at each bearing, in steps of sky.
"""

import math
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared
from pvdesigner.physics.geometry.rows import Values
from pvdesigner.physics.obstacles.patches import BEARING_DEG, BEARINGS, STEP_DEG, STEPS

LIGHT, USABLE, HALF_DARK, DARK = range(4)
"""The tallies of the beam: the light that is lost; the usable light that modules lose if each works
at its own best point; and the beam times the share of the blocks that are half, or all, dark."""
_EAST, _NORTH = np.sin(np.radians(BEARING_DEG)), np.cos(np.radians(BEARING_DEG))


class Suns(NamedTuple):
    """Weather records as the faces meet them. Light is weighted by its hours."""

    bearing: Array
    step: Array
    """The sun's place among the skyline's bearings, and its elevation in steps."""
    group: Array
    """The column of the tallies that each record adds to."""
    incident: Array
    beam: Array
    diffuse: Array
    """Shape (faces, records): the beam before and behind the glass, and the rest behind it."""


@shared
def series_power(half_dark: Values, dark: Values, beam: Values, diffuse: Values) -> Values:
    """Return the usable light of blocks in series, given the shares that are half and wholly dark.

    They run at the current of a lit, a half-dark or a dark block, and diodes bypass the weaker.
    """
    lit = (beam + diffuse) * (1 - half_dark - dark)
    return np.maximum(np.maximum(lit, (beam / 2 + diffuse) * (1 - dark)), diffuse)


@kernel
def raise_skyline(point: Array, edges: Array, rise: Array) -> None:
    """Raise ``rise``, the tangent of the skyline at each bearing, to the edges (edges, 2, 3)."""
    for edge in range(len(edges)):
        x0, y0, z0 = (
            edges[edge, 0, 0] - point[0],
            edges[edge, 0, 1] - point[1],
            edges[edge, 0, 2] - point[2],
        )
        x1, y1, z1 = (
            edges[edge, 1, 0] - point[0],
            edges[edge, 1, 1] - point[1],
            edges[edge, 1, 2] - point[2],
        )
        turn = y0 * x1 - x0 * y1
        if max(z0, z1) <= 0 or abs(turn) < 1e-12:
            continue
        if turn < 0:  # Let the edge run clockwise.
            x0, y0, z0, x1, y1, z1, turn = x1, y1, z1, x0, y0, z0, -turn
        start = math.atan2(x0, y0) * (BEARINGS / (2 * math.pi)) - 0.5
        width = math.atan2(turn, x0 * x1 + y0 * y1) * (BEARINGS / (2 * math.pi))
        for at in range(math.ceil(start), math.ceil(start + width)):
            bearing = at % BEARINGS
            east, north = _EAST[bearing], _NORTH[bearing]
            tangent = (z0 * (north * x1 - east * y1) + z1 * (y0 * east - x0 * north)) / turn
            rise[bearing] = max(rise[bearing], tangent)


@kernel
def shade_modules(
    corners: Array,
    face: Array,
    owner: Array,
    edges: Array,
    distant: Array,
    suns: Suns,
    sky_above: Array,
    rows: int,
    halved: bool,
    tallies: Array,
    sky: Array,
) -> None:
    """Add each module's loss of beam to ``tallies[owner]``, and put the sky it sees in ``sky``.

    ``corners`` start with a short side, across which lie three blocks of two cells; ``rows`` cells
    lie along each. ``distant`` is a ``rise`` that all modules share. ``sky_above`` (faces,
    bearings, steps + 1, 2) is the sky's light from each step upward, before and behind the glass.
    """
    cells, rise = np.empty((BEARINGS, 6 * rows), np.float32), np.empty(BEARINGS)
    blocks = np.empty((BEARINGS, 3, 2), np.float32)
    for module in range(len(corners)):
        origin, pose = corners[module, 0], face[module]
        across, along = corners[module, 1] - origin, corners[module, 3] - origin
        near = edges[_above_plane(edges, origin, across, along)]
        blocks.fill(0)
        for cell in range(6 * rows):
            column, row = cell % 6, cell // 6
            for bearing in range(BEARINGS):
                rise[bearing] = distant[bearing]
            raise_skyline(
                origin + across * (column + 0.5) / 6 + along * (row + 0.5) / rows, near, rise
            )
            for bearing in range(BEARINGS):
                step = math.degrees(math.atan(rise[bearing])) / STEP_DEG if rise[bearing] else 0.0
                cells[bearing, cell], block = step, blocks[bearing, column // 2]
                for half in range(2):
                    if not halved or half == 2 * row // rows:
                        block[half] = max(block[half], step)
                whole = min(int(step), STEPS - 1)
                for measure in range(2):
                    low, high = (
                        sky_above[pose, bearing, whole, measure],
                        sky_above[pose, bearing, whole + 1, measure],
                    )
                    sky[module, measure] += (low + (step - whole) * (high - low)) / (6 * rows)
        _tally_beam(cells, blocks, suns, pose, tallies[owner[module]])


@shared
def _above_plane(edges: Array, origin: Array, across: Array, along: Array) -> Array:
    """Say which edges reach in front of a module."""
    (a, b, c), (x, y, z) = across, along
    up = math.copysign(1.0, a * y - b * x)
    normal = up * (b * z - c * y), up * (c * x - a * z), up * (a * y - b * x)
    found = np.zeros(len(edges), np.bool_)
    for edge in range(len(edges)):
        for end in range(2):
            ahead = 0.0
            for axis in range(3):
                ahead += (edges[edge, end, axis] - origin[axis]) * normal[axis]
            found[edge] |= ahead > 0
    return found


@shared
def _tally_beam(cells: Array, blocks: Array, suns: Suns, pose: int, tallies: Array) -> None:
    for record in range(len(suns.step)):
        step, bearing, beam = suns.step[record], suns.bearing[record], suns.beam[pose, record]
        lower = upper = dark = 0.0
        for block in range(3):
            first, second = blocks[bearing, block, 0] > step, blocks[bearing, block, 1] > step
            lower, upper, dark = lower + first / 3, upper + second / 3, dark + (first & second) / 3
        if lower + upper == 0 or beam <= 0:
            continue
        shaded = 0
        for cell in range(cells.shape[1]):
            shaded += cells[bearing, cell] > step
        group, diffuse = suns.group[record], suns.diffuse[pose, record]
        tallies[LIGHT, group] += suns.incident[pose, record] * shaded / cells.shape[1]
        halves = series_power(0.0, lower, beam, diffuse) + series_power(0.0, upper, beam, diffuse)
        tallies[USABLE, group] += beam + diffuse - halves / 2
        tallies[HALF_DARK, group] += beam * (lower + upper - 2 * dark)
        tallies[DARK, group] += beam * dark
