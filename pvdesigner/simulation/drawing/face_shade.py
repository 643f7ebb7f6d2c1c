"""The shade that rows and obstacles cast on the modules at one instant, as the plan shows it."""

from collections.abc import Sequence

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.land.polygon.area import walls
from pvdesigner.land.roofs.solids import surface_height_m
from pvdesigner.land.terrain.walls import wall_faces
from pvdesigner.physics.geometry.rows import sun_in_row_frame
from pvdesigner.project.model import Project
from pvdesigner.project.polygon import Obstacle
from pvdesigner.simulation.drawing.overlaps import hidden_parts, normals_of

_LEAST_M = 1e-6
_PROBE_M = 2.0
_HILLS_M = np.geomspace(1, 2000, 70)
"""The distances at which a ray is compared with the ground."""


def face_shade(
    faces: Array, obstacles: Sequence[Obstacle], elevation_deg: float, azimuth_deg: float
) -> list[Array]:
    """Return the outlines, seen from above, of the parts of ``faces`` that get no beam.

    ``faces`` has the shape (faces, 4, 3), anticlockwise from above.
    """
    sun = np.array(sun_in_row_frame(elevation_deg, azimuth_deg, 0.0), dtype=float)
    x0, y0, x1, y1, top = walls(obstacles).T
    upright = np.array([(x0, y0, 0 * top), (x1, y1, 0 * top), (x1, y1, top), (x0, y0, top)])
    return _shade_on(faces, upright.transpose(2, 0, 1), sun, np.zeros(len(faces), bool))


def uneven_shade(
    project: Project, faces: Array, elevation_deg: float, azimuth_deg: float
) -> tuple[list[Array], list[Array]]:
    """Return the outlines of the shadows on terrain or roofs, and of those on the ``faces``."""
    sun = np.array(sun_in_row_frame(elevation_deg, azimuth_deg, 0.0), dtype=float)
    upright = wall_faces(project)
    standing = np.concatenate([faces, upright]) if project.mounting.has_rows else upright
    shadows = _landings(project, standing, sun)
    return list(shadows), _shade_on(
        faces, upright, sun, behind_hills(project, faces.mean(axis=1), sun)
    )


def behind_hills(project: Project, points: Array, sun: Array) -> Array:
    """Say of points (n, 3) whether the terrain stands between them and the sun."""
    if not project.has_terrain:
        return np.zeros(len(points), bool)
    ground = project.terrain.ground
    reach = _HILLS_M[_HILLS_M * sun[2] < np.ptp(ground.heights_m)]
    east, north, up = (points[:, None] + reach[:, None] * sun).transpose(2, 0, 1)
    return (ground.height_m(east, north) > up + 0.01).any(axis=1)


def _landings(project: Project, points: Array, sun: Array) -> Array:
    """Follow each point's shadow over the plane that the surface has under it."""
    east, north, up = np.moveaxis(points, -1, 0)
    under_m = surface_height_m(project, east, north)
    further_m = surface_height_m(project, east - _PROBE_M * sun[0], north - _PROBE_M * sun[1])
    # Where the surface falls away as fast as the ray, the shadow is cut short.
    closing = np.clip(sun[2] + (further_m - under_m) / _PROBE_M, sun[2] / 3, 3 * sun[2])
    return points[..., :2] - (np.maximum(up - under_m, 0) / closing)[..., None] * sun[:2]


def _shade_on(faces: Array, casters: Array, sun: Array, is_hidden: Array) -> list[Array]:
    is_lit = (normals_of(faces) @ sun > _LEAST_M) & ~is_hidden
    shaded = hidden_parts(np.concatenate([faces, casters]), np.flatnonzero(is_lit), sun).outlines
    return [outline[:, :2] for outline in (*faces[~is_lit], *shaded)]
