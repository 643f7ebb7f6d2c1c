"""How much light passes a module's coated glass, relative to light that strikes it squarely.

The source is pvlib's physical model: Fresnel reflection and absorption, after De Soto et al.
(2006). Diffuse light is integrated over its region of the sky or ground, as by Marion (2017).
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from pvlib import iam

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import shared
from pvdesigner.physics.geometry.rows import Values, cos_incidence

_COATING_INDEX = 1.29
_HORIZON_BAND = np.radians(0.25)  # The middle of a band half a degree high.
TERMS = 7
NO_REFLECTION = (1.0,) + (0.0,) * (TERMS - 1)


class DiffuseTransmission(NamedTuple):
    sky: Array
    horizon: Array
    ground: Array


def _exact(cos_i: Array) -> Array:
    return iam.physical(np.degrees(np.arccos(np.clip(cos_i, 0, 1))), n_ar=_COATING_INDEX)


@cache
def coated_glass() -> tuple[float, ...]:
    """Return the terms for :func:`beam_transmission`: a polynomial, because it vectorises."""
    cos_i = np.linspace(0, 1, 1001)
    weights = np.sqrt(cos_i + 0.01)  # A grazing beam brings little light.
    return tuple(np.polynomial.polynomial.polyfit(cos_i, _exact(cos_i), TERMS - 1, w=weights))


@shared
def beam_transmission(cos_i: Values, terms: Any) -> Values:
    """Return the share of a beam that passes, for a cosine of incidence from 0 to 1."""
    upper = terms[3] + cos_i * (terms[4] + cos_i * (terms[5] + cos_i * terms[6]))
    return terms[0] + cos_i * (terms[1] + cos_i * (terms[2] + cos_i * upper))


def diffuse_transmission(tilt_deg: Array) -> DiffuseTransmission:
    """Return the shares of diffuse light that pass, for a face tilted by 0° to 180°."""
    tilts, tables = _diffuse_tables()
    return DiffuseTransmission(*(np.interp(tilt_deg, tilts, table) for table in tables))


@cache
def diffuse_cubics() -> Array:
    """Return the same shares for 0° to 90°, shape (3, 4): cubics in the sine of the tilt.

    They are exact for a level face.
    """
    tilts = np.linspace(0, 90, 91)
    powers = np.sin(np.radians(tilts))[:, None] ** [1, 2, 3]
    shares = np.transpose(diffuse_transmission(tilts))
    return np.vstack([shares[0], np.linalg.lstsq(powers, shares - shares[0], rcond=None)[0]]).T


@cache
def _diffuse_tables() -> tuple[Array, DiffuseTransmission]:
    # In the side view the horizon cuts a face's half circle of directions at the tilt: the ground
    # lies on one side and the sky on the other. Each direction stands for a fan along the row.
    tilts = np.linspace(0, 180, 721)
    middles = np.radians(tilts[1:] + tilts[:-1]) / 2
    fan = np.cos((np.arange(32) + 0.5) * np.pi / 64)
    view = np.sin(middles)
    passed = view * np.average(_exact(np.outer(view, fan)), axis=1, weights=fan**2)
    ground = np.concatenate([[0], np.cumsum(passed) / np.cumsum(view)])
    tilt, around = np.radians(tilts)[:, None], np.concatenate([fan, -fan])
    band = np.cos(_HORIZON_BAND) * around, np.sin(_HORIZON_BAND)
    cos_i = np.maximum(cos_incidence(*band, np.sin(tilt), np.cos(tilt)), 1e-9)
    horizon = np.average(_exact(cos_i), axis=1, weights=cos_i)
    return tilts, DiffuseTransmission(ground[::-1].copy(), horizon, ground)
