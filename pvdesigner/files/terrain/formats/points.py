"""Survey points and XYZ grids, as text or in a workbook, with or without a header."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pvdesigner.base.errors import InputError
from pvdesigner.base.projections import WGS84
from pvdesigner.base.tables import TableLayout, TextFile, column_key, find_layout, read_chunks
from pvdesigner.base.tables.reading import SEPARATORS
from pvdesigner.files.outlines.units import UNITS, unit_named
from pvdesigner.files.terrain.elevations import MAX_POINTS, Elevations
from pvdesigner.files.terrain.surveys import scattered

_AXES = tuple(
    re.compile(
        rf"(?:point_|coord_)?(?P<word>{words})(?:_?(?:coord\w*|koord\w*))?(?:_(?P<rest>.*))?"
    )
    for words in (
        "x|e|east|easting|rechtswert|rw|ost|lon|long|lng|longitude",
        "y|n|north|northing|hochwert|hw|nord|lat|latitude",
        "z|h|elev|elevation|height|alt|altitude|level|rl|höhe|hoehe",
    )
)
_NUMBER = re.compile(r"[+-]?\d(?:[\d.,]*\d)?\.?(?:[eE][+-]?\d+)?")
_LINES_TRIED = 200


class _Columns(NamedTuple):
    layout: TableLayout
    positions: Sequence[int]
    """Of the easting, the northing and the height."""


def has_heights(file: TextFile) -> bool:
    """Say whether a table holds coordinates, a height and little else."""
    if headed := _headed(file):
        return len(headed.layout.header) <= 6
    layout = _bare(file).layout
    return layout.skip == 0 and len(layout.split(file.head[0])) <= 5


def read_points(file: TextFile) -> Elevations:
    headed = _headed(file)
    layout, positions = headed or _bare(file)
    chunks = [
        np.column_stack(
            [table.numbers(at, blank=np.nan if at == positions[2] else None) for at in positions]
        )
        for table in read_chunks(file, layout, max_rows=MAX_POINTS, skip_summaries=True)
    ]
    found = scattered(file.name, np.vstack([np.empty((0, 3)), *chunks]))
    if not headed:
        # After a point's number, surveyors put the northing first as often as the easting.
        return replace(found, may_be_swapped=True, order_is_open=positions[0] > 0)
    east, _, height = (
        axis.fullmatch(column_key(layout.header[at]))
        for axis, at in zip(_AXES, positions, strict=True)
    )
    assert east and height
    height_unit = _unit(height["rest"])
    return replace(
        found,
        crs=WGS84 if east["word"].startswith("l") else "",
        unit=_unit(east["rest"]),
        height_unit_m=UNITS[height_unit].metres if height_unit else None,
        may_be_swapped=east["word"] == "x",
    )


def _unit(word: str | None) -> str | None:
    try:
        return unit_named(word or "")
    except InputError:
        return None


def _named(cells: Sequence[str]) -> list[int]:
    keys = [column_key(cell) for cell in cells]
    found = (
        next((at for at, key in enumerate(keys) if axis.fullmatch(key)), None) for axis in _AXES
    )
    return [at for at in found if at is not None]


def _headed(file: TextFile) -> _Columns | None:
    layout = find_layout(file, lambda cells: 2 * (len(_named(cells)) == 3))
    return None if layout is None else _Columns(layout, _named(layout.header))


def _bare(file: TextFile) -> _Columns:
    """Take three numbers to a line, which a point's number may precede and a code may follow."""
    if partial := find_layout(file, lambda cells: 2 * (len(_named(cells)) == 2)):
        raise InputError(
            f"{file.name}, line {partial.skip}: the header names only two of the columns easting, "
            "northing and elevation. Add or rename the third."
        )
    lines = file.head[:_LINES_TRIED]

    def rows(separator: str) -> dict[int, list[str]]:
        split = enumerate(map(TableLayout(separator, (), 0).split, lines))
        return {at: cells for at, cells in split if sum(map(_is_number, cells[:4])) >= 3}

    # With decimal commas, a comma also parts a line into what look like numbers.
    separator = max(sorted(SEPARATORS, key=lambda it: it == ","), key=lambda it: len(rows(it)))
    if not (found := rows(separator)):
        raise InputError(
            f"{file.name} is no GeoTIFF, ASCII grid, LandXML or DXF, and not a table of points "
            "with an easting, a northing and a height. Choose another file."
        )
    cells = list(found.values())
    has_fourth = all(len(row) > 3 and _is_number(row[3]) for row in cells)
    firsts = [row[0] for row in cells]
    is_counted = all(map(str.isdecimal, firsts)) and len(set(firsts)) == len(firsts)
    first = int(has_fourth and (is_counted or not all(map(_is_number, firsts))))
    width = max(map(len, cells)) + (4 if first else 0)  # A description may have several words.
    header = ("",) * width
    return _Columns(TableLayout(separator, header, min(found)), range(first, first + 3))


def _is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))
