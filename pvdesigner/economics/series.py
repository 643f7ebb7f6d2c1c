"""Hand a project's meter and price files to their readers, and give them one calendar."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.notices import Notice
from pvdesigner.base.tables import file_version
from pvdesigner.project.load import Load
from pvdesigner.project.tariff import Tariff
from pvdesigner.timeseries.calendar import PER_DAY, Clock, dates_of_year
from pvdesigner.timeseries.options import OptionNames, ReadOptions
from pvdesigner.timeseries.reading import Reading, read_meter, read_price_file
from pvdesigner.timeseries.year import USUAL_YEAR, Year

LOAD_KEYS = OptionNames(
    "load.column", "load.unit", "load.stamps", "load.clock", "load.decimal_mark"
)
_SAME_USE = 0.05
"""Days of the week whose use differs by less than this share are alike."""


def side_of(path_key: str) -> str:
    """Return ``buy`` for ``tariff.buy_path``."""
    return path_key.removeprefix("tariff.").removesuffix("_path")


def price_keys(side: str) -> OptionNames:
    names = (f"{side}_column", "series_unit", "stamps", "clock", "decimal_mark")
    return OptionNames(*(f"tariff.{name}" for name in names))


def load_reading(load: Load, clock: Clock) -> Reading:
    """Read the meter file into kW. It is not yet scaled to ``yearly_kwh``."""
    file_version(load.path, "load.path")
    options = _options(load, LOAD_KEYS, clock)
    return read_meter(load.path, options, needs_unit=load.yearly_kwh == "off")


def price_reading(tariff: Tariff, side: str, clock: Clock) -> Reading:
    """Read the file of the side ``buy`` or ``sell`` into prices per kWh."""
    path = getattr(tariff, f"{side}_path")
    file_version(path, f"tariff.{side}_path")
    return read_price_file(path, _options(tariff, price_keys(side), clock))


def _options(section: Load | Tariff, keys: OptionNames, clock: Clock) -> ReadOptions:
    given = {name: key.partition(".") for name, key in keys._asdict().items()}
    values = {name: getattr(section, key[2]) for name, key in given.items() if key[0] != "site"}
    return ReadOptions(clock, keys, **values)


def read_load(load: Load, clock: Clock) -> Year:
    return load_reading(load, clock).year


def read_prices(tariff: Tariff, side: str, clock: Clock) -> Year:
    return price_reading(tariff, side, clock).year


def shared_dates(
    tariff: Tariff, metered: Year | None, prices: Sequence[Year]
) -> tuple[Array, Year | None]:
    """Return the calendar's dates, and the load on them.

    A load without dates is placed by its weekends, unless the project gives the year.
    """
    if metered and metered.dates is not None:
        return metered.dates, metered
    priced = next((year.dates for year in prices if year.dates is not None), None)
    if tariff.calendar_year != "auto":
        return dates_of_year(tariff.calendar_year) if priced is None else priced, metered
    own = dates_of_year((metered and metered.likely_year) or USUAL_YEAR)
    dates = own if priced is None else priced
    if metered and metered.likely_year:
        return dates, replace(metered, values=replace(metered, dates=own).on(dates))
    by_weekday = priced is not None or any(period.days != "all" for period in tariff.periods)
    if metered and by_weekday and _has_weekly_pattern(metered):
        question = Notice(
            "weekdays-unclear",
            "The meter file has no dates, and its weekends do not stand out, so its days may not "
            "meet the prices of the right weekdays.",
            "Which year is it from? Give that as tariff.calendar_year.",
            "tariff.calendar_year",
        )
        metered = replace(metered, warnings=(*metered.warnings, question))
    return dates, metered


def _has_weekly_pattern(load: Year) -> bool:
    week = load.values[: 52 * 7 * PER_DAY].reshape(52, 7, 4, -1).mean(axis=(0, 3))
    return bool(np.ptp(week, axis=0).max() > _SAME_USE * week.mean())
