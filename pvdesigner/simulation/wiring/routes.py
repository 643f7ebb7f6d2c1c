"""The order in which one face's modules are joined. Cut into lengths, it gives the strings."""

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.simulation.modules import Modules

_ACROSS_ROWS = 2.0
"""A metre of cable across an aisle counts as so many along a row."""
_ROWS_PER_TIER = 1.5
"""The row ahead shades a tier evenly, so a string rather goes on in the next row than next tier."""
_METRES_PER_SHADE_PCT = 2.5
"""The detour that is worth keeping apart modules whose yearly losses differ by one point."""
_SHADE_STEPS_PCT = (2.5, 6, 12, 25, 50)
"""A row may be parted where its loss passes one of these."""


def along_rows(modules: Modules) -> Array:
    """Return (modules, 2): the direction of each module's row on the map, the same for a dome."""
    edge = modules.corners[:, 1, :2] - modules.corners[:, 0, :2]
    edge /= np.hypot(*edge.T)[:, None]
    return edge * np.where(edge @ (1, 1e-3) < 0, -1, 1)[:, None]


def row_frame(points: Array, along: Array) -> Array:
    """Turn points of the map into metres along and across rows that run in that direction."""
    east, north = points[..., 0], points[..., 1]
    cos, sin = along[..., 0], along[..., 1]
    return np.stack([east * cos + north * sin, north * cos - east * sin], axis=-1)


def nearest_road_edge(modules: Modules, x_m: Array) -> Array:
    """Return where the road's edge lies that is nearest to each of these places along the rows."""
    edges = np.unique(row_frame(modules.roads, along_rows(modules)[0])[..., 0].round(3))
    return edges[np.searchsorted((edges[1:] + edges[:-1]) / 2, x_m)]


def table_numbers(modules: Modules) -> Array:
    """Give each module the number of its table in the whole plant."""
    key = modules.row * (modules.table.max() + 1) + modules.table
    return np.unique(key, return_inverse=True)[1]


def table_by_table(modules: Modules, some: Array, length: int) -> tuple[Array, Array]:
    """Return the route through those tables that hold whole strings, and the other modules.

    It runs along a table's lowest tier, and back along the next.
    """
    table = table_numbers(modules)[some]
    whole = np.bincount(table)[table] % length == 0
    x = row_frame(modules.middles[some], along_rows(modules)[some])[:, 0]
    tier = modules.tier[some]
    order = np.lexsort((np.where(tier % 2, x, -x), tier, table))
    return some[order[whole[order]]], some[~whole]


def route(modules: Modules, some: Array, *, by_shade: bool) -> Array:
    """Return ``some`` modules in an order that follows the rows and makes few long jumps.

    With ``by_shade`` it also keeps modules of like shade together.
    """
    from pvdesigner.physics.geometry.tour import short_tour  # Loads numba.

    if not len(some):
        return some
    along, middles = along_rows(modules)[some], modules.middles[some]
    lines = np.array([modules.tier, modules.row, modules.face])[:, some]
    order = np.lexsort((row_frame(middles, along)[:, 0], *lines))
    some, middles, lines = some[order], middles[order], lines[:, order]
    loss_pct = modules.shade_loss_pct[some] * by_shade
    step = np.digitize(loss_pct, _SHADE_STEPS_PCT)
    apart = np.hypot(*np.diff(middles[:, :2], axis=0).T) > 1.9 * modules.along_m
    first = np.flatnonzero(np.r_[True, apart | np.diff(np.vstack([lines, step])).any(axis=0)])
    last = np.r_[first[1:], len(some)] - 1

    ends = np.column_stack([first, last]).ravel()
    x, y = row_frame(middles[ends], along[0]).T
    tier = lines[0, ends]
    rows_y = np.unique(y[tier == tier.min()].round(1))
    pitch_m = np.median(np.diff(rows_y)) if len(rows_y) > 1 else 0.0
    sunnier = np.where(lines[1, ends] == 1, np.maximum(tier, 2), tier)  # No row shades the first.
    shade = np.repeat(np.add.reduceat(loss_pct, first) / (last + 1 - first), 2)
    place = (
        x,
        _ACROSS_ROWS * y,
        _ACROSS_ROWS * _ROWS_PER_TIER * pitch_m * sunnier * by_shade,
        _METRES_PER_SHADE_PCT * shade,
    )
    start, stop = ends[short_tour(np.column_stack(place))].reshape(-1, 2).T
    counts = np.abs(stop - start) + 1
    within = np.arange(len(some)) - np.repeat(np.cumsum(counts) - counts, counts)
    return some[np.repeat(start, counts) + np.repeat(np.sign(stop - start), counts) * within]
