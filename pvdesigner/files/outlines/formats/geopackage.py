"""GeoPackage: the tables of features in an SQLite database. Its views are not run."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from itertools import count
from typing import Any

from pvdesigner.base.errors import InputError
from pvdesigner.files.outlines.formats.layers import MapLayer, Piece, gather
from pvdesigner.files.outlines.formats.wkb import wkb_pieces
from pvdesigner.files.outlines.shapes import MAX_FILE_BYTES, Collector, ShapeFile

GEOPACKAGE_SIGNATURE = b"SQLite format"
_LAYERS = """
    SELECT layer.table_name, column_name, organization, organization_coordsys_id, definition
    FROM gpkg_geometry_columns AS layer
    JOIN sqlite_master ON name = layer.table_name COLLATE NOCASE AND type = 'table' AND rootpage > 0
    LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)
    WHERE upper(geometry_type_name) NOT IN ('POINT', 'MULTIPOINT')
"""
_ENVELOPE_BYTES = (0, 32, 48, 48, 64, 0, 0, 0)
_MOST_MILLION_STEPS = 100
"""Of SQLite's machine. The largest file that is allowed takes fewer."""


def read_geopackage(name: str, content: bytes) -> ShapeFile:
    found = Collector(name)
    steps = count()
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            # Bytes 18 and 19 may ask for a log beside the file, which a copy in memory cannot have.
            database.deserialize(content[:18] + b"\x01\x01" + content[20:])
            database.text_factory = lambda text: text.decode("utf-8", "replace")
            database.execute("PRAGMA trusted_schema = OFF")
            database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, MAX_FILE_BYTES)
            database.set_progress_handler(lambda: next(steps) > _MOST_MILLION_STEPS, 1_000_000)
            layers = database.execute(_LAYERS).fetchmany(1000)
            return gather(found, (_layer(found, database, *layer) for layer in layers))
    except (sqlite3.Error, UnicodeError, MemoryError):
        raise InputError(
            f"{name} is damaged, or is a database but no GeoPackage of shapes. Export it again."
        ) from None


def _layer(found: Collector, database: sqlite3.Connection, *about: Any) -> MapLayer:
    table, column, authority, code, definition = map(str, about)
    crs = f"EPSG:{code}" if authority.upper() == "EPSG" else definition

    def features() -> Iterator[tuple[dict[str, Any], list[Piece]]]:
        rows = database.execute('SELECT * FROM "{}"'.format(table.replace('"', '""')))
        names = [it[0].lower() for it in rows.description]
        for number, row in enumerate(rows, 1):
            properties = dict(zip(names, row, strict=True))
            blob = properties.pop(column.lower(), None)
            yield properties, _pieces(found, f"layer “{table[:60]}”, feature {number}", blob)

    return MapLayer(table, crs if "[" in crs or ":" in crs else "", features())


def _pieces(found: Collector, place: str, blob: Any) -> list[Piece]:
    if not isinstance(blob, bytes) or len(blob) < 8:
        return []
    found.count(len(blob) // 32)
    try:
        return wkb_pieces(blob[8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7] :])
    except ValueError:
        raise found.error(place, "its shape is damaged. Export the layer again.") from None
