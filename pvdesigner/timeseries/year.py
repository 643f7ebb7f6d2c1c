"""Make one year of quarter hours from a bare column, or from dated rows with gaps."""

from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.months import MONTHS
from pvdesigner.timeseries.calendar import (
    DAY,
    DAY_S,
    DAYS,
    PER_DAY,
    QUARTER_S,
    QUARTERS,
    day_number,
    weekday,
    year_before,
)

MOST_FILLED = 0.05
_LEAP_DAY = 59
_WEEK = 7 * PER_DAY


@dataclass(frozen=True, eq=False)
class Year:
    """A value for each quarter hour from 1 January 00:00, in standard time."""

    values: Array
    dates: Array | None = None
    """The real date of each of the 365 days, if the file has dates."""
    warnings: tuple[str, ...] = ()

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
        if count in (24 * days, 48 * days, 96 * days):
            return days * DAY_S // count
    raise InputError(
        f"{name} has {count:,} values and no dates. A bare column needs 8,760, 17,520 or 35,040 "
        "values, or a leap year's count, with no empty rows. Complete it, or add a column of "
        "dates and times."
    )


def bare_year(name: str, values: Array) -> Year:
    days = np.repeat(values, bare_step_s(name, len(values)) // QUARTER_S).reshape(-1, PER_DAY)
    quarters = (np.delete(days, _LEAP_DAY, 0) if len(days) > DAYS else days).ravel()
    return _filled(name, quarters, np.arange(QUARTERS), None, [], 0)


def dated_year(
    name: str, start_s: Array, step_s: Array, values: Array, lacks_an_hour: bool
) -> Year:
    """Take the last twelve whole months. Of rows for the same time, the first counts."""
    notes = _repeats(name, start_s, values)
    dates = _last_year(int(start_s.min()), int((start_s + step_s).max()))
    origin = int(dates.min().astype(np.int64)) * PER_DAY - 4 * _WEEK
    line = np.full(QUARTERS + 9 * _WEEK, np.nan)
    for part in range(3, -1, -1):
        at = start_s // QUARTER_S + part - origin
        rows = np.flatnonzero((at >= 0) & (at < len(line)) & (part * QUARTER_S < step_s))
        places, first = np.unique(at[rows], return_index=True)
        line[places] = values[rows[first]]
    wanted = (dates.astype(np.int64)[:, None] * PER_DAY + np.arange(PER_DAY) - origin).ravel()
    return _filled(name, line, wanted, dates, notes, 4 * lacks_an_hour)


def _last_year(first_s: int, end_s: int) -> Array:
    """Return the dates to use. A month is whole if it lacks less than a day, as in another zone."""
    end = np.datetime64(end_s + DAY_S - 1, "s")
    dates = year_before(end.astype("M8[M]"))
    if dates.min() >= np.datetime64(first_s, "s").astype("M8[D]") - DAY:
        return dates
    return year_before(np.datetime64(end_s + DAY_S // 2, "s"))  # It starts within a month.


def _repeats(name: str, start_s: Array, values: Array) -> list[str]:
    order = np.argsort(start_s, kind="stable")
    differing = (np.diff(start_s[order]) == 0) & (np.diff(values[order]) != 0)
    if not (count := int(differing.sum())):
        return []
    time = str(np.datetime64(int(start_s[order][differing.argmax()]), "s"))[:16].replace("T", " ")
    found = (
        f"{name} gives different values for the same time in {count:,} "
        f"row{'s' * (count > 1)}, first at {time} standard time."
    )
    if count > 0.01 * len(values):
        raise InputError(f"{found} Keep the rows of one meter or one market, and remove the rest.")
    return [f"{found} The earlier row is used."]


def _filled(
    name: str, line: Array, wanted: Array, dates: Array | None, notes: list[str], usual: int
) -> Year:
    """Take the ``wanted`` places of ``line``, and fill each gap from the nearest week.

    Up to ``usual`` missing quarter hours need no warning.
    """
    values = line[wanted]
    missing = np.isnan(values)
    if not missing.any():
        return Year(values, dates, tuple(notes))
    found = f"{name} lacks {_gaps_text(missing, dates)}."
    if missing.mean() > MOST_FILLED:
        raise InputError(
            f"{found} At most {100 * MOST_FILLED:g} % can be filled. Get the missing values, or "
            "choose a file with twelve complete months."
        )
    for distance in (*range(_WEEK, 53 * _WEEK, _WEEK), *range(1, 3 * PER_DAY)):
        for shift in (-distance, distance):
            gaps = np.flatnonzero(np.isnan(values))
            gaps = gaps[(wanted[gaps] + shift >= 0) & (wanted[gaps] + shift < len(line))]
            values[gaps] = line[wanted[gaps] + shift]
        if not np.isnan(values).any():
            break
    if missing.sum() > usual:
        notes.append(f"{found} The same times a week away are used instead.")
    return Year(values, dates, tuple(notes))


def _two_digits(value: float) -> str:
    return f"{float(f'{value:.2g}'):g}"


def _gaps_text(missing: Array, dates: Array | None) -> str:
    """Say how much is missing, and where the longest gap starts."""
    edges = np.flatnonzero(np.diff(missing, prepend=False, append=False)).reshape(-1, 2)
    number = edges[np.diff(edges).argmax(), 0] // PER_DAY
    day = (np.datetime64("2018-01-01") + number * DAY if dates is None else dates[number]).item()
    start = f"{day.day} {MONTHS[day.month - 1]}" + f" {day.year}" * (dates is not None)
    return (
        f"{missing.sum() / 4:,.6g} h, or {_two_digits(100 * missing.mean())} % of the year; "
        f"the longest gap starts on {start}"
    )
