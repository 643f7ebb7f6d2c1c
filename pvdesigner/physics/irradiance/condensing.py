"""Choose weather records that stand for many more.

Averaging records would flatten the peaks that an inverter clips and blur the edge of a shadow.
So real records are drawn, evenly from among those of like sun and light, and their weights are
then adjusted to reproduce known totals: the calibration estimator of Deville and Särndal (1992).
"""

from collections.abc import Iterable, Sequence

import numpy as np

from pvdesigner.base.arrays import Array

_BITS = 7
_RIDGE = 1e-6


def draw(traits: Sequence[Array], importance: Array, count: int) -> tuple[Array, Array]:
    """Return the indices of at most ``count`` records, and how many records each stands for.

    ``traits`` run from 0 to 1 and say which records are alike. A record's chance to be drawn is
    in proportion to its ``importance``, which must be positive.
    """
    levels = [(np.clip(trait, 0, 1) * (2**_BITS - 1)).astype(np.uint8) for trait in traits]
    # Interleaved bits order the records along a curve that keeps like ones together.
    place = np.zeros(len(importance), np.uint64)
    for bit in reversed(range(_BITS)):
        for level in levels:
            place <<= 1
            place |= (level >> bit) & 1
    order = np.argsort(place, kind="stable")
    running = np.cumsum(importance[order], dtype=float)
    step = running[-1] / count
    # Marks at the same place in each step could fall into rhythm with the curve.
    marks = (np.arange(count) + np.random.default_rng(0).random(count)) * step
    chosen, hits = np.unique(order[np.searchsorted(running, marks)], return_counts=True)
    return chosen, hits * step / importance[chosen]


def calibrate(weights: Array, chosen: Array, start: Array, probes: Iterable[Array]) -> Array:
    """Return weights near ``start`` with which the chosen records give each probe's total.

    ``weights`` and each probe have a value for every record. Probes are read one at a time, and
    share a unit, so that one which is nearly always zero has little say.
    """
    samples, totals = [], []
    for probe in probes:
        samples.append(probe[chosen])
        totals.append(np.sum(probe * weights, dtype=float))
    values = np.array(samples, float)
    moments = (values * start) @ values.T
    moments += _RIDGE * moments.max() * np.eye(len(moments))
    shifts = np.linalg.solve(moments, np.array(totals) - values @ start)
    return start * np.maximum(1 + shifts @ values, 0)
