"""Flatten the entities of a drawing into points, in world coordinates."""

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.files.outlines.shapes import nest
from pvdesigner.project.polygon import Point

APPLICATION = "PVDESIGNER"
"""Names the extended data, lines of ``key=value``, with which an export describes a shape."""
_WIDEST_STEP = math.radians(5)  # Keeps the area of a small circle within 0.13 %.
_MOST_STEPS = 2_000
_AROUND_TEXT = 8 | 128
"""The flags of a boundary with which a hatch spares a label."""
_MOST_CURVE_POINTS = 100_000


class Curve(NamedTuple):
    layer: str
    rings: tuple[Array, ...]
    closed: bool
    loose: bool = False
    """A piece that may form an outline together with others."""
    thickness: float = 0.0
    """How far it is drawn upwards."""
    circle: tuple[Point, float] | None = None
    data: Mapping[str, str] = {}
    width: float = 0.0
    """Of a polyline, where it is widest."""


def layer_of(entity: Any) -> str:
    return layer_name(entity.dxf.get("layer", "0"))


def layer_name(written: str) -> str:
    from ezdxf.lldxf.encoding import decode_dxf_unicode

    return decode_dxf_unicode(written).strip() or "0"


def entity_curves(entity: Any, tolerance: float) -> Iterator[Curve]:
    """Yield nothing for text, dimensions, meshes and the like."""
    kind, dxf = entity.dxftype(), entity.dxf
    closed, circle, widths = False, None, [0.0]
    if kind in ("HATCH", "MPOLYGON"):
        paths = (path for path in entity.paths if not path.path_type_flags & _AROUND_TEXT)
        rings = [it for path in paths if len(it := _boundary(entity, path, tolerance)) > 2]
        for outline, holes in nest([_checked(entity, ring) for ring in rings]):
            yield Curve(layer_of(entity), tuple(rings[at] for at in (outline, *holes)), True)
        return
    if kind == "LWPOLYLINE":
        closed = entity.closed
        flat = flatten_bulges(entity.get_points("xyb"), closed, tolerance)
        points = _in_world(entity, flat, dxf.elevation)
        widths = [dxf.const_width, *map(max, entity.get_points("se"))]
    elif kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline):
        closed = entity.is_closed
        drawn = [it.dxf for it in entity.vertices if not it.dxf.flags & 16]  # Not a spline's frame.
        points = flatten_bulges([(*it.location.vec2, it.bulge) for it in drawn], closed, tolerance)
        if entity.is_2d_polyline:
            points = _in_world(entity, points, dxf.elevation[2])
            widths = [dxf.default_start_width, dxf.default_end_width]
            widths += [max(it.start_width, it.end_width) for it in drawn]
    elif kind == "LINE":
        points = _plane([dxf.start, dxf.end])
    elif kind in ("CIRCLE", "ARC"):
        closed, centre, radius = kind == "CIRCLE", complex(*dxf.center.vec2), abs(dxf.radius)
        start, end = (0, 0) if closed else (dxf.start_angle, dxf.end_angle)
        spoke = radius * np.exp(1j * math.radians(start))
        flat = centre + _arc(spoke, math.radians((end - start) % 360 or 360), tolerance)
        points = _in_world(entity, np.column_stack([flat.real, flat.imag]), dxf.center.z)
        if closed and abs(entity.ocs().uz.z) > 0.999:
            circle = (tuple(entity.ocs().to_wcs(dxf.center).vec2), radius)
    elif kind == "SPLINE":
        frame = _checked(entity, _plane([*entity.control_points, *entity.fit_points]))
        points, closed = _plane(entity.flattening(_fine(frame, tolerance))), entity.closed
    elif kind == "ELLIPSE":
        frame = _checked(entity, _plane([dxf.center - dxf.major_axis, dxf.center + dxf.major_axis]))
        points = _plane(entity.flattening(_fine(frame, tolerance)))
    else:
        return
    if len(points) > 1:
        rings_, loose = (_checked(entity, points),), "POLYLINE" not in kind
        height = dxf.thickness * dxf.extrusion[2] if dxf.hasattr("thickness") else 0.0
        layer, data = layer_of(entity), _data(entity)
        yield Curve(layer, rings_, closed, loose, height, circle, data, float(max(widths)))


def _data(entity: Any) -> dict[str, str]:
    tags = entity.get_xdata(APPLICATION) if entity.has_xdata(APPLICATION) else ()
    return dict(tag.value.partition("=")[::2] for tag in tags if tag.code == 1000)


def _checked(entity: Any, points: Array) -> Array:
    if not (np.abs(points) < 1e12).all():
        raise ValueError(
            f"a {entity.dxftype()} on the layer “{layer_of(entity)}” has an unusable coordinate"
        )
    return points


def _plane(vertices: Iterable[Any]) -> Array:
    points = [(it[0], it[1]) for it in islice(vertices, _MOST_CURVE_POINTS + 1)]
    if len(points) > _MOST_CURVE_POINTS:
        raise ValueError(f"a curve has more than {_MOST_CURVE_POINTS:,} points")
    return np.array(points, dtype=float).reshape(-1, 2)


def _fine(frame: Array, tolerance: float) -> float:
    """Return a tolerance that keeps a small curve's area, and a vast curve's points few."""
    size = float(np.ptp(frame, axis=0).max())
    return max(min(tolerance, size / 4000), size / 1e7, 1e-9)


def _in_world(entity: Any, points: Array, elevation: float) -> Array:
    """A mirrored or tilted entity has coordinates of its own."""
    ocs = entity.ocs()
    if not ocs.transform:
        return points
    return points @ _plane([ocs.ux, ocs.uy]) + elevation * _plane([ocs.uz])


def _arc(spoke: complex, sweep: float, tolerance: float) -> Array:
    """Return points around 0, from ``spoke`` through ``sweep`` radians, both ends included."""
    step = min(_WIDEST_STEP, math.sqrt(8 * tolerance / max(abs(spoke), 1e-300)))
    steps = min(math.ceil(abs(sweep) / step), _MOST_STEPS)
    return spoke * np.exp(1j * np.linspace(0, sweep, steps + 1))


def flatten_bulges(vertices: Iterable[Any], closed: bool, tolerance: float) -> Array:
    """Flatten rows of x, y and bulge. A bulge is tan(arc / 4), positive anticlockwise."""
    rows = np.array(list(vertices), dtype=float).reshape(-1, 3)
    if not rows[:, 2].any():
        return rows[:, :2]
    corners = (rows[:, 0] + 1j * rows[:, 1]).tolist()
    points: list[complex] = []
    for at, (start, bulge) in enumerate(zip(corners, rows[:, 2].tolist(), strict=True)):
        points.append(start)
        chord = corners[(at + 1) % len(corners)] - start
        if abs(bulge) > 1e-9 and chord and (closed or at + 1 < len(corners)):
            to_centre = chord / 2 * (1 + 1j * (1 - bulge**2) / (2 * bulge))
            arc = _arc(-to_centre, 4 * math.atan(bulge), tolerance)
            points += (start + to_centre + arc[1:-1]).tolist()
        if len(points) > _MOST_CURVE_POINTS:
            raise ValueError(f"a polyline has more than {_MOST_CURVE_POINTS:,} points")
    return np.column_stack([np.real(points), np.imag(points)])


def _boundary(hatch: Any, path: Any, tolerance: float) -> Array:
    from ezdxf.path import from_hatch_boundary_path

    if hasattr(path, "vertices"):
        points = flatten_bulges(path.vertices, True, tolerance)
    else:
        edges = from_hatch_boundary_path(path)
        points = _checked(hatch, _plane(edges.control_vertices()))
        if edges.has_curves:
            points = _plane(edges.flattening(_fine(points, tolerance)))
    return _in_world(hatch, points, hatch.dxf.elevation[2])
