"""The 3-D view's world under one sun: what is lit, and where the shadows fall."""

from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.geometry.rows import sun_in_row_frame
from pvdesigner.project.horizon import Horizon
from pvdesigner.simulation.drawing.overlaps import hidden_parts, normals_of
from pvdesigner.simulation.drawing.world import Material, Scenery, World

_LOWEST_SUN_DEG = 0.5
_STEPS = 48
"""Along a ray that looks for the ground."""


@dataclass(frozen=True, eq=False)
class SunlitWorld:
    world: World
    light: Array
    """For each face, the cosine of the beam on its outer side, or 0 where none arrives."""
    ground_light: Array
    """The same for each cell of the ground."""
    shadows: dict[int, list[Array]]
    """For a lit face, the outlines of its shaded parts."""
    ground_shadows: Array
    """Shape (shadows, 4, 3). They overlap."""
    caption: str = ""

    @property
    def frame(self) -> Array:
        return self.world.site.cells.reshape(-1, 3)


def direction(elevation_deg: Array | float, azimuth_deg: Array | float) -> Array:
    """Return unit vectors east, north and up, along the last axis."""
    return np.stack(sun_in_row_frame(elevation_deg, azimuth_deg, 0.0), axis=-1).astype(float)


def under_sun(
    world: World, horizon: Horizon | None, elevation_deg: float, azimuth_deg: float
) -> SunlitWorld:
    site, faces = world.site, world.faces
    if elevation_deg <= max(horizon.elevation_deg(np.array(azimuth_deg)) if horizon else 0, 0):
        caption = "The sun is behind the far horizon." if elevation_deg > 0 else "The sun is down."
        return SunlitWorld(
            world, np.zeros(len(faces)), np.zeros(len(site.cells)), {}, faces[:0], caption
        )
    toward = direction(max(elevation_deg, _LOWEST_SUN_DEG), azimuth_deg)
    light = np.maximum(world.normals @ toward, 0) * _past_hills(site, faces, toward)
    ground = normals_of(site.cells)
    ground_light = np.maximum(ground @ toward / np.linalg.norm(ground, axis=1), 0)
    solid = np.flatnonzero(world.material != Material.TREE)
    hidden = hidden_parts(faces[solid], np.flatnonzero(light[solid]), toward)
    shadows: dict[int, list[Array]] = {}
    for face, outline in zip(solid[hidden.face].tolist(), hidden.outlines, strict=True):
        shadows.setdefault(face, []).append(outline)
    casters = faces[solid][(light[solid] > 0) | (world.material[solid] <= Material.MIRROR)]
    ground_light *= _past_hills(site, site.cells, toward)
    return SunlitWorld(world, light, ground_light, shadows, _on_ground(site, casters, toward))


def _past_hills(site: Scenery, faces: Array, toward: Array) -> Array:
    """Say whose middle the sun reaches over the ground that is drawn."""
    distances = np.geomspace(0.02, 2, _STEPS) * site.radius_m
    rays = faces.mean(axis=1)[:, None] + distances[:, None] * toward
    slack_m = 0.002 * site.radius_m  # A cell's middle may lie a little under the true ground.
    return (site.ground(rays[..., 0], rays[..., 1]) < rays[..., 2] + slack_m).all(axis=1)


def _on_ground(site: Scenery, faces: Array, toward: Array) -> Array:
    """Follow each corner's shadow down to the ground, by halving the way that is left."""
    near, far = np.zeros(faces.shape[:2]), np.full(faces.shape[:2], 4 * site.radius_m)
    for _ in range(18):
        middle = (near + far) / 2
        points = faces - middle[..., None] * toward
        above = points[..., 2] > site.ground(points[..., 0], points[..., 1])
        near, far = np.where(above, middle, near), np.where(above, far, middle)
    return faces - near[..., None] * toward
