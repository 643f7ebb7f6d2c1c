"""Read a meter file into kW and a price file into prices per kWh, once for each version."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.tables import Table, file_version
from pvdesigner.timeseries import running_total, words
from pvdesigner.timeseries.calendar import HOUR_S
from pvdesigner.timeseries.intervals import Intervals, read_intervals
from pvdesigner.timeseries.options import ReadOptions
from pvdesigner.timeseries.stamps.columns import refuse_unread_dates, time_columns
from pvdesigner.timeseries.tables import read_records
from pvdesigner.timeseries.tables.records import Records
from pvdesigner.timeseries.values import columns, rows, units
from pvdesigner.timeseries.year import Year, bare_step_s, bare_year, dated_year

_KILO = {"w": 1e-3, "kw": 1.0, "mw": 1e3}
_PER_KWH = {"per_kwh": 1.0, "per_mwh": 1e-3, "cents_per_kwh": 0.01}
_LARGEST = 1e12
_NO_READING = (-999, -999.9, -9999, -99999)


@dataclass(frozen=True, eq=False)
class Reading:
    """A year of values, and what it was made from."""

    name: str
    year: Year
    column: str
    unit: str
    step_s: int
    intervals: Intervals | None
    """None for a bare column."""
    is_running_total: bool = False


def read_meter(path: str, options: ReadOptions, *, needs_unit: bool = True) -> Reading:
    """Return a meter file's mean power in kW. A load that is scaled to a total needs no unit."""
    return _meter(path, file_version(path), options, needs_unit)


def read_price_file(path: str, options: ReadOptions) -> Reading:
    """Return a file's prices per kWh."""
    return _prices(path, file_version(path), options)


def column_choices(path: str) -> list[str]:
    """Return what the option ``column`` could name: columns of numbers, and labels of rows."""
    table = read_records(path).table
    places = columns.number_columns(table, time_columns(table).values())
    labels = [names for names in rows.label_columns(table).values() if len(names) > 1]
    return [_column_name(table, [at]) for at in places] + [n for names in labels for n in names]


@lru_cache(maxsize=4)
def _meter(path: str, version: tuple[int, ...], options: ReadOptions, needs_unit: bool) -> Reading:
    records, time = _open(path, options)
    whole, key = records.table, options.names.column
    places, labels = columns.named_parts(whole, options.column, key)
    table = rows.labelled_rows(whole, labels)
    numeric = columns.number_columns(table, time.values())
    places = places or columns.load_columns(table, numeric, key)
    table, exports = (table, False) if labels else rows.import_rows(table, places)
    exports |= _has_export_column(table, numeric, places)

    parts, notices = _numbers(table, places, options)
    parts[np.isin(parts, _NO_READING)] = np.nan
    values = running_total.added(parts) if any(map(running_total.is_one, parts)) else _added(parts)
    table, values = rows.one_series(table, time.values(), values, key, adds=labels)
    is_running = running_total.is_one(values)
    if not (values > 0).any():
        raise InputError(
            f"{table.name} has no value above zero. Give the power or energy that the site draws, "
            "as positive numbers."
        )
    if not time and not is_running:  # A wrong length says more than a missing unit.
        bare_step_s(table.name, len(values))
    records = replace(records, table=table)
    unit = _unit(records, places, units.load_unit, options, notices)
    if needs_unit and not unit:
        raise _no_unit(table.name, options, units.LOAD_UNITS)
    unit = unit or ("kwh" if is_running else "kw")
    if is_running and not unit.endswith("h"):
        fact = f"{table.name} holds a running total, which cannot be in {units.LOAD_UNITS[unit]}."
        raise InputError(Notice("no-unit", fact, "Give wh or kwh."), options.names.unit)
    if exports or (values < 0).any():
        notices.append(_hidden_load(table.name))

    values = np.maximum(values, 0) * _KILO[unit.removesuffix("h")]
    found = None
    if time:
        found = read_intervals(
            records, time, values, options, has_routine=not is_running, are_readings=is_running
        )
        values = values[found.rows]
        if unit.endswith("h"):
            running_total.refuse_daily_totals(table.name, found, values)
    if is_running:
        found, values = running_total.increases(table.name, found, values)
    step_s = found.step_s if found else bare_step_s(table.name, len(values))
    values = values * (HOUR_S / step_s) if unit.endswith("h") else values
    column = _column_name(whole, places, labels)
    reading = _reading(table.name, found, values, column, unit, notices)
    return replace(reading, is_running_total=is_running)


@lru_cache(maxsize=4)
def _prices(path: str, version: tuple[int, ...], options: ReadOptions) -> Reading:
    records, time = _open(path, options)
    key = options.names.column
    places, labels = columns.named_parts(records.table, options.column, key)
    table = rows.labelled_rows(records.table, labels)
    if not places:
        places = [columns.price_column(table, columns.number_columns(table, time.values()), key)]
    parts, notices = _numbers(table, places, options)
    table, values = rows.one_series(table, time.values(), _added(parts), key, adds=None)
    if not time:
        bare_step_s(table.name, len(values))
    records = replace(records, table=table)
    if not (unit := _unit(records, places, units.price_unit, options, notices)):
        raise _no_unit(table.name, options, units.PRICE_UNITS)
    found = read_intervals(records, time, values, options) if time else None
    values = (values[found.rows] if found else values) * _PER_KWH[unit]
    return _reading(table.name, found, values, _column_name(table, places, labels), unit, notices)


def _open(path: str, options: ReadOptions) -> tuple[Records, dict[str, int]]:
    records = read_records(path)
    if mark := {"point": ".", "comma": ","}.get(options.decimal_mark):
        records = replace(records, table=replace(records.table, stated_decimal=mark))
    if not (time := time_columns(records.table)):
        refuse_unread_dates(records.table)
    return records, time


def _numbers(
    table: Table, places: Sequence[int], options: ReadOptions
) -> tuple[Array, list[Notice]]:
    """Return the columns, one in each row. A meter's three decimals look like thousands."""
    key, notices = options.names.decimal_mark, []
    try:
        parts = np.array([table.measurements(place) for place in places])
    except InputError as error:
        if error.code != "ambiguous-number":
            raise
        commas = (cell for at in places for cell in table.text(at) if re.search(r",\d{3}$", cell))
        if table.separator != ";" or not (cell := next(commas, "")):
            remedy = "Say whether the decimal mark is a point or a comma."
            raise InputError(Notice(error.code, error.notice.fact, remedy), key) from None
        table = replace(table, stated_decimal=",")
        parts = np.array([table.measurements(place) for place in places])
        fact = (
            f"{table.name} has semicolons between its cells, so the comma in numbers such as "
            f"{cell} is read as a decimal mark."
        )
        remedy = f"If it groups thousands, set {key} to point."
        notices.append(Notice("decimal-comma", fact, remedy, key))
    for place, values in zip(places, parts, strict=True):
        if (huge := np.abs(values) > _LARGEST).any():
            raise table.error(int(huge.argmax()), place, "this number is too large. Correct it.")
    if np.isnan(parts).all():
        raise InputError(
            f"{table.name} has no values in its column {places[0] + 1}. Choose another.",
            options.names.column,
        )
    return parts, notices


def _added(parts: Array) -> Array:
    return np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))


def _has_export_column(table: Table, numeric: list[int], used: list[int]) -> bool:
    """Say whether a plant exports, unless the file gives the whole load beside the import."""
    others = [at for at in numeric if at not in used]
    if words.says(table.header[used[0]], words.CONSUMPTION) and any(
        words.is_import(table.header[at]) for at in others
    ):
        return False
    return any(words.is_export(table.header[at]) and rows.has_amounts(table, at) for at in others)


def _hidden_load(name: str) -> Notice:
    return Notice(
        "existing-plant",
        f"{name} also records export, so the site already has a plant. The meter does not see the "
        "load that this plant covers, and only the import is used.",
        "That suits a further plant. To replace the present one, give a file of the whole load.",
    )


def _unit(
    records: Records,
    places: Sequence[int],
    recognise: Callable[[str], str],
    options: ReadOptions,
    notices: list[Notice],
) -> str:
    """Return the unit to use, which is empty if nobody states it. A conflict joins ``notices``."""
    table, given, key = records.table, options.unit, options.names.unit
    stated = {units.stated_unit(table, at, records.title, recognise) for at in places} - {""}
    if len(stated) > 1:
        raise InputError(
            f"{table.name}: these columns have different units, so they cannot be added. Name "
            "columns of one unit.",
            options.names.column,
        )
    written = "".join(stated)
    if given == "auto" or written in ("", given, f"cents_{given}"):
        return written or given.replace("auto", "")
    names = units.LOAD_UNITS | units.PRICE_UNITS
    fact = f"{table.name} gives its unit as {names[written]}, but is read as {names[given]}."
    notices.append(Notice("unit-overruled", fact, f"If the file is right, set {key} to auto.", key))
    return given


def _no_unit(name: str, options: ReadOptions, choices: Mapping[str, str]) -> InputError:
    remedy = (
        "Give it: w or kw for the mean power of each interval, wh or kwh for its energy."
        if "kw" in choices
        else "Give per_kwh, per_mwh or cents_per_kwh."
    )
    fact = f"{name} does not say the unit of its values."
    return InputError(Notice("no-unit", fact, remedy), options.names.unit)


def _column_name(table: Table, places: Sequence[int], labels: Sequence[str] = ()) -> str:
    """Return the text that names these columns and rows again as the option ``column``."""
    header = table.header
    names = [
        header[at] if header[at] and header.count(header[at]) == 1 else at + 1 for at in places
    ]
    return " + ".join(map(str, [*names, *labels]))


def _reading(
    name: str, found: Intervals | None, values: Array, column: str, unit: str, said: list[Notice]
) -> Reading:
    year = dated_year(name, found, values) if found else bare_year(name, values)
    year = replace(year, warnings=(*said, *(found.warnings if found else ()), *year.warnings))
    step_s = int(np.median(found.step_s)) if found else bare_step_s(name, len(values))
    return Reading(name, year, column, unit, step_s, found)
