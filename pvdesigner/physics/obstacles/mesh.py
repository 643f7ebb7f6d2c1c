"""Square cells over the buildable area, which are finer the nearer they lie to a wall."""

from collections.abc import Callable
from itertools import chain, count
from typing import NamedTuple, TypeAlias

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import shared
from pvdesigner.physics.obstacles.skyline import nearest_wall_m

Near: TypeAlias = Callable[[Array, float], Array]
"""Says which points (points, 2) lie within a distance of the buildable area."""

FINEST_M = 0.2
_USUAL_CELLS, _MOST_CELLS = 12_000, 120_000
_ENTRY_DEPTH = 8
_QUARTERS = np.array([(0, 0), (1, 0), (0, 1), (1, 1)])


class Mesh(NamedTuple):
    """A quadtree. Lengths count from its corner of least x and y, so float32 holds them."""

    finest_m: float
    depth: int
    """The first cell is ``2**depth`` of the finest across."""
    entry: Array
    """An even grid of the cells at which a look-up starts, by row and column."""
    levels: Array
    """Each cell is ``2**level`` of the finest across."""
    children: Array
    """For each cell the first of its four quarters, or 0 if it is whole."""
    corners: Array
    """Shape (cells, 4): the nodes of a whole cell, in the order of its quarters."""
    clear_m: Array
    """The distance from each cell's middle to the nearest wall."""
    nodes: Array
    """Shape (nodes, 2)."""


def lay_mesh(walls: Array, span_m: float, near: Near, *, finely: bool) -> Mesh:
    """Keep cells within half their distance from a wall, or ``finely`` within up to a sixth.

    Only a site too large for that gets coarser cells beside the walls.
    """
    tries = chain(
        ((FINEST_M, ratio, _USUAL_CELLS) for ratio in ((6, 4, 3) if finely else ())),
        ((FINEST_M * 2**doubled, 2, _MOST_CELLS) for doubled in count()),
    )
    return next(mesh for it in tries if (mesh := _mesh(walls, span_m, near, *it)) is not None)


def _mesh(
    walls: Array, span_m: float, near: Near, finest_m: float, ratio: float, most: int
) -> Mesh | None:
    depth = max(int(np.ceil(np.log2(span_m / finest_m + 1e-9))), 0)
    cells, total, whole = np.zeros((1, 2), np.int64), 1, 0
    children, clear, keys = [], [], []
    for level in range(depth, -1, -1):
        size, size_m = 2**level, finest_m * 2**level
        middles = (cells + size / 2) * finest_m
        used = near(middles, 0.75 * size_m)
        clear_m = np.zeros(len(cells), np.float32)
        clear_m[used] = nearest_wall_m(walls, middles[used].astype(np.float32))
        split = used & (size_m * ratio > clear_m) & (level > 0)
        whole += int(np.count_nonzero(used & ~split))
        if whole + 3 * np.count_nonzero(split) > most:
            return None
        corners = (cells[:, None] + size * _QUARTERS) @ (1, 2**depth + 1)
        keys.append(np.where((used & ~split)[:, None], corners, 0))
        children.append(np.where(split, total + 4 * (np.cumsum(split) - 1), 0))
        clear.append(clear_m)
        cells = (cells[split, None] + size // 2 * _QUARTERS).reshape(-1, 2)
        total += len(cells)
    nodes, corners = np.unique(np.concatenate(keys), return_inverse=True)
    tree = np.concatenate(children).astype(np.uint32)
    return Mesh(
        finest_m,
        depth,
        _entry(tree, min(depth, _ENTRY_DEPTH)),
        np.repeat(np.arange(depth, -1, -1), [len(it) for it in children]).astype(np.uint8),
        tree,
        corners.reshape(-1, 4).astype(np.uint32),
        np.concatenate(clear),
        (np.column_stack(np.divmod(nodes, 2**depth + 1)[::-1]) * finest_m).astype(np.float32),
    )


def _entry(children: Array, depth: int) -> Array:
    grid = np.zeros((1, 1), np.uint32)
    for level in range(depth):
        grid = grid.repeat(2, axis=0).repeat(2, axis=1)
        quarter = np.tile(np.array([[0, 1], [2, 3]], np.uint32), (2**level, 2**level))
        grid = np.where(children[grid] > 0, children[grid] + quarter, grid)
    return grid


@shared
def locate(mesh: Mesh, x: float, y: float) -> tuple[int, float, float]:
    """Return the whole cell that holds a point, and how far across it the point lies, 0 to 1."""
    last, per_m = (1 << mesh.depth) - 1e-6, 1 / mesh.finest_m
    x, y = min(max(x * per_m, 0.0), last), min(max(y * per_m, 0.0), last)
    column, row, finer = int(x), int(y), max(mesh.depth - _ENTRY_DEPTH, 0)
    cell = mesh.entry[np.uint64(row >> finer), np.uint64(column >> finer)]
    while mesh.children[cell] > 0:
        finer -= 1
        quarter = ((column >> finer) & 1) + 2 * ((row >> finer) & 1)
        cell = np.uint32(mesh.children[cell] + quarter)
    level = np.int64(mesh.levels[cell])
    scale = 1 / (1 << level)
    return cell, x * scale - (column >> level), y * scale - (row >> level)
