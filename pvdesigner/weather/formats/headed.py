"""The one reader for a header of facts over a table. :mod:`sources` holds what differs."""

import re
from dataclasses import replace

from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.tables import TableLayout, TextFile, column_key, find_layout
from pvdesigner.timeseries.stamps.spelling import read_stamp
from pvdesigner.weather.formats.facts import Facts, lines_above
from pvdesigner.weather.formats.header import Header, not_weather, rows_of
from pvdesigner.weather.formats.sources import ALL_NAMES, PLAIN, SOURCES, Source
from pvdesigner.weather.parsing.columns import PLACE_ROLES, find_roles

_FLAGS = re.IGNORECASE | re.MULTILINE
_NUMERIC = re.compile(r"[+-]?[.,]?\d")
_LETTER = re.compile(r"[^\W\d]")
_DATE = re.compile(r"\d{8}|\d+[-./]\d+[-./]\d")


def headed(file: TextFile) -> Header:
    """Read the facts above a table by the rules of its source, or as a plain table's."""
    names_layout = _layout(file)
    layout = _with_unit_rows(file, names_layout)
    source, facts = _source(file, names_layout)
    zone_h = facts.zone_h()
    notes = [note for mark, note in source.cautions.items() if re.search(mark, facts.text, _FLAGS)]
    location = facts.place(zone_h, named=source is not PLAIN)
    stated = facts.value("time zone") == "longitude"
    if zone_h is None and location and (stated or source.zone_h == "longitude"):
        zone_h = float(round(location.longitude_deg / 15))
        location = replace(location, utc_offset_h=zone_h)
        if not stated:
            notes.append(
                Notice(
                    "zone-assumed",
                    f"The file states no time zone, so that of its longitude, UTC{zone_h:+g}, "
                    "is used.",
                    "The import options can give another (--utc-offset).",
                )
            )
    elif zone_h is None and not isinstance(source.zone_h, str | None):
        zone_h = float(source.zone_h)
        location = facts.place(zone_h, named=True)
    stamps = facts.edge() or source.stamps
    if stamps == "hour":
        stamps = "middle" if "minute" in find_roles(layout.header) else "start"
    return Header(
        file.name,
        source.name,
        layout.header,
        rows_of(file, layout, notes=_is_note, skip_summaries=True, more_tables=source.more_tables),
        location,
        zone_h,
        stamps,
        sun_offset_s=(facts.number("irradiance time offset", -24, 24) or 0) * 3600,
        date_order=source.date_order,
        no_data=source.no_data,
        names=source.names,
        units=source.units,
        legend="" if source is PLAIN else facts.text,
        wind_height_m=source.wind_height_m,
        typical=source.typical,
        notes=tuple(notes),
    )


def _source(file: TextFile, layout: TableLayout) -> tuple[Source, Facts]:
    text = (
        f"{lines_above(file, layout)}\nfile: {file.name}\n"
        f"columns: {' '.join(column_key(name[:60]) for name in layout.header[:200])} \n"
        f"roles: {' '.join(find_roles(layout.header))} "
    )
    source = next((known for known in SOURCES if re.search(known.mark, text, _FLAGS)), PLAIN)
    for pattern, reason in source.refusals.items():
        if re.search(pattern, text, _FLAGS):
            raise InputError(f"{file.name} {reason}")
    for pattern, usual in source.rewrites.items():
        text = re.sub(pattern, usual, text, count=1, flags=_FLAGS)
    return source, Facts(file, text.rpartition("\nfile: ")[0])


def _layout(file: TextFile) -> TableLayout:
    layout = find_layout(file, _score)
    if layout is None or len(layout.header) < 2 or not _fits_rows(file, layout):
        layout = _layout_from_rows(file) or layout
    if layout is None or len(layout.header) < 2:
        raise not_weather(file.name)
    return layout


def _score(cells: list[str]) -> float:
    """Say how much a line looks like the header of a weather table."""
    if not any(_LETTER.search(cell) and not _DATE.match(cell) for cell in cells):
        return 0
    if sum(bool(_NUMERIC.match(cell)) for cell in cells) > max(len(cells) / 2, 20):
        return 0  # A long record with flags, which would take long to tell from a header.
    usual = find_roles(cells).keys() - PLACE_ROLES
    own = find_roles(cells, ALL_NAMES).keys() - PLACE_ROLES
    own = own if usual or {"ghi", "dhi"} <= own else usual
    return max(len(usual), len(own)) - 0.5 * cells[0].startswith("#")


def _is_record(cells: list[str]) -> bool:
    return sum(bool(_NUMERIC.match(cell)) for cell in cells) > 1


def _is_note(cells: list[str]) -> bool:
    """Tell a line of a legend from a record that is cut short."""
    numbers = sum(cell[:1].isdigit() for cell in cells)
    words = re.search(r"[^\W\d]{3}", cells[0]) and not any(map(_DATE.match, cells))
    return not numbers or bool(words and numbers < 3 and not read_stamp(cells[0]))


def _fits_rows(file: TextFile, layout: TableLayout) -> bool:
    """Say whether records follow the line, which may otherwise be a title."""
    below = [cells for line in file.head[layout.skip :][:20] if (cells := layout.split(line))]
    if _score(list(layout.header)) > 1 or (below and _is_record(below[0])):
        return True
    record = next(filter(_is_record, below[:4]), None)  # Rows of units may stand between.
    return record is not None and len(record) == len(layout.header)


def _layout_from_rows(file: TextFile) -> TableLayout | None:
    """Find a table whose column names mean nothing to us, or that has none, by its time stamps."""
    layout = find_layout(
        file, lambda cells: 2 * (_is_record(cells) and any(map(read_stamp, cells)))
    )
    if layout is None:
        return None
    above = [(n, line) for n, line in enumerate(file.head[: layout.skip - 1], 1) if line.strip()]
    names = layout.split(above[-1][1]) if above else []
    if len(names) >= len(layout.header):
        return TableLayout(layout.separator, tuple(names), above[-1][0])
    numbered = tuple(f"Column {n + 1}" for n in range(len(layout.header)))
    return TableLayout(layout.separator, numbered, layout.skip - 1)


def _with_unit_rows(file: TextFile, layout: TableLayout) -> TableLayout:
    """Loggers put units and the like between the names and the records: join them to the names."""
    below = enumerate(map(layout.split, file.head[layout.skip :][:12]), layout.skip + 1)
    for number, cells in [(number, cells) for number, cells in below if cells][:3]:
        if len(cells) < 2 or cells[0][:1] == "#" or any(re.match(r"[+-]?\d", c) for c in cells):
            break
        if tuple(cells) == layout.header:
            continue
        names = tuple(
            f"{name} [{cells[n].strip('[]()')}]" if n < len(cells) and cells[n] else name
            for n, name in enumerate(layout.header)
        )
        layout = TableLayout(layout.separator, names, number)
    return layout
