"""Find a table's separator and header, and read its rows."""

import csv
import os
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice

from pvdesigner.base.errors import InputError
from pvdesigner.base.tables.table import Table, column_key
from pvdesigner.base.tables.text import TextFile, open_text
from pvdesigner.base.tables.writing import restore

SEPARATORS = (",", ";", "\t", "|", " ")
"""In order of preference. A space stands for any run of spaces."""
MAX_COLUMNS = 1000
MAX_ABSENT_CELLS = 10_000_000
"""Rows may stop short of the header by this many cells in all."""
_LINES_ABOVE_HEADER = 200
_END = "\x1e"
_NUMBER = re.compile(r"[+-]?\d[\d.,]*(?:[eE][+-]?\d+)?")
_QUOTED_ROW = re.compile(r'"((?:[^"]++|"")*+)"[,;\t]*\n?')
_SUMMARY = re.compile(r"(?:totals?|sum(?:me)?|gesamt|mean|average|mittel(?:wert)?)\W*", re.I)


@dataclass(frozen=True)
class TableLayout:
    """Where a table starts and how its cells are parted."""

    separator: str
    header: tuple[str, ...]
    skip: int
    """The number of lines before the first row."""

    def split(self, line: str) -> list[str]:
        """Return the cells of one line, without padding or empty cells at the end."""
        try:
            return _trimmed(next(_reader([line], self.separator), []))
        except csv.Error:
            return []


def _trimmed(row: list[str]) -> list[str]:
    cells = [cell.strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _reader(lines: Iterable[str], separator: str):  # type: ignore[no-untyped-def]
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def find_layout(file: TextFile, score: Callable[[list[str]], float]) -> TableLayout | None:
    """Return the line and separator whose cells ``score`` highest as a header, if above zero."""
    separators: tuple[str, ...] = SEPARATORS
    if stated := re.match(r'"?sep=(.)', file.head[0], re.IGNORECASE):
        separators = tuple(dict.fromkeys([*(s for s in SEPARATORS if s == stated[1]), *SEPARATORS]))
    lines = [(number, line) for number, line in enumerate(file.head, 1) if line.strip(" \t,;")]
    best, layout = 0.0, None
    for separator in separators:
        if separator == " " and best > 1:  # Any title has spaces, so they are the last resort.
            break
        splitter = TableLayout(separator, (), 0)
        for number, line in lines[:_LINES_ABOVE_HEADER]:
            cells = splitter.split(line.lstrip("\ufeff"))
            if cells and (points := score(cells[:MAX_COLUMNS])) > best:
                best, layout = points, TableLayout(separator, tuple(map(restore, cells)), number)
    if layout and len(layout.header) > MAX_COLUMNS:
        raise InputError(f"{file.name} has more than {MAX_COLUMNS:,} columns. Remove some.")
    return layout and _with_unnamed_columns(file, layout)


def _with_unnamed_columns(file: TextFile, layout: TableLayout) -> TableLayout:
    """Keep the empty cells at the header's end if the rows have something under them."""
    below = [line for line in file.head[layout.skip :][:_LINES_ABOVE_HEADER] if line.strip()]
    separators = file.head[layout.skip - 1].count(layout.separator)
    if layout.separator == " " or any(line.count(layout.separator) > separators for line in below):
        return layout
    width = min(max((len(layout.split(line)) for line in below), default=0), MAX_COLUMNS)
    return replace(layout, header=layout.header + ("",) * (width - len(layout.header)))


def unquoted(file: TextFile) -> TextFile:
    """Undo what a spreadsheet does if it expects another separator: it quotes each whole row."""
    last = [line for line in file.head[-20:] if line.strip(" \t,;")][-5:]
    cells = [found[1] for line in last if (found := _QUOTED_ROW.fullmatch(line))]
    if 2 * len(cells) <= len(last) or not all(re.search("[,;\t]", cell) for cell in cells):
        return file
    if all(re.fullmatch(r"\s*[+-]?[\d.]*\d,[\d.]+", cell) for cell in cells):  # Single numbers.
        return file
    rows = (
        found[1].replace('""', '"') + "\n" if (found := _QUOTED_ROW.fullmatch(line)) else line
        for line in file.lines()
    )
    return replace(file, text="".join(rows))


def open_table(
    path: str | os.PathLike[str], score: Callable[[list[str]], float], *, max_bytes: int
) -> TextFile:
    """Open a text file, or the sheet of a workbook whose header ``score`` rates highest."""

    def sheet_score(sheet: TextFile) -> float:
        layout = find_layout(sheet, score)
        return score(list(layout.header)) if layout else 0

    return open_text(path, max_bytes=max_bytes, score=sheet_score)


def is_summary(cell: str) -> bool:
    """Say whether a cell labels a row of totals or means."""
    return cell[:1].isalpha() and bool(_SUMMARY.fullmatch(cell))


def _is_comment(cells: list[str], as_wide_as_header: bool) -> bool:
    """Tell a remark after ``#`` from a row whose first cell is a name such as ``#1``."""
    numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in cells[1:])
    spaced = cells[0][1:2] in ("", " ", "#")
    return len(cells) == 1 or not (as_wide_as_header or numbers > spaced)


def read_chunks(
    file: TextFile,
    layout: TableLayout,
    *,
    max_rows: int,
    chunk_cells: int = 200_000,
    decimal: str | None = None,
    notes: Callable[[list[str]], bool] | None = None,
    skip_summaries: bool = False,
    more_tables: bool = False,
) -> Iterator[Table]:
    """Yield the rows a few at a time, so that a large file never sits in memory as text.

    Empty rows, ``#`` comments and repeats of the header are passed over, and so are short rows
    that ``notes`` accepts, such as a legend under the table, and with ``skip_summaries`` rows
    of totals or means. With ``more_tables``, another header with the same first name ends it.
    """
    file.check_length(max_rows)
    width, header = len(layout.header), list(layout.header)
    reader = _reader(chain(islice(file.lines(), layout.skip, None), [_END]), layout.separator)
    rows: list[list[str]] = []
    lines: list[int] = []
    total, absent, line, ended = 0, 0, layout.skip, False
    try:
        for row in reader:
            if ended := row == [_END]:
                break
            if row and row[-1].endswith(_END):
                break
            line = layout.skip + reader.line_num
            first = row[0].strip() if row else ""
            if skip_summaries and is_summary(first):
                continue
            if (
                len(row) != width
                or not (first and row[-1])
                or first == header[0]
                or first[0] == "#"
            ):
                cells = _trimmed(row)
                comment = first.startswith("#") and _is_comment(cells, len(row) == width)
                if not cells or cells == header or comment or cells == ["\x1a"]:
                    continue
                if ended := more_tables and first == header[0] != "":
                    break
                alone = [cell for cell in cells if cell] if notes else cells
                if notes and (len(cells) < width or len(alone) == 1) and notes(alone):
                    continue
                if len(cells) > width:
                    raise _too_wide(file, layout, line, len(cells))
                if (absent := absent + max(width - len(row), 0)) > MAX_ABSENT_CELLS:
                    raise _too_sparse(file, width)
                row = (row + [""] * width)[:width]
            rows.append(row)
            lines.append(line)
            if (total := total + 1) > max_rows:
                raise file.too_long(max_rows)
            if len(rows) * width >= chunk_cells:
                table = Table(file.name, layout.header, rows, lines, layout.separator, decimal)
                yield table
                decimal, rows, lines, absent = table.decimal, [], [], 0
    except csv.Error:
        ended = False
    if not ended:
        raise InputError(
            f"{file.name}, after line {line}: a quotation mark is never closed. Close or remove it."
        )
    if rows:
        yield Table(file.name, layout.header, rows, lines, layout.separator, decimal)


def read_table(
    path: str | os.PathLike[str] | TextFile,
    columns: Collection[str],
    *,
    max_rows: int,
    max_bytes: int = 200_000_000,
    allow_empty: bool = False,
) -> Table:
    """Read a whole table. Its header is the line that holds the most of ``columns``.

    Not all of ``columns`` need be there: see :meth:`Table.require`. Of a workbook, the sheet with
    the best header is read; to choose another, pass one of :func:`open_sheets`.
    """
    keys = {column_key(name) for name in columns}

    def known(cells: Iterable[str]) -> int:
        return len(keys.intersection(map(column_key, cells)))

    file = path if isinstance(path, TextFile) else open_table(path, known, max_bytes=max_bytes)
    layout = find_layout(file, known)
    if layout is None:
        raise InputError(
            f"{file.name} has no header row with the columns {', '.join(columns)}. "
            "Add one, or choose another file."
        )
    whole = (max_rows + 1) * len(layout.header)
    tables = list(read_chunks(file, layout, max_rows=max_rows, chunk_cells=whole))
    if not tables and not allow_empty:
        raise InputError(f"{file.name} has a header but no rows. Add at least one.")
    return tables[0] if tables else Table(file.name, layout.header, [], [], layout.separator)


def _too_sparse(file: TextFile, width: int) -> InputError:
    return InputError(
        f"{file.name} has a header of {width:,} columns over much shorter rows, which lack more "
        f"than the limit of {MAX_ABSENT_CELLS:,} cells. Remove the columns that are not used."
    )


def _too_wide(file: TextFile, layout: TableLayout, line: int, count: int) -> InputError:
    advice = (
        "If its numbers have decimal commas, save it with semicolons between the cells."
        if layout.separator == ","
        else "Name every column, or remove the extra cells."
    )
    return InputError(
        f"{file.name}, line {line}: {count} cells where {len(layout.header)} are expected. {advice}"
    )
