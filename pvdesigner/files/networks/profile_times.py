"""Put the rows of a load profile in order, by their hours or by their dates."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.tables import Table
from pvdesigner.project.hosting import PROFILE_STEPS_MINUTES, SEASONS
from pvdesigner.timeseries.calendar import DAY_S, HOUR_S, QUARTER_S, Clock
from pvdesigner.timeseries.intervals import read_intervals
from pvdesigner.timeseries.options import ReadOptions
from pvdesigner.timeseries.stamps.columns import time_columns
from pvdesigner.timeseries.tables.records import Records
from pvdesigner.timeseries.year import LEAST_DAYS, dated_year

TIME_HEADINGS = ("hour", "time", "date", "timestamp", "datetime", "date_time")

_LEAP_DAY = 59
_CLOCK = re.compile(r"(\d\d?):([0-5]\d)(?::00)? ?(?:([ap])\.?m\.?)?", re.IGNORECASE)


@dataclass(frozen=True)
class ProfileTiming:
    step_minutes: int
    columns: frozenset[int]
    """Those that hold the times."""
    arrange: Callable[[Array], Array]
    """Turns a column of the table into the factors of a profile."""


def read_timing(table: Table, clock: Clock, warn: Callable[[Notice], object]) -> ProfileTiming:
    if dated := time_columns(table):
        return _dated(table, dated, clock, warn)
    if (column := table.find(*TIME_HEADINGS)) is None:
        raise InputError(f"{table.name} has no column “hour”, and none of dates. Add one.")
    order, step_minutes = _time_order(table, column)
    return ProfileTiming(step_minutes, frozenset([column]), lambda factors: factors[order])


def _dated(
    table: Table, time: dict[str, int], clock: Clock, warn: Callable[[Notice], object]
) -> ProfileTiming:
    """Read the stamps as those of a meter file, which must then cover one day or a year."""
    found = read_intervals(Records(table), time, np.ones(len(table)), ReadOptions(clock))
    for notice in found.warnings:
        warn(notice)
    # The study keeps the weather's offset, which may not be the time zone's standard time.
    ahead_s = clock.standard_offset_s(int(found.start_s.mean())) - clock.utc_offset_h * HOUR_S
    columns = frozenset(time.values())
    step_s = int(found.step_s.min())
    step_s = step_s if step_s / 60 in PROFILE_STEPS_MINUTES else QUARTER_S
    of_day = (found.start_s - round(ahead_s)) % DAY_S // step_s
    if np.array_equal(np.sort(of_day), np.arange(DAY_S // step_s)):
        return ProfileTiming(
            step_s // 60, columns, lambda factors: factors[found.rows[of_day.argsort()]]
        )
    if (days := np.ptp(found.start_s) / DAY_S) < LEAST_DAYS - 2:
        raise InputError(f"{table.name} covers {days:.3g} days. Give one whole day, or a year.")

    def arrange(factors: Array) -> Array:
        year = dated_year(table.name, found, factors[found.rows])
        for warning in year.warnings:
            warn(warning)
        quarters = step_s // QUARTER_S
        return np.roll(year.values, -round(ahead_s / QUARTER_S))[quarters // 2 :: quarters]

    return ProfileTiming(step_s // 60, columns, arrange)


def _time_order(table: Table, column: int) -> tuple[Array, int]:
    """Return the rows in a profile's order, without 29 February, and the minutes of a step."""
    minutes = _minutes(table, column)
    days, step_minutes = _shape(table, minutes)
    per_day = 1440 // step_minutes
    steps = minutes // step_minutes if (minutes % 15 == 0).all() else minutes / step_minutes
    if step_minutes < 60 and (steps[0], steps[-1]) == (1, 0):  # Each day ends on 00:00.
        steps = (steps - 1) % per_day
    elif steps.min() == 1:  # Steps are counted by their ends.
        steps = steps - 1
    if days == len(SEASONS):
        steps = steps + per_day * _seasons(table)
    elif days > 1 and steps.max() < per_day:
        steps = steps + per_day * (np.arange(len(table)) // per_day)
    order = np.argsort(steps, kind="stable")
    for row in order[steps[order] != np.arange(len(table))][:1]:
        raise table.error(
            int(row), column, "the hours skip or repeat here. Give each time once, counted from 0."
        )
    if days == 366:
        order = np.delete(order, np.s_[_LEAP_DAY * per_day : (_LEAP_DAY + 1) * per_day])
    return order, step_minutes


def _minutes(table: Table, column: int) -> Array:
    cells = table.text(column)
    clocks = [found for cell in cells if (found := _CLOCK.fullmatch(cell))]
    if 2 * len(clocks) <= len(cells):
        return 60 * np.clip(table.numbers(column), -1e6, 1e6)
    for row in (row for row, cell in enumerate(cells) if not _CLOCK.fullmatch(cell)):
        fault = f"“{cells[row][:40]}” is not a time like 13:15. Correct it, or remove the row."
        raise table.error(row, column, fault)
    hours = [int(m[1]) % 12 + 12 * (m[3] in "pP") if m[3] else int(m[1]) for m in clocks]
    return 60 * np.array(hours) + [int(m[2]) for m in clocks]


def _shape(table: Table, minutes: Array) -> tuple[int, int]:
    """Return the number of days and the minutes of a step."""
    has_seasons = table.find("season") is not None or (len(table) == 96 and not any(minutes % 60))
    for days in (*[len(SEASONS)] * has_seasons, 1, 365, 366):
        for step_minutes in PROFILE_STEPS_MINUTES:
            if len(table) * step_minutes == days * 1440:
                return days, step_minutes
    raise InputError(
        f"{table.name} has {len(table):,} rows. Give 24 for a day, 96 with a column “season” for "
        "a day in each season, or one for every hour of a year. Half and quarter hours take two "
        "and four times as many."
    )


def _seasons(table: Table) -> Array:
    numbers = {name: number for number, name in enumerate(SEASONS)} | {"fall": 2}
    names = [name.lower() for name in table.text("season")]
    for row, name in enumerate(names):
        if name not in numbers:
            raise table.error(row, "season", f"“{name[:40]}” is not one of {', '.join(SEASONS)}.")
    return np.array([numbers[name] for name in names])
