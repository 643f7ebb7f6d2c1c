"""The one row geometry: scores, constraints, drawings and exports all come from here.

Rows are parallel and share a slant height, tilt and gap. Their frame has x along the rows (to the
right when looking the way they face), y the way they face, and z up. Row 0 is the front row.

The functions take arrays or scalars and use only arithmetic and ufuncs, so the numba kernels
compile these very functions. The shadow formulas are those of Weinstock and Appelbaum, as used by
Ibrahim et al., extended to ground that slopes across the rows.
"""

from typing import Any, TypeAlias

import numpy as np

from pvdesigner.base.arrays import Array

Values: TypeAlias = Any
"""An array, or a scalar inside a kernel."""

# Typed, so that they do not widen a float32 kernel to float64.
_ZERO, _HALF, _ONE = np.float32(0), np.float32(0.5), np.float32(1)
_GRAZING = np.float32(1e-7)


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


def from_map(east: Values, north: Values, row_azimuth_deg: Values) -> tuple[Values, Values]:
    """Turn metres east and north into x and y of the rows' frame."""
    sin, cos = np.sin(np.radians(row_azimuth_deg)), np.cos(np.radians(row_azimuth_deg))
    return east * cos - north * sin, east * sin + north * cos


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


def row_shadow(
    along: Values,
    ahead: Values,
    up: Values,
    sin_tilt: Values,
    cos_tilt: Values,
    pitch: Values,
    rise: Values,
    slant_m: Values,
) -> tuple[Values, Values, Values]:
    """Return the cosine of incidence, the shaded share of the slant and the shadow's shift in m.

    ``pitch`` and ``rise`` are in slant heights. The shadow is that on whichever side is lit. Where
    the row behind casts it, the shift is that of this row as seen from there, so that it always
    moves the row ahead against the row behind.
    """
    cos_i = cos_incidence(ahead, up, sin_tilt, cos_tilt)
    facing = np.maximum(np.abs(cos_i), _GRAZING)
    spacing = slant_m * plane_spacing_m(pitch, rise, sin_tilt, cos_tilt)
    shift = shadow_shift_m(along * np.copysign(_ONE, cos_i), facing, spacing)
    return cos_i, shaded_height_share(ahead, up, facing, pitch, rise), shift


def shaded_length_share(shift: Values, ends: Any) -> Values:
    """Return the share, 0 to 1, of the length behind the front row that a shadow covers.

    ``ends`` holds the eight numbers of :attr:`Tables.ends` (a tuple, in a kernel). For equal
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
    """Return :attr:`Tables.ends` for rows of one length that stand squarely behind each other."""
    ends = np.zeros((8, *np.shape(row_length_m)))
    ends[0] = ends[4] = 1 / np.maximum(row_length_m, 1e-9)
    return ends


def open_sky_view(tilt_deg: Values) -> Values:
    """Return the share of an isotropic sky that the front row sees."""
    return (1 + np.cos(np.radians(tilt_deg))) / 2


def opening_view(sin_tilt: Values, cos_tilt: Values, pitch: Values, rise: Values) -> Values:
    """Return a front's view of the opening between its upper edge and the next (crossed strings).

    ``pitch`` and ``rise`` are in slant heights. With the sine and cosine negated, this is its view
    of the ground between the lower edges. A back has the two views exchanged.
    """
    across, down = pitch - cos_tilt, rise - sin_tilt
    strings = np.sqrt(pitch * pitch + rise * rise) - np.sqrt(across * across + down * down)
    return _HALF + _HALF * strings


def interior_sky_view(
    slant_m: Values, tilt_deg: Values, gap_m: Values, slope_deg: Values = 0.0
) -> Values:
    """Return the share of an isotropic sky that a row behind another sees."""
    tilt, pitch = np.radians(tilt_deg), pitch_m(slant_m, tilt_deg, gap_m) / slant_m
    opening = opening_view(np.sin(tilt), np.cos(tilt), pitch, rise_m(pitch, slope_deg))
    return np.minimum(opening, open_sky_view(tilt_deg))
