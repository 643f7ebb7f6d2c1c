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
from pvdesigner.physics.terrain.hills import mean_rows, skyline_slopes, weigh_sky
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
        patches, self._light = light.patches, light
        self._rows_shade = project.get("model.shading") != "none"
        hidden = hidden_shares(steps, patches.shares, patches.owners, patches.count)
        self._sky_stop = int(patches.owners[..., 1].max()) + 1
        self._ever = np.flatnonzero(hidden.any(axis=0))
        self._hidden = np.ascontiguousarray(hidden[:, self._ever])
        sunlight = light.seasons[0].light[: len(patches.visited)]
        self.sunniness = 1 - hidden[:, : len(sunlight)] @ sunlight / max(sunlight.sum(), 1e-9)
        """The share of the year's beam that reaches each lookout."""

    def lookout_at(self, east_m: Array, north_m: Array) -> Array:
        column, row = (
            np.clip((it - corner) / cell, 0, count - 1).astype(np.intp)
            for it, corner, cell, count in zip(
                (east_m, north_m), self._corner_m, self._cell_m, self._counts, strict=True
            )
        )
        return column * self._counts[1] + row

    def hidden(self, group: Array, lookout: Array, modules: Array, groups: int) -> Array:
        """Return (groups, sources): the mean shares that are hidden from groups of tables."""
        lookouts = len(self._hidden)
        near = np.bincount(group * lookouts + lookout, modules, groups * lookouts).reshape(
            groups, -1
        )
        hidden = np.zeros((groups, self._light.patches.count), np.float32)
        hidden[:, self._ever] = mean_rows(near, self._hidden)
        return hidden

    def kept(self, subarrays: Sequence[Subarray], hidden: Array) -> tuple[Array, Array]:
        """Return :attr:`Shade.terrain`, and the share of each design's light that hills take.

        ``hidden`` has the shape (designs, subarrays, sources).
        """
        sources, suns = self._light.seasons[0], len(self._light.patches.visited)
        poses = np.stack([self._poses(it) for it in subarrays], 1).reshape(-1, 9)
        shares = np.stack([it.share for it in subarrays], 1)
        sums = np.zeros((2, len(poses), 3))
        (used,) = np.nonzero(shares.ravel())
        for side in (1, -1) if subarrays[0].face.turns else (1,):
            poses[:, 4] *= side
            sums += weigh_sky(
                sources.direction,
                sources.light,
                suns,
                self._sky_stop,
                hidden.reshape(len(poses), -1),
                poses,
                used,
            )
        sums = sums.reshape(2, *shares.shape, 3)
        # Rows that rise along their length see less sky than the level ones of the chain's model.
        sky = np.divide(
            sums[1, ..., 2], sums[1, ..., 0], np.ones(shares.shape), where=sums[1, ..., 0] > 0
        )
        _, whole, left = (sums.sum(axis=0) * shares[..., None]).sum(axis=1).T
        kept = np.concatenate([sky[..., None], 1 - hidden[..., :suns]], axis=2, dtype=np.float32)
        return kept, 1 - np.divide(left, whole, np.ones(len(whole)), where=whole > 0)

    def _poses(self, subarray: Subarray) -> Array:
        face = subarray.face
        azimuth = np.radians(subarray.azimuth_deg - self._light.frame_deg)
        tilt = np.radians(face.tilt_deg) * (_TRACKER_TILT if face.turns else 1)
        angles = [
            it(angle)
            for angle in (azimuth, np.radians(subarray.axis_deg), tilt)
            for it in (np.sin, np.cos)
        ]
        pitch = face.opening_m(subarray.grid) / face.slant_m
        inner = subarray.tables.inner_share * self._rows_shade
        return np.array([*angles, pitch, rise_m(pitch, subarray.slope_deg), inner], np.float32).T
