"""Read the shade table along every row, and leave out the tables that lose too much."""

from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared
from pvdesigner.physics.geometry.fill import Bands, covered_m
from pvdesigner.physics.obstacles.mesh import Mesh, locate
from pvdesigner.physics.obstacles.skyline import PATTERNS
from pvdesigner.physics.obstacles.strips import USABLE, Probes
from pvdesigner.physics.obstacles.table import ShadeTable

KEPT, WORTH, SUMS = 0, 1, 2
"""The columns of a band's results: the tables kept; the same, each less its share of usable light
lost; and from there on, for each measure, the kept tables' light and how much of it is lost."""
_REACH = 1 / 3
"""One reading serves a length of row of this share of its distance from the nearest wall."""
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


@kernel
def shade_bands(
    bands: Bands,
    rows: Rows,
    probes: Probes,
    mesh: Mesh,
    table: ShadeTable,
    runs: Array,
    wanted: Array,
    results: Array,
    table_loss: Array,
) -> None:
    """Fill in the ``results`` of the ``wanted`` bands. Only those within ``runs`` are neighbours.

    Unless it is empty, ``table_loss`` gets the share of usable light lost at each place.
    """
    measures, step = probes.totals.shape[1], bands.table_m + bands.gap_m
    light, lost = np.empty(measures), np.empty(measures)
    rung, above = _rungs(table.heights_m, probes.place[:, 1])
    numbers = np.empty(PATTERNS, np.float32)
    place = 0
    for design in range(len(runs)):
        turn = np.radians(rows.azimuth_deg[design])
        sin, cos, (east, north) = np.sin(turn), np.cos(turn), rows.corner
        for band in range(bands.first_band[design], bands.first_band[design + 1]):
            y = bands.front_y_m[design] - (band - bands.first_band[design]) * rows.pitch_m[design]
            middle_y = y - rows.footprint_m[design] / 2
            if wanted[band]:
                results[band] = 0
            for stretch in range(bands.first_stretch[band], bands.first_stretch[band + 1]):
                done = 0 if wanted[band] else bands.tables[stretch]
                while done < bands.tables[stretch]:
                    left = bands.left_m[stretch] + done * step
                    x = left + bands.table_m / 2
                    at = x * cos + middle_y * sin - east, middle_y * cos - x * sin - north
                    clear = mesh.clear_m[locate(mesh, *at)[0]]
                    group = min(max(int(_REACH * clear / step), 1), bands.tables[stretch] - done)
                    length = group * step - bands.gap_m
                    serves = max(_REACH * (clear - bands.table_m / 2), rows.module_m)
                    readings = 1 if group > 1 else int(np.ceil(length / serves - 1e-6))
                    ahead = behind = 0.0
                    if band > runs[design, 0]:
                        ahead = covered_m(bands, band - 1, left, left + length) / length
                    if band + 1 < runs[design, 1] and probes.totals[design, 0, 1, 0] > 0:
                        behind = covered_m(bands, band + 1, left, left + length) / length
                    for measure in range(measures):
                        totals = probes.totals
                        light[measure] = _mix(
                            totals[design, measure, 0, 0], totals[design, measure, 0, 1], ahead
                        ) + _mix(
                            totals[design, measure, 1, 0], totals[design, measure, 1, 1], behind
                        )
                        lost[measure] = 0
                    for reading in range(readings):
                        x = left + length * (reading + 0.5) / readings
                        for probe in range(probes.first[design], probes.first[design + 1]):
                            if above[probe] > 1:
                                continue
                            probe_y = y + probes.place[probe, 0]
                            at = x * cos + probe_y * sin - east, probe_y * cos - x * sin - north
                            which = int(probes.place[probe, 3])
                            _interpolate(
                                mesh, table.numbers, which, at, rung[probe], above[probe], numbers
                            )
                            inner = np.float32(ahead if probes.place[probe, 2] > 0 else behind)
                            for measure in (
                                range(USABLE, measures, 2) if which else range(0, measures, 1)
                            ):
                                lost[measure] += _read(
                                    numbers, probes.reading, probe, measure, inner
                                )
                    for measure in range(measures):
                        lost[measure] = min(max(lost[measure] / readings, 0.0), light[measure])
                    share = lost[USABLE] / max(light[USABLE], 1e-30)
                    if len(table_loss):
                        table_loss[place + done : place + done + group] = share
                    if share <= rows.max_loss[design]:
                        results[band, KEPT] += group
                        results[band, WORTH] += group * (1 - share)
                        for measure in range(measures):
                            results[band, SUMS + 2 * measure] += group * light[measure]
                            results[band, SUMS + 2 * measure + 1] += group * lost[measure]
                    done += group
                place += bands.tables[stretch]


@shared
def _mix(first: float, second: float, share: float) -> float:
    return first + share * (second - first)


@kernel
def _rungs(heights_m: Array, z_m: Array) -> tuple[Array, Array]:
    """Return the height under each z, and how far z is toward the next: over 1 above every wall."""
    rung, above = np.zeros(len(z_m), np.uint32), np.empty(len(z_m), np.float32)
    for probe in range(len(z_m)):
        while rung[probe] + 2 < len(heights_m) and heights_m[rung[probe] + 1] < z_m[probe]:
            rung[probe] += 1
        low, high = heights_m[rung[probe]], heights_m[rung[probe] + 1]
        above[probe] = (z_m[probe] - low) / (high - low)
    return rung, above


@shared
def _interpolate(
    mesh: Mesh,
    table: Array,
    which: int,
    at: tuple[float, float],
    rung: int,
    above: float,
    numbers: Array,
) -> None:
    cell, across, up = locate(mesh, *at)
    x, y, half, low, high = np.float32(across), np.float32(up), np.uint64(which), rung, rung + 1
    a, b, c, d = (
        mesh.corners[cell, 0],
        mesh.corners[cell, 1],
        mesh.corners[cell, 2],
        mesh.corners[cell, 3],
    )
    for k in range(PATTERNS):
        under = _mix(
            _mix(table[half, a, low, k], table[half, b, low, k], x),
            _mix(table[half, c, low, k], table[half, d, low, k], x),
            y,
        )
        over = _mix(
            _mix(table[half, a, high, k], table[half, b, high, k], x),
            _mix(table[half, c, high, k], table[half, d, high, k], x),
            y,
        )
        numbers[k] = _mix(under, over, above)


@shared
def _read(numbers: Array, reading: Array, probe: int, measure: int, inner: float) -> float:
    lost = _ZERO
    for k in range(PATTERNS):
        lost += numbers[k] * _mix(
            reading[probe, measure, 0, k], reading[probe, measure, 1, k], inner
        )
    return lost
