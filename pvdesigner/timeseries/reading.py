"""Read a meter file into kW and a price file into prices per kWh, once for each version."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import Table
from pvdesigner.timeseries import columns
from pvdesigner.timeseries.calendar import HOUR_S
from pvdesigner.timeseries.intervals import StampOptions, read_intervals
from pvdesigner.timeseries.table import read_rows
from pvdesigner.timeseries.year import Year, bare_step_s, bare_year, dated_year

_KILO = {"w": 1e-3, "kw": 1.0, "mw": 1e3}
_PER_KWH = {"per_kwh": 1.0, "per_mwh": 1e-3, "cents_per_kwh": 0.01}
_LARGEST = 1e12
_NO_READING = (-999, -999.9, -9999, -99999)
_HIDDEN_LOAD = (
    "so the site already has a plant. The meter does not see the load that this plant covers, and "
    "only the import is used."
)


@lru_cache(maxsize=4)
def load_year(
    path: str,
    version: tuple[int, ...],
    wanted: str,
    unit: str,
    fallback: str,
    options: StampOptions,
) -> Year:
    table, notes = _rows(path)
    time = columns.time_columns(table)
    column = columns.value_column(table, time, wanted, "load.column")
    table, exports = columns.import_rows(table, column)
    values = _numbers(table, column, time)
    values[np.isin(values, _NO_READING)] = np.nan
    _check_is_load(table.name, values)
    unit = _unit(table, column, columns.load_unit, unit, "load.unit", notes)
    if not (unit := unit or fallback):
        raise InputError(
            f"{table.name} does not say the unit of its values. Give it: w or kw for the mean "
            "power of each interval, wh or kwh for its energy.",
            "load.unit",
        )
    if (values < 0).any():
        notes.append(f"{table.name} has negative values, {_HIDDEN_LOAD}")
    elif exports:
        notes.append(f"{table.name} also records export, {_HIDDEN_LOAD}")
    values = np.maximum(values, 0) * _KILO[unit.removesuffix("h")]
    return _year(table, time, values, options, notes, is_energy=unit.endswith("h"))


@lru_cache(maxsize=4)
def price_year(
    path: str, version: tuple[int, ...], wanted: str, key: str, unit: str, options: StampOptions
) -> Year:
    table, notes = _rows(path)
    time = columns.time_columns(table)
    column = columns.value_column(table, time, wanted, key)
    values = _numbers(table, column, time)
    unit = _unit(table, column, columns.price_unit, unit, "tariff.series_unit", notes)
    if not unit:
        raise InputError(
            f"{table.name} does not say whether its prices are per kWh or per MWh. Give per_kwh "
            "or per_mwh.",
            "tariff.series_unit",
        )
    return _year(table, time, values * _PER_KWH[unit], options, notes, is_energy=False)


def _rows(path: str) -> tuple[Table, list[str]]:
    """Read the table. Meters write three decimals, which alone could as well be thousands."""
    table = read_rows(path)
    doubtful = (cell for cell in table.rows[0] if re.fullmatch(r" *-?[1-9]\d{0,2},\d{3} *", cell))
    if table.separator != ";" or table.decimal or not (cell := next(doubtful, "").strip()):
        return table, []
    note = (
        f"{table.name} has semicolons between its cells, so the comma in numbers such as {cell} is "
        "read as a decimal mark."
    )
    return replace(table, stated_decimal=","), [note]


def _numbers(table: Table, column: int, time: dict[str, int]) -> Array:
    values = table.measurements(column)
    if not time:  # A wrong length says more than a missing unit, so it is refused first.
        bare_step_s(table.name, len(values))
    if (huge := np.abs(values) > _LARGEST).any():
        raise table.error(int(huge.argmax()), column, "this number is too large. Correct it.")
    if np.isnan(values).all():
        raise InputError(f"{table.name} has no values in its column {column + 1}. Choose another.")
    return values


def _check_is_load(name: str, values: Array) -> None:
    known = values[~np.isnan(values)]
    if not (known > 0).any():
        raise InputError(
            f"{name} has no value above zero. Give the power or energy that the site draws, as "
            "positive numbers."
        )
    changes = np.sign(np.diff(known))
    if np.count_nonzero(changes) > 500 and abs(changes.sum()) > 0.99 * np.count_nonzero(changes):
        raise InputError(
            f"{name} holds a running total, such as a meter's register. Give what was used in "
            "each interval: the difference between one reading and the next."
        )


def _unit(
    table: Table,
    column: int,
    recognise: Callable[[str], str],
    given: str,
    key: str,
    notes: list[str],
) -> str:
    """Return the unit to use, which is empty if nobody states it. A conflict joins ``notes``."""
    written = next(filter(None, map(recognise, columns.unit_texts(table, column))), "")
    if given == "auto" or written in ("", given, f"cents_{given}"):
        return written or given.replace("auto", "")
    notes.append(f"{table.name} gives its unit as {written}, but {key} is {given}, which is used.")
    return given


def _year(
    table: Table,
    time: dict[str, int],
    values: Array,
    options: StampOptions,
    notes: list[str],
    *,
    is_energy: bool,
) -> Year:
    if not time:
        per_hour = HOUR_S / bare_step_s(table.name, len(values))
        year = bare_year(table.name, values * (per_hour if is_energy else 1))
    else:
        found = read_intervals(table, time, ~np.isnan(values), options)
        values = values[found.rows] * (HOUR_S / found.step_s if is_energy else 1)
        year = dated_year(table.name, found.start_s, found.step_s, values, found.lacks_an_hour)
        year = year if found.has_year else replace(year, dates=None)
        notes = [*notes, *found.warnings]
    return replace(year, warnings=(*notes, *year.warnings))
