"""Trace rays from every cell of every module, toward many directions.

The cells of a row lie on level lines. A wall or another row darkens one range of x on such a line,
so the rays of a whole line are traced at once. Everything is in the rows' frame.
"""

from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, uncounted
from pvdesigner.physics.obstacles.substrings import CellGrid, Tallies, tally_modules, tally_strings

BY_ROWS, BY_ALL, STATES = 0, 1, 2
"""The columns of a result: the share of the cells that rows darken; that rows or walls darken; and
from there on, the shares of the modules (or halves) by how dark their three blocks are."""


class Scene(NamedTuple):
    """One design's modules, and the walls around them."""

    front_y_m: Array
    ground_z_m: Array
    """For each row, front first: y of its band's front edge, and the ground's height there."""
    first_run: Array
    """Row r has the runs from ``first_run[r]`` up to ``first_run[r + 1]``."""
    runs: Array
    """Shape (runs, 2): x of the ends of modules that touch, from left to right."""
    walls: Array
    """Shape (walls, 5): x and y of both ends, and the height."""
    module_m: float
    columns: int
    """The cells of a module along the row."""
    lines: int
    """The lines of rays on a face, up its slant."""
    cell_lines: int
    """Those of one cell."""
    block_columns: int
    block_lines: int
    """The size of a block. Three blocks make a module or a half."""
    stacked: bool
    """Whether those three lie above each other, as in landscape, or side by side."""
    halves: int
    cell_columns: int
    """The rays along one cell. ``columns`` counts them all. Blocks need it to be 1."""
    strings: Array
    """Shape (faces, places, tiers): each module's string, or -1. The places follow the runs."""


@kernel
def trace(
    scene: Scene, toward: Array, faces: Array, rows_shade: bool, wired: bool, tallies: Tallies
) -> Array:
    """Return (directions, faces, columns), in the columns above. A face turned away has zeros.

    ``toward`` (directions, 3) are unit vectors above the horizon: along, ahead and up. ``faces``
    (directions, faces, 4) are y, from the band's front, and z of each face's front and back edge.
    The blocks are counted only if ``wired``.
    """
    shares = np.zeros((len(toward), faces.shape[1], STATES + wired * (scene.cell_lines + 1) ** 3))
    cell_m, total, place = scene.module_m / scene.columns, 0, 0
    rays = (
        scene.columns,
        scene.lines // scene.strings.shape[2],
        scene.cell_columns,
        scene.cell_lines,
    )
    grid = CellGrid(*rays, scene.halves, scene.stacked)
    for row in range(len(scene.front_y_m)):
        runs = scene.runs[scene.first_run[row] : scene.first_run[row + 1]]
        if not len(runs):
            continue
        middles, index = _cells(runs, cell_m)
        total += (len(middles) - 1) * scene.lines
        dark = np.zeros((scene.lines, len(middles) - 1), np.uint8)
        spans = np.empty((scene.lines, 2), np.int64)
        near = np.empty(len(scene.walls), np.int64)
        work = middles, index, dark, spans, near
        _trace_row(scene, grid, row, place, toward, faces, rows_shade, tallies, work, shares)
        place += (len(middles) - 1) // scene.columns
    return shares / max(total, 1)


@uncounted
def _trace_row(
    scene: Scene,
    grid: CellGrid,
    row: int,
    place: int,
    toward: Array,
    faces: Array,
    rows_shade: bool,
    tallies: Tallies,
    work: tuple[Array, Array, Array, Array, Array],
    shares: Array,
) -> None:
    """Add the dark cells of a row, whose first module has this ``place``, to ``shares``."""
    middles, index, dark, spans, near = work
    for ray in range(len(toward)):
        along, ahead, up = toward[ray, 0], toward[ray, 1], toward[ray, 2]
        for face in range(faces.shape[1]):
            y0, z0 = faces[ray, face, 0], faces[ray, face, 1]
            dy, dz = faces[ray, face, 2] - y0, faces[ray, face, 3] - z0
            if ahead * dz - up * dy <= 0:
                continue
            y0, z0 = y0 + scene.front_y_m[row], z0 + scene.ground_z_m[row]
            count = _walls_in_reach(scene.walls, y0, z0, dy, dz, ahead / up, near)
            any_dark = False
            for line in range(scene.lines):
                share = (line + 0.5) / scene.lines
                y, z = y0 + share * dy, z0 + share * dz
                span, cells = (len(middles), 0), dark[line]
                if rows_shade:
                    span = _shade_by_rows(
                        scene, row, y, z, toward[ray], faces[ray], middles, index, cells
                    )
                by_rows = _count(cells, span)
                by_all, walled = by_rows, False
                for wall in near[:count]:
                    left, right = _wall_shadow(scene.walls, wall, y, z, along, ahead, up)
                    if left < right:
                        span, walled = _darken(middles, index, left, right, cells, span), True
                if walled:
                    by_all = _count(cells, span)
                shares[ray, face, BY_ROWS] += by_rows
                shares[ray, face, BY_ALL] += by_all
                spans[line, 0], spans[line, 1] = span
                any_dark |= span[0] < span[1]
            if any_dark:
                if len(tallies.strings):
                    strings = scene.strings[face, place:]
                    tally_strings(grid, dark, spans, strings, tallies.strings[ray])
                if len(tallies.weights):
                    weight = tallies.weights[ray, face]
                    tally_modules(grid, dark, spans, weight, tallies.hidden[face, place:])
                if shares.shape[2] > STATES:
                    count_blocks(scene, dark, spans, shares[ray, face])
                for line in range(scene.lines):
                    for cell in range(np.uint64(spans[line, 0]), np.uint64(spans[line, 1])):
                        dark[line, cell] = 0


@kernel
def _cells(runs: Array, cell_m: float) -> tuple[Array, Array]:
    """Return x of each cell's middle and of one far beyond, and an index to search them by."""
    count = 0
    for run in range(len(runs)):
        count += round((runs[run, 1] - runs[run, 0]) / cell_m)
    middles, cell = np.full(count + 1, 1e30), 0
    for run in range(len(runs)):
        for own in range(round((runs[run, 1] - runs[run, 0]) / cell_m)):
            middles[cell] = runs[run, 0] + (own + 0.5) * cell_m
            cell += 1
    index, cell = np.empty(2 * count, np.int64), 0
    for at in range(len(index)):
        while middles[cell] < middles[0] + (middles[count - 1] - middles[0]) * at / len(index):
            cell += 1
        index[at] = cell
    return middles, index


@uncounted
def _first_from(middles: Array, index: Array, x: float) -> int:
    last = len(middles) - 2
    if x <= middles[0]:
        return 0
    if x > middles[last]:
        return last + 1
    at = int((x - middles[0]) / (middles[last] - middles[0]) * len(index))
    cell = index[min(at, len(index) - 1)]
    while middles[cell] < x:
        cell += 1
    return cell


@uncounted
def _darken(
    middles: Array, index: Array, left: float, right: float, cells: Array, span: tuple[int, int]
) -> tuple[int, int]:
    """Darken the cells within a range of x, and return the span that holds all dark cells."""
    start, stop = _first_from(middles, index, left), _first_from(middles, index, right)
    for cell in range(np.uint64(start), np.uint64(stop)):
        cells[cell] = 1
    return (min(span[0], start), max(span[1], stop)) if start < stop else span


@uncounted
def _count(cells: Array, span: tuple[int, int]) -> int:
    count = 0
    for cell in range(np.uint64(span[0]), np.uint64(span[1])):
        count += cells[cell]
    return count


@uncounted
def _shade_by_rows(
    scene: Scene,
    row: int,
    y: float,
    z: float,
    toward: Array,
    faces: Array,
    middles: Array,
    index: Array,
    cells: Array,
) -> tuple[int, int]:
    """Follow a line's rays through the rows toward the light, until they pass over one."""
    along, ahead, up = toward[0], toward[1], toward[2]
    span, step = (len(middles), 0), -1 if ahead > 0 else 1
    other, passed_over = row + step, False
    while 0 <= other < len(scene.front_y_m) and not passed_over:
        passed_over = True
        for face in range(len(faces)):
            y0 = scene.front_y_m[other] + faces[face, 0] - y
            z0 = scene.ground_z_m[other] + faces[face, 1] - z
            dy, dz = faces[face, 2] - faces[face, 0], faces[face, 3] - faces[face, 1]
            # How far each edge stands above the ray, times the size of ``ahead``.
            first = (z0 * ahead - y0 * up) * -step
            second = first + (dz * ahead - dy * up) * -step
            passed_over &= max(first, second) <= 0
            if min(first, second) < 0 < max(first, second):
                share = first / (first - second)
                distance = ((y0 + share * dy) * ahead + (z0 + share * dz) * up) / (1 - along**2)
                for run in range(scene.first_run[other], scene.first_run[other + 1]):
                    left, right = scene.runs[run, 0], scene.runs[run, 1]
                    shift = distance * along
                    span = _darken(middles, index, left - shift, right - shift, cells, span)
        other += step
    return span


@uncounted
def _walls_in_reach(
    walls: Array, y: float, z: float, dy: float, dz: float, run: float, near: Array
) -> int:
    """List the walls whose shadows can meet a face. ``run`` is the ray's y for each metre up."""
    count = 0
    for wall in range(len(walls)):
        far = run * (walls[wall, 4] - min(z, z + dz))
        least, most = min(y, y + dy) + min(far, 0.0), max(y, y + dy) + max(far, 0.0)
        near[count] = wall
        count += (max(walls[wall, 1], walls[wall, 3]) >= least) & (
            min(walls[wall, 1], walls[wall, 3]) <= most
        )
    return count


@uncounted
def _wall_shadow(
    walls: Array, wall: int, y: float, z: float, along: float, ahead: float, up: float
) -> tuple[float, float]:
    """Return the range of x that a wall darkens on a line; it is empty if there is none."""
    ahead = ahead if abs(ahead) > 1e-9 else 1e-9
    longest = (walls[wall, 4] - z) / up
    # The distances along the ray at which it reaches y of the wall's two ends.
    first, second = (walls[wall, 1] - y) / ahead, (walls[wall, 3] - y) / ahead
    if longest <= 0 or max(first, second) < 0 or min(first, second) > longest:
        return 0.0, 0.0
    x0, x1 = walls[wall, 0], walls[wall, 2]
    enters, leaves = min(max(first, 0.0), longest), min(max(second, 0.0), longest)
    if abs(second - first) > 1e-9:
        slope = (x1 - x0) / (second - first)
        x0, x1 = x0 + (enters - first) * slope, x1 + (leaves - second) * slope
    x0, x1 = x0 - enters * along, x1 - leaves * along
    return min(x0, x1), max(x0, x1)


@uncounted
def count_blocks(scene: Scene, dark: Array, spans: Array, counts: Array) -> None:
    """Count the cells of the modules or halves in each state of darkness.

    The lines of a row of cells are added into its first, whose span grows to match.
    """
    wide, rays = scene.block_columns, scene.cell_lines
    high = scene.block_lines
    across, stacked = (1, 3) if scene.stacked else (3, 1)
    for bottom in range(0, scene.lines, high * stacked):
        start, stop = dark.shape[1], 0
        for line in range(bottom, bottom + high * stacked):
            begin, end = spans[line, 0], spans[line, 1]
            start, stop = min(start, begin), max(stop, end)
            into = line - line % rays
            if line > into:
                for cell in range(np.uint64(begin), np.uint64(end)):
                    dark[into, cell] += dark[line, cell]
            spans[into, 0], spans[into, 1] = min(spans[into, 0], begin), max(spans[into, 1], end)
        for left in range(start - start % (wide * across), stop, wide * across):
            a = b = c = 0
            for block in range(3):
                first = bottom + block * high if scene.stacked else bottom
                begin = left if scene.stacked else left + block * wide
                most = 0
                for line in range(first, first + high, rays):
                    if spans[line, 0] < begin + wide and spans[line, 1] > begin:
                        for cell in range(np.uint64(begin), np.uint64(begin + wide)):
                            most = max(most, dark[line, cell])
                        if most == rays:
                            break
                a, b, c = b, c, most
            most, least = max(a, b, c), min(a, b, c)
            state = (most * (rays + 1) + a + b + c - most - least) * (rays + 1) + least
            counts[STATES + state] += 3 * wide * high


def block_loss(states: Array, beam: Array, diffuse: Array) -> Array:
    """Return the usable light lost, for the shares (records, states) that :func:`trace` gives.

    A module runs at the light of its darkest cell, or bypasses one or two blocks.
    """
    levels = round(states.shape[1] ** (1 / 3))
    light, lost = beam + diffuse, np.zeros(len(beam))
    for state in np.flatnonzero(states.any(axis=0)):
        darkness = np.array(np.unravel_index(state, (levels,) * 3)) / (levels - 1)
        kept = [(3 - k) / 3 * (light - dark * beam) for k, dark in enumerate(darkness)]
        lost += states[:, state] * (light - np.max(kept, axis=0))
    return lost
