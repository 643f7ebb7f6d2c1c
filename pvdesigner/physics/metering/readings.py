"""What a meter reads in each month of a year of equal steps, for 16 designs at once.

Amounts are kWh in a step, and tables have the designs in their last axis (see :mod:`lanes`).
"""

from typing import Any, NamedTuple

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared
from pvdesigner.physics.metering.lanes import Lanes, get, least, most, put


class Steps(NamedTuple):
    """The site in each step of the year. The first six have an entry for each step."""

    load: Array
    buy: Array
    sell: Array
    exports: Array
    """0 while nothing is exported, and ``sell`` is then 0 too. Otherwise 1."""
    period: Array
    """Steps with the same number are netted against each other."""
    band: Array
    """Steps with the same number fall under the same demand charges."""
    months: Array
    """Each month's first step, and the year's end."""
    window: int
    """The number of steps over which a demand is averaged."""
    export_limit: float


class PeriodSums(NamedTuple):
    """The sums of one price period in one month. The first four are with an idle battery."""

    bought: Any
    sold: Any
    paid: Any
    earned: Any
    more_bought: Any
    more_sold: Any
    more_paid: Any
    more_earned: Any
    """What the battery changes. It is summed by itself, since float32 would lose it in a total."""
    to_load: Any
    more_curtailed: Any
    rescued: Any
    """Taken from beyond the export limit."""
    discharged: Any


_SUMS = len(PeriodSums._fields)


@kernel
def exchange(
    steps: Steps, record: Array, solar: Array, plants: Array, net: Array, spill: Array
) -> None:
    """Fill ``net`` with output less load, and ``spill`` with what the export limit holds back.

    ``record`` names each step's row of ``solar``, which knows no export limit and no downtime.
    ``plants`` has two rows: what turns that into kWh, and the share of the time that they run.
    """
    to_kwh, running = get(plants, 0), get(plants, 1)
    for at in range(len(record)):
        output, room = get(solar, record[at]) * to_kwh, steps.load[at] + steps.export_limit
        put(net, at, running * least(output, room) - steps.load[at])
        put(spill, at, most(running * output - room, 0))


@shared
def _add(sums: Array, row: int, amount: Lanes) -> None:
    put(sums, row, get(sums, row) + amount)


@kernel
def read_meter(
    steps: Steps, net: Array, spill: Array, battery: Array, sums: Array, peaks: Array
) -> None:
    """Add to ``sums`` (months, periods, :class:`PeriodSums`); raise ``peaks`` (months, bands, 2).

    ``battery`` is what it delivers in each step, and has no rows if there is none. The peaks are
    the highest purchases in a window, with the battery idle and running.
    """
    for month in range(len(steps.months) - 1):
        idle = running = most(0, 0)
        waiting = steps.window
        for at in range(steps.months[month], steps.months[month + 1]):
            row = (month * sums.shape[1] + steps.period[at]) * _SUMS
            buy, sell, exports = steps.buy[at], steps.sell[at], steps.exports[at]
            surplus = most(get(net, at), 0)
            lack = bought = surplus - get(net, at)
            _add(sums, row, lack)
            _add(sums, row + 1, surplus * exports)
            _add(sums, row + 2, lack * buy)
            _add(sums, row + 3, surplus * sell)
            if len(battery):
                given = most(get(battery, at), 0)
                rescued = least(given - get(battery, at), get(spill, at))
                flow = get(net, at) + (get(battery, at) + rescued)
                bought, more = most(0 - flow, 0), most(flow, 0) - surplus
                _add(sums, row + 4, bought - lack)
                _add(sums, row + 5, more * exports)
                _add(sums, row + 6, (bought - lack) * buy)
                _add(sums, row + 7, more * sell)
                _add(sums, row + 8, least(given, lack))
                _add(sums, row + 9, more - more * exports)
                _add(sums, row + 10, rescued)
                _add(sums, row + 11, given)
            idle, running, waiting = idle + lack, running + bought, waiting - 1
            if not waiting:
                row = 2 * (month * peaks.shape[1] + steps.band[at])
                put(peaks, row, most(get(peaks, row), idle))
                put(peaks, row + 1, most(get(peaks, row + 1), running))
                idle = running = most(0, 0)
                waiting = steps.window
