"""How far the light swings within an hour, which an hourly mean hides from the inverter.

Walker and Desai (2021) spread an hour's power over a duration curve that falls from the clear
sky's to a floor and keeps the mean, as SAM's sub-interval distribution does:

    P(t) = peak − (peak − floor) tⁿ,  for t from 0 to 1

Here the hour is clipped as the two halves of that curve. Clipping the whole curve loses about twice
what quarter-hour measurements show, since a large plant evens out the shortest peaks.
"""

import numpy as np

from pvdesigner.base.arrays import Array

_FLOOR = 0.045
"""The darkest moment's share of the clear sky's light, with the sun overhead."""


def swing(mean: Array, clear: Array, sin_elevation: Array) -> Array:
    """Return the share, 0 to 1, by which the brighter half of each hour exceeds its mean."""
    floor = _FLOOR * clear * sin_elevation
    varies = (floor < mean) & (mean < clear)
    mean, clear, floor = mean[varies], clear[varies], floor[varies]
    n = (mean - floor) / (clear - mean)
    shares = np.zeros(len(varies))
    shares[varies] = (clear - (clear - floor) * 0.5**n / (n + 1)) / mean - 1
    return shares
