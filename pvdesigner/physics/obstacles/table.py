"""What the walls hide from every point over a site, in few enough numbers to read in a search.

A strip of module loses the sum, over all sources of light, of its weight for the source times the
share of the source that is hidden. Both vary smoothly, so a few patterns carry nearly all of that
sum: the leading singular vectors of the losses of sample strips at sample points.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.threads import in_parallel
from pvdesigner.physics.obstacles import skyline
from pvdesigner.physics.obstacles.patches import BEARINGS, Patches, Sources
from pvdesigner.physics.obstacles.skyline import PATTERNS, hidden_shares, nearest_wall_m, skylines
from pvdesigner.physics.sun.geometry import direction
from pvdesigner.physics.vectors import WIDTH

Shifts: TypeAlias = tuple[tuple[float, float], ...]
"""Each is east and north."""

_POINTS, _STRIPS, _BATCH = 150, 240, 256
_FROM_ELSEWHERE = np.float32(0.02)
"""A table reaches past its lookout, so shadows that fall elsewhere on the site may meet it."""


class ShadeTable(NamedTuple):
    """Its first layer has the walls as they stand, and the others have them widened."""

    numbers: Array
    """Shape (layers, nodes, heights, PATTERNS)."""
    reading: Array
    """Shape (layers, sources, PATTERNS). A strip loses ``weights @ reading @ numbers``."""
    heights_m: Array
    lookouts: Array
    """Shape (heights, lookouts, the sun's sources): the share of each that the walls hide.

    The patterns give a year's loss well, but blur its hours. These few points tell the hours."""


class Layer:
    """The patterns of one layer, which give its numbers at any height.

    A block of cells is as dark as its darkest cell, so for the beam's electrical effect each wall
    also stands moved by each of the ``shifts_m``.
    """

    def __init__(
        self,
        walls: Array,
        nodes: Array,
        patches: Patches,
        seasons: tuple[Sources, ...],
        shifts_m: Shifts,
    ) -> None:
        self._walls, self._nodes, self._shifts = walls, nodes, _as_array(shifts_m)
        random = np.random.default_rng(0)
        chance = 1 / (1 + nearest_wall_m(walls, nodes).astype(float))
        points = nodes[random.choice(len(chance), _POINTS, p=chance / chance.sum())]
        sample_z = np.array([0.1, 0.5, 0.8], np.float32) * min(walls[4].min(), np.float32(3))
        samples = skylines(walls, points, sample_z, self._shifts).reshape(-1, BEARINGS)
        weights = np.vstack([_sample_weights(it, random) for it in seasons])
        if shifts_m:
            weights[:, len(patches.visited) :] = 0
        hidden = hidden_shares(samples, patches.shares, patches.owners, patches.count)
        found = _patterns(hidden.astype(float), weights)
        patterns, self.reading = (np.ascontiguousarray(it, np.float32) for it in found)
        self._below = skyline.running_patterns(patches.shares, patches.owners, patterns)
        self._known: dict[float, Array] = {}

    def fill(self, table: Array, z_m: Array) -> None:
        """Fill in the numbers (nodes, heights, PATTERNS). No height is worked out twice."""
        new = np.array([z for z in z_m if z not in self._known], np.float32)
        numbers = np.empty((len(self._nodes), len(new), PATTERNS), np.float32)

        def tabulate(start: int) -> None:
            some = slice(start, start + _BATCH)
            steps = skylines(self._walls, self._nodes[some], new, self._shifts)
            skyline.sum_below(steps, self._below, numbers[some])

        if len(new):
            in_parallel(tabulate, range(0, len(self._nodes), _BATCH))
        self._known |= {z: numbers[:, level] for level, z in enumerate(new)}
        np.stack([self._known[z] for z in z_m], 1, table)


def hidden_suns(walls: Array, points: Array, z_m: Array, patches: Patches) -> Array:
    """Return :attr:`ShadeTable.lookouts`, filled up to whole vectors."""
    steps = skylines(walls, points, z_m, _as_array(())).swapaxes(0, 1)
    shares, owners = (np.ascontiguousarray(it[..., :1]) for it in (patches.shares, patches.owners))
    count = len(patches.visited) + -len(patches.visited) % WIDTH
    hidden = hidden_shares(np.ascontiguousarray(steps).reshape(-1, BEARINGS), shares, owners, count)
    hidden = hidden.reshape(len(z_m), len(points), count)
    return hidden + _FROM_ELSEWHERE * (hidden.mean(axis=1, keepdims=True) - hidden)


def _as_array(shifts_m: Shifts) -> Array:
    return np.array(shifts_m, np.float32).reshape(-1, 2)


def heights_m(walls: Array, low_m: float, high_m: float) -> Array:
    """Return the rungs of the site's ladder of heights that span a range.

    The ladder depends on the walls alone, so a design's score does not depend on the range.
    """
    step = np.clip(walls[4].min() / 5, 0.2, 1.5)
    ladder = step * (1.1 ** np.arange(80) - 1) / 0.1
    top = walls[4:].sum(axis=0).max()
    ladder = np.append(ladder[ladder < top - step / 4], top) if top > step / 4 else [0, top]
    first = min(int(np.searchsorted(ladder, max(low_m, 0), "right")) - 1, len(ladder) - 2)
    last = max(int(np.searchsorted(ladder, high_m)), first + 1)
    return np.array(ladder[first : last + 1], np.float32)


def _patterns(hidden: Array, weights: Array) -> tuple[Array, Array]:
    """Return the patterns (sources, PATTERNS), and what turns their numbers back into shares."""
    losses = hidden @ weights.T
    squares, vectors = np.linalg.eigh(losses.T @ losses)
    squares, vectors = squares[-PATTERNS:], vectors[:, -PATTERNS:]
    sound = squares > max(1e-9 * squares[-1], 1e-12)  # Rounding must not become a pattern.
    patterns = weights.T @ vectors * sound / np.sqrt(np.where(sound, squares, 1))
    # Scaled so, the samples' numbers are orthonormal, and their pseudo-inverse is their transpose.
    return patterns, hidden.T @ (hidden @ patterns)


def _sample_weights(sources: Sources, random: np.random.Generator) -> Array:
    """Return the weights of strips of any tilt and bearing, behind rows of any height."""
    count = _STRIPS // 2
    bearing = random.uniform(0, 360, count)
    normal = direction(90 - 90 * random.random(count) ** 2, bearing)
    ahead = direction(np.zeros(count), bearing).T @ sources.direction
    cut_off = np.maximum(random.uniform(-0.3, 0.6, (count, 1)), 0)
    lit = np.clip(0.5 + 8 * (sources.direction[2] - cut_off * ahead), 0, 1)
    weights = np.maximum(normal.T @ sources.direction, 0) * np.where(cut_off > 0, lit, 1)
    weights *= sources.light / max(np.abs(sources.light).sum(), 1e-30)
    suns = len(sources.diffuse)
    weights[::3, suns:] = 0
    weights[1::3, :suns] = 0
    weights[::6, :suns] *= ahead[::6, :suns] > 0  # A tracker's face has only half of the day.
    return weights
