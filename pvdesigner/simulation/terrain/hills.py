"""The shade that the ground of the site itself casts on classes of tables."""

from collections.abc import Sequence

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.land.roofs.solids import surface_height_m
from pvdesigner.land.terrain.extent import plot_shape
from pvdesigner.physics.geometry.field import Subarray
from pvdesigner.physics.geometry.rows import rise_m
from pvdesigner.physics.obstacles.patches import BEARING_DEG, STEP_DEG
from pvdesigner.physics.obstacles.skyline import hidden_shares
from pvdesigner.physics.terrain.classes import CLASSES
from pvdesigner.physics.terrain.hills import mean_hidden, nearest_cells, skyline_slopes, weigh_sky
from pvdesigner.project.model import Project
from pvdesigner.simulation.surroundings.site import SiteLight

_LOOKOUTS = 400
_EYE_M = 0.5
"""A table sees over bare ground from its middle, but only from its top over the rows on a hill."""
_NEAREST_M = 8.0
"""Nearer than this, it is the neighbouring rows that shade."""
_TRACKER_TILT = 0.6
"""The share of its limit at which a tracker is taken to see the sky, to either side."""


class Hills:
    """The skylines of a grid of lookouts over the plot, as the shares of light that they hide."""

    def __init__(self, project: Project, light: SiteLight) -> None:
        bounds_m = plot_shape(project).bounds
        ground, self._corner_m = project.terrain.ground, np.array(bounds_m[:2])
        size_m = np.maximum(np.subtract(bounds_m[2:], self._corner_m), 1.0)
        self._counts = np.clip(
            np.rint(size_m / np.sqrt(size_m.prod() / _LOOKOUTS)), 1, _LOOKOUTS
        ).astype(int)
        self._cell_m = size_m / self._counts
        east, north = (self._corner_m + self._cell_m * (np.argwhere(np.ones(self._counts)) + 0.5)).T
        eyes = np.column_stack([east, north, surface_height_m(project, east, north) + _EYE_M])
        slopes = skyline_slopes(ground, eyes, BEARING_DEG + light.frame_deg, _NEAREST_M)
        steps = np.rint(np.degrees(np.arctan(slopes)) / STEP_DEG).astype(np.uint8)
        patches, sources, suns = light.patches, light.seasons[0], len(light.patches.visited)
        hidden = hidden_shares(steps, patches.shares, patches.owners, patches.count)
        # The sun's sources come before the sky's, and those that are ever hidden lie between.
        sky, ever = np.unique(patches.owners[..., 1]), hidden.max(axis=0) > 0
        self._hidden_suns = np.flatnonzero(ever[:suns])
        between = np.r_[self._hidden_suns, sky[ever[sky]]]
        order = np.r_[np.flatnonzero(~ever[:suns]), between, sky[~ever[sky]]]
        self._hidden = np.ascontiguousarray(hidden[:, between])
        direction = np.ascontiguousarray(sources.direction[:, order])
        self._sources = direction, sources.light[order], suns, suns - len(self._hidden_suns)
        self._frame_deg, self._rows_shade = light.frame_deg, project.get("model.shading") != "none"
        sunlight = sources.light[:suns]
        self.sunniness = 1 - hidden[:, :suns] @ sunlight / max(sunlight.sum(), 1e-9)
        """The share of the year's beam that reaches each lookout."""

    def lookout_at(self, east_m: Array, north_m: Array) -> Array:
        """Return the lookouts nearest to some points."""
        return nearest_cells(east_m, north_m, self._corner_m, self._cell_m, self._counts)

    def kept(
        self,
        subarrays: Sequence[Subarray],
        first: Array,
        label: Array,
        lookout: Array,
        modules: Array,
        built: Array,
    ) -> tuple[Array, Array]:
        """Return :attr:`Shade.terrain`, and the share of each design's light that hills take.

        The arguments after the first are those of ``mean_hidden``.
        """
        hidden = mean_hidden(first, label, lookout, modules, built, self._hidden, CLASSES)
        poses = np.stack([self._poses(it) for it in subarrays], 1)
        sums = weigh_sky(*self._sources, hidden, np.ascontiguousarray(poses))
        if subarrays[0].face.turns:
            poses[..., 4] *= -1
            sums += weigh_sky(*self._sources, hidden, np.ascontiguousarray(poses))
        shares, suns = np.stack([it.share for it in subarrays], 1), self._sources[2]
        kept = np.ones((*shares.shape, 1 + suns), np.float32)
        # Rows that rise along their length see less sky than the level ones of the chain's model.
        kept[..., 0] = _ratio(sums[1, ..., 2], sums[1, ..., 0])
        by_face = kept.reshape(len(kept), -1, CLASSES, 1 + suns)
        by_face[..., 1 + self._hidden_suns] = 1 - hidden[:, None, :, : len(self._hidden_suns)]
        _, whole, left = (sums.sum(axis=0) * shares[..., None]).sum(axis=1).T
        return kept, 1 - _ratio(left, whole)

    def _poses(self, subarray: Subarray) -> Array:
        face = subarray.face
        azimuth = np.radians(subarray.azimuth_deg - self._frame_deg)
        tilt = np.radians(face.tilt_deg) * (_TRACKER_TILT if face.turns else 1)
        angles = [
            it(angle)
            for angle in (azimuth, np.radians(subarray.axis_deg), tilt)
            for it in (np.sin, np.cos)
        ]
        pitch = face.opening_m(subarray.grid) / face.slant_m
        inner = subarray.tables.inner_share * self._rows_shade
        return np.array([*angles, pitch, rise_m(pitch, subarray.slope_deg), inner], np.float32).T


def _ratio(part: Array, whole: Array) -> Array:
    return np.divide(part, whole, np.ones(whole.shape), where=whole > 0)
