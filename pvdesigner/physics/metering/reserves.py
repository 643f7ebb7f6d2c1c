"""What a battery that is seldom filled should keep for the peaks of later months.

Under a plant with little surplus, one charge may have to last a winter. Dynamic programming over
the months, on a few depths of cut and a few amounts in store, shares it out.

A month's table has its price and its deepest cut. For each depth it then has what that needs at the
start, what it adds, and the most that it can leave and that it holds at its lowest. Its last
 rows are the worth of each amount in store at its start.
"""

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared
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
from pvdesigner.physics.metering.passes import Store
from pvdesigner.physics.metering.readings import Steps

_POINTS = 17
_BLOCK_H = 3
"""The order of charging and discharging within so many hours hardly matters to a plan."""
_PRICE, _DEEPEST = 0, 1
_NEEDS, _ADDS, _LEAVES, _LOWEST, _WORTH, ROWS = range(2, 6 * _POINTS, _POINTS)


@shared
def _share(point: int) -> float:
    """The points lie closest where the store is nearly empty and the cut is slight."""
    return (point / (_POINTS - 1)) ** 2


@shared
def _worth(store: Store, table: Array, stored: Lanes) -> Lanes:
    filled, worth = stored / most(get(store.capacity, 0), 1e-30), get(table, _WORTH)
    for point in range(1, _POINTS):
        part = (filled - _share(point - 1)) * (1 / (_share(point) - _share(point - 1)))
        rise = get(table, _WORTH + point) - get(table, _WORTH + point - 1)
        worth = worth + least(most(part, 0), 1) * rise
    return worth


@shared
def _between(table: Array, row: int, part: Lanes) -> Lanes:
    return get(table, row - 1) + (get(table, row) - get(table, row - 1)) * part


@shared
def _best(
    store: Store, table: Array, following: Array, stored: Lanes, trials: int
) -> tuple[Lanes, Lanes]:
    """Return the most that this month and the later ones can save, and the cut to aim for.

    So many ``trials`` are made from one depth of the table to the next.
    """
    deepest, price, cut = get(table, _DEEPEST), get(table, _PRICE), most(0, 0)
    best = _worth(store, following, least(stored + get(table, _ADDS), get(table, _LEAVES)))
    for point in range(1, _POINTS):
        need, lowest = get(table, _NEEDS + point - 1), get(table, _LOWEST + point - 1)
        possible = least(
            (stored - need) / most(get(table, _NEEDS + point) - need, 1e-30),
            lowest / most(lowest - get(table, _LOWEST + point), 1e-30),
        )
        for trial in range(1, trials + 1):
            part = least(possible, trial / trials)
            added = stored + _between(table, _ADDS + point, part)
            left = least(added, _between(table, _LEAVES + point, part))
            depth = deepest * (part * (_share(point) - _share(point - 1)) + _share(point - 1))
            saved = if_below(possible, 0, -1, depth * price + _worth(store, following, left))
            # Where the store runs out, the exact depth is found afterwards.
            aim = if_below(possible, trial / trials, deepest * _share(point), depth)
            cut, best = if_below(saved, best, cut, aim), most(best, saved)
    return best, cut


@kernel
def plan(
    steps: Steps,
    store: Store,
    month: int,
    peaks: Array,
    price: float,
    table: Array,
    following: Array,
) -> None:
    """Fill in a month's table from that of the next. ``peaks`` has a row for each band."""
    capacity, power = get(store.capacity, 0), get(store.power, 0)
    gain, drain = store.efficiency, 1 / store.efficiency
    deepest = most(0, 0)
    for band in range(len(peaks)):
        deepest = most(deepest, if_below(get(peaks, band), 1e29, least(get(peaks, band), power), 0))
    put(table, _PRICE, price)
    put(table, _DEEPEST, deepest)
    for point in range(_POINTS):
        put(table, _LEAVES + point, capacity)
        put(table, _LOWEST + point, capacity)
    first, end = steps.months[month], steps.months[month + 1]
    block = max(_BLOCK_H * steps.months[-1] // 8760, 1)
    lacks = np.empty((2 * block, LANES), np.float32)
    for start in range(first, end, block):
        charged, count = most(0, 0), 0
        for at in range(start, min(start + block, end)):
            net, peak = get(store.net, at), get(peaks, steps.band[at])
            lack = most(0 - net, 0)
            charged = charged + least(get(store.spill, at) + most(net, 0), power) * gain
            put(lacks, count, lack)
            put(lacks, count + 1, lack - peak)
            count += 2 * any_below(most(peak - power, 0), lack)
        for point in range(_POINTS):
            taken, cut = most(0, 0), deepest * _share(point)
            for row in range(0, count, 2):
                taken = taken + most(least(get(lacks, row), get(lacks, row + 1) + cut), 0)
            added = get(table, _ADDS + point) + (charged - taken * drain)
            left = least(get(table, _LEAVES + point) + (charged - taken * drain), capacity)
            put(table, _ADDS + point, added)
            put(table, _LEAVES + point, left)
            put(table, _NEEDS + point, most(get(table, _NEEDS + point), 0 - added))
            put(table, _LOWEST + point, least(get(table, _LOWEST + point), left))
    for point in range(_POINTS):
        put(table, _WORTH + point, _best(store, table, following, capacity * _share(point), 2)[0])


@shared
def cut_for(store: Store, table: Array, following: Array, stored: Lanes) -> Lanes:
    """Return how deep a month may cut that starts with so much in store."""
    return _best(store, table, following, stored, 8)[1]
