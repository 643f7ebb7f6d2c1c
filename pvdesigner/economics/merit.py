"""Put a battery's chances to buy and to sell in order of merit, for its dispatch."""

import math
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.economics.billing import Billing
from pvdesigner.economics.life import Life
from pvdesigner.physics.metering import passes
from pvdesigner.physics.metering.caps import Demand
from pvdesigner.physics.metering.passes import Merit
from pvdesigner.project.battery import Battery

_MOST_PRICES = 40
"""With so many, market prices cost a few tenths of a percent of the gain."""
_MOST_FADE, _MOST_AGEING, _MOST_DRIFT = 0.3, 0.15, 0.15
"""Between two years that are dispatched: of the battery, the modules and the ratio of prices."""


class State(NamedTuple):
    """One year of the plant's life, with its shares of the first year's figures."""

    share: float
    """Of DC power."""
    capacity: float
    buy_prices: float
    sell_prices: float
    merits: list[Merit]
    """Several if the worth of a kWh is not known beforehand. The best schedule counts."""
    demand: Demand


def states_of(battery: Battery, life: Life, billing: Billing) -> tuple[list[State], Array]:
    """Return the years to dispatch, and the matrix that takes them to each year from 0."""
    fade = battery.fade_pct_year / 100
    drift = abs(math.log((1 + life.buy_escalation) / (1 + life.sell_escalation)))
    if battery.wear_per_kwh:
        drift = max(drift, abs(life.buy_escalation), abs(life.sell_escalation))
    pace = max(fade / _MOST_FADE, life.degradation / _MOST_AGEING, drift / _MOST_DRIFT)
    years, length = list[int](), battery.life_years if fade else life.years
    for first in range(1, life.years + 1, length):
        last = min(first + length - 1, life.years)
        spans = math.ceil(pace * (last - first) - 1e-9)
        years += sorted(set(np.rint(np.linspace(first, last, spans + 1)).astype(int).tolist()))
    spread = [np.interp(np.arange(life.years + 1), years, it, left=0) for it in np.eye(len(years))]
    states = []
    for year in years:
        buying, selling = life.buy_prices[year], life.sell_prices[year]
        views = billing.marginal_prices(buying, selling)
        merits = [_merit_order(battery, billing, buy, sell) for buy, sell in views]
        capacity = max(1 - fade * ((year - 1) % length), 0)
        demand = _demand_moves(billing, buying)
        states.append(State(life.shares[year - 1], capacity, buying, selling, merits, demand))
    return states, np.array(spread)


def _merit_order(battery: Battery, billing: Billing, buy: Array, sell: Array) -> Merit:
    """Return the price levels for these prices in each step."""
    steps, efficiency = billing.steps, battery.efficiency
    sell = np.where(steps.exports > 0, sell, -np.inf)
    pairs, prices, counts = np.unique(_paired(buy, sell), return_inverse=True, return_counts=True)
    buy, sell, never = pairs.real, pairs.imag, np.full(len(pairs), np.inf)
    given_up = np.where(np.isinf(sell), 0, sell)
    costs = np.array(
        [
            np.zeros(len(pairs)) if steps.export_limit < 1e20 else never,
            given_up / efficiency,
            # A surplus is stored before anything is bought.
            np.maximum(buy, sell) / efficiency if battery.from_grid else never,
        ]
    )
    earnings = efficiency * (np.array([buy, sell]) - battery.wear_per_kwh)
    in_load = earnings[0].copy()
    if not steps.load.any():
        earnings[0] = -np.inf
    # What can never gain needs no level, unless it serves a peak.
    earnings[earnings <= costs.min()] = -np.inf
    if not len(billing.demand_prices):
        costs[costs >= earnings.max()] = np.inf
    edges = _edges(np.vstack([costs, earnings]).ravel(), np.tile(counts, 5))

    levels, middles = np.arange(len(edges) + 1), (edges[1:] + edges[:-1]) / 2
    reach = np.zeros((len(pairs), len(levels), 2), np.uint8)
    reach[..., 1] = passes.ABOVE_CAP
    sources = passes.FROM_SPILL, passes.FROM_SURPLUS, passes.FROM_GRID
    for source, cost in zip(sources, costs, strict=True):
        cheaper = levels > np.searchsorted(middles, cost)[:, None]
        reach[cheaper & np.isfinite(cost)[:, None], 0] = source
    for outlet, earning in zip((passes.TO_LOAD, passes.TO_EXPORT), earnings, strict=True):
        dearer = levels <= np.searchsorted(middles, earning)[:, None]
        reach[dearer & np.isfinite(earning)[:, None], 1] = outlet
    forgone, widths = edges[-1] - in_load, np.r_[0, np.diff(edges), 0]
    return Merit(
        prices.astype(np.int32), reach, *(it.astype(np.float32) for it in (forgone, widths))
    )


def _paired(first: Array, second: Array) -> Array:
    """Return complex numbers, which numpy tells apart much faster than rows."""
    return np.column_stack([first, second]).astype(float).view(complex).ravel()


def _edges(values: Array, counts: Array) -> Array:
    """Return all finite values in order, or some to which the others are rounded.

    A step loses in proportion to the gap around its price. The sum of that is least if the gaps go
    with the inverse square root of how densely the prices lie.
    """
    finite = np.isfinite(values)
    edges, which = np.unique(values[finite], return_inverse=True)
    if len(edges) <= _MOST_PRICES:
        return edges if len(edges) else np.zeros(1)
    often = np.bincount(which, counts[finite])
    along = np.r_[0, np.sqrt(np.diff(edges) * (often[1:] + often[:-1])).cumsum()]
    marks = np.linspace(0, along[-1], _MOST_PRICES)
    return np.unique(edges[np.rint(np.interp(marks, along, np.arange(len(edges)))).astype(int)])


def _demand_moves(billing: Billing, price_factor: float) -> Demand:
    """Say in which order each month's caps are lowered: the dear ones together, and then each."""
    steps, prices = billing.steps, billing.demand_prices
    moves, firsts = list[Array](), [0]
    for start, end in zip(steps.months, steps.months[1:], strict=False):
        present = billing.covers[:, np.unique(steps.band[start:end])].sum(axis=1) > 0
        dear = present & (prices >= 0.4 * prices[present].max(initial=0))
        if dear.sum() > 1:
            moves.append(dear)
        moves += [np.arange(len(prices)) == it for it in np.argsort(-prices) if present[it]]
        firsts.append(len(moves))
    table = np.array(moves, bool).reshape(len(moves), len(prices))
    return Demand(billing.covers, prices * price_factor / billing.step_h, table, np.array(firsts))
