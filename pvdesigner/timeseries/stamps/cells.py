"""Tell the cells that hold dates and times, and cut intervals down to their starts."""

import re
from collections.abc import Sequence

from pvdesigner.base.tables import parse_number

DATE = re.compile(r"\d{4}[-./]\d\d?[-./]\d\d?|\d\d?[-./]\d\d?[-./]\d{2,4}")
CLOCK = re.compile(r"\d\d?(?::\d\d.{0,12}|h\d\d| ?[ap]\.?m\.?)", re.IGNORECASE)
_LIKE_TIME = re.compile(
    r"""[\s'="]*(?:[^\W\d]{2,10}[.,]?\s+){0,2}"""
    r"(?:\d{1,4}[-./]\d\d?[-./]\d{1,4}(?!\d)|\d\d?[:h]\d\d|\d\d?[-./]\d\d?\.?\s+\d|\d{4}\s?[年년]"
    r"|\d\d?\w{0,2}[-./ ]*(?:de )?[^\W\d]{3,10}[-./, ]*(?:de )?\d\d"
    r"|[^\W\d]{3,10}\.? \d\d?\w{0,2},? \d"
    r"|(?:19|20)\d\d[01]\d[0-3]\d(?:\d\d){0,3}(?![\d.,]))"
)
_NOISE = re.compile(
    r"""(?i)^['="]+|"$|\b(?:klo?|uhr|um|at|hrs|godz)\b\.?|(?<=\d)(?:st|nd|rd|th)\b"""
)
_RANGES = (
    # Markets name the clock only around its changes, where the order of the rows says as much.
    re.compile(r"(.*?\d:\d\d[^(]*?) ?(?:\(\w+\))? ?(?:- |–|(?:to|bis|tot|à) ) ?(\d.*)", re.I),
    re.compile(r"(.*\d:\d\d(?::00)?)-(\d\d?:\d\d(?::00)?)"),
    re.compile(r"((?:.* )?\d\d?) ?[-–] ?(\d\d?)"),
)
_MOST_ZONES = 3
_LONGEST = 100


def is_number(cell: str) -> bool:
    try:
        parse_number(cell.strip().removeprefix("'"), ".")
    except ValueError:
        return False
    return True


def looks_like_time(cell: str) -> bool:
    """Say whether a cell starts with a date or a time of day, be it readable or not."""
    return bool(_LIKE_TIME.match(cell[:_LONGEST]))


def starts(cells: Sequence[str]) -> tuple[list[str], bool]:
    """Return a column's stamps without words such as “Uhr”, and say whether they were intervals.

    An interval, such as ``13:00 - 14:00`` or ``2024-06-01 13-14``, gives its start.
    """
    tidy = {
        cell: " ".join(_NOISE.sub("", cell[:_LONGEST]).split()) for cell in dict.fromkeys(cells)
    }
    first = [text for text in list(tidy.values())[:30] if text]
    for pattern in _RANGES:
        found = [match for text in first if (match := pattern.fullmatch(text))]
        # In 13:00-05:00 the second time is a zone, which hardly ever changes.
        if 2 * len(found) <= len(first) or len({match[2] for match in found}) <= _MOST_ZONES:
            continue
        hours = pattern is _RANGES[-1]
        if hours and any((int(m[2]) - int(m[1].split()[-1])) % 24 > 2 for m in found):
            continue
        for cell, text in tidy.items():
            if match := pattern.fullmatch(text):
                tidy[cell] = f"{match[1]}:00" if hours else match[1]
        return [tidy[cell] for cell in cells], True
    return [tidy[cell] for cell in cells], False
