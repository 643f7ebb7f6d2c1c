"""Read a weather file's rows into arrays, still on the file's own clock."""

from dataclasses import dataclass, replace

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.tables import Table
from pvdesigner.timeseries.stamps.reading import (
    AmbiguousDatesError,
    Written,
    join_stamps,
    read_minutes,
    read_stamps,
)
from pvdesigner.timeseries.stamps.spelling import Stamps
from pvdesigner.weather.formats.header import Header
from pvdesigner.weather.options import ImportOptions, OptionsNeededError
from pvdesigner.weather.parsing.columns import LIGHT, QUANTITIES
from pvdesigner.weather.records import day_of_year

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
    notes: tuple[Notice, ...] = ()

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
    written = _written(header, options, stamps, np.concatenate(lines))
    series = Series(written.seconds, values, stamps=written.edge, notes=written.notices)
    if (zone_s := written.zone_s) is None:
        return series
    standard_s = int(zone_s.min())
    if options.utc_offset_h not in (None, header.utc_offset_h, standard_s / 3600):
        return series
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


def _stamps(table: Table, header: Header) -> Stamps:
    roles = dict(header.roles)
    if not header.format.endswith("EPW") or "minute" not in roles:
        return read_stamps(table, roles, typical=header.typical)
    minute = read_minutes(table, roles.pop("minute")).astype(np.int32)  # See _epw_seconds.
    stamps = read_stamps(table, roles, typical=header.typical)
    return replace(stamps, second=stamps.second + minute)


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


def _written(header: Header, options: ImportOptions, stamps: list[Stamps], lines: Array) -> Written:
    is_epw = header.format.endswith("EPW")
    try:
        written = join_stamps(
            header.file_name,
            stamps,
            lines,
            has_minutes="minute" in header.roles and not is_epw,
            typical=header.typical,
            given_order=options.date_order,
            usual_order=header.date_order,
        )
    except AmbiguousDatesError as doubt:
        orders = " or ".join(doubt.orders)
        raise OptionsNeededError(doubt.notice.fact, ["weather.date_order"], orders) from None
    _check_days_of_year(header, written.day)
    return replace(written, second=_epw_seconds(written.day, written.second)) if is_epw else written


def _check_days_of_year(header: Header, days: Array) -> None:
    column = header.roles.get("day_of_year")
    if column is None or header.columns[column].lower() != "day" or header.typical:
        return
    if day_of_year(days.astype("datetime64[D]")).max() <= 31:
        raise InputError(f"{header.file_name} gives days but no month. Add a column of months.")
