"""A network as a folder of CSV tables, one for each kind of element."""

import difflib
import math
import os
from collections.abc import Mapping
from dataclasses import MISSING, Field, fields
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pvdesigner.base.atomic import write_atomically
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.tables import Table, column_key, csv_text, read_table
from pvdesigner.physics.power_flow.network import (
    MAX_BUSES,
    MAX_MAGNITUDE,
    Bus,
    BusId,
    BusLoad,
    Generator,
    Line,
    Network,
    Slack,
    Transformer,
    listed,
)
from pvdesigner.project.hosting import bus_id

_RECORDS: dict[str, Any] = {
    "buses": Bus,
    "slacks": Slack,
    "lines": Line,
    "transformers": Transformer,
    "loads": BusLoad,
    "generators": Generator,
    "shunts": BusLoad,
}
_NEVER_NEGATIVE = {
    *("length_km", "rating_a", "rating_pct", "station_limit_mw", "frequency_hz"),
    *("no_load_current_pct", "min_voltage_pu", "max_voltage_pu", "max_load_pct"),
}
_ENDINGS = (".csv", ".xlsx")
_LISTS = ("sites", "profiles")
"""The tables that a template holds beside the network's own."""
_TOTALS = ("total", "totals", "grand_total", "subtotal", "sum", "summe", "gesamt")
_YES, _NO = ("true", "yes", "y", "1", "x", "wahr"), ("false", "no", "n", "0", "falsch")
_SWITCH = dict.fromkeys(_YES, True) | dict.fromkeys(_NO, False)
_OPEN = dict.fromkeys(_YES, "both") | dict.fromkeys(_NO, "no")


def is_tables(path: Path) -> bool:
    """Say whether a path names a network in tables: their folder, or one of them."""
    return path.suffix.lower() in _ENDINGS or os.path.isdir(path)  # noqa: PTH112


def tables_beside(path: Path) -> dict[str, Path]:
    """Return a network's tables and lists by name. CSV comes before a workbook of that name."""
    known = [file for file in _tables(path) if file.stem.lower() in (*_RECORDS, *_LISTS)]
    return {file.stem.lower(): file for file in reversed(known)}


def table_files(path: str) -> list[Path]:
    """Return the network's own files, if ``path`` is its folder or one of its tables."""
    try:
        return list(tables_beside(Path(path)).values())
    except InputError:
        return []


def _folder(path: Path) -> Path:
    return path if os.path.isdir(path) else path.parent  # noqa: PTH112


def _tables(path: Path) -> list[Path]:
    try:
        files = sorted(_folder(path).iterdir()) if is_tables(path) else []
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the folder.") from error
    return [file for file in files if file.suffix.lower() in _ENDINGS and file.name[0] not in ".~"]


def read_tables(path: Path) -> Network:
    files, folder = tables_beside(path), _folder(path)
    if "buses" not in files:
        raise InputError(
            f"{folder} has no buses.csv. A network is a folder of tables "
            f"({', '.join(f'{name}.csv' for name in _RECORDS)}): export the template to see them."
        )
    content: dict[str, Any] = dict.fromkeys(_RECORDS, ())
    warnings = [] if "loads" in files else [_no_loads("There is no loads.csv")]
    warnings += _unused_files([file for file in _tables(path) if file not in files.values()], files)
    for name, record in _RECORDS.items():
        if file := files.get(name):
            names = [field.name for field in fields(record)]
            table = read_table(file, names, max_rows=5 * MAX_BUSES, allow_empty=True)
            content[name] = _records(table, record)
            if name == "loads" and not content[name]:
                warnings.append(_no_loads(f"{file.name} has no rows"))
            warnings += unused_columns(table, names)
    return Network(name=folder.resolve().name, warnings=tuple(warnings), **content)


def _no_loads(cause: str) -> Notice:
    return Notice("no-loads", f"{cause}, so no bus has any load.")


def _unused_files(others: list[Path], used: Mapping[str, Path]) -> list[Notice]:
    """Warn of other tables, since one may be a misnamed table of the network."""
    if not others:
        return []
    text = (
        f"Not read as part of the network: {listed('table', 'tables', (f.name for f in others))}."
    )
    absent = [name for name in _RECORDS if name not in used]
    for file in others:
        if meant := difflib.get_close_matches(file.stem.lower(), absent, 1, 0.7):
            remedy = f"To have {file.name} read, rename it {meant[0]}{file.suffix}."
            return [Notice("tables-unused", text, remedy)]
    return [Notice("tables-unused", text)]


def unused_columns(table: Table, known: list[str]) -> list[Notice]:
    """Warn of other columns, since one may be a misspelt optional column."""
    unused = [f"“{name}”" for name in table.header if name and column_key(name) not in known]
    if not unused:
        return []
    fact = f"{table.name}: not used: {listed('column', 'columns', unused)}."
    return [Notice("columns-unused", fact, f"The known ones are {', '.join(known)}.")]


def _records(table: Table, record: Any) -> tuple[Any, ...]:
    table.require(field.name for field in fields(record) if field.default is MISSING)
    present = [field for field in fields(record) if table.find(field.name) is not None]
    names = [field.name for field in present]
    rows = zip(*(_column(table, field) for field in present), strict=True)
    return tuple(record(**dict(zip(names, row, strict=True))) for row in rows)


def _column(table: Table, field: Field[Any]) -> list[Any]:
    if field.type == BusId:
        return identifiers(table, field.name)
    if field.type is str:
        return table.text(field.name)
    if field.type == bool | None:
        return _words(table, field, _SWITCH, "yes or no")
    if get_origin(field.type) is Literal:
        words = get_args(field.type)
        meanings = {word: word for word in words} | (_OPEN if field.name == "open" else {})
        return _words(table, field, meanings, " or ".join(words))
    numbers = table.numbers(field.name, blank=None if field.default is MISSING else math.nan)
    lowest = 0 if field.name in _NEVER_NEGATIVE else -MAX_MAGNITUDE
    for row, number in enumerate(numbers):
        if number < lowest or number > MAX_MAGNITUDE:
            advice = f"Use {lowest:g} to {MAX_MAGNITUDE:g}."
            raise table.error(row, field.name, f"{number:g} is out of range. {advice}")
    return [field.default if math.isnan(number) else number for number in numbers.tolist()]


def identifiers(table: Table, column: str) -> list[BusId]:
    cells = table.text(column)
    if "" in cells:
        raise table.error(cells.index(""), column, "the cell is empty. Give a number or a name.")
    if cells and column_key(cells[-1]) in _TOTALS:  # Its sums could pass for one more element.
        raise table.error(len(cells) - 1, column, "this looks like a row of totals. Remove it.")
    return [bus_id(cell) for cell in cells]


def _words(table: Table, field: Field[Any], meanings: Mapping[str, Any], hint: str) -> list[Any]:
    cells = table.text(field.name)
    for row, cell in enumerate(cells):
        if cell and cell.lower() not in meanings:
            raise table.error(row, field.name, f"“{cell[:60]}” is not known. Use {hint}.")
    return [meanings.get(cell.lower(), field.default) for cell in cells]


def network_tables(network: Network) -> dict[str, str]:
    """Return the text of each CSV table, by file name."""
    return {
        f"{name}.csv": csv_text(
            {
                field.name: [getattr(row, field.name) for row in getattr(network, name)]
                for field in fields(record)
            }
        )
        for name, record in _RECORDS.items()
    }


def write_tables(folder: Path, tables: Mapping[str, str]) -> None:
    """Write tables into a folder, which is made if need be. No file is overwritten."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        taken = sorted(file.name for file in folder.iterdir() if file.name.lower() in tables)
    except OSError as error:
        raise InputError(f"Cannot use {folder}: {error.strerror}. Choose a folder.") from error
    if taken:
        raise InputError(f"{folder} already holds {taken[0]}. Choose a new or empty folder.")
    for name, text in tables.items():
        write_atomically(folder / name, text)
