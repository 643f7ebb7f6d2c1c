"""Read a table's time stamps, from one column or from several, still on the file's own clock."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.tables import Table
from pvdesigner.timeseries.calendar import DAY_S, HOUR_S
from pvdesigner.timeseries.stamps.spelling import (
    TYPICAL_YEAR,
    Stamps,
    days_since_1970,
    stamps_from_seconds,
    stamps_from_text,
)

_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


class AmbiguousDatesError(InputError):
    """The dates are real, and follow each other, in each of ``orders``."""

    def __init__(self, name: str, orders: Sequence[str]) -> None:
        ways = " or ".join(_ORDER_NAMES[order] for order in orders)
        fact = f"{name}: its dates are ambiguous. They could be written {ways}."
        super().__init__(
            Notice("ambiguous-dates", fact, "Give a whole year, or dates like 2024-06-21.")
        )
        self.name, self.orders = name, tuple(orders)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.name, self.orders)


@dataclass(frozen=True, eq=False)
class Written:
    """Each row's stamp, as it is written."""

    day: Array
    """Days since 1970."""
    second: Array
    """Seconds since that day's midnight, up to 24:00."""
    zone_s: Array | None
    """Each stamp's clock minus UTC, if the stamps carry it."""
    edge: str | None
    """``start`` or ``end``, if hours and minutes show which part of its interval a stamp marks."""
    notices: tuple[Notice, ...]

    @property
    def seconds(self) -> Array:
        return self.day.astype(np.int64) * DAY_S + self.second


def read_stamps(table: Table, roles: Mapping[str, int], *, typical: bool = False) -> Stamps:
    """Read the columns that ``roles`` names. The years of a ``typical`` year are mere labels."""
    if "stamp" in roles:
        stamps = stamps_from_text(table, roles["stamp"], roles.get("clock"))
    elif not roles.keys() & {"month", "day_of_year"}:
        return _stamps_from_hours(table, roles["hour"])
    else:
        stamps = Stamps(_date_from_parts(table, roles), _second_from_parts(table, roles, typical))
    if "half" in roles:
        stamps = replace(stamps, second=_in_half(table, roles["half"], stamps.second))
    if "minute" not in roles:
        return stamps
    minute = read_minutes(table, roles["minute"])
    return replace(stamps, second=stamps.second + (60 * minute).round().astype(np.int32))


def read_minutes(table: Table, column: int) -> Array:
    minute = table.numbers(column)
    if (wrong := (minute < 0) | (minute > 60)).any():
        row = int(wrong.argmax())
        raise table.error(row, column, f"{minute[row]:g} is not a minute from 0 to 60.")
    return minute


def join_stamps(
    name: str,
    parts: Sequence[Stamps],
    lines: Array,
    *,
    has_minutes: bool,
    typical: bool = False,
    given_order: str = "auto",
    usual_order: str = "auto",
) -> Written:
    """Settle the order of day and month over all of a file's stamps, and check each of them.

    ``has_minutes`` says that the minutes had a column of their own.
    """
    date = np.concatenate([part.date for part in parts])
    second = np.concatenate([part.second for part in parts])
    orders = frozenset.intersection(*(part.orders for part in parts))
    if given_order != "auto" and (given_order in orders or len(orders) > 1):
        orders = frozenset({given_order})
    if not orders:
        raise InputError(f"{name} spells its dates in more than one way. Use one.")
    new = np.r_[True, (date[1:] != date[:-1]).any(axis=1)]
    readings = {o: days_since_1970(date[new], o, typical=typical) for o in sorted(orders)}
    order = _date_order(name, readings, usual_order)
    days, real = readings[order]
    days, notices = _unswapped(days) if real.all() else (days, ())
    day, real, edge = days[np.cumsum(new) - 1], real[np.cumsum(new) - 1], None
    if has_minutes and second.min() > 0 and second.max() >= DAY_S:
        if second.min() >= HOUR_S and second.max() > DAY_S:  # Minutes within the hours 1 to 24.
            second = second - HOUR_S
            edge = "start" if second.min() == 0 else None
        edge = "end" if second.max() == DAY_S and typical else edge
    second = _with_closing_midnights(day, second)
    if (wrong := ~real | (second < 0) | (second >= DAY_S + HOUR_S)).any():
        row = int(wrong.argmax())
        fault = (
            "the time of day is not between 00:00 and 24:00"
            if real[row]
            else f"{'-'.join(map(str, date[row]))} is not a date, read {_ORDER_NAMES[order]}"
        )
        raise InputError(f"{name}, line {lines[row]}: {fault}. Correct it.")
    zones = [part.zone_s for part in parts if part.zone_s is not None]
    if 0 < len(zones) < len(parts):
        raise InputError(f"{name}: only some stamps carry a time zone. Give all one.")
    return Written(day, second, np.concatenate(zones) if zones else None, edge, notices)


def _with_closing_midnights(day: Array, second: Array) -> Array:
    """Turn 00:00 into 24:00 if each day closes with it, under that day's own date."""
    forward = np.sign(np.diff(day.astype(np.int64) * DAY_S + second)).sum() >= 0
    earlier, later = (np.s_[:-1], np.s_[1:]) if forward else (np.s_[1:], np.s_[:-1])
    closes = (second[later] == 0) & (day[later] == day[earlier]) & (second[earlier] >= 23 * HOUR_S)
    if 2 * closes.sum() <= np.count_nonzero(second == 0):
        return second
    return np.where(second == 0, DAY_S, second)


def _whole(table: Table, column: int, highest: int) -> Array:
    values = table.numbers(column)
    if (wrong := (values < 0) | (values > highest) | (values % 1 != 0)).any():
        row = int(wrong.argmax())
        raise table.error(
            row, column, f"{values[row]:g} is not a whole number from 0 to {highest}."
        )
    return values.astype(np.int64)


def _in_half(table: Table, column: int, second: Array) -> Array:
    """Put the times of a 12-hour clock into the half of the day that a column of its own names."""
    half = np.array([cell.strip()[:1].lower() for cell in table.cells(column)])
    if (wrong := ~np.isin(half, ("a", "p"))).any():
        raise table.error(int(wrong.argmax()), column, "this is neither AM nor PM. Correct it.")
    placed = second % (DAY_S // 2) + (half == "p") * (DAY_S // 2)
    return np.where((second < 0) | (second >= 13 * 3600), second, placed).astype(np.int32)


def _stamps_from_hours(table: Table, column: int) -> Stamps:
    """Read a count of the hours of a typical year, as simulation tools write it."""
    hours = table.numbers(column)
    if (wrong := (hours < 0) | (hours > 8784) | np.r_[False, np.diff(hours) <= 0]).any():
        message = "without a date, the hours must count up through one year. Add a column of dates."
        raise table.error(int(wrong.argmax()), column, message)
    start_s = np.datetime64(str(TYPICAL_YEAR), "s").astype(np.int64)
    return stamps_from_seconds(start_s + (hours * 3600).round().astype(np.int64))


def _date_from_parts(table: Table, roles: Mapping[str, int]) -> Array:
    year = np.full(len(table), TYPICAL_YEAR)
    if "year" in roles:
        year = _whole(table, roles["year"], 9999)
    if {"month", "day"} <= roles.keys():
        month, day = _whole(table, roles["month"], 12), _whole(table, roles["day"], 31)
        return np.column_stack([year, month, day]).astype(np.int16)
    first, _ = days_since_1970(np.column_stack([year, year * 0 + 1, year * 0 + 1]), "ymd")
    return stamps_from_seconds((first + _whole(table, roles["day_of_year"], 366) - 1) * DAY_S).date


def _second_from_parts(table: Table, roles: Mapping[str, int], typical: bool) -> Array:
    column = roles.get("hour", roles.get("clock", 0))
    cells = table.cells(column)
    if ":" in cells[0]:
        rows = [("2001-01-01", cell) for cell in cells]
        clock = replace(table, header=(table.header[column],) * 2, rows=rows)
        return stamps_from_text(clock, 0, 1).second
    if "hour" in roles and (hours := table.numbers(column)).max() <= 24:
        return (hours.clip(-1) * 3600).round().astype(np.int32)
    if typical:
        _whole(table, column, 24)
    hour, minute = np.divmod(_whole(table, column, 2400), 100)
    return np.where(minute < 60, hour * 3600 + minute * 60, -1).astype(np.int32)


def _unswapped(days: Array) -> tuple[Array, tuple[Notice, ...]]:
    """Undo what a spreadsheet does to foreign dates: it swaps day and month wherever it can."""
    date = stamps_from_seconds(days.astype(np.int64) * DAY_S).date
    swappable = date[:, 2] <= 12
    other, _ = days_since_1970(np.where(swappable[:, None], date[:, [0, 2, 1]], date), "ymd")
    breaks, breaks_left = (np.count_nonzero(abs(np.diff(d)) != 1) for d in (days, other))
    if swappable.all() or breaks < 3 or 3 * breaks_left > breaks:
        return days, ()
    notice = Notice(
        "dates-swapped",
        f"Day and month are swapped on {np.count_nonzero(other != days):,} dates, all among the "
        "first 12 days of a month, as a spreadsheet does to dates of another country. They were "
        "swapped back, which puts the rows in order.",
    )
    return other, (notice,)


def _date_order(name: str, readings: dict[str, tuple[Array, Array]], usual: str) -> str:
    """Return the order in which all dates are real and, if several are, follow each other."""
    real = [order for order, (_, valid) in readings.items() if valid.all()]
    if not real:
        return max(readings, key=lambda order: readings[order][1].sum())
    if usual in real:
        return usual
    following = {order: np.count_nonzero(abs(np.diff(readings[order][0])) == 1) for order in real}
    best = max(real, key=following.__getitem__)
    # Twelve days in a row could as well be the same day of twelve months, so they prove nothing.
    rivals = [
        order for order in real if following[best] <= 12 or following[order] * 2 > following[best]
    ]
    if any((readings[order][0] != readings[best][0]).any() for order in rivals):
        raise AmbiguousDatesError(name, rivals)
    return best
