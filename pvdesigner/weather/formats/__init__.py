"""Recognise a weather file by its content, and find its columns."""

import os
import re
from dataclasses import replace

from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import Table, TextFile, open_text, unquoted
from pvdesigner.timeseries.stamps.headings import edge_in_name, zone_in_name
from pvdesigner.timeseries.stamps.spelling import Stamps, read_stamp
from pvdesigner.weather.formats.epw import epw
from pvdesigner.weather.formats.facts import Facts
from pvdesigner.weather.formats.headed import headed
from pvdesigner.weather.formats.header import Header, local_zone, not_weather
from pvdesigner.weather.formats.meteonorm import meteonorm
from pvdesigner.weather.formats.pvgis import pvgis_json
from pvdesigner.weather.formats.roles import with_roles
from pvdesigner.weather.formats.tmy2 import tmy2
from pvdesigner.weather.options import ImportOptions
from pvdesigner.weather.parsing.columns import LIGHT, find_roles
from pvdesigner.weather.records import Location

MAX_BYTES = 2_000_000_000


def describe(path: str | os.PathLike[str], options: ImportOptions) -> Header:
    """Read what a weather file says about itself. Only its first lines are parsed."""
    file = unquoted(open_text(path, max_bytes=MAX_BYTES))
    header = pvgis_json(file) or epw(file) or tmy2(file) or meteonorm(file) or headed(file)
    first = next(header.tables(chunk_cells=3 * len(header.columns)), None)
    if first is None and not find_roles(header.columns).keys() & set(LIGHT):
        raise not_weather(file.name)
    if first is None:
        raise InputError(f"{file.name} has a header but no records. Get the whole file.")
    cells = [cell.strip() for cell in first.rows[0]]
    header = with_roles(header, cells, options)
    zone_h = _zone_of_stamps(header, cells)
    zone_h = header.utc_offset_h if zone_h is None else zone_h
    location = header.location
    if location is None or header.utc_offset_h is None:
        location = location or _place_in_columns(file, header, first)
        given_h = zone_h if options.utc_offset_h is None else options.utc_offset_h
        if location:
            location = replace(location, utc_offset_h=local_zone(location.longitude_deg, given_h))
    return replace(header, location=location, utc_offset_h=zone_h, stamps=_edge(header, cells))


def _place_in_columns(file: TextFile, header: Header, first: Table) -> Location | None:
    places = [header.roles[r] for r in ("latitude", "longitude", "elevation") if r in header.roles]
    steady = [at for at in places if len(set(first.cells(at)[:3])) == 1 or at in places[:2]]
    text = "\n".join(f"{header.columns[at]}: {first.rows[0][at][:40]}" for at in steady)
    return Facts(file, text).place(None, named=False)


def _zone_of_stamps(header: Header, first: list[str]) -> float | None:
    """Return the zone that the first stamp, or the name of its column, states."""
    places = [header.roles[role] for role in ("stamp", "clock", "hour") if role in header.roles]
    stamp: Stamps | None = read_stamp(" ".join(first[at] for at in places), counts=True)
    if stamp and stamp.zone_s is not None:
        zone_h: float | None = float(stamp.zone_s[0]) / 3600
    else:
        zones = (zone_in_name(header.columns[at]) for at in places)
        zone_h = next((zone for zone in zones if zone is not None), None)
    return zone_h if zone_h is not None and -12 <= zone_h <= 14 else None


def _edge(header: Header, first: list[str]) -> str:
    """Return what a stamp marks, which the columns know better than the format."""
    at = header.roles.get("stamp", 0)
    light = [header.columns[header.roles[role]] for role in (*LIGHT, "bhi") if role in header.roles]
    if light and all("instant" in name.lower() for name in light):
        return "middle"
    if re.search(r":\d\d[^/]{0,12}/(?:\d{4}-|P)", first[at]):  # An interval, read by its start.
        return "start"
    return edge_in_name(header.columns[at]) or header.stamps
