"""The true mean power, in which sun behind the module counts as nothing, and its maximum."""

from dataclasses import dataclass, field, replace

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.sun.beams import merge_by_sky
from pvdesigner.studies.orientation.closed_form import ClosedForm, beam_vectors_w
from pvdesigner.studies.orientation.planes import AZIMUTHS_DEG, TILTS_DEG, Facing, facing
from pvdesigner.studies.orientation.samples import Samples

MAX_SEPARATE_RECORDS = 60_000
_CELL_DEG = 0.5
_MAX_REFINEMENTS = 200


@dataclass(frozen=True, eq=False)
class TrueSurface:
    """The mean power of any plane."""

    beams_w: Array
    """Shape (3, beams). A plane gains each beam's product with its normal, if that is positive."""
    diffuse: ClosedForm
    """Under an open sky."""
    hidden_w: Array = field(default_factory=lambda: np.empty((3, 0)))
    """The sky behind the horizon, which a plane loses as it gains a beam."""

    @classmethod
    def of(cls, samples: Samples) -> "TrueSurface":
        """Gather the beams. A long series is added up in half-degree cells of the sky."""
        beams = beam_vectors_w(samples)
        if beams.shape[1] > MAX_SEPARATE_RECORDS:
            beams = merge_by_sky(samples.elevation_deg, samples.azimuth_deg, beams, _CELL_DEG)
        diffuse = ClosedForm.of(np.zeros(3), replace(samples, hidden_sky_w=np.empty((3, 0))))
        return cls(beams.compress(beams[2] > 0, axis=1), diffuse, samples.hidden_sky_w)

    def power_w(self, plane: Facing) -> float:
        return float(plane.normal @ self._in_view(plane)) + self.diffuse.power_w(plane)

    def map_w(self) -> Array:
        """Return the power at every node of the 1° grid."""
        return _gain_map_w(self.beams_w) - _gain_map_w(self.hidden_w) + self.diffuse.map_w()

    def refine(self, plane: Facing) -> Facing:
        """Climb from a plane to the maximum near it.

        Each step faces the sum of the beams that the last plane saw. Under an open sky that never
        loses power, and it ends when the same beams are seen twice.
        """
        for _ in range(_MAX_REFINEMENTS):
            last, plane = plane, facing(self._in_view(plane) + self.diffuse.vector)
            if plane == last:
                break
        return plane

    def _in_view(self, plane: Facing) -> Array:
        """Return the sum of the beams in front of a plane, less that of the hidden sky."""
        gained, lost = (it @ (plane.normal @ it > 0) for it in (self.beams_w, self.hidden_w))
        return gained - lost


def _gain_map_w(beams_w: Array) -> Array:
    """Return what beams give at every node of the 1° grid.

    A plane that tips over toward one azimuth loses each beam at one tilt, and from there on.
    So the beams are sorted into whole degrees of that tilt, and running sums give all tilts
    at once, for the opposite azimuth too. The work is beams × 180, not beams × 32,760.
    """
    up = beams_w[2]
    # Single precision only picks the degree, and a beam at the boundary gives nothing anyway.
    east_run, north_run = (beams_w[:2] / up).astype(np.float32)
    ups, norths, easts = np.empty((3, 180, 180))
    turns = np.radians(AZIMUTHS_DEG[:180])
    cos, sin = np.cos(turns), np.sin(turns)
    for column in range(180):
        run = north_run * np.float32(cos[column]) + east_run * np.float32(sin[column])
        lost_at = (np.arctan(run) * np.float32(180 / np.pi) + 90).astype(np.intp).clip(0, 179)
        for sums, part in zip((easts, norths, ups), beams_w, strict=True):
            sums[:, column] = np.bincount(lost_at, part, 180)
    aheads = norths * cos + easts * sin

    def still_lit(sums: Array) -> Array:
        return np.cumsum(sums[::-1], axis=0)[:88:-1]

    ahead = np.hstack([still_lit(aheads), -still_lit(aheads[::-1])])
    overhead = np.hstack([still_lit(ups), still_lit(ups[::-1])])
    tilts = np.radians(TILTS_DEG)[:, None]
    return ahead * np.sin(tilts) + overhead * np.cos(tilts)


def best_node(map_w: Array) -> Facing:
    row, column = np.unravel_index(map_w.argmax(), map_w.shape)
    return Facing(float(TILTS_DEG[row]), float(AZIMUTHS_DEG[column]) if row else None)
