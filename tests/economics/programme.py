"""The lowest bill with a battery, as a linear programme for scipy's HiGHS."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

MONTH = np.repeat(np.arange(12), 24 * np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]))


def lowest_bill(
    solar, load, buy, sell, kwh, *, kw=None, limit=np.inf, from_grid=False, demands=(), wear=0.0
):
    """Return the year's bill. ``solar`` and ``load`` are kW in equal steps, before any limit.

    ``demands`` are pairs of a price and a mask of steps. The round trip is 88 %.
    """
    count, way = len(load), 0.88**0.5
    hours, kw = 8760 / count, kwh / 2 if kw is None else kw
    ones, eye, month = np.ones(count), sparse.eye(count), MONTH.repeat(count // 8760)
    surplus = np.maximum(solar - load, 0)
    # Bought, sold, spilled, charged, discharged and stored, and then each charge's twelve peaks.
    rows = [
        [eye, -eye, -eye, -eye, eye, None],
        [None, None, None, -way * hours * eye, hours / way * eye, eye - sparse.eye(count, k=-1)],
    ]
    charging = kw * ones if from_grid else np.minimum(surplus, kw)
    tops = [
        np.maximum(load - solar, 0) + kw * from_grid,
        limit * ones,
        surplus,
        charging,
        kw * ones,
        kwh * ones,
    ]
    prices = [buy * hours * ones, -sell * hours * ones, 0 * ones, 0 * ones, wear * hours * ones]
    peaks, caps = 12 * len(demands), []
    for number, (_, mask) in enumerate(demands):
        at = np.flatnonzero(mask * ones)
        columns = np.r_[at, 6 * count + 12 * number + month[at]]
        places = np.tile(np.arange(len(at)), 2), columns
        caps.append(
            sparse.coo_array((np.repeat([1, -1], len(at)), places), (len(at), 6 * count + peaks))
        )
    result = linprog(
        np.r_[*prices, 0 * ones, np.repeat([price for price, _ in demands], 12)],
        sparse.vstack(caps) if caps else None,
        np.zeros(sum(it.shape[0] for it in caps)) if caps else None,
        sparse.hstack([sparse.bmat(rows), sparse.coo_array((2 * count, peaks))]),
        np.r_[load - solar, 0 * ones],
        np.column_stack([np.zeros(6 * count + peaks), np.r_[*tops, np.full(peaks, np.inf)]]),
    )
    assert result.success, result.message
    return result.fun


def idle_bill(solar, load, buy, sell, *, limit=np.inf, demands=()):
    """Return the same without a battery, by plain sums."""
    bought, month = np.maximum(load - solar, 0), MONTH.repeat(len(load) // 8760)
    earned = np.clip(solar - load, 0, limit) * np.maximum(sell, 0)
    peaks = (
        price * (bought * mask)[month == m].max() for price, mask in demands for m in range(12)
    )
    return (bought * buy - earned).sum() * 8760 / len(load) + sum(peaks)


def best_gain(solar, load, buy, sell, kwh, **terms):
    shared = {name: terms[name] for name in ("limit", "demands") if name in terms}
    idle = idle_bill(solar, load, buy, sell, **shared)
    return idle - lowest_bill(solar, load, buy, sell, kwh, **terms)
