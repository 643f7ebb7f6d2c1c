"""Turn a design's probes into plumb lines, along which the shade table lies in one piece.

Near a wall each probe is a plumb line through the two heights around it. Far from one, the shade
hardly changes across a row, so all probes of one side and layer share a line at their centre.
"""

from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel
from pvdesigner.physics.obstacles.skyline import PATTERNS
from pvdesigner.physics.obstacles.strips import USABLE, Probes

SHARED_LINES = 4
"""So many lines come first: those for the two sides, of the walls as they stand and widened."""


class Plumbs(NamedTuple):
    """Room for the lines of one design at a time."""

    y_m: Array
    """From the band's front."""
    forward: Array
    """Whether the line's face looks toward +y."""
    layer: Array
    span: Array
    """Shape (lines, 2): the start and stop of the numbers that it reads at a node."""
    weights: Array
    """Shape (lines, measures, 2, a node's numbers): with no row ahead, and what one changes."""


def plumbs_for(probes: Probes, heights_m: Array) -> Plumbs:
    lines = SHARED_LINES + np.diff(probes.first).max(initial=0)
    return Plumbs(
        np.zeros(lines),
        np.zeros(lines, np.bool_),
        np.zeros(lines, np.uint64),
        np.zeros((lines, 2), np.uint64),
        np.zeros((lines, probes.totals.shape[1], 2, len(heights_m) * PATTERNS), np.float32),
    )


@kernel
def hang(probes: Probes, design: int, heights_m: Array, plumbs: Plumbs) -> int:
    """Fill in the lines of a design, and return their number."""
    y_m, forward, layer, span, weights = plumbs
    weights[:SHARED_LINES].fill(0)
    span[:SHARED_LINES].fill(0)
    strength, line = np.zeros(SHARED_LINES), SHARED_LINES
    for probe in range(probes.first[design], probes.first[design + 1]):
        y, z, side, which = probes.place[probe]
        rung, reading = 0, probes.reading[probe]
        while rung + 2 < len(heights_m) and heights_m[rung + 1] < z:
            rung += 1
        above = np.float32((z - heights_m[rung]) / (heights_m[rung + 1] - heights_m[rung]))
        if above > 1:  # It is higher than every wall.
            continue
        shared, start = 2 * int(which > 0) + int(side > 0), rung * PATTERNS
        for measure in range(len(reading)):
            for k in range(PATTERNS):
                for ahead in range(2):
                    weight = reading[measure, ahead, k] - (reading[measure, 0, k] if ahead else 0)
                    for at, share in ((start + k, 1 - above), (start + PATTERNS + k, 0 + above)):
                        weights[line, measure, ahead, at] = share * weight
                        weights[shared, measure, ahead, at] += share * weight
        span[line, 0], span[line, 1] = start, start + 2 * PATTERNS
        span[shared, 0] = min(span[shared, 0], span[line, 0]) if strength[shared] else span[line, 0]
        span[shared, 1] = max(span[shared, 1], span[line, 1])
        size = 1e-9
        for k in range(PATTERNS):
            size += reading[USABLE, 1, k] ** 2
        strength[shared] += np.sqrt(size)
        y_m[shared] += (y - y_m[shared]) * np.sqrt(size) / strength[shared]
        y_m[line] = y
        forward[line] = forward[shared] = side > 0
        layer[line] = layer[shared] = int(which)
        line += 1
    return line
