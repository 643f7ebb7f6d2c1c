"""The search's estimate of what shade costs strings, before it knows which modules they join.

The form follows a string's choice between bypassing its shaded parts and running at their current.
The numbers are fitted to the ray tracer, on the first 260 designs of ``tests/wiring/shaded_sites``
and on 70 fields without obstacles.
"""

from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.obstacles.kept import Taken
from pvdesigner.physics.obstacles.strips import BEAM, SKY, USABLE
from pvdesigner.project.module import Module

_MORE_BEAM = {"half-cut": 0.38, "full": 0.12}
"""A small shadow costs so much more: the bypass takes the diffuse light too, and the other half."""
_FADING = 2.2
"""That fades with this power of the share still lit, since a string in full shade bypasses none."""
_MORE_SKY, _MORE_IF_ALONE = 0.06, 1.85
"""A face's only string has no others to gather its shaded modules in."""
_REACHING = 0.47
"""So many of a front row's modules share a string with the next row, for each row to a string."""
_SHORT_TABLES = 0.15
"""About this share of a field stands on the shorter tables that fill the ends of its rows."""


class Mixing(NamedTuple):
    """How a face's strings join modules that the row ahead shades to those that it does not."""

    strung: Array
    """The share of the modules whose string has a module behind another row."""
    spanning: Array
    """From 0, if each string keeps to one tier, to 1, if each runs through all."""


def mixing(
    strings: Array, rows: Array, tiers: Array, inner: Array, tables: tuple[int, ...]
) -> Mixing:
    """``strings`` are those of a face, and ``tables`` the strings that each kind of table holds."""
    in_front = np.minimum(_REACHING * np.maximum(rows, 1) * tiers / strings, 1)
    spanning = strings**-1.5
    if tables:
        spans = [np.maximum(tiers / it - 1, 0) / np.maximum(tiers - 1, 1) for it in tables]
        spanning = spans[0] + _SHORT_TABLES * (spans[-1] - spans[0])
    return Mixing(inner + (1 - inner) * in_front * (inner > 0), spanning)


def in_series(taken: Taken, sunlight: Array, module: Module, strings: Array) -> Taken:
    """Deepen what obstacles take from designs that have so many ``strings`` on a face."""
    alone = (1 + _MORE_IF_ALONE / strings)[:, None]
    hidden, lost = taken.hidden.copy(), taken.lost.copy()
    own = hidden[:, :, USABLE]
    more = own * (1 - own) ** np.float32(_FADING)
    more *= _MORE_BEAM[module.cells] * alone[..., None]
    own += more
    free, inner = (np.einsum("dsp,dsp->ds", more, sunlight[:, :, it, USABLE]) for it in (0, 1))
    lost[:, :, USABLE, BEAM] += free + taken.cover * (inner - free)
    lost[:, :, USABLE, SKY] *= 1 + _MORE_SKY * alone
    return taken._replace(lost=lost, hidden=hidden)
