"""A table of corners. A blank line starts a new ring, and a ring within another is its hole."""

import re
from itertools import pairwise

import numpy as np

from pvdesigner.base.errors import InputError
from pvdesigner.base.projections import WGS84
from pvdesigner.base.tables import TableLayout, TextFile, column_key, find_layout, read_chunks
from pvdesigner.files.outlines.shapes import DEGREES, Collector, ShapeFile, Stated, nest
from pvdesigner.files.outlines.units import UNITS
from pvdesigner.project.polygon import MAX_VERTICES

_AXES = (("x", "y"), ("easting", "northing"), ("east", "north"), ("rechtswert", "hochwert"))
_ANGLES = (("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat"))
_HEADERS = {
    **{(f"{x}_{unit}", f"{y}_{unit}"): unit for x, y in _AXES for unit in UNITS},
    **{(x + end, y + end): DEGREES for x, y in _ANGLES for end in ("", "_deg")},
    **dict.fromkeys(_AXES, ""),
}
_TOTAL = re.compile(r"(grand_|sub_?)?totals?|sum|summe|gesamt|average|mean")


def has_corners(file: TextFile) -> bool:
    """Say whether a header names coordinates and little else, unlike that of a weather file."""
    layout = _layout(file)
    return layout is not None and len(layout.header) <= 5


def read_vertex_table(file: TextFile) -> ShapeFile:
    layout = _layout(file)
    if layout is None or (columns := _columns(list(layout.header))) is None:
        raise InputError(
            f"{file.name} is no map or drawing, and not a table of corners with the columns "
            "x_m and y_m, or longitude and latitude. Add that header row, or choose another file."
        )
    whole = (MAX_VERTICES + 1) * len(layout.header)
    table = next(read_chunks(file, layout, max_rows=MAX_VERTICES, chunk_cells=whole), None)
    if table is None:
        raise InputError(f"{file.name} has a header but no corners. Add at least three.")
    points = np.column_stack([table.numbers(name) for name in columns])
    if any(_TOTAL.fullmatch(column_key(cell)) for cell in table.rows[-1]):
        raise table.error(len(table) - 1, None, "this is a total, not a corner. Remove the row.")
    blank = np.cumsum([0, *(not line.strip(' \t\n,;|"\xa0') for line in file.lines())])
    gaps = np.diff(blank[list(table.lines)])
    # Some programs put a blank line after every row.
    starts = [0, *(np.flatnonzero(gaps > min(gaps, default=0)) + 1).tolist(), len(points)]
    rings = [points[start:end] for start, end in pairwise(starts)]
    for start, ring in zip(starts, rings, strict=False):
        if len(np.unique(ring, axis=0)) < 3:
            raise table.error(
                start,
                None,
                "the ring that starts here has fewer than three different corners. A blank line "
                "starts a new ring, so remove it or add corners.",
            )
        if np.abs(ring).max() >= 1e12:
            raise table.error(start, None, "the ring that starts here has a number too large.")
    found = Collector(file.name)
    for outline, holes in nest(rings):
        found.add("Outline", [rings[at] for at in (outline, *holes)], closed=True)
    own = _HEADERS[columns]
    if own == DEGREES:
        return found.finish(Stated(crs=WGS84, is_map=True))
    # With their unit, x and y are the plan's own axes, whose y is true north.
    is_plan = bool(own) and columns[0].startswith("x_")
    return found.finish(Stated(own or None, is_plan=is_plan))


def _layout(file: TextFile) -> TableLayout | None:
    return find_layout(file, lambda cells: 2 * (_columns(cells) is not None))


def _columns(cells: list[str]) -> tuple[str, str] | None:
    keys = set(map(column_key, cells))
    return next((pair for pair in _HEADERS if keys.issuperset(pair)), None)
