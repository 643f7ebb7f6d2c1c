"""Green Button, North America's XML for meter readings (NAESB's ESPI, in an Atom feed).

Its links are only names that tie its entries together. None is ever followed.
"""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import Table, TextFile
from pvdesigner.base.xml_tree import parse_xml
from pvdesigner.timeseries.calendar import HOUR_S
from pvdesigner.timeseries.tables.records import Records, check_values

_UNITS = {72: "Wh", 38: "W", 0: ""}
_FLOWS = {0: "import", 1: "import", 4: "net", 19: "export", 20: "total"}
_ELECTRICITY = (0, 1, 2)
_HEADER = ("Timestamp start", "Value", "Unit", "Channel")
_UNIX_TIMES_S = range(10**8, 2 * 10**9)


def green_button(file: TextFile) -> Records | None:
    if not file.text[:1000].lstrip().startswith("<"):
        return None
    root = parse_xml(file.name, file.text)
    rows: list[list[str]] = []
    channels: dict[tuple[str, Element], int] = {}
    for block, meter, kind in _blocks(root):
        unit = _UNITS.get(_number(file, kind, "uom"))
        flow = _FLOWS.get(_number(file, kind, "flowdirection"))
        if unit is None or flow is None or _number(file, kind, "commodity") not in _ELECTRICITY:
            continue
        name = f"{flow} {channels.setdefault((meter, kind), len(channels) + 1)}"
        power = _number(file, kind, "poweroftenmultiplier")
        step_s = _number(file, kind, "intervallength")
        next_s = _number(file, block, "interval/start")
        for reading in block.iterfind("intervalreading"):
            # A reading without a period of its own follows the one before it.
            start_s = _number(file, reading, "timeperiod/start") or next_s
            length_s = _number(file, reading, "timeperiod/duration") or step_s
            next_s = start_s + length_s
            if length_s <= HOUR_S and start_s in _UNIX_TIMES_S and reading.findtext("value"):
                value = _number(file, reading, "value")
                rows.append([str(start_s), f"{value}e{power}", unit, name])
        check_values(file.name, len(rows))
    if not rows:
        raise InputError(
            f"{file.name} is XML, but holds no Green Button readings of electricity by the hour "
            "or less. Download the interval data, as Green Button XML or as CSV."
        )
    rows = [row for row in rows if row[2] != "W"] or rows  # Peak demand may stand beside energy.
    return Records(Table(file.name, _HEADER, rows, range(1, len(rows) + 1), ",", "."))


def _blocks(root: Element) -> Iterator[tuple[Element, str, Element]]:
    """Yield each block of readings with its meter's name and the type of its readings.

    Where no links tie them, the type is the last one before the block.
    """
    entries = list(root.iter("entry")) or [root]
    kinds = {
        name: kind
        for entry in entries
        if (kind := entry.find(".//readingtype")) is not None
        for name in _links(entry, "self")
    }
    meters: dict[str, Element] = {}
    for entry in entries:
        related = _links(entry, "related")
        if entry.find(".//meterreading") is not None:
            for kind in (kinds[name] for name in related if name in kinds):
                meters |= dict.fromkeys([*related, *_links(entry, "self")], kind)
    latest = next(root.iter("readingtype"), Element("readingtype"))
    for entry in entries:
        latest = next(entry.iter("readingtype"), latest)
        names = [*_links(entry, "up"), *_links(entry, "self")]
        names += [name.partition("/IntervalBlock")[0] for name in names]
        meter = next((name for name in names if name in meters), "")
        for block in entry.iter("intervalblock"):
            yield block, meter, meters.get(meter, latest)


def _links(entry: Element, relation: str) -> list[str]:
    links = (link for link in entry.iterfind("link") if link.get("rel") == relation)
    return [name for link in links if (name := link.get("href", "").rstrip("/"))]


def _number(file: TextFile, parent: Element, path: str) -> int:
    """Return the whole number in an element, or 0 if that is absent or empty."""
    text = (parent.findtext(path) or "").strip()
    try:
        return round(float(text or 0))
    except (ValueError, OverflowError):
        raise InputError(
            f"{file.name}: “{text[:40]}” under {path} is not a number. Download the file again."
        ) from None
