"""The segments between neighbours on each cell's front, and which of them need more points.

Points are the tables of :class:`Refiner`. A segment is named by the position of its first point.
"""

import numpy as np

from pvdesigner.base.arrays import Array, Columns, take
from pvdesigner.studies.layout.search import pareto

_RESOLUTION = 1 / 1200  # The step between neighbours, as a share of each objective's span.
_JOINT_RESOLUTION = 2e-4  # The same where a cell enters or leaves the front, relative to the value.
_BEND_RESOLUTION = 2e-3  # And where the front bends.
_STRAIGHT = 1e-4  # If refining gained less than this share, the line between neighbours will do.
_MOST_PARTS = 6
_MOST_STRAIGHT_PARTS = 48
HISTORY = ("round", "gain")  # When a point was found, and what refining it gained.


def cell_fronts(points: Columns) -> Columns:
    """Keep each cell's own front, in order: by cell, then from best to worst second objective."""
    # Offsetting the ranks by cell, in opposite senses, keeps cells from dominating each other.
    ranks = np.column_stack([np.unique(g, return_inverse=True)[1] for g in points["objectives"].T])
    offsets = (points["cell"] * len(ranks))[:, None] * [-1, 1]
    return take(points, pareto.non_dominated(ranks + offsets))


def _spans(front_objectives: Array) -> Array:
    size = np.abs(front_objectives).max(axis=0)
    return np.maximum(np.ptp(front_objectives, axis=0), 0.02 * size + 1e-12)


def overall_front(points: Columns) -> Array:
    """Return the front's positions, less those that only show through another cell's steps."""
    objectives, cell = points["objectives"], points["cell"]
    best = pareto.non_dominated(objectives)
    steps = np.abs(np.diff(objectives, axis=0)) / _spans(objectives[best])
    chords = np.flatnonzero((cell[1:] == cell[:-1]) & (steps.max(axis=1) <= 2 * _RESOLUTION))
    # Pair each short chord with the front's points that lie strictly within its second objective.
    first = np.searchsorted(objectives[best, 1], objectives[chords, 1], side="right")
    count = np.searchsorted(objectives[best, 1], objectives[chords + 1, 1], side="left") - first
    chord, inner = np.repeat(chords, count), np.repeat(first, count) + promising(count)
    start, end, point = objectives[chord], objectives[chord + 1], objectives[best[inner]]
    share = (point[:, 1] - start[:, 1]) / (end[:, 1] - start[:, 1])
    return np.delete(best, inner[start[:, 0] + share * (end - start)[:, 0] < point[:, 0]])


def promising(counts: Array) -> Array:
    """Return 0 to n - 1 for each n of ``counts``, end to end."""
    return np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)


def _sizes(objectives: Array, front_objectives: Array) -> Array:
    """Return what a step from each point is relative to. Near zero it is not the value."""
    return np.maximum(np.abs(objectives), 1e-3 * _spans(front_objectives))


def _hopeful(points: Columns, front_objectives: Array) -> Array:
    """Return the segments whose ideal corner, which nothing on them beats, passes the front."""
    objectives = points["objectives"]
    starts = np.flatnonzero(points["cell"][1:] == points["cell"][:-1])
    rival = np.searchsorted(front_objectives[:, 1], objectives[starts, 1], side="right") - 1
    return starts[(rival < 0) | (front_objectives[rival, 0] > objectives[starts + 1, 0])]


def to_split(points: Columns, best: Array) -> tuple[Array, Array]:
    """Return each segment that is too coarse, and how many parts it needs."""
    objectives, front = points["objectives"], points["objectives"][best]
    starts = _hopeful(points, front)
    size = np.abs(objectives[starts + 1] - objectives[starts])
    parts = (size / _spans(front)).max(axis=1) / _RESOLUTION
    on_front = np.zeros(len(objectives), bool)
    on_front[best] = True
    joint = on_front[starts] != on_front[starts + 1]
    relative = (size / _sizes(objectives[starts], front)).min(axis=1)
    parts = np.where(joint, np.maximum(parts, relative / _JOINT_RESOLUTION), parts)
    # A corner can hide in a segment that is short on the plot but long beside its own values.
    straight = is_straight(points, starts)
    parts = np.where(straight, parts, np.maximum(parts, relative / _BEND_RESOLUTION))
    parts = np.minimum(np.ceil(parts), np.where(straight, _MOST_STRAIGHT_PARTS, _MOST_PARTS))
    return starts[parts > 1], parts[parts > 1].astype(int)


def is_straight(points: Columns, starts: Array) -> Array:
    """Judge each segment by what refining gained at its newer end, or at both if they are twins."""
    age, gain = (np.array([points[name][starts], points[name][starts + 1]]) for name in HISTORY)
    return np.where(age == age.max(axis=0), gain, 0).max(axis=0, initial=0) < _STRAIGHT


def bridges(points: Columns, front: Columns) -> tuple[Array, Array]:
    """Return segments, and shares of the way along them, that close the gaps between cells.

    Cells that tie take turns on the front, and no line may be drawn from one to the other. So each
    gap gets two points, just inside its ends, from the segment that crosses it best.
    """
    objectives, ends = points["objectives"], front["objectives"]
    inset = _JOINT_RESOLUTION / 4 * _sizes(ends, ends)[1:] * [-1, 1]
    near, far = ends[:-1] + inset, ends[1:] - inset
    wide = ((far - near) / inset > 4).all(axis=1)
    gaps = np.flatnonzero(wide & (front["cell"][1:] != front["cell"][:-1]))
    near, far, starts = near[gaps], far[gaps], _hopeful(points, ends)

    first = np.searchsorted(far[:, 1], objectives[starts, 1])
    count = np.maximum(np.searchsorted(near[:, 1], objectives[starts + 1, 1]) - first, 0)
    start, gap = np.repeat(starts, count), np.repeat(first, count) + promising(count)
    origin, size = objectives[start], objectives[start + 1] - objectives[start]
    enters = np.maximum(((near[gap] - origin) / size).max(axis=1), 0)
    leaves = np.minimum(((far[gap] - origin) / size).min(axis=1), 1)
    middle = origin + (enters + leaves)[:, None] / 2 * size
    gain = (leaves - enters) * size[:, 1] * (near[gap, 0] - middle[:, 0])
    order = np.flatnonzero(leaves > enters)
    order = order[np.lexsort((-gain[order], gap[order]))]
    best = order[np.unique(gap[order], return_index=True)[1]]
    return np.tile(start[best], 2), np.concatenate([enters[best], leaves[best]])
