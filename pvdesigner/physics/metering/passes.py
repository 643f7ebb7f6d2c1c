"""The two passes that find the battery's best schedule without a solver, for 16 designs at once.

Suppose that a stored kWh were worth some price level. The battery would then take all that costs
less, and give all that earns more. A forward pass finds what it would hold at each level. A
backward pass from the year's end, where it is empty, picks each step that all levels allow. With
a level between any two prices, this is the optimum of the linear programme.

A demand charge puts a cap on each month's purchases, and load above it is served at every level.
Amounts are kWh in a step, and tables have the designs in their last axis (see :mod:`lanes`).
"""

from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, uncounted
from pvdesigner.physics.metering.lanes import (
    LANES,
    Lanes,
    get,
    if_below,
    least,
    most,
    put,
)
from pvdesigner.physics.metering.readings import Steps

NOTHING, FROM_SPILL, FROM_SURPLUS, FROM_GRID, ABOVE_CAP, TO_LOAD, TO_EXPORT = range(7)
"""How far the battery goes in charging and in discharging. Each includes those before it."""


class Merit(NamedTuple):
    """The price levels, from one below all prices to one above them all."""

    prices: Array
    """For each step, its row in the next two."""
    reach: Array
    """(rows, levels, 2): how far the battery charges and discharges."""
    forgone: Array
    """How much less than the highest price a stored kWh earns in the load."""
    widths: Array
    """The span of prices that each level stands for."""


class Store(NamedTuple):
    """The batteries, and what the plants beside them leave or lack."""

    capacity: Array
    power: Array
    efficiency: float
    """One way."""
    from_grid: bool
    net: Array
    spill: Array


@uncounted
def _offers(steps: Steps, store: Store, at: int, cap: Lanes, offers: Array) -> None:
    """Write how the stored energy changes for each reach."""
    power, net, spill = get(store.power, 0), get(store.net, at), get(store.spill, at)
    surplus, gain, drain = most(net, 0), store.efficiency, 1 / store.efficiency
    lack = surplus - net
    outlet = if_below(0, spill, 0, least(steps.export_limit - net, power))
    put(offers, FROM_SPILL, least(spill, power) * gain)
    put(offers, FROM_SURPLUS, least(spill + surplus, power) * gain)
    put(offers, FROM_GRID, least(spill + surplus + most(cap - lack, 0), power) * gain)
    put(offers, ABOVE_CAP, least(most(lack - cap, 0), outlet) * drain)
    put(offers, TO_LOAD, least(lack, outlet) * drain)
    put(offers, TO_EXPORT, outlet * drain)


@uncounted
def _offer(merit: Merit, offers: Array, row: int, level: int) -> Lanes:
    return get(offers, merit.reach[row, level, 0]) - get(offers, merit.reach[row, level, 1])


@kernel
def forward(
    steps: Steps, store: Store, merit: Merit, month: int, caps: Array, held: Array, gains: Array
) -> None:
    """Fill ``held`` (steps, levels) from its first row, and ``gains`` with the month's gain.

    A kWh gains the span between its cost and its earning, so the best schedule gains the sum of
    each level's width times what is discharged at that level.
    """
    levels, first, offers = len(merit.widths), steps.months[month], np.zeros((7, LANES), np.float32)
    capacity, gain = get(store.capacity, 0), most(0, 0)
    for at in range(first, steps.months[month + 1]):
        _offers(steps, store, at, get(caps, steps.band[at]), offers)
        row, start = merit.prices[at], (at - first) * levels
        now = get(offers, ABOVE_CAP) * -merit.forgone[row]
        for level in range(1, levels):  # The lowest stays empty.
            before = get(held, start + level)
            after = least(most(before + _offer(merit, offers, row, level), 0), capacity)
            put(held, start + levels + level, after)
            now = now + most(before - after, 0) * merit.widths[level]
        gain = gain + now
    put(gains, 0, gain)


@kernel
def backward(
    steps: Steps,
    store: Store,
    merit: Merit,
    month: int,
    caps: Array,
    held: Array,
    left: Array,
    delivered: Array,
) -> None:
    """Fill in the month's ``delivered``, and take ``left`` from its end back to its start."""
    levels, first, offers = len(merit.widths), steps.months[month], np.zeros((7, LANES), np.float32)
    stored, drain = get(left, 0), 1 / store.efficiency
    for at in range(steps.months[month + 1] - 1, first - 1, -1):
        _offers(steps, store, at, get(caps, steps.band[at]), offers)
        row, start = merit.prices[at], (at - first) * levels
        low, high, needed = _offer(merit, offers, row, 0), stored, stored
        low = least(low, stored)
        for level in range(1, levels):
            offer, needed = _offer(merit, offers, row, level), stored - get(held, start + level)
            low, high = most(low, least(offer, needed)), least(high, most(offer, needed))
        # The last level is the highest, and no schedule can have stored more than it did.
        change = most(least(most(0, low), high), needed)
        stored = stored - change
        put(delivered, at, change * if_below(0, change, -drain, -store.efficiency))
    put(left, 0, stored)
