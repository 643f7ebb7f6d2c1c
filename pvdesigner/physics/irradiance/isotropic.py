"""Light on an unshaded plane under an evenly bright sky (Liu and Jordan, 1963). Needs no numba."""

import numpy as np

from pvdesigner.base.arrays import Array


def isotropic_plane(
    *,
    tilt_deg: float,
    azimuth_deg: float,
    sun_elevation_deg: Array,
    sun_azimuth_deg: Array,
    ghi: Array,
    dni: Array,
    dhi: Array,
    albedo: float,
) -> Array:
    """Return the beam, sky and ground light on the plane, in the unit of the three components.

    A sun at or below the horizon gives no beam.
    """
    tilt, elevation = np.radians(tilt_deg), np.radians(sun_elevation_deg)
    across = np.cos(np.radians(sun_azimuth_deg - azimuth_deg))
    incidence = np.cos(tilt) * np.sin(elevation) + np.sin(tilt) * np.cos(elevation) * across
    sky_view = (1 + np.cos(tilt)) / 2
    beam = dni * np.maximum(incidence, 0) * (elevation > 0)
    return beam + dhi * sky_view + ghi * albedo * (1 - sky_view)
