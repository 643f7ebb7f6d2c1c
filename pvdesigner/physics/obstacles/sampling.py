"""Sample the shade that ragged rows cast on each other.

Behind a gap or a row's end, a ray may still meet the second row ahead, or the third, each with a
lower shadow than the last. So all that a point along a row needs is the first row that its ray
meets. Many points are tried for each source of light, and the sums are compared with those of the
formula for even rows.
"""

from typing import Any, NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared, uncounted
from pvdesigner.physics.electrical.bypass import CELLS_ACROSS, shadow_loss
from pvdesigner.physics.geometry import rows
from pvdesigner.physics.geometry.placing.bands import TableRuns
from pvdesigner.physics.geometry.placing.cover import right_m
from pvdesigner.physics.irradiance.iam import beam_transmission
from pvdesigner.physics.obstacles.patches import Sources
from pvdesigner.physics.obstacles.strips import Poses

SKY, ENDLESS_SKY, LIGHT, USABLE = range(4)
"""What is lost: of the sky, of the sky behind endless rows, of the beam and of the usable beam."""
_POINTS, _SKY_RAYS, _MOST_ROWS = 509, 233, 16
_SUNS, _PATCH_WIDTH = 4, np.radians(15)
_ASIDE = ((np.arange(_SUNS) + 0.5) / _SUNS - 0.5) * _PATCH_WIDTH
_SIN_ASIDE, _COS_ASIDE = np.sin(_ASIDE), np.cos(_ASIDE)
_GOLDEN = (5**0.5 - 1) / 2
_UP = (np.arange(_SKY_RAYS) + 0.5) / _SKY_RAYS
_TURN = 2 * np.pi * _GOLDEN * np.arange(_SKY_RAYS)
_SKY = np.column_stack([np.sqrt(1 - _UP**2) * f(_TURN) for f in (np.sin, np.cos)] + [_UP])


class Cells(NamedTuple):
    """How a shadow spoils a module."""

    sections: float
    """Those of a tier that work on their own, or 0 for linear shading."""
    cells: float
    """As for ``shadow_loss``."""
    pieces: int
    """Along the row: a module's three blocks in portrait, or its one or two halves in landscape."""
    landscape: bool
    glass_terms: Any


class RowSamples(NamedTuple):
    """What is asked of some designs, and room for the answers."""

    designs: Array
    """Their places in the population. The poses and all below are theirs alone."""
    points: Array
    """How many to try for each source."""
    ends: Array
    """Shape (designs, trials, 8): the rows' ends with which the formula is tried."""
    lost: Array
    """Shape (designs, 4)."""
    by_formula: Array
    """Shape (designs, trials, 4): LIGHT and USABLE if every row had one ahead."""


@kernel
def sample_rows(
    runs: TableRuns, poses: Poses, sources: Sources, cells: Cells, samples: RowSamples
) -> None:
    """Fill in the samples' answers."""
    bands, lefts = np.empty(_POINTS, np.int64), np.empty(_POINTS)
    for index, design in enumerate(samples.designs):
        _spread(runs, design, bands, lefts)
        _sample_sky(runs, poses, cells, samples, index, bands, lefts)
        _sample_sun(runs, poses, sources, cells, samples, index, bands, lefts)


@uncounted
def _spread(runs: TableRuns, design: int, bands: Array, lefts: Array) -> None:
    """Choose modules evenly from a design, in an order of which any stretch is even too."""
    band, count = runs.first_band[design], 0
    run = runs.first_run[band]
    for each in range(run, runs.first_run[runs.first_band[design + 1]]):
        count += runs.tables[each] * runs.columns[each]
    before = 0
    for point in range(_POINTS):
        column = int((point + 0.5) * count / _POINTS)
        while column >= before + runs.tables[run] * runs.columns[run]:
            before += runs.tables[run] * runs.columns[run]
            run += 1
        while run >= runs.first_run[band + 1]:
            band += 1
        at, own = point * int(_GOLDEN * _POINTS) % _POINTS, column - before
        bands[at] = band
        lefts[at] = runs.left_m[run] + own * runs.step_m + own // runs.columns[run] * runs.gap_m


class _Shadow(NamedTuple):
    cos_i: float
    height: float
    """That of the next row's shadow. Each further row's is lower by the share that stays lit."""
    shift_m: float
    step: int
    """From a band to the one that shades it."""


@shared
def _sin_cos(angle_deg: float) -> tuple[float, float]:
    return np.sin(np.radians(angle_deg)), np.cos(np.radians(angle_deg))


@shared
def _shadow(
    poses: Poses, index: int, along: float, ahead: float, up: float, tilt: tuple[float, float]
) -> _Shadow:
    slant = poses.slant_m[index]
    pitch, rise = poses.opening_m[index] / slant, poses.rise_m[index] / slant
    sin, cos = tilt
    cos_i, height, shift = rows.row_shadow(along, ahead, up, sin, cos, pitch, rise, slant)
    step = -1 if rows.plane_spacing_m(pitch, rise, sin, cos) > 0 else 1
    return _Shadow(cos_i, height if cos_i > 0 else 0.0, shift, step)


@shared
def _dark_height(
    runs: TableRuns, design: int, band: int, x: float, reach_m: float, shadow: _Shadow
) -> float:
    """Return how far up the slant the shadows reach, anywhere within ``reach_m`` of x."""
    height = shadow.height
    for _ in range(_MOST_ROWS):
        band, x = band + shadow.step, x + shadow.step * shadow.shift_m
        if height <= 0 or not runs.first_band[design] <= band < runs.first_band[design + 1]:
            break
        run, after = runs.first_run[band], runs.first_run[band + 1]
        while after - run > 1:
            middle = (run + after) // 2
            run, after = (middle, after) if runs.left_m[middle] <= x + reach_m else (run, middle)
        if run < after and runs.left_m[run] - reach_m <= x <= right_m(runs, run) + reach_m:
            table_m = runs.columns[run] * runs.step_m
            slots = (x + reach_m - runs.left_m[run]) / (table_m + runs.gap_m)
            if (slots - int(slots)) * (table_m + runs.gap_m) <= table_m + 2 * reach_m:
                return height
        height -= 1 - shadow.height
    return 0.0


@uncounted
def _sample_sky(
    runs: TableRuns,
    poses: Poses,
    cells: Cells,
    samples: RowSamples,
    index: int,
    bands: Array,
    lefts: Array,
) -> None:
    """Each ray counts by how well it passes the glass, since rows take those that pass best."""
    design, points, tried = samples.designs[index], samples.points[index], 0
    count, light, passed = poses.tilt_deg.shape[1], 0.0, 1e-9
    for pose in range(count):
        tilt = _sin_cos(poses.side[index, pose] * poses.tilt_deg[index, pose])
        for ray in range(pose, _SKY_RAYS, count):
            shadow = _shadow(poses, index, _SKY[ray, 0], _SKY[ray, 1], _SKY[ray, 2], tilt)
            cos_i = max(shadow.cos_i, 0.0)
            through = cos_i * beam_transmission(cos_i, cells.glass_terms)
            light, passed = light + cos_i, passed + through
            samples.lost[index, ENDLESS_SKY] += cos_i * shadow.height
            for _ in range(points if shadow.height > 0 else 0):
                tried += 1
                x = lefts[tried % _POINTS] + _fraction(tried) * runs.step_m
                height = _dark_height(runs, design, bands[tried % _POINTS], x, 0.0, shadow)
                samples.lost[index, SKY] += through * height / points
    samples.lost[index, SKY] *= light / passed


@shared
def _fraction(count: int) -> float:
    """Return the next of a sequence that fills 0 to 1 evenly."""
    return count * 2**0.5 - int(count * 2**0.5)


@uncounted
def _sample_sun(
    runs: TableRuns,
    poses: Poses,
    sources: Sources,
    cells: Cells,
    samples: RowSamples,
    index: int,
    bands: Array,
    lefts: Array,
) -> None:
    design, points, tried = samples.designs[index], samples.points[index] // _SUNS, 0
    (sin, cos), sections = _sin_cos(poses.azimuth_deg[index]), cells.sections * poses.tiers[index]
    turns, bypass = poses.rotation_deg.shape[1] > 0, 1.0 * cells.landscape
    for pose in range(1 if turns else poses.tilt_deg.shape[1]):
        tilt = _sin_cos(poses.side[index, pose] * poses.tilt_deg[index, pose])
        for trial_sun in range(_SUNS * len(sources.diffuse)):
            # The shadow's shift changes by more than a gap's width while the sun crosses a patch.
            source, aside = trial_sun // _SUNS, trial_sun % _SUNS
            if turns and aside == 0:
                tilt = _sin_cos(poses.rotation_deg[index, source])
            east, north = sources.direction[0, source], sources.direction[1, source]
            x, y = east * cos - north * sin, east * sin + north * cos
            along = x * _COS_ASIDE[aside] - y * _SIN_ASIDE[aside]
            ahead = x * _SIN_ASIDE[aside] + y * _COS_ASIDE[aside]
            shadow = _shadow(poses, index, along, ahead, sources.direction[2, source], tilt)
            if shadow.height <= 1e-4:
                continue
            beam = sources.light[source] * shadow.cos_i
            beam *= beam_transmission(shadow.cos_i, cells.glass_terms)
            sky = sources.beside[source] * (1 + tilt[1]) / 2
            light = usable = beam * shadow.height
            if sections:
                usable = shadow_loss(shadow.height, beam, sky, sections, cells.cells, bypass)
            for trial in range(samples.ends.shape[1]):
                length = rows.shaded_length_share(shadow.shift_m, samples.ends[index, trial])
                samples.by_formula[index, trial, LIGHT] += length * light
                samples.by_formula[index, trial, USABLE] += length * usable
            for _ in range(points):
                tried += 1
                band, left = bands[tried % _POINTS], lefts[tried % _POINTS]
                x = left + _fraction(tried) * runs.step_m
                light = usable = beam * _dark_height(runs, design, band, x, 0.0, shadow)
                if sections:
                    usable = _spoilt(runs, design, band, left, shadow, cells, sections, beam, sky)
                samples.lost[index, LIGHT] += light / points
                samples.lost[index, USABLE] += usable / points


@shared
def _spoilt(
    runs: TableRuns,
    design: int,
    band: int,
    left: float,
    shadow: _Shadow,
    cells: Cells,
    sections: float,
    beam: float,
    sky: float,
) -> float:
    """Return the usable light that a column of modules loses."""
    piece_m = runs.step_m / cells.pieces
    if cells.landscape:
        lost = 0.0
        for piece in range(cells.pieces):
            x = left + (piece + 0.5) * piece_m
            height = _dark_height(runs, design, band, x, 0.45 * piece_m, shadow)
            lost += shadow_loss(height, beam, sky, sections, cells.cells, 1.0)
        return lost / cells.pieces
    reach_m = runs.step_m / CELLS_ACROSS / 2  # To the middles of a block's two cells.
    a = _dark_height(runs, design, band, left + 0.5 * piece_m, reach_m, shadow)
    b = _dark_height(runs, design, band, left + 1.5 * piece_m, reach_m, shadow)
    c = _dark_height(runs, design, band, left + 2.5 * piece_m, reach_m, shadow)
    most, least, lost = max(a, b, c), min(a, b, c), 0.0
    for section in range(int(np.ceil(most * sections))):
        kept = 0.0
        for blocks, height in ((3, most), (2, a + b + c - most - least), (1, least)):
            dark = min(max((height * sections - section) * cells.cells, 0.0), 1.0)
            kept = max(kept, blocks / 3 * (beam * (1 - dark) + sky))
        lost += beam + sky - kept
    return lost / sections
