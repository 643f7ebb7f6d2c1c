"""How much light passes a module's glass, relative to light that strikes it squarely.

Without a measured curve, the source is pvlib's physical model of coated glass: Fresnel reflection
and absorption, after De Soto et al. (2006). Diffuse light is integrated over its region of the sky
or ground, as by Marion (2017).
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from pvlib import iam
from scipy.interpolate import PchipInterpolator

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import shared
from pvdesigner.physics.geometry.rows import Values, cos_incidence

_COATING_INDEX = 1.29
_HORIZON_BAND = np.radians(0.25)  # The middle of a band half a degree high.
TERMS = 7
NO_REFLECTION = ((0.0, 90.0), (1.0, 1.0))


class DiffuseTransmission(NamedTuple):
    sky: Array
    horizon: Array
    ground: Array


@shared
def beam_transmission(cos_i: Values, terms: Any) -> Values:
    """Return the share of a beam that passes, for a cosine of incidence from 0 to 1."""
    upper = terms[3] + cos_i * (terms[4] + cos_i * (terms[5] + cos_i * terms[6]))
    return terms[0] + cos_i * (terms[1] + cos_i * (terms[2] + cos_i * upper))


@dataclass(frozen=True)
class Glass:
    """A measured curve, or else coated glass."""

    angles_deg: tuple[float, ...] = ()
    factors: tuple[float, ...] = ()

    @cached_property
    def beam_terms(self) -> tuple[float, ...]:
        """Those of :func:`beam_transmission`: a polynomial, because it vectorises."""
        cos_i = np.linspace(0, 1, 1001)
        weights = np.sqrt(cos_i + 0.01)  # A grazing beam brings little light.
        terms = np.polynomial.polynomial.polyfit(cos_i, self._exact(cos_i), TERMS - 1, w=weights)
        return tuple(terms.round(10))

    def diffuse(self, tilt_deg: Array) -> DiffuseTransmission:
        """Return the shares of diffuse light that pass, for a face tilted by 0° to 180°."""
        tilts, tables = self._diffuse_tables
        return DiffuseTransmission(*(np.interp(tilt_deg, tilts, table) for table in tables))

    @cached_property
    def diffuse_cubics(self) -> Array:
        """The same shares for 0° to 90°, shape (3, 4): cubics in the sine of the tilt.

        They are exact for a level face.
        """
        tilts = np.linspace(0, 90, 91)
        powers = np.sin(np.radians(tilts))[:, None] ** [1, 2, 3]
        shares = np.transpose(self.diffuse(tilts))
        return np.vstack([shares[0], np.linalg.lstsq(powers, shares - shares[0], rcond=None)[0]]).T

    def _exact(self, cos_i: Array) -> Array:
        angle_deg = np.degrees(np.arccos(np.clip(cos_i, 0, 1)))
        if not self.angles_deg:
            return iam.physical(angle_deg, n_ar=_COATING_INDEX)
        points = {0.0: 1.0, 90.0: 0.0} | dict(zip(self.angles_deg, self.factors, strict=True))
        return PchipInterpolator(*zip(*sorted(points.items()), strict=True))(angle_deg)

    @cached_property
    def _diffuse_tables(self) -> tuple[Array, DiffuseTransmission]:
        # In the side view the horizon cuts a face's half circle of directions at the tilt, into
        # ground and sky. Each direction stands for a fan along the row.
        tilts = np.linspace(0, 180, 721)
        middles = np.radians(tilts[1:] + tilts[:-1]) / 2
        fan = np.cos((np.arange(32) + 0.5) * np.pi / 64)
        view = np.sin(middles)
        passed = view * np.average(self._exact(np.outer(view, fan)), axis=1, weights=fan**2)
        ground = np.concatenate([self._exact(np.zeros(1)), np.cumsum(passed) / np.cumsum(view)])
        tilt, around = np.radians(tilts)[:, None], np.concatenate([fan, -fan])
        band = np.cos(_HORIZON_BAND) * around, np.sin(_HORIZON_BAND)
        cos_i = np.maximum(cos_incidence(*band, np.sin(tilt), np.cos(tilt)), 1e-9)
        horizon = np.average(self._exact(cos_i), axis=1, weights=cos_i)
        return tilts, DiffuseTransmission(ground[::-1].copy(), horizon, ground)


glass = lru_cache(maxsize=8)(Glass)
"""Return a :class:`Glass` whose tables are shared with all that asked for the same curve."""
