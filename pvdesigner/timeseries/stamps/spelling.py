"""Dates and times in the spellings that people use, parsed a whole column at a time."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.tables import Table

ORDERS = {"ymd": (0, 1, 2), "dmy": (2, 1, 0), "mdy": (2, 0, 1)}
"""Where the year, the month and the day stand."""
TYPICAL_YEAR = 2001
ZONES = {
    "utc": 0, "gmt": 0, "cet": 1, "mez": 1, "eet": 2, "aest": 10,
    "est": -5, "cst": -6, "mst": -7, "pst": -8, "akst": -9, "hst": -10,
}  # fmt: skip
"""The standard times that are known by name, in hours from UTC."""
STAMP_ZONES = ZONES | {
    "z": 0, "cest": 2, "mesz": 2, "eest": 3, "aedt": 11, "bst": 1,
    "edt": -4, "cdt": -5, "mdt": -6, "pdt": -7, "akdt": -8,
}  # fmt: skip
_MONTHS = {
    name: number
    for number, names in enumerate(
        (
            "jan jän ene gen",
            "feb fév fev",
            "mar mär mrz maa mrt",
            "apr avr abr",
            "may mai mag mei",
            "jun juin giu",
            "jul juil lug",
            "aug aoû aou ago",
            "sep set",
            "oct okt ott out",
            "nov",
            "dec dez déc dic",
        ),
        1,
    )
    for name in names.split()
}
_DATE = (
    r"(?:(?P<compact>\d{8})|(?:[^\W\d]{2,9}\.?,? +(?=\S+[ ./-]+\S+[ ./-]+\d+(?![\d:])))?"
    r"(?P<a>\d{1,4}|[^\W\d]{3,10})[-/., ]+(?P<b>\d{1,2}|[^\W\d]{3,10})"
    r"(?:[-/., ]+(?P<c>\d{1,4})(?![\d:]))?\.?)"
)
_CLOCK = (
    r"(?:(?P<h>\d{1,2})[:.h](?P<m>\d\d)(?:[:.](?P<s>\d\d)(?:[.,](?P<f>\d+))?)?"
    r"|(?P<hh>\d\d)(?P<mm>\d\d)(?P<ss>\d\d)?|(?P<hour>\d{1,2}))"
    r" ?(?P<half>[ap])?(?(half)\.? ?m\.?)"
    rf" ?(?P<zone>{'|'.join(STAMP_ZONES)})?"
    r"(?:(?P<sign>[+-])(?P<zh>\d\d?):?(?P<zm>\d\d)?)?"
)
_UNTIL = r"(?:/(?:\d{4}-\d\d-\d\d[T ][\d:.+Z-]+|PT\w+))?"
_STAMP = re.compile(rf"{_DATE}(?:[T ,:_-]*{_CLOCK}{_UNTIL})?", re.IGNORECASE)
_COUNT = re.compile(r"(?:\d{5}|\d{9}|1\d{9}|1\d{12})(?:[.,]\d+)?", re.ASCII)
_SHAPE = str.maketrans("0123456789", "0000000000")
_LONGEST = 60


@dataclass(frozen=True, eq=False)
class Stamps:
    """Time stamps whose day-month order may still be open."""

    date: Array
    """The three numbers of each date, in the order written."""
    second: Array
    """Seconds since midnight, up to 24:00."""
    zone_s: Array | None = None
    orders: frozenset[str] = frozenset({"ymd"})
    """The orders that the spelling allows."""


class BadStampError(ValueError):
    """A cell that is no date. ``args[0]`` is its row."""


def parse_stamps(cells: Sequence[str]) -> Stamps:
    """Parse dates with or without a time. Cells of the same shape are cut at the same places."""
    if max(map(len, cells)) > _LONGEST:
        raise BadStampError(next(row for row, cell in enumerate(cells) if len(cell) > _LONGEST))
    digits = np.array(cells, dtype=str).view(np.int32).reshape(len(cells), -1) - ord("0")
    shapes: dict[str, int] = {}
    shaped = "\0".join(cells).translate(_SHAPE).split("\0")
    kinds = np.array([shapes.setdefault(shape, len(shapes)) for shape in shaped])
    date = np.zeros((len(cells), 3), np.int16)
    second, zone_s = np.zeros(len(cells), np.int32), np.zeros(len(cells), np.int32)
    orders, zoned = set(ORDERS), set()
    for shape, kind in shapes.items():
        rows = np.flatnonzero(kinds == kind)
        if not (match := _STAMP.fullmatch(shape)) or len(kinds) != len(cells):
            raise BadStampError(min(rows[0], len(cells) - 1))
        part = _Parts(match, digits[rows])
        try:
            date[rows], allowed = part.date()
        except KeyError:
            raise BadStampError(rows[0]) from None
        second[rows], zone_s[rows] = part.second(), part.zone_s()
        orders &= allowed
        zoned.add(bool(match["zone"] or match["sign"]))
        if not orders or len(zoned) > 1:
            raise BadStampError(rows[0])
    return Stamps(date, second, zone_s if True in zoned else None, frozenset(orders))


@dataclass(frozen=True)
class _Parts:
    """The numbers in cells of one shape."""

    match: re.Match[str]
    digits: Array

    def number(self, *groups: str) -> Array:
        start, end = next((self.match.span(g) for g in groups if self.match[g]), (0, 0))
        return self.digits[:, start:end] @ 10 ** np.arange(end - start - 1, -1, -1)

    def date(self) -> tuple[Array, set[str]]:
        if self.match["compact"]:
            whole = self.number("compact")
            return np.column_stack([whole // 10_000, whole // 100 % 100, whole % 100]), {"ymd"}
        first, middle, last = (self.match[group] or "" for group in "abc")
        numbers = [self.number(group) for group in "abc"]
        orders = {"ymd"} if len(first) == 4 and first.isdigit() else set(ORDERS)
        if len(last) != 2:
            orders = orders if orders == {"ymd"} else {"dmy", "mdy"}
        if not last:
            numbers[2] += TYPICAL_YEAR
        for place, word in enumerate((first.lower(), middle.lower())):
            if not word.isdigit():
                numbers[place][:] = _MONTHS.get(word[:4]) or _MONTHS[word[:3]]
                orders &= {"mdy"} if place == 0 else {"dmy", "ymd"}
        return np.column_stack(numbers), orders

    def second(self) -> Array:
        hour, minute = self.number("h", "hh", "hour"), self.number("m", "mm")
        if half := self.match["half"]:
            hour = np.where(hour > 12, 99, hour % 12 + 12 * (half.lower() == "p"))
        second = self.number("s", "ss")
        if self.match["f"]:
            second += self.digits[:, self.match.start("f")] >= 5
        return np.where((minute > 59) | (second > 60), -1, hour * 3600 + minute * 60 + second)

    def zone_s(self) -> Array:
        sign = -1 if self.match["sign"] == "-" else 1
        named_h = 0 if self.match["sign"] else STAMP_ZONES[(self.match["zone"] or "z").lower()]
        return sign * (self.number("zh") * 3600 + self.number("zm") * 60) + named_h * 3600


def read_stamp(cell: str, *, counts: bool = False) -> Stamps | None:
    """Parse one cell if it is clearly a date. ``counts`` admits day numbers and Unix time."""
    if counts and _COUNT.fullmatch(cell):
        return _stamps_from_count(np.array([float(cell.replace(",", "."))]))
    if len(cell) < 6 or re.fullmatch(r"(?!(19|20)\d{6}(\d{2}){0,3}$)[+-]?\d*[.,]?\d*", cell):
        return None
    try:
        return parse_stamps([cell])
    except BadStampError:
        return None


def stamps_from_text(table: Table, date: int, clock: int | None) -> Stamps:
    """Read a column of dates, with the time in it or in the column ``clock``."""
    cells = [cell.strip() for cell in table.cells(date)]
    if _COUNT.fullmatch(cells[0]):
        counted = _stamps_from_count(table.numbers(date))
        if clock is None:
            return counted
        cells = ["{:04}-{:02}-{:02}".format(*day) for day in counted.date.tolist()]
    if clock is not None:
        # A spreadsheet that merges a day's cells keeps the date only in the first.
        for row in range(1, len(cells)):
            cells[row] = cells[row] or cells[row - 1]
        times = [cell.strip() for cell in table.cells(clock)]
        if all(map(str.isdigit, times)) and (max(map(len, times)) > 2 or max(map(int, times)) > 24):
            times = [time.zfill(4) for time in times]
        cells = [f"{day} {time}" for day, time in zip(cells, times, strict=True)]
    try:
        return parse_stamps(cells)
    except BadStampError as fault:
        row = fault.args[0]
        raise table.error(
            row,
            date,
            f"“{cells[row][:60]}” is not a date and time, or is not spelled like the others. "
            "Write it like 2024-06-21 13:30.",
        ) from None


def _stamps_from_count(count: Array) -> Stamps:
    """Read a spreadsheet's day numbers, or Unix time in seconds or milliseconds."""
    unix = count[0] > 1e6
    seconds = count / (1000 if count[0] > 1e11 else 1) if unix else (count - 25_569) * 86_400
    stamps = stamps_from_seconds(np.clip(seconds, -1e10, 1e10).round().astype(np.int64))
    return Stamps(stamps.date, stamps.second, np.zeros(len(count), np.int32) if unix else None)


def stamps_from_seconds(seconds: Array) -> Stamps:
    """Split seconds since 1970 into dates and times."""
    day = seconds.astype("datetime64[s]").astype("datetime64[D]")
    month = day.astype("datetime64[M]")
    months = month.astype(np.int64)
    date = np.column_stack([months // 12 + 1970, months % 12 + 1, (day - month).astype(int) + 1])
    return Stamps(date.astype(np.int16), (seconds % 86_400).astype(np.int32))


def days_since_1970(date: Array, order: str, *, typical: bool = False) -> tuple[Array, Array]:
    """Return each date's day number, and whether it is a real date in this order.

    The years of a ``typical`` year are only labels, so one that cannot be right is replaced.
    """
    year, month, day = (date[:, place].astype(np.int32) for place in ORDERS[order])
    year = np.where(year < 100, year + np.where(year < 50, 2000, 1900), year)
    if typical:
        year = np.where((year <= 1900) | (year >= 2100), TYPICAL_YEAR, year)
        year = np.where((month == 2) & (day == 29), year - year % 4, year)
    months = (year - 1970) * 12 + month - 1
    first, after = (
        n.astype("M8[M]").astype("M8[D]").astype(np.int32) for n in (months, months + 1)
    )
    real = (month >= 1) & (month <= 12) & (day >= 1) & (day <= after - first)
    return first + day - 1, real & (year > 1800) & (year < 2200)
