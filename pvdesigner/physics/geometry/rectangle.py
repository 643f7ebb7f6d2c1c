"""Clip parallel rows to a rectangular plot, in whole modules.

``turn`` is the rows' azimuth minus the plot's bearing. The block of rows is centred on the plot,
where it is longest, and each row is centred on the stretch that it has.
"""

import numpy as np

from pvdesigner.physics.geometry.rows import Values

_TINY = 1e-12
_SLACK = 1e-9  # So that a row which holds exactly n modules is not rounded down to n - 1.


def whole_length_m(length_m: Values, module_m: float) -> Values:
    """Return the part of a length that whole modules fill. With ``module_m`` 0, all of it."""
    if module_m > 0:
        return np.floor(length_m / module_m + _SLACK) * module_m
    return length_m


def room_m(
    width_m: float, depth_m: float, sin_turn: Values, cos_turn: Values, module_m: float
) -> Values:
    """Return how deep a block of rows may be if even its outer rows are to hold a module."""
    across = depth_m * np.abs(cos_turn) + width_m * np.abs(sin_turn)
    return across - 2 * module_m * np.abs(sin_turn * cos_turn)


def row_ends_m(
    middle_y_m: Values,
    footprint_m: Values,
    width_m: float,
    depth_m: float,
    sin_turn: Values,
    cos_turn: Values,
    module_m: float,
) -> tuple[Values, Values]:
    """Return x of the left and right end of a row whose footprint is centred on ``middle_y_m``.

    The footprint is inside the plot wherever its centre line is inside a plot shrunk by it.
    """
    half_width = (width_m - footprint_m * np.abs(sin_turn)) / 2
    half_depth = (depth_m - footprint_m * np.abs(cos_turn)) / 2
    # In the plot's frame a point is at (x cos + y sin, y cos - x sin). An edge parallel to the
    # row bounds x at a huge distance, on the side that shows whether the row is inside.
    cos = cos_turn + _TINY * (np.abs(cos_turn) < _TINY / 2)
    sin = sin_turn + _TINY * (np.abs(sin_turn) < _TINY / 2)
    between_sides, reach_sides = -middle_y_m * sin / cos, (half_width + _SLACK) / np.abs(cos)
    between_ends, reach_ends = middle_y_m * cos / sin, (half_depth + _SLACK) / np.abs(sin)
    left = np.maximum(between_sides - reach_sides, between_ends - reach_ends)
    right = np.minimum(between_sides + reach_sides, between_ends + reach_ends)
    length = whole_length_m(np.maximum(right - left, 0.0), module_m)
    middle = (left + right) / 2 * (length > 0)
    return middle - length / 2, middle + length / 2
