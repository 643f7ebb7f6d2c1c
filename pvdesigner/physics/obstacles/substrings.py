"""Count a row's dark cells by the strings and the modules that they belong to."""

from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import uncounted
from pvdesigner.physics.electrical.mismatch import tally_substring


class Tallies(NamedTuple):
    """What the tracer counts besides the faces' shares. Each is skipped if its array is empty."""

    strings: Array = np.empty((0, 0, 0, 0), np.float32)
    """Shape (directions, strings, states, 3), as :mod:`mismatch` takes it."""
    weights: Array = np.empty((0, 0))
    """Shape (directions, faces): how much a direction counts in ``hidden``."""
    hidden: Array = np.empty((0, 0, 0))
    """Shape (faces, places, tiers): the share of all directions that is hidden from a module."""


class CellGrid(NamedTuple):
    """The rays of one module: its columns along the row, and its lines up the slant."""

    columns: int
    lines: int
    cell_columns: int
    cell_lines: int
    """Those of one cell."""
    halves: int
    stacked: bool
    """Whether its three substrings lie above each other, as in landscape."""


@uncounted
def tally_strings(grid: CellGrid, dark: Array, spans: Array, strings: Array, tally: Array) -> None:
    """Add the shaded substrings of one face of a row to the ``tally`` (strings, states, 3).

    ``dark`` (lines, columns) is 1 within each line's span where a ray is blocked. ``strings``
    (places, tiers) has each module's string, or -1 for an empty place.
    """
    across, up = (grid.halves, 3) if grid.stacked else (3, grid.halves)
    wide, high = grid.columns // across, grid.lines // up
    for tier in range(strings.shape[1]):
        bottom, start, stop = tier * grid.lines, dark.shape[1], 0
        for line in range(bottom, bottom + grid.lines):
            start, stop = min(start, spans[line, 0]), max(stop, spans[line, 1])
        for place in range(start // grid.columns, (stop + grid.columns - 1) // grid.columns):
            if strings[place, tier] < 0:
                continue
            for substring in range(3):
                left = place * grid.columns + (0 if grid.stacked else substring * wide)
                low = bottom + (substring * high if grid.stacked else 0)
                first = second = _half(grid, dark, spans, left, wide, low, high)
                if grid.halves > 1:
                    left, low = (left + wide, low) if grid.stacked else (left, low + high)
                    second = _half(grid, dark, spans, left, wide, low, high)
                tally_substring(tally, strings[place, tier], first, second)


@uncounted
def _half(
    grid: CellGrid, dark: Array, spans: Array, left: int, wide: int, low: int, high: int
) -> tuple[int, float]:
    """Return the blocked rays of the darkest cell, and the share of cells that its shade makes."""
    darkest = total = 0
    for bottom in range(low, low + high, grid.cell_lines):
        touched = False
        for line in range(bottom, bottom + grid.cell_lines):
            touched |= spans[line, 0] < left + wide and spans[line, 1] > left
        for start in range(left, left + wide * touched, grid.cell_columns):
            blocked = 0
            for line in range(np.uint64(bottom), np.uint64(bottom + grid.cell_lines)):
                for column in range(np.uint64(start), np.uint64(start + grid.cell_columns)):
                    blocked += dark[line, column]
            darkest, total = max(darkest, blocked), total + blocked
    return darkest, total * grid.cell_lines * grid.cell_columns / (max(darkest, 1) * wide * high)


@uncounted
def tally_modules(grid: CellGrid, dark: Array, spans: Array, weight: float, hidden: Array) -> None:
    """Add each module's share of blocked rays, times ``weight``, to ``hidden`` (places, tiers)."""
    for line in range(len(dark)):
        for place in range(spans[line, 0] // grid.columns, -(-spans[line, 1] // grid.columns)):
            blocked, left = 0, place * grid.columns
            for column in range(np.uint64(left), np.uint64(left + grid.columns)):
                blocked += dark[line, column]
            hidden[place, line // grid.lines] += weight * blocked / (grid.columns * grid.lines)
