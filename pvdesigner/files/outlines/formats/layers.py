"""Gather the layers of a GeoPackage or of an archive of shapefiles, each in its own projection."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.projections import project, unproject
from pvdesigner.files.outlines.shapes import Collector, ShapeFile, Stated


class Piece(NamedTuple):
    """An outline with its holes, or a line."""

    rings: Sequence[Array]
    closed: bool


class MapLayer(NamedTuple):
    name: str
    crs: str
    features: Iterable[tuple[Mapping[str, Any], Sequence[Piece]]]
    """The properties and the pieces of each."""


def gather(found: Collector, layers: Iterable[MapLayer]) -> ShapeFile:
    """Return all shapes, in the projection of the first layer that has any."""
    crs: str | None = None
    notes, number = [], 0
    for layer in layers:
        for properties, pieces in layer.features:
            number += 1
            found.count_features(number)
            if not pieces:
                continue
            crs = layer.crs if crs is None else crs
            try:
                pieces = [_converted(piece, layer.crs, crs) for piece in pieces]
            except InputError:
                fact = (
                    f"{found.file_name}: the layer “{layer.name}” is left out, since it is not "
                    "known how its coordinates fit those of the first layer."
                )
                notes.append(Notice("layer-left-out", fact, "Import it on its own."))
                break
            title, details = found.feature(properties, number, layer.name)
            for rings, closed in pieces:
                found.add(title, rings, closed=closed, **details)
    return found.finish(Stated(crs=crs or "", is_map=True), notes)


def _converted(piece: Piece, source: str, target: str) -> Piece:
    if source == target:
        return piece
    return piece._replace(rings=[project(unproject(it, source), target) for it in piece.rings])
