"""Make one year of quarter hours from a bare column, or from dated rows with gaps."""

from calendar import isleap
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.timeseries.calendar import (
    DAY,
    DAY_S,
    DAYS,
    PER_DAY,
    QUARTER_S,
    Calendar,
    Clock,
    dates_of_year,
    day_number,
    day_text,
    weekday,
    year_before,
)
from pvdesigner.timeseries.intervals import Intervals

USUAL_YEAR = 2018
"""The calendar if nothing gives another. It starts on a Monday, as SAM's year does."""
LEAST_DAYS = 273
"""Nine months."""
_LEAP_DAY = 59
_MOST_INTERPOLATED = 0.05
_DONOR_WEEKS = 4
_CLEARLY_LOWER = 0.9
_BARE_STEPS_S = (3600, 1800, 900, 600, 300)


@dataclass(frozen=True, eq=False)
class Year:
    """A value for each quarter hour from 1 January 00:00, in standard time."""

    values: Array
    dates: Array | None = None
    """The real date of each of the 365 days, if the file has dates."""
    warnings: tuple[Notice, ...] = ()
    likely_year: int | None = None
    """Without dates: a year whose weekends fall where the values are low, if that is clear."""

    def on(self, dates: Array) -> Array:
        """Return the values for another year's dates, moved so that the weekdays agree."""
        if self.dates is None:
            return self.values
        wanted = self.dates + ((weekday(dates) - weekday(self.dates) + 3) % 7 - 3) * DAY
        for weeks in (1, -2):  # Past either end of the file, a week further in.
            wanted = np.where(np.isin(wanted, self.dates), wanted, wanted + 7 * weeks * DAY)
        return self.values.reshape(DAYS, PER_DAY)[day_number(wanted)].ravel()


def bare_step_s(name: str, count: int) -> int:
    """Return the step of a column without dates, from its length."""
    for days in (DAYS, DAYS + 1):
        for step_s in _BARE_STEPS_S:
            if count * step_s == days * DAY_S:
                return step_s
    raise InputError(
        Notice(
            "bare-length",
            f"{name} has {count:,} values and no dates.",
            "A bare column needs 8,760, 17,520 or 35,040 values, or a leap year's count, with no "
            "empty rows. Complete it, or add a column of dates and times.",
        )
    )


def bare_year(name: str, values: Array) -> Year:
    step_s = np.full(len(values), bare_step_s(name, len(values)))
    start_s = np.arange(len(values)) * step_s
    count = int(step_s.sum() // QUARTER_S)
    days = _quarters(start_s, step_s, values, count).reshape(-1, PER_DAY)
    likely_year = _year_by_weekends(days)
    dates = dates_of_year(likely_year or USUAL_YEAR)
    days = np.delete(days, _LEAP_DAY, 0) if len(days) > DAYS else days
    year = _filled(name, days, Calendar(dates, Clock("off", 0)), dated=False)
    return replace(year, likely_year=likely_year)


def _year_by_weekends(days: Array) -> int | None:
    """Find the Sundays: the second of two quiet days in each week, or the only one."""
    use = np.array(
        [np.nansum(days[n::7]) / max((~np.isnan(days[n::7])).sum(), 1) for n in range(7)]
    )
    quiet, next_quiet, working = np.argsort(use)[:3]
    if use[next_quiet] < _CLEARLY_LOWER * use[working] and (next_quiet - quiet) % 7 in (1, 6):
        sunday = quiet if (quiet - next_quiet) % 7 == 1 else next_quiet
        if use[quiet] < _CLEARLY_LOWER * use[sunday]:  # It may as well close on Mondays.
            return None
    elif use[quiet] < _CLEARLY_LOWER * use[next_quiet]:
        sunday = quiet
    else:
        return None
    years = (year for year in range(USUAL_YEAR, 2050) if isleap(year) == (len(days) > DAYS))
    return next(year for year in years if (date(year, 1, 1).weekday() + sunday) % 7 == 6)


def dated_year(name: str, found: Intervals, values: Array) -> Year:
    """Take the last twelve whole months of the mean ``values`` of the intervals.

    Of rows for the same time, the first counts.
    """
    notices = _repeats(name, found.start_s, values)
    start_s, first = np.unique(found.start_s, return_index=True)
    step_s = np.minimum(found.step_s[first], np.diff(start_s, append=start_s[-1] + DAY_S))
    dates = _last_year(int(start_s[0]), int(start_s[-1] + step_s[-1]))
    numbers = dates.astype(np.int64)
    origin, span = numbers.min() - 1, np.ptp(numbers) + 1
    line = _quarters(start_s - origin * DAY_S, step_s, values[first], int(span + 2) * PER_DAY)
    days = line.reshape(-1, PER_DAY)
    # A year by another clock lacks some hours at one end, and has them at the other.
    for inside, outside in ((span, 0), (1, span + 1)):
        days[inside] = np.where(np.isnan(days[inside]), days[outside], days[inside])
    year = _filled(
        name,
        days[numbers - origin],
        Calendar(dates, found.site),
        dated=found.has_year,
        expected_quarters=4 if found.lacks_an_hour else 0,
    )
    likely_year = None if found.has_year else _year_by_weekends(year.values.reshape(DAYS, -1))
    return replace(year, warnings=(*notices, *year.warnings), likely_year=likely_year)


def _quarters(start_s: Array, step_s: Array, values: Array, count: int) -> Array:
    """Return the mean over each of ``count`` quarter hours from 0, and NaN where none is known."""
    first = start_s // QUARTER_S
    parts = (start_s + step_s - 1) // QUARTER_S - first + 1
    row = np.repeat(np.arange(len(values)), parts)
    quarter = first[row] + np.arange(len(row)) - (np.cumsum(parts) - parts)[row]
    inside = (quarter >= 0) & (quarter < count) & ~np.isnan(values[row])
    row, quarter = row[inside], quarter[inside]
    end_s = np.minimum(start_s[row] + step_s[row], (quarter + 1) * QUARTER_S)
    share = (end_s - np.maximum(start_s[row], quarter * QUARTER_S)) / QUARTER_S
    covered = np.bincount(quarter, share, count)
    return np.bincount(quarter, share * values[row], count) / np.where(covered, covered, np.nan)


def _last_year(first_s: int, end_s: int) -> Array:
    """Return the dates to use. A month is whole if it lacks less than a day, as in another zone."""
    end = np.datetime64(end_s + DAY_S - 1, "s")
    dates = year_before(end.astype("M8[M]"))
    first, last = np.array([first_s + DAY_S // 2, end_s - DAY_S // 2], "M8[s]").astype("M8[Y]")
    if dates.min() >= np.datetime64(first_s, "s").astype("M8[D]") - DAY:
        return dates
    if first == last:
        return year_before(last + np.timedelta64(1, "Y"))
    return year_before(np.datetime64(end_s + DAY_S // 2, "s"))  # It starts within a month.


def _repeats(name: str, start_s: Array, values: Array) -> list[Notice]:
    order = np.argsort(start_s, kind="stable")
    differing = (np.diff(start_s[order]) == 0) & (np.diff(values[order]) != 0)
    if not (count := int(differing.sum())):
        return []
    time = str(np.datetime64(int(start_s[order][differing.argmax()]), "s"))[:16].replace("T", " ")
    rows = "1 row" if count == 1 else f"{count:,} rows"
    fact = f"{name} gives different values for the same time in {rows}, first at {time}."
    if count > 0.01 * len(values):
        remedy = "Keep the rows of one meter or one market, and remove the rest."
        raise InputError(Notice("repeated-times", fact, remedy))
    remedy = "Remove the earlier row if the later one corrects it."
    return [Notice("repeated-times", f"{fact} The earlier row is used.", remedy)]


def _filled(
    name: str, days: Array, calendar: Calendar, *, dated: bool, expected_quarters: int = 0
) -> Year:
    """Fill each gap from the same weekday of the same season, and say so unless it is expected."""
    dates = calendar.dates if dated else None
    missing = np.isnan(days).ravel()
    if not missing.any():
        return Year(days.ravel(), dates)
    fact = f"{name} lacks {_gaps_text(missing, dates)}."
    remedy = "At least nine months are needed, with every day of the week. Get the missing values."
    if DAYS - missing.sum() / PER_DAY < LEAST_DAYS - 1:  # Another clock may cut hours off.
        raise InputError(Notice("too-short", fact, remedy))

    weekdays = weekday(calendar.dates)
    offset_s = calendar.clock.offset_s(calendar.dates.astype(np.int64) * DAY_S + DAY_S // 2)
    whole = days.copy()
    for day in np.flatnonzero(np.isnan(days).any(axis=1)):
        gaps = np.isnan(days[day])
        donors = np.flatnonzero((weekdays == weekdays[day]) & ~np.isnan(days[:, gaps]).all(axis=1))
        apart = abs((donors - day + DAYS // 2) % DAYS - DAYS // 2)
        donors = donors[np.argsort(apart + 2 * (offset_s[donors] != offset_s[day]), kind="stable")]
        # A long gap takes several weeks in turn, since any one of them may be a holiday.
        skipped = max(apart.min(initial=DAYS) // 7 - 1, 0) % _DONOR_WEEKS
        for donor in np.roll(donors, -skipped):
            # A routine keeps to the wall clock, which may have changed between the two days.
            first = donor * PER_DAY + (offset_s[day] - offset_s[donor]) // QUARTER_S
            whole[day, gaps] = days.take(first + np.flatnonzero(gaps), mode="wrap")
            if not (gaps := np.isnan(whole[day])).any():
                break
    values = whole.ravel()
    if (left := np.isnan(values)).mean() > _MOST_INTERPOLATED:
        raise InputError(Notice("too-short", fact, remedy))
    values[left] = np.interp(np.flatnonzero(left), np.flatnonzero(~left), values[~left])
    if missing.sum() <= expected_quarters:
        return Year(values, dates)
    fact += " That time is filled from the same weekdays of the nearest weeks."
    return Year(values, dates, (Notice("gaps-filled", fact, "A complete year is more exact."),))


def _gaps_text(missing: Array, dates: Array | None) -> str:
    """Say how much is missing, and where the longest gap starts."""
    edges = np.flatnonzero(np.diff(missing, prepend=False, append=False)).reshape(-1, 2)
    number = edges[np.diff(edges).argmax(), 0] // PER_DAY
    day = (dates_of_year(USUAL_YEAR) if dates is None else dates)[number]
    hours, percent = missing.sum() / 4, float(f"{100 * missing.mean():.2g}")
    length = f"{hours:g} h" if hours < 72 else f"{hours / 24:.0f} days"
    start = day_text(day.astype(np.int64) * DAY_S, year=dates is not None)
    return f"{length}, or {percent:g} % of the year; the longest gap starts on {start}"
