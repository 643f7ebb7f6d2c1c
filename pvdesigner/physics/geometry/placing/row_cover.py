"""Describe ragged rows to the model of row shade, which takes all rows to be alike.

A shadow lands ever further along its row as the sun moves round. So the share of the rows that has
a row ahead is measured with that row shifted to each side, and lines are laid through the values.
"""

from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.geometry.field import Face, RowGrid
from pvdesigner.physics.geometry.placing.bands import TOUCHING_M, TableRuns
from pvdesigner.physics.geometry.placing.cover import sum_rows

_MEAN_SHIFT = 2 / np.pi
"""How far along the row an even sky's rays travel, on average, for each metre across it."""


class Cover(NamedTuple):
    """One entry a design. The last four are those of :class:`Tables`."""

    columns: Array
    rows: Array
    inner_share: Array
    ends: Array
    shadow_share: Array
    solid_share: Array
    sky_share: Array


def cover_of(runs: TableRuns, grid: RowGrid, face: Face, reach_m: float | None) -> Cover:
    """Measure the built tables. ``reach_m`` is None for rows that have no gaps in them.

    Otherwise it is how far past its ends a shadow spoils the modules that it touches.
    """
    if reach_m is None:
        return _unbroken(runs, grid.pitch_m)
    near = np.maximum(grid.pitch_m / 2, reach_m)
    far, across = near + 1.5 * grid.pitch_m, grid.gap_m + grid.footprint_m / 2
    if face.in_dome:
        across = grid.gap_m + 0.75 * grid.footprint_m
    seen = _MEAN_SHIFT * across
    shifts = np.array([0 * near, seen, -seen, 0 * near, near, -near, far, -far])
    sums = sum_rows(runs, shifts, np.repeat([0, reach_m], (3, 5)))
    shares = sums.covered_m / np.maximum(sums.columns * runs.step_m, TOUCHING_M)
    inner, aside, square = shares[0], shares[1:3].mean(axis=0), np.maximum(shares[3], 1e-9)
    first = (1 - shares[4:6] / square) / near
    second = np.maximum(shares[4:6] - shares[6:8], 0) / square / (far - near)
    kink = np.array([-near, -near])
    ends = np.array([first, 0 * first, second - first, kink]).swapaxes(0, 1).reshape(8, -1)
    # For equal rows of length L the sky's rays meet the row ahead in (2/π) arctan(L / across).
    sky = inner * _MEAN_SHIFT * np.arctan2(_MEAN_SHIFT * inner, np.maximum(inner - aside, 0))
    ends[:, shares[3] < 1e-6] = 0
    return Cover(
        sums.columns,
        sums.rows,
        inner,
        ends,
        shares[3],
        np.minimum(inner / square, 1),
        np.maximum(sky, aside),
    )


def _unbroken(runs: TableRuns, pitch_m: Array) -> Cover:
    """The shadow's length falls in one straight line to each side, and never rises."""
    sums = sum_rows(runs, np.outer((0, 1, -1), pitch_m), np.zeros(3))
    square, ends = sums.covered_m[0], np.zeros((8, len(pitch_m)))
    left = np.divide(
        sums.covered_m[1:], square, np.ones((2, len(square))), where=square > TOUCHING_M
    )
    ends[::4] = np.maximum(1 - left, 0) / pitch_m
    inner = np.minimum(square / np.maximum(sums.columns * runs.step_m, TOUCHING_M), 1)
    return Cover(sums.columns, sums.rows, inner, ends, inner, np.ones(len(inner)), inner)
