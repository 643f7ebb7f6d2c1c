"""The places that stay empty so that all strings are whole, and the rows that are left."""

from collections.abc import Iterator
from itertools import groupby, product
from typing import NamedTuple, TypeVar

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.geometry.placement import Placement, Spots

_T = TypeVar("_T")


class Rectangles(NamedTuple):
    """Rectangles on one face of the rack."""

    row: Array
    left_m: Array
    length_m: Array
    low: Array
    height: Array
    """The lower edge and the extent up the face, as shares of its slant."""


def empty_spots(placement: Placement) -> Spots:
    """Return the modules taken out by hand, and then those that the strings leave over.

    The latter are the most shaded places: by obstacles, then behind another row, then in a low
    tier. Among equals they are taken from the end of the last such row, which leaves no gaps.
    """
    (row, left_m, length_m, loss, _), removed = placement.tables, placement.setting_out.removed
    if not (any(placement.unwired) and placement.module_m and len(row)):
        return removed
    two_sided = len(placement.faces) > 1 or placement.faces[0].turns
    exposed = (row == row.min()) | (two_sided & (row == row.max()))
    across = np.rint(length_m / placement.module_m[0]).astype(int)
    worst_first, found = np.lexsort((-left_m, -row, exposed, -loss)), [np.array(removed)]
    gone = set(zip(*removed, strict=True))
    for face, count in enumerate(placement.unwired):
        enough = count + len(gone)
        spots = [
            (table, *spot)
            for table in worst_first[:enough]
            for spot in product(range(across[table])[-enough:], [face], range(placement.tiers))
            if (table, *spot) not in gone
        ]
        table, column, _, tier = candidates = np.array(spots, int).reshape(-1, 4).T
        keys = -column, -left_m[table], -row[table], tier, exposed[table], -loss[table]
        found.append(candidates[:, np.lexsort(keys)[:count]])
    return Spots(*np.hstack(found))


def empty_blocks(placement: Placement, face: int) -> Rectangles:
    """Return each empty place of a face."""
    spots, tables = empty_spots(placement), placement.tables
    table, column, _, tier = (part[spots.face == face] for part in spots)
    along_m, ones = (placement.module_m or (0.0,))[0], np.ones(len(table))
    left_m, height = tables.left_m[table] + along_m * column, ones / placement.tiers
    return Rectangles(tables.row[table], left_m, along_m * ones, tier * height, height)


def built_blocks(placement: Placement, face: int) -> Rectangles:
    """Return a face's unbroken lengths, cut into smaller rectangles around its empty places."""
    out, empty = placement.setting_out, empty_blocks(placement, face)
    (left_m, right_m), ones = out.segments.T, np.ones(len(out.row))
    runs = np.column_stack([out.row, left_m, right_m - left_m, 0 * ones, ones])
    middle_m = empty.left_m + empty.length_m / 2
    holds = (out.row[:, None] == empty.row) & (left_m[:, None] < middle_m)
    holds &= middle_m < right_m[:, None]
    parts = list(runs[:, None]) if holds.any() else [runs]
    for run in np.flatnonzero(holds.any(axis=1)):
        along_m, tiers = empty.length_m[0], placement.tiers
        built = np.ones((round(runs[run, 2] / along_m), tiers), bool)
        column = ((middle_m[holds[run]] - left_m[run]) // along_m).astype(int)
        built[column, np.rint(empty.low[holds[run]] * tiers).astype(int)] = False
        pieces = [
            (out.row[run], left_m[run] + first * along_m, wide * along_m, low / tiers, high / tiers)
            for first, wide, tier_is_built in _stretches(built.tolist())
            for low, high, is_built in _stretches(tier_is_built)
            if is_built
        ]
        parts[run] = np.reshape(pieces, (-1, 5))
    row, *rest = np.vstack(parts).T
    return Rectangles(row.astype(int), *rest)


def _stretches(values: list[_T]) -> Iterator[tuple[int, int, _T]]:
    """Yield the start, the length and the value of each stretch of equal values."""
    start = 0
    for value, alike in groupby(values):
        length = len(list(alike))
        yield start, length, value
        start += length
