"""The shade that rows and obstacles cast on the modules at one instant, as the plan shows it."""

from collections.abc import Sequence

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.land.polygon.area import walls
from pvdesigner.physics.geometry.rows import sun_in_row_frame
from pvdesigner.project.polygon import Obstacle

_LEAST_M = 1e-6


def face_shade(
    faces: Array, obstacles: Sequence[Obstacle], elevation_deg: float, azimuth_deg: float
) -> list[Array]:
    """Return the outlines, seen from above, of the parts of ``faces`` that get no beam.

    ``faces`` has the shape (faces, 4, 3), anticlockwise from above. Faces and walls are flat and do
    not cut each other, so where two overlap as the sun sees them, one of them is wholly in front.
    """
    import shapely

    sun = np.array(sun_in_row_frame(elevation_deg, azimuth_deg, 0.0), dtype=float)
    across = np.array([np.cos(np.radians(azimuth_deg)), -np.sin(np.radians(azimuth_deg)), 0])
    view = np.array([across, np.cross(sun, across)])
    x0, y0, x1, y1, top = walls(obstacles).T
    upright = np.array([(x0, y0, 0 * top), (x1, y1, 0 * top), (x1, y1, top), (x0, y0, top)])
    quads = np.concatenate([faces, upright.transpose(2, 0, 1)])
    normals = np.cross(quads[:, 1] - quads[:, 0], quads[:, 3] - quads[:, 0])
    facing = normals @ sun
    dark = list(faces[facing[: len(faces)] <= _LEAST_M, :, :2])
    seen = np.flatnonzero(np.abs(facing) > _LEAST_M)
    lit = seen[(seen < len(faces)) & (facing[seen] > 0)]
    if not len(lit):
        return dark

    def depth(quad: Array, points: Array) -> Array:
        """How far towards the sun each quad's plane is, behind points of the sun's view."""
        return ((quads[quad, 0] - points @ view) * normals[quad]).sum(axis=1) / facing[quad]

    outlines = shapely.polygons(quads @ view.T)
    pairs = shapely.STRtree(outlines[seen]).query(outlines[lit], "intersects")
    face, other = lit[pairs[0]], seen[pairs[1]]
    may_hide = (face != other) & (
        (quads @ sun).max(axis=1)[other] > (quads @ sun).min(axis=1)[face]
    )
    face, other = face[may_hide], other[may_hide]
    overlaps = shapely.intersection(outlines[face], outlines[other])
    real = (shapely.area(overlaps) > _LEAST_M) & (shapely.get_type_id(overlaps) == 3)
    face, other, overlaps = face[real], other[real], overlaps[real]
    middles = shapely.get_coordinates(shapely.centroid(overlaps))
    hidden = depth(other, middles) > depth(face, middles) + _LEAST_M
    points, owner = shapely.get_coordinates(overlaps[hidden], return_index=True)
    on_faces = points @ view + np.outer(depth(face[hidden][owner], points), sun)
    return dark + (
        np.split(on_faces[:, :2], np.flatnonzero(np.diff(owner)) + 1) if len(owner) else []
    )
