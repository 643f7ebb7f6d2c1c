"""Sort a design's tables into a few classes of slope, each of which is scored as even rows.

A table has its own slope along the row, and a rise from its neighbours. k-means finds the classes.
Their spread is then widened to that of the tables, since light is about quadratic in both slopes.
"""

from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared, uncounted
from pvdesigner.physics.geometry.placing.bands import TableRuns
from pvdesigner.physics.terrain.fitting import Fitted

CLASSES = 6
_ROUNDS, _MOST_LEARNED_FROM = 2, 300
_ALIKE = 1e-3
"""Slopes that differ by less are one class."""
_MOST_WIDENED = 1.4
_STARTS = np.array([(wide, narrow) for wide in (-1.2, 0.0, 1.2) for narrow in (-0.8, 0.8)])
"""In standard deviations: the best three levels for a normal spread, by the best two."""


class Rises(NamedTuple):
    """One entry a table, as rise over run toward the back."""

    rise: Array
    uneven: Array
    """By how much a table and the one ahead miss the line that both backtrack for."""


class SlopeClasses(NamedTuple):
    """Each has the shape (designs, CLASSES). A class may have no share."""

    share: Array
    along: Array
    rise: Array
    uneven: Array


def rises(
    tables: TableRuns, fitted: Fitted, plane: Array, built: Array, pitch_m: Array, two_sided: bool
) -> Rises:
    """Measure each built table against the one ahead or, if ``two_sided``, against both neighbours.

    A table that has none on its own ``plane`` (see :class:`Floors`) takes the slope of its ground.
    """
    found = Rises(fitted.across.copy(), np.zeros(len(built)))
    middle_m = fitted.left_m + tables.columns * (tables.step_m / 2)
    _rises(tables, fitted, plane, built, middle_m, np.array(pitch_m, float), two_sided, found)
    return found


@kernel
def _rises(
    tables: TableRuns,
    fitted: Fitted,
    plane: Array,
    built: Array,
    middle: Array,
    pitch_m: Array,
    two_sided: bool,
    found: Rises,
) -> None:
    ahead, from_ahead = np.full(len(built), -1), np.empty(len(built))
    for design in range(len(pitch_m)):
        for band in range(tables.first_band[design] + 1, tables.first_band[design + 1]):
            _from_row_ahead(
                tables, fitted, plane, built, middle, band, pitch_m[design], ahead, from_ahead
            )
    total, count = np.zeros(len(built)), np.zeros(len(built))
    for at in range(len(built)):
        other = ahead[at]
        if other >= 0:
            found.rise[at] = from_ahead[at]
            total[other], count[other] = total[other] + from_ahead[at], count[other] + 1
    for at in range(len(built) if two_sided else 0):
        if count[at]:
            behind = total[at] / count[at]
            found.rise[at] = (from_ahead[at] + behind) / 2 if ahead[at] >= 0 else behind
    for design in range(len(pitch_m) if two_sided else 0):
        first, stop = tables.first_band[design], tables.first_band[design + 1]
        for at in range(tables.first_run[first], tables.first_run[stop]):
            other, length = ahead[at], tables.columns[at] * tables.step_m
            if other >= 0:
                missed = (found.rise[at] + found.rise[other]) / 2 - from_ahead[at]
                twist = (fitted.along[at] - fitted.along[other]) * length / 4 / pitch_m[design]
                found.uneven[at] = np.sqrt(missed * missed + twist * twist)


@uncounted
def _from_row_ahead(
    tables: TableRuns,
    fitted: Fitted,
    plane: Array,
    built: Array,
    middle: Array,
    band: int,
    pitch_m: float,
    ahead: Array,
    from_ahead: Array,
) -> None:
    other, stop = tables.first_run[band - 1], tables.first_run[band]
    if other == stop:
        return
    for at in range(stop, tables.first_run[band + 1]):
        x = middle[at]
        while other + 1 < stop and abs(middle[other + 1] - x) < abs(middle[other] - x):
            other += 1
        overlap = (tables.columns[at] + tables.columns[other]) * tables.step_m / 2
        on_one_floor = len(plane) == 0 or plane[at] == plane[other]
        if built[at] and built[other] and on_one_floor and abs(middle[other] - x) < overlap:
            # The two are compared half-way between their middles, where both stand.
            apart = (x - middle[other]) / 2
            step = fitted.foot_m[at] - fitted.foot_m[other]
            step -= apart * (fitted.along[at] + fitted.along[other])
            ahead[at], from_ahead[at] = other, step / pitch_m


def classify(
    tables: TableRuns, along: Array, rises: Rises, built: Array
) -> tuple[SlopeClasses, Array]:
    """Return the classes, and that of each built table."""
    found = np.zeros((4, len(tables.front_y_m), CLASSES))
    label = np.zeros(len(built), np.int64)
    weight = tables.columns * built.astype(float)
    _classify(tables.design_runs, weight, along, *rises, found, label)
    return SlopeClasses(*found), label


@kernel
def _classify(
    first: Array,
    weight: Array,
    along: Array,
    rise: Array,
    uneven: Array,
    found: Array,
    label: Array,
) -> None:
    centres, sums = np.empty((CLASSES, 2)), np.empty((CLASSES, 4))
    for design in range(len(first) - 1):
        some = slice(first[design], first[design + 1])
        own = weight[some], along[some], rise[some], uneven[some]
        total = own[0].sum()
        if total == 0:
            found[0, design, 0] = 1
            continue
        (mean_along, spread_along), (mean_rise, spread_rise) = (
            _moments(own[0], own[1]),
            _moments(own[0], own[2]),
        )
        wide = int(spread_rise > spread_along)
        for index in range(CLASSES):
            centres[index, 0] = mean_along + _STARTS[index, wide] * spread_along * (
                spread_along > _ALIKE
            )
            centres[index, 1] = mean_rise + _STARTS[index, 1 - wide] * spread_rise * (
                spread_rise > _ALIKE
            )
        for turn in range(_ROUNDS + 1):
            stride = 1 if turn == _ROUNDS else len(own[0]) // _MOST_LEARNED_FROM + 1
            _assign(own, stride, centres, sums, label[some])
        for index in range(CLASSES):
            found[0, design, index] = sums[index, 0] / total
            found[3, design, index] = sums[index, 3] / max(sums[index, 0], 1e-9)
        for axis, spread in enumerate((spread_along, spread_rise)):
            mean, between = _moments(found[0, design], centres[:, axis])
            widening = min(spread / between, _MOST_WIDENED) if between > 1e-9 else 1.0
            for index in range(CLASSES):
                found[1 + axis, design, index] = mean + widening * (centres[index, axis] - mean)


@shared
def _moments(weight: Array, values: Array) -> tuple[float, float]:
    """Return the mean and the standard deviation."""
    total = first = second = 0.0
    for at in range(len(weight)):
        total += weight[at]
        first += weight[at] * values[at]
        second += weight[at] * values[at] ** 2
    return first / total, np.sqrt(max(second / total - (first / total) ** 2, 0.0))


@uncounted
def _assign(
    tables: tuple[Array, Array, Array, Array],
    stride: int,
    centres: Array,
    sums: Array,
    label: Array,
) -> None:
    """Give each table to the nearest centre, and move the centres to the means of their tables."""
    weight, along, rise, uneven = tables
    sums.fill(0)
    for at in range(0, len(weight), stride):
        if weight[at] == 0:
            continue
        best, least = 0, 1e30
        for index in range(CLASSES):
            square = (along[at] - centres[index, 0]) ** 2 + (rise[at] - centres[index, 1]) ** 2
            best, least = (index, square) if square < least else (best, least)
        label[at] = best
        sums[best, 0] += weight[at]
        sums[best, 1] += weight[at] * along[at]
        sums[best, 2] += weight[at] * rise[at]
        sums[best, 3] += weight[at] * uneven[at]
    for index in range(CLASSES):
        if sums[index, 0] > 0:
            centres[index, 0] = sums[index, 1] / sums[index, 0]
            centres[index, 1] = sums[index, 2] / sums[index, 0]
