"""A table of text cells that knows where each came from."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.tables.numbers import AmbiguousNumberError, decimal_marks, parse_number
from pvdesigner.base.tables.writing import restore

_NO_VALUE = {"", "-", "--", "---", "?", "na", "n/a", "#n/a", "nan", "-nan", "null", "none"}
_NO_VALUE |= {"n/e", "n.a.", "k.a.", "unknown", "unavailable", "no data", "missing"}
_FAULTS = {"inf", "-inf", "#nv", "#div/0!", "#value!", "#wert!", "#num!", "#ref!"}
_ROWS_FOR_DECIMAL_MARK = 2000


def column_key(name: str) -> str:
    """Return a header without case, padding or punctuation: ``Tilt (deg)`` is ``tilt_deg``."""
    return re.sub(r"[\W_]+", "_", name.casefold()).strip("_")


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of text, each as long as the header. A column is given by its name or position."""

    name: str
    header: tuple[str, ...]
    rows: Sequence[Sequence[str]]
    lines: Sequence[int]
    """The line of the file on which each row ends, counted from 1."""
    separator: str = ","
    stated_decimal: str | None = None

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, rows: Iterable[int]) -> "Table":
        """Return the table with only these rows."""
        kept = list(rows)
        return replace(self, rows=[self.rows[n] for n in kept], lines=[self.lines[n] for n in kept])

    def find(self, *names: str) -> int | None:
        """Return the position of the first of ``names`` that the header has."""
        keys = [column_key(name) for name in self.header]
        for key in map(column_key, names):
            if keys.count(key) > 1:
                raise InputError(
                    f"{self.name} has more than one column “{key}”. Rename or remove all but one."
                )
            if key in keys:
                return keys.index(key)
        return None

    def require(self, names: Iterable[str]) -> None:
        """Refuse the table, naming every column that it lacks."""
        if absent := [name for name in names if self.find(name) is None]:
            found = ", ".join(name[:30] for name in self.header[:20] if name)
            raise InputError(
                f"{self.name} has no column {', '.join(f'“{name}”' for name in absent)}. "
                f"Its columns are: {found}. Add or rename what is missing."
            )

    def cells(self, column: str | int) -> list[str]:
        """Return a column exactly as it is written."""
        position = self._position(column)
        return [row[position] for row in self.rows]

    def text(self, column: str | int) -> list[str]:
        """Return a column without padding, and without the guard that ``csv_text`` adds."""
        return [restore(cell.strip()) for cell in self.cells(column)]

    def numbers(self, column: str | int, *, blank: float | None = None) -> Array:
        """Return a column of floats. An empty cell, or one like ``N/A``, takes ``blank``.

        Without ``blank`` such a cell is refused, as is any other that is not a finite number.
        """
        cells = self.cells(column)
        if (quick := self._plain_numbers(cells)) is not None:
            return quick
        return self._careful_numbers(column, cells, blank)

    def measurements(self, column: str | int) -> Array:
        """Return a column of floats, with NaN where a logger or a formula gave no number."""
        cells = self.cells(column)
        if (quick := self._plain_numbers(cells)) is not None:
            return quick
        cells = ["" if cell.strip().lower() in _FAULTS else cell for cell in cells]
        return self._careful_numbers(column, cells, np.nan)

    def error(self, row: int, column: str | int | None, message: str) -> InputError:
        """Return an error that names the file, the line of ``row`` and the column."""
        place = f"{self.name}, line {self.lines[row]}"
        if column is not None:
            position = self._position(column)
            place += f", column “{self.header[position][:60] or position + 1}”"
        return InputError(f"{place}: {message}")

    @cached_property
    def decimal(self) -> str | None:
        """The table's decimal mark, or None if its cells leave that open."""
        if self.stated_decimal:
            return self.stated_decimal
        stride = max(1, len(self) // _ROWS_FOR_DECIMAL_MARK)
        return self._only(decimal_marks(chain.from_iterable(self.rows[::stride])))

    @staticmethod
    def _only(marks: set[str]) -> str | None:
        return next(iter(marks)) if len(marks) == 1 else None

    def _position(self, column: str | int) -> int:
        if isinstance(column, int):
            return column
        self.require([column])
        return self.find(column) or 0

    def _plain_numbers(self, cells: list[str]) -> Array | None:
        """Convert a whole column at once, if no cell needs thought."""
        joined = "\0".join(cells)
        if "_" in joined or not joined.isascii():
            return None
        if "," in joined:
            if "." in joined or self.decimal != ",":
                return None
            cells = joined.replace(",", ".").split("\0")
        elif "." in joined and self.separator != "," and self.decimal != ".":
            return None
        try:
            values = np.fromiter(map(float, cells), float)
        except ValueError:
            return None
        return values if len(values) == len(self) and np.isfinite(values).all() else None

    def _careful_numbers(self, column: str | int, cells: list[str], blank: float | None) -> Array:
        decimal = self.decimal or self._only(decimal_marks(cells))
        known: dict[str, float] = {}
        for row, cell in enumerate(cells):
            if cell not in known:
                known[cell] = self._number(row, column, cell, decimal, blank)
        return np.array([known[cell] for cell in cells], dtype=float)

    def _number(
        self, row: int, column: str | int, cell: str, decimal: str | None, blank: float | None
    ) -> float:
        cell = cell.strip().removeprefix("'")
        if blank is not None and cell.lower() in _NO_VALUE:
            return blank
        if not cell:
            raise self.error(row, column, "the cell is empty. Give a number.")
        # Only semicolons hint that the point in 1.234 may group thousands.
        if "," not in cell and (self.separator == "," or (not decimal and self.separator != ";")):
            decimal = "."
        try:
            return parse_number(cell, decimal)
        except AmbiguousNumberError as doubt:
            advice = "Write it without a thousands separator, or with another decimal place."
            fact = str(self.error(row, column, f"{doubt}."))
            raise InputError(Notice("ambiguous-number", fact, advice)) from None
        except ValueError as fault:
            raise self.error(row, column, f"{fault}. Give a plain number.") from None
