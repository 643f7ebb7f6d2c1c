"""Find the columns that give a meter file, a price file or a profile its dates and times."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.tables import Table
from pvdesigner.timeseries import words
from pvdesigner.timeseries.stamps.cells import CLOCK, is_number, looks_like_time, starts
from pvdesigner.timeseries.stamps.headings import match_roles
from pvdesigner.timeseries.stamps.spelling import STAMP_ZONES, read_stamp
from pvdesigner.timeseries.words import says

DATE_PARTS = ("year", "month", "day", "day_of_year", "hour", "minute", "clock")
PERIODS_PER_DAY = (24, 48, 96, 144, 288)
_HALF = re.compile(r"[ap]\.? ?m\.?", re.IGNORECASE)
_COUNT = re.compile(r"\d+([.,]\d+)?", re.ASCII)
_SAMPLE_ROWS = 6000


@dataclass(frozen=True)
class _Column:
    place: int
    heading: str
    cells: list[str]
    """Its different cells, in the order in which they first occur."""

    @cached_property
    def first(self) -> list[str]:
        return starts(self.cells[:40])[0]

    @cached_property
    def whole_numbers(self) -> list[int]:
        """Its different numbers, or none unless all are small and whole."""
        is_whole = all(re.fullmatch(r"\d{1,4}(\.0+)?", cell, re.ASCII) for cell in self.cells)
        return sorted({int(float(cell)) for cell in self.cells}) if is_whole else []

    @property
    def is_date(self) -> bool:
        cell = self.first[0]
        if len(self.cells) < 2 and not looks_like_time(cell):
            return False
        is_amount = is_number(cell) and not cell.isdigit()
        return (not is_amount and read_stamp(cell) is not None) or self._counts_time

    @property
    def _counts_time(self) -> bool:
        """Say whether it holds Unix time or a spreadsheet's day numbers."""
        if not all(read_stamp(cell, counts=True) and is_number(cell) for cell in self.first[:3]):
            return False
        if match_roles([self.heading]).keys() & {"stamp", "date", "clock"}:
            return True
        counts = [float(cell.replace(",", ".")) for cell in self.first if _COUNT.fullmatch(cell)]
        if len(counts) < 20:
            return False
        unit_s = 86_400 if counts[0] < 1e6 else 1 if counts[0] < 1e11 else 1e-3
        steps_min = np.rint(abs(np.diff(counts)) * unit_s / 60)
        return any(np.mean(steps_min == step) > 0.8 for step in (1, 5, 10, 15, 30, 60))

    @property
    def has_time(self) -> bool:
        """Say whether it has several times a day, as the date of a revision has not."""
        stamps = [read_stamp(cell, counts=True) for cell in starts(sorted(self.cells)[:12])[0]]
        times = {(*stamp.date[0].tolist(), int(stamp.second[0])) for stamp in stamps if stamp}
        return len(times) > 2 * len({time[:3] for time in times})

    @property
    def is_clock(self) -> bool:
        if len(self.cells) < 4:
            return False
        is_named = says(self.heading, words.PERIOD) or "clock" in match_roles([self.heading])
        written_oddly = is_named and re.fullmatch(r"\d\d?\.\d\d(\.\d\d)?", self.first[0])
        in_hhmm = is_named and max(self.whole_numbers, default=0) >= 2300
        return bool(CLOCK.fullmatch(self.first[0]) or written_oddly or in_hhmm)

    @property
    def numbers_periods(self) -> bool:
        """Say whether it counts through the hours, or the shorter periods, of a day."""
        numbers = self.whole_numbers
        if not numbers or numbers[0] > 1 or len(numbers) <= numbers[-1] - 2:
            return False
        in_order = np.mean(abs(np.diff([float(cell) for cell in self.cells] * 2)) == 1) > 0.8
        fits = any(n - 1 <= numbers[-1] <= n + n // 24 for n in PERIODS_PER_DAY)
        return fits and bool(in_order or says(self.heading, words.PERIOD))


def time_columns(table: Table) -> dict[str, int]:
    """Return the place of each part of the time stamps, or nothing if the table has no dates.

    Besides the roles of :func:`read_stamps`, ``period`` counts through a day, ``quarter`` through
    an hour, and ``zone`` names the clock.
    """
    columns = _columns(table)
    # Of an interval's two ends, the start is read.
    columns.sort(key=lambda column: marks_end(column.heading))
    dates = [column for column in columns if column.is_date]
    dates = [column for column in dates if len(column.cells) > 1] or dates[: len(table) < 300]
    named = {role: places[0] for role, places in match_roles(table.header).items()}
    others = [column for column in columns if column not in dates]

    if timed := [column for column in dates if column.has_time]:
        time = {"stamp": timed[0].place}
    else:
        time = {"stamp": dates[0].place} if dates else _date_parts(named)
        if not time:
            return {}
        others = [column for column in others if column.place not in time.values()]
        time |= _time_of_day(others, named)
        if not time.keys() & {"stamp", "clock", "hour", "period"}:
            return {}
    for column in others:
        if all(map(_HALF.fullmatch, column.cells)):
            time.setdefault("half", column.place)
        elif all(cell.lower() in STAMP_ZONES for cell in column.cells) and len(column.cells[0]) > 1:
            time.setdefault("zone", column.place)
    return time


def _columns(table: Table) -> list[_Column]:
    rows = table.rows[:_SAMPLE_ROWS]
    different = (dict.fromkeys(cell.strip() for cell in cells) for cells in zip(*rows, strict=True))
    return [
        _Column(place, table.header[place], filled)
        for place, cells in enumerate(different)
        if (filled := [cell for cell in cells if cell])
    ]


def _date_parts(named: dict[str, int]) -> dict[str, int]:
    if not ({"month", "day"} <= named.keys() or "day_of_year" in named):
        return {}
    return {role: named[role] for role in ("year", "month", "day", "day_of_year") if role in named}


def _time_of_day(columns: list[_Column], named: dict[str, int]) -> dict[str, int]:
    if clocks := [column for column in columns if column.is_clock]:
        return {"clock": clocks[0].place}
    periods = [column for column in columns if column.numbers_periods]
    periods.sort(key=lambda column: not says(column.heading, words.PERIOD))
    hour = periods[0].place if periods else named.get("hour")
    if hour is None:
        return {}
    if "minute" in named:
        return {"hour": hour, "minute": named["minute"]}
    if not periods:
        return {"hour": hour}
    quarters = [
        column.place
        for column in columns
        if column.whole_numbers == [1, 2, 3, 4] and says(column.heading, r"interval|quart\w*")
    ]
    return {"period": hour, "quarter": quarters[0]} if quarters else {"period": hour}


def marks_end(heading: str) -> bool:
    return says(heading, words.END) and not says(heading, words.START)


def refuse_unread_dates(table: Table) -> None:
    """Refuse a table in which no dates were found, if one of its columns seems to hold some.

    Its values would otherwise be taken to start on 1 January.
    """
    for place, heading in enumerate(table.header):
        cells = [cell for cell in dict.fromkeys(table.text(place)) if cell]
        if (
            len(cells) > 1
            and len(table.header) > 1
            and _may_be_dates(_Column(place, heading, cells))
        ):
            raise InputError(
                Notice(
                    "dates-unread",
                    f"{table.name}, column “{heading[:60] or place + 1}”: “{cells[0][:60]}” looks "
                    "like a date or a time, but is not understood.",
                    "Write the dates like 2024-06-21 13:30. If the values start on 1 January at "
                    "00:00, you can remove the column instead.",
                )
            )


def _may_be_dates(column: _Column) -> bool:
    first = column.cells[:12]
    if CLOCK.fullmatch(column.first[0]):
        return not re.match(r"0?0:|0?1:00|12:\d\d.*a", column.first[0], re.IGNORECASE)
    if column.whole_numbers == list(range(1, 13)):  # Months.
        return int(float(first[0])) != 1
    if all(map(is_number, first)):
        is_named = match_roles([column.heading]).keys() & {"stamp", "date", "clock"}
        return bool(is_named) and not re.fullmatch(r"[01]([.,]\d*)?", first[0])
    with_digits = sum(bool(re.search(r"\d", cell)) and not is_number(cell) for cell in first)
    is_month = len(column.cells) == 12 and not with_digits and not re.match(r"(?i)jan", first[0])
    return is_month or (len(column.cells) >= 12 and with_digits > len(first) / 2)
