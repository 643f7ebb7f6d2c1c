"""Find the records in a meter or price file, whose headings may be anything or absent."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import pairwise, zip_longest

from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.tables import Table, TableLayout, TextFile, read_chunks
from pvdesigner.timeseries import words
from pvdesigner.timeseries.stamps.cells import CLOCK, DATE, is_number, looks_like_time
from pvdesigner.timeseries.words import says

MAX_ROWS, MAX_COLUMNS, MAX_VALUES = 500_000, 600, 1_000_000
BLOCK_HEADING = "Heading of the block"
_LINES_ABOVE, _LINES_BELOW, _SAMPLE = 200, 20, 60
_NO_VALUE = re.compile(r"-?(nan|inf\w*)|n/?[ae]|null|-*|#[A-Z/0]+[!?]?", re.IGNORECASE)
_WITH_UNIT = re.compile(
    r"(?i)([-+]?)([$€£¥]?) ?([-+]?\d[\d.,]*)\s?([$€£¥¢]|(?:[^\d\s]{1,4}/)?[km]?wh?)?"
)
_ONE_CELL = "\x1f"
"""The separator of a file with one column, whose commas are decimal marks."""


@dataclass(frozen=True, eq=False)
class Records:
    """A file's rows of values, without titles and totals. Headings may be empty."""

    table: Table
    title: Sequence[Sequence[str]] = ()
    """The cells of each line above the headings."""
    has_day_rows: bool = False
    market_offset_h: float | None = None
    """The standard time that the format prescribes, in the market that it comes from."""


@dataclass(frozen=True)
class _Shape:
    """The places at which a record has dates or times, and numbers."""

    times: list[int]
    numbers: list[int]

    def fits(self, cells: Sequence[str]) -> bool:
        if not self.times:
            cell = cells[self.numbers[0]].strip() if self.numbers[0] < len(cells) else "?"
            return is_number(cell) or bool(_NO_VALUE.fullmatch(cell))
        times = [cells[at] for at in self.times if at < len(cells)]
        if not any(map(looks_like_time, times)):
            return False
        named = [cell for cell in times if cell.lstrip()[:1].isalpha()]
        return not named or (sum(map(bool, cells)) > 1 and not self.is_summary(named))

    def is_heading(self, cells: Sequence[str]) -> bool:
        """Tell headings, of which the first is empty, from a row that lacks its first number."""
        texts = (cells[at] for at in self.numbers if at < len(cells))
        return not self.times and not all(is_number(t) or _NO_VALUE.fullmatch(t) for t in texts)

    def has_number(self, cells: Sequence[str]) -> bool:
        return any(is_number(cells[at]) for at in self.numbers if at < len(cells))

    @staticmethod
    def is_summary(cells: Sequence[str]) -> bool:
        return any(says(cell, words.SUMMARY) for cell in cells)


def find_records(file: TextFile) -> Records:
    """Learn the shape of a record from the middle of the file's head, and keep what has it."""
    lines = [
        (number, line.lstrip("\ufeff"))
        for number, line in enumerate(file.head, 1)
        if line.strip(' \t,;"')
    ]
    sample = [line for _, line in lines[len(lines) // 2 :][:_SAMPLE]]
    splitter = TableLayout(_separator(sample), (), 0)
    rows = [splitter.split(line) for line in sample]
    width = max(map(len, rows), default=0)
    top = [splitter.split(line) for _, line in lines[:_LINES_ABOVE]]
    if max(map(len, [*top, *rows]), default=0) > MAX_COLUMNS:
        raise InputError(f"{file.name} has more than {MAX_COLUMNS} columns. Remove some.")
    shape = max(map(_shape, rows[::7]), key=_richness, default=_Shape([], []))
    if not _richness(shape):
        raise _no_table(file)
    runs = (n for n in range(len(top)) if all(map(shape.fits, top[n : n + 3])))
    first = next((n for n in runs if not shape.is_heading(top[n])), None)
    if first is None:
        raise _no_table(file)
    header, title = _header(top[:first], width)

    layout = TableLayout(splitter.separator, ("",) * len(header), lines[first][0] - 1)
    whole = (MAX_ROWS + 1) * len(header)
    table = next(read_chunks(file, layout, max_rows=MAX_ROWS, chunk_cells=whole), None)
    if table is None or not (table := _only_records(replace(table, header=header), shape, title)):
        raise _no_table(file)
    return Records(reduce(_unit_to_heading, range(len(header)), table), title)


def check_values(name: str, count: int) -> None:
    """Refuse a file that holds several values in a row if they are too many in all."""
    if count > MAX_VALUES:
        raise InputError(
            f"{name} has more than the limit of {MAX_VALUES:,} values. Keep the last year of "
            "one meter or one market."
        )


def _shape(cells: list[str]) -> _Shape:
    times = [at for at, cell in enumerate(cells) if looks_like_time(cell)]
    return _Shape(times, [at for at, c in enumerate(cells) if at not in times and is_number(c)])


def _richness(shape: _Shape) -> int:
    return 2 * len(shape.numbers) + len(shape.times)


def _only_records(table: Table, shape: _Shape, title: Sequence[Sequence[str]]) -> Table:
    """Drop the totals, and the headings between blocks of rows. What those say becomes a column.

    A row that has a value but no readable date is kept, so that it is refused by its line.
    """
    fits = [shape.fits(row) for row in table.rows]
    end = len(fits)
    while end > max(len(fits) - _LINES_BELOW, 1) and not fits[end - 1]:
        end -= 1
    kept, headings, dates = [], [], []
    heading = _joined(table.header)
    date = _date_in([cell for cells in (*title[-2:], table.header) for cell in cells])
    for number, row in enumerate(table.rows[:end]):
        if not fits[number]:
            is_heading = _joined(row) == heading or (shape.times and not shape.has_number(row))
            if is_heading or (shape.times and shape.is_summary(row)):
                date = _date_in(row) or date
                if sum(map(bool, row)) > 1 and not re.search(r"\d\d", "".join(row)):
                    heading = _joined(row)
                continue
        kept.append(number)
        headings.append(heading)
        dates.append(date)
    table = table.take(kept)
    if len(set(headings)) > 1:
        table = _with_column(table, BLOCK_HEADING, headings)
    has_only_clocks = all(
        CLOCK.match(row[at].strip()) for row in table.rows[:1] for at in shape.times
    )
    return _with_column(table, "Date", dates) if has_only_clocks and len(set(dates)) > 1 else table


def _joined(cells: Sequence[str]) -> str:
    return " ".join(" ".join(cells).split())


def _date_in(cells: Sequence[str]) -> str:
    return next((found[0] for cell in reversed(cells) if (found := DATE.search(cell[:200]))), "")


def _with_column(table: Table, heading: str, cells: list[str]) -> Table:
    rows = [[*row, cell] for row, cell in zip(table.rows, cells, strict=True)]
    return replace(table, header=(*table.header, heading), rows=rows)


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


def _header(above: list[list[str]], width: int) -> tuple[tuple[str, ...], list[list[str]]]:
    """Return the nearest line that is wide enough, and the others, which are the title.

    A line of units under the names joins them.
    """
    wide = [n for n in range(len(above))[-3:] if len(above[n]) >= width]
    if not wide:
        return ("",) * width, above
    names, title = above[wide[-1]], above[: wide[-1]] + above[wide[-1] + 1 :]
    if len(wide) > 1 and all(map(_is_unit_or_format, filter(None, names))):
        pairs = zip_longest(title.pop(wide[-2]), names, fillvalue="")
        names = [f"{name} [{unit}]" if unit else name for name, unit in pairs]
    elif len(wide) > 1 and not names[0]:  # The second line of headings that take two.
        pairs = zip_longest(title.pop(wide[-2]), names, fillvalue="")
        names = [f"{upper} {lower}".strip() for upper, lower in pairs]
    return tuple(names), title


def _is_unit_or_format(cell: str) -> bool:
    pattern = r"|[-$€£¥]|units?|(\S{1,4} ?/ ?)?[km]?(wh?|varh?|va)"
    pattern += r"|[ymdhs]{2,4}([-./: ][ymdhs]{2,4})*"
    return bool(re.fullmatch(pattern, cell.strip("[]() ").lower()))


def _no_table(file: TextFile) -> InputError:
    return InputError(
        Notice(
            "no-table",
            f"{file.name} holds no table of values.",
            "Give a year in steps of an hour or less: dates and times beside the values, or one "
            "bare column of numbers.",
        )
    )
