"""Read a weather file's rows into arrays, still on the file's own clock."""

from dataclasses import dataclass, replace

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import Table
from pvdesigner.weather.formats.header import Header
from pvdesigner.weather.options import ImportOptions, OptionsNeededError
from pvdesigner.weather.parsing.columns import LIGHT, QUANTITIES, conversion
from pvdesigner.weather.parsing.stamps import (
    TYPICAL_YEAR,
    Stamps,
    days_since_1970,
    stamps_from_seconds,
    stamps_from_text,
)
from pvdesigner.weather.sun import DAY_S

_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_CODES = (-99, -99.9, -99.99, 999.9, 9999, 9999.9, 99999, 7999, 6999, 999999)


@dataclass(frozen=True, eq=False)
class Series:
    """Records in the order of the file. NaN marks a value that is missing."""

    seconds: Array
    """The stamps, as seconds since 1970 on the file's clock."""
    values: dict[str, Array]
    utc_offset_h: float | None = None
    """The clock's zone, if every stamp carries its own."""

    def take(self, rows: Array) -> "Series":
        values = {name: column[rows] for name, column in self.values.items()}
        return replace(self, seconds=self.seconds[rows], values=values)


def read_series(header: Header, options: ImportOptions) -> Series:
    """Read every row. Temperature and wind come in °C and m/s, irradiance in the file's unit."""
    stamps, lines = [], []
    parts: dict[str, list[Array]] = {name: [] for name in QUANTITIES if name in header.roles}
    decimal = {"point": ".", "comma": ","}.get(options.decimal_mark)
    for table in header.tables(decimal=decimal):
        stamps.append(_stamps(table, header))
        lines.append(np.array(table.lines, np.int32))
        for name, chunks in parts.items():
            chunks.append(_quantity(table, header, name))
    values = {name: np.concatenate(parts.pop(name)) for name in list(parts)}
    seconds = _seconds(header, options, stamps, np.concatenate(lines))
    zones = [part.zone_s for part in stamps if part.zone_s is not None]
    if not zones or options.utc_offset_h not in (None, header.utc_offset_h, zones[0].min() / 3600):
        return Series(seconds, values)
    if len(zones) < len(stamps):
        raise InputError(f"{header.file_name}: only some stamps carry a time zone. Give all one.")
    zone_s = np.concatenate(zones)
    standard_s = int(zone_s.min())
    return Series(seconds - (zone_s - standard_s), values, standard_s / 3600)


def _quantity(table: Table, header: Header, name: str) -> Array:
    column = header.roles[name]
    values = table.measurements(column)
    coded = (values >= header.missing.get(name, np.inf)) | (values <= -990)
    coded |= np.isin(values, _CODES)
    if name in LIGHT and header.no_data is not None:
        coded |= values == header.no_data
    values[coded] = np.nan
    scale, offset = conversion(name, header.columns[column])
    return values * (scale * header.scales.get(name, 1.0)) + offset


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
    if "minute" not in roles:
        return stamps
    minute = _whole(table, roles["minute"], 60).astype(np.int32)
    if header.format.endswith("EPW"):
        return replace(stamps, second=stamps.second + minute)  # See _epw_seconds.
    return replace(stamps, second=stamps.second + 60 * minute)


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
    if header.standard:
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


def _seconds(header: Header, options: ImportOptions, stamps: list[Stamps], lines: Array) -> Array:
    date = np.concatenate([part.date for part in stamps])
    second = np.concatenate([part.second for part in stamps])
    orders = frozenset.intersection(*(part.orders for part in stamps))
    if options.date_order != "auto" and (options.date_order in orders or len(orders) > 1):
        orders = frozenset({options.date_order})
    if not orders:
        raise InputError(f"{header.file_name} spells its dates in more than one way. Use one.")
    new = np.r_[True, (date[1:] != date[:-1]).any(axis=1)]
    readings = {
        order: days_since_1970(date[new], order, typical=header.standard)
        for order in sorted(orders)
    }
    order = _date_order(header, readings)
    day, real = (column[np.cumsum(new) - 1] for column in readings[order])
    if header.format.endswith("EPW"):
        second = _epw_seconds(day, second)
    if (wrong := ~real | (second < 0) | (second > DAY_S + 3599)).any():
        row = int(wrong.argmax())
        fault = (
            "the time of day is not between 00:00 and 24:00"
            if real[row]
            else f"{'-'.join(map(str, date[row]))} is not a date, read {_ORDER_NAMES[order]}"
        )
        raise InputError(f"{header.file_name}, line {lines[row]}: {fault}. Correct it.")
    return day.astype(np.int64) * DAY_S + second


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
