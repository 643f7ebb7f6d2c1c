"""Read the shade table along every row, and leave out the tables that lose too much."""

from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared
from pvdesigner.physics.geometry.fill import Bands, covered_m
from pvdesigner.physics.obstacles.mesh import Mesh, locate
from pvdesigner.physics.obstacles.plumbs import SHARED_LINES, Plumbs, hang, plumbs_for
from pvdesigner.physics.obstacles.strips import USABLE, Probes
from pvdesigner.physics.obstacles.table import ShadeTable

KEPT, WORTH, SUMS = 0, 1, 2
"""The columns of a band's results: the tables kept; the same, each less its share of usable light
lost; and from there on, for each measure, the kept tables' light and how much of it is lost."""
_REACH = 1 / 3
"""One reading serves a length of row of this share of its distance from the nearest wall."""
_CLOSE = 1.5
"""Within so many of its lengths from a wall, a module is read in two halves."""
_FAR = 3.0
"""Beyond so many footprints from a wall, a row's probes share their plumb lines."""
_LEAST_BANDS, _SLAB_NUMBERS = 6, 200_000
_ZERO, _ONE = np.float32(0), np.float32(1)


class Rows(NamedTuple):
    """What is needed of each design besides its bands and probes."""

    azimuth_deg: Array
    pitch_m: Array
    footprint_m: Array
    max_loss: Array
    """A table that loses more than this share of its usable light is left out."""
    module_m: float
    corner: tuple[float, float]
    """The mesh's origin on the map."""
    stride: float
    """From 1 up: a large site is read this many times less finely, since its errors even out."""


class Tally(NamedTuple):
    """Which bands are read, and where the results go."""

    runs: Array
    """Shape (designs, 2): only the bands within a design's run are neighbours."""
    wanted: Array
    """For each band, whether to fill in its ``results``."""
    results: Array
    table_loss: Array
    """For a single design, or else empty. It gets the share of usable light lost at each place."""


def shade_bands(
    bands: Bands, rows: Rows, probes: Probes, mesh: Mesh, table: ShadeTable, tally: Tally
) -> None:
    numbers = table.numbers.reshape(*table.numbers.shape[:2], -1)
    plumbs = plumbs_for(probes, table.heights_m)
    _shade_designs(bands, rows, probes, mesh, numbers, table.heights_m, plumbs, tally)


@kernel
def _shade_designs(
    bands: Bands,
    rows: Rows,
    probes: Probes,
    mesh: Mesh,
    numbers: Array,
    heights_m: Array,
    plumbs: Plumbs,
    tally: Tally,
) -> None:
    """The designs cross a large site together, slab by slab, so that its table stays in cache."""
    designs, first = len(tally.runs), bands.first_band
    slabs = max(min(first[-1] // (_LEAST_BANDS * designs), numbers.size // _SLAB_NUMBERS), 1)
    slabs = 1 if designs == 1 else slabs  # Then no place of ``table_loss`` is skipped.
    places, sums = np.zeros(designs, np.int64), np.empty((2, probes.totals.shape[1]))
    order = np.argsort(rows.azimuth_deg)
    for slab in range(slabs):
        for design in order:
            start, count = first[design], first[design + 1] - first[design]
            some = start + count * slab // slabs, start + count * (slab + 1) // slabs
            if tally.wanted[some[0] : some[1]].any():
                lines, totals = hang(probes, design, heights_m, plumbs), probes.totals[design]
                places[design] = _shade_design(
                    bands,
                    rows,
                    design,
                    some,
                    totals,
                    mesh,
                    numbers,
                    plumbs,
                    lines,
                    tally,
                    places[design],
                    sums,
                )


# Without numba's counting of references to arrays, which would take most of this loop's time.
@register_jitable(_nrt=False, fastmath=True, error_model="numpy")
def _shade_design(
    bands: Bands,
    rows: Rows,
    design: int,
    some: tuple[int, int],
    totals: Array,
    mesh: Mesh,
    numbers: Array,
    plumbs: Plumbs,
    lines: int,
    tally: Tally,
    place: int,
    sums: Array,
) -> int:
    """Read ``some`` bands. ``place`` counts the tables before them, and is returned moved on."""
    runs, wanted, results, table_loss = tally
    light, lost, step = sums[0], sums[1], bands.table_m + bands.gap_m
    turn, footprint = np.radians(rows.azimuth_deg[design]), rows.footprint_m[design]
    sin, cos, (east, north) = np.sin(turn), np.cos(turn), rows.corner
    reach, far = _REACH * rows.stride, _FAR * footprint / rows.stride**2
    for band in range(*some):
        y = bands.front_y_m[design] - (band - bands.first_band[design]) * rows.pitch_m[design]
        middle_y = y - footprint / 2
        for column in range(results.shape[1] * wanted[band]):
            results[band, column] = 0
        for stretch in range(bands.first_stretch[band], bands.first_stretch[band + 1]):
            done = 0 if wanted[band] else bands.tables[stretch]
            while done < bands.tables[stretch]:
                left = bands.left_m[stretch] + done * step
                x = left + bands.table_m / 2
                at = x * cos + middle_y * sin - east, middle_y * cos - x * sin - north
                clear = mesh.clear_m[locate(mesh, *at)[0]]
                group = min(max(int(reach * clear / step), 1), bands.tables[stretch] - done)
                length, readings = group * step - bands.gap_m, 1
                clear -= (bands.table_m - rows.module_m) / 2
                if group == 1:
                    least = rows.module_m / (2 if clear < _CLOSE * rows.module_m else 1)
                    readings = int(np.ceil(length / max(reach * clear, least) - 1e-6))
                ahead = behind = 0.0
                if band > runs[design, 0]:
                    ahead = covered_m(bands, band - 1, left, left + length) / length
                if band + 1 < runs[design, 1] and totals[0, 1, 0] > 0:
                    behind = covered_m(bands, band + 1, left, left + length) / length
                for measure in range(len(light)):
                    light[measure] = _mix(totals[measure, 0, 0], totals[measure, 0, 1], ahead)
                    light[measure] += _mix(totals[measure, 1, 0], totals[measure, 1, 1], behind)
                    lost[measure] = 0
                start, stop = (0, SHARED_LINES) if clear > far else (SHARED_LINES, lines)
                for reading in range(readings):
                    x = left + length * (reading + 0.5) / readings
                    for line in range(np.uint64(start), np.uint64(stop)):
                        if plumbs.span[line, 1]:
                            line_y = y + plumbs.y_m[line]
                            at = x * cos + line_y * sin - east, line_y * cos - x * sin - north
                            inner = np.float32(ahead if plumbs.forward[line] else behind)
                            _add_loss(mesh, numbers, plumbs, line, at, inner, lost)
                for measure in range(len(light)):
                    lost[measure] = min(max(lost[measure] / readings, 0.0), light[measure])
                share = lost[USABLE] / max(light[USABLE], 1e-30)
                for table in range(group * (len(table_loss) > 0)):
                    table_loss[place + done + table] = share
                if share <= rows.max_loss[design]:
                    results[band, KEPT] += group
                    results[band, WORTH] += group * (1 - share)
                    for measure in range(len(light)):
                        results[band, SUMS + 2 * measure] += group * light[measure]
                        results[band, SUMS + 2 * measure + 1] += group * lost[measure]
                done += group
            place += bands.tables[stretch]
    return place


@shared
def _mix(first: float, second: float, share: float) -> float:
    return first + share * (second - first)


@shared
def _add_loss(
    mesh: Mesh,
    numbers: Array,
    plumbs: Plumbs,
    line: int,
    at: tuple[float, float],
    inner: np.float32,
    lost: Array,
) -> None:
    """Add what is lost along a plumb line, of which the share ``inner`` has a row ahead."""
    cell, across, up = locate(mesh, *at)
    x, y, layer, weights = np.float32(across), np.float32(up), plumbs.layer[line], plumbs.weights
    corners = mesh.corners
    a, b, c, d = corners[cell, 0], corners[cell, 1], corners[cell, 2], corners[cell, 3]
    for season in range(len(lost) // 2):
        first, second = np.uint64(2 * season), np.uint64(2 * season + 1)
        light = usable = _ZERO
        for k in range(plumbs.span[line, 0], plumbs.span[line, 1]):
            number = (_ONE - x) * (_ONE - y) * numbers[layer, a, k]
            number += x * (_ONE - y) * numbers[layer, b, k]
            number += (_ONE - x) * y * numbers[layer, c, k] + x * y * numbers[layer, d, k]
            light += number * (weights[line, first, 0, k] + inner * weights[line, first, 1, k])
            usable += number * (weights[line, second, 0, k] + inner * weights[line, second, 1, k])
        lost[first] += light
        lost[second] += usable
