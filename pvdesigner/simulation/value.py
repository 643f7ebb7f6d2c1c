"""Value designs by the hour: the tally that the staged kernel hands its AC power to."""

from functools import cached_property

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.economics.cash_flow import Earnings
from pvdesigner.economics.market import read_market
from pvdesigner.economics.metering import Meter, as_earnings
from pvdesigner.project.model import Project
from pvdesigner.simulation.sky import ScoredRecords
from pvdesigner.weather.records import Weather


class HourlyValue:
    """A project's load and prices in the records that are scored."""

    def __init__(self, project: Project, weather: Weather, records: ScoredRecords) -> None:
        limit_kw = project.value("model.export_limit_kw")
        market = read_market(project, weather)
        self.meter = Meter(market, weather, np.inf if limit_kw == "off" else limit_kw)
        self._records, self._has_load = records, project.load.source != "none"
        self._year = self.meter.parts(records.indices, records.weight_h)

    def tally(self, capacity_kwp: Array, levels: Array) -> "ValueTally":
        """Return the year's tally. ``levels`` are shares of power, for all designs or for each."""
        return ValueTally(self.meter, self._year, capacity_kwp, levels)

    def winter_tally(self, capacity_kwp: Array) -> "ValueTally":
        return ValueTally(self.meter, self._winter, capacity_kwp, np.ones(1))

    @cached_property
    def _winter(self) -> Array:
        return self._year[:, :, : self._records.winter].copy()

    def columns(self, earnings: Earnings) -> Columns:
        """Return where the first year's energy goes."""
        own, export, curtailed = (part[:, 0] for part in earnings[:3])
        columns = {
            "own_use_mwh": own / 1000,
            "export_mwh": export / 1000,
            "curtailed_mwh": curtailed / 1000,
        }
        if self._has_load:
            columns["own_use_pct"] = _share_pct(own, own + export + curtailed)
            columns["load_covered_pct"] = _share_pct(own, self.meter.market.load_kwh)
        return columns


class ValueTally:
    """Collects the earnings of a table of designs, a few designs at a time."""

    def __init__(self, meter: Meter, parts: Array, capacity_kwp: Array, levels: Array) -> None:
        self._meter, self._parts, self._to_kw = meter, parts, capacity_kwp / 1000
        self._levels = np.broadcast_to(levels, (len(capacity_kwp), levels.shape[-1]))
        self._sums = np.zeros((*self._levels.shape, len(Earnings._fields)))

    def __call__(self, some: slice, ac: Array) -> None:
        self._meter.add(ac, self._to_kw[some], self._parts, self._levels[some], self._sums[some])

    @property
    def earnings(self) -> Earnings:
        return as_earnings(self._sums)


def _share_pct(part: Array, whole: Array | float) -> Array:
    return np.minimum(100 * part / np.maximum(whole, 1e-30), 100)
