"""What a level band of shadow costs a row of modules with three bypass diodes.

A module runs at the light of its weakest cell or bypasses that cell's block, whichever gives
more. The halves of a half-cut module add. Modules in one string lose more than that.
"""

import numpy as np

from pvdesigner.physics.compiled import shared
from pvdesigner.physics.geometry.rows import Values

CELLS_ACROSS = 6
_ZERO, _ONE, _THIRD = np.float32(0), np.float32(1), np.float32(1 / 3)
_HALF, _TWO, _FOUR = np.float32(0.5), np.float32(2), np.float32(4)
# Fitted to the ray tracer's strings. Lit cells that are held back rise in voltage, so cost less.
_BYPASSED, _HELD_BACK, _HELD_DARK, _PER_TIER = map(np.float32, (0.55, 0.6, 0.2, 0.2))
_SOFT, _TINY = np.float32(0.3), np.float32(1e-3)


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


@shared
def string_loss(
    height: Values,
    length: Values,
    beam: Values,
    diffuse: Values,
    section: tuple[Values, Values, Values, Values],
    strung: Values,
    spanning: Values,
) -> Values:
    """Return the further loss where strings join the shaded ``length`` of the rows to lit modules.

    A string either bypasses its shaded parts, and loses the light that they still have, or runs at
    their current, and loses what the others have beyond it. ``section`` has the last three
    arguments of :func:`shadow_loss`, and 1 if a section is half a module. The rest are those of
    ``simulation.wiring.searched_shade.Mixing``.
    """
    sections, cells, bypass, halved = section
    covered, share = height * sections, _ONE / sections
    dark = np.floor(covered)
    dark = dark + _unit((covered - dark) * cells - _FOUR * bypass)
    odd = halved * (_ONE - np.abs(dark - _TWO * np.floor(dark * _HALF) - _ONE))
    reach = strung * (_ONE + _PER_TIER * spanning * (sections - _TWO))
    halves = odd * share * beam * np.minimum(length, _HELD_BACK * (reach - length))
    whole = (dark - odd) * share
    lit = strung * (whole + spanning * (_ONE - whole)) - whole * length
    modules = np.minimum(_BYPASSED * whole * length * diffuse, _HELD_DARK * lit * beam)
    return np.maximum(halves, _ZERO) + np.maximum(modules, _ZERO)


@shared
def dimmed_loss(usable: Values, hidden: Values, inner: Values, strung: Values) -> Values:
    """Return the loss where strings join the front row to the ``inner`` ones, which see less sky.

    ``hidden`` is the mean diffuse light that the rows take. A small difference costs little.
    """
    surplus = np.maximum(hidden, _ZERO) * np.maximum(strung - inner, _ZERO)
    return surplus * hidden / np.maximum(inner * (hidden + _SOFT * usable), _TINY)
