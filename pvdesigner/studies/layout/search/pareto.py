"""Two-objective fronts. ``objectives`` has shape (designs, 2), and lower is better in both."""

import numpy as np

from pvdesigner.base.arrays import Array

_LEAST_BULGE = 0.1
"""A front bends if it passes the line between its ends by this share of an axis."""


def non_dominated(objectives: Array) -> Array:
    """Return the positions of the front, without repeats, from best to worst second objective."""
    order = np.lexsort((objectives[:, 0], objectives[:, 1]))
    first = objectives[order, 0]
    keep = np.ones(len(order), bool)
    keep[1:] = first[1:] < np.minimum.accumulate(first)[:-1]
    return order[keep]


def dominates(objectives: Array, point: Array) -> Array:
    """Say which designs are no worse than ``point`` in both objectives, and better in one."""
    return np.asarray((objectives <= point).all(axis=1) & (objectives < point).any(axis=1))


def hypervolume(front: Array, reference: Array) -> float:
    """Return the area that a front, in the order of :func:`non_dominated`, dominates."""
    inside = front[(front < reference).all(axis=1)]
    widths = np.diff(inside[:, 1], append=reference[1])
    return float((widths * (reference[0] - inside[:, 0])).sum())


def thinned(front: Array, size: int) -> Array:
    """Return the positions of ``size`` points of an ordered front, its ends included.

    The points that add least hypervolume go first, never two neighbours at once.
    """
    kept = np.arange(len(front))
    while len(kept) > size:
        steps = np.abs(np.diff(front[kept], axis=0))
        gain = np.concatenate([[np.inf], steps[:-1, 0] * steps[1:, 1], [np.inf]])
        dips = np.flatnonzero((gain[1:-1] < gain[:-2]) & (gain[1:-1] <= gain[2:])) + 1
        most = min(len(kept) - size, max(len(dips) // 2, 1))
        kept = np.delete(kept, dips[np.argsort(gain[dips], kind="stable")[:most]])
    return kept


def knee(front: Array) -> int | None:
    """Return the point of an ordered front that bulges furthest past the line between its ends.

    A front that is nearly straight has none, since any of its points would do as well.
    """
    if len(front) < 3:
        return None
    scaled = (front - front.min(axis=0)) / np.ptp(front, axis=0)
    bulge = 1 - scaled.sum(axis=1)
    return int(bulge.argmax()) if bulge.max() >= _LEAST_BULGE else None
