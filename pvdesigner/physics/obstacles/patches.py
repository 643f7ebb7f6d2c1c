"""A year's light, gathered by the part of the sky that it comes from.

The sky is cut into fine cells, in which skylines are drawn, and the cells are grouped into patches,
which designs weigh. Light is listed as sources: the patches that the sun visits, then all patches
for the even sky, then Perez's horizon band at each bearing.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.sun.beams import sum_in_bins
from pvdesigner.physics.sun.geometry import direction

Profile: TypeAlias = Callable[[Array], Array]
"""The far horizon's elevation at compass bearings, in degrees."""

BEARINGS, STEPS, STEP_DEG = 192, 180, 0.5
"""The cells: so many around, and so many steps from the horizon to the zenith."""
BEARING_DEG = (np.arange(BEARINGS) + 0.5) * 360 / BEARINGS
_SECTORS = 24
_RING_EDGES = 2 * np.array([0, 2, 4, 6, 8, 10, 12, 14, 17, 20, 23, 27, 31, 36, 42, 50, 60, 72, 90])
RINGS = len(_RING_EDGES) - 1
RING = np.repeat(np.arange(RINGS), np.diff(_RING_EDGES))
"""The ring of patches that holds each step."""
_PATCHES = _SECTORS * RINGS
_SECTOR = np.arange(BEARINGS) * _SECTORS // BEARINGS
_PATCH = _SECTOR[:, None] * RINGS + RING


class Daylight(NamedTuple):
    """Weather records. Light is in Wh/m², so each is already weighted by its hours."""

    elevation_deg: Array
    azimuth_deg: Array
    beam: Array
    """Direct and circumsolar light on a plane that faces the sun."""
    isotropic: Array
    """On a level plane."""
    horizon: Array
    """Perez's band, on an upright plane."""


class Sources(NamedTuple):
    """The light of each source, in float32. The first ``len(diffuse)`` are the sun's."""

    direction: Array
    """Shape (3, sources): the unit vector toward the light, east, north and up."""
    light: Array
    """On a plane that faces it, in Wh/m²."""
    diffuse: Array
    """The even sky's light while the sun is in the patch."""
    beside: Array
    """As much of that as can matter to a bypass diode: no more than the beam, record by record."""


def sky_cells(horizon: Profile | None) -> tuple[Array, Array, Array]:
    """Return each cell's direction, and its light from an even sky and from the horizon band.

    The sky gives 1 to a level plane, and the band, which fills the lowest step, to an upright one.
    """
    edges = np.arange(STEPS + 1) * STEP_DEG
    solid_angle = np.diff(np.sin(np.radians(edges))) * 2 * np.pi / BEARINGS
    seen = np.ones((BEARINGS, STEPS))
    if horizon is not None:
        within = (np.arange(4) - 1.5) * 90 / BEARINGS
        hills = horizon(BEARING_DEG[:, None] + within)[..., None]
        seen = np.clip((edges[1:] - hills) / STEP_DEG, 0, 1).mean(axis=1)
    toward = direction(edges[1:] - STEP_DEG / 2, BEARING_DEG[:, None])
    return toward, seen * solid_angle / np.pi, seen[:, 0] * np.pi / BEARINGS


@dataclass(frozen=True, eq=False)
class Patches:
    """One site's sources, and how the light of each is spread over its cells."""

    visited: Array
    """The patches that the sun visits."""
    shares: Array
    """Shape (BEARINGS, STEPS, 3): each cell's share of a source of beam, sky and horizon band."""
    owners: Array
    """Those three sources."""

    @classmethod
    def of(cls, year: Daylight, horizon: Profile | None) -> "Patches":
        cell = _cell(year.elevation_deg, year.azimuth_deg)
        _, sky, band = sky_cells(horizon)
        beam = np.bincount(cell, _seen_beam(year, horizon), BEARINGS * STEPS).reshape(sky.shape)
        visited = np.unique(_PATCH.ravel()[cell])
        lowest = _shares(band, _SECTOR)[:, None] * (np.arange(STEPS) == 0)
        shares = _shares(beam, _PATCH), _shares(sky, _PATCH), lowest
        suns = len(visited)
        owners = _nearest(visited, _PATCH), suns + _PATCH, suns + _PATCHES + _PATCH // RINGS
        return cls(visited, np.stack(shares, -1), np.stack(owners, -1))

    @property
    def count(self) -> int:
        """The number of sources."""
        return len(self.visited) + _PATCHES + _SECTORS

    def even(self, of_sky: float, of_band: float) -> Array:
        """Return a factor for each source: 1 for the sun's, and these for the others."""
        return np.repeat([1, of_sky, of_band], (len(self.visited), _PATCHES, _SECTORS))

    def of_sun(self, elevation_deg: Array, azimuth_deg: Array) -> Array:
        """Return the source that holds the sun in each of these positions."""
        return _nearest(self.visited, _PATCH.ravel()[_cell(elevation_deg, azimuth_deg)])

    def sources(self, light: Daylight, horizon: Profile | None) -> Sources:
        """Gather the year's records, or some of them, from above a horizon."""
        patch = self.of_sun(light.elevation_deg, light.azimuth_deg)
        beam = _seen_beam(light, horizon)

        def by_sun(values: Array) -> Array:
            return np.bincount(patch, values, len(self.visited))

        sun = direction(np.maximum(light.elevation_deg, 0), light.azimuth_deg)
        toward, sky, band = sky_cells(horizon)
        vectors = np.hstack(
            [
                # A patch without beam still needs a direction, which turns a tracker.
                sum_in_bins(patch, sun * (beam + 1e-9), len(self.visited)),
                sum_in_bins(_PATCH.ravel(), (toward * sky).reshape(3, -1)),
                sum_in_bins(_SECTOR, toward[:, :, 0] * band),
            ]
        )
        length = np.linalg.norm(vectors, axis=0)
        parts = (
            vectors / np.maximum(length, 1e-30),
            length * self.even(light.isotropic.sum(dtype=float), light.horizon.sum(dtype=float)),
            by_sun(light.isotropic),
            by_sun(np.minimum(light.isotropic, beam)),
        )
        return Sources(*(np.ascontiguousarray(part, np.float32) for part in parts))


def _cell(elevation_deg: Array, azimuth_deg: Array) -> Array:
    bearing = (azimuth_deg % 360 * (BEARINGS / 360)).astype(np.intp) % BEARINGS
    return bearing * STEPS + np.clip(elevation_deg / STEP_DEG, 0, STEPS - 1).astype(np.intp)


def _nearest(visited: Array, patch: Array) -> Array:
    """Return each patch's place among those visited or, if it has none, that of a neighbour."""
    return np.searchsorted((visited[1:] + visited[:-1]) / 2, patch)


def _seen_beam(light: Daylight, horizon: Profile | None) -> Array:
    return light.beam * (light.elevation_deg > (horizon(light.azimuth_deg) if horizon else 0))


def _shares(light: Array, group: Array) -> Array:
    totals = np.bincount(group.ravel(), light.ravel())
    return (light / np.maximum(totals[group], 1e-30)).astype(np.float32)
