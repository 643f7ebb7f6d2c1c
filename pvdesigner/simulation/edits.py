"""Changes by hand: the text of a design's ``edits`` column, and what it does to the tables.

Each change names a point on the map, as the module list does, so it means the same to a reader, to
the plan and to another program. One that finds no place there does nothing.
"""

import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.physics.geometry.field import Face, RowGrid
from pvdesigner.physics.geometry.placing.bands import TableRuns
from pvdesigner.physics.geometry.rows import from_map, pitch_m

EDITS = "edits"
"""The column's name."""
MOST_EDITS = 1000
"""Their text still fits a spreadsheet's cell."""
_NEAR_M = 0.01
"""A point so far outside a band still meets it, which lets it meet an upright row."""
_NUMBER = r"([-+]?\d{1,9}(?:\.\d+)?)"


class Action(Enum):
    REMOVE_MODULE = "remove module"
    REMOVE_TABLE = "remove table"
    FILL = "fill"


_CHANGE = re.compile(rf"({'|'.join(it.value for it in Action)}) {_NUMBER} {_NUMBER}")


class Edit(NamedTuple):
    action: Action
    east_m: float
    north_m: float

    def __str__(self) -> str:
        return f"{self.action.value} {self.east_m:.2f} {self.north_m:.2f}"


def read_edits(text: str) -> list[Edit]:
    """Return the changes in order, or raise InputError."""
    parts = [" ".join(part.lower().split()) for part in text.split(";") if part.strip()]
    if len(parts) > MOST_EDITS:
        raise InputError(
            f"{EDITS} has {len(parts):,} changes, and at most {MOST_EDITS:,} are allowed. Draw a "
            "keep-out to clear a large area."
        )
    edits = []
    for part in parts:
        if not (found := _CHANGE.fullmatch(part)):
            raise InputError(
                f"{EDITS} has “{part[:60]}”. Write “remove module”, “remove table” or “fill”, then "
                "metres east and north, with a semicolon between changes: “remove table 12.5 40”."
            )
        edits.append(Edit(Action(found[1]), float(found[2]), float(found[3])))
    return edits


def edits_text(edits: list[Edit]) -> str:
    return "; ".join(map(str, edits))


def apply_edits(
    texts: Array,
    tables: TableRuns,
    built: Array,
    grid: RowGrid,
    faces: tuple[Face, ...],
    tiers: Array,
) -> tuple[Array, Array]:
    """Return which tables are built, and the modules that they lack. Each run is one table.

    The modules have the shape (modules, 5): design, run, column, face and tier.
    """
    built, lacking = built.copy(), []
    for design in np.flatnonzero(texts != "").tolist():
        holes: set[tuple[int, ...]] = set()
        for edit in read_edits(str(texts[design])):
            spot = spot_at(edit[1:], tables, design, grid, faces, int(tiers[design]))
            if spot is None:
                continue
            if edit.action is Action.REMOVE_MODULE:
                holes |= {spot} if built[spot[0]] else set()
            elif edit.action is Action.FILL and built[spot[0]]:
                holes.discard(spot)
            else:
                built[spot[0]] = edit.action is Action.FILL
                holes = {it for it in holes if it[0] != spot[0]}
        for run, count in Counter(it[0] for it in holes).items():
            built[run] = count < tables.columns[run] * len(faces) * tiers[design]
        lacking += [(design, *it) for it in sorted(holes) if built[it[0]]]
    return built, np.array(lacking, np.int64).reshape(-1, 5)


def spot_at(
    point: Sequence[float],
    tables: TableRuns,
    design: int,
    grid: RowGrid,
    faces: tuple[Face, ...],
    tiers: int,
) -> tuple[int, int, int, int] | None:
    """Return the run, column, face and tier under a point. Trackers lie flat."""
    x, y = from_map(point[0], point[1], grid.azimuth_deg[design])
    pitch, footprint = grid.pitch_m[design], grid.footprint_m[design]
    behind = tables.front_y_m[design] - y
    row = round((behind - footprint / 2) / pitch)
    band, depth = tables.first_band[design] + row, behind - row * pitch
    if row < 0 or band >= tables.first_band[design + 1]:
        return None
    first, stop = tables.first_run[band : band + 2]
    run = first + int(np.searchsorted(tables.left_m[first:stop], x)) - 1
    if run < first or not -_NEAR_M <= depth <= footprint + _NEAR_M:
        return None
    column = int((x - tables.left_m[run]) / tables.step_m)
    if column >= tables.columns[run]:
        return None
    index = int(len(faces) > 1 and depth > footprint / 2)
    face = faces[index]
    wide = footprint if face.turns else pitch_m(face.slant_m[design], face.tilt_deg[design], 0.0)
    up = (footprint - depth if index else depth) / max(wide, 1e-9)
    return int(run), column, index, int(np.clip(up * tiers, 0, tiers - 1))
