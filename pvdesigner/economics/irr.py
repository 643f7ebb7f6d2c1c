"""The internal rate of return of many cash flows at once."""

from functools import cache

import numpy as np

from pvdesigner.base.arrays import Array

# ln(1 + rate), falling: from 800,000 % to -99.8 %, in steps of a third of a point around zero.
_GRID = 0.1 * np.sinh(np.linspace(np.arcsinh(90), -np.arcsinh(62), 300))
_NEWTON_STEPS = 3
_CHUNK = 2000


@cache
def _discounts(count: int) -> Array:
    return np.exp(-np.arange(count)[:, None] * _GRID)


def internal_rate(flows: Array) -> Array:
    """Return the highest rate above -100 % at which each row's NPV is zero, or NaN if none is.

    A row has a flow for each year from 0. Flows that change sign more than once can have several
    such rates, so the first change of sign is sought on a grid before Newton's method refines it.
    """
    if len(flows) > _CHUNK:
        return np.concatenate(
            [internal_rate(flows[n : n + _CHUNK]) for n in range(0, len(flows), _CHUNK)]
        )
    years, rows = np.arange(flows.shape[1]), np.arange(len(flows))
    npv = flows @ _discounts(len(years))
    crossed = (npv > 0) != (npv[:, :1] > 0)
    past = crossed.argmax(axis=1)
    high, low = _GRID[past - 1], _GRID[past]
    before, after = npv[rows, past - 1], npv[rows, past]
    with np.errstate(all="ignore"):
        log_rate = high + (low - high) * before / (before - after)
        for _ in range(_NEWTON_STEPS + len(years) // 25):
            terms = flows * np.exp(-log_rate[:, None] * years)
            log_rate = np.fmin(np.fmax(log_rate + terms.sum(axis=1) / (terms @ years), low), high)
    return np.where(past > 0, np.expm1(log_rate), np.nan)
