"""Formats that are an ordinary table under a few lines about the site."""

import re
from dataclasses import replace
from itertools import pairwise

from pvdesigner.base.tables import Layout, TextFile, column_key
from pvdesigner.weather.formats.header import (
    Header,
    header_number,
    header_place,
    local_zone,
    rows_of,
)
from pvdesigner.weather.parsing.columns import find_roles, zone_in_name


def _lines_above(file: TextFile, layout: Layout) -> list[list[str]]:
    return [cells for line in file.head[: layout.skip - 1] if (cells := layout.split(line))]


def _named_values(file: TextFile, layout: Layout) -> dict[str, str]:
    """Return a line of names that include the latitude, with the line of values under it."""
    for names, values in pairwise(_lines_above(file, layout)):
        about = dict(zip(map(column_key, names), values, strict=False))
        if re.match(r"[+-]?\d", about.get("latitude", about.get("lat", ""))):
            return about
    return {}


def _is_station(cells: list[str]) -> bool:
    return len(cells) >= 7 and any(re.search(r"\d", cell) for cell in cells[4:6])


def tmy3(file: TextFile, layout: Layout) -> Header | None:
    """TMY3 and SolarAnywhere: one line for the station, in local standard time."""
    station = next(
        (cells for cells in reversed(_lines_above(file, layout)) if _is_station(cells)), []
    )
    about = " ".join(station).lower()
    anywhere = "clean power research" in about
    keys = {column_key(name) for name in layout.header}
    if not station or not (anywhere or {"date_mm_dd_yyyy", "time_hh_mm"} <= keys):
        return None
    zone, latitude, longitude, elevation = station[3:7]
    location, zone_h = header_place(file, latitude, longitude, elevation, zone, station[1])
    stamps = "end"
    if re.search("(beginning|start) of period", about):
        stamps = "start"
    elif re.search("(middle|cent(er|re)) of period|instantaneous", about):
        stamps = "middle"
    first_zone = zone_in_name(layout.header[0])
    return Header(
        file.name,
        "SolarAnywhere" if anywhere else "TMY3",
        layout.header,
        rows_of(file, layout),
        location,
        zone_h if first_zone is None else first_zone,
        stamps,
        date_order="mdy",
    )


def sam(file: TextFile, layout: Layout) -> Header | None:
    """NSRDB and other SAM files: a line of names, a line of their values, then the table."""
    about, roles = _named_values(file, layout), find_roles(layout.header)
    if not {"month", "day", "hour"} <= roles.keys():
        return None

    def stated(*names: str) -> str:
        return next((about[name] for name in names if name in about), "")

    location, zone_h = header_place(
        file,
        stated("latitude", "lat"),
        stated("longitude", "lon", "long", "lng"),
        stated("elevation", "elev", "el", "site_elevation", "altitude"),
        stated("time_zone", "timezone", "tz"),
        stated("city").strip("-") or stated("location"),
    )
    if location is None:
        return None
    local_h = header_number(file, "local time zone", stated("local_time_zone"), -12, 14)
    return Header(
        file.name,
        "NSRDB" if stated("source").upper() == "NSRDB" else "SAM CSV",
        layout.header,
        rows_of(file, layout),
        location if local_h is None else replace(location, utc_offset_h=local_h),
        zone_h,
        "middle" if "minute" in roles else "start",
    )


def solargis(file: TextFile, layout: Layout) -> Header | None:
    """A header of ``#`` lines that states the place, the zone, the stamps and the unit."""
    above = "\n".join(file.head[: layout.skip - 1]).replace('"', "")
    if not re.search(r"#\s*File type:\W*Solargis", above, re.IGNORECASE):
        return None

    def stated(pattern: str) -> str:
        found = re.search(rf"#\s*{pattern}", above, re.IGNORECASE)
        return found[1].strip(" ,;\t") if found else ""

    number = r":[ \t,;]*(-?\d+(?:[.,]\d+)?)"
    location, _ = header_place(
        file,
        stated(f"Latitude{number}"),
        stated(f"Longitude{number}"),
        stated(f"Elevation{number}"),
        "",
        stated("Site name:(.*)"),
    )
    clock = stated("Time - (.*)").lower()
    zone_h = zone_in_name(clock)
    if location:
        location = replace(location, utc_offset_h=local_zone(location.longitude_deg, zone_h))
    edge = re.search(r"(start|beginning|end) of the", clock)
    return Header(
        file.name,
        "Solargis",
        layout.header,
        rows_of(file, layout),
        location,
        zone_h,
        "middle" if not edge else "end" if edge[1] == "end" else "start",
        date_order="dmy",
        irradiance_unit="wh_m2" if "[wh/m" in stated("GHI - (.*)").lower() else "auto",
        no_data=-9,
    )


def plain(file: TextFile, layout: Layout) -> Header:
    """Any other table. Lines above it such as ``Latitude: 47.4`` are believed."""
    pairs = (f"{name}: {value}" for name, value in _named_values(file, layout).items())
    above = "\n".join([*file.head[: layout.skip - 1], *pairs])

    def stated(label: str, sides: str = "") -> str:
        pattern = (
            rf"\b(?:{label})\b(?: *[(\[][^)\]\n]*[)\]])?[ \t:=,;\"]+([+-]?\d+(?:[.,]\d+)?)"
            + (rf" *°? *([{sides}]\b)?(?![\d°′']|[.,]\d| +\d)" if sides else "()")
        )
        found = re.search(pattern, above, re.IGNORECASE)
        if not found:
            return ""
        negative = sides and (found[2] or "").upper() == sides[1]
        return f"-{found[1].lstrip('+-')}" if negative else found[1]

    location, _ = header_place(
        file,
        stated("latitude|lat", "NS"),
        stated("longitude|lon|lng", "EW"),
        stated("elevation|altitude"),
        "",
    )
    tables = rows_of(file, layout, notes=lambda cells: not any(c[:1].isdigit() for c in cells))
    return Header(file.name, "plain CSV", layout.header, tables, location, standard=False)
