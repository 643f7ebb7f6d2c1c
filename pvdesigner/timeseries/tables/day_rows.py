"""Unfold a table with a row for each day and a column for each interval."""

import re
from collections import defaultdict
from dataclasses import replace

from pvdesigner.base.tables import Table
from pvdesigner.timeseries import words
from pvdesigner.timeseries.stamps.cells import is_number, looks_like_time
from pvdesigner.timeseries.stamps.columns import PERIODS_PER_DAY, time_columns
from pvdesigner.timeseries.stamps.headings import match_roles
from pvdesigner.timeseries.tables.records import Records, check_values
from pvdesigner.timeseries.words import says

_TIME = re.compile(r"\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?|\d\d? ?[ap]m", re.IGNORECASE)


def unfolded(records: Records) -> Records:
    """Return a row for each value, or the records as they are if they have that already."""
    table = records.table
    if len(table.header) <= PERIODS_PER_DAY[0]:
        return records
    if not (slots := _slots(table)) or _has_times(table, slots):
        return records
    kept = [at for at in range(len(table.header)) if at not in slots and _describes_day(table, at)]
    check_values(table.name, len(table) * len(slots))
    rows, lines = [], []
    for row, line in zip(table.rows, table.lines, strict=True):
        day = [row[at] for at in kept]
        values = [[*day, time, row[at]] for at, time in slots.items() if row[at].strip()]
        rows += values
        lines += [line] * len(values)
    if not rows:
        return records
    stem = re.sub(r"(?i)\b(h|he|hour)?\W*\d[\d:]*|\b[ap]m\b", "", table.header[min(slots)]).strip()
    header = (*(table.header[at] for at in kept), "Interval", f"Value {stem}".strip(" -"))
    # The headings of the totals may be all that names the unit.
    dropped = [name for at, name in enumerate(table.header) if at not in slots and at not in kept]
    table = replace(table, header=header, rows=rows, lines=lines)
    return replace(records, table=table, title=(*records.title, dropped), has_day_rows=True)


def _has_times(table: Table, slots: dict[int, str]) -> bool:
    """Say whether the rows are intervals already, so that the columns are meters or markets."""
    others = [at for at in range(len(table.header)) if at not in slots]
    rows = [[row[at] for at in others] for row in table.rows[:200]]
    time = time_columns(replace(table, header=tuple(table.header[at] for at in others), rows=rows))
    return bool(time.keys() & {"clock", "hour", "period"}) or any(
        len({found[0] for row in rows if (found := _TIME.search(row[at]))}) > 3
        for at in time.values()
    )


def _slots(table: Table) -> dict[int, str]:
    """Return the columns of a day's intervals, each with its time or its number."""
    sample = table.rows[:: max(len(table) // 20, 1)]
    families: dict[str, list[int]] = defaultdict(list)
    for at, heading in enumerate(table.header):
        cells = [cell for row in sample if (cell := row[at].strip())]
        is_numeric = sum(is_number(c) and not looks_like_time(c) for c in cells) >= len(cells) / 2
        if is_numeric and (re.search(r"\d", heading) or (cells and not any(table.header))):
            # The hour that autumn repeats is often named like 3A and 3B.
            families[re.sub(r"[\d:]+ ?(?:[ap]m|[ab]\b)?", "0", heading.lower())].append(at)
    places = max(families.values(), key=len, default=[])
    if not any(n <= len(places) <= n + n // 24 for n in PERIODS_PER_DAY):
        return {}
    headings = [table.header[at] for at in places]
    if all(map(_TIME.search, headings)):
        spans = (" - ".join(_TIME.findall(heading)) for heading in headings)
        return dict(zip(places, spans, strict=True))
    numbers = [int(found[0]) for name in headings if (found := re.search(r"\d{1,4}", name))]
    if len(numbers) < len(places) or numbers[0] > 1 or numbers[-1] > len(places):
        numbers = list(range(1, len(places) + 1))
    return dict(zip(places, map(str, numbers), strict=True))


def _describes_day(table: Table, place: int) -> bool:
    """Tell a date, a meter's name or a unit from a day's total, mean or peak."""
    heading, cell = table.header[place], table.rows[0][place].strip()
    if match_roles([heading]).keys() & {"year", "month", "day", "day_of_year", "date", "stamp"}:
        return True
    if says(heading, words.SUMMARY + "|max|min|peak"):
        return False
    return looks_like_time(cell) or not is_number(cell) or says(heading, words.IDENTITY)
