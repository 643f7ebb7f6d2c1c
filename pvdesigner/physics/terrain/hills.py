"""What the ground itself hides: its skylines, and the light that classes of tables lose to them."""

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared, use_widest_vectors
from pvdesigner.physics.geometry import rows
from pvdesigner.physics.geometry.ground import Ground
from pvdesigner.physics.geometry.rows import Values
from pvdesigner.physics.terrain.sampling import height_at

_GROWTH = 1.06
"""Each step outward is so much longer than the last."""
_ZERO, _ONE = np.float32(0), np.float32(1)


@kernel
def skyline_slopes(ground: Ground, eyes: Array, bearing_deg: Array, nearest_m: float) -> Array:
    """Return (eyes, bearings): the rise over the run to the highest ground in sight, or 0.

    ``eyes`` (n, 3) are east, north and up. Ground within ``nearest_m`` of one does not count.
    """
    slopes = np.zeros((len(eyes), len(bearing_deg)), np.float32)
    count_north, count_east = ground.heights_m.shape
    wide, deep = ground.step_m * (count_east - 1), ground.step_m * (count_north - 1)
    top = ground.heights_m.max()
    for bearing in range(len(bearing_deg)):
        sin, cos = (
            np.sin(np.radians(bearing_deg[bearing])),
            np.cos(np.radians(bearing_deg[bearing])),
        )
        for eye in range(len(eyes)):
            east, north, up = eyes[eye, 0], eyes[eye, 1], eyes[eye, 2]
            to_side = ground.west_m + wide - east if sin > 0 else east - ground.west_m
            to_end = ground.south_m + deep - north if cos > 0 else north - ground.south_m
            reach = min(to_side / max(abs(sin), 1e-9), to_end / max(abs(cos), 1e-9))
            distance, step, highest = nearest_m, min(ground.step_m, nearest_m) / 2, 0.0
            while distance <= reach and highest * distance < top - up:
                rise = height_at(ground, east + distance * sin, north + distance * cos) - up
                highest = max(highest, rise / distance)
                distance, step = distance + step, step * _GROWTH
            slopes[eye, bearing] = highest
    return slopes


@kernel
def mean_rows(weights: Array, values: Array) -> Array:
    """Return the mean of the rows of ``values`` by each row of ``weights``, most of which are 0."""
    use_widest_vectors()
    means = np.zeros((len(weights), values.shape[1]), np.float32)
    for group in range(len(weights)):
        total = weights[group].sum()
        for row in range(len(values)):
            if weights[group, row] > 0:
                share = np.float32(weights[group, row] / total)
                for at in range(values.shape[1]):
                    means[group, at] += share * values[row, at]
    return means


@kernel
def weigh_sky(
    direction: Array, light: Array, suns: int, stop: int, hidden: Array, poses: Array, used: Array
) -> Array:
    """Return (2, n, 3): the light on classes of rows from the first ``suns`` sources, and from the
    sky's, which end at ``stop``. Only the classes that are ``used`` get any.

    It is summed for rows that are level along their length; for tipped ones; and for those less
    the shares ``hidden`` (n, sources). ``poses`` (n, 9) hold the sine and cosine of the azimuth,
    the axis and the tilt; the pitch and the rise in slant heights; and the share of the rows that
    has a neighbour.
    """
    use_widest_vectors()
    sums = np.zeros((2, len(poses), 3))
    for index in used:
        sin, cos, sin_axis, cos_axis, sin_tilt, cos_tilt, pitch, rise, inner = poses[index]
        for kind in range(2):
            level = tipped = left = _ZERO
            for at in range(np.uint64(suns * kind), np.uint64(stop if kind else suns)):
                east, north, up = direction[0, at], direction[1, at], direction[2, at]
                ahead, along = east * sin + north * cos, east * cos - north * sin
                level += light[at] * _caught(ahead, up, sin_tilt, cos_tilt, pitch, rise, inner)
                up = up * cos_axis - along * sin_axis
                caught = light[at] * _caught(ahead, up, sin_tilt, cos_tilt, pitch, rise, inner)
                tipped, left = tipped + caught, left + caught * (_ONE - hidden[index, at])
            sums[kind, index, 0], sums[kind, index, 1], sums[kind, index, 2] = level, tipped, left
    return sums


@shared
def _caught(
    ahead: Values, up: Values, sin: Values, cos: Values, pitch: Values, rise: Values, inner: Values
) -> Values:
    cos_i = max(rows.cos_incidence(ahead, up, sin, cos), np.float32(1e-9))
    return cos_i * (_ONE - inner * rows.shaded_height_share(ahead, up, cos_i, pitch, rise))
