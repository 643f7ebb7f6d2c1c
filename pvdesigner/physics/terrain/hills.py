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
def nearest_cells(east: Array, north: Array, corner: Array, size: Array, counts: Array) -> Array:
    """Return the cell of a grid for each point, counted column by column."""
    cells = np.empty(len(east), np.int64)
    for at in range(len(cells)):
        column = min(max(int((east[at] - corner[0]) / size[0]), 0), counts[0] - 1)
        row = min(max(int((north[at] - corner[1]) / size[1]), 0), counts[1] - 1)
        cells[at] = column * counts[1] + row
    return cells


@kernel
def mean_hidden(
    first: Array,
    label: Array,
    lookout: Array,
    modules: Array,
    built: Array,
    hidden: Array,
    classes: int,
) -> Array:
    """Return (designs, classes, sources): the mean of what is ``hidden`` from the tables' lookouts.

    Design d has the tables from ``first[d]`` up to ``first[d + 1]``.
    """
    use_widest_vectors()
    means = np.zeros((len(first) - 1, classes, hidden.shape[1]), np.float32)
    near = np.empty((classes, len(hidden)), np.float32)
    for design in range(len(means)):
        near.fill(0)
        for table in range(first[design], first[design + 1]):
            near[label[table], lookout[table]] += modules[table] * built[table]
        for index in range(classes):
            total = near[index].sum()
            for point in range(len(hidden)):
                if near[index, point] > 0:
                    share = near[index, point] / total
                    for at in range(hidden.shape[1]):
                        means[design, index, at] += share * hidden[point, at]
    return means


@kernel
def weigh_sky(
    direction: Array, light: Array, suns: int, start: int, hidden: Array, poses: Array
) -> Array:
    """Return (2, designs, subarrays, 3): the light from the first ``suns`` sources, and the rest.

    It is summed for rows that are level along their length; for tipped ones; and for those less
    the shares that are ``hidden`` from their class, of some sources from ``start`` on. ``poses``
    (designs, subarrays, 9) hold the sine and cosine of the azimuth, the axis and the tilt; the
    pitch and the rise in slant heights; and the share of the rows that has a neighbour.
    """
    use_widest_vectors()
    sums, seen = np.zeros((2, *poses.shape[:2], 3)), np.ones(len(light), np.float32)
    for design in range(len(poses)):
        for index in range(poses.shape[1]):
            sin, cos, sin_axis, cos_axis, sin_tilt, cos_tilt, pitch, rise, inner = poses[
                design, index
            ]
            for at in range(hidden.shape[2]):
                seen[start + at] = _ONE - hidden[design, index % hidden.shape[1], at]
            for kind in range(2):
                level = tipped = left = _ZERO
                for at in range(np.uint64(suns * kind), np.uint64(len(light) if kind else suns)):
                    east, north, up = direction[0, at], direction[1, at], direction[2, at]
                    ahead, along = east * sin + north * cos, east * cos - north * sin
                    level += light[at] * _caught(ahead, up, sin_tilt, cos_tilt, pitch, rise, inner)
                    up = up * cos_axis - along * sin_axis
                    caught = light[at] * _caught(ahead, up, sin_tilt, cos_tilt, pitch, rise, inner)
                    tipped, left = tipped + caught, left + caught * seen[at]
                sums[kind, design, index, 0], sums[kind, design, index, 1] = level, tipped
                sums[kind, design, index, 2] = left
    return sums


@shared
def _caught(
    ahead: Values, up: Values, sin: Values, cos: Values, pitch: Values, rise: Values, inner: Values
) -> Values:
    cos_i = max(rows.cos_incidence(ahead, up, sin, cos), np.float32(1e-9))
    return cos_i * (_ONE - inner * rows.shaded_height_share(ahead, up, cos_i, pitch, rise))
