"""SPC: the closed form's coefficients from the moments of four whitened variables.

Rezaei et al. fix neither the whitening nor the degree. Here the variables are the sun's azimuth
and elevation, the beam and the cell temperature, whitened in that order by the Cholesky factor.
"""

from collections import defaultdict
from dataclasses import dataclass
from math import factorial, prod
from typing import TypeAlias

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.project.orientation import Orientation
from pvdesigner.studies.orientation.closed_form import ClosedForm
from pvdesigner.studies.orientation.samples import Samples, response_m2

Series: TypeAlias = dict[tuple[int, ...], float]
"""A polynomial in the whitened variables: a coefficient for each tuple of exponents."""

_CONSTANT = (0, 0, 0, 0)
# A variable with less of its own spread than this, relative to its size, is only rounding noise.
_SINGULAR = 1e-6


@dataclass(frozen=True, eq=False)
class Moments:
    """The variables as ``mean + mixing @ z``, where the z are uncorrelated and of variance 1."""

    mean: Array
    mixing: Array
    of_whitened: Array
    """Entry [k, i] is the mean of z_i to the power k."""


def measure_moments(samples: Samples, equator_deg: float, degree: int) -> Moments | None:
    """Return the moments up to ``degree``, or None if the covariance is singular."""
    # The seam of the azimuth goes where the sun is least often: toward the pole.
    azimuth_deg = (samples.azimuth_deg - equator_deg + 180) % 360 + equator_deg - 180
    values = np.stack(
        [np.radians(azimuth_deg), np.radians(samples.elevation_deg), samples.dni, samples.cell_c]
    )
    mean = values @ samples.share
    values -= mean[:, None]
    covariance = np.array([values @ (row * samples.share) for row in values])
    try:
        mixing = np.linalg.cholesky(covariance)
    except np.linalg.LinAlgError:
        return None
    if np.any(np.diag(mixing) <= _SINGULAR * np.sqrt(np.diag(covariance) + mean**2)):
        return None
    of_whitened = np.ones((degree + 1, 4))
    for variable, unmixing in enumerate(np.linalg.inv(mixing)):
        whitened, term = unmixing @ values, samples.share.copy()
        for power in range(1, degree + 1):
            term *= whitened
            of_whitened[power, variable] = term.sum()
    return Moments(mean, mixing, of_whitened)


def expand(moments: Moments, samples: Samples, module: Orientation) -> ClosedForm:
    """Average the Taylor polynomials of the three coefficients as if the z were independent."""
    degree = len(moments.of_whitened) - 1
    mean, mixing = moments.mean, moments.mixing

    def times(left: Series, right: Series) -> Series:
        product: Series = defaultdict(float)
        for first, x in left.items():
            room = degree - sum(first)
            for second, y in right.items():
                if sum(second) <= room:
                    product[tuple(p + q for p, q in zip(first, second, strict=True))] += x * y
        return product

    def series(variable: int, derivatives: list[float]) -> Series:
        """Expand a function of one variable, given its derivatives at the mean."""
        offset = {
            tuple(int(i == j) for j in range(4)): mixing[variable, i] for i in range(variable + 1)
        }
        total: Series = {}
        for order in reversed(range(len(derivatives))):  # Horner's rule.
            total = {**times(total, offset), _CONSTANT: derivatives[order] / factorial(order)}
        return total

    def sine(variable: int, quarter_turns: int) -> Series:
        orders = np.arange(degree + 1) + quarter_turns
        return series(variable, list(np.sin(mean[variable] + orders * np.pi / 2)))

    def average(polynomial: Series) -> float:
        return sum(
            coefficient * prod(moments.of_whitened[power, i] for i, power in enumerate(powers))
            for powers, coefficient in polynomial.items()
        )

    response = float(response_m2(module, mean[3]))
    slope = float(response_m2(module, mean[3] + 1)) - response  # The response is linear.
    facing = times(series(2, [mean[2], 1.0]), series(3, [response, slope]))
    level = times(facing, sine(1, 1))
    beam = [times(level, sine(0, 0)), times(level, sine(0, 1)), times(facing, sine(1, 0))]
    return ClosedForm.of(np.array([average(part) for part in beam]), samples)
