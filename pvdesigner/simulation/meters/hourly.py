"""A load, an export limit or prices by the hour: each record's power has its own worth."""

from collections.abc import Iterable
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.economics.cash_flow import Earnings, Tally
from pvdesigner.economics.connection import Connection
from pvdesigner.economics.life import Life
from pvdesigner.economics.market import read_market
from pvdesigner.physics.metering.own_use import Split, sum_parts
from pvdesigner.project.model import Project
from pvdesigner.simulation.meters.protocol import after_downtime
from pvdesigner.simulation.production import Production
from pvdesigner.simulation.sky import Timeline, chunks
from pvdesigner.simulation.yields import Stage, Trace
from pvdesigner.weather.records import Weather


class HourlyMeter:
    """The order of the records does not matter to it, so they may be a sample of the weather."""

    needs_every_record = False

    def __init__(self, project: Project, weather: Weather) -> None:
        limit_kw, market = project.value("model.export_limit_kw"), read_market(project, weather)
        self._project, self._life, self._is_limited = project, Life.of(project), limit_kw != "off"
        self._uptime: float = project.value("model.availability")
        self._connection = Connection(market, weather, limit_kw if self._is_limited else np.inf)
        self._parts: WeakKeyDictionary[Timeline, Array] = WeakKeyDictionary()
        self.warnings, self.load_kwh = market.warnings, market.load_kwh
        self._bill_before = float(market.load_kw @ market.buy_per_kwh) / 4
        self._bill_before += 12 * project.tariff.fixed_per_month

    def earn(
        self,
        production: Production,
        designs: Columns,
        *,
        share: Array | float = 1.0,
        light: float = 1.0,
    ) -> Earnings:
        levels = light * self._life.levels
        sums = self._split(production, production.power(levels), len(levels), share)
        return self._with_shares(self._earnings(production, sums))

    def delivered_kwh(self, production: Production) -> Array:
        sums = self._split(production, production.power(), 1, 1.0)
        return (sums.own + sums.export)[:, 0]

    def _split(
        self,
        production: Production,
        power: Iterable[tuple[slice, Array]],
        levels: int,
        share: Array | float,
    ) -> Split:
        timeline, limit_kw = production.timeline, np.float32(self._connection.export_limit_kw)
        if timeline not in self._parts:
            weights = timeline.weight_h, timeline.winter_h
            self._parts[timeline] = self._connection.parts(timeline.indices, *weights)
        to_kw = (production.capacity_kwp / 1000).astype(np.float32)
        uptime = np.full(len(to_kw), self._uptime * share, np.float32)
        sums = np.zeros((len(to_kw), levels, len(Split._fields)))
        for some, ac in power:
            sum_parts(ac, to_kw[some], self._parts[timeline], limit_kw, uptime[some], sums[some])
        return Split(*np.moveaxis(sums, -1, 0))

    def _earnings(self, production: Production, sums: Split) -> Earnings:
        energy_kwh = sums.own + sums.surplus
        columns = {"winter_energy_mwh": sums.winter[:, 0] / 1000}
        if self._project.values_by_the_hour:
            columns["curtailed_mwh"] = np.maximum(sums.surplus - sums.export, 0)[:, 0] / 1000
        if self._is_limited:
            free_kwh = production.year.energy * production.capacity_kwp
            lost_kwh = free_kwh - energy_kwh[:, 0] / max(self._uptime, 1e-30)
            # The two sums are rounded apart, in float32.
            columns["export_limited_mwh"] = lost_kwh * (lost_kwh > 1e-6 * free_kwh) / 1000
        delivered_kwh = sums.own + sums.export
        values = sums.own_value, sums.export_value
        tally = Tally(energy_kwh, delivered_kwh, sums.own, sums.export, *values)
        return Earnings(tally, self._life.spread, columns)

    def _with_shares(self, earnings: Earnings) -> Earnings:
        """Add where the first year's energy goes, and the bill."""
        if not self._project.values_by_the_hour:
            return earnings
        tally = earnings.tally
        own, export = map(earnings.in_first_year, (tally.own_kwh, tally.export_kwh))
        columns = {"own_use_mwh": own / 1000, "export_mwh": export / 1000, **earnings.columns}
        if self._project.has_load:
            # What a battery buys and hands on to the load is no share of the plant's.
            own = np.maximum(own - 1000 * columns.get("battery_bought_mwh", 0), 0)
            columns["own_use_pct"] = _share_pct(own, earnings.in_first_year(tally.energy_kwh))
            columns["load_covered_pct"] = _share_pct(own, self.load_kwh)
            income = earnings.in_first_year(tally.own_value + tally.export_value)
            columns["bill_before"] = np.full(len(own), self._bill_before)
            columns["bill_after"] = self._bill_before - income
        return replace(earnings, columns=columns)

    def metered(self, trace: Trace, design: Columns) -> Trace:
        details = self._follow(trace, design)
        power_kw, stages = details.pop("power_kw"), trace.stages
        if self._is_limited:
            left_mwh = float(power_kw @ self._connection.weather.weight_h) / 1000
            stages += (Stage("Export limit", left_mwh / max(self._uptime, 1e-30)),)
        trace = replace(trace, power_kw=power_kw, stages=stages)
        if self._project.values_by_the_hour:
            prices = self._connection.hourly_prices()
            trace = replace(trace, details=trace.details | details, hourly_prices=prices)
        return after_downtime(trace, self._uptime)

    def _follow(self, trace: Trace, design: Columns) -> Columns:
        connection, power_kw = self._connection, trace.power_kw
        runs = [
            connection.follow(power_kw[it], it, self._uptime) for it in chunks(connection.weather)
        ]
        return {name: np.concatenate([run[name] for run in runs]) for name in runs[0]}

    def typical_days(self, trace: Trace, design: Columns) -> dict[str, Columns]:
        return {
            name: self._connection.mean_weekday(trace.power_kw, months, self._uptime)
            for name, months in self._seasons().items()
        }

    def _seasons(self) -> dict[str, list[int]]:
        winter = self._connection.weather.location.winter_months
        return {"Summer": [(month + 5) % 12 + 1 for month in winter], "Winter": [*winter]}


def _share_pct(part: Array, whole: Array | float) -> Array:
    return np.minimum(100 * part / np.maximum(whole, 1e-30), 100)
