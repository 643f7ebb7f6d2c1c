"""One year of 8,760 hours, made of whole months of the measured years.

As in a typical meteorological year, no two years are averaged, so peaks and dull spells stay.
The months are chosen by one column, the plant's power. For each month there are two candidates:
the years whose energy in it is next above and next below the mean. Of the combinations whose
total is within 0.05 % of the mean year's, or else nearest to it, the one is taken whose months
stray least from their means.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.errors import InputError
from pvdesigner.timeseries.calendar import DAY_S, DAYS, HOUR_S, day_number, is_leap_day
from pvdesigner.weather.records import Weather
from pvdesigner.weather.years import measured_years

HOURS = 24 * DAYS
_STARTS = np.datetime64("1990-01-01T00", "h") + np.arange(HOURS).astype("m8[h]")
"""A year that is not a leap year, and too long ago to be taken for the weather's own."""
_MONTH = _STARTS.astype("M8[M]").astype(np.int64) % 12
_NEAR_ENOUGH = 5e-4


@dataclass(frozen=True)
class _Overlaps:
    """Which records reach into which hour of the year, and for how long."""

    records: Array
    hours: Array
    lengths_h: Array

    @classmethod
    def of(cls, weather: Weather) -> "_Overlaps":
        records = np.flatnonzero(~is_leap_day(weather.local_time))
        time = weather.local_time[records].astype("M8[s]")
        middle_h = 24 * day_number(time) + time.astype(np.int64) % DAY_S / HOUR_S
        start_h, end_h = middle_h - weather.step_h / 2, middle_h + weather.step_h / 2
        hours = np.floor(start_h)[:, None] + np.arange(np.ceil(weather.step_h) + 1)
        lengths_h = np.minimum(hours + 1, end_h[:, None]) - np.maximum(hours, start_h[:, None])
        some = np.nonzero(lengths_h > 1e-9)
        return cls(records[some[0]], hours[some].astype(np.int64) % HOURS, lengths_h[some])

    def only(self, kept: Array) -> "_Overlaps":
        return _Overlaps(self.records[kept], self.hours[kept], self.lengths_h[kept])

    def means(self, values: Array, otherwise: Array | float = np.nan) -> Array:
        """Return each hour's mean of a value for each record."""
        sums = np.bincount(self.hours, self.lengths_h * values[self.records], HOURS)
        covered_h = np.bincount(self.hours, self.lengths_h, HOURS)
        return np.where(covered_h > 0, sums / np.maximum(covered_h, 1e-30), otherwise)


def typical_hours(weather: Weather, columns: Columns, by: str) -> Columns:
    """Return the hourly means of columns that have a value for each record.

    An hour that the chosen year lacks has the mean of the years that hold it.
    """
    overlaps = _Overlaps.of(weather)
    if weather.tabulated or len(np.unique(overlaps.hours)) < HOURS:
        raise InputError(
            "This weather does not hold every hour of a year, so it has no typical year of 8,760 "
            "hours. Use a weather file of one year or more.",
        )
    spans = [year.records for year in measured_years(weather)] or [slice(0, len(weather.ghi))]
    years = [(it.start <= overlaps.records) & (overlaps.records < it.stop) for it in spans]
    usual = overlaps.means(columns[by])
    sums = np.array(
        [np.bincount(_MONTH, overlaps.only(it).means(columns[by], usual)) for it in years]
    )
    means = np.bincount(weather.month - 1, columns[by] * weather.weight_h, 12)
    taken = _chosen_years(sums, means)[_MONTH[overlaps.hours]]
    chosen = overlaps.only(np.array(years)[taken, np.arange(len(taken))])
    calendar_year = weather.local_time.astype("M8[Y]").astype(np.int64) + 1970
    source = np.zeros(HOURS, np.int64)
    for part in (overlaps, chosen):  # An hour is named after the record that fills most of it.
        order = np.argsort(part.lengths_h, kind="stable")
        source[part.hours[order]] = calendar_year[part.records[order]]
    return {
        "hour_start": weather.location.stamps(_STARTS),
        "weather_year": source,
        **{name: chosen.means(it, overlaps.means(it)) for name, it in columns.items()},
    }


def _chosen_years(sums: Array, means: Array) -> Array:
    """Return a year for each month, from the ``sums`` of each year's months."""
    off = sums - means
    # Where no year lies on one side of the mean, the nearest on the other side stands in.
    either = [np.lexsort((np.abs(off), is_wrong), axis=0)[0] for is_wrong in (off < 0, off > 0)]
    choices = np.array(list(product(*zip(*either, strict=True))))
    errors = off[choices, np.arange(12)]
    missed = np.maximum(np.abs(errors.sum(axis=1)), _NEAR_ENOUGH * means.sum())
    return np.asarray(choices[np.lexsort((np.abs(errors).sum(axis=1), missed))[0]])
