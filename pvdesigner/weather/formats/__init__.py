"""Recognise a weather file by its content, and find its columns."""

import os
import re
from dataclasses import replace

from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import (
    Layout,
    TextFile,
    column_key,
    find_layout,
    open_text,
    parse_number,
)
from pvdesigner.weather.formats.epw import epw
from pvdesigner.weather.formats.headed import plain, sam, solargis, tmy3
from pvdesigner.weather.formats.header import Header, local_zone, rows_of
from pvdesigner.weather.formats.pvgis import pvgis_csv, pvgis_json
from pvdesigner.weather.formats.tmy2 import tmy2
from pvdesigner.weather.options import ImportOptions
from pvdesigner.weather.parsing.columns import (
    LIGHT,
    edge_in_name,
    find_roles,
    header_score,
    zone_in_name,
)
from pvdesigner.weather.parsing.stamps import Stamps, read_stamp

MAX_BYTES = 2_000_000_000
_LABELS = {"ghi": "GHI", "dni": "DNI", "dhi": "DHI", "temperature": "temperature", "wind": "wind"}
_ONE_CELL = re.compile(r'"\d[^",;\t]*[,;\t][^"]*"[,;\t]*')
_TIME_ROLES = ("stamp", "date", "clock", "year", "month", "day", "day_of_year", "hour", "minute")


def describe(path: str | os.PathLike[str], options: ImportOptions) -> Header:
    """Read what a weather file says about itself. Only its first lines are parsed."""
    file = open_text(path, max_bytes=MAX_BYTES)
    header = pvgis_json(file) or epw(file) or tmy2(file) or _table(file)
    first = next(header.tables(chunk_cells=3 * len(header.columns)), None)
    if first is None and not find_roles(header.columns).keys() & set(LIGHT):
        raise _not_weather(file.name)
    if first is None:
        raise InputError(f"{file.name} has a header but no records. Get the whole file.")
    cells = [cell.strip() for cell in first.rows[0]]
    header = _with_roles(header, cells, options)
    if header.standard:
        return header
    zone_h = _stated_zone(header, cells)
    location = header.location
    if location:
        given_h = zone_h if options.utc_offset_h is None else options.utc_offset_h
        location = replace(location, utc_offset_h=local_zone(location.longitude_deg, given_h))
    stamps = edge_in_name(header.columns[header.roles.get("stamp", 0)])
    return replace(header, location=location, utc_offset_h=zone_h, stamps=stamps)


def _not_weather(name: str) -> InputError:
    return InputError(
        f"{name} is not a weather file: it has no table of time stamps and irradiance. "
        "Choose an EPW, TMY2, TMY3, PVGIS, NSRDB, SAM, SolarAnywhere, Solargis or CSV file."
    )


def _table(file: TextFile) -> Header:
    last = [line for line in file.head[-20:] if line.strip()]
    if last and all(map(_ONE_CELL.fullmatch, last[-3:])):
        raise InputError(
            f"{file.name} has each record in quotation marks, as one cell. Split it into columns "
            "in a spreadsheet, or get the original file."
        )
    layout = find_layout(file, header_score)
    if layout is None or len(layout.header) < 2 or not _fits_rows(file, layout):
        layout = _layout_from_rows(file) or layout
    if layout is None or len(layout.header) < 2:
        raise _not_weather(file.name)
    for recognise in (pvgis_csv, solargis, tmy3, sam):
        if header := recognise(file, layout):
            merged = _with_unit_rows(file, layout)
            if merged != layout:
                header = replace(header, columns=merged.header, tables=rows_of(file, merged))
            return header
    return plain(file, _with_unit_rows(file, layout))


def _is_number(cell: str) -> bool:
    try:
        parse_number(cell, ".")
    except ValueError:
        return False
    return True


def _is_record(cells: list[str]) -> bool:
    return sum(cell[:1].isdigit() or _is_number(cell) for cell in cells) > 1


def _fits_rows(file: TextFile, layout: Layout) -> bool:
    """Say whether records follow the line, which may otherwise be a title."""
    roles = find_roles(layout.header)
    below = [cells for line in file.head[layout.skip :][:20] if (cells := layout.split(line))]
    return len(roles) > 1 or (bool(below) and _is_record(below[0]))


def _layout_from_rows(file: TextFile) -> Layout | None:
    """Find a table whose column names mean nothing to us, or that has none, by its time stamps."""
    layout = find_layout(
        file, lambda cells: 2 * (_is_record(cells) and any(map(read_stamp, cells)))
    )
    if layout is None:
        return None
    above = [(n, line) for n, line in enumerate(file.head[: layout.skip - 1], 1) if line.strip()]
    names = layout.split(above[-1][1]) if above else []
    if len(names) >= len(layout.header):
        return Layout(layout.separator, tuple(names), above[-1][0])
    numbered = tuple(f"Column {n + 1}" for n in range(len(layout.header)))
    return Layout(layout.separator, numbered, layout.skip - 1)


def _with_unit_rows(file: TextFile, layout: Layout) -> Layout:
    """Loggers put units and the like between the names and the records: join them to the names."""
    for line in file.head[layout.skip :][:3]:
        cells = layout.split(line)
        if len(cells) < 2 or any(re.match(r"[+-]?\d", cell) for cell in cells):
            break
        names = tuple(
            f"{name} [{cells[n].strip('[]()')}]" if n < len(cells) and cells[n] else name
            for n, name in enumerate(layout.header)
        )
        layout = Layout(layout.separator, names, layout.skip + 1)
    return layout


def _with_roles(header: Header, first: list[str], options: ImportOptions) -> Header:
    columns, found, notes = header.columns, find_roles(header.columns), []
    roles = {role: places[0] for role, places in found.items()}
    for role, label in _LABELS.items():
        if wanted := getattr(options, f"{role}_column").strip():
            roles.pop(role, None)
            if wanted.lower() != "none":
                place = _named(header, wanted, f"weather.{role}_column")
                roles = {other: at for other, at in roles.items() if at != place} | {role: place}
        elif role in roles and len(found[role]) > 1:
            # A pyranometer on a tracker is there to check the shaded one, not as the reference.
            roles[role] = min(found[role], key=lambda at: "tracker" in columns[at].lower())
            notes.append(
                f"{len(found[role])} columns could be {label}; “{columns[roles[role]]}” is used. "
                f"The import options can name another (--{role}-column)."
            )
    time = {role: roles.pop(role) for role in _TIME_ROLES if role in roles}
    if wanted := options.time_column.strip():
        dated = [_named(header, wanted, "weather.time_column")]
    else:
        named = [time[role] for role in ("stamp", "date", "clock", "day") if role in time]
        others = [] if {"month", "day_of_year"} & time.keys() else range(len(first))
        dated = [at for at in named if read_stamp(first[at], counts=True)]
        dated += [at for at in others if at not in roles.values() and read_stamp(first[at])]
        dated += [time[role] for role in ("stamp", "date", "clock") if role in time and others]
    if dated:
        clocks = [time[role] for role in ("clock", "hour") if role in time]
        clocks += [at for at, cell in enumerate(first) if re.fullmatch(r"\d\d?:\d\d.{0,12}", cell)]
        clocks = [at for at in clocks if at != dated[0]]
        minute = {"minute": time["minute"]} if "minute" in time and "hour" in time else {}
        time = {"stamp": dated[0]}
        if clocks and not _has_time(first[dated[0]]):
            time |= {"clock": clocks[0]} | minute
    elif not ({"month", "day"} <= time.keys() or "day_of_year" in time or list(time) == ["hour"]):
        time = {}
    if not time and not roles.keys() & set(LIGHT):
        raise _not_weather(header.file_name)
    return replace(header, roles=roles | time, notes=tuple(notes))


def _has_time(cell: str) -> bool:
    return bool(re.search(r"\d:\d\d|\dT\d|^\d{9}|^\d{5}[.,]\d", cell))


def _named(header: Header, wanted: str, key: str) -> int:
    for keys in (header.columns, [column_key(name) for name in header.columns]):
        for name in (wanted, column_key(wanted)):
            if name in keys:
                return keys.index(name)
    if wanted.isdecimal() and 1 <= int(wanted[:9]) <= len(header.columns):
        return int(wanted) - 1
    raise InputError(
        f"{header.file_name} has no column “{wanted[:60]}”. "
        f"Use one of: {', '.join(name[:40] for name in header.columns[:30])}.",
        key,
    )


def _stated_zone(header: Header, first: list[str]) -> float | None:
    """Return the zone that a plain table's first stamp, or the name of its column, states."""
    places = [header.roles[role] for role in ("stamp", "clock", "hour") if role in header.roles]
    stamp: Stamps | None = read_stamp(" ".join(first[at] for at in places), counts=True)
    if stamp and stamp.zone_s is not None:
        zone_h: float | None = float(stamp.zone_s[0]) / 3600
    else:
        zones = (zone_in_name(header.columns[at]) for at in places)
        zone_h = next((zone for zone in zones if zone is not None), None)
    return zone_h if zone_h is not None and -12 <= zone_h <= 14 else None
