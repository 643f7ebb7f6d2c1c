"""The DXF entities that a large field has by the thousand, as text: ezdxf would take a minute."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.files.outlines.units import DrawingFrame

_BY_LAYER = 256
_FACE = "MODULES_3D\n100\nAcDbFace\n" + "".join(
    f" {axis}{corner}\n%r\n" for corner in range(4) for axis in (1, 2, 3)
)
_AT_ONCE = 4096


class Polyline(NamedTuple):
    layer: str
    points_m: Array
    closed: bool = False
    colour: int = _BY_LAYER


def module_entities(corners: Array, owner: str, first_handle: int) -> Iterator[bytes]:
    """Yield a face and an outline for each module, whose ``corners`` are the drawing's."""
    outline = _polyline("MODULES", 4, closed=True)
    kinds = (("3DFACE", _FACE, corners), ("LWPOLYLINE", outline, corners[..., :2]))
    for number, (kind, body, points) in enumerate(kinds):
        entity = _head(kind, owner) + body
        for start in range(0, len(points), _AT_ONCE):
            some = points[start : start + _AT_ONCE]
            rows = some.reshape(len(some), -1).tolist()
            numbered = enumerate(rows, first_handle + number * len(corners) + start)
            yield "".join([entity % (handle, *row) for handle, row in numbered]).encode()


def polyline_entities(
    lines: Sequence[Polyline], frame: DrawingFrame, owner: str, first_handle: int
) -> Iterator[bytes]:
    points = frame.to_drawing(np.vstack([line.points_m for line in lines])).round(6)
    owned = np.split(points, np.cumsum([len(line.points_m) for line in lines[:-1]], dtype=int))
    for handle, (line, own) in enumerate(zip(lines, owned, strict=True), first_handle):
        body = _polyline(line.layer, len(own), closed=line.closed, colour=line.colour)
        yield ((_head("LWPOLYLINE", owner) + body) % (handle, *own.ravel().tolist())).encode()


def _head(kind: str, owner: str) -> str:
    """Return the tags up to the layer's name, with a place for the handle."""
    return f"  0\n{kind}\n  5\n%X\n330\n{owner}\n100\nAcDbEntity\n  8\n"


def _polyline(layer: str, count: int, *, closed: bool, colour: int = _BY_LAYER) -> str:
    own_colour = "" if colour == _BY_LAYER else f" 62\n{colour}\n"
    start = f"{layer}\n{own_colour}100\nAcDbPolyline\n 90\n{count}\n 70\n{closed:d}\n"
    return start + count * " 10\n%r\n 20\n%r\n"
