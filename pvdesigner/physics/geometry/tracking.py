"""How a tracker with a level axis turns. Backtracking follows Anderson and Mikofski (2020).

A positive rotation is a tilt toward the way that the rows face, as in :mod:`rows`.
"""

import numpy as np

from pvdesigner.physics.geometry.rows import Values

_ONE, _STEEP = np.float32(1), np.float32(1e12)


def rotation(
    ahead: Values,
    up: Values,
    pitch: Values,
    rise: Values,
    sin_limit: Values,
    cos_limit: Values,
    tracks_truly: Values,
) -> tuple[Values, Values]:
    """Return the sine and cosine of the rotation. With ``up`` at 0 the sun is down, and rows flat.

    ``pitch`` and ``rise`` are in widths of a row. ``tracks_truly`` is 1, or 0 for backtracking.
    The difference formulas stand in for trigonometric calls, which would take ten times as long.
    """
    day = np.minimum(np.abs(up) * _STEEP, _ONE)
    ahead, up = ahead * day, up + (_ONE - day)
    scale = _ONE / np.sqrt(ahead * ahead + up * up)
    sin_sun, cos_sun = ahead * scale, up * scale
    cos_back = np.minimum(np.abs(pitch * cos_sun + rise * sin_sun) + tracks_truly, _ONE)
    sin_back = np.copysign(np.sqrt(_ONE - cos_back * cos_back), sin_sun)
    sin, cos = sin_sun * cos_back - cos_sun * sin_back, cos_sun * cos_back + sin_sun * sin_back
    return np.minimum(np.maximum(sin, -sin_limit), sin_limit), np.maximum(cos, cos_limit)


def swing_m(width_m: Values, limit_deg: Values, slope_deg: float) -> Values:
    """Return how far the hub stands above the lowest that an edge comes over the ground."""
    steepest = np.radians(np.minimum(limit_deg + abs(slope_deg), 90))
    return width_m / 2 * np.sin(steepest) / np.cos(np.radians(slope_deg))
