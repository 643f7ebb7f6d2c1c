"""How much of each row has another row ahead of it, which is all that row shade needs to know."""

from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared, uncounted
from pvdesigner.physics.geometry.placing.bands import TOUCHING_M, TableRuns


class RowSums(NamedTuple):
    """One entry a design."""

    columns: Array
    """The modules along all rows."""
    rows: Array
    """The bands that hold any."""
    covered_m: Array
    """Shape (shifts, designs): the length that has a row ahead, once that row is moved."""


@shared
def right_m(runs: TableRuns, run: int) -> float:
    """Return x of the right end of a run's last table."""
    spanned = runs.tables[run] * (runs.columns[run] * runs.step_m + runs.gap_m)
    return runs.left_m[run] + spanned - runs.gap_m


@shared
def covered_m(runs: TableRuns, band: int, left: float, right: float, reach_m: float) -> float:
    """Return how much of a range of x a band's tables cover, with their gaps spread evenly.

    Each table covers ``reach_m`` past both of its ends.
    """
    run, stop = runs.first_run[band], runs.first_run[band + 1]
    after = stop
    while after - run > 4:  # Skip the runs that end before the range.
        middle = (run + after) // 2
        run, after = (middle, after) if runs.left_m[middle] <= left else (run, middle)
    covered, opening = 0.0, max(runs.gap_m - 2 * reach_m, 0.0)
    while run < stop and runs.left_m[run] - reach_m < right:
        start, end = runs.left_m[run] - reach_m, right_m(runs, run) + reach_m
        if end > left:
            solid = 1 - (runs.tables[run] - 1) * opening / (end - start)
            covered += solid * max(min(end, right) - max(start, left), 0.0)
            left = end
        run += 1
    return covered


@shared
def neighbours(
    runs: TableRuns, design: int, band: int, left: float, right: float
) -> tuple[float, float]:
    """Return the shares of a range of x in a band that have a row ahead, and a row behind."""
    ahead = behind = 0.0
    if band > runs.first_band[design]:
        ahead = covered_m(runs, band - 1, left, right, 0.0) / (right - left)
    if band + 1 < runs.first_band[design + 1]:
        behind = covered_m(runs, band + 1, left, right, 0.0) / (right - left)
    return ahead, behind


def sum_rows(runs: TableRuns, shifts_m: Array, reach_m: Array) -> RowSums:
    """``shifts_m`` (shifts, designs) are to the right. Each has its ``reach_m``, as above."""
    count = len(runs.front_y_m)
    sums = RowSums(np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(shifts_m.shape))
    _sum_rows(runs, np.ascontiguousarray(shifts_m, float), np.array(reach_m, float), sums)
    return sums


@kernel
def _sum_rows(runs: TableRuns, shifts_m: Array, reach_m: Array, sums: RowSums) -> None:
    for design in range(len(runs.front_y_m)):
        _sum_design(runs, design, shifts_m, reach_m, sums)


@uncounted
def _sum_design(
    runs: TableRuns, design: int, shifts_m: Array, reach_m: Array, sums: RowSums
) -> None:
    for band in range(runs.first_band[design], runs.first_band[design + 1]):
        sums.rows[design] += runs.first_run[band + 1] > runs.first_run[band]
        for run in range(runs.first_run[band], runs.first_run[band + 1]):
            columns = runs.tables[run] * runs.columns[run]
            sums.columns[design] += columns
            if band == runs.first_band[design]:
                continue
            left, right = runs.left_m[run], right_m(runs, run)
            solid = columns * runs.step_m / (right - left)
            for index in range(len(shifts_m)):
                shift = shifts_m[index, design]
                covered = covered_m(runs, band - 1, left - shift, right - shift, reach_m[index])
                sums.covered_m[index, design] += solid * covered


def built_runs(runs: TableRuns, built: Array) -> TableRuns:
    """Return the runs that are built, with those that continue each other joined."""
    first_run, left_m, tables, columns = _join(runs, built)
    return runs._replace(first_run=first_run, left_m=left_m, tables=tables, columns=columns)


@kernel
def _join(runs: TableRuns, built: Array) -> tuple[Array, Array, Array, Array]:
    first_run, left_m = np.zeros_like(runs.first_run), np.empty_like(runs.left_m)
    tables, columns, count = np.empty_like(runs.tables), np.empty_like(runs.columns), 0
    for band in range(len(first_run) - 1):
        next_m = -1e30
        for run in range(runs.first_run[band], runs.first_run[band + 1]):
            if not built[run]:
                continue
            follows = abs(runs.left_m[run] - next_m) < TOUCHING_M
            if follows and columns[count - 1] == runs.columns[run]:
                tables[count - 1] += runs.tables[run]
            else:
                left_m[count], tables[count] = runs.left_m[run], runs.tables[run]
                columns[count] = runs.columns[run]
                count += 1
            next_m = right_m(runs, run) + runs.gap_m
        first_run[band + 1] = count
    return first_run, left_m[:count], tables[:count], columns[:count]
