"""What the walls hide from every point over a site, in few enough numbers to read in a search.

A strip of module loses the sum, over all sources of light, of its weight for the source times the
share of the source that is hidden. Both vary smoothly, so a few patterns carry nearly all of that
sum: the leading singular vectors of the losses of sample strips at sample points.
"""

from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.obstacles.mesh import Mesh
from pvdesigner.physics.obstacles.patches import Patches, Sources
from pvdesigner.physics.obstacles.skyline import PATTERNS, nearest_wall_m, skylines, sum_below
from pvdesigner.physics.sun.geometry import direction

_POINTS, _STRIPS, _BATCH = 150, 240, 64


class ShadeTable(NamedTuple):
    """Its first layer has the walls as they stand, and the others have them widened."""

    numbers: Array
    """Shape (layers, nodes, heights, PATTERNS)."""
    reading: Array
    """Shape (layers, PATTERNS, sources). A strip loses ``numbers @ reading @ weights``."""
    heights_m: Array


def heights_m(walls: Array, low_m: float, high_m: float) -> Array:
    """Return the rungs of the site's ladder of heights that span a range.

    The ladder depends on the walls alone, so a design's score does not depend on the range.
    """
    step = np.clip(walls[4].min() / 5, 0.2, 1.5)
    ladder = step * (1.1 ** np.arange(80) - 1) / 0.1
    top = walls[4].max()
    ladder = np.append(ladder[ladder < top - step / 4], top) if top > step / 4 else [0, top]
    first = min(int(np.searchsorted(ladder, max(low_m, 0), "right")) - 1, len(ladder) - 2)
    last = max(int(np.searchsorted(ladder, high_m)), first + 1)
    return np.array(ladder[first : last + 1], np.float32)


def tabulate(
    walls: Array,
    mesh: Mesh,
    z_m: Array,
    patches: Patches,
    seasons: tuple[Sources, ...],
    shifts_m: Array,
) -> ShadeTable:
    """Find the skyline at every node and height.

    A block of cells is as dark as its darkest cell, so for the beam's electrical effect each wall
    also stands moved both ways. Each of ``shifts_m`` (shifts, 2), east and north, makes a layer.
    """
    random = np.random.default_rng(0)
    shift = shifts_m.astype(np.float32)
    chance = 1 / (1 + nearest_wall_m(walls, mesh.nodes).astype(float))
    points = mesh.nodes[random.choice(len(chance), _POINTS, p=chance / chance.sum())]
    sample_z = np.array([0.1, 0.5, 0.8], np.float32) * min(walls[4].min(), np.float32(3))
    samples = skylines(walls, points, sample_z, shift)
    weights = np.vstack([_sample_weights(it, random) for it in seasons])
    suns = len(patches.visited)
    numbers = np.zeros((len(samples), len(mesh.nodes), len(z_m), PATTERNS), np.float32)
    reading = np.zeros((len(samples), PATTERNS, weights.shape[1]), np.float32)
    below = []
    for which in range(len(samples)):
        if which:
            weights[:, suns:] = 0
        hidden = patches.hidden(samples[which].reshape(-1, samples.shape[-1])).astype(float)
        patterns, reading[which] = _patterns(hidden, weights)
        below.append(patches.below(patterns))
    for start in range(0, len(mesh.nodes), _BATCH):
        steps = skylines(walls, mesh.nodes[start : start + _BATCH], z_m, shift)
        for which, sums in enumerate(below):
            sum_below(steps[which], sums, numbers[which, start : start + _BATCH])
    return ShadeTable(numbers, reading, z_m)


def _patterns(hidden: Array, weights: Array) -> tuple[Array, Array]:
    """Return the patterns (sources, PATTERNS), and what turns their numbers back into shares."""
    losses = hidden @ weights.T
    squares, vectors = np.linalg.eigh(losses.T @ losses)
    squares, vectors = squares[-PATTERNS:], vectors[:, -PATTERNS:]
    sound = squares > max(1e-9 * squares[-1], 1e-12)  # Rounding must not become a pattern.
    patterns = weights.T @ vectors * sound / np.sqrt(np.where(sound, squares, 1))
    # Scaled so, the samples' numbers are orthonormal, and their pseudo-inverse is their transpose.
    return patterns, (hidden @ patterns).T @ hidden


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
