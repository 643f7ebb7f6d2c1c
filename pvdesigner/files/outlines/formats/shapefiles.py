"""ESRI shapefiles: the .shp, with the names in its .dbf and the projection in its .prj."""

import io
import warnings
from collections.abc import Callable, Iterator, Sequence
from pathlib import PurePosixPath
from typing import Any

import numpy as np

from pvdesigner.base.decoding import to_text
from pvdesigner.base.errors import InputError
from pvdesigner.files.outlines.formats.layers import MapLayer, Piece, gather
from pvdesigner.files.outlines.shapes import Collector, ShapeFile, nest

SHAPEFILE_SIGNATURE = b"\x00\x00\x27\x0a"
_LINES, _POLYGONS = (3, 13, 23), (5, 15, 25)
"""The types of shape: flat, with heights, and with measures."""


def read_shapefiles(
    name: str, members: Sequence[str], read: Callable[[str], bytes | None]
) -> ShapeFile:
    """Read each .shp among ``members``. ``read`` gives a file by its name, if there is one."""
    found = Collector(name)
    return gather(found, (_layer(found, PurePosixPath(member), read) for member in members))


def _layer(found: Collector, path: PurePosixPath, read: Callable[[str], bytes | None]) -> MapLayer:
    files = {end: read(str(path.with_suffix(f".{end}"))) for end in ("dbf", "prj", "cpg")}
    streams = {"shp": read(str(path)), "dbf": files["dbf"]}
    crs = to_text(files["prj"] or b"").strip()
    encoding = "utf-8" if b"8" in (files["cpg"] or b"8")[-2:] else "cp1252"

    def features() -> Iterator[tuple[dict[str, Any], list[Piece]]]:
        import shapefile

        try:
            with warnings.catch_warnings(action="ignore"):
                # Given a name instead of its bytes, pyshp would look for it on the network too.
                reader = shapefile.Reader(
                    **{end: io.BytesIO(content) for end, content in streams.items() if content},
                    encoding=encoding,
                    encodingErrors="replace",
                )
            if reader.shapeType not in (*_LINES, *_POLYGONS):
                return
            for number, shape in enumerate(reader.iterShapes()):
                has_record = files["dbf"] and number < reader.numRecords
                record: Any = reader.record(number) if has_record else {}
                if record is not None:  # Otherwise the feature was deleted.
                    yield record.as_dict() if record else {}, _pieces(found, shape)
        except InputError:
            raise
        except Exception:  # pyshp raises errors of many kinds for a damaged file.
            raise InputError(
                f"{found.file_name} cannot be read as a shapefile, since it is damaged or "
                "incomplete. Export it again."
            ) from None

    return MapLayer(path.stem, crs, features())


def _pieces(found: Collector, shape: Any) -> list[Piece]:
    if shape.shapeType not in (*_LINES, *_POLYGONS):
        return []
    found.count(len(shape.points), len(shape.parts))
    points = np.array([point[:2] for point in shape.points], dtype=float).reshape(-1, 2)
    if not (np.abs(points) < 1e12).all():
        raise ValueError("unusable coordinate")
    parts = np.split(points, shape.parts[1:])
    if shape.shapeType in _LINES:
        return [Piece([part], closed=False) for part in parts]
    rings = [part for part in parts if len(part) > 2]
    return [Piece([rings[at] for at in (outer, *holes)], True) for outer, holes in nest(rings)]
