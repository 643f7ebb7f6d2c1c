"""Well-known binary geometry, with the arcs that land registers use and shapely does not read."""

import io
import struct

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.files.outlines.formats.dxf.curves import flatten_bulges
from pvdesigner.files.outlines.formats.layers import Piece
from pvdesigner.files.outlines.shapes import MAX_NESTING

_POINT, _LINE, _POLYGON, _ARCS, _COMPOUND_CURVE, _CURVED_POLYGON = 1, 2, 3, 8, 9, 10
_COLLECTIONS = (4, 5, 6, 7, 11, 12)
_TOLERANCE = 0.01
"""For flattening arcs, in the file's unit."""


def wkb_pieces(content: bytes) -> list[Piece]:
    """Return the outlines and lines of one geometry. A damaged one raises ValueError."""
    try:
        return _geometry(io.BytesIO(content), 0)
    except (struct.error, IndexError, OverflowError) as error:
        raise ValueError(error) from None


def _geometry(stream: io.BytesIO, depth: int) -> list[Piece]:
    order = "<" if stream.read(1) == b"\1" else ">"

    def count() -> int:
        return int(struct.unpack(f"{order}I", stream.read(4))[0])

    def points(number: int) -> Array:
        found = np.frombuffer(stream.read(8 * width * number), f"{order}f8").reshape(number, width)
        return found[:, :2].astype(float)

    def members() -> list[Piece]:
        return [piece for _ in range(count()) for piece in _geometry(stream, depth + 1)]

    # Heights and measures are announced by the thousands, or else by the two highest bits.
    flags, code = divmod(count(), 1 << 30)
    dimensions, kind = divmod(code, 1000)
    width = (2, 3, 3, 4)[dimensions or flags]
    if kind == _POINT:
        points(1)
        return []
    if kind in (_LINE, _ARCS):
        line = points(count())
        return [Piece([_flattened(line) if kind == _ARCS else line], closed=False)]
    if kind == _POLYGON:
        rings = [points(count()) for _ in range(count())]
    elif depth < MAX_NESTING and kind in (_COMPOUND_CURVE, _CURVED_POLYGON):
        rings = [piece.rings[0] for piece in members()]
    elif depth < MAX_NESTING and kind in _COLLECTIONS:
        return members()
    else:
        raise ValueError(f"unknown kind of geometry {kind}")
    if kind == _COMPOUND_CURVE and rings:
        return [Piece([np.vstack(rings)], closed=False)]
    return [Piece(rings, closed=True)] if rings else []


def _flattened(points: Array) -> Array:
    """Each arc runs through three points, and shares its last with the next."""
    if len(points) < 3 or not (np.abs(points) < 1e12).all():
        return points
    start, middle, end = (it @ (1, 1j) for it in (points[:-2:2], points[1:-1:2], points[2::2]))
    # A chord's arc is twice the angle at which the third point sees it, except in a whole circle.
    first, second = (
        np.angle((middle - end) * np.conj(start - end)),
        np.angle((end - start) * np.conj(middle - start)),
    )
    bulges = np.where(start == end, 1.0, np.tan(np.array([first, second]) / 2))
    return flatten_bulges(np.column_stack([points, [*bulges.T.ravel(), 0]]), False, _TOLERANCE)
