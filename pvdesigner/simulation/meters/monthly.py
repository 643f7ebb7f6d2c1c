"""Demand charges, tiers and net metering: what a month's readings add to the bill."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from pvdesigner.base.arrays import Array, Columns, take
from pvdesigner.base.errors import InputError
from pvdesigner.base.threads import in_parallel
from pvdesigner.economics.billing import Billing, Usage
from pvdesigner.economics.cash_flow import Earnings, Tally
from pvdesigner.physics.metering.lanes import LANES, in_lanes
from pvdesigner.physics.metering.readings import PeriodSums, exchange, read_meter
from pvdesigner.physics.vectors import aligned
from pvdesigner.project.model import Project
from pvdesigner.simulation.meters.hourly import HourlyMeter
from pvdesigner.simulation.production import Production
from pvdesigner.simulation.sky import Timeline
from pvdesigner.weather.records import Weather

_VALUES_AT_ONCE = 2**23
_NO_BATTERY = np.zeros((0, LANES), np.float32)


class Plants(NamedTuple):
    """Some designs, with their power before the export limit and downtime."""

    power: Array
    """(designs, levels, records), in W/kWp."""
    capacity_kwp: Array
    uptime: Array
    rows: Array
    """(years, steps): each step's record, or one past the last in the dark."""


class MonthlyReadings(NamedTuple):
    """What the meter reads for 16 designs, by (designs, months, price periods)."""

    sums: PeriodSums
    idle: Usage
    running: Usage


class MonthlyMeter(HourlyMeter):
    """It follows the year step by step, and several years of weather one after the other."""

    needs_every_record = True

    def __init__(self, project: Project, weather: Weather) -> None:
        if weather.tabulated and project.tariff.has_demand_charge:
            raise InputError(
                "a demand charge falls on a month's worst hour, and this weather is one mean day "
                "a month. Choose an hourly year of weather, or remove the demand charge.",
                "weather.source",
            )
        super().__init__(project, weather)
        billing = self.billing = Billing(project.tariff, self._connection)
        self._levels = self._life.levels
        self._rows: WeakKeyDictionary[Timeline, Array] = WeakKeyDictionary()
        lacking = in_lanes(-billing.steps.load[None])
        without_plant = self._read(lacking, lacking).idle
        self._charges_before = billing.charges(without_plant)[0][0]
        self._demand_before = billing.demand_charges(without_plant)[0]
        self._bill_before += self._charges_before

    def earn(
        self,
        production: Production,
        designs: Columns,
        *,
        share: Array | float = 1.0,
        light: float = 1.0,
    ) -> Earnings:
        kwp, rows = production.capacity_kwp, self._rows_of(production.timeline)
        uptime, further = np.full(len(kwp), self._uptime * share), list[Earnings]()

        # Enough designs to fill the kernels' lanes and the cores.
        each = len(self._levels) * len(production.timeline.indices)
        at_once = max(_VALUES_AT_ONCE // max(each, 1), LANES)

        def turns() -> Iterator[tuple[slice, Array]]:
            for some, ac in production.power(light * self._levels, at_once):
                plants = Plants(ac, kwp[some], uptime[some], rows)
                further.append(self._further(plants, take(designs, some)))
                yield some, ac

        sums = self._split(production, turns(), len(self._life.levels), share)
        if not further:  # There are no designs, but the results need their columns.
            none = np.zeros((0, len(self._levels), 0), np.float32)
            further.append(self._further(Plants(none, kwp, uptime, rows), designs))
        earnings = self._earnings(production, sums).plus(Earnings.followed_by(*further))
        return self._with_shares(earnings)

    def _further(self, plants: Plants, designs: Columns) -> Earnings:
        """Return what is earned besides the price of each kWh."""
        count, ages = len(plants.power), len(self._life.levels)
        tally, demand = Tally(*np.zeros((len(Tally._fields), count, ages))), np.zeros(count)

        def bill(job: tuple[int, Array]) -> None:
            level, some = job
            for net, spill in self._exchanges(plants, level, some):
                usage = self._read(net, spill).idle
                buying, selling = self.billing.charges(usage)
                if level == 0:
                    charged = self.billing.demand_charges(usage)
                    demand[some] += charged[: len(some)] / len(plants.rows)
                saved = self._charges_before - buying[: len(some)]
                tally.own_value[some, level] += saved / len(plants.rows)
                tally.export_value[some, level] -= selling[: len(some)] / len(plants.rows)

        if self._project.tariff.has_monthly_terms and self._project.has_load:
            in_parallel(bill, list(product(range(ages), in_groups(np.arange(count)))))
        columns = {}
        if self._project.pays_for_demand:
            before = np.full(count, self._demand_before)
            columns = {"demand_charge_before": before, "demand_charge_after": demand}
        return Earnings(tally, self._life.spread, columns)

    def _exchanges(self, plants: Plants, level: int, some: Array) -> Iterator[tuple[Array, Array]]:
        """Yield, for each year of weather, the output less the load and what the limit spills."""
        billing = self.billing
        solar = aligned((plants.power.shape[2] + 1, LANES))
        solar[:-1, : len(some)] = plants.power[some, level].T
        to_kwh = plants.capacity_kwp[some] * billing.step_h / 1000
        scales = in_lanes(np.column_stack([to_kwh, plants.uptime[some]]))
        for rows in plants.rows:
            net, spill = aligned((2, len(rows), LANES))
            exchange(billing.steps, rows, solar, scales, net, spill)
            yield net, spill

    def _read(self, net: Array, spill: Array, battery: Array = _NO_BATTERY) -> MonthlyReadings:
        billing = self.billing
        sums = aligned((12, billing.periods, len(PeriodSums._fields), LANES))
        peaks = aligned((12, billing.covers.shape[1], 2, LANES))
        read_meter(billing.steps, net, spill, battery, sums, peaks)
        read, (idle, running) = (it.transpose(2, 3, 0, 1).astype(float) for it in (sums, peaks))
        before, after = (
            Usage._make([*read[:4], idle]),
            Usage._make([*read[:4] + read[4:8], running]),
        )
        return MonthlyReadings(PeriodSums(*read), before, after)

    def _rows_of(self, timeline: Timeline) -> Array:
        if timeline not in self._rows:
            lit = timeline.indices
            rows = np.full(len(self._connection.weather.ghi) + 1, len(lit), np.int32)
            rows[lit] = np.arange(len(lit))
            self._rows[timeline] = rows[self.billing.records]
        return self._rows[timeline]


def in_groups(designs: Array) -> list[Array]:
    """Cut some designs' numbers into as many as a kernel takes at once."""
    return [designs[start : start + LANES] for start in range(0, len(designs), LANES)]
