"""Meet the weather's records with the market's quarter hours."""

import math
from collections.abc import Collection, Iterator

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.economics.market import Market
from pvdesigner.physics.metering.own_use import Parts, split
from pvdesigner.timeseries.calendar import quarter_number
from pvdesigner.weather.records import Weather

_NO_LIMIT_KW = 1e30


class Connection:
    """The site's connection to the grid, as some of the weather's records see it."""

    def __init__(self, market: Market, weather: Weather, export_limit_kw: float) -> None:
        self.market, self.weather = market, weather
        self.export_limit_kw = min(export_limit_kw, _NO_LIMIT_KW)

    def parts(self, records: Array, weight_h: Array, winter_h: Array) -> Array:
        """Return the :class:`Parts` of these records, stacked as the kernel takes them."""
        market, parts = self.market, list[Array]()
        for quarter, share in self._quarters(records):
            hours, curtailed = weight_h * share, market.curtailed[quarter]
            part = Parts(
                load_kw=market.load_kw[quarter],
                weight_h=hours,
                winter_h=winter_h * share,
                export_h=hours * ~curtailed,
                buy_h=hours * market.buy_per_kwh[quarter],
                sell_h=hours * market.sell_per_kwh[quarter] * ~curtailed,
            )
            # Parts under the same load split their power alike, so their weights add up.
            if same := [other for other in parts if np.array_equal(other[0], part.load_kw)]:
                same[0][1:] += part[1:]
            else:
                parts.append(np.array(part))
        return np.stack(parts, axis=1).astype(np.float32)

    def follow(self, power_kw: Array, records: Array | slice, uptime: float) -> Columns:
        """Return each record's mean power and prices in the first year, from the inverters' kW."""
        market, means = self.market, dict[str, Array]()
        for quarter, share in self._quarters(records):
            load_kw, curtailed = market.load_kw[quarter], market.curtailed[quarter]
            own_kw, surplus_kw = split(power_kw, load_kw, self.export_limit_kw, uptime)
            part = {
                "power_kw": own_kw + surplus_kw,
                "load_kw": load_kw,
                "own_use_kw": own_kw,
                "export_kw": surplus_kw * ~curtailed,
                "curtailed_kw": surplus_kw * curtailed,
                "buy_per_kwh": market.buy_per_kwh[quarter],
                "sell_per_kwh": market.sell_per_kwh[quarter],
            }
            means = {name: means.get(name, 0) + share * values for name, values in part.items()}
        return means

    def mean_weekday(self, power_kw: Array, months: Collection[int], uptime: float) -> Columns:
        """Return the mean kW in each hour of the wall clock, on some months' weekdays."""
        market, calendar = self.market, self.market.calendar
        records = np.flatnonzero(np.isin(self.weather.month, list(months)))
        power_kw, sums = power_kw[records], np.zeros((4, 24))
        for quarter, share in self._quarters(records):
            load_kw, hour = market.load_kw[quarter], calendar.hour[quarter].astype(int)
            own_kw, surplus_kw = split(power_kw, load_kw, self.export_limit_kw, uptime)
            hours = self.weather.weight_h[records] * share * (calendar.weekday[quarter] < 5)
            parts = 1, own_kw + surplus_kw, load_kw, own_kw
            sums += [np.bincount(hour, hours * part, 24) for part in parts]
        means = sums[1:] / np.maximum(sums[0], 1e-9)
        return dict(zip(("power_kw", "load_kw", "own_use_kw"), means, strict=True))

    def _quarters(self, records: Array | slice) -> Iterator[tuple[Array, Array | float]]:
        """Yield the quarter hour in the middle of each part of the records, and the part's share.

        A mean day of a month has a part for each of that month's days.
        """
        weather = self.weather
        middle, count = weather.local_time[records], math.ceil(4 * weather.step_h - 1e-9)
        offsets_s = np.rint(((np.arange(count) + 0.5) / count - 0.5) * weather.step_h * 3600)
        ahead_s = self.market.calendar.standard_offset_s - weather.location.utc_offset_h * 3600
        for offset in (offsets_s + round(ahead_s)).astype("m8[s]"):
            if not weather.tabulated:
                yield quarter_number(middle + offset), 1 / count
                continue
            month = middle.astype("M8[M]")
            days = ((month + np.timedelta64(1, "M")).astype("M8[D]") - month).astype(int)
            first = month.astype("M8[s]") + (middle - middle.astype("M8[D]")) + offset
            for day in range(31):
                yield quarter_number(first + np.timedelta64(day, "D")), (day < days) / days / count
