"""The tables that carry a design's modules, for the parts list and the drawing."""

from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.simulation.modules import Modules
from pvdesigner.simulation.wiring.routes import along_rows, row_frame, table_numbers


class TableList(NamedTuple):
    """Each array has one entry a table. A table reaches as far as its outermost modules."""

    row: Array
    outline: Array
    """Shape (tables, 4, 2), on the map. The first side runs along the row."""
    length_m: Array
    columns: Array
    tiers: Array


def list_tables(modules: Modules) -> TableList:
    if not len(modules):
        none = np.empty(0, int)
        return TableList(none, np.empty((0, 4, 2)), none, none, none)
    table = table_numbers(modules)
    order = np.argsort(table, kind="stable")
    first, along = np.flatnonzero(np.diff(table[order], prepend=-1)), along_rows(modules)[order]
    corners = row_frame(modules.corners[order], along[:, None])
    left, near = np.minimum.reduceat(corners.min(axis=1), first).T
    right, far = np.maximum.reduceat(corners.max(axis=1), first).T
    outline = np.array([(left, near), (right, near), (right, far), (left, far)]).transpose(2, 0, 1)
    tier = modules.tier[order]
    in_tier = np.zeros((len(first), tier.max()), int)
    np.add.at(in_tier, (table[order], tier - 1), 1)
    return TableList(
        modules.row[order[first]],
        row_frame(outline, along[first, None] * (1, -1)),
        right - left,
        in_tier.max(axis=1),
        np.maximum.reduceat(tier, first),
    )
