"""Split diffuse light into the parts of the Perez sky, which rows shade in different ways."""

from typing import NamedTuple

import numpy as np
from pvlib import atmosphere, irradiance

from pvdesigner.base.arrays import Array

# The model divides circumsolar light by the cosine of a zenith angle of at most 85°.
_LOWEST_SUN = np.cos(np.radians(85))


class SkyParts(NamedTuple):
    """Diffuse irradiance in W/m²."""

    circumsolar: Array
    """On a plane that faces the sun."""
    isotropic: Array
    """On a level plane."""
    horizon: Array
    """On an upright plane. It is negative under a sky that darkens toward the horizon."""


def perez_components(dni: Array, dhi: Array, elevation_deg: Array, day_of_year: Array) -> SkyParts:
    """Apply the all-sites model of Perez et al. (1990). Twilight counts as isotropic."""
    zenith = 90 - np.maximum(elevation_deg, 0)
    records = {
        "surface_azimuth": 0,
        "solar_azimuth": 0,
        "solar_zenith": zenith,
        "dhi": dhi,
        "dni": dni,
        "dni_extra": irradiance.get_extra_radiation(np.arange(367))[day_of_year],
        "airmass": atmosphere.get_relative_airmass(zenith),
        "return_components": True,
    }
    lit = (elevation_deg > 0) & (dhi > 0)
    to_level = np.maximum(np.cos(np.radians(zenith)), _LOWEST_SUN)
    circumsolar = np.where(lit, irradiance.perez(zenith, **records)["poa_circumsolar"], 0)
    horizon = np.where(lit, irradiance.perez(90, **records)["poa_horizon"], 0)
    # The two bounds keep each plane's diffuse light from falling below zero.
    circumsolar = np.minimum(circumsolar, dhi / to_level)
    isotropic = np.maximum(dhi - circumsolar * to_level, 0)
    return SkyParts(circumsolar, isotropic, np.maximum(horizon, -isotropic / 2))
