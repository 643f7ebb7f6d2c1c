"""Obstacles in the side view: those that its section cuts, and the shade that reaches it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.land.polygon.area import footprint, walls
from pvdesigner.mountings.drawing.shapes import Drawing, ShapeRole, Shapes, outlines
from pvdesigner.physics.geometry.placement import Placement
from pvdesigner.physics.geometry.rows import sun_in_row_frame
from pvdesigner.project.polygon import Obstacle

_CANDIDATES = 41
_SAMPLES = {ShapeRole.PANEL_SHADOW: 48, ShapeRole.GROUND_SHADOW: 300}


def with_obstacles(
    drawing: Drawing,
    placement: Placement,
    obstacles: Sequence[Obstacle],
    sun_elevation_deg: float,
    sun_azimuth_deg: float,
) -> Drawing:
    """Cut through as many of the drawn rows as can be, and then through the most obstacles."""
    if not obstacles or not len(placement.rows):
        return drawing
    left, right = drawing.frame[:, 0].min(), drawing.frame[:, 0].max()
    width = right - left
    places = best_places(placement, -right)
    spans = dict(zip(places, obstacle_cuts(placement, obstacles, places), strict=True))
    near = {x: it[(it[:, 1] > left - width) & (it[:, 0] < right)] for x, it in spans.items()}
    x = max(near, key=lambda x: len(near[x]))
    shapes, frame, caption = dict(drawing.shapes), drawing.frame, drawing.caption
    start, end, owner = near[x].T
    top = np.array([obstacle.height_m for obstacle in obstacles])[owner.astype(int)]
    if len(top):
        shapes[ShapeRole.OBSTACLE] = Shapes(
            outlines((start, 0), (end, 0), (end, top), (start, top))
        )
        # A tall or distant obstacle may leave the picture, so that the rows stay legible.
        reach = np.maximum(start, np.minimum(end, left) - 0.05 * width)
        frame = np.vstack([frame, np.column_stack([reach, np.minimum(top, width / 3)])])
    if sun_elevation_deg > 0:
        sun = np.array(sun_in_row_frame(sun_elevation_deg, sun_azimuth_deg, 0.0))
        ground = np.array([[(left - width, 0), (right + width / 2, 0)]])
        sides = walls(obstacles)
        if rays := shapes.pop(ShapeRole.RAY, None):
            arrives = ~_is_dark(placement, sides, x, rays.points[:, 1], sun)
            shapes |= {ShapeRole.RAY: Shapes(rays.points[arrives])} if arrives.any() else {}
        for role, lines in zip(_SAMPLES, (shapes[ShapeRole.PANEL].points, ground), strict=True):
            shade = runs_of(lines, _SAMPLES[role], partial(_is_dark, placement, sides, x, sun=sun))
            if len(shade):
                before = [shapes[role].points] if role in shapes else []
                shapes[role] = Shapes(np.concatenate([*before, shade]))
                caption += " An obstacle shades these rows." * (role is ShapeRole.PANEL_SHADOW)
    return replace(drawing, shapes=shapes, frame=frame, caption=caption)


def best_places(placement: Placement, back_y_m: float) -> list[float]:
    """Return values of x that cut the most of the rows in front of ``back_y_m``, middle first."""
    land = placement.setting_out
    runs = land.segments[placement.front_y_m(land.row) >= back_y_m - 1e-6]
    across = np.linspace(runs.min(), runs.max(), _CANDIDATES + 2)[1:-1]
    places = np.r_[across, runs.mean(axis=1)[:_CANDIDATES]]
    cuts = ((places[:, None] > runs[:, 0]) & (places[:, None] < runs[:, 1])).sum(axis=1)
    return sorted(places[cuts == cuts.max()].tolist(), key=lambda x: abs(x - across.mean()))


def obstacle_cuts(
    placement: Placement, obstacles: Sequence[Obstacle], places: list[float]
) -> list[Array]:
    """Return for each x the obstacles' pieces there: the start, the end and the owner of each."""
    own = [[ring for region in footprint(it) for ring in region] for it in obstacles]
    rings = [ring for its in own for ring in its]
    owner = np.repeat(np.arange(len(own)), [sum(map(len, its)) for its in own])
    axes = np.array(placement.to_map(np.array([1, 0]), np.array([0, -1])))
    start = np.vstack(rings) @ axes
    end = np.vstack([np.roll(ring, -1, axis=0) for ring in rings]) @ axes
    found = []
    for x in places:
        cut = (start[:, 0] > x) != (end[:, 0] > x)
        (x0, u0), (x1, u1) = start[cut].T, end[cut].T
        u = u0 + (x - x0) / (x1 - x0) * (u1 - u0)
        order = np.lexsort((u, owner[cut]))
        found.append(np.column_stack([u[order].reshape(-1, 2), owner[cut][order][::2]]))
    return found


def runs_of(lines: Array, samples: int, is_dark: Callable[[Array], Array]) -> Array:
    """Return the pieces of ``lines`` whose points are dark."""
    ends = lines[:, :1] + np.linspace(0, 1, samples + 1)[:, None] * np.diff(lines, axis=1)
    dark = is_dark(((ends[:, 1:] + ends[:, :-1]) / 2).reshape(-1, 2))
    steps = np.diff(np.pad(dark.reshape(len(lines), samples).astype(int), ((0, 0), (1, 1))))
    return np.stack([ends[steps == 1], ends[steps == -1]], axis=1)


def _is_dark(placement: Placement, sides: Array, x_m: float, spots: Array, sun: Array) -> Array:
    points = np.column_stack([*placement.to_map(x_m, -spots[:, 0]), spots[:, 1]])
    return behind_walls(points, sides[:, [0, 1, 4, 2, 3, 4]].reshape(-1, 2, 3), sun)


def behind_walls(points: Array, edges: Array, toward: Array) -> Array:
    """Say from which points (points, 3) a wall under one of the top ``edges`` hides the sun."""
    level = np.hypot(*toward[:2]) + 1e-12
    # Across the rays, toward the sun, and the height above a ray through the origin.
    axes = (
        np.array(
            [
                (toward[1], -toward[0], 0),
                (*toward[:2], 0),
                (*-toward[:2] * toward[2] / level, level),
            ]
        ).T
        / level
    )
    first, side, seen = edges[:, 0] @ axes, (edges[:, 1] - edges[:, 0]) @ axes, points @ axes
    low, high = np.sort([first[:, 0], first[:, 0] + side[:, 0]], axis=0)
    near = (high > seen[:, 0].min(initial=np.inf)) & (low < seen[:, 0].max(initial=-np.inf))
    first, side = first[near & (high > low)], side[near & (high > low)]
    share = (seen[:, None, 0] - first[:, 0]) / side[:, 0]
    beyond = (first[:, 1:] + share[..., None] * side[:, 1:] > seen[:, None, 1:]).all(axis=2)
    return (beyond & (share >= 0) & (share <= 1)).any(axis=1)
