"""A battery behind the meter, run on the schedule with the lowest bill."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.errors import InputError
from pvdesigner.base.threads import in_parallel
from pvdesigner.economics.cash_flow import Earnings, Tally
from pvdesigner.economics.merit import State, states_of
from pvdesigner.physics.metering.dispatch import schedule
from pvdesigner.physics.metering.lanes import LANES, in_lanes
from pvdesigner.physics.metering.passes import Store
from pvdesigner.physics.vectors import aligned
from pvdesigner.project.model import Project
from pvdesigner.simulation.battery import SIZE
from pvdesigner.simulation.meters.monthly import MonthlyMeter, Plants, in_groups
from pvdesigner.simulation.yields import Trace
from pvdesigner.weather.records import Weather


class Gain(NamedTuple):
    """What a year's schedule adds for each design: kWh, and money at the first year's prices."""

    rescued: Array
    curtailed: Array
    to_load: Array
    exported: Array
    discharged: Array
    more_bought: Array
    own_value: Array
    export_value: Array
    demand_value: Array
    """The part of ``own_value`` that is saved on demand charges."""


class BatteryMeter(MonthlyMeter):
    """It dispatches in a few years of the plant's life, and interpolates the others."""

    def __init__(self, project: Project, weather: Weather) -> None:
        if weather.tabulated or project.weather.source == "clear-sky":
            raise InputError(
                "a battery needs weather with real hours, sunny and dull ones, and this has only "
                f"{'a mean day for each month' if weather.tabulated else 'clear days'}. Choose a "
                "weather file or a built-in typical year, or set battery.kwh to 0.",
                "weather.source",
            )
        super().__init__(project, weather)
        self._battery, self._efficiency = project.battery, project.battery.efficiency
        self._states, self._spread = states_of(project.battery, self._life, self.billing)
        shares = [*self._levels, *(state.share for state in self._states)]
        self._levels = np.array(list(dict.fromkeys(shares)))

    def _further(self, plants: Plants, designs: Columns) -> Earnings:
        kwh, levels = designs[SIZE], self._levels.tolist()
        gains = np.zeros((len(Gain._fields), len(kwh), len(self._states)))

        def run(job: tuple[Array, int]) -> None:
            some, state = job[0], self._states[job[1]]
            for net, spill in self._exchanges(plants, levels.index(state.share), some):
                gain = self._dispatch(state, kwh[some], net, spill)[1]
                gains[:, some, job[1]] += gain[:, : len(some)] / len(plants.rows)

        in_parallel(run, list(product(in_groups(np.flatnonzero(kwh)), range(len(self._states)))))
        gain, first = Gain(*gains), Gain(*gains[..., 0])
        delivered_kwh = gain.rescued - gain.curtailed
        values = gain.own_value, gain.export_value
        tally = Tally(gain.rescued, delivered_kwh, gain.to_load, gain.exported, *values)
        columns = {
            "curtailed_mwh": first.curtailed / 1000,
            "battery_cycles": first.discharged / self._efficiency / np.maximum(kwh, 1e-30),
            "battery_income_per_year": first.own_value + first.export_value,
        }
        if self._battery.from_grid:
            columns["battery_bought_mwh"] = np.maximum(first.more_bought + first.to_load, 0) / 1000
        if self._project.pays_for_demand:
            columns["demand_charge_after"] = -first.demand_value
        if self._is_limited:
            columns["export_limited_mwh"] = -first.rescued / max(self._uptime, 1e-30) / 1000
        return super()._further(plants, designs).plus(Earnings(tally, self._spread, columns))

    def _dispatch(self, state: State, kwh: Array, net: Array, spill: Array) -> tuple[Array, Array]:
        """Return the best schedule, which may be to rest, and the rows of its :class:`Gain`."""
        billing, battery = self.billing, self._battery
        capacity = in_lanes(kwh[:, None] * state.capacity)
        power = in_lanes(kwh[:, None] * billing.step_h / battery.hours)
        store = Store(capacity, power, self._efficiency, battery.from_grid, net, spill)
        best, gains, most = np.zeros(1, np.float32), np.zeros((len(Gain._fields), LANES)), 0.0
        for merit in state.merits:
            delivered = aligned(net.shape)
            schedule(billing.steps, store, merit, state.demand, delivered)
            sums, idle, running = self._read(net, spill, delivered)
            saved = np.subtract(billing.charges(idle), billing.charges(running))
            amounts = [sums.rescued, sums.more_curtailed, sums.to_load, sums.more_sold]
            amounts += [sums.discharged, sums.more_bought, -sums.more_paid, sums.more_earned]
            shaved = billing.demand_charges(idle) - billing.demand_charges(running)
            gain = np.vstack([np.sum(amounts, (2, 3)), shaved])
            gain[-3:-1] += saved
            worth = state.buy_prices * gain[-3] + state.sell_prices * gain[-2]
            better = worth > most
            best = delivered if better[: len(kwh)].all() else np.where(better, delivered, best)
            gains, most = np.where(better, gain, gains), np.maximum(worth, most)
        return best, gains

    def _years(self, trace: Trace, design: Columns) -> Iterator[Columns]:
        """Yield one design's kW in each step when it is new, for each year of weather."""
        billing, battery, market = self.billing, self._battery, self._connection.market
        kwh, limit_kw = design[SIZE], self._connection.export_limit_kw
        rows = np.where(billing.records < 0, len(trace.power_kw), billing.records).astype(np.int32)
        plants = Plants(
            1000 * trace.power_kw[None, None], np.ones(1), np.full(1, self._uptime), rows
        )
        load_kw, curtailed = market.load_kw[billing.quarters], market.curtailed[billing.quarters]
        for records, lanes in zip(rows, self._exchanges(plants, 0, np.zeros(1, int)), strict=True):
            found_kw = self._dispatch(self._states[0], kwh, *lanes)[0][:, 0] / billing.step_h
            # The kernel works in float32. In full precision, the limits hold to the last digit.
            solar_kw = np.append(trace.power_kw, 0)[records]
            power_kw = self._uptime * np.minimum(solar_kw, load_kw + limit_kw)
            spill_kw = np.maximum(self._uptime * solar_kw - load_kw - limit_kw, 0)
            spare_kw = np.inf if battery.from_grid else spill_kw + np.maximum(power_kw - load_kw, 0)
            rating_kw = kwh[0] / battery.hours
            room_kw = np.minimum(load_kw + limit_kw - power_kw, rating_kw)
            battery_kw = np.clip(found_kw, -np.minimum(spare_kw, rating_kw), room_kw) + 0.0
            own_kw = np.minimum(power_kw + np.maximum(battery_kw, 0), load_kw)
            power_kw = power_kw + np.clip(-battery_kw, 0, spill_kw)
            out_kw = np.minimum(power_kw + battery_kw - load_kw, limit_kw)
            drawn = np.where(battery_kw > 0, 1 / self._efficiency, self._efficiency) * battery_kw
            yield {
                "power_kw": power_kw,
                "load_kw": load_kw,
                "own_use_kw": own_kw,
                "export_kw": np.maximum(out_kw, 0) * ~curtailed,
                "curtailed_kw": np.maximum(out_kw, 0) * curtailed,
                "import_kw": np.maximum(-out_kw, 0),
                "battery_kw": battery_kw,
                "stored_kwh": np.clip(-billing.step_h * drawn.cumsum(), 0, kwh[0]) + 0.0,
            }

    def _follow(self, trace: Trace, design: Columns) -> Columns:
        """The battery rests in records that no step has, such as those of 29 February."""
        columns, count = super()._follow(trace, design), len(trace.power_kw)
        columns["import_kw"] = columns["load_kw"] - columns["own_use_kw"]
        columns["battery_kw"], stored_kwh = np.zeros(count), np.full(count, np.nan)
        years = zip(self.billing.records, self._years(trace, design), strict=True)
        for records, year in reversed(list(years)):  # A record that fills later gaps keeps its own.
            held = records >= 0
            records, steps = records[held], np.bincount(records[held], minlength=count)
            stored_kwh[records] = year.pop("stored_kwh")[held]
            for name, values in year.items():
                means = np.bincount(records, values[held], count) / np.maximum(steps, 1)
                columns[name] = np.where(steps > 0, means, columns[name])
        last = np.maximum.accumulate(np.arange(count) * np.isfinite(stored_kwh))
        return columns | {"stored_kwh": np.nan_to_num(stored_kwh[last])}

    def typical_days(self, trace: Trace, design: Columns) -> dict[str, Columns]:
        calendar, at = self._connection.market.calendar, self.billing.quarters
        years, hour, days = list(self._years(trace, design)), calendar.hour[at].astype(int), {}
        for season, months in self._seasons().items():
            counts = np.isin(calendar.month[at], months) & (calendar.weekday[at] < 5)
            steps = len(years) * np.bincount(hour, counts, 24)
            days[season] = {
                name: sum(np.bincount(hour, counts * year[name], 24) for year in years) / steps
                for name in ("power_kw", "load_kw", "own_use_kw", "battery_kw")
            }
        return days
