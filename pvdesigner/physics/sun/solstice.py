"""The spacing that keeps rows out of each other's shadow on the winter solstice."""

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.geometry.rows import cos_incidence, pitch_m, rise_m
from pvdesigner.physics.sun.geometry import TROPIC_DEG, hour_angle_at, sun_vector, sunset_hour_angle

_SAMPLES = 13
_LOWEST_SUN = 1e-6  # At the horizon no gap is enough; this keeps the answer finite.


def solstice_sun(latitude_deg: float, first_hour: float, last_hour: float) -> Array:
    """Return unit vectors (east, north, up) to the sun for the daylight between two solar hours."""
    declination = np.radians(-TROPIC_DEG if latitude_deg >= 0 else TROPIC_DEG)
    sunset = sunset_hour_angle(latitude_deg, declination)
    first, last = max(hour_angle_at(first_hour), -sunset), min(hour_angle_at(last_hour), sunset)
    angle = np.linspace(first, last, _SAMPLES if sunset > 0 and first <= last else 0)
    return np.array(sun_vector(latitude_deg, declination, angle))


def shade_free_gap_m(
    slant_m: Array, tilt_deg: Array, azimuth_deg: Array, *, sun: Array, slope_deg: float
) -> Array:
    """Return the least gap at which the shaded share of the height is zero for every sun."""
    east, north, up = sun[:, :, None]
    azimuth, tilt = np.radians(azimuth_deg), np.radians(tilt_deg)
    ahead = east * np.sin(azimuth) + north * np.cos(azimuth)
    cos_i = cos_incidence(ahead, up, np.sin(tilt), np.cos(tilt))
    lit_per_pitch = np.maximum(up + rise_m(1.0, slope_deg) * ahead, _LOWEST_SUN)
    pitch = slant_m * (cos_i / lit_per_pitch).max(axis=0, initial=0)
    return np.maximum(pitch - pitch_m(slant_m, tilt_deg, 0.0), 0)
