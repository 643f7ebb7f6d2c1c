"""Meet the weather's records with the market's quarter hours."""

import math
from collections.abc import Collection, Iterator

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.economics.market import Market
from pvdesigner.physics.metering.own_use import Parts, split
from pvdesigner.physics.vectors import aligned
from pvdesigner.timeseries.calendar import DAY_S, HOUR_S, QUARTER_S, day_number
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
        for quarter, share in self.slots(records):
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
        stacked = aligned((len(Parts._fields), len(parts), len(records)))
        return np.stack(parts, axis=1, out=stacked, casting="same_kind")

    def follow(self, power_kw: Array, records: Array | slice, uptime: float) -> Columns:
        """Return each record's mean power and prices in the first year, from the inverters' kW."""
        market, means = self.market, dict[str, Array]()
        for quarter, share in self.slots(records):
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

    def hourly_prices(self) -> Columns:
        """Return the prices in each hour of the year, by the weather's standard time."""
        market, ahead = self.market, round(self._ahead_s / QUARTER_S)
        prices = {"buy_per_kwh": market.buy_per_kwh, "sell_per_kwh": market.sell_per_kwh}
        return {
            name: np.roll(it, -ahead).reshape(-1, 4).mean(axis=1) for name, it in prices.items()
        }

    @property
    def _ahead_s(self) -> float:
        """How far the market's standard time is ahead of the weather's."""
        return self.market.calendar.standard_offset_s - self.weather.location.utc_offset_h * HOUR_S

    def mean_weekday(self, power_kw: Array, months: Collection[int], uptime: float) -> Columns:
        """Return the mean kW in each hour of the wall clock, on some months' weekdays."""
        market, calendar = self.market, self.market.calendar
        records = np.flatnonzero(np.isin(self.weather.month, list(months)))
        power_kw, sums = power_kw[records], np.zeros((4, 24))
        for quarter, share in self.slots(records):
            load_kw, hour = market.load_kw[quarter], calendar.hour[quarter].astype(int)
            own_kw, surplus_kw = split(power_kw, load_kw, self.export_limit_kw, uptime)
            hours = self.weather.weight_h[records] * share * (calendar.weekday[quarter] < 5)
            parts = 1, own_kw + surplus_kw, load_kw, own_kw
            sums += [np.bincount(hour, hours * part, 24) for part in parts]
        means = sums[1:] / np.maximum(sums[0], 1e-9)
        return dict(zip(("power_kw", "load_kw", "own_use_kw"), means, strict=True))

    def slots(
        self, records: Array | slice, slot_s: int = QUARTER_S
    ) -> Iterator[tuple[Array, Array | float]]:
        """Yield the calendar's slot in the middle of each part of the records, and its share.

        A mean day of a month has a part for each of that month's days.
        """
        weather = self.weather
        middle = weather.local_time[records]
        count = math.ceil(weather.step_h * HOUR_S / slot_s - 1e-9)
        offsets_s = np.rint(((np.arange(count) + 0.5) / count - 0.5) * weather.step_h * HOUR_S)
        for offset in (offsets_s + round(self._ahead_s)).astype("m8[s]"):
            if not weather.tabulated:
                yield _slot_number(middle + offset, slot_s), 1 / count
                continue
            month = middle.astype("M8[M]")
            days = ((month + np.timedelta64(1, "M")).astype("M8[D]") - month).astype(int)
            first = month.astype("M8[s]") + (middle - middle.astype("M8[D]")) + offset
            for day in range(31):
                slot = _slot_number(first + np.timedelta64(day, "D"), slot_s)
                yield slot, (day < days) / days / count


def _slot_number(time: Array, slot_s: int) -> Array:
    return (day_number(time) * DAY_S + time.astype("M8[s]").astype(np.int64) % DAY_S) // slot_s
