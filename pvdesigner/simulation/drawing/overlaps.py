"""Which flat faces hide which, as the sun or a viewer sees them.

Faces have the shape (faces, 4, 3). They are convex and do not cut each other, so where two overlap,
one of them is wholly in front. A triangle repeats its last corner.
"""

from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array

_LEAST_M = 1e-6


class Hidden(NamedTuple):
    """One entry for each piece of a face that another hides."""

    face: Array
    by: Array
    outlines: list[Array]
    """Each of shape (corners, 3), on the hidden face."""


def normals_of(faces: Array) -> Array:
    """Return vectors out of the side that runs anticlockwise, as long as twice the area."""
    return np.cross(faces[:, 2] - faces[:, 0], faces[:, 3] - faces[:, 1])


def axes_across(toward: Array) -> Array:
    """Return right and up, shape (2, 3), for someone who looks from the direction ``toward``."""
    bearing = np.arctan2(toward[0], toward[1])
    right = np.array([-np.cos(bearing), np.sin(bearing), 0.0])
    return np.array([right, np.cross(toward, right)])


def hidden_parts(faces: Array, asked: Array, toward: Array) -> Hidden:
    """Return what any of the faces hide of those at the positions ``asked``."""
    import shapely

    axes, normals = axes_across(toward), normals_of(faces)
    facing, nearness = normals @ toward, faces @ toward
    is_seen = np.abs(facing) > _LEAST_M
    seen, asked = np.flatnonzero(is_seen), asked[is_seen[asked]]

    def depth(face: Array, points: Array) -> Array:
        """How far toward the viewer each face's plane is, behind points of the picture."""
        return ((faces[face, 0] - points @ axes) * normals[face]).sum(axis=1) / facing[face]

    outlines = shapely.convex_hull(shapely.multipoints(faces @ axes.T))
    pairs = shapely.STRtree(outlines[seen]).query(outlines[asked], "intersects")
    face, other = asked[pairs[0]], seen[pairs[1]]
    may_hide = (face != other) & (nearness.max(axis=1)[other] > nearness.min(axis=1)[face])
    face, other = face[may_hide], other[may_hide]
    overlaps = shapely.intersection(outlines[face], outlines[other])
    real = (shapely.area(overlaps) > _LEAST_M) & (shapely.get_type_id(overlaps) == 3)
    face, other, overlaps = face[real], other[real], overlaps[real]
    middles = shapely.get_coordinates(shapely.centroid(overlaps))
    hidden = depth(other, middles) > depth(face, middles) + _LEAST_M
    face, other = face[hidden], other[hidden]
    points, owner = shapely.get_coordinates(overlaps[hidden], return_index=True)
    on_faces = points @ axes + np.outer(depth(face[owner], points), toward)
    pieces = np.split(on_faces, np.flatnonzero(np.diff(owner)) + 1) if len(owner) else []
    return Hidden(face, other, pieces)


def back_to_front(faces: Array, toward: Array) -> list[Array]:
    """Return layers of faces, each to be painted over the last. No two in a layer overlap."""
    beneath: dict[int, set[int]] = {face: set() for face in range(len(faces))}
    hidden = hidden_parts(faces, np.arange(len(faces)), toward)
    for face, by in zip(hidden.face.tolist(), hidden.by.tolist(), strict=True):
        beneath[by].add(face)
    while True:
        try:
            (sorter := TopologicalSorter(beneath)).prepare()
            break
        except CycleError as circle:  # Three faces can each hide a part of the next.
            under, over = circle.args[1][:2]
            beneath[over].discard(under)
    layers = []
    while layer := sorter.get_ready():
        layers.append(np.array(layer))
        sorter.done(*layer)
    return layers
