"""NREL's TMY2 files, whose fields have fixed widths."""

import re
from collections.abc import Iterator
from itertools import islice

from pvdesigner.base.tables import Table, TextFile
from pvdesigner.weather.formats.header import MAX_ROWS, Header, header_place

_STATION = re.compile(
    r"\s*\d{5} (?P<name>.{1,40}?) +[A-Z]{2} +(?P<zone>-?\d+) +(?P<ns>[NS]) *(?P<lat>\d+) +"
    r"(?P<lat_min>\d+) +(?P<ew>[EW]) *(?P<lon>\d+) +(?P<lon_min>\d+) +(?P<elevation>-?\d+)\s*",
    re.IGNORECASE,
)
# Counted from the year's first digit.
_FIELDS = {
    "Year": slice(0, 2),
    "Month": slice(2, 4),
    "Day": slice(4, 6),
    "Hour": slice(6, 8),
    "GHI": slice(16, 20),
    "DNI": slice(22, 26),
    "DHI": slice(28, 32),
    "Dry bulb": slice(66, 70),
    "Wind speed": slice(94, 97),
}
_MISSING = {"ghi": 9999, "dni": 9999, "dhi": 9999, "temperature": 9999, "wind": 999}


def tmy2(file: TextFile) -> Header | None:
    """Hours end their interval, in local standard time. Temperature and wind are in tenths."""
    stations = ((n, _STATION.fullmatch(line[:200])) for n, line in enumerate(file.head[:10], 1))
    skip, station = next(((n, found) for n, found in stations if found), (0, None))
    if not station:
        return None

    def degrees(name: str, negative: bool) -> str:
        value = int(station[name]) + int(station[f"{name}_min"]) / 60
        return f"{-value if negative else value:.4f}"

    def tables(decimal: str | None = None, chunk_cells: int = 200_000) -> Iterator[Table]:
        file.check_length(MAX_ROWS)
        lines = islice(enumerate(file.lines(), 1), skip, None)
        records = ((number, line.strip()) for number, line in lines if line.strip(" \n\x1a"))
        while chunk := list(islice(records, chunk_cells // len(_FIELDS))):
            rows = [[line[cut] for cut in _FIELDS.values()] for _, line in chunk]
            yield Table(file.name, tuple(_FIELDS), rows, [number for number, _ in chunk])

    location, zone_h = header_place(
        file,
        degrees("lat", station["ns"].upper() == "S"),
        degrees("lon", station["ew"].upper() == "W"),
        station["elevation"],
        station["zone"],
        station["name"].title(),
    )
    return Header(
        file.name,
        "TMY2",
        tuple(_FIELDS),
        tables,
        location,
        zone_h,
        "end",
        missing=_MISSING,
        units={"temperature": "0.1 °C", "wind": "0.1 m/s"},
    )
