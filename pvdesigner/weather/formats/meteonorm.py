"""Meteonorm's .dat files: a line for the place, then one row for each hour of a year."""

import re
from collections.abc import Iterator
from dataclasses import replace

from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import Table, TableLayout, TextFile, read_chunks
from pvdesigner.weather.formats.header import Header, header_place

_HOURS = 8760
_NUMBER = re.compile(r"-?\d{1,5}(?:[.,]\d+)?")
_COLUMNS = ("GHI", "DHI", "Temperature", "Wind speed")
_NAMES = {"ghi": "g_gh", "dhi": "dh|g_dh", "dni": "bn|g_bn", "wind": "ff"}


def meteonorm(file: TextFile) -> Header | None:
    """Longitude and time zone count westward. Monthly means, or names, stand above the rows."""
    lines = [(n, line) for n, line in enumerate(file.head[:40]) if line.strip(' \t,;"')]
    at = next((at for at, (_, line) in enumerate(lines[1:5], 1) if _is_place(_cells(line))), None)
    if at is None or len(_cells(lines[at - 1][1])) > 3:  # Those would be names of the values.
        return None
    below = [(number, line, _cells(line)) for number, line in lines[at + 1 : at + 7]]
    first = next((n for n, (*_, c) in enumerate(below) if len(c) < 12 and _numbers(c)), None)
    if not first:
        return None
    skip, line, cells = below[first]
    above = below[first - 1][2]
    columns = _COLUMNS if _numbers(above) else tuple(above)
    if len(cells) != len(columns) or (_numbers(above) and len(above) < 12):
        return None
    layout = TableLayout(_separator(line), columns, skip)

    def tables(decimal: str | None = None, chunk_cells: int = 0) -> Iterator[Table]:
        chunks = read_chunks(file, layout, max_rows=2 * _HOURS, decimal=decimal, chunk_cells=10**7)
        table = next(chunks, None)
        if table is None or len(table) != _HOURS:
            raise InputError(
                f"{file.name} has {len(table or ()):,} rows without time stamps, where a Meteonorm "
                f"year has {_HOURS:,}. Export the whole year."
            )
        rows = [[*row, str(hour)] for hour, row in enumerate(table.rows, 1)]
        yield replace(table, header=(*columns, "Hour"), rows=rows)

    latitude, west, elevation, hours_west = _cells(lines[at][1])[:4]
    name = lines[at - 1][1].strip(' \t,;"')
    location, zone_h = header_place(
        file, latitude, _negated(west), elevation, _negated(hours_west), name
    )
    return Header(
        file.name, "Meteonorm", (*columns, "Hour"), tables, location, zone_h, "end", names=_NAMES
    )


def _separator(line: str) -> str:
    return next((mark for mark in ";\t|," if mark in line.strip(" \t,;")), " ")


def _cells(line: str) -> list[str]:
    return TableLayout(_separator(line), (), 0).split(line)


def _numbers(cells: list[str]) -> bool:
    return bool(cells) and all(map(_NUMBER.fullmatch, cells))


def _is_place(cells: list[str]) -> bool:
    return 5 <= len(cells) <= 9 and _numbers(cells[:5])


def _negated(number: str) -> str:
    return number[1:] if number.startswith("-") else f"-{number}"
