"""Horizon profiles: PVGIS, PVsyst, Meteonorm, PV*SOL, Solmetric SunEye and plain tables."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.tables import Table, TableLayout, TextFile, column_key, find_layout, open_text
from pvdesigner.base.tables.reading import SEPARATORS
from pvdesigner.files.outlines.formats.geojson import parse_json
from pvdesigner.files.outlines.formats.vertex_table import has_corners
from pvdesigner.project.horizon import MAX_POINTS, Horizon
from pvdesigner.project.model import Project

_MAX_BYTES = 5_000_000
_FEWEST_HEIGHTS = 4


class Convention(NamedTuple):
    """A file's azimuth A is the compass bearing ``zero_deg + sign * A``."""

    zero_deg: float
    sign: int
    label: str


CONVENTIONS = {
    "compass": Convention(0, 1, "north 0°, east +90°"),
    "south-west": Convention(180, 1, "south 0°, west +90°"),
    "south-east": Convention(180, -1, "south 0°, east +90°"),
    "north-west": Convention(0, -1, "north 0°, west +90°"),
}

_AZIMUTH = re.compile(r"(?:^|_)(?:a$|az(?:_|$)|azi|bearing|heading|direction|compass|richtung)")
_ELEVATION = re.compile(r"(?:^|_)(?:h$|h_hor|el(?:_|$)|[eé]l[eé]v|alt|height|hauteur)|h(?:ö|oe)he")
_COMMENT = re.compile(r"\s*#(?![A-Z/0]+[!?]?\s*[,;|\t]\s*-?\d)")
"""Not a spreadsheet's error in a point's first cell, such as ``#REF!``."""
_NUMBER = re.compile(r"'?[+−-]?(?:\d+\.?|\d*[.,]\d+)(?:[eE][+-]?\d+)?")


@dataclass(frozen=True, eq=False)
class HorizonFile:
    name: str
    kind: str
    azimuth_deg: Array
    elevation_deg: Array
    convention: str | None
    """A key of ``CONVENTIONS``, or None if the user must say."""
    doubt: str = ""

    def horizon(self, convention: str) -> Horizon:
        zero_deg, sign, label = CONVENTIONS[convention]
        bearings = np.round(zero_deg + sign * self.azimuth_deg, 9) % 360
        return Horizon(
            points=tuple(zip(bearings.tolist(), self.elevation_deg.tolist(), strict=True)),
            note=f"{self.name} ({self.kind}), with azimuths read as {label}",
        )


def read_horizon_file(path: str | os.PathLike[str], latitude_deg: float) -> HorizonFile:
    """Read any of the formats. In some, the meaning of an azimuth depends on the hemisphere."""
    file = open_text(path, max_bytes=_MAX_BYTES)
    text, north = file.read().lstrip(), latitude_deg >= 0
    if text.startswith("{"):
        return _checked("PVGIS", _pvgis_json(file.name, text), (0, 1), "south-west")
    if "pvobject_=" in text[:2000].lower().replace(" ", ""):
        return _checked("PVsyst", _pvsyst(file), (0, 1), "south-west" if north else "north-west")
    lines = [(n, line.rstrip()) for n, line in enumerate(file.lines(), 1) if line.strip(' \t\n,;"')]
    begin = next((n for n, line in lines if column_key(line) == "begin_data"), None)
    if begin is not None:
        table = _rows(file, [line for line in lines if line[0] > begin], None, 3)
        return _checked("Solmetric SunEye", table, (0, 2), "compass")
    if heights := _heights_only(file.name, lines):
        return _checked("heights only, evenly spaced from north", heights, (0, 1), "compass")
    layout = find_layout(file, lambda cells: 2 * (_columns(cells) is not None))
    if layout is None and has_corners(file):
        raise _not_a_horizon(file.name)
    columns = (layout and _columns(layout.header)) or (0, 1)
    is_hor = os.fspath(path).lower().endswith(".hor")
    table = _rows(file, lines, layout, max(columns) + 1, comments=is_hor)
    if layout and column_key(layout.header[columns[1]]).startswith("h_hor"):
        return _checked("PVGIS", table, columns, "south-west")
    azimuth = table.numbers(columns[0])
    if is_hor and north and azimuth.min() < 0 and azimuth.max() <= 180:
        return _checked("text horizon", table, columns, "south-west")
    if is_hor:
        doubt = "its azimuths do not run from -180° to 180°, as those of a .hor file should"
        if not north:
            doubt = "south of the equator PV*SOL counts from the south and PVsyst from the north"
        return _checked("text horizon", table, columns, None, doubt)
    if azimuth.min() < 0:
        return _checked("table", table, columns, None, "some of its azimuths are negative")
    return _checked("table", table, columns, "compass")


def holds_horizon(path: str | os.PathLike[str]) -> bool:
    """Say whether a dropped file is meant as a horizon."""
    if os.fspath(path).lower().endswith(".hor"):
        return True
    try:
        read_horizon_file(path, 0)
    except InputError:
        return False
    return True


def read_horizon(
    project: Project, path: str | os.PathLike[str], horizon_azimuth: str | None = None
) -> tuple[dict[str, Any], list[Notice]]:
    """``--horizon``: return the project's new keys, and warnings."""
    file = read_horizon_file(path, project.location.latitude_deg)
    convention = file.convention if horizon_azimuth is None else horizon_azimuth.strip().lower()
    if convention not in CONVENTIONS:
        choices = ", ".join(f"{key} ({it.label})" for key, it in CONVENTIONS.items())
        reason = file.doubt if convention is None else f"“{convention[:30]}” is not known."
        raise InputError(f"{reason} Give --horizon-azimuth one of: {choices}.")
    horizon = file.horizon(convention)
    return horizon_keys(horizon), horizon.gap_warnings()


def horizon_keys(horizon: Horizon) -> dict[str, Any]:
    return {"horizon.points": horizon.points, "horizon.note": horizon.note}


def _columns(cells: Sequence[str]) -> tuple[int, int] | None:
    """Return the positions of the azimuth and the elevation, if a header names both."""
    keys = [re.sub("_(deg|grad).*", "", column_key(cell)) for cell in cells]
    if not 2 <= sum(map(bool, keys)) <= 12 or any(map(_NUMBER.fullmatch, cells)):
        return None
    azimuth = next((at for at, key in enumerate(keys) if _AZIMUTH.search(key)), None)
    others = [(at, key) for at, key in enumerate(keys) if at != azimuth and key]
    elevation = next((at for at, key in others if _ELEVATION.search(key)), None)
    if len(others) == 1 and azimuth is not None:
        elevation = others[0][0]
    return None if azimuth is None or elevation is None else (azimuth, elevation)


def _rows(
    file: TextFile,
    lines: Sequence[tuple[int, str]],
    layout: TableLayout | None,
    width: int,
    *,
    comments: bool = False,
) -> Table:
    """Return the block of numbers, without the title above it and the legend below it."""
    if len(lines) > 2 * MAX_POINTS:
        raise file.too_long(MAX_POINTS)
    skip = layout.skip if layout else 0
    lines = [(n, line) for n, line in lines if n > skip and not _COMMENT.match(line)]

    def split(line: str, separator: str) -> list[str]:
        cells = TableLayout(separator, (), 0).split(line)
        return cells if layout or separator not in " \t" else [cell for cell in cells if cell]

    def fit(separator: str) -> int:
        return sum(_is_data(split(it, separator), strict=layout is None) for _, it in lines[:300])

    separator = max([*([layout.separator] if layout else []), *SEPARATORS], key=fit)
    rows = [(n, split(line, separator)) for n, line in lines]
    data = [at for at, (_, cells) in enumerate(rows) if _is_data(cells, strict=layout is None)]
    if not data:
        raise _not_a_horizon(file.name)
    data += [at for at, (_, cells) in enumerate(rows) if _is_faulty_data(cells)]
    block = rows[min(data) : max(data) + 1]
    block = [row for row in block if not layout or tuple(row[1]) != layout.header]
    if comments:
        block = [row for row in block if not re.search(r"[^\W\d]{2}", "".join(row[1]))]
    for number, cells in block:
        if len(cells) < width or (layout is None and width == 2 and len(cells) > 2):
            raise InputError(
                f"{file.name}, line {number}: expected an azimuth and an elevation, and found "
                f"“{separator.join(cells)[:40]}”. Correct it, or name the columns in a header row."
            )
    if not block:
        raise _not_a_horizon(file.name)
    return _table(file.name, [(n, cells[:width]) for n, cells in block], separator)


def _heights_only(name: str, lines: Sequence[tuple[int, str]]) -> Table | None:
    """Read the form that PVGIS takes: elevations at equal steps, clockwise from north.

    They stand on one line, or one on each line, perhaps under a title.
    """
    lines = [(n, line.strip(' \t,;"')) for n, line in lines if not _COMMENT.match(line)]
    while lines and re.search(r"[^\W\d]{2}", lines[0][1]) and len(lines) <= 2 * MAX_POINTS:
        if _AZIMUTH.search(column_key(lines.pop(0)[1])):
            return None
    if len(lines) == 1:
        number, line = lines[0]
        has_decimal_commas = bool(re.search(r"\d\s*[;\t ]\s*-?\d", line))
        cells = re.split(r'[;\s"]+' if has_decimal_commas else r'[,\s"]+', line)
        lines = [(number, cell) for cell in cells]
    if len(lines) < _FEWEST_HEIGHTS or not all(_NUMBER.fullmatch(cell) for _, cell in lines):
        return None
    if len(lines) > MAX_POINTS:
        raise InputError(f"{name} has more than the limit of {MAX_POINTS:,} points.")
    cells = [cell.replace(",", ".") for _, cell in lines]
    elevations = _table(
        name, [(n, [cell]) for (n, _), cell in zip(lines, cells, strict=True)]
    ).numbers(0)
    has_commas = lines[0][0] != lines[-1][0] and any("," in cell for _, cell in lines)
    if has_commas and (np.ptp(elevations) > 60 or (np.diff(elevations) > 0).all()):
        return None  # These are whole azimuths and elevations, with a comma between them.
    rows = [
        (n, [str(360 * at / len(lines)), cell.replace(",", ".")])
        for at, (n, cell) in enumerate(lines)
    ]
    return _table(name, rows)


def _is_data(cells: list[str], *, strict: bool) -> bool:
    numeric = [bool(_NUMBER.fullmatch(cell)) for cell in cells]
    return sum(numeric) >= 2 and (not strict or all(numeric[:2]))


def _is_faulty_data(cells: list[str]) -> bool:
    """Tell a point with a missing or mistyped number from a title, so that it is not skipped."""
    if not cells:
        return False
    first, *others = cells
    was_number = re.fullmatch(r"(?i)|-?(nan|inf)|n/?a|#.*|.{0,8}\d.{0,4}", first)
    return bool(_NUMBER.fullmatch(first) or (was_number and any(map(_NUMBER.fullmatch, others))))


def _table(name: str, rows: Sequence[tuple[int, list[str]]], separator: str = ",") -> Table:
    if not rows:
        raise _not_a_horizon(name)
    cells = [row for _, row in rows]
    # No angle has thousands, so a comma within a cell is the decimal mark.
    decimal = "," if any("," in cell for row in cells for cell in row) else "."
    return Table(name, ("",) * len(cells[0]), cells, [n for n, _ in rows], separator, decimal)


def _pvgis_json(name: str, text: str) -> Table:
    try:
        points = parse_json(name, text)["outputs"]["horizon_profile"]
        rows = [(n, [str(point["A"]), str(point["H_hor"])]) for n, point in enumerate(points, 1)]
    except (KeyError, TypeError):
        raise InputError(
            f"{name} is JSON, but has no “horizon_profile” with “A” and “H_hor” under “outputs”. "
            "Download the horizon profile from PVGIS."
        ) from None
    for number, cells in rows:
        if not all(map(_NUMBER.fullmatch, cells)):
            raise InputError(f"{name}, point {number}: “A” and “H_hor” must be numbers.")
    return _table(name, rows)


def _pvsyst(file: TextFile) -> Table:
    text = file.read()
    if "pvhorizon" not in text.lower():
        raise InputError(f"{file.name} is a PVsyst file, but no horizon. Choose a .HOR file.")
    rows = []
    for number, line in enumerate(file.lines(), 1):
        if point := re.match(r"\s*Point_\d+\s*=(.*)", line, re.IGNORECASE):
            cells = [cell.strip() for cell in point[1].split(";" if ";" in line else ",")]
            if len(cells) != 2:
                raise InputError(f"{file.name}, line {number}: write Point_n=azimuth,elevation.")
            rows.append((number, cells))
    count = re.search(r"NPtsEff\s*=\s*(\d{1,9})", text, re.IGNORECASE)
    if count and int(count[1]) > len(rows):
        raise InputError(
            f"{file.name} has {len(rows)} of the {count[1]} points that its NPtsEff announces. "
            "Export it again."
        )
    return _table(file.name, rows[: int(count[1])] if count else rows)


def _checked(
    kind: str, table: Table, columns: tuple[int, int], convention: str | None, doubt: str = ""
) -> HorizonFile:
    if len(table) > MAX_POINTS:
        raise InputError(f"{table.name} has more than the limit of {MAX_POINTS:,} points.")
    azimuth, elevation = (table.numbers(column) for column in columns)
    for values, limit, what in ((azimuth, 360, "azimuth"), (elevation, 90, "elevation")):
        if (beyond := np.abs(values) > limit).any():
            row = int(beyond.argmax())
            raise table.error(
                row,
                None,
                f"an {what} of {values[row]:g}° is beyond {limit}°. Give degrees, and put the "
                "azimuth first or name the columns azimuth and elevation.",
            )
    if len(table) < 2:
        raise _not_a_horizon(table.name)
    doubt = doubt and f"{table.name} does not say from where its azimuths count: {doubt}."
    return HorizonFile(table.name, kind, azimuth, elevation, convention, doubt)


def _not_a_horizon(name: str) -> InputError:
    return InputError(
        f"{name} is not a horizon profile, which has at least two lines of azimuth and elevation. "
        "Choose a file from PVGIS, PVsyst, Meteonorm, PV*SOL or SunEye, or such a table."
    )
