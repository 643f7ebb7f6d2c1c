"""Read a weather file's rows into arrays, still on the file's own clock."""

from dataclasses import dataclass, replace

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import Table
from pvdesigner.weather.formats.header import Header
from pvdesigner.weather.options import ImportOptions, OptionsNeededError
from pvdesigner.weather.parsing.columns import LIGHT, QUANTITIES
from pvdesigner.weather.parsing.stamps import (
    TYPICAL_YEAR,
    Stamps,
    days_since_1970,
    stamps_from_seconds,
    stamps_from_text,
)
from pvdesigner.weather.records import day_of_year
from pvdesigner.weather.sun import DAY_S

_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
# The first is a real value in a column of tenths.
_CODES = (-99, -99.9, -99.99, 999.9, 9999, 9999.9, 99999, 7999, 6999, 999999)


@dataclass(frozen=True, eq=False)
class Series:
    """Records in the order of the file. NaN marks a value that is missing."""

    seconds: Array
    """The stamps, as seconds since 1970 on the file's clock."""
    values: dict[str, Array]
    utc_offset_h: float | None = None
    """The clock's zone, if every stamp carries its own."""
    stamps: str | None = None
    """The part of its interval that a stamp marks, if the stamps themselves show it."""
    notes: tuple[str, ...] = ()

    def take(self, rows: Array) -> "Series":
        values = {name: column[rows] for name, column in self.values.items()}
        return replace(self, seconds=self.seconds[rows], values=values)


def read_series(header: Header, options: ImportOptions) -> Series:
    """Read every row. The values keep the file's units."""
    stamps, lines = [], []
    parts: dict[str, list[Array]] = {name: [] for name in QUANTITIES if name in header.roles}
    decimal = {"point": ".", "comma": ","}.get(options.decimal_mark)
    place: dict[str, float] = {}
    for table in header.tables(decimal=decimal):
        _check_one_place(table, header, place)
        stamps.append(_stamps(table, header))
        lines.append(np.array(table.lines, np.int32))
        for name, chunks in parts.items():
            chunks.append(_quantity(table, header, name))
    values = {name: np.concatenate(parts.pop(name)) for name in list(parts)}
    series = replace(_on_clock(header, options, stamps, np.concatenate(lines)), values=values)
    zones = [part.zone_s for part in stamps if part.zone_s is not None]
    if not zones or options.utc_offset_h not in (None, header.utc_offset_h, zones[0].min() / 3600):
        return series
    if len(zones) < len(stamps):
        raise InputError(f"{header.file_name}: only some stamps carry a time zone. Give all one.")
    zone_s = np.concatenate(zones)
    standard_s = int(zone_s.min())
    return replace(
        series, seconds=series.seconds - (zone_s - standard_s), utc_offset_h=standard_s / 3600
    )


def _check_one_place(table: Table, header: Header, first: dict[str, float]) -> None:
    """Refuse the records of several places. ``first`` keeps the first record's."""
    for role in ("latitude", "longitude", "station"):
        if role not in header.roles:
            continue
        try:
            values = table.measurements(header.roles[role])
        except InputError:  # It is named in words.
            continue
        if (other := abs(values - first.setdefault(role, values[0])) > 0.05).any():
            message = "the records are for more than one place. Keep the rows of one."
            raise table.error(int(other.argmax()), header.roles[role], message)


def _quantity(table: Table, header: Header, name: str) -> Array:
    column = header.roles[name]
    values = table.measurements(column)
    coded = (values >= header.missing.get(name, np.inf)) | (values <= -990) | (values > 1e12)
    coded |= np.isin(values, _CODES[header.units.get(name, "").startswith("0.1") :])
    if name in LIGHT and header.no_data is not None:
        coded |= values == header.no_data
    values[coded] = np.nan
    return values


def _whole(table: Table, column: int, highest: int) -> Array:
    values = table.numbers(column)
    if (wrong := (values < 0) | (values > highest) | (values % 1 != 0)).any():
        row = int(wrong.argmax())
        raise table.error(
            row, column, f"{values[row]:g} is not a whole number from 0 to {highest}."
        )
    return values.astype(np.int64)


def _stamps(table: Table, header: Header) -> Stamps:
    roles = header.roles
    if "stamp" in roles:
        stamps = stamps_from_text(table, roles["stamp"], roles.get("clock"))
    elif not roles.keys() & {"month", "day_of_year"}:
        return _stamps_from_hours(table, roles["hour"])
    else:
        stamps = Stamps(_date_from_parts(table, header), _second_from_parts(table, header))
    if "half" in roles:
        stamps = replace(stamps, second=_in_half(table, roles["half"], stamps.second))
    if "minute" not in roles:
        return stamps
    minute = table.numbers(roles["minute"])
    if (wrong := (minute < 0) | (minute > 60)).any():
        row = int(wrong.argmax())
        raise table.error(row, roles["minute"], f"{minute[row]:g} is not a minute from 0 to 60.")
    if header.format.endswith("EPW"):
        return replace(stamps, second=stamps.second + minute.astype(np.int32))  # See _epw_seconds.
    return replace(stamps, second=stamps.second + (60 * minute).round().astype(np.int32))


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


def _date_from_parts(table: Table, header: Header) -> Array:
    roles = header.roles
    year = np.full(len(table), TYPICAL_YEAR)
    if "year" in roles:
        year = _whole(table, roles["year"], 9999)
    if {"month", "day"} <= roles.keys():
        month, day = _whole(table, roles["month"], 12), _whole(table, roles["day"], 31)
        return np.column_stack([year, month, day]).astype(np.int16)
    first, _ = days_since_1970(np.column_stack([year, year * 0 + 1, year * 0 + 1]), "ymd")
    return stamps_from_seconds((first + _whole(table, roles["day_of_year"], 366) - 1) * DAY_S).date


def _second_from_parts(table: Table, header: Header) -> Array:
    column = header.roles.get("hour", header.roles.get("clock", 0))
    cells = table.cells(column)
    if ":" in cells[0]:
        rows = [("2001-01-01", cell) for cell in cells]
        clock = replace(table, header=(table.header[column],) * 2, rows=rows)
        return stamps_from_text(clock, 0, 1).second
    if "hour" in header.roles and (hours := table.numbers(column)).max() <= 24:
        return (hours.clip(-1) * 3600).round().astype(np.int32)
    if header.typical:
        _whole(table, column, 24)
    hour, minute = np.divmod(_whole(table, column, 2400), 100)
    return np.where(minute < 60, hour * 3600 + minute * 60, -1).astype(np.int32)


def _epw_seconds(day: Array, second: Array) -> Array:
    """Return the end of each EPW record, from its hour field and, in the seconds, its minute.

    Producers disagree on the minute: 0, 30 or 60 in hourly files, and starts or ends in others.
    """
    hour_end, minute = second // 3600 * 3600, second % 3600
    hours = np.count_nonzero(np.diff(day * 25 + second // 3600)) + 1
    if (per_hour := round(len(day) / hours)) < 2:
        return hour_end
    step_s = 3600 // per_hour
    if len(np.unique(minute)) < per_hour:  # The minutes say nothing, so count the rows.
        new = np.r_[True, np.diff(hour_end) != 0]
        position = np.arange(len(day)) - np.flatnonzero(new)[np.cumsum(new) - 1]
        return hour_end - 3600 + (position % per_hour + 1) * step_s
    if minute[0] > 0 and minute.min() == 0 and minute[per_hour - 1] == 0:
        minute = np.where(minute == 0, 60, minute)
    return hour_end - 3600 + minute * 60 + (step_s - minute.min() * 60)


def _on_clock(header: Header, options: ImportOptions, stamps: list[Stamps], lines: Array) -> Series:
    """Return the stamps as a series without values."""
    date = np.concatenate([part.date for part in stamps])
    second = np.concatenate([part.second for part in stamps])
    orders = frozenset.intersection(*(part.orders for part in stamps))
    if options.date_order != "auto" and (options.date_order in orders or len(orders) > 1):
        orders = frozenset({options.date_order})
    if not orders:
        raise InputError(f"{header.file_name} spells its dates in more than one way. Use one.")
    new = np.r_[True, (date[1:] != date[:-1]).any(axis=1)]
    readings = {
        order: days_since_1970(date[new], order, typical=header.typical) for order in sorted(orders)
    }
    order = _date_order(header, readings)
    days, real = readings[order]
    days, notes = _unswapped(days) if real.all() else (days, ())
    _check_days_of_year(header, days)
    day, real, edge = days[np.cumsum(new) - 1], real[np.cumsum(new) - 1], None
    if header.format.endswith("EPW"):
        second = _epw_seconds(day, second)
    elif "minute" in header.roles and second.min() > 0 and second.max() >= DAY_S:
        if second.min() >= 3600 and second.max() > DAY_S:  # Minutes within the hours 1 to 24.
            second = second - 3600
            edge = "start" if second.min() == 0 else None
        edge = "end" if second.max() == DAY_S and header.typical else edge
    if (wrong := ~real | (second < 0) | (second > DAY_S + 3599)).any():
        row = int(wrong.argmax())
        fault = (
            "the time of day is not between 00:00 and 24:00"
            if real[row]
            else f"{'-'.join(map(str, date[row]))} is not a date, read {_ORDER_NAMES[order]}"
        )
        raise InputError(f"{header.file_name}, line {lines[row]}: {fault}. Correct it.")
    return Series(day.astype(np.int64) * DAY_S + second, {}, stamps=edge, notes=notes)


def _check_days_of_year(header: Header, days: Array) -> None:
    column = header.roles.get("day_of_year")
    if column is None or header.columns[column].lower() != "day" or header.typical:
        return
    if day_of_year(days.astype("datetime64[D]")).max() <= 31:
        raise InputError(f"{header.file_name} gives days but no month. Add a column of months.")


def _unswapped(days: Array) -> tuple[Array, tuple[str, ...]]:
    """Undo what a spreadsheet does to foreign dates: it swaps day and month wherever it can."""
    date = stamps_from_seconds(days.astype(np.int64) * DAY_S).date
    swappable = date[:, 2] <= 12
    other, _ = days_since_1970(np.where(swappable[:, None], date[:, [0, 2, 1]], date), "ymd")
    breaks, breaks_left = (np.count_nonzero(abs(np.diff(d)) != 1) for d in (days, other))
    if swappable.all() or breaks < 3 or 3 * breaks_left > breaks:
        return days, ()
    note = (
        f"Day and month are swapped on {np.count_nonzero(other != days):,} dates, all among the "
        "first 12 days of a month, as a spreadsheet does to dates of another country. They were "
        "swapped back, which puts the rows in order."
    )
    return other, (note,)


def _date_order(header: Header, readings: dict[str, tuple[Array, Array]]) -> str:
    """Return the order in which all dates are real and, if several are, follow each other."""
    real = [order for order, (_, valid) in readings.items() if valid.all()]
    if not real:
        return max(readings, key=lambda order: readings[order][1].sum())
    if header.date_order in real:
        return header.date_order
    following = {order: np.count_nonzero(abs(np.diff(readings[order][0])) == 1) for order in real}
    best = max(real, key=following.__getitem__)
    # Twelve days in a row could as well be the same day of twelve months, so they prove nothing.
    rivals = [
        order for order in real if following[best] <= 12 or following[order] * 2 > following[best]
    ]
    if any((readings[order][0] != readings[best][0]).any() for order in rivals):
        raise OptionsNeededError(
            f"{header.file_name}: its dates are ambiguous. They could be written "
            f"{' or '.join(_ORDER_NAMES[order] for order in rivals)}.",
            ["weather.date_order"],
            " or ".join(rivals),
        )
    return best
