"""What the lines above a table state: the place, the clock and the meaning of the columns.

Every layout is first brought to lines of ``label: value``, so that one set of patterns reads all.
"""

import datetime
import re
from dataclasses import dataclass, replace
from itertools import pairwise

from pvdesigner.base.tables import TableLayout, TextFile, column_key, parse_number
from pvdesigner.base.time_zones import zone, zone_names
from pvdesigner.timeseries.stamps.headings import zone_in_name
from pvdesigner.weather.formats.header import header_number, header_place
from pvdesigner.weather.records import Location

_LONGEST_LINE = 2000
_LATITUDE = "latitude|lat|breitengrad|breite|latitud|latitudine"
_LONGITUDE = "longitude|long|lon|lng|längengrad|länge|longitud|longitudine"
_ELEVATION = "(?:site[ _])?(?:elevation|elev|altitude|alt|höhe|hoehenlage|höhenlage)|(?<== )el"
_AFTER_LABEL = r"\.?(?P<remark> *[(\[][^)\]\n]{0,60}[)\]]|_[a-z_]{1,15})?[ \t:=,;]{1,40}"
_NUMBER = r"[+\-−]?\d{1,9}(?:[.,]\d{1,20})?(?:[eE][+-]\d\d?)?"
_SIDES = {
    _LATITUDE: ("n|north|nord|norte", "s|south|süd|sud|sur|sul"),
    _LONGITUDE: ("e|east|ost|est|este", "w|west|ouest|oeste|ovest"),
}
_PAIR = re.compile(
    rf"\b(?P<a>{_LATITUDE}|{_LONGITUDE})\.? *[,;/&\t] *(?P<b>{_LATITUDE}|{_LONGITUDE})\b"
    rf"{_AFTER_LABEL}\(?(?P<first>{_NUMBER}[ °]*[NSEW]?)"
    rf" *[,;/ \t] *(?P<second>{_NUMBER}[ °]*[NSEW]?)",
    re.IGNORECASE,
)
_EDGE = re.compile(
    r"(?:time|stamp|averaging)[^\n]{0,200}?\b(?:(start|beginning|end|middle|center|centre) of "
    r"(?:the )?(?:\w+ )?(?:period|interval|hour)|instantaneous)",
    re.IGNORECASE,
)


def lines_above(file: TextFile, layout: TableLayout) -> str:
    """Return the text above the table.

    A line of names over a line of values, and TMY3's line for the station, become lines of the
    form ``= name: value``.
    """
    lines = [line[:_LONGEST_LINE] for line in file.head[: layout.skip - 1] if line.strip(" \t,;")]
    pairs = _named_values(lines, layout) or _station(lines, layout)
    stated = [f"= {name}: {value}" for name, value in pairs if value.strip("- ")]
    return "\n".join([*stated, *lines]).replace('"', "")


def _named_values(lines: list[str], layout: TableLayout) -> list[tuple[str, str]]:
    for upper, lower in pairwise(line.lstrip("# ") for line in lines):
        for split in (layout.split, re.compile(r"\s{2,}").split, str.split):
            names, values = split(upper.strip()), split(lower.strip())
            latitudes = [
                value
                for name, value in zip(names, values, strict=False)
                if re.fullmatch(rf"(?:{_LATITUDE})(?:_[a-z_]*)?", column_key(name))
            ]
            words = not any(re.match(_NUMBER, name) for name in names)
            if words and latitudes and re.match(f"[NS ]*{_NUMBER}", latitudes[0]):
                return list(zip(names, values, strict=False))
    return []


def _station(lines: list[str], layout: TableLayout) -> list[tuple[str, str]]:
    for cells in map(layout.split, reversed(lines)):
        if len(cells) >= 7 and all(re.fullmatch(_NUMBER, cell) for cell in cells[3:6]):
            labels = ("Station id", "Site name", "State", "Time zone", "Lat", "Lon", "Elevation")
            keys = {column_key(name) for name in layout.header}
            tmy3 = {"date_mm_dd_yyyy", "time_hh_mm"} <= keys
            if tmy3 or "clean power research" in " ".join(cells).lower():
                return list(zip(labels, cells, strict=False))
    return []


@dataclass(frozen=True)
class Facts:
    file: TextFile
    text: str

    def value(self, label: str) -> str:
        """Return the rest of the line after a label."""
        pattern = rf"(?<!local )\b(?:{label}){_AFTER_LABEL}(?P<value>.*)"
        found = re.search(pattern, self.text, re.IGNORECASE)
        return found["value"].strip(" \t,;") if found else ""

    def number(self, label: str, low: float, high: float) -> float | None:
        found = re.match(_NUMBER, self.value(label))
        return header_number(self.file, label, found[0], low, high) if found else None

    def place(self, stamps_zone_h: float | None, *, named: bool) -> Location | None:
        """Return the place, with the site's own zone if that is stated apart from the stamps'."""
        text = _PAIR.sub("", self.text)
        pair = _PAIR.search(self.text)
        paired = f"{pair['a']}: {pair['first']}\n{pair['b']}: {pair['second']}" if pair else ""
        latitude, longitude = (_angle(text, label) or _angle(paired, label) for label in _SIDES)
        if not (latitude and longitude):
            return None
        names = (
            re.search(rf"^[#= ]*(?:{label}) *[:;,\t](.*)", text, re.IGNORECASE | re.MULTILINE)
            for label in ("site name|site|city|name|requested location", "(?<== )location")
        )
        name = next((found[1].strip(" \t,;") for found in names if found and named), "")
        hours = "" if stamps_zone_h is None else str(stamps_zone_h)
        elevation = _elevation(text, "," if "," in latitude + longitude else ".")
        location, _ = header_place(self.file, latitude, longitude, elevation, hours, name)
        own_h = _zone(self.value("local time zone"))
        return replace(location, utc_offset_h=own_h) if location and own_h is not None else location

    def zone_h(self) -> float | None:
        """Return the stamps' offset from UTC."""
        if re.fullmatch(r"[+-]?\d{1,5}", seconds := self.value("utc[ _]offset[ _]seconds")):
            return _zone(str(int(seconds) / 3600))
        zones = map(
            self.value, ("time[ ,;\t]+reference", "time ?zone|time_zone|tz|utc[ _]offset|zeitzone")
        )
        return next((zone for zone in map(_zone, zones) if zone is not None), None)

    def edge(self) -> str | None:
        """Return the part of its interval that a stamp is said to mark."""
        if not (found := _EDGE.search(self.text)):
            return None
        word = (found[1] or "").lower()
        return {"start": "start", "beginning": "start", "end": "end"}.get(word, "middle")


def description(legend: str, column: str) -> str:
    """Return what a legend says about a column."""
    words = re.findall(r"[^\W_]+", column[:100].partition("[")[0])
    name = "[ _]?".join(words) or "(?!)"
    if found := re.search(rf"^= {name} units: (.*)", legend, re.IGNORECASE | re.MULTILINE):
        return f"({found[1]})"
    case = re.IGNORECASE if len(name) > 2 else re.NOFLAG  # A “T” is not a “t”.
    found = re.search(rf"^[# ]*{name}[ \t]+[-=: ]*([^\W\d].*)", legend, re.MULTILINE | case)
    return found[1] if found else ""


def _angle(text: str, label: str) -> str:
    """Return signed degrees, or nothing if they are not stated or their sign is in doubt."""
    plus, minus = _SIDES[label]
    side = f"{plus}|{minus}|o"
    found = re.search(
        rf"\b(?:{label}){_AFTER_LABEL}(?:(?P<before>{side}) ?)?(?P<degrees>{_NUMBER})"
        rf"(?:(?: *[°º] *| +(?=[\d. ]{{1,12}}(?:{side})\b))(?P<minutes>\d\d?(?:[.,]\d+)?) *['′’]?"
        r"(?: *(?P<seconds>\d\d?(?:[.,]\d+)?) *(?:''|[″”])?)?)?"
        rf"(?: *(?:Â?[°º]|deg(?:rees?)?\.?))?(?:[ \t,;]{{0,9}}(?P<after>{side})(?![\w/]))?",
        text,
        re.IGNORECASE,
    )
    if not found:
        return ""
    degrees = found["degrees"].replace("−", "-")
    negative, degrees = degrees.startswith("-"), degrees.lstrip("+-")
    if found["minutes"]:
        parts = (degrees, found["minutes"], found["seconds"] or "0")
        degrees = f"{sum(float(p.replace(',', '.')) / 60**n for n, p in enumerate(parts)):.6f}"
    if word := (found["before"] or found["after"] or "").lower():
        if word == "o" or (negative and re.fullmatch(plus, word)):  # Ost, or ouest.
            return ""
        negative = not re.fullmatch(plus, word)
    else:
        words = column_key(found["remark"] or "").split("_")
        has_plus, has_minus = (any(re.fullmatch(s, w) for w in words) for s in (plus, minus))
        said_negative = any(word.startswith("neg") for word in words) or "-" in (
            found["remark"] or ""
        )
        if has_minus and not has_plus and not said_negative:
            if negative and "positive" not in words:
                return ""
            negative = not negative
    return f"-{degrees}" if negative else degrees


def _elevation(text: str, decimal: str) -> str:
    found = re.search(
        rf"\b(?:{_ELEVATION}){_AFTER_LABEL}"
        rf"(?P<value>[1-9]\d?[,.' ]\d{{3}}(?:[.,]\d+)?(?!\d)|{_NUMBER}) *(?P<unit>[a-z]*)",
        text,
        re.IGNORECASE,
    )
    if not found:
        return ""
    units = column_key(f"{found['remark'] or ''} {found['unit']}").split("_")
    scale = 0.3048 if {"ft", "feet", "foot"} & {*units} else 1000 if "km" in units else 1
    try:
        value = parse_number(found["value"], decimal)
    except ValueError:
        return found["value"]
    return f"{value * scale:.4f}"


def _zone(text: str) -> float | None:
    """Read hours, ``UTC+1``, ``Universal time`` or the standard time of ``Europe/Berlin``."""
    if found := re.match(r"[A-Za-z]{3,12}(?:/[A-Za-z_+\-\d]{2,30}){1,2}", text):
        if found[0] not in zone_names():
            return None
        offsets = (zone(found[0]).utcoffset(datetime.datetime(2024, month, 1)) for month in (1, 7))
        return min(offset.total_seconds() for offset in offsets if offset is not None) / 3600
    if re.match(r"[+-]?\d\d?(?::\d\d|[.,]\d+)?(?![\d:])", text):
        text = "UTC" + text if text[0] in "+-" else "UTC+" + text
    zone_h = zone_in_name(re.sub(r"(?i)^(?:ut\b|universal)", "UTC", text[:24]))
    return zone_h if zone_h is not None and -12 <= zone_h <= 14 else None
