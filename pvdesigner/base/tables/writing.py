"""Write CSV that reads back exactly and that no spreadsheet runs as a formula."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np

from pvdesigner.base.errors import InputError

# Apostrophes are included so that text which already starts with the guard survives too.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")
_SIGNED_NUMBER = re.compile(r"[+-](?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2},\d{3}")
Watch: TypeAlias = Callable[[Iterable[Any], int], Iterable[Any]]
"""Takes the rows and their number and passes them on, so that it can show the progress."""


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    return f"'{text}" if _FORMULA.match(text) and not _SIGNED_NUMBER.fullmatch(text) else text


def restore(text: str) -> str:
    """Undo the guard against formulas."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def plain_columns(columns: Any) -> tuple[list[str], list[list[Any]]]:
    """Return the names and the values of a mapping or a DataFrame, as Python's own types."""
    names, values = [], []
    for name, column in columns.items():
        names.append(str(name))
        listed = column.tolist() if hasattr(column, "tolist") else column
        values.append([v.item() if isinstance(v, np.generic) else v for v in listed])
    return names, values


def _cell(value: Any, decimal: str) -> str:
    if isinstance(value, float):
        text = "" if math.isnan(value) else repr(value).replace(".", decimal)
        return text + "0" if _LIKE_THOUSANDS.fullmatch(text) else text
    if isinstance(value, bool):
        return "true" if value else "false"
    return "" if value is None else guard(str(value))


def unwatched(rows: Iterable[Any], count: int) -> Iterable[Any]:
    return rows


def csv_text(
    columns: Any, *, separator: str = ",", decimal: str = ".", watch: Watch = unwatched
) -> str:
    """Return a mapping of names to columns, or a DataFrame, as CSV with one header row.

    Floats keep every digit, NaN and None are empty, and switches are ``true`` or ``false``.
    """
    if separator == decimal:
        raise InputError("Decimal commas need another separator. Choose semicolons or tabs.")
    names, values = plain_columns(columns)
    cells = ((_cell(value, decimal) for value in column) for column in values)
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator="\n")
    writer.writerow(map(guard, names))
    writer.writerows(watch(zip(*cells, strict=True), len(values[0]) if values else 0))
    return text.getvalue()
