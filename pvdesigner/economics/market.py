"""A project's load, buying price and selling price for each quarter hour of one calendar."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.economics.series import read_load, read_prices, shared_dates
from pvdesigner.project.model import Project
from pvdesigner.project.tariff import Period
from pvdesigner.timeseries.calendar import DAYS, PER_DAY, QUARTERS, Calendar, day_number
from pvdesigner.timeseries.year import Year
from pvdesigner.weather.formats.header import zone_is_far
from pvdesigner.weather.records import Weather

# The base level, the number of working days from Monday on, and their hours with other levels.
_SHAPES: dict[str, tuple[float, int, dict[tuple[int, int], float]]] = {
    "office": (0.3, 5, {(6, 20): 0.6, (8, 18): 1.0}),
    "warehouse": (0.4, 6, {(6, 20): 1.0}),
    "home": (0.9, 7, {(0, 6): 0.5, (6, 9): 1.2, (17, 22): 1.6}),
    "flat": (1.0, 7, {}),
}
_HOME_SEASON = 0.2
"""A home uses so much more than its mean in the middle of January, and less half a year on."""


@dataclass(frozen=True, eq=False)
class Market:
    """What a kWh is worth at the site. Each array has a value for each quarter hour."""

    calendar: Calendar
    load_kw: Array
    buy_per_kwh: Array
    sell_per_kwh: Array
    curtailed: Array
    """True while nothing is exported."""
    warnings: tuple[Notice, ...]

    @property
    def load_kwh(self) -> float:
        return float(self.load_kw.sum()) / 4


def read_market(project: Project, weather: Weather) -> Market:
    """Read the project's files, and put them, its shape and its periods on one calendar."""
    load, tariff = project.load, project.tariff
    clock = project.clock_at(weather.location)
    metered = read_load(load, clock) if load.source == "file" else None
    sides = ("buy", "sell") if project.buys_power else ("sell",)
    series = {s: read_prices(tariff, s, clock) for s in sides if getattr(tariff, f"{s}_path")}
    dates, metered = shared_dates(tariff, metered, list(series.values()))
    files, calendar = [*filter(None, [metered]), *series.values()], Calendar(dates, clock)

    flat = {"buy": tariff.buy_per_kwh, "sell": project.costs.price_per_kwh}
    prices = {side: _by_period(side, flat[side], tariff.periods, calendar) for side in flat}
    for side, year in series.items():
        prices[side] = year.on(calendar.dates) * getattr(tariff, f"{side}_factor")
        prices[side] += tariff.buy_adder_per_kwh if side == "buy" else 0
    load_kw = _load_kw(project, metered, calendar, weather)
    warnings = (
        *(warning for year in files for warning in year.warnings),
        *_clock_warnings(project, weather, calendar),
        *_price_warnings(project, weather, series),
    )
    curtailed = (prices["sell"] < 0) & tariff.curtail
    return Market(calendar, load_kw, prices["buy"], prices["sell"], curtailed, warnings)


def _by_period(side: str, flat: float, periods: tuple[Period, ...], calendar: Calendar) -> Array:
    prices = np.full(QUARTERS, flat)
    for period in periods:
        if (price := getattr(period, f"{side}_per_kwh")) != "off":
            prices[hours_of(period, calendar, calendar.month)] = price
    return prices


def hours_of(period: Period, calendar: Calendar, month: Array) -> Array:
    """Mark the quarter hours in which a period holds, given the ``month`` of each."""
    holds = calendar.between(*period.hours) & np.isin(month, period.months)
    return holds & np.isin(calendar.weekday, period.day_numbers)


def _load_kw(project: Project, metered: Year | None, calendar: Calendar, weather: Weather) -> Array:
    source, yearly_kwh = project.load.source, project.load.yearly_kwh
    if source == "none":
        return np.zeros(QUARTERS)
    if metered:
        if yearly_kwh == "off":
            return metered.values
        if not metered.values.any():
            raise InputError("the twelve months that are used have no load to scale.", "load.path")
        return metered.values * (4 * yearly_kwh / metered.values.sum())
    if yearly_kwh == "off":
        raise InputError(
            "a built-in load shape needs the site's yearly use. Enter it in kWh, from the "
            "electricity bills.",
            "load.yearly_kwh",
        )
    base, working_days, levels = _SHAPES[source]
    shape = np.full(QUARTERS, base)
    for hours, level in levels.items():
        shape[calendar.between(*hours) & (calendar.weekday < working_days)] = level
    if source == "home":
        season = np.cos(2 * np.pi * (np.arange(DAYS) - 15) / DAYS).repeat(PER_DAY)
        shape *= 1 + _HOME_SEASON * (season if weather.location.latitude_deg >= 0 else -season)
    return shape * (4 * yearly_kwh / shape.sum())


def _clock_warnings(project: Project, weather: Weather, calendar: Calendar) -> Iterator[Notice]:
    zone, place = project.site.time_zone, weather.location
    is_far = zone_is_far(calendar.standard_offset_s / 3600, place.longitude_deg)
    if is_far and zone not in ("auto", "off"):
        yield Notice(
            "zone-far-from-site",
            f"The time zone {zone} is far from the site at {place.coordinates}, so load and "
            "prices are out of step with the sun.",
            "Set site.time_zone to auto.",
            "site.time_zone",
        )


def _price_warnings(
    project: Project, weather: Weather, series: dict[str, Year]
) -> Iterator[Notice]:
    tariff = project.tariff
    if series and not all(_same_days(weather, year.dates) for year in series.values()):
        yield Notice(
            "prices-of-another-year",
            "The price file and the weather are not known to be of the same year. Market prices "
            "fall on sunny days, and another year's weather hides that, so the income is likely "
            "to be too high.",
            "If you can, use dated prices and the weather of their year.",
        )
    buys = tariff.buy_path or any(period.buy_per_kwh != "off" for period in tariff.periods)
    if (buys or tariff.has_monthly_terms) and not project.buys_power:
        fact = "The buying prices have no effect, because there is no load."
        yield Notice("nothing-is-bought", fact, "Choose one with load.source.", "load.source")
    is_flat = not tariff.has_series and tariff.netting == "none"
    if project.has_load and is_flat and (sell := project.costs.price_per_kwh) > tariff.buy_per_kwh:
        yield Notice(
            "selling-above-buying",
            f"An exported kWh earns {sell:g}, which is more than the buying price of "
            f"{tariff.buy_per_kwh:g}.",
            "Unless you have such a feed-in tariff, correct the selling price.",
            "costs.price_per_kwh",
        )
    if weather.tabulated and project.load.source != "none":
        yield Notice(
            "own-use-on-mean-days",
            "This weather has no sunny and dull days, only a mean day for each month, so own use "
            "is likely to be too high.",
            "Use an hourly year.",
        )


def _same_days(weather: Weather, dates: Array | None) -> bool:
    if dates is None:
        return False
    days = weather.local_time[:: max(len(weather.ghi) // 5000, 1)].astype("M8[D]")
    return bool(np.mean(dates[day_number(days)] == days) > 0.9)
