"""What a level band of shadow costs a row of modules with three bypass diodes.

A module runs at the light of its weakest cell or bypasses that cell's block, whichever gives
more. The halves of a half-cut module add, and so do the tiers, each being its own string.
"""

import numpy as np

from pvdesigner.physics.compiled import shared
from pvdesigner.physics.geometry.rows import Values

CELLS_ACROSS = 6
_ZERO, _ONE, _THIRD = np.float32(0), np.float32(1), np.float32(1 / 3)
_TWO, _FOUR = np.float32(2), np.float32(4)


@shared
def _unit(value: Values) -> Values:
    return np.minimum(np.maximum(value, _ZERO), _ONE)


@shared
def shadow_loss(
    height: Values, beam: Values, diffuse: Values, sections: Values, cells: Values, bypass: Values
) -> Values:
    """Return the loss as irradiance on the whole slant, of which ``height`` is in shadow.

    The slant has ``sections`` that work independently, each ``cells`` high. ``bypass`` is 1 if a
    section is three blocks above each other (landscape), and 0 if every block runs from its bottom
    to its top (portrait). One section of one cell loses just the shaded light: linear shading.
    """
    covered = height * sections
    dark = np.floor(covered)
    dark_cells = (covered - dark) * cells
    light = beam + diffuse
    all_blocks = light - beam * np.minimum(dark_cells, _ONE)
    two_blocks = _TWO * (light - beam * _unit(dark_cells - _TWO))
    one_block = light - beam * _unit(dark_cells - _FOUR)
    kept = np.maximum(all_blocks, bypass * _THIRD * np.maximum(two_blocks, one_block))
    return (dark * beam + light - kept) * (_ONE / sections)
