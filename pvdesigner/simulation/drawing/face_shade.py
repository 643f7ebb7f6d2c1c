"""The shade that rows and obstacles cast on the modules at one instant, as the plan shows it."""

from collections.abc import Sequence

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.land.polygon.area import walls
from pvdesigner.physics.geometry.rows import sun_in_row_frame
from pvdesigner.project.polygon import Obstacle
from pvdesigner.simulation.drawing.overlaps import hidden_parts, normals_of

_LEAST_M = 1e-6


def face_shade(
    faces: Array, obstacles: Sequence[Obstacle], elevation_deg: float, azimuth_deg: float
) -> list[Array]:
    """Return the outlines, seen from above, of the parts of ``faces`` that get no beam.

    ``faces`` has the shape (faces, 4, 3), anticlockwise from above.
    """
    sun = np.array(sun_in_row_frame(elevation_deg, azimuth_deg, 0.0), dtype=float)
    x0, y0, x1, y1, top = walls(obstacles).T
    upright = np.array([(x0, y0, 0 * top), (x1, y1, 0 * top), (x1, y1, top), (x0, y0, top)])
    is_lit = normals_of(faces) @ sun > _LEAST_M
    every = np.concatenate([faces, upright.transpose(2, 0, 1)])
    shaded = hidden_parts(every, np.flatnonzero(is_lit), sun).outlines
    return [outline[:, :2] for outline in (*faces[~is_lit], *shaded)]
