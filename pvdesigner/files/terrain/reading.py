"""Tell a file of heights by its content, whatever its name, and read it."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import open_text
from pvdesigner.files.archives import ZIP_SIGNATURE
from pvdesigner.files.outlines.formats.dxf.loading import BINARY_SIGNATURE, is_dxf
from pvdesigner.files.raw import all_bytes, first_bytes, opening
from pvdesigner.files.terrain.elevations import MAX_FILE_BYTES, Elevations
from pvdesigner.files.terrain.formats.dxf import read_drawing
from pvdesigner.files.terrain.formats.landxml import read_landxml
from pvdesigner.files.terrain.formats.points import has_heights, read_points
from pvdesigner.files.terrain.formats.raster import TIFF_SIGNATURES, read_raster

_ASCII_GRID = re.compile(rb"(?i)\s*(ncols|nrows|[xy]ll(corner|center))\s")
_MOST_CORNERS = 100
_OTHER_KINDS = {
    b"AC10": "a DWG drawing. Save it as DXF in the CAD program.",
    b"LASF": "a laser scan. Choose the terrain model (DTM) that was made from it.",
}


def read_elevations(
    path: str | os.PathLike[str], layers: str | Sequence[str] | None = None
) -> Elevations:
    """``layers`` are those of a drawing, or the surfaces of LandXML, that hold the ground."""
    found = _read(Path(path), layers)
    if layers and not found.layers:
        raise InputError(f"{found.name} has no layers to choose from. Name none.")
    return found


def holds_terrain(path: Path) -> bool:
    """Say whether a dropped file is meant as terrain, without reading all of it.

    A drawing is taken for a plot, and so is a table of a few corners with their heights.
    """
    start = first_bytes(path, 4096)
    if start.startswith(TIFF_SIGNATURES) or _ASCII_GRID.match(start) or b"<LandXML" in start:
        return True
    if path.suffix.lower() == ".xyz":
        return True
    try:
        file = open_text(path, max_bytes=MAX_FILE_BYTES)
        return len(file.head) > _MOST_CORNERS and has_heights(file)
    except InputError:
        return False


def _read(path: Path, layers: str | Sequence[str] | None) -> Elevations:
    name, start = path.name, first_bytes(path, 64)
    for signature, kind in _OTHER_KINDS.items():
        if start.startswith(signature):
            raise InputError(f"{name} is {kind}")
    if start.startswith(ZIP_SIGNATURE) and path.suffix.lower() != ".xlsx":
        raise InputError(f"{name} is an archive. Unpack it, and choose the file of heights.")
    if start.startswith(TIFF_SIGNATURES):
        return read_raster(path, "GTiff")
    if _ASCII_GRID.match(start):
        return read_raster(path, "AAIGrid")
    if start.startswith(BINARY_SIGNATURE):
        return read_drawing(name, all_bytes(path, MAX_FILE_BYTES), layers)
    file = open_text(path, max_bytes=MAX_FILE_BYTES)
    text = opening(file)
    if text.startswith("<"):
        return read_landxml(name, file.read(), layers)
    if is_dxf(text):
        return read_drawing(name, all_bytes(path, MAX_FILE_BYTES), layers)
    return read_points(file)
