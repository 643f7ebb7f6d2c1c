"""Sum up the clipped rows of a whole population for the energy models."""

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared
from pvdesigner.physics.geometry import rectangle

shared(rectangle.whole_length_m)
_row_ends_m = shared(rectangle.row_ends_m)


@kernel
def clipped_rows(
    rows: Array,
    pitch_m: Array,
    footprint_m: Array,
    sin_turn: Array,
    cos_turn: Array,
    width_m: float,
    depth_m: float,
    module_m: float,
) -> tuple[Array, Array, Array]:
    """Return the length of all rows and of the front row, and :attr:`Tables.ends`.

    The ends on each side are grouped by whether they stick out past the row ahead or fall short
    of it. A rectangle has two edges to a side, so two groups describe it closely, and the cost of
    scoring does not grow with the number of rows.
    """
    total, front, ends = np.zeros(rows.size), np.zeros(rows.size), np.zeros((8, rows.size))
    for i in range(rows.size):
        left_ahead = right_ahead = 0.0
        for row in range(int(rows[i])):
            middle_y = ((rows[i] - 1) / 2 - row) * pitch_m[i]
            left, right = _row_ends_m(
                middle_y, footprint_m[i], width_m, depth_m, sin_turn[i], cos_turn[i], module_m
            )
            if right <= left:
                continue
            if total[i] == 0:
                front[i] = right - left
            else:
                for first, out in ((0, left_ahead - left), (4, right - right_ahead)):
                    group = first if out >= 0 else first + 2
                    ends[group, i] += 1
                    ends[group + 1, i] += out
            total[i] += right - left
            left_ahead, right_ahead = left, right
        for group in range(0, 8, 2):
            if ends[group, i] > 0:
                ends[group + 1, i] /= ends[group, i]
                ends[group, i] /= total[i] - front[i]
    return total, front, ends
