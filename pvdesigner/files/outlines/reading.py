"""Tell a file of outlines by its content, whatever its name, and read it."""

import os
import re
from pathlib import Path

from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import open_text
from pvdesigner.files.archives import ZIP_SIGNATURE, Archive
from pvdesigner.files.outlines.coordinates import settle
from pvdesigner.files.outlines.formats.dxf import read_dxf
from pvdesigner.files.outlines.formats.dxf.loading import BINARY_SIGNATURE, is_dxf
from pvdesigner.files.outlines.formats.geojson import read_geojson
from pvdesigner.files.outlines.formats.geopackage import GEOPACKAGE_SIGNATURE, read_geopackage
from pvdesigner.files.outlines.formats.kml import read_kml, read_kmz
from pvdesigner.files.outlines.formats.shapefiles import SHAPEFILE_SIGNATURE, read_shapefiles
from pvdesigner.files.outlines.formats.vertex_table import has_corners, read_vertex_table
from pvdesigner.files.outlines.shapes import MAX_FILE_BYTES, ShapeFile
from pvdesigner.files.outlines.units import unit_named
from pvdesigner.files.raw import all_bytes, beside, first_bytes, opening

_SUFFIXES = (".geojson", ".kml", ".kmz", ".dxf", ".dwg", ".shp", ".gpkg")
_SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
_OTHER_KINDS = {
    b"AC10": "a DWG drawing. Save it as DXF in the CAD program.",
    **dict.fromkeys(
        (b"\x89PNG", b"\xff\xd8\xff", b"%PDF"),
        "a picture or a PDF document. Lay a picture under the plan in the editor, and trace it.",
    ),
}
_GEOJSON_WORDS = re.compile(r'"(?:FeatureCollection|Feature|coordinates)"')


def read_shapes(
    path: str | os.PathLike[str], unit: str | None = None, crs: str | None = None
) -> ShapeFile:
    """Read a map, a drawing or a table of corners. ``unit`` and ``crs`` override the file's own."""
    unit = None if unit is None else unit_named(unit)
    file = settle(_read(Path(path), unit), unit, crs)
    is_in_a_grid = file.grid.crs and not file.stated.is_map
    if is_in_a_grid and file.grid.unit != (unit or file.stated.unit or "m"):
        # The projection has shown the drawing's true unit, which its heights and widths have too.
        return read_shapes(path, file.grid.unit, crs)
    return file


def holds_outlines(path: Path) -> bool:
    """Say whether a dropped file is meant as a plot, without reading all of it."""
    if path.suffix.lower() in _SUFFIXES:
        return True
    try:
        if path.suffix.lower() == ".zip":
            return bool(Archive(path.name, all_bytes(path, MAX_FILE_BYTES)).ending_in(".shp"))
        file = open_text(path, max_bytes=MAX_FILE_BYTES)
        return bool(_GEOJSON_WORDS.search(opening(file))) or has_corners(file)
    except InputError:
        return False


def _read(path: Path, unit: str | None) -> ShapeFile:
    name, start = path.name, first_bytes(path, 64)

    def whole() -> bytes:
        return all_bytes(path, MAX_FILE_BYTES)

    def shapefile_part(part: str) -> bytes | None:
        return whole() if part == name else beside(path, Path(part).suffix, MAX_FILE_BYTES)

    for signature, kind in _OTHER_KINDS.items():
        if start.startswith(signature):
            raise InputError(f"{name} is {kind}")
    if start and path.suffix.lower() in _SHAPEFILE_PARTS:
        raise InputError(f"{name} is one part of a shapefile. Choose the .shp file beside it.")
    if start.startswith(SHAPEFILE_SIGNATURE):
        return read_shapefiles(name, [name], shapefile_part)
    if start.startswith(GEOPACKAGE_SIGNATURE):
        return read_geopackage(name, whole())
    if start.startswith(BINARY_SIGNATURE):
        return read_dxf(name, whole(), unit)
    if start.startswith(ZIP_SIGNATURE) and path.suffix.lower() != ".xlsx":
        return _read_archive(Archive(name, whole()))
    file = open_text(path, max_bytes=MAX_FILE_BYTES)
    text = opening(file)
    if re.match(r"\{|\[\s*[][{]", text):
        return read_geojson(name, file.read())
    if text.startswith("<"):
        return read_kml(name, file.read())
    if is_dxf(text):
        return read_dxf(name, whole() if path.is_file() else file.text.encode(), unit)
    return read_vertex_table(file)


def _read_archive(archive: Archive) -> ShapeFile:
    if members := archive.ending_in(".shp"):
        return read_shapefiles(archive.name, members, archive.read)
    if archive.ending_in(".kml"):
        return read_kmz(archive)
    raise InputError(
        f"{archive.name} is an archive or a workbook with no shapefile or KML file in it. Unpack "
        "it, or save the outline as GeoJSON, KML, DXF or CSV."
    )
