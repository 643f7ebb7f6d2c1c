"""The surface that CVE and SPC both arrive at, and CVE's way to it."""

from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.sun.geometry import direction
from pvdesigner.studies.orientation.planes import AZIMUTHS_DEG, TILTS_DEG, Facing, facing
from pvdesigner.studies.orientation.samples import Samples


@dataclass(frozen=True)
class ClosedForm:
    """Mean power as A sin β cos ψ + B sin β sin ψ + C cos β + D, for tilt β and azimuth ψ.

    Sun behind the module counts as negative output, which is what keeps the form closed.
    D is zero for the beam alone.
    """

    a_w: float
    b_w: float
    c_w: float
    d_w: float

    @classmethod
    def of(cls, beam_w: Array, samples: Samples) -> "ClosedForm":
        """Add the diffuse light to the beam's three coefficients.

        A plane sees (1 + cos β) / 2 of an isotropic sky and (1 − cos β) / 2 of the ground.
        The sky that a horizon hides is taken off as if it were a beam.
        """
        east, north, up = map(float, beam_w - samples.hidden_sky_w.sum(axis=1))
        sky, ground = samples.sky_w, samples.ground_w
        return cls(north, east, up + (sky - ground) / 2, (sky + ground) / 2)

    @property
    def vector(self) -> Array:
        """The coefficients as parts to the east, to the north and up."""
        return np.array([self.b_w, self.a_w, self.c_w])

    @property
    def best(self) -> Facing:
        return facing(self.vector)

    def power_w(self, plane: Facing) -> float:
        return float(self.vector @ plane.normal + self.d_w)

    def map_w(self) -> Array:
        """Return the surface over the 1° grid."""
        normals = direction(90 - TILTS_DEG[:, None], AZIMUTHS_DEG)
        return np.tensordot(self.vector, normals, 1) + self.d_w


def beam_vectors_w(samples: Samples) -> Array:
    """Return a vector to the sun for each record, as long as its part in the mean facing output."""
    vectors = direction(samples.elevation_deg, samples.azimuth_deg)
    vectors *= samples.share * samples.facing_w
    return vectors


def extract_control_variables(samples: Samples) -> ClosedForm:
    """CVE: take the two angles out of the mean, which leaves three plain averages."""
    return ClosedForm.of(beam_vectors_w(samples).sum(axis=1), samples)
