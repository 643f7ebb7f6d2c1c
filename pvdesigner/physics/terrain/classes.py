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

CLASSES = 4
_ROUNDS, _MOST_LEARNED_FROM = 2, 150
_ALIKE = 1e-3
"""Slopes that differ by less are one class."""
_USUAL_SLANT = 0.5
"""How far a low sun's rays run along a tracker for each metre across it."""
_MOST_WIDENED = 1.4
_STARTS = np.array([(along, rise) for along in (-0.8, 0.8) for rise in (-0.8, 0.8)])
"""In standard deviations: the best two levels for a normal spread, in each slope."""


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
    most = int(np.diff(tables.design_runs).max(initial=0))
    _rises(tables, fitted, plane, built, np.array(pitch_m, float), two_sided, most, found)
    return found


@kernel
def _rises(
    tables: TableRuns,
    fitted: Fitted,
    plane: Array,
    built: Array,
    pitch_m: Array,
    two_sided: bool,
    most: int,
    found: Rises,
) -> None:
    ahead, room = np.empty(most, np.int64), np.empty((4, most))
    for design in range(len(pitch_m)):
        _from_rows_ahead(tables, fitted, plane, built, design, pitch_m[design], ahead, room, found)
        if two_sided:
            _from_both_sides(tables, fitted, design, pitch_m[design], ahead, room, found)


@uncounted
def _from_rows_ahead(
    tables: TableRuns,
    fitted: Fitted,
    plane: Array,
    built: Array,
    design: int,
    pitch_m: float,
    ahead: Array,
    room: Array,
    found: Rises,
) -> None:
    """Find the table ``ahead`` of each of a design's tables, or -1, and the rise from it.

    ``ahead`` and ``room`` count from the design's first table. The middles are left in ``room[0]``.
    """
    first_band, first_run, columns = tables.first_band, tables.first_run, tables.columns
    start, half_m = first_run[first_band[design]], tables.step_m / 2
    for at in range(start, first_run[first_band[design + 1]]):
        ahead[at - start], room[0, at - start] = -1, tables.left_m[at] + columns[at] * half_m
    for band in range(first_band[design] + 1, first_band[design + 1]):
        other, stop = first_run[band - 1], first_run[band]
        for at in range(stop, first_run[band + 1] if other < stop else stop):
            x = room[0, at - start]
            while other + 1 < stop and room[0, other - start] + room[0, other + 1 - start] < 2 * x:
                other += 1
            apart = x - room[0, other - start]
            overlaps = abs(apart) < (columns[at] + columns[other]) * half_m
            on_one_floor = len(plane) == 0 or plane[at] == plane[other]
            if built[at] & built[other] & overlaps & on_one_floor:
                # The two are compared half-way between their middles, where both stand.
                step = fitted.foot_m[at] - fitted.foot_m[other]
                step -= apart / 2 * (fitted.along[at] + fitted.along[other])
                ahead[at - start], found.rise[at] = other - start, step / pitch_m


@uncounted
def _from_both_sides(
    tables: TableRuns,
    fitted: Fitted,
    design: int,
    pitch_m: float,
    ahead: Array,
    room: Array,
    found: Rises,
) -> None:
    """Give each table the mean of its rises from both sides, and say how uneven that leaves it."""
    start, stop = (
        tables.first_run[tables.first_band[design]],
        tables.first_run[tables.first_band[design + 1]],
    )
    rise, along, middle, from_ahead, behind, count = (
        found.rise[start:stop],
        fitted.along[start:stop],
        room[0],
        room[1],
        room[2],
        room[3],
    )
    for at in range(stop - start):
        from_ahead[at], behind[at], count[at] = rise[at], 0, 0
        if ahead[at] >= 0:
            behind[ahead[at]] += rise[at]
            count[ahead[at]] += 1
    for at in range(stop - start):
        if count[at]:
            mean = behind[at] / count[at]
            rise[at] = (from_ahead[at] + mean) / 2 if ahead[at] >= 0 else mean
        other, length = ahead[at], tables.columns[start + at] * tables.step_m
        if other >= 0:
            missed = (rise[at] + rise[other]) / 2 - from_ahead[at]
            twist = (along[at] - along[other]) * length / 4 / pitch_m
            # A slanting sun also brings the shadow of the next table along, past a kink.
            beside = other + (middle[other + 1] > middle[other] and other + 1 < at)
            reached = min(_USUAL_SLANT * pitch_m / length, 1.0)
            kink = (along[beside] - along[other]) * _USUAL_SLANT * reached
            found.uneven[start + at] = np.sqrt(missed * missed + twist * twist + kink * kink)


def classify(
    tables: TableRuns, along: Array, rises: Rises, built: Array
) -> tuple[SlopeClasses, Array]:
    """Return the classes, and that of each built table."""
    found = np.zeros((4, len(tables.front_y_m), CLASSES))
    label = np.zeros(len(built), np.int64)
    weight = np.multiply(tables.columns, built, dtype=float)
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
        for index in range(CLASSES):
            centres[index, 0] = mean_along + _STARTS[index, 0] * spread_along * (
                spread_along > _ALIKE
            )
            centres[index, 1] = mean_rise + _STARTS[index, 1] * spread_rise * (spread_rise > _ALIKE)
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
