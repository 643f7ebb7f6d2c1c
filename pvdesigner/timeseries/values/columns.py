"""Find the columns of a load or of a price among a table's numbers."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence

import numpy as np

from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.tables import Table, column_key
from pvdesigner.timeseries import words
from pvdesigner.timeseries.stamps.cells import is_number, looks_like_time
from pvdesigner.timeseries.stamps.columns import DATE_PARTS
from pvdesigner.timeseries.stamps.headings import match_roles
from pvdesigner.timeseries.tables.records import BLOCK_HEADING
from pvdesigner.timeseries.values.rows import label_columns
from pvdesigner.timeseries.values.units import load_unit, price_unit
from pvdesigner.timeseries.words import is_export, is_import, says

_IN_MONEY = re.compile(r"[$€£¢]|(/|per) ?[km]wh", re.IGNORECASE)


def number_columns(table: Table, time: Collection[int]) -> list[int]:
    """Return the columns that could hold values."""
    found = []
    for place in range(len(table.header)):
        cells = [cell for cell in set(table.cells(place)) if re.search(r"\d", cell)]
        cells = sorted(cells)[:: max(len(cells) // 40, 1)]
        numbers = sum(is_number(cell) and not looks_like_time(cell) for cell in cells)
        if place not in time and cells and numbers >= len(cells) / 2:
            found.append(place)
    return found


def named_parts(table: Table, wanted: str, key: str) -> tuple[list[int], list[str]]:
    """Return the columns and the labels of rows that the user named, as in ``Day + Night``."""
    labels = [label for names in label_columns(table).values() for label in names] if wanted else []
    parts = [wanted] if wanted in (*table.header, *labels) else wanted.split(" + ")
    columns, rows = [], []
    for part in filter(None, map(str.strip, parts)):
        if part in labels and part not in table.header and not part.isdecimal():
            rows.append(part)
        elif (place := _named(part, table.header)) is not None:
            columns.append(place)
        elif part.isdecimal() and len(part) < 9 and 1 <= int(part) <= len(table.header):
            columns.append(int(part) - 1)
        elif (place := _named(part, labels)) is not None:
            rows.append(labels[place])
        else:
            fact = f"{table.name} has no column “{part[:60]}”."
            names = _listed(table, range(len(table.header)))
            raise InputError(Notice("no-such-column", fact, f"Use one of: {names}."), key)
    return list(dict.fromkeys(columns)), rows


def _named(wanted: str, names: Sequence[str]) -> int | None:
    """Find a name as it is written, else in any case, else by how it alone begins."""
    if wanted in names:
        return names.index(wanted)
    keys, word = [column_key(name) for name in names], column_key(wanted)
    if word and word in keys:
        return keys.index(word)
    begun = [at for at, name in enumerate(keys) if name.startswith(word)]
    return begun[0] if len(begun) == 1 and not word.isdecimal() else None


def load_columns(table: Table, found: list[int], key: str) -> list[int]:
    """Return the column of the site's load, or those of its registers, which add up."""
    names = table.header
    found = _narrowed(
        table,
        found,
        lambda at: not says(names[at], words.NOT_LOAD),
        lambda at: not _IN_MONEY.search(names[at]),
        lambda at: not is_export(names[at]),
        lambda at: bool(load_unit(names[at])) or _is_load(names[at]),
        lambda at: _is_load(names[at]) or says(names[at], words.REGISTER),
        # Beside the import, the consumption is the whole load, with what a plant covers.
        lambda at: says(names[at], words.CONSUMPTION) and not is_import(names[at]),
        lambda at: not says(names[at], "net|netto"),
        lambda at: load_unit(names[at]).endswith("h"),
        lambda at: says(names[at], words.TOTAL),
        lambda at: not says(names[at], r"reading|cumul\w*|\w*stand"),
    )
    are_registers = all(says(names[at], words.REGISTER) for at in found)
    if not (are_registers and len({load_unit(names[at]) for at in found}) == 1):
        found = [_only(table, found, key)]
    name = names[found[0]]
    if BLOCK_HEADING not in names and (is_export(name) or says(name, words.NOT_ELECTRICITY)):
        fact = f"{table.name} has the column “{name[:60]}”, but none of the electricity used."
        remedy = "Choose another file, or give this column's name if it is the load."
        raise InputError(Notice("no-import", fact, remedy), key)
    return found


def price_column(table: Table, found: list[int], key: str) -> int:
    names = table.header
    found = _narrowed(
        table,
        found,
        lambda at: not says(names[at], r"volum\w*|demand|menge"),
        lambda at: bool(price_unit(names[at])) or says(names[at], words.PRICE),
        lambda at: not says(names[at], words.PRICE_PART),
    )
    return _only(table, found, key)


def _is_load(heading: str) -> bool:
    return is_import(heading) or says(heading, words.CONSUMPTION)


def _narrowed(table: Table, found: list[int], *tests: Callable[[int], bool]) -> list[int]:
    """Apply each test in turn, unless it would leave nothing."""
    if not found:
        raise InputError(f"{table.name} has no column of numbers. Choose another file.")

    def varies(place: int) -> bool:
        return len(set(table.text(place)) - {""}) > 1

    found = [at for at in found if not _is_label(table, at)] or found
    for suits in tests:
        found = [at for at in found if suits(at)] or found
    if len(found) > 1 and not all(says(table.header[at], words.REGISTER) for at in found):
        found = [at for at in found if varies(at)] or found
    return found


def _only(table: Table, found: list[int], key: str) -> int:
    if len(found) > 1:
        fact = f"{table.name} has several columns that could hold the values: "
        remedy = "Give the name or the number of the right one."
        raise InputError(Notice("several-columns", f"{fact}{_listed(table, found)}.", remedy), key)
    return found[0]


def _is_label(table: Table, column: int) -> bool:
    """Say whether a column only numbers the rows, their hours, their state or the meter."""
    name = table.header[column]
    if load_unit(name):
        return False
    if match_roles([name]).keys() & DATE_PARTS or says(name, f"{words.IDENTITY}|{words.STATUS}"):
        return True
    cells = [row[column].strip() for row in table.rows[:200]]
    if not all(cell.isdecimal() and cell.isascii() and len(cell) < 30 for cell in cells):
        return False
    steps = set(np.diff(np.array([int(cell) for cell in cells], object)).tolist())
    return steps == {1} or len(min(cells, key=len)) > 8 or (steps == {0} and len(cells[0]) > 5)


def _listed(table: Table, places: Iterable[int]) -> str:
    names = [f"{at + 1} “{table.header[at][:40]}”".removesuffix(" “”") for at in places]
    return ", ".join(names[:20])
