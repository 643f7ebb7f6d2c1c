"""Pull the pointer to a corner, to a right angle or to a round length."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.project.polygon import Point, PolygonPlot


def snapped(
    point: Array, reach_m: float, corners: Array, anchors: Sequence[Point], along: Array
) -> Point:
    """Return the place that the pointer at ``point`` most likely means.

    A near one of ``corners`` wins. Next come the lines from each of ``anchors`` that run north,
    east, ``along`` or at right angles to that. Failing both, it is the nearest round point.
    """
    if len(corners) and (apart := np.hypot(*(corners - point).T)).min() <= reach_m:
        return _pair(corners[apart.argmin()])
    step = round_step_m(reach_m)
    axes = np.array([along, (-along[1], along[0]), (1, 0), (0, 1)])
    guides = [
        (np.array(anchor), axis)
        for anchor in anchors
        for axis in axes
        if abs(_cross(axis, point - anchor)) <= reach_m
    ]
    for (start, axis), (other_start, other) in combinations(guides, 2):
        if abs(sine := _cross(axis, other)) > 0.5 and (start != other_start).any():
            return _pair(start + axis * _cross(other_start - start, other) / sine)
    if guides:
        start, axis = guides[0]
        return _pair(start + axis * step * np.round((point - start) @ axis / step))
    return _pair(step * np.round(point / step))


def round_step_m(reach_m: float) -> float:
    """Return the finest of 1 and 5, times a power of ten, that a hand can still tell apart."""
    finest_m = 0.4 * reach_m
    decade = 10.0 ** np.floor(np.log10(finest_m))
    return float(5 * decade if 5 * decade >= finest_m else 10 * decade)


def direction(start: Point, end: Point) -> Array:
    side = np.subtract(end, start, dtype=float)
    return side / length if (length := np.hypot(*side)) else np.array([1.0, 0.0])


def main_direction(plot: PolygonPlot) -> Array:
    """Return the direction of the first outline's longest side."""
    ring = plot.parts[0].outline
    longest = np.hypot(*(np.roll(ring, -1, axis=0) - ring).T).argmax()
    return direction(ring[longest], ring[(longest + 1) % len(ring)])


def rectangle(first: Point, opposite: Point, along: Array) -> list[Point]:
    side = along * (np.subtract(opposite, first) @ along)
    return [first, _pair(first + side), opposite, _pair(opposite - side)]


def distance_to_sides(point: Array, corners: Array, *, closed: bool) -> float:
    starts, ends = (
        (corners, np.roll(corners, -1, axis=0)) if closed else (corners[:-1], corners[1:])
    )
    sides = ends - starts
    shares = ((point - starts) * sides).sum(axis=1) / np.maximum((sides**2).sum(axis=1), 1e-18)
    return float(np.hypot(*(starts + shares.clip(0, 1)[:, None] * sides - point).T).min())


def _cross(first: Array, second: Array) -> float:
    return float(first[0] * second[1] - first[1] * second[0])


def _pair(point: Array) -> Point:
    return float(point[0]), float(point[1])
