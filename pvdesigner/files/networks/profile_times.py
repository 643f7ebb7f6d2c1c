"""Put the rows of a load profile in order, by their hours."""

import re

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import Table
from pvdesigner.project.hosting import PROFILE_STEPS_MINUTES, SEASONS

_LEAP_DAY = 59
_CLOCK = re.compile(r"(\d\d?):([0-5]\d)(?::00)? ?(?:([ap])\.?m\.?)?", re.IGNORECASE)


def time_order(table: Table, column: int) -> tuple[Array, int]:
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
    clocks = [found for cell in table.text(column) if (found := _CLOCK.fullmatch(cell))]
    if len(clocks) < len(table):
        return 60 * np.clip(table.numbers(column), -1e6, 1e6)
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
