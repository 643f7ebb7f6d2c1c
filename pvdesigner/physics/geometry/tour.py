"""A short path through pieces that can be passed in either direction.

It starts from the nearest neighbours, and improves by reversing a stretch (Croes, 1958) or moving
a piece (Or, 1976).
"""

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared

_MOST_JOINTS, _MOST_PASSES = 150, 12
"""A pass tries only so many of the longest jumps, so that a large field takes linear time."""
_GAIN = 1e-6


def short_tour(ends: Array) -> Array:
    """Order ``ends`` (2 × pieces, coordinates), where piece p has the ends 2p and 2p + 1.

    Distances add up along the axes. One long jump counts for more than two of half its length.
    """
    ends = np.ascontiguousarray(ends, float)
    tour = np.empty(len(ends), np.int64)
    _nearest_first(ends, tour, np.ones(len(ends) // 2, bool))
    for _ in range(_MOST_PASSES):
        jumps = np.abs(ends[tour[1:-1:2]] - ends[tour[2::2]]).sum(axis=1)
        longest = np.argsort(-jumps, kind="stable")[:_MOST_JOINTS]
        if not _improve(ends, tour, tour[2 * longest + 1]):
            break
    return tour


@shared
def _distance(ends: Array, first: int, second: int) -> float:
    total = 0.0
    for axis in range(ends.shape[1]):
        total += abs(ends[first, axis] - ends[second, axis])
    return total


@shared
def _jump(ends: Array, tour: Array, first: int, second: int) -> float:
    """Return the cost between two places of the tour. Nothing lies beyond its ends."""
    if min(first, second) < 0 or max(first, second) >= len(tour):
        return 0.0
    distance = _distance(ends, tour[first], tour[second])
    return distance * np.sqrt(distance)


@shared
def _reverse(tour: Array, start: int, stop: int) -> None:
    for step in range((stop - start) // 2):
        tour[start + step], tour[stop - 1 - step] = tour[stop - 1 - step], tour[start + step]


@kernel
def _nearest_first(ends: Array, tour: Array, waiting: Array) -> None:
    here = 0
    for place in range(0, len(tour), 2):
        nearest, least = 0, 1e30
        for end in range(len(ends)):
            if waiting[end // 2] and _distance(ends, here, end) < least - _GAIN:
                nearest, least = end, _distance(ends, here, end)
        here = nearest ^ 1
        tour[place], tour[place + 1], waiting[nearest // 2] = nearest, here, False


@kernel
def _improve(ends: Array, tour: Array, leaving: Array) -> bool:
    """Try to do without the jump from each end in ``leaving``, and say whether any went."""
    improved = False
    for end in leaving:
        place = 0
        while tour[place] != end:
            place += 1
        joint = place + place % 2  # The joint j lies between the places j - 1 and j.
        improved |= _reverse_best(ends, tour, joint)
        for piece in range(max(joint - 2, 0), min(joint + 2, len(tour)), 2):
            improved |= _move_best(ends, tour, piece)
    return improved


@shared
def _reverse_best(ends: Array, tour: Array, joint: int) -> bool:
    best, most, own = joint, _GAIN, _jump(ends, tour, joint - 1, joint)
    for other in range(0, len(tour) + 1, 2):
        gain = own + _jump(ends, tour, other - 1, other)
        gain -= _jump(ends, tour, joint - 1, other - 1) + _jump(ends, tour, joint, other)
        if other != joint and gain > most:
            best, most = other, gain
    _reverse(tour, min(joint, best), max(joint, best))
    return best != joint


@shared
def _move_best(ends: Array, tour: Array, piece: int) -> bool:
    """Move the piece at the places ``piece`` and ``piece + 1`` to the joint that suits it best."""
    freed = _jump(ends, tour, piece - 1, piece) + _jump(ends, tour, piece + 1, piece + 2)
    freed -= _jump(ends, tour, piece - 1, piece + 2)
    best, turned, most = -1, 0, _GAIN
    for joint in range(0, len(tour) + 1, 2):
        for turn in range(2):
            gain = freed + _jump(ends, tour, joint - 1, joint)
            gain -= _jump(ends, tour, joint - 1, piece + turn)
            gain -= _jump(ends, tour, piece + 1 - turn, joint)
            if gain > most and not piece <= joint <= piece + 2:
                best, turned, most = joint, turn, gain
    if best < 0:
        return False
    if not turned:
        _reverse(tour, piece, piece + 2)
    if best > piece:
        _reverse(tour, piece, best)
        _reverse(tour, piece, best - 2)
    else:
        _reverse(tour, best, piece + 2)
        _reverse(tour, best + 2, piece + 2)
    return True
