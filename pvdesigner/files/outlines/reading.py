"""Tell a file of outlines by its content, whatever its name, and read it."""

import os
import re
from dataclasses import replace
from pathlib import Path

from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import TextFile, open_text
from pvdesigner.files.outlines.formats.dxf import read_dxf
from pvdesigner.files.outlines.formats.dxf.loading import BINARY_SIGNATURE
from pvdesigner.files.outlines.formats.geojson import read_geojson
from pvdesigner.files.outlines.formats.kml import read_kml, unpack_kmz
from pvdesigner.files.outlines.formats.vertex_table import has_corners, read_vertex_table
from pvdesigner.files.outlines.shapes import DEGREES, MAX_FILE_BYTES, ShapeFile
from pvdesigner.files.outlines.units import unit_named

SUFFIXES = (".geojson", ".kml", ".kmz", ".dxf")
_ZIP = b"PK\x03\x04"
_OTHER_KINDS = {
    b"AC10": "a DWG drawing. Save it as DXF in the CAD program.",
    b"\x00\x00\x27\x0a": "a shapefile. Export it as GeoJSON.",
    b"SQLite format": "a GeoPackage. Export it as GeoJSON.",
    **dict.fromkeys(
        (b"\x89PNG", b"\xff\xd8\xff", b"%PDF"),
        "a picture or a PDF document. Lay a picture under the plan in the editor, and trace it.",
    ),
}
_DXF_START = re.compile(r"(?:999[ \t]*\n.*\n\s*)*0[ \t]*\n\s*SECTION")
_GEOJSON_WORDS = re.compile(r'"(?:FeatureCollection|Feature|coordinates)"')


def read_shapes(path: str | os.PathLike[str], unit: str | None = None) -> ShapeFile:
    """Read GeoJSON, KML, KMZ, DXF or a vertex table. ``unit`` overrides a drawing's own."""
    unit = None if unit is None else unit_named(unit)
    name, start = Path(path).name, _bytes(path, 64)
    for signature, kind in _OTHER_KINDS.items():
        if start.startswith(signature):
            raise InputError(f"{name} is {kind}")
    if start.startswith(BINARY_SIGNATURE):
        return read_dxf(name, _whole(path), unit)
    if start.startswith(_ZIP) and not name.lower().endswith(".xlsx"):
        kml = unpack_kmz(name, _whole(path))
        encoding = "utf-16" if kml[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        return read_kml(name, TextFile(name, len(kml), encoding, kml).read())
    file = open_text(path, max_bytes=MAX_FILE_BYTES)
    opening = _opening(file)
    if re.match(r"\{|\[\s*[][{]", opening):
        return read_geojson(name, file.read(), unit)
    if opening.startswith("<"):
        return read_kml(name, file.read())
    if _DXF_START.match(opening):
        return read_dxf(name, file.origin if isinstance(file.origin, bytes) else _whole(path), unit)
    return read_vertex_table(file, unit)


def holds_outlines(path: Path) -> bool:
    """Say whether a dropped file is meant as a plot, without reading all of it."""
    if path.suffix.lower() in (*SUFFIXES, ".dwg", ".shp", ".gpkg"):
        return True
    try:
        file = open_text(path, max_bytes=MAX_FILE_BYTES)
        return bool(_GEOJSON_WORDS.search(_opening(file))) or has_corners(file)
    except InputError:
        return False


def settled_shapes(path: str | os.PathLike[str], unit: str | None) -> ShapeFile:
    """Read as a command does, which cannot ask for the unit and so must be told it."""
    file = read_shapes(path, unit)
    largest = max(file.shapes, key=lambda shape: (shape.closed, max(file.size_m(shape))))
    width, depth = file.size_m(largest)
    if file.doubt:
        raise InputError(
            f"{file.doubt} “{largest.label}” measures {width:,.5g} by {depth:,.5g} of its units. "
            "Give the unit with --plot-unit, such as --plot-unit m."
        )
    if unit is None and file.unit not in ("m", DEGREES):
        note = (
            f"{file.name} gives its unit as {file.unit}, so “{largest.label}” measures "
            f"{width:,.4g} m by {depth:,.4g} m. If that is wrong, give --plot-unit."
        )
        return replace(file, notes=(*file.notes, note))
    return file


def _opening(file: TextFile) -> str:
    with file.open() as stream:
        return stream.read(4096).lstrip()


def _bytes(path: str | os.PathLike[str], count: int) -> bytes:
    """Return nothing for a pipe or an unreadable file, which ``open_text`` then deals with."""
    if not os.path.isfile(path):  # noqa: PTH113  Unlike Path.is_file, it never raises.
        return b""
    try:
        with Path(path).open("rb") as stream:
            return stream.read(count)
    except OSError:
        return b""


def _whole(path: str | os.PathLike[str]) -> bytes:
    if len(content := _bytes(path, MAX_FILE_BYTES + 1)) > MAX_FILE_BYTES:
        raise InputError(
            f"{Path(path).name} is larger than the limit of {MAX_FILE_BYTES // 10**6} MB. Export "
            "only the site and what stands around it."
        )
    return content
