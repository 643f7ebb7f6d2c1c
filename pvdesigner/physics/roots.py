"""The rate at which a series of flows is worth nothing: the first root of a polynomial."""

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel

# 1 / (1 + rate) for rates from 800,000 % down to -99.8 %, in steps of 0.4 points around zero.
_GRID = np.exp(-0.1 * np.sinh(np.linspace(np.arcsinh(90), -np.arcsinh(62), 256)))
_COARSE = _GRID[::17].copy()  # It has the same ends.


def internal_rate(flows: Array) -> Array:
    """Return the highest rate above -100 % at which each row's NPV is zero, or NaN if none is.

    A row has a flow for each year from 0. Flows that change sign more than once can have several
    such rates, so the first change of sign is sought on a grid before Newton's method refines it.
    Other flows have at most one, by Descartes' rule, and a coarse grid serves for them.
    """
    roots = np.full(len(flows), np.nan)
    _first_roots(np.ascontiguousarray(flows, float), _GRID, _COARSE, np.empty(len(_GRID)), roots)
    return 1 / roots - 1


@kernel
def _first_roots(flows: Array, fine: Array, coarse: Array, values: Array, roots: Array) -> None:
    last = flows.shape[1] - 1
    for row in range(len(flows)):
        changes = 0
        for year in range(last):
            changes += (flows[row, year] > 0) != (flows[row, year + 1] > 0)
        grid = fine if changes > 1 else coarse
        for at in range(len(grid)):
            values[at] = flows[row, last]
        for year in range(last - 1, -1, -1):
            flow = flows[row, year]
            for at in range(len(grid)):
                values[at] = values[at] * grid[at] + flow
        starts_above, past = values[0] > 0, 1
        while past < len(grid) and (values[past] > 0) == starts_above:
            past += 1
        if past == len(grid):
            continue
        low, high = grid[past - 1], grid[past]
        x = low + (high - low) * values[past - 1] / (values[past - 1] - values[past])
        for _ in range(60):
            value = slope = 0.0
            for year in range(last, -1, -1):
                value, slope = value * x + flows[row, year], slope * x + value
            if abs(value) <= 1e-13 * abs(slope) * x:
                break
            low, high = (x, high) if (value > 0) == starts_above else (low, x)
            x = x - value / slope if slope != 0 else low
            if not low < x < high:
                x = (low + high) / 2
        roots[row] = x
