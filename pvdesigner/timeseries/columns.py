"""Which column of a meter or price file holds the time, the values and their unit."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import Table, column_key
from pvdesigner.timeseries.stamps.headings import match_roles
from pvdesigner.timeseries.stamps.spelling import read_stamp
from pvdesigner.timeseries.table import is_number, is_stamp, start_of

_IMPORT = (
    r"import\w*|consum\w*|usage|used?|load|demand|delivered|\w*bezug|\w*verbrauch|last\w*|afname|"
    r"verbruik|conso\w*|soutirage|prelievo|1_(8|29)_0"
)
_EXPORT = (
    r"export\w*|generat\w*|produc\w*|received|feed_?in|\w*einspeis\w*|erzeugung|inject\w*|"
    r"teruglevering|immissione|2_(8|29)_0"
)
_NOT_ACTIVE = r"k?varh?|k?vah?|reactive|blind\w*|cost|price|kosten|temp\w*|volt\w*|co2|quality"
_PRICE = r"\w*pri(ce|x|js|s)\w*|\w*preis\w*|precio|prezzo|lmp|spp|rrp|rate|tariff?|spot"
_IDENTITY = r"id|no|nr|number|serial|mprn|mpan|nmi|ean|account|status|flag|index"
_END = r"end(e|ing)?|\w+end(ing)?|to|until|bis|tot|fin|eind\w*|he"
_START = r"\w*start\w*|begin\w*|from|von|van|d[eé]but"
_CLOCK = re.compile(r"\d\d?:\d\d.{0,12}")
_DATE_PARTS = ("year", "month", "day", "day_of_year", "hour", "minute", "clock")


def _says(text: str, pattern: str) -> bool:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text[:200])
    words = column_key(spaced).replace("_", " ")
    return bool(re.search(rf"\b({pattern.replace('_', ' ')})\b", words))


def _samples(table: Table, column: int) -> list[str]:
    rows = table.rows[:: max(len(table) // 40, 1)]
    return [cell for row in rows if (cell := row[column].strip())]


def time_columns(table: Table) -> dict[str, int]:
    """Return the columns of the time stamps, named as the weather reader does; or none."""
    header, first = table.header, [start_of(cell) for cell in table.rows[0]]
    named = {role: places[0] for role, places in match_roles(header).items()}
    # Of an interval's two ends, the start is read.
    places = sorted(range(len(header)), key=lambda at: marks_end(header[at]))
    counted = [named[role] for role in ("stamp", "date", "clock") if role in named]
    dates = [at for at in places if is_stamp(first[at]) and _changes(table, at)]
    dates += [at for at in counted if read_stamp(first[at], counts=True)]
    if not dates:
        parts = {role: named[role] for role in _DATE_PARTS if role in named}
        dated = {"month", "day"} <= parts.keys() or "day_of_year" in parts
        return parts if dated and parts.keys() & {"hour", "clock"} else {}
    timed = [at for at in dates if _has_time(table, at)]
    clocks = [at for at in places if _CLOCK.fullmatch(first[at]) and _changes(table, at)]
    clocks += [at for at in places if _says(header[at], "hour|he|stunde|hora|heure|hhmm")]
    clocks += [named["clock"]] if "clock" in named else []
    clocks = [at for at in clocks if at not in dates]
    halves = [at for at, cell in enumerate(first) if re.fullmatch(r"(?i)[ap]\.? ?m\.?", cell)]
    half = {"half": halves[0]} if halves else {}
    if timed or not clocks:
        return {"stamp": (timed or dates)[0], **half}
    minute = (
        {"minute": named["minute"]} if "minute" in named and ":" not in first[clocks[0]] else {}
    )
    return {"stamp": dates[0], "clock": clocks[0], **minute, **half}


def _changes(table: Table, column: int) -> bool:
    return len({row[column] for row in table.rows[:3000]}) > 1 or len(table) < 100


def _has_time(table: Table, column: int) -> bool:
    """Say whether a column's time of day moves on, as that of a day's revision does not."""
    stamps = (read_stamp(start_of(row[column]), counts=True) for row in table.rows[:20])
    return len({int(stamp.second[0]) for stamp in stamps if stamp}) > 2


def marks_end(heading: str) -> bool:
    return _says(heading, _END) and not _says(heading, _START)


def value_column(table: Table, time: dict[str, int], wanted: str, key: str) -> int:
    """Return the column that ``wanted`` names, or else the only one that can hold the values."""
    header = table.header
    if wanted := wanted.strip():
        names, word = [column_key(name) for name in header], column_key(wanted)
        if word and word in names:
            return names.index(word)
        if wanted.isdecimal() and 1 <= int(wanted[:9]) <= len(header):
            return int(wanted[:9]) - 1
        if len(begun := [at for at, name in enumerate(names) if name.startswith(word)]) == 1:
            return begun[0]
        raise InputError(
            f"{table.name} has no column “{wanted[:60]}”. Use one of: {_listed(table)}.", key
        )
    found = [at for at in range(len(header)) if at not in time.values() and _is_numeric(table, at)]
    for suits in _price_tests() if key.startswith("tariff") else _load_tests():
        found = [at for at in found if suits(header[at])] or found
    if len(found) > 1:
        found = [at for at in found if not _is_label(table, at)] or found
    if not found:
        raise InputError(f"{table.name} has no column of numbers. Choose another file.")
    if len(found) > 1:
        raise InputError(
            f"{table.name} has several columns that could hold the values: "
            f"{_listed(table, found)}. Give the name or the number of the right one.",
            key,
        )
    return found[0]


def _load_tests() -> Iterator[Callable[[str], bool]]:
    yield lambda name: not _says(name, f"{_NOT_ACTIVE}|{_IDENTITY}")
    yield lambda name: not _is_export(name)
    yield lambda name: bool(load_unit(name)) or _says(name, _IMPORT)
    yield lambda name: _says(name, _IMPORT)


def _price_tests() -> Iterator[Callable[[str], bool]]:
    yield lambda name: bool(price_unit(name)) or _says(name, _PRICE)


def _is_export(text: str) -> bool:
    return _says(text, _EXPORT) and not _says(text, _IMPORT)


def _is_numeric(table: Table, column: int) -> bool:
    cells = _samples(table, column)
    return sum(is_number(cell) and not is_stamp(cell) for cell in cells) > len(cells) / 2


def _is_label(table: Table, column: int) -> bool:
    """Say whether a column only numbers the rows, their hours or the meter."""
    name = table.header[column]
    if match_roles([name]).keys() & set(_DATE_PARTS) or _says(name, _IDENTITY):
        return True
    cells = [row[column].strip() for row in table.rows[:200]]
    if not all(cell.isdecimal() and cell.isascii() and len(cell) < 19 for cell in cells):
        return False
    steps = set(np.diff([int(cell) for cell in cells]).tolist())
    return steps == {1} or (steps == {0} and len(cells[0]) > 5)


def _listed(table: Table, places: list[int] | None = None) -> str:
    places = places or list(range(len(table.header)))
    return ", ".join(
        f"{at + 1} “{table.header[at][:40]}”".removesuffix(" “”") for at in places[:20]
    )


def import_rows(table: Table, column: int) -> tuple[Table, bool]:
    """Keep the rows of active power that the site drew, and say whether it also exported."""
    exports = False
    for place, name in enumerate(table.header):
        if place == column:
            continue
        if _is_numeric(table, place):
            exports |= _is_export(name) and _any_above_zero(table, place)
            continue
        cells = table.cells(place)
        if not 1 <= len(words := set(cells)) <= 12:
            continue
        outward = {word for word in words if _is_export(word)}
        others = outward | {word for word in words if _says(word, "k?varh?|reactive|blind\\w*")}
        if outward == words and not _says(name, "quality|status|type_of_read"):
            raise InputError(
                f"{table.name} holds only what the site exported. Choose the file of its import."
            )
        if others and others != words:
            exports |= _any_above_zero(_only(table, [cell in outward for cell in cells]), column)
            table = _only(table, [cell not in others for cell in cells])
    return table, exports


def _only(table: Table, kept: list[bool]) -> Table:
    rows = np.flatnonzero(kept).tolist()
    return replace(table, rows=[table.rows[n] for n in rows], lines=[table.lines[n] for n in rows])


def _any_above_zero(table: Table, column: int) -> bool:
    return bool(re.search("[1-9]", "".join(table.cells(column))))


def unit_texts(table: Table, column: int) -> Iterator[str]:
    """Yield what may name the values' unit: their heading, then each column of a few words."""
    yield table.header[column]
    for place in range(len(table.header)):
        words = {cell.strip() for cell in table.cells(place)} - {""}
        if place != column and len(words) <= 12:
            yield " ".join(sorted(words))


def load_unit(text: str) -> str:
    """Return the one unit of power or energy that a text names, in lower case, or nothing."""
    units = set(
        re.findall(
            r"(?<![^\W\d_])([km]?)[ _-]?(w)[ _·*-]?(h?)(?:(?<=h)el?)?(?![^\W\d_])", _apart(text)
        )
    )
    spelled = re.search(r"(kilo|mega)?watts?[ -]?(h)?", text.lower())
    if spelled and not units:
        return f"{(spelled[1] or '')[:1]}w{spelled[2] or ''}"
    return "".join(units.pop()) if len(units) == 1 else ""


def price_unit(text: str) -> str:
    """Return ``per_kwh``, ``per_mwh`` or ``cents_per_kwh``, if a text names one."""
    unit = {"kwh": "per_kwh", "mwh": "per_mwh"}.get(load_unit(text), "")
    cents = re.search(
        r"¢|(?<![^\W\d_])(c|ct|p|rp|\w*cents?|pence|[öø]re)(?![^\W\d_])", _apart(text)
    )
    return f"cents_{unit}" if unit == "per_kwh" and cents else unit


def _apart(text: str) -> str:
    """Return a text in lower case, with a unit parted from a name like ``UsageKWh``."""
    return re.sub(r"(?<=[a-z]{2})(?=[kKM]W)|(?<=[A-Z]{3})(?=kW|MW)", " ", text[:400]).lower()
