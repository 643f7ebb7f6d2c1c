"""The shares of beam and sky light that a design's built tables keep, by the sun's place.

How much of the year's beam is lost comes from the readings along the rows. When it is lost comes
from the lookouts nearest to the tables, whose hidden shares are scaled to that total.
"""

from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared, uncounted
from pvdesigner.physics.geometry.placing.bands import TableRuns
from pvdesigner.physics.geometry.placing.cover import neighbours, right_m
from pvdesigner.physics.obstacles.strips import BEAM, SKY
from pvdesigner.physics.vectors import WIDTH, load, plus, store

_TRACE, _ONE = np.float32(1e-5), np.float32(1)
"""No source counts as less hidden or less free than this, so that any total can be met."""
_ROUNDS = 20


class Readings(NamedTuple):
    """What obstacles would take from every place of a population."""

    runs: TableRuns
    lookout: Array
    """The one nearest to each run."""
    lost: Array
    """As ``read_groups`` gives it."""
    totals: Array
    sunlight: Array
    """These two are as in :class:`Probes`."""
    rung: Array
    """For each design, the height at which it reads the lookouts, counted in their heights."""
    aside_m: Array
    """For each design, how far along the row a ray toward a wall passes the row ahead."""


class Taken(NamedTuple):
    """Means over each design's built tables, for each of its sides."""

    cover: Array
    """Shape (designs, sides): the share that looks at another row."""
    lost: Array
    """Shape (designs, sides, LIGHT or USABLE, BEAM or SKY), in the unit of the totals."""
    hidden: Array
    """Shape (designs, sides, LIGHT or USABLE, the sun's sources): the share lost of each."""


def taken_from(readings: Readings, built: Array, standing: TableRuns, lookouts: Array) -> Taken:
    """``built`` says which of the readings' runs are built, and ``standing`` are those alone."""
    count, suns = len(readings.totals), readings.sunlight.shape[-1]
    taken = Taken(
        np.zeros((count, 2)), np.zeros((count, 2, 2, 2)), np.zeros((count, 2, 2, suns), np.float32)
    )
    _take(readings, built, standing, lookouts, taken)
    return taken


@kernel
def _take(
    readings: Readings, built: Array, standing: TableRuns, lookouts: Array, taken: Taken
) -> None:
    _, points, width = lookouts.shape
    near, hidden, vectors = np.empty(points), np.empty(width, np.float32), width // WIDTH
    light = np.empty(readings.sunlight.shape[-1], np.float32)
    for design in range(len(readings.totals)):
        near.fill(0)
        columns = _add_tables(readings, built, standing, design, near, taken)
        if not columns:
            continue
        hidden.fill(0)
        rung = min(int(readings.rung[design]), len(lookouts) - 2)
        above = readings.rung[design] - rung
        for point in range(points):
            low, share = (rung * points + point) * vectors, near[point] / columns
            for at in range(vectors if share else 0):
                mean = plus(load(hidden, at), share * (1 - above), load(lookouts, low + at))
                higher = load(lookouts, low + points * vectors + at)
                store(hidden, at, plus(mean, share * above, higher))
        for side in range(2):
            taken.cover[design, side] /= columns
            cover = np.float32(taken.cover[design, side])
            for measure in range(2):
                taken.lost[design, side, measure, BEAM] /= columns
                taken.lost[design, side, measure, SKY] /= columns
                for source in range(len(light)):
                    alone = readings.sunlight[design, side, 0, measure, source]
                    inner = readings.sunlight[design, side, 1, measure, source]
                    light[source] = alone + cover * (inner - alone)
                lost = taken.lost[design, side, measure, BEAM]
                if lost > 0:
                    _scale(hidden, light, lost, taken.hidden[design, side, measure])


@uncounted
def _add_tables(
    readings: Readings, built: Array, standing: TableRuns, design: int, near: Array, taken: Taken
) -> int:
    """Add up a design's tables, each by its columns, and return the number of those."""
    runs, lost, count = readings.runs, readings.lost, 0
    for band in range(runs.first_band[design], runs.first_band[design + 1]):
        for run in range(runs.first_run[band], runs.first_run[band + 1]):
            if not built[run]:
                continue
            columns = runs.tables[run] * runs.columns[run]
            count += columns
            near[readings.lookout[run]] += columns
            left, right, aside = runs.left_m[run], right_m(runs, run), readings.aside_m[design]
            one = neighbours(standing, design, band, left - aside, right - aside)
            other = neighbours(standing, design, band, left + aside, right + aside)
            for side in range(2):
                taken.cover[design, side] += columns * (one[side] + other[side]) / 2
                cover = min(one[side], other[side])  # Where the row ahead ends, a wall is near.
                for measure in range(2):
                    beam = _mix(lost, run, side, measure, BEAM, cover)
                    sky = _mix(lost, run, side, measure, SKY, cover)
                    both = max(beam + sky, 0.0)  # The patterns are inexact; shade adds nothing.
                    sky = min(max(sky, 0.0), both)
                    taken.lost[design, side, measure, BEAM] += columns * (both - sky)
                    taken.lost[design, side, measure, SKY] += columns * sky
    return count


@shared
def _mix(lost: Array, run: int, side: int, measure: int, kind: int, cover: float) -> float:
    alone = lost[run, side, 0, measure, kind]
    return alone + cover * (lost[run, side, 1, measure, kind] - alone)


@shared
def _scale(hidden: Array, light: Array, lost: float, shares: Array) -> None:
    """Fill in the shares that take ``lost`` from ``light``, by a factor on the odds of ``hidden``.

    So what is wholly hidden or wholly free stays so, and the edges of the shadows move.
    """
    factor = _ONE
    for _ in range(_ROUNDS):  # Newton's method.
        taken = slope = np.float32(0)
        for source in range(len(light)):
            share = min(max(hidden[source], _TRACE), _ONE - _TRACE)
            per_whole = _ONE / (_ONE + (factor - _ONE) * share)
            shares[source] = factor * share * per_whole
            taken += light[source] * shares[source]
            slope += light[source] * share * (_ONE - share) * per_whole * per_whole
        if abs(lost - taken) <= 1e-4 * lost or slope <= 0:
            return
        factor = np.float32(
            min(max(float(factor + (lost - taken) / slope), float(factor) / 8), 1e8)
        )
    for source in range(len(light) if taken > lost else 0):
        shares[source] *= np.float32(lost / taken)
