"""Read the shade table along every row, for all the places where a table could stand.

Near a wall, each probe of a row's cross-section is read on its own. Far from one, the shade hardly
changes across a row, so all probes of one side and layer share an upright line at their centre.
"""

from typing import Any, NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared, uncounted, with_room
from pvdesigner.physics.geometry.placing.bands import TOUCHING_M, TableRuns
from pvdesigner.physics.geometry.placing.choice import (
    CASES,
    NO_ROW_AHEAD,
    NO_ROW_BEHIND,
    SHARE,
    WHOLE,
)
from pvdesigner.physics.geometry.placing.cover import neighbours, right_m
from pvdesigner.physics.obstacles.mesh import Mesh, locate
from pvdesigner.physics.obstacles.strips import BEAM, BEHIND, SKY, USABLE, Probes
from pvdesigner.physics.obstacles.table import ShadeTable
from pvdesigner.physics.vectors import WIDTH, Vector, load, plus, store, total, zeros

SQUARES = 128
_ONE = np.float32(1)


class Rows(NamedTuple):
    """Where each design's bands lie on the mesh."""

    sin: Array
    cos: Array
    """Of the rows' azimuth."""
    pitch_m: Array
    footprint_m: Array
    corner: tuple[float, float]
    """The mesh's origin on the map."""
    group_reach: float
    """Tables share one reading over this share of their distance from the nearest wall."""
    reach: float
    """Likewise, the length that one reading serves within a table."""
    far: float
    """Beyond so many footprints from a wall, a row's probes share their lines."""
    close: float
    """Within so many of its lengths from a wall, a module is read in two halves."""
    by_parts: bool
    """Whether each part of a table is read by its own distance, or all by the least possible."""


class Groups(NamedTuple):
    """Neighbouring tables that share their readings, and so are built or left out together."""

    runs: TableRuns
    cell: Array
    """For each run, the cell of the mesh that holds its first table."""
    square: Array
    """The square that holds its middle, of SQUARES by SQUARES over the mesh, row by row."""


class _Lines(NamedTuple):
    """The shared lines of one design: for each side, of the walls as they stand and widened."""

    y_m: Array
    layer: Array
    rungs: Array
    """Shape (4, 2): the start and stop of the heights that each line reads."""
    reading: Array
    """Shape (4, heights, 8, patterns)."""
    probe_rung: Array
    probe_above: Array
    """For each probe, the height under it and how far it is on the way to the next."""


def group_tables(places: TableRuns, rows: Rows, mesh: Mesh) -> Groups:
    """Cut the runs into groups, which are the shorter the nearer they lie to a wall."""
    first_run, left_m, tables, columns, cell = _group(places, rows, mesh)
    runs = places._replace(first_run=first_run, left_m=left_m, tables=tables, columns=columns)
    return Groups(runs, cell, _squares(runs, rows, mesh))


@kernel
def _group(places: TableRuns, rows: Rows, mesh: Mesh) -> tuple[Array, ...]:
    first_run, left_m = np.zeros_like(places.first_run), np.empty(64)
    tables, columns, cell = np.empty(64, np.int64), np.empty(64, np.int64), np.empty(64, np.int64)
    for design in range(len(places.front_y_m)):
        first, stop = places.first_band[design], places.first_band[design + 1]
        most = first_run[first]
        for run in range(places.first_run[first], places.first_run[stop]):
            most += places.tables[run]
        left_m, tables = with_room(left_m, most), with_room(tables, most)
        columns, cell = with_room(columns, most), with_room(cell, most)
        _group_design(places, design, rows, mesh, first_run, left_m, tables, columns, cell)
    count = first_run[-1]
    return first_run, left_m[:count], tables[:count], columns[:count], cell[:count]


@uncounted
def _group_design(
    places: TableRuns,
    design: int,
    rows: Rows,
    mesh: Mesh,
    first_run: Array,
    left_m: Array,
    tables: Array,
    columns: Array,
    cell: Array,
) -> None:
    group = first_run[places.first_band[design]]
    for band in range(places.first_band[design], places.first_band[design + 1]):
        y = _front_y_m(places, rows, design, band) - rows.footprint_m[design] / 2
        for run in range(places.first_run[band], places.first_run[band + 1]):
            table_m, done = places.columns[run] * places.step_m, 0
            slot = table_m + places.gap_m
            while done < places.tables[run]:
                left_m[group], columns[group] = (
                    places.left_m[run] + done * slot,
                    places.columns[run],
                )
                cell[group] = _locate(mesh, rows, design, left_m[group] + table_m / 2, y)[0]
                served = int(rows.group_reach * mesh.clear_m[cell[group]] / slot)
                tables[group] = min(max(served, 1), places.tables[run] - done)
                done += tables[group]
                group += 1
        first_run[band + 1] = group


@kernel
def _squares(runs: TableRuns, rows: Rows, mesh: Mesh) -> Array:
    squares, per_m = np.empty(len(runs.tables), np.int64), SQUARES / (mesh.finest_m * 2**mesh.depth)
    for design in range(len(runs.front_y_m)):
        sin, cos, half_m = rows.sin[design], rows.cos[design], rows.footprint_m[design] / 2
        for band in range(runs.first_band[design], runs.first_band[design + 1]):
            y = _front_y_m(runs, rows, design, band) - half_m
            for run in range(runs.first_run[band], runs.first_run[band + 1]):
                x = (runs.left_m[run] + right_m(runs, run)) / 2
                across = int((x * cos + y * sin - rows.corner[0]) * per_m)
                up = int((y * cos - x * sin - rows.corner[1]) * per_m)
                squares[run] = min(max(up, 0), SQUARES - 1) * SQUARES + min(
                    max(across, 0), SQUARES - 1
                )
    return squares


@shared
def _front_y_m(runs: TableRuns, rows: Rows, design: int, band: int) -> float:
    return runs.front_y_m[design] - (band - runs.first_band[design]) * rows.pitch_m[design]


@shared
def _locate(mesh: Mesh, rows: Rows, design: int, x: float, y: float) -> tuple[int, float, float]:
    sin, cos = rows.sin[design], rows.cos[design]
    return locate(mesh, x * cos + y * sin - rows.corner[0], y * cos - x * sin - rows.corner[1])


@kernel
def read_groups(
    groups: Groups, designs: Array, rows: Rows, probes: Probes, mesh: Mesh, table: ShadeTable
) -> Array:
    """Return the light that some designs' groups lose, in the shape (groups, sides, 2, 2, 2).

    The probes are those of these designs. The last three axes are as for their totals.
    """
    runs, heights = groups.runs, len(table.heights_m)
    count = most = 0
    for index, design in enumerate(designs):
        first, stop = runs.first_band[design], runs.first_band[design + 1]
        count += runs.first_run[stop] - runs.first_run[first]
        most = max(most, probes.first[index + 1] - probes.first[index])
    lost = np.zeros((count, 2, 8), np.float32)
    lines = _Lines(
        np.zeros(4),
        np.zeros(4, np.int64),
        np.zeros((4, 2), np.int64),
        np.zeros((4, heights, 8, WIDTH), np.float32),
        np.zeros(most, np.int64),
        np.zeros(most, np.float32),
    )
    done = 0
    for index, design in enumerate(designs):
        some = probes.first[index], probes.first[index + 1]
        _share_lines(probes, some, table.heights_m, lines)
        done = _read_design(groups, design, rows, probes, some, mesh, table, lines, lost, done)
    return lost.reshape(count, 2, 2, 2, 2)


@shared
def _share_lines(probes: Probes, some: tuple[int, int], heights_m: Array, lines: _Lines) -> None:
    lines.reading.fill(0)
    lines.y_m.fill(0)
    lines.rungs.fill(0)
    strength = np.zeros(4)
    for probe in range(*some):
        y, z, side, layer = probes.place[probe]
        rung = 0
        while rung + 2 < len(heights_m) and heights_m[rung + 1] < z:
            rung += 1
        above = np.float32((z - heights_m[rung]) / (heights_m[rung + 1] - heights_m[rung]))
        lines.probe_rung[probe - some[0]], lines.probe_above[probe - some[0]] = rung, above
        if above > 1:  # It is higher than every wall.
            continue
        line = 2 * int(side < 0) + int(layer > 0)
        for way in range(8):
            at, reading = (
                8 * (line * len(heights_m) + rung) + way,
                load(probes.reading, 8 * probe + way),
            )
            store(lines.reading, at, plus(load(lines.reading, at), 1 - above, reading))
            store(lines.reading, at + 8, plus(load(lines.reading, at + 8), above, reading))
        lines.rungs[line, 0] = min(lines.rungs[line, 0], rung) if strength[line] else rung
        lines.rungs[line, 1] = max(lines.rungs[line, 1], rung + 2)
        at = 8 * probe + 4 + 2 * USABLE
        usable = plus(load(probes.reading, at + BEAM), 1, load(probes.reading, at + SKY))
        size = np.sqrt(1e-9 + total(plus(zeros(), usable, usable)))
        strength[line] += size
        lines.y_m[line] += (y - lines.y_m[line]) * size / strength[line]
        lines.layer[line] = int(layer)


@uncounted
def _read_design(
    groups: Groups,
    design: int,
    rows: Rows,
    probes: Probes,
    some: tuple[int, int],
    mesh: Mesh,
    table: ShadeTable,
    lines: _Lines,
    lost: Array,
    done: int,
) -> int:
    """Fill in ``lost`` from the row ``done`` on, and return the row after the last."""
    runs, numbers = groups.runs, table.numbers
    for band in range(runs.first_band[design], runs.first_band[design + 1]):
        front_y = _front_y_m(runs, rows, design, band)
        for run in range(runs.first_run[band], runs.first_run[band + 1]):
            start = left = runs.left_m[run]
            end, clear_m = right_m(runs, run), mesh.clear_m[groups.cell[run]]
            while left < end - TOUCHING_M:
                length, columns = end - left, runs.columns[run]
                if rows.by_parts and runs.tables[run] == 1 and length > clear_m * rows.reach:
                    y = front_y - rows.footprint_m[design] / 2
                    clear_m = mesh.clear_m[
                        _locate(mesh, rows, design, left + runs.step_m / 2, y)[0]
                    ]
                    columns = max(int(rows.reach * clear_m / runs.step_m), 1)
                    length = min(length, columns * runs.step_m)
                nearest_m, readings = clear_m, 1
                if not rows.by_parts:
                    nearest_m -= (columns - 1) * runs.step_m / 2
                if runs.tables[run] == 1:
                    least = runs.step_m / (2 if nearest_m < rows.close * runs.step_m else 1)
                    readings = int(np.ceil(length / max(rows.reach * nearest_m, least) - 1e-6))
                along = _Along(design, left, length / readings, readings, front_y)
                for side in range(2):
                    if not (lines.rungs[2 * side, 1] or lines.rungs[2 * side + 1, 1]):
                        continue
                    if nearest_m > rows.far * rows.footprint_m[design]:
                        sums = _read_lines(rows, along, side, mesh, numbers, lines)
                    else:
                        sums = _read_probes(rows, along, side, mesh, numbers, lines, probes, some)
                    share = np.float32(along.apart_m / (end - start))
                    for way in range(8):
                        lost[done, side, way] += share * total(sums[way])
                left += length
            done += 1
    return done


class _Along(NamedTuple):
    """Evenly spaced readings along a row, each in the middle of its length."""

    design: int
    left_m: float
    apart_m: float
    readings: int
    front_y_m: float


@shared
def _point(mesh: Mesh, rows: Rows, along: _Along, reading: int, y_m: float) -> Any:
    x = along.left_m + along.apart_m * (reading + 0.5)
    return _locate(mesh, rows, along.design, x, along.front_y_m + y_m)


@shared
def _read_lines(
    rows: Rows, along: _Along, side: int, mesh: Mesh, numbers: Array, lines: _Lines
) -> Any:
    _, nodes, heights, _ = numbers.shape
    sums = zeros(), zeros(), zeros(), zeros(), zeros(), zeros(), zeros(), zeros()
    for line in range(2 * side, 2 * side + 2):
        first = lines.layer[line] * nodes * heights
        for reading in range(along.readings):
            at = _point(mesh, rows, along, reading, lines.y_m[line])
            for rung in range(lines.rungs[line, 0], lines.rungs[line, 1]):
                read = _between(zeros(), _ONE, numbers, first + rung, mesh, at)
                sums = _weighed(sums, read, lines.reading, line * heights + rung)
    return sums


@shared
def _read_probes(
    rows: Rows,
    along: _Along,
    side: int,
    mesh: Mesh,
    numbers: Array,
    lines: _Lines,
    probes: Probes,
    some: tuple[int, int],
) -> Any:
    _, nodes, heights, _ = numbers.shape
    sums = zeros(), zeros(), zeros(), zeros(), zeros(), zeros(), zeros(), zeros()
    for probe in range(*some):
        above = lines.probe_above[probe - some[0]]
        if above > 1 or (probes.place[probe, 2] < 0) != side:
            continue
        first = int(probes.place[probe, 3]) * nodes * heights + lines.probe_rung[probe - some[0]]
        read = zeros()
        for reading in range(along.readings):
            at = _point(mesh, rows, along, reading, probes.place[probe, 0])
            read = _between(read, _ONE - above, numbers, first, mesh, at)
            read = _between(read, above, numbers, first + 1, mesh, at)
        sums = _weighed(sums, read, probes.reading, probe)
    return sums


@shared
def _between(
    read: Vector, share: Any, numbers: Array, first: int, mesh: Mesh, at: tuple[int, float, float]
) -> Vector:
    """Add a share of the numbers at a point in a cell. ``first`` is their index at node 0."""
    cell, x, y, heights = at[0], np.float32(at[1]), np.float32(at[2]), numbers.shape[2]
    weights = (_ONE - x) * (_ONE - y), x * (_ONE - y), (_ONE - x) * y, x * y
    for corner in range(4):
        node = np.int64(mesh.corners[cell, corner])
        read = plus(read, share * weights[corner], load(numbers, first + node * heights))
    return read


@shared
def _weighed(sums: Any, read: Vector, reading: Array, index: int) -> Any:
    at = 8 * index
    return (
        plus(sums[0], read, load(reading, at)),
        plus(sums[1], read, load(reading, at + 1)),
        plus(sums[2], read, load(reading, at + 2)),
        plus(sums[3], read, load(reading, at + 3)),
        plus(sums[4], read, load(reading, at + 4)),
        plus(sums[5], read, load(reading, at + 5)),
        plus(sums[6], read, load(reading, at + 6)),
        plus(sums[7], read, load(reading, at + 7)),
    )


@kernel
def usable_losses(places: TableRuns, groups: TableRuns, lost: Array, totals: Array) -> Array:
    """Return the ``losses`` by which :func:`choose` picks among the groups."""
    losses = np.empty((len(lost), 2, CASES), np.float32)
    for design in range(len(totals)):
        _design_losses(places, groups, design, lost, totals, losses)
    return losses


@uncounted
def _design_losses(
    places: TableRuns, groups: TableRuns, design: int, lost: Array, totals: Array, losses: Array
) -> None:
    light = _usable(totals[design], BEHIND)
    for band in range(groups.first_band[design], groups.first_band[design + 1]):
        for run in range(groups.first_run[band], groups.first_run[band + 1]):
            cover = neighbours(places, design, band, groups.left_m[run], right_m(groups, run))
            taken = _usable(lost, run)
            for case in range(CASES):
                ahead = 0.0 if case & NO_ROW_AHEAD else cover[0]
                behind = 0.0 if case & NO_ROW_BEHIND else cover[1]
                whole = losses[run, WHOLE, case] = max(_mixed(light, ahead, behind), 1e-30)
                losses[run, SHARE, case] = min(max(_mixed(taken, ahead, behind) / whole, 0.0), 1.0)


@shared
def _usable(sums: Array, at: int) -> tuple[float, float, float]:
    """Return the usable light of both sides in the open, and what each one's neighbour changes."""
    front = sums[at, 0, 0, USABLE, BEAM] + sums[at, 0, 0, USABLE, SKY]
    back = sums[at, 1, 0, USABLE, BEAM] + sums[at, 1, 0, USABLE, SKY]
    ahead = sums[at, 0, 1, USABLE, BEAM] + sums[at, 0, 1, USABLE, SKY]
    behind = sums[at, 1, 1, USABLE, BEAM] + sums[at, 1, 1, USABLE, SKY]
    return front + back, ahead - front, behind - back


@shared
def _mixed(usable: tuple[float, float, float], ahead: float, behind: float) -> float:
    return usable[0] + ahead * usable[1] + behind * usable[2]
