"""Each month's caps on purchases, below which a battery holds the peaks of demand charges.

A cap is first cut as deep as the battery can keep up. Only if the last kW of that costs more on
the kWh than it saves is it eased again, by a golden-section search. Amounts are kWh in a step.
"""

from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared
from pvdesigner.physics.metering import reserves
from pvdesigner.physics.metering.lanes import (
    LANES,
    Lanes,
    any_below,
    get,
    if_below,
    least,
    most,
    put,
)
from pvdesigner.physics.metering.passes import Merit, Store, forward
from pvdesigner.physics.metering.readings import Steps

NO_CAP = 1e30
_GOLDEN = (5**0.5 - 1) / 2
_NEWTON_STEPS, _GOLDEN_STEPS = 16, 6
_CLOSE = 2e-4  # Of the battery's power.
_PROBE = 0.02  # Of the deepest cut.


class Demand(NamedTuple):
    """The demand charges, and the order in which their caps are lowered."""

    covers: Array
    """(charges, bands), true where a charge holds."""
    prices: Array
    """For each kWh of the highest step."""
    moves: Array
    """(moves, charges), true for the caps that go down together."""
    first_move: Array
    """For each month, and the number of them all."""


@kernel
def _deepest_cut(
    steps: Steps, store: Store, month: int, fixed: Array, moving: Array, start: Array, cut: Array
) -> None:
    """Lessen ``cut`` until a battery that is kept for the peaks alone never runs empty.

    What it holds at its lowest is concave in the cut, so Newton's method never overshoots.
    """
    capacity, power = get(store.capacity, 0), get(store.power, 0)
    gain, drain, grid = store.efficiency, 1 / store.efficiency, 1.0 * store.from_grid
    depth, close = get(cut, 0), power * _CLOSE
    for _ in range(_NEWTON_STEPS):
        stored, slope, excess = get(start, 0) + capacity * 1e-5, most(0, 0), most(0, 0)
        for at in range(steps.months[month], steps.months[month + 1]):
            net, band = get(store.net, at), steps.band[at]
            lowered, surplus = get(moving, band) - depth, most(net, 0)
            cap = most(least(get(fixed, band), lowered), 0)
            room = cap - (surplus - net)
            supply = get(store.spill, at) + surplus + room * grid
            change = if_below(room, 0, room * drain, least(supply, power) * gain)
            rate = if_below(room, 0, drain, if_below(supply, power, gain * grid, 0))
            slope = slope + if_below(cap, lowered, 0, if_below(lowered, 0, 0, rate))
            slope = if_below(stored + change, capacity, slope, 0)
            stored = least(stored + change, capacity)
            excess = most(excess, (0 - stored) / most(slope, 1))
        depth = most(depth - if_below(0, excess, excess + close, 0), 0)
        if not any_below(0, excess):
            break
    put(cut, 0, depth)


@shared
def _worth(
    steps: Steps,
    store: Store,
    merit: Merit,
    month: int,
    fixed: Array,
    moving: Array,
    held: Array,
    price: float,
    cut: Lanes,
) -> Lanes:
    """Return what a month gains if the moving caps are lowered by ``cut``."""
    caps, gains = np.empty_like(fixed), np.empty((1, LANES), np.float32)
    for band in range(len(caps)):
        put(caps, band, most(least(get(fixed, band), get(moving, band) - cut), 0))
    forward(steps, store, merit, month, caps, held, gains)
    return get(gains, 0) + cut * price


@shared
def _band_caps(demand: Demand, caps: Array, chosen: Array, bands: Array) -> None:
    """Give each band the lowest of the chosen charges' caps that cover it."""
    bands[:] = NO_CAP
    for charge in range(len(caps)):
        for band in range(len(bands)):
            if chosen[charge] and demand.covers[charge, band]:
                put(bands, band, least(get(bands, band), get(caps, charge)))


@kernel
def _idle_peaks(steps: Steps, store: Store, demand: Demand, month: int) -> Array:
    """Return the month's highest purchase under each charge."""
    bands = np.zeros((demand.covers.shape[1], LANES), np.float32)
    band, peak = 0, most(0, 0)
    for at in range(steps.months[month], steps.months[month + 1]):
        if steps.band[at] != band:  # In between, the peak stays in a register.
            put(bands, band, peak)
            band = steps.band[at]
            peak = get(bands, band)
        peak = most(peak, 0 - get(store.net, at))
    put(bands, band, peak)
    peaks = np.zeros((len(demand.prices), LANES), np.float32)
    for charge in range(len(peaks)):
        for band in range(len(bands)):
            if demand.covers[charge, band]:
                put(peaks, charge, most(get(peaks, charge), get(bands, band)))
    return peaks


@kernel
def plan_reserves(steps: Steps, store: Store, demand: Demand) -> Array:
    """Return the tables by which each month leaves enough for the peaks of the next."""
    tables = np.zeros((len(steps.months), reserves.ROWS, LANES), np.float32)
    caps = np.empty((demand.covers.shape[1], LANES), np.float32)
    for month in range(len(tables) - 2, -1, -1):
        if not store.from_grid and demand.first_move[month] < demand.first_move[month + 1]:
            move = demand.moves[demand.first_move[month]]
            _band_caps(demand, _idle_peaks(steps, store, demand, month), move, caps)
            price = (demand.prices * move).sum()
            reserves.plan(steps, store, month, caps, price, tables[month], tables[month + 1])
    return tables


@kernel
def choose_caps(
    steps: Steps,
    store: Store,
    merit: Merit,
    demand: Demand,
    month: int,
    plans: Array,
    held: Array,
    bands: Array,
) -> None:
    """Fill ``bands`` with the month's caps, and ``held`` as :func:`forward` does under them.

    The caps start at the peaks of an idle battery.
    """
    caps = _idle_peaks(steps, store, demand, month)
    peaks, fixed, moving = caps.copy(), np.empty_like(bands), np.empty_like(bands)
    power, cuts = get(store.power, 0), np.empty((1, LANES), np.float32)
    allowed = power
    if not store.from_grid:
        allowed = reserves.cut_for(store, plans[month], plans[month + 1], get(held[0, -1:], 0))
    for move in demand.moves[demand.first_move[month] : demand.first_move[month + 1]]:
        _band_caps(demand, caps, move, moving)
        _band_caps(demand, caps, ~move, fixed)
        price, deepest, highest = 0.0, power + power, most(0, 0)
        for charge in np.flatnonzero(move):
            cap, price = get(caps, charge), price + demand.prices[charge]
            deepest, highest = (
                least(deepest, cap - get(peaks, charge) + allowed),
                most(highest, cap),
            )
        put(cuts, 0, most(least(deepest, highest), 0))
        _deepest_cut(steps, store, month, fixed, moving, held[0, -1:], cuts)
        cut = get(cuts, 0)
        # Charging from the grid may be worth a higher peak than the idle battery's.
        low = power * (-1.0 * store.from_grid)
        given = steps, store, merit, month, fixed, moving, held, price
        eased, best = _worth(*given, cut - (cut - low) * _PROBE), _worth(*given, cut)
        if any_below(
            best, eased
        ):  # The last kW costs more than it saves: search by golden section.
            near, far = low, cut
            inner = far - (far - near) * _GOLDEN
            found = _worth(*given, inner)
            for _ in range(_GOLDEN_STEPS):
                trial = inner + (far - inner) * (1 - _GOLDEN)
                tried = _worth(*given, trial)
                near, far = if_below(found, tried, inner, trial), if_below(found, tried, far, near)
                inner, found = if_below(found, tried, trial, inner), most(found, tried)
            cut = if_below(best, least(eased, found), inner, cut)
            _worth(*given, cut)
        for charge in np.flatnonzero(move):
            put(caps, charge, most(get(caps, charge) - cut, 0))
    _band_caps(demand, caps, np.ones(len(caps), np.bool_), bands)
