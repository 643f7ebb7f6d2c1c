"""The ground in a drawing: its faces or, if it has none, its contour lines and points."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.files.outlines.formats.dxf.blocks import hidden_layers
from pvdesigner.files.outlines.formats.dxf.curves import entity_curves, layer_of
from pvdesigner.files.outlines.formats.dxf.loading import explaining_damage, load_drawing
from pvdesigner.files.outlines.formats.dxf.north import orientation
from pvdesigner.files.terrain import surveys
from pvdesigner.files.terrain.elevations import Elevations

_POINTS_ACROSS = 200
"""Long sides of contour lines get points between their ends, so that no triangle cuts across."""
_MOST_ADDED = 200_000


def read_drawing(name: str, content: bytes, layers: str | Sequence[str] | None) -> Elevations:
    faces: dict[str, list[Array]] = defaultdict(list)
    lines: dict[str, list[Array]] = defaultdict(list)
    with explaining_damage(name):
        drawing, unit = load_drawing(content)
        crs, (_, unseen) = orientation(drawing).crs, hidden_layers(drawing)
        for entity in drawing.modelspace():
            if entity.dxf.is_supported("invisible") and entity.dxf.invisible:
                continue
            for triangle in _triangles(entity):
                faces[layer_of(entity)].append(triangle)
            # What lies at a height of exactly 0 is drawn flat, and says nothing of the ground.
            if len(points := _line(entity)) and points[:, 2].any():
                lines[layer_of(entity)].append(points[points[:, 2] != 0])
    every = tuple(dict.fromkeys([*faces, *lines]))
    if not every:
        raise InputError(
            f"{name} has no faces, and no points or lines with a height. If they are in a block, "
            "explode it; otherwise export the surface as 3-D faces, LandXML or GeoTIFF."
        )
    notes = []
    if layers:
        chosen = surveys.named_layers(name, layers, every)
    else:
        candidates = [it for it in faces or lines if it.casefold() not in unseen] or list(
            faces or lines
        )
        chosen = surveys.ground_layers(candidates) or candidates
        notes = [surveys.choice_of_layers(name, chosen, every)] if len(every) > 1 else []
    triangles = [triangle for layer in chosen for triangle in faces.get(layer, ())]
    if all(layer in faces for layer in chosen):
        found = surveys.triangulated(name, np.array(triangles))
    else:
        own = [line for layer in chosen for line in lines.get(layer, ())]
        found = surveys.scattered(name, np.vstack([*triangles, *_divided(own)]))
    return replace(
        found,
        crs=crs,
        unit=unit,
        layers=every,
        chosen_layers=tuple(chosen),
        notes=tuple(notes),
    )


def _triangles(entity: Any) -> Iterator[Array]:
    kind = entity.dxftype()
    polygons: Iterable[Any] = ()
    if kind == "3DFACE":
        polygons = [entity.wcs_vertices()]
    elif kind == "POLYLINE" and (entity.is_poly_face_mesh or entity.is_polygon_mesh):
        polygons = (face.wcs_vertices() for face in entity.virtual_entities())
    elif kind == "MESH":
        polygons = ([entity.vertices[at] for at in face] for face in entity.faces)
    for first, *others in polygons:
        for pair in pairwise(others):
            yield np.array([tuple(corner) for corner in (first, *pair)], float)


def _line(entity: Any) -> Array:
    """Return the points of a contour line, a break line or a spot height, with the shape (n, 3)."""
    kind, dxf = entity.dxftype(), entity.dxf
    points: Iterable[Any] = ()
    if kind == "POINT":
        points = [dxf.location]
    elif kind == "INSERT":  # A symbol on a surveyed point.
        points = [entity.ocs().to_wcs(dxf.insert)]
    elif kind == "LINE":
        points = [dxf.start, dxf.end]
    elif kind == "LWPOLYLINE":
        points = entity.vertices_in_wcs()
    elif kind == "POLYLINE" and entity.is_3d_polyline:
        points = entity.points()
    elif kind == "POLYLINE" and entity.is_2d_polyline:
        height = dxf.elevation[2]
        points = (entity.ocs().to_wcs(it.replace(z=height or it.z)) for it in entity.points())
    elif kind == "SPLINE" and len(frame := [*entity.control_points, *entity.fit_points]):
        flat = [curve.rings[0] for curve in entity_curves(entity, 1.0)]
        points = [(x, y, frame[0][2]) for ring in flat for x, y in ring]
    listed = [tuple(point) for point in points]
    if "POLYLINE" in kind and entity.is_closed:
        listed += listed[:1]
    if not (np.abs(found := np.array(listed, float).reshape(-1, 3)) < 1e12).all():
        raise ValueError(f"a {kind} on the layer “{layer_of(entity)}” has an unusable coordinate")
    return found


def _divided(lines: Sequence[Array]) -> Iterator[Array]:
    lengths = [np.r_[0, np.hypot(*np.diff(line[:, :2], axis=0).T).cumsum()] for line in lines]
    size = np.ptp(np.quantile(np.vstack(lines)[:, :2], [0.02, 0.98], axis=0), axis=0).max()
    step = max(size / _POINTS_ACROSS, sum(it[-1] for it in lengths) / _MOST_ADDED, 1e-9)
    for line, along in zip(lines, lengths, strict=True):
        wanted = np.union1d(along, np.arange(0, along[-1], step))
        yield np.column_stack([np.interp(wanted, along, axis) for axis in line.T])
