"""Light on an unshaded plane under an evenly bright sky (Liu and Jordan, 1963). Needs no numba."""

from typing import Protocol

import numpy as np

from pvdesigner.base.arrays import Array


class Sunlight(Protocol):
    """The sun's place and the three components of its light, one entry a record."""

    @property
    def sun_elevation_deg(self) -> Array: ...
    @property
    def sun_azimuth_deg(self) -> Array: ...
    @property
    def ghi(self) -> Array: ...
    @property
    def dni(self) -> Array: ...
    @property
    def dhi(self) -> Array: ...


def isotropic_plane(
    light: Sunlight, *, tilt_deg: float, azimuth_deg: float, albedo: float
) -> Array:
    """Return the beam, sky and ground light on the plane, in the unit of the components.

    A sun at or below the horizon gives no beam.
    """
    # Keep this order of operations: the last bit can tip the grid study between equal layouts.
    tilt, up = np.radians(tilt_deg), np.radians(light.sun_elevation_deg)
    ahead = np.cos(up) * np.cos(np.radians(light.sun_azimuth_deg) - np.radians(azimuth_deg))
    incidence = np.sin(up) * np.cos(tilt) + ahead * np.sin(tilt)
    sky_view = (1 + np.cos(tilt)) / 2
    diffuse = light.dhi * sky_view + light.ghi * albedo * (1 - sky_view)
    return light.dni * np.maximum(incidence, 0) * (up > 0) + diffuse
