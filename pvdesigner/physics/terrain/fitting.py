"""Fit straight tables to the ground, for a whole population of designs.

A table is the level one, tipped about the line across the row through its middle until it runs
with the least-squares slope of the ground under it. Its upper edge then leans along the row. Where
it would touch its neighbour, or lean out of the buildable ground, it moves on by that much.
"""

from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared, uncounted
from pvdesigner.physics.geometry.field import Face, RowGrid
from pvdesigner.physics.geometry.placing.bands import TOUCHING_M, Bands, TableRuns
from pvdesigner.physics.terrain.sampling import Floor, Floors, floor_of, height_under

FITS, TOO_STEEP, NO_ROOM = 0, 1, 2
_MOST_SAMPLES = 7
_LEAST_SPREAD_M = 0.3
_ROUNDING = 1e-9
_FINE_M, _COARSE_M = 0.02, 0.2


class Fitted(NamedTuple):
    """One entry for each table that fits. Slopes are rise over run."""

    along: Array
    """The table's own slope, positive if it rises toward +x."""
    across: Array
    """That of the ground under it, positive if it rises toward the back."""
    foot_m: Array
    """The height of the level ground that it would stand on as high, at its middle."""
    east_m: Array
    north_m: Array
    """Its middle on the map."""


def fit_tables(
    places: TableRuns,
    bands: Bands,
    clamp_m: float,
    grid: RowGrid,
    face: Face,
    floors: Floors,
    steepest: tuple[float, float],
) -> tuple[TableRuns, Fitted, Array]:
    """Return the tables that fit, one in each run; how they stand; and every table's verdict.

    ``steepest`` holds the limits along and across the rows.
    """
    turn, tilt = np.radians(grid.azimuth_deg), np.radians(face.tilt_deg)
    height_m = face.slant_m * np.sin(tilt)
    # The two lines on which it comes nearest to the ground, and how much higher the back one is.
    spread_m = face.slant_m * np.cos(tilt) if face.turns else grid.footprint_m
    back_m = 0 * height_m if face.turns or face.in_dome else height_m
    racks = (np.sin(turn), np.cos(turn), grid.pitch_m, grid.footprint_m, height_m, back_m)
    racks_ = np.column_stack([*racks, np.maximum(spread_m, _LEAST_SPREAD_M)])
    most = int(places.tables.sum())
    tables = places._replace(
        first_run=np.zeros_like(places.first_run),
        left_m=np.empty(most),
        tables=np.empty(0, np.int64),
        columns=np.empty(most, np.int64),
    )
    fitted, verdict = Fitted._make(np.empty((5, most))), np.empty(most, np.int8)
    limits = float(clamp_m), float(steepest[0]), float(steepest[1])
    _fit(places, bands, racks_, floors, limits, tables, fitted, verdict)
    count = tables.first_run[-1]
    left_m, columns = tables.left_m[:count], tables.columns[:count]
    tables = tables._replace(left_m=left_m, tables=np.ones(count, np.int64), columns=columns)
    return tables, Fitted._make(it[:count] for it in fitted), verdict


@kernel
def _fit(
    places: TableRuns,
    bands: Bands,
    racks: Array,
    floors: Floors,
    limits: tuple[float, float, float],
    tables: TableRuns,
    fitted: Fitted,
    verdict: Array,
) -> None:
    tried = 0
    for design in range(len(racks)):
        tried = _fit_design(
            places, bands, racks, floors, limits, tables, fitted, verdict, design, tried
        )


@uncounted
def _fit_design(
    places: TableRuns,
    bands: Bands,
    racks: Array,
    floors: Floors,
    limits: tuple[float, float, float],
    tables: TableRuns,
    fitted: Fitted,
    verdict: Array,
    design: int,
    tried: int,
) -> int:
    """Go on after so many tables were ``tried``, and return their new number."""
    sin, cos, pitch, footprint = (
        racks[design, 0],
        racks[design, 1],
        racks[design, 2],
        racks[design, 3],
    )
    height, back, spread = racks[design, 4], racks[design, 5], racks[design, 6]
    (clamp_m, most_along, most_across), first = limits, places.first_band[design]
    at = tables.first_run[first]
    for band in range(first, places.first_band[design + 1]):
        y = places.front_y_m[design] - (band - first) * pitch - footprint / 2
        stretch = bands.first_stretch[band] - 1
        right = lower_end = upper_end = -1e30
        for run in range(places.first_run[band], places.first_run[band + 1]):
            length = places.columns[run] * places.step_m
            for table in range(places.tables[run]):
                left_m = places.left_m[run] + table * (length + places.gap_m)
                middle = left_m + length / 2
                while middle > right:
                    stretch += 1
                    right = bands.right_m[stretch] + clamp_m / 2
                    left = bands.left_m[stretch] - clamp_m / 2
                    lower_end, upper_end = max(lower_end, left), max(upper_end, left)
                floor = floor_of(floors, tried)
                along, across, foot = _under(floor, sin, cos, middle, y, length, spread, back)
                cos_axis = 1 / np.sqrt(1 + along * along)
                half, lean = length / 2 * cos_axis, height / 2 * along * cos_axis
                moved = max(lower_end + half - lean, upper_end + half + lean) - middle
                moved = moved if moved > TOUCHING_M else 0.0
                x, reach = middle + moved, abs(lean)
                if abs(along) > most_along + _ROUNDING or abs(across) > most_across + _ROUNDING:
                    verdict[tried] = TOO_STEEP
                elif x + half + reach > right + 2 * TOUCHING_M or moved > length / 2 + reach:
                    verdict[tried] = NO_ROOM
                else:
                    verdict[tried], lower_end, upper_end = FITS, x + half + lean, x + half - lean
                    tables.left_m[at], tables.columns[at] = left_m + moved, places.columns[run]
                    fitted.along[at], fitted.across[at] = along, across
                    fitted.foot_m[at] = foot + along * moved
                    fitted.east_m[at], fitted.north_m[at] = x * cos + y * sin, y * cos - x * sin
                    at += 1
                tried += 1
        tables.first_run[band + 1] = at
    return tried


@shared
def _under(
    floor: Floor,
    sin: float,
    cos: float,
    x: float,
    y: float,
    length: float,
    spread: float,
    back: float,
) -> tuple[float, float, float]:
    """Return the slopes along and across, and the foot, of a table whose middle is at x, y."""
    samples = min(int(length / floor[0].step_m) + 2, _MOST_SAMPLES)
    step, moment, across = length / (samples - 1), 0.0, 0.0
    first = last = highest = highest_at = 0.0
    for sample in range(samples):
        offset = sample * step - length / 2
        front = height_under(floor, sin, cos, x + offset, y + spread / 2)
        behind = height_under(floor, sin, cos, x + offset, y - spread / 2)
        moment, across = moment + offset * (front + behind), across + behind - front
        last = max(front, behind - back)
        first = last if sample == 0 else first
        if sample == samples // 2:
            highest, highest_at = last, offset
    along = moment * 6 / (step * step * samples * (samples * samples - 1))
    # The ends and the middle tell the height well enough to score. Drawings use ``exact_feet``.
    foot = max(first + along * length / 2, last - along * length / 2, highest - along * highest_at)
    return along, across / (samples * spread), foot


@kernel
def exact_feet(
    floors: Floors,
    azimuth_deg: float,
    tables: Array,
    edges: Array,
    pivot_m: float,
    clearance_m: float,
) -> Array:
    """Return the lowest feet at which tables keep their clearance at every point.

    ``tables`` (n, 4) hold x of the middle, y of the band's front, the length and the slope.
    ``edges`` (m, 4) are y and z of both edges of each face, in each of its poses, on level ground.
    Tables are tipped about the height ``pivot_m``.
    """
    sin, cos = np.sin(np.radians(azimuth_deg)), np.cos(np.radians(azimuth_deg))
    feet = np.full(len(tables), -1e30)
    for at in range(len(tables)):
        (middle, front, length, along), floor = tables[at], floor_of(floors, at)
        cos_axis = 1 / np.sqrt(1 + along * along)
        for y0, z0, y1, z1 in edges:
            lines = int(np.hypot(y1 - y0, z1 - z0) / _FINE_M) + 1
            for line in range(lines + 1):
                y, up = (
                    front + y0 + (y1 - y0) * line / lines,
                    z0 + (z1 - z0) * line / lines - pivot_m,
                )
                points = 1  # Its two ends, so that all four edges are followed closely.
                if line % round(_COARSE_M / _FINE_M) == 0 or line == lines:
                    points = int(length / (_FINE_M if line in (0, lines) else _COARSE_M)) + 1
                for point in range(points + 1):
                    offset = length * (point / points - 0.5)
                    x = middle + (offset - up * along) * cos_axis
                    z = pivot_m + (up + offset * along) * cos_axis
                    feet[at] = max(feet[at], height_under(floor, sin, cos, x, y) + clearance_m - z)
    return feet
