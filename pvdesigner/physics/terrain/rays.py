"""Trace rays from every cell of tables that each stand in their own way.

Seen from the light, another table or a wall covers a convex part of a face, which five half-planes
bound. So it darkens one range of cells on each line along the face. Hills darken whole lines.
Everything is in the rows' frame.
"""

from typing import Any, NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared, uncounted
from pvdesigner.physics.geometry import tracking
from pvdesigner.physics.obstacles.rays import BY_ALL, BY_ROWS, STATES, Scene, count_blocks
from pvdesigner.physics.obstacles.substrings import CellGrid, Tallies, tally_modules, tally_strings

_MOST_CASTERS = 400
"""On one table under one sun. Those of the nearest rows come first."""
_NEAR_M = 1e-6


class Stands(NamedTuple):
    """One entry for each of the scene's runs, which are single tables."""

    row: Array
    pivot_z_m: Array
    """The height of the line about which it is tipped, ``pivot_m`` above its foot."""
    along: Array
    rise: Array
    skyline: Array
    """Shape (tables, 2, bearings): the hills' rise over run from its lowest and its highest edge.
    The bearings run evenly from straight ahead toward +x."""
    walls: Array
    """Shape (walls, 6): x, y and z of both ends of each wall's top."""
    pivot_m: float
    half_height_m: float
    pitch_m: float
    footprint_m: float


@kernel
def trace_tables(
    scene: Scene,
    stands: Stands,
    toward: Array,
    faces: Array,
    tracker: Array,
    rows_shade: bool,
    wired: bool,
    tallies: Tallies,
) -> tuple[Array, Array]:
    """Return what ``obstacles.rays.trace`` does, and the mean cosine of incidence by ray and face.

    Each table counts by its own cosine. If ``tracker`` holds the last three arguments of
    ``tracking.rotation``, the tables turn to each ray. Otherwise they stand as ``faces`` say.
    """
    count, sides = len(scene.runs), faces.shape[1]
    shares = np.zeros((len(toward), sides, STATES + wired * (scene.cell_lines + 1) ** 3))
    facing, own = np.zeros((len(toward), sides)), np.zeros(shares.shape[2])
    modules = np.rint((scene.runs[:, 1] - scene.runs[:, 0]) / scene.module_m).astype(np.int64)
    if not count:
        return shares, facing
    place, frames = np.cumsum(modules) - modules, np.empty((count, sides, 4, 3))
    tops = (
        stands.pivot_z_m
        + stands.half_height_m
        + np.abs(stands.along) * modules * scene.module_m / 2
    )
    row_tops = np.full(len(scene.front_y_m), -1e30)
    for table in range(count):
        row_tops[stands.row[table]] = max(row_tops[stands.row[table]], tops[table])
    highest, casters = row_tops.max(), np.empty((2 * _MOST_CASTERS, 5, 3))
    dark = np.zeros((scene.lines, modules.max() * scene.columns), np.uint8)
    spans, lines = np.empty((scene.lines, 2), np.int64), scene.lines // scene.strings.shape[2]
    grid = CellGrid(
        scene.columns, lines, scene.cell_columns, scene.cell_lines, scene.halves, scene.stacked
    )
    for ray in range(len(toward)):
        sun = toward[ray, 0], toward[ray, 1], toward[ray, 2]
        _pose(scene, stands, sun, faces[ray], tracker, frames)
        bearing = np.arctan2(sun[0], sun[1]) / (2 * np.pi) % 1 * stands.skyline.shape[2]
        for table in range(count):
            cells = modules[table] * scene.columns
            for face in range(sides):
                cos_i = _dot(_vector(frames, table, face, 3), sun)
                if cos_i <= 0:
                    continue
                facing[ray, face] += cos_i * cells * scene.lines
                tables = 0
                if rows_shade:
                    tables = _tables_in_way(
                        scene, stands, frames, tops, row_tops, highest, table, face, sun, casters
                    )
                every = _walls_in_way(stands.walls, frames, table, face, sun, casters, tables)
                hills = _over_hills(stands, frames, table, face, sun, bearing)
                if every == 0 and min(hills) >= 0:
                    continue
                own.fill(0)
                _darken_lines(casters, tables, every, hills, cells, dark, spans, own)
                if len(tallies.strings):
                    tally_strings(
                        grid, dark, spans, scene.strings[face, place[table] :], tallies.strings[ray]
                    )
                if len(tallies.weights):
                    hidden = tallies.hidden[face, place[table] :]
                    tally_modules(grid, dark, spans, tallies.weights[ray, face], hidden)
                if wired:
                    count_blocks(scene, dark, spans, own)
                for column in range(len(own)):
                    shares[ray, face, column] += cos_i * own[column]
                for line in range(scene.lines):
                    for cell in range(np.uint64(spans[line, 0]), np.uint64(spans[line, 1])):
                        dark[line, cell] = 0
        for face in range(sides):
            shares[ray, face] /= max(facing[ray, face], 1e-30)
    return shares, facing / (modules.sum() * scene.columns * scene.lines)


@shared
def _dot(one: Any, other: Any) -> float:
    return one[0] * other[0] + one[1] * other[1] + one[2] * other[2]


@shared
def _vector(frames: Array, table: int, face: int, part: int) -> tuple[float, float, float]:
    return frames[table, face, part, 0], frames[table, face, part, 1], frames[table, face, part, 2]


@uncounted
def _pose(
    scene: Scene, stands: Stands, sun: Any, faces: Array, tracker: Array, frames: Array
) -> None:
    """Give each face the left end of its front edge, its two sides from there, and its normal."""
    for table in range(len(scene.runs)):
        length, middle = (
            scene.runs[table, 1] - scene.runs[table, 0],
            (scene.runs[table, 0] + scene.runs[table, 1]) / 2,
        )
        cos = 1 / np.sqrt(1 + stands.along[table] ** 2)
        sin = stands.along[table] * cos
        for face in range(len(faces)):
            y, up = faces[face, 0], faces[face, 1] - stands.pivot_m
            dy, dz = faces[face, 2] - y, faces[face, 3] - faces[face, 1]
            slant = np.sqrt(dy * dy + dz * dz)
            if len(tracker):
                pitch, above = stands.pitch_m / slant, sun[2] * cos - sun[0] * sin
                rise = pitch * stands.rise[table] * cos
                turn = tracking.rotation(
                    sun[1], above, pitch, rise, tracker[0], tracker[1], tracker[2]
                )
                dy, dz = -slant * turn[1], slant * turn[0]
                y, up = -(stands.footprint_m + dy) / 2, -dz / 2
            corner = (
                middle - length / 2 * cos - up * sin,
                scene.front_y_m[stands.row[table]] + y,
                stands.pivot_z_m[table] - length / 2 * sin + up * cos,
            )
            along, across = (length * cos, 0.0, length * sin), (-dz * sin, dy, dz * cos)
            normal = (dy * sin / slant, dz / slant, -dy * cos / slant)
            for axis in range(3):
                frames[table, face, 0, axis], frames[table, face, 1, axis] = (
                    corner[axis],
                    along[axis],
                )
                frames[table, face, 2, axis], frames[table, face, 3, axis] = (
                    across[axis],
                    normal[axis],
                )


@uncounted
def _tables_in_way(
    scene: Scene,
    stands: Stands,
    frames: Array,
    tops: Array,
    row_tops: Array,
    highest: float,
    table: int,
    face: int,
    sun: Any,
    casters: Array,
) -> int:
    """List the tables of other rows that cover some of a face, and return their number."""
    count, step, ahead = 0, -1 if sun[1] > 0 else 1, max(abs(sun[1]), 1e-9)
    lowest, lean = 2 * stands.pivot_z_m[table] - tops[table], stands.half_height_m
    row, apart = stands.row[table] + step, stands.pitch_m
    while 0 <= row < len(row_tops):
        near = max(apart - stands.footprint_m, 0.0) / ahead
        if lowest + near * sun[2] >= highest:
            break
        far = min((apart + stands.footprint_m) / ahead, (row_tops[row] - lowest) / sun[2])
        left = scene.runs[table, 0] + min(near * sun[0], far * sun[0]) - lean
        right = scene.runs[table, 1] + max(near * sun[0], far * sun[0]) + lean
        other, stop = scene.first_run[row], scene.first_run[row + 1]
        after = stop if near < far else other
        while other < after:
            half = (other + after) // 2
            other, after = (half + 1, after) if scene.runs[half, 1] < left else (other, half)
        while near < far and other < stop and scene.runs[other, 0] < right:
            for its in range(frames.shape[1] if tops[other] > lowest + near * sun[2] else 0):
                corner, normal = _vector(frames, other, its, 0), _vector(frames, other, its, 3)
                along, across = _vector(frames, other, its, 1), _vector(frames, other, its, 2)
                if count < _MOST_CASTERS:
                    sizes = _dot(along, along), _dot(across, across)
                    count += _cast(
                        frames,
                        table,
                        face,
                        sun,
                        corner,
                        normal,
                        along,
                        across,
                        sizes,
                        casters[count],
                    )
            other += 1
        row, apart = row + step, apart + stands.pitch_m
    return count


@uncounted
def _walls_in_way(
    walls: Array, frames: Array, table: int, face: int, sun: Any, casters: Array, count: int
) -> int:
    """Add the walls that cover some of a face to the ``count`` casters, and return the total."""
    aside = (sun[1], -sun[0], 0.0)
    start, along, across = (
        _dot(_vector(frames, table, face, 0), aside),
        _dot(_vector(frames, table, face, 1), aside),
        _dot(_vector(frames, table, face, 2), aside),
    )
    least, most = start + min(along, 0) + min(across, 0), start + max(along, 0) + max(across, 0)
    for wall in range(len(walls)):
        x, y, z = walls[wall, 0], walls[wall, 1], walls[wall, 2]
        dx, dy, dz = walls[wall, 3] - x, walls[wall, 4] - y, walls[wall, 5] - z
        first, run = x * aside[0] + y * aside[1], dx * aside[0] + dy * aside[1]
        if first + max(run, 0) > least and first + min(run, 0) < most and count < len(casters):
            square = dx * dx + dy * dy
            below = (dx * dz / square, dy * dz / square, -1.0)  # Gives the depth under its top.
            sides, sizes = ((dy, -dx, 0.0), (dx, dy, 0.0), below), (square, 1e30)
            count += _cast(frames, table, face, sun, (x, y, z), *sides, sizes, casters[count])
    return count


@shared
def _cast(
    frames: Array,
    table: int,
    face: int,
    sun: Any,
    corner: Any,
    normal: Any,
    along: Any,
    across: Any,
    sizes: Any,
    bounds: Array,
) -> bool:
    """Write the five ``bounds`` of a caster's shadow on a face, and say whether it may touch it.

    A point is dark where all of bound[0] + bound[1] s + bound[2] t are positive, with s and t from
    0 to 1 along and across the face. On the caster, the products of a point less its ``corner``
    with ``along`` and ``across`` run from 0 to the ``sizes``.
    """
    slope = _dot(sun, normal)
    if abs(slope) < 1e-12:
        return False
    for part in range(3):
        point = _vector(frames, table, face, part)
        if part == 0:
            point = (point[0] - corner[0], point[1] - corner[1], point[2] - corner[2])
        distance = -_dot(point, normal) / slope
        bounds[0, part] = distance - _NEAR_M * (part == 0)
        bounds[1, part] = _dot(point, along) + distance * _dot(sun, along)
        bounds[2, part] = sizes[0] * (part == 0) - bounds[1, part]
        bounds[3, part] = _dot(point, across) + distance * _dot(sun, across)
        bounds[4, part] = sizes[1] * (part == 0) - bounds[3, part]
    touches = True
    for bound in range(5):
        touches &= bounds[bound, 0] + max(bounds[bound, 1], 0) + max(bounds[bound, 2], 0) > 0
    return touches


@shared
def _over_hills(
    stands: Stands, frames: Array, table: int, face: int, sun: Any, bearing: float
) -> tuple[float, float]:
    """Return how far the sun stands over the hills, from a face's front edge and from its back."""
    bearings = stands.skyline.shape[2]
    if not bearings:
        return 1.0, 1.0
    before, share = int(bearing) % bearings, bearing % 1
    after, skyline = (before + 1) % bearings, stands.skyline
    low = skyline[table, 0, before] + share * (skyline[table, 0, after] - skyline[table, 0, before])
    high = skyline[table, 1, before] + share * (
        skyline[table, 1, after] - skyline[table, 1, before]
    )
    front = frames[table, face, 0, 2] + frames[table, face, 1, 2] / 2 - stands.pivot_z_m[table]
    level, each_m = (
        np.sqrt(sun[0] ** 2 + sun[1] ** 2),
        (high - low) / max(2 * stands.half_height_m, 1e-3),
    )
    over = sun[2] - level * ((low + high) / 2 + each_m * front)
    return over, over - level * each_m * frames[table, face, 2, 2]


@uncounted
def _darken_lines(
    casters: Array,
    tables: int,
    every: int,
    hills: Any,
    cells: int,
    dark: Array,
    spans: Array,
    counts: Array,
) -> None:
    """Darken a face's cells: for the first casters, which are ``tables``, and then for the rest."""
    for line in range(len(dark)):
        share, first, last, darkened = (line + 0.5) / len(dark), cells, 0, 0
        for caster in range(every + 1):
            if caster == tables:
                counts[BY_ROWS] += darkened
            left, right = 0.0, 1.0
            if caster == every and hills[0] + share * (hills[1] - hills[0]) >= 0:
                break
            for bound in range(5 if caster < every else 0):
                value = casters[caster, bound, 0] + share * casters[caster, bound, 2]
                slope = casters[caster, bound, 1]
                if abs(slope) < 1e-9:
                    right = right if value > 0 else 0.0
                elif slope > 0:
                    left = max(left, -value / slope)
                else:
                    right = min(right, -value / slope)
            if left < right:
                start, stop = int(left * cells + 0.5), int(right * cells + 0.5)
                for cell in range(np.uint64(start), np.uint64(stop)):
                    darkened += dark[line, cell] == 0
                    dark[line, cell] = 1
                first, last = (
                    (min(first, start), max(last, stop)) if start < stop else (first, last)
                )
        counts[BY_ALL] += darkened
        spans[line, 0], spans[line, 1] = (first, last) if first < last else (dark.shape[1], 0)
