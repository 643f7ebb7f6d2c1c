"""EnergyPlus weather files, and PVGIS's, which differ in their clock."""

import re

from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import TableLayout, TextFile
from pvdesigner.weather.formats.header import (
    Header,
    header_number,
    header_place,
    rows_of,
    zone_is_far,
)

_NAMES = {
    0: "Year",
    1: "Month",
    2: "Day",
    3: "Hour",
    4: "Minute",
    6: "Dry bulb",
    13: "GHI",
    14: "DNI",
    15: "DHI",
    21: "Wind speed",
    32: "Albedo",
}
_MISSING = {"ghi": 9999, "dni": 9999, "dhi": 9999, "temperature": 99.9, "wind": 999, "albedo": 999}
_TYPICAL = re.compile(r"TMY|[IC]WEC|WYEC|\b(TRY|RMY|MN\d)|(?i:meteonorm|typical|reference year)")
_ACTUAL = re.compile(r"\bAMY|(?i:actual|historic)")
_LOCATION = re.compile(r'\s*"?LOCATION"? *([,;\t|])', re.IGNORECASE)


def epw(file: TextFile) -> Header | None:
    """Hours run from 1 to 24 and end their interval, in local standard time."""
    starts = ((n, _LOCATION.match(line)) for n, line in enumerate(file.head[:10]))
    first, found = next(((n, found) for n, found in starts if found), (0, None))
    if not found:
        return None
    split = TableLayout(found[1], (), 0).split
    lines = [split(line) for line in file.head[first : first + 60]]
    above = {cells[0].upper(): cells for cells in lines if cells}
    place = lines[0]
    skip = next((n for n, cells in enumerate(lines) if cells and cells[0][:1].isdigit()), None)
    if len(place) < 10 and "DATA PERIODS" not in above:
        return None
    if len(place) < 10:
        raise InputError(
            f"{file.name}, line {first + 1}: an EPW file's LOCATION line must end with latitude, "
            "longitude, time zone and elevation. Complete it."
        )
    if skip is None:
        raise InputError(f"{file.name} has an EPW header but no records. Get the whole file.")
    latitude, longitude, zone, elevation = _coordinates(place)
    location, zone_h = header_place(file, latitude, longitude, elevation, zone, place[1])
    width = max(35, len(lines[skip]))
    if len(lines[skip]) < 16 or width > 40:
        raise InputError(
            f"{file.name}, line {first + skip + 1}: {len(lines[skip])} cells where an EPW record "
            "has 35. Check its separator and decimal mark, or get the file again."
        )
    columns = tuple(_NAMES.get(n, f"Field {n + 1}") for n in range(width))
    label, offset_s = "EPW", 0.0
    comments = ",".join(above.get("COMMENTS 2", ()))
    offset = re.search(r"Irradiance Time Offset \(h\): *(-?\d+(?:[.,]\d+)?)", comments, re.I)
    if offset or (place[4].upper() == "ECMWF/ERA" and place[1].lower() == "unknown"):
        # Whatever the header's zone, the instant is the hour field plus the offset, in UTC.
        offset_h = header_number(file, "time offset", offset[1], -24, 24) if offset else -1.0
        label, offset_s, zone_h = "PVGIS EPW", ((offset_h or 0) + 0.5) * 3600, 0.0
    origin = " ".join([place[4], *above.get("COMMENTS 1", ())])
    return Header(
        file.name,
        label,
        columns,
        rows_of(file, TableLayout(found[1], columns, first + skip)),
        location,
        zone_h,
        "end",
        offset_s,
        missing=_MISSING,
        says_typical=bool(_TYPICAL.search(origin) and not _ACTUAL.search(origin)),
        design_minimum_c=_design_minimum_c(above.get("DESIGN CONDITIONS", [])),
    )


def _design_minimum_c(cells: list[str]) -> float | None:
    """Return ASHRAE's mean yearly minimum of the dry bulb, if the line has a plausible one.

    After “Extremes” come three wind speeds, in older editions a wet-bulb temperature, and twelve
    values: the mean yearly minimum and maximum, their deviations, and four pairs of rarer extremes.
    """
    words = [cell.strip().lower() for cell in cells]
    if "extremes" not in words:
        return None
    extremes = words[words.index("extremes") + 1 :]
    for first in (3, 4):
        try:
            lowest, highest, spread, _, rarer = (
                float(word.replace(",", ".")) for word in extremes[first : first + 5]
            )
        except ValueError:
            continue
        if -90 < rarer <= lowest < min(highest, 40) and 0 <= spread < 10:
            return lowest
    return None


def _coordinates(cells: list[str]) -> list[str]:
    """Return latitude, longitude, zone and elevation, which are usually fields 7 to 10.

    A comma in the name moves them to the right, and some programs add fields after them.
    """

    def doubts(at: int) -> tuple[bool, ...]:
        try:
            latitude, longitude, zone, _ = (float(c.replace(",", ".")) for c in cells[at : at + 4])
        except ValueError:
            return (True,)
        if not (abs(latitude) <= 90 and abs(longitude) <= 360 and -12 <= zone <= 14):
            return (True,)
        station_number = re.fullmatch(r"0|\d{3,}", cells[at])
        return False, bool(station_number), zone_is_far(zone, longitude)

    at = min(range(6, min(len(cells) - 3, 16)), key=doubts)
    return cells[at : at + 4]
