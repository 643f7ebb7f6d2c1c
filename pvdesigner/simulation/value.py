"""What designs earn: at one price, or by the hour from the AC power that the kernel hands over."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.economics.cash_flow import Earnings, Life
from pvdesigner.economics.market import read_market
from pvdesigner.economics.metering import Meter, as_earnings
from pvdesigner.physics.electrical.chain import Sums
from pvdesigner.project.model import Project
from pvdesigner.simulation.production import Production
from pvdesigner.simulation.sky import Timeline, chunks
from pvdesigner.simulation.yields import Trace
from pvdesigner.weather.records import Weather


class FlatValue:
    """Every kWh is exported at one price."""

    warnings: tuple[str, ...] = ()
    load_kwh = 0.0

    def __init__(self, project: Project) -> None:
        self._project = project

    def earn(self, production: Production, share: Array | float = 1.0) -> tuple[Sums, Earnings]:
        """Return the year's sums, and the earnings if each design gives ``share`` of its power."""
        year = production.year
        energy_kwh = year.energy * production.capacity_kwp * share
        return year, Earnings.flat(energy_kwh, self._project.costs.price_per_kwh)

    def delivered(self, production: Production) -> Array:
        """Return the year's kWh/kWp."""
        return production.year.energy

    def columns(self, earnings: Earnings) -> Columns:
        """Return where the first year's energy goes, if that is not all one way."""
        return {}

    def metered(self, trace: Trace) -> Trace:
        """Add load and prices to a trace."""
        return trace

    def typical_days(self, trace: Trace) -> dict[str, Columns]:
        """Return the mean weekday of summer and of winter, from a trace that is not yet metered."""
        return {}


class HourlyValue(FlatValue):
    """With a load, the kernel knows no export limit: it is applied here, behind that load."""

    def __init__(self, project: Project, weather: Weather) -> None:
        super().__init__(project)
        limit_kw, market = project.value("model.export_limit_kw"), read_market(project, weather)
        self._meter = Meter(market, weather, np.inf if limit_kw == "off" else limit_kw)
        self._weather, self._levels = weather, Life.of(project).levels
        self._has_load = project.load.source != "none"
        self._limits = self._has_load and limit_kw != "off"
        self._parts: WeakKeyDictionary[Timeline, list[Array]] = WeakKeyDictionary()
        self.warnings, self.load_kwh = market.warnings, market.load_kwh

    def earn(self, production: Production, share: Array | float = 1.0) -> tuple[Sums, Earnings]:
        of_year, *of_winter = self._parts_of(production.timeline)
        whole = _Till(self._meter, of_year, production.capacity_kwp, self._levels, share)
        winters = [_Till(self._meter, parts, production.capacity_kwp) for parts in of_winter]
        for some, ac in production.power():
            for till in (whole, *winters):
                till.add(some, ac.reshape(len(ac), -1))
        year = production.year
        if self._limits:
            year = year._replace(energy=whole.kwh_kwp, winter=winters[0].kwh_kwp)
        return year, whole.earnings

    def delivered(self, production: Production) -> Array:
        return (self.earn(production)[0] if self._limits else production.year).energy

    def _parts_of(self, timeline: Timeline) -> list[Array]:
        """Return the year's parts and, if the export limit is applied here, the winter's."""
        if timeline not in self._parts:
            weights = [timeline.weight_h, timeline.winter_h][: 1 + self._limits]
            self._parts[timeline] = [self._meter.parts(timeline.indices, it) for it in weights]
        return self._parts[timeline]

    def columns(self, earnings: Earnings) -> Columns:
        own, export, curtailed = (part[:, 0] for part in earnings[:3])
        columns = {
            "own_use_mwh": own / 1000,
            "export_mwh": export / 1000,
            "curtailed_mwh": curtailed / 1000,
        }
        if self._has_load:
            columns["own_use_pct"] = _share_pct(own, own + export + curtailed)
            columns["load_covered_pct"] = _share_pct(own, self.load_kwh)
        return columns

    def metered(self, trace: Trace) -> Trace:
        weather, meter, stages = self._weather, self._meter, trace.stages
        runs = [meter.follow(trace.power_kw[run], run) for run in chunks(weather)]
        details = {name: np.concatenate([run[name] for run in runs]) for name in runs[0]}
        power_kw = details["own_use_kw"] + details["export_kw"] + details["curtailed_kw"]
        if self._limits:
            limited = replace(stages[-1], remaining_mwh=float(power_kw @ weather.weight_h) / 1000)
            stages = (*stages[:-1], limited)
        return replace(trace, power_kw=power_kw, details=trace.details | details, stages=stages)

    def typical_days(self, trace: Trace) -> dict[str, Columns]:
        winter = self._weather.location.winter_months
        seasons = {"Summer": [(month + 5) % 12 + 1 for month in winter], "Winter": [*winter]}
        return {name: self._meter.mean_weekday(trace.power_kw, seasons[name]) for name in seasons}


def valuation(project: Project, weather: Weather) -> FlatValue:
    hourly = project.values_by_the_hour
    return HourlyValue(project, weather) if hourly else FlatValue(project)


class _Till:
    """Collects the earnings of a table of designs, a few designs at a time."""

    def __init__(
        self,
        meter: Meter,
        parts: Array,
        capacity_kwp: Array,
        levels: Array | float = 1.0,
        share: Array | float = 1.0,
    ) -> None:
        self._meter, self._parts, self._capacity_kwp = meter, parts, capacity_kwp
        self._levels = np.outer(share * np.ones(len(capacity_kwp)), levels)
        self._sums = np.zeros((*self._levels.shape, len(Earnings._fields)))
        self.earnings = as_earnings(self._sums)

    def add(self, some: slice, ac: Array) -> None:
        to_kw = self._capacity_kwp[some] / 1000
        self._meter.add(ac, to_kw, self._parts, self._levels[some], self._sums[some])

    @property
    def kwh_kwp(self) -> Array:
        return self.earnings.energy_kwh[:, 0] / np.maximum(self._capacity_kwp, 1e-30)


def _share_pct(part: Array, whole: Array | float) -> Array:
    return np.minimum(100 * part / np.maximum(whole, 1e-30), 100)
