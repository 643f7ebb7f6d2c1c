"""A flat booster mirror from the top of each row down to the foot of the row behind."""

import numpy as np

from pvdesigner.physics.geometry.rows import Values

_ZERO, _ONE, _TWO, _GRAZING = np.float32(0), np.float32(1), np.float32(2), np.float32(1e-7)


def length_m(slant_m: Values, tilt_deg: Values, gap_m: Values) -> Values:
    return np.hypot(gap_m, slant_m * np.sin(np.radians(tilt_deg)))


def least_gap_m(slant_m: Values, tilt_deg: Values) -> Values:
    """Return the gap at which row and mirror stand square. In less, a row sees its own image."""
    tilt = np.radians(tilt_deg)
    return slant_m * np.sin(tilt) ** 2 / np.maximum(np.cos(tilt), 1e-9)


def reflection(
    ahead: Values, up: Values, sin_tilt: Values, cos_tilt: Values, pitch: Values
) -> tuple[Values, Values]:
    """Return the reflection's cosine of incidence, and the share of the slant that it lights.

    ``pitch`` is in slant heights. The bright band starts at the row's foot.
    """
    gap = pitch - cos_tilt
    caught = np.maximum(up * gap - ahead * sin_tilt, _ZERO)  # The beam's width on the mirror.
    opening = gap * cos_tilt - sin_tilt * sin_tilt
    length_squared = np.maximum(gap * gap + sin_tilt * sin_tilt, _GRAZING)
    cos_j = up * cos_tilt + ahead * sin_tilt - _TWO * caught * (opening / length_squared)
    return np.maximum(cos_j, _ZERO), np.minimum(caught / np.maximum(cos_j, _GRAZING), _ONE)
