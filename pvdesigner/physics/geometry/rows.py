"""The one row geometry: scores, constraints, drawings and exports all come from here.

Rows are parallel and share a slant height, tilt and gap. Their frame has x along the rows (to the
right when looking the way they face), y the way they face, and z up. Row 0 is the front row.

The functions take arrays or scalars and use only arithmetic and ufuncs, so the numba kernels
compile these very functions. The shadow formulas are those of Weinstock and Appelbaum, as used by
Ibrahim et al., extended to ground that slopes across the rows.
"""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from pvdesigner.base.arrays import Array

Values: TypeAlias = Any
"""An array, or a scalar inside a kernel."""

# Typed, so that they do not widen a float32 kernel to float64.
_ZERO, _ONE = np.float32(0), np.float32(1)


def pitch_m(slant_m: Values, tilt_deg: Values, gap_m: Values) -> Values:
    """Return the horizontal distance from one row's lower edge to the next one's."""
    return gap_m + slant_m * np.cos(np.radians(tilt_deg))


def depth_m(rows: Values, slant_m: Values, tilt_deg: Values, gap_m: Values) -> Values:
    """Return the horizontal distance from the first lower edge to the last upper edge."""
    return rows * pitch_m(slant_m, tilt_deg, gap_m) - gap_m


def top_height_m(slant_m: Values, tilt_deg: Values, clearance_m: Values) -> Values:
    """Return the height of the upper edge above the ground under the lower edge."""
    return clearance_m + slant_m * np.sin(np.radians(tilt_deg))


def burial_m(slant_m: Values, tilt_deg: Values, slope_deg: Values) -> Values:
    """Return the clearance that keeps the upper edge out of ground that is steeper than the row."""
    tilt = np.radians(tilt_deg)
    return rise_m(slant_m * np.cos(tilt), slope_deg) - slant_m * np.sin(tilt)


def rise_m(pitch: Values, slope_deg: Values) -> Values:
    """Return how much higher each row stands than the one ahead of it."""
    return pitch * np.tan(np.radians(slope_deg))


def sun_in_row_frame(
    elevation_deg: Values, sun_azimuth_deg: Values, row_azimuth_deg: Values
) -> tuple[Values, Values, Values]:
    """Return the unit vector to the sun as its parts along the rows, ahead of them and up."""
    elevation, turn = np.radians(elevation_deg), np.radians(sun_azimuth_deg - row_azimuth_deg)
    return np.cos(elevation) * np.sin(turn), np.cos(elevation) * np.cos(turn), np.sin(elevation)


def cos_incidence(ahead: Values, up: Values, sin_tilt: Values, cos_tilt: Values) -> Values:
    """Return the cosine of the angle between the sun and the front's normal; negative behind."""
    return up * cos_tilt + ahead * sin_tilt


def shaded_height_share(
    ahead: Values, up: Values, slant_cos_i: Values, pitch: Values, rise: Values
) -> Values:
    """Return the share of a row's slant, 0 to 1, in its neighbour's shadow.

    ``slant_cos_i`` is the slant height times the cosine of incidence, and must be positive.
    """
    lit = (pitch * up + rise * ahead) / slant_cos_i
    return np.minimum(np.maximum(_ONE - lit, _ZERO), _ONE)


def plane_spacing_m(pitch: Values, rise: Values, sin_tilt: Values, cos_tilt: Values) -> Values:
    """Return how far the row ahead stands off a row's front, along the normal.

    It is negative where the ground is steeper than the rows: there the row behind casts the shade.
    """
    return pitch * sin_tilt - rise * cos_tilt


def shadow_shift_m(along: Values, cos_i: Values, plane_spacing: Values) -> Values:
    """Return how far along +x the shadow of the row ahead lands from that row itself."""
    return -plane_spacing * along / cos_i


def shaded_length_share(shift: Values, ends: Any) -> Values:
    """Return the share, 0 to 1, of the length behind the front row that a shadow covers.

    ``ends`` holds the eight numbers of :attr:`RowField.ends` (a tuple, in a kernel). For equal
    rows of length L the result is 1 - |shift| / L.
    """
    uncovered = (
        ends[0] * np.maximum(ends[1] + shift, _ZERO)
        + ends[2] * np.maximum(ends[3] + shift, _ZERO)
        + ends[4] * np.maximum(ends[5] - shift, _ZERO)
        + ends[6] * np.maximum(ends[7] - shift, _ZERO)
    )
    return np.maximum(_ONE - uncovered, _ZERO)


def equal_row_ends(row_length_m: Values) -> Array:
    """Return :attr:`RowField.ends` for rows of one length that stand squarely behind each other."""
    ends = np.zeros((8, *np.shape(row_length_m)))
    ends[0] = ends[4] = 1 / np.maximum(row_length_m, 1e-9)
    return ends


def open_sky_view(tilt_deg: Values) -> Values:
    """Return the share of an isotropic sky that the front row sees."""
    return (1 + np.cos(np.radians(tilt_deg))) / 2


def interior_sky_view(
    slant_m: Values, tilt_deg: Values, gap_m: Values, slope_deg: Values = 0.0
) -> Values:
    """Return the share of an isotropic sky that a row behind another sees (crossed strings)."""
    pitch = pitch_m(slant_m, tilt_deg, gap_m)
    rise = rise_m(pitch, slope_deg)
    to_top_ahead = np.hypot(gap_m, slant_m * np.sin(np.radians(tilt_deg)) - rise)
    opening = (slant_m + np.hypot(pitch, rise) - to_top_ahead) / (2 * slant_m)
    return np.minimum(opening, open_sky_view(tilt_deg))


@dataclass(frozen=True)
class RowField:
    """A population of designs as the energy models see it: each array has one entry a design."""

    rows: Array
    slant_m: Array
    tilt_deg: Array
    gap_m: Array
    azimuth_deg: Array
    clearance_m: Array
    slope_deg: float
    length_m: Array
    """All rows end to end."""
    front_length_m: Array
    """The front row alone, which nothing shades. By symmetry the back row is as long."""
    ends: Array
    """Shape (8, designs): how the rows' ends are staggered, for :func:`shaded_length_share`.

    Four pairs of (ends per metre of shaded row, metres by which they stick out past the row
    ahead): two groups of left ends, then two of right ends.
    """

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def pitch_m(self) -> Array:
        return pitch_m(self.slant_m, self.tilt_deg, self.gap_m)

    @property
    def depth_m(self) -> Array:
        return depth_m(self.rows, self.slant_m, self.tilt_deg, self.gap_m)

    @property
    def area_m2(self) -> Array:
        """The panels' surface."""
        return self.length_m * self.slant_m

    @property
    def land_m2(self) -> Array:
        """The ground under the rows and the gaps between them."""
        return self.length_m / self.rows * self.depth_m

    @property
    def front_share(self) -> Array:
        """The share of the panels that are in the front row."""
        return self.front_length_m / np.maximum(self.length_m, 1e-9)


@dataclass(frozen=True)
class Placement:
    """One design on the ground, row by row, for drawing and export.

    The rows' frame has its origin at the middle of the field, on the ground.
    """

    slant_m: float
    tilt_deg: float
    gap_m: float
    azimuth_deg: float
    clearance_m: float
    slope_deg: float
    segments: Array
    """Shape (rows, 2), front row first: x of each row's left and right end."""
    boundary: Array
    """Shape (corners, 2): x and y of the plot's outline."""
    buildable: Array
    """The same, inside the setbacks."""
    module_m: tuple[float, float] | None = None
    """A module's size along the row and up the slant, if rows are made of whole modules."""

    @property
    def rows(self) -> int:
        return len(self.segments)

    @property
    def pitch_m(self) -> float:
        return float(pitch_m(self.slant_m, self.tilt_deg, self.gap_m))

    @property
    def depth_m(self) -> float:
        return float(depth_m(self.rows, self.slant_m, self.tilt_deg, self.gap_m))

    @property
    def lower_edge_y_m(self) -> Array:
        """y of each row's lower edge. Its upper edge lies toward -y."""
        return self.depth_m / 2 - self.pitch_m * np.arange(self.rows)

    def to_map(self, x_m: Values, y_m: Values) -> tuple[Values, Values]:
        """Turn points of the rows' frame into metres east and north."""
        sin, cos = np.sin(np.radians(self.azimuth_deg)), np.cos(np.radians(self.azimuth_deg))
        return x_m * cos + y_m * sin, y_m * cos - x_m * sin
