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
_RINGS = len(_RING_EDGES) - 1
_PATCHES = _SECTORS * _RINGS
_SECTOR = np.arange(BEARINGS) * _SECTORS // BEARINGS
_PATCH = _SECTOR[:, None] * _RINGS + np.repeat(np.arange(_RINGS), np.diff(_RING_EDGES))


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
    beam_share: Array
    sky_share: Array
    """Shape (BEARINGS, STEPS): each cell's share of its patch's light."""
    band_share: Array
    """Shape (BEARINGS,): likewise for the horizon band."""

    @classmethod
    def of(cls, year: Daylight, horizon: Profile | None) -> "Patches":
        cell = _cell(year)
        _, sky, band = sky_cells(horizon)
        beam = np.bincount(cell, _seen_beam(year, horizon), BEARINGS * STEPS).reshape(sky.shape)
        return cls(
            np.unique(_PATCH.ravel()[cell]),
            _shares(beam, _PATCH),
            _shares(sky, _PATCH),
            _shares(band, _SECTOR),
        )

    def sources(self, light: Daylight, horizon: Profile | None) -> Sources:
        """Gather the year's records, or some of them, from above a horizon."""
        patch = np.searchsorted(self.visited, _PATCH.ravel()[_cell(light)])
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
        totals = 1, light.isotropic.sum(dtype=float), light.horizon.sum(dtype=float)
        parts = (
            vectors / np.maximum(length, 1e-30),
            length * np.repeat(totals, (len(self.visited), _PATCHES, _SECTORS)),
            by_sun(light.isotropic),
            by_sun(np.minimum(light.isotropic, beam)),
        )
        return Sources(*(np.ascontiguousarray(part, np.float32) for part in parts))

    def hidden(self, skylines: Array) -> Array:
        """Return the share of each source that skylines (points, BEARINGS), in steps, hide."""
        tops = np.minimum(skylines[..., None], _RING_EDGES)

        def by_sector(values: Array) -> Array:
            grouped = values.reshape(len(skylines), _SECTORS, BEARINGS // _SECTORS, -1)
            return grouped.sum(axis=2).reshape(len(skylines), -1)

        beam, sky = (
            by_sector(np.diff(_running(share)[np.arange(BEARINGS)[:, None], tops]))
            for share in (self.beam_share, self.sky_share)
        )
        return np.hstack([beam[:, self.visited], sky, by_sector((skylines > 0) * self.band_share)])

    def below(self, patterns: Array) -> Array:
        """Return a table by bearing and step, whose sum along a skyline is hidden @ patterns."""
        suns = len(self.visited)
        of_beam = np.zeros((_PATCHES, patterns.shape[1]), np.float32)
        of_beam[self.visited] = patterns[:suns]
        of_sky, of_band = np.split(patterns[suns:].astype(np.float32), [_PATCHES])
        cells = self.beam_share[..., None] * of_beam[_PATCH]
        cells += self.sky_share[..., None] * of_sky[_PATCH]
        cells[:, 0] += self.band_share[:, None] * of_band[_SECTOR]
        return _running(cells)


def _cell(light: Daylight) -> Array:
    bearing = (light.azimuth_deg % 360 * (BEARINGS / 360)).astype(np.intp) % BEARINGS
    return bearing * STEPS + np.clip(light.elevation_deg / STEP_DEG, 0, STEPS - 1).astype(np.intp)


def _seen_beam(light: Daylight, horizon: Profile | None) -> Array:
    return light.beam * (light.elevation_deg > (horizon(light.azimuth_deg) if horizon else 0))


def _shares(light: Array, group: Array) -> Array:
    totals = np.bincount(group.ravel(), light.ravel())
    return (light / np.maximum(totals[group], 1e-30)).astype(np.float32)


def _running(cells: Array) -> Array:
    sums = np.zeros((BEARINGS, STEPS + 1, *cells.shape[2:]), np.float32)
    np.cumsum(cells, axis=1, out=sums[:, 1:])
    return sums
