"""The unit of a column of values: from its heading, a column of units or the title."""

import re
from collections.abc import Callable, Iterator, Sequence

from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import Table
from pvdesigner.timeseries import words
from pvdesigner.timeseries.values.rows import label_columns
from pvdesigner.timeseries.words import says

LOAD_UNITS = {"w": "W", "kw": "kW", "mw": "MW", "wh": "Wh", "kwh": "kWh", "mwh": "MWh"}
PRICE_UNITS = {"per_kwh": "per kWh", "per_mwh": "per MWh", "cents_per_kwh": "cents per kWh"}

_UNIT = re.compile(r"(?<![^\W\d_])([km]?)[ _-]?(w)[ _·*-]?(h?)(?:(?<=h)(?:el?|rs?))?(?![^\W\d_])")
_CENTS = re.compile(
    r"¢|(?<![^\W\d_])(c|ct|p|rp|snt|gr|\w*cents?|c[eé]ntim\w*|pence|[öøo]re)(?![^\W\d_])"
)
_AMOUNT = re.compile(r"\d\s*[km]?wh?\b", re.IGNORECASE)
_LONE_W = re.compile(r"\s*w\s*|.*(?:[(\[]w[)\]]|(?:\bin|\ben|[:=]) ?w\s*$).*", re.IGNORECASE)


def stated_unit(
    table: Table, column: int, title: Sequence[Sequence[str]], recognise: Callable[[str], str]
) -> str:
    """Return the unit that the file states for a column, or nothing."""
    if unit := recognise(table.header[column]):
        return unit
    for place, labels in label_columns(table).items():
        heading, units = table.header[place], {recognise(label) for label in labels}
        if place == column or says(heading, words.STATUS):
            continue
        if says(heading, words.UNIT):
            units.discard("")
        elif "" in units or min(map(len, labels)) == 1:  # A single letter is a flag.
            continue
        if len(units) > 1:
            raise InputError(
                f"{table.name} has more than one unit in its column “{heading[:60]}”: "
                f"{', '.join(labels[:5])}. Keep the rows of one."
            )
        if units:
            return units.pop()
    for cells in _title_cells(title, column):
        if len(units := set(filter(None, map(recognise, cells)))) == 1:
            return units.pop()
    return ""


def _title_cells(title: Sequence[Sequence[str]], column: int) -> Iterator[list[str]]:
    """Yield the cells above the column, then those of the lines that speak of a unit, then all."""

    def stating(cells: Sequence[str]) -> list[str]:
        """Leave out amounts such as a contract's 30 kW, and the W of a name or an address."""
        texts = (_AMOUNT.sub("", cell[:400]) for cell in cells)
        return [text for text in texts if load_unit(text) != "w" or _LONE_W.fullmatch(text)]

    yield stating([cells[column] for cells in title if column < len(cells) and not cells[0]])
    yield stating([c for cells in title if says(" ".join(cells), words.UNIT) for c in cells])
    # A unit in a line with a number belongs to that number.
    plain = [cells for cells in title if not any(re.fullmatch(r"[\d.,]+", c) for c in cells[1:3])]
    yield stating([cell for cells in plain for cell in cells])


def load_unit(text: str) -> str:
    """Return the one unit of power or energy that a text names, in lower case, or nothing."""
    units = set(_UNIT.findall(_apart(text)))
    spelled = re.search(r"\b(kilo|mega)?watts?[ -]?(h|stunde|uur)?", _apart(text))
    if spelled and not units:
        return f"{(spelled[1] or '')[:1]}w{'h' if spelled[2] else ''}"
    return "".join(units.pop()) if len(units) == 1 else ""


def price_unit(text: str) -> str:
    """Return ``per_kwh``, ``per_mwh`` or ``cents_per_kwh``, if a text names one."""
    unit = {"kwh": "per_kwh", "mwh": "per_mwh"}.get(load_unit(text), "")
    if not unit and says(text, words.WHOLESALE):
        return "per_mwh"
    return f"cents_{unit}" if unit == "per_kwh" and _CENTS.search(_apart(text)) else unit


def _apart(text: str) -> str:
    """Return a text in lower case, with a unit parted from a name like ``UsageKwh``."""
    camel = r"(?<=[a-z]{2})(?=[kKM]W|K[wW]|Mwh|Wh\b|W\b|Per|Cent)|(?<=[A-Z]{3})(?=kW|MW|KW)"
    return re.sub(rf"{camel}|(?<=[a-zA-Z]{{3}})(?=kwh\b)", " ", text[:400]).lower()
