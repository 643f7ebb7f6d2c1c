"""Hottel's clear-sky beam with Liu and Jordan's diffuse light, as Hu and Rao use them."""

import numpy as np

from pvdesigner.base.arrays import Array

SOLAR_CONSTANT_W_M2 = 1367.0
MAX_ALTITUDE_KM = 2.5
"""Hottel's fit is not meant for higher sites."""
MAX_DECLINATION_DEG = 23.45

CLIMATES = {
    "tropical": (0.95, 0.98, 1.02),
    "midlatitude-summer": (0.97, 0.99, 1.02),
    "subarctic-summer": (0.99, 0.99, 1.01),
    "midlatitude-winter": (1.03, 1.01, 1.00),
}
"""Hottel's corrections r0, r1 and rk to his standard atmosphere."""


def declination_deg(day_of_year: Array) -> Array:
    """Return the sun's declination by Cooper's formula. The day may be fractional."""
    return MAX_DECLINATION_DEG * np.sin(2 * np.pi * (284 + day_of_year) / 365)


def clear_sky(
    up: Array, day_of_year: Array, *, altitude_km: Array, solar_constant_w_m2: Array, climate: str
) -> tuple[Array, Array]:
    """Return the normal beam and the horizontal diffuse irradiance in W/m².

    ``up`` is the sine of the sun's elevation. The arrays are broadcast together.
    """
    r0, r1, rk = CLIMATES[climate]
    a0 = r0 * (0.4237 - 0.00821 * (6 - altitude_km) ** 2)
    a1 = r1 * (0.5055 + 0.00595 * (6.5 - altitude_km) ** 2)
    k = rk * (0.2711 + 0.01858 * (2.5 - altitude_km) ** 2)
    # The floor keeps exp() away from underflow, which is slow; there it is below 1e-11 anyway.
    transmittance = a0 + a1 * np.exp(-k / np.maximum(up, 0.01))
    outside = solar_constant_w_m2 * (1 + 0.033 * np.cos(2 * np.pi * day_of_year / 365)) * (up > 0)
    return outside * transmittance, outside * up * np.maximum(0.271 - 0.294 * transmittance, 0)
