"""Find the table in a meter or price file, whose headings may be anything or absent."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce
from itertools import pairwise, zip_longest

from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import Layout, Table, TextFile, open_text, parse_number, read_chunks
from pvdesigner.timeseries.stamps.spelling import read_stamp

MAX_ROWS, MAX_BYTES, MAX_COLUMNS = 500_000, 50_000_000, 60
_LINES_ABOVE, _LINES_BELOW, _SAMPLE = 200, 20, 60
_RANGE = re.compile(r"(?:(?<=\d:\d\d)|(?<=T\)))\s*[-–]\s+\d.*|(?<=\d:\d\d)[-–]\d\d?:\d\d$")
_NO_VALUE = re.compile(r"-?(nan|inf\w*)|n/?a|null|#[A-Z/0]+[!?]?", re.IGNORECASE)
_WITH_UNIT = re.compile(
    r"(?i)([-+]?)([$€£¥]?) ?([-+]?\d[\d.,]*)\s?([$€£¥¢]|(?:[^\d\s]{1,4}/)?[km]?wh?)?"
)
_ONE_CELL = "\x1f"
"""The separator of a file with one column, whose commas are decimal marks."""


def read_rows(path: str) -> Table:
    """Return the records, without titles above and totals below. Headings may be empty."""
    file = open_text(path, max_bytes=MAX_BYTES)
    layout, kinds = _layout(file)
    tables = list(read_chunks(file, layout, max_rows=MAX_ROWS, chunk_cells=MAX_ROWS * MAX_COLUMNS))
    if not tables:
        raise _no_table(file)
    table, end = tables[0], len(tables[0])
    while end > max(len(table) - _LINES_BELOW, 1) and not _is_record(table.rows[end - 1], kinds):
        end -= 1
    table = replace(table, rows=table.rows[:end], lines=table.lines[:end])
    return reduce(_unit_to_heading, range(len(table.header)), table)


def _unit_to_heading(table: Table, column: int) -> Table:
    """Turn a column of cells like ``1.5 kWh`` or ``€80`` into numbers under a heading with it."""

    def split(cell: str) -> tuple[str, str]:
        found = _WITH_UNIT.fullmatch(cell.strip()) if len(cell) < 40 else None
        return (found[1] + found[3], found[2] + (found[4] or "")) if found else (cell, "")

    units = [split(row[column])[1] for row in table.rows[:_SAMPLE]]
    if not (unit := max(units, key=units.count)):
        return table
    cells = (
        number if its == unit else cell
        for cell in table.cells(column)
        for number, its in [split(cell)]
    )
    header = list(table.header)
    header[column] += f" [{unit}]"
    rows = [[*row[:column], next(cells), *row[column + 1 :]] for row in table.rows]
    return replace(table, header=tuple(header), rows=rows)


def is_number(cell: str) -> bool:
    try:
        parse_number(cell.strip().removeprefix("'"), ".")
    except ValueError:
        return False
    return True


def start_of(cell: str) -> str:
    """Cut an interval such as ``01.06.2024 13:00 - 01.06.2024 14:00`` down to its start."""
    cell = cell.strip()
    # Without spaces, the second time is a zone if a date stands in the same cell.
    is_range = " - " in cell or "–" in cell or (len(cell) <= 13 and cell.count(":") == 2)
    cell = _RANGE.sub("", cell) if is_range else cell
    # Markets name the clock only around its changes, where the order of the rows says as much.
    return cell.rpartition("(")[0].strip() if is_range and cell.endswith("T)") else cell


def is_stamp(cell: str) -> bool:
    return len(cell) < 100 and read_stamp(start_of(cell)) is not None and not _is_amount(cell)


def _is_amount(cell: str) -> bool:
    return is_number(cell) and not cell.strip().isdigit()


def _kind(cell: str) -> str:
    return "stamp" if is_stamp(cell) else "number" if is_number(cell) else "text"


def _is_record(cells: Sequence[str], kinds: list[str]) -> bool:
    """Say whether a row has a date where the records do, or else their first number."""
    kind = "stamp" if "stamp" in kinds else "number"
    place = kinds.index(kind)
    cell = cells[place].strip() if place < len(cells) else ""
    return _kind(cell) == kind or (kind == "number" and bool(_NO_VALUE.fullmatch(cell)))


def _layout(file: TextFile) -> tuple[Layout, list[str]]:
    """Learn the shape of a record from the middle of the file's head, and look for the first."""
    lines = [
        (number, line.lstrip("\ufeff"))
        for number, line in enumerate(file.head, 1)
        if line.strip(' \t,;"')
    ]
    sample = [line for _, line in lines[len(lines) // 2 :][:_SAMPLE]]
    splitter = Layout(_separator(sample), (), 0)
    rows = [splitter.split(line) for line in sample]
    if (width := max(map(len, rows), default=0)) > MAX_COLUMNS:
        raise InputError(
            f"{file.name} has more than {MAX_COLUMNS} columns. Give one row for each interval, "
            "with its date, its time and its value."
        )
    kinds = max(([*map(_kind, row)] for row in rows[::5]), key=_richness, default=[])
    if not _richness(kinds):
        raise _no_table(file)
    top = [splitter.split(line) for _, line in lines[:_LINES_ABOVE]]
    starts = (n for n in range(len(top)) if all(_is_record(row, kinds) for row in top[n : n + 3]))
    first = next(starts, None)
    if first is None:
        raise _no_table(file)
    header = _header(top[:first], width)
    if len(header) > MAX_COLUMNS:
        raise _no_table(file)
    return Layout(splitter.separator, header, lines[first][0] - 1), kinds


def _richness(kinds: list[str]) -> int:
    return len(kinds) - kinds.count("text")


def _separator(sample: list[str]) -> str:
    """Choose among the separators, of which the comma may as well be a decimal mark."""
    lines = [re.sub(r'"[^"]*"', "cell", line).strip() for line in sample]

    def mostly(holds: Callable[[str], object]) -> bool:
        return sum(map(bool, map(holds, lines))) > len(lines) / 2

    for separator in ";\t|":
        if mostly(re.compile(re.escape(separator)).search):
            return separator
    if mostly(is_number) and not _counts_rows(lines):
        return _ONE_CELL
    if mostly(re.compile(r"[^,]*:\d\d +-?\d+,\d+").fullmatch):
        return " "
    return "," if mostly(lambda line: "," in line) else " "


def _counts_rows(lines: list[str]) -> bool:
    """Tell ``17,250``, an hour or a Unix time and its value, from a number with a decimal comma."""
    firsts = [re.match(r"\d{1,13}(?=,)", line) for line in lines]
    counts = [int(found[0]) for found in firsts if found]
    steps = {abs(b - a) for a, b in pairwise(counts)}
    return len(counts) == len(lines) and (steps == {1} or min(counts) > 1e8)


def _header(above: list[list[str]], width: int) -> tuple[str, ...]:
    """Return the nearest line that is wide enough. A line of units under it joins its names."""
    wide = [cells for cells in above[-3:] if len(cells) >= width]
    if not wide:
        return ("",) * width
    names = wide[-1]
    if len(wide) > 1 and all(map(_is_unit_or_format, names)):
        pairs = zip_longest(wide[-2], names, fillvalue="")
        names = [f"{name} [{unit}]" if unit else name for name, unit in pairs]
    return tuple(names)


def _is_unit_or_format(cell: str) -> bool:
    pattern = r"|[-$€£¥]|units?|(\S{1,4} ?/ ?)?[km]?(wh?|varh?|va)"
    pattern += r"|[ymdhs]{2,4}([-./: ][ymdhs]{2,4})*"
    return bool(re.fullmatch(pattern, cell.strip("[]() ").lower()))


def _no_table(file: TextFile) -> InputError:
    return InputError(
        f"{file.name} holds no table of values. Give a year in steps of 15, 30 or 60 minutes: "
        "dates and times beside the values, or one bare column of numbers."
    )
