"""``--terrain``: copy the heights around the plot into the project."""

import math
import os
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.files.geodesy import distance_m, plot_origin, site_place
from pvdesigner.files.outlines.units import UNITS, unit_named, unit_of_length
from pvdesigner.files.terrain.elevations import Elevations
from pvdesigner.files.terrain.far import far_horizon_keys
from pvdesigner.files.terrain.locating import Fit, locate
from pvdesigner.files.terrain.reading import read_elevations
from pvdesigner.land.terrain.extent import on_plot, plot_shape
from pvdesigner.physics.geometry.ground import Ground
from pvdesigner.project.model import Project
from pvdesigner.project.terrain import HIGHEST_M, LOWEST_M

MOST_ACROSS = 250
_MARGIN_M = (50, 200)
"""Around the plot, a third of its size within these bounds."""
_FINEST_STEP_M = 0.5
_MOST_OUTSIDE, _MOST_MISSING = 0.01, 0.1
"""The shares of the plot that may lie past the file's edge, and that may be missing in all."""
_GIVE_UNIT = "If its heights are in another unit, give that (--terrain-unit)."
_STEEPEST_LIKELY = 0.6
_NEAR_SITE_M = 30_000


def read_terrain(
    project: Project,
    path: str | os.PathLike[str],
    terrain_crs: str | int | None = None,
    terrain_unit: str | None = None,
    terrain_layers: str | Sequence[str] | None = None,
) -> tuple[dict[str, Any], list[Notice]]:
    """Return the project's new keys, and notices."""
    file = read_elevations(path, terrain_layers)
    return terrain_keys(
        project, file, None if terrain_crs is None else str(terrain_crs), terrain_unit
    )


def terrain_keys(
    project: Project, file: Elevations, crs: str | None = None, unit: str | None = None
) -> tuple[dict[str, Any], list[Notice]]:
    import shapely

    plot, unit = plot_shape(project), unit and unit_named(unit)
    corners = shapely.get_coordinates(plot.convex_hull.segmentize(plot.length / 50))
    middle = np.array(plot.representative_point().coords)
    fit = locate(project, file, np.vstack([corners, (corners + middle) / 2, middle]), crs, unit)
    height_unit_m, notes = _height_unit(file, fit, unit)

    def heights_m(points_m: Array) -> Array:
        return height_unit_m * file.heights(fit.to_file(points_m))

    ground = _sampled(plot.bounds, file.spacing * fit.unit_m, heights_m)
    within = on_plot(plot, ground)
    notes += _check_cover(file.name, np.isnan(ground.heights_m), within)
    filled = ground._replace(heights_m=_filled(ground.heights_m))
    notes += _check_heights(
        project, file.name, filled, within, is_sure=bool(unit or file.height_unit_m)
    )
    kept = _trimmed(filled, np.isfinite(ground.heights_m), plot.bounds)
    keys = {
        "terrain.origin_m": (kept.west_m, kept.south_m),
        "terrain.step_m": kept.step_m,
        "terrain.source": file.name,
        "terrain.heights_m": kept.heights_m.round(3) + 0.0,
    }
    eye = np.r_[plot.centroid.coords[0], filled.heights_m[within].mean()]
    horizon, more = far_horizon_keys(
        project, file.name, kept, eye, heights_m, file.reach * fit.unit_m
    )
    return keys | horizon, [*file.notes, *fit.notes, *notes, *more]


def _height_unit(file: Elevations, fit: Fit, unit: str | None) -> tuple[float, list[Notice]]:
    """Heights without a unit have that of x and y, as on the maps that are drawn in feet."""
    if metres := UNITS[unit].metres if unit else file.height_unit_m:
        return metres, []
    own = None if fit.is_in_degrees else unit_of_length(fit.unit_m)
    if own in (None, "m"):
        return 1.0, []
    fact = (
        f"The heights in {file.name} are taken to be in {UNITS[own].label}, like its coordinates."
    )
    return fit.unit_m, [Notice("terrain-unit-assumed", fact, _GIVE_UNIT)]


def _sampled(
    bounds: Sequence[float], spacing_m: float, heights_m: Callable[[Array], Array]
) -> Ground:
    low, high = np.array(bounds[:2]), np.array(bounds[2:])
    size_m = (high - low).max()
    margin_m = float(np.clip(size_m / 3, *_MARGIN_M))
    # A few steps to each of a coarse file's cells keep its shape on a grid that is turned.
    least_m = max((size_m + 2 * margin_m) / (MOST_ACROSS - 3), min(spacing_m / 4, size_m / 40))
    step_m = math.ceil(least_m / _FINEST_STEP_M) * _FINEST_STEP_M
    first, last = np.floor((low - margin_m) / step_m), np.ceil((high + margin_m) / step_m)
    east, north = np.meshgrid(
        *(step_m * np.arange(a, b + 1) for a, b in zip(first, last, strict=True))
    )
    found = heights_m(np.column_stack([east.ravel(), north.ravel()])).reshape(east.shape)
    return Ground(float(east[0, 0]), float(north[0, 0]), step_m, found)


def _check_cover(name: str, missing: Array, within: Array) -> list[Notice]:
    from scipy.ndimage import binary_fill_holes

    share = missing[within].mean()
    outside = (~binary_fill_holes(~missing))[within].mean()
    if outside > _MOST_OUTSIDE or share > _MOST_MISSING:
        raise InputError(
            f"{name} does not cover the plot: {100 * share:.0f} % of it is missing. Choose a file "
            "that covers all of it, or draw the plot smaller."
        )
    if not share:
        return []
    fact = f"{name} has holes in {100 * share:.2g} % of the plot, which are filled from their rims."
    return [Notice("terrain-holes-filled", fact)]


def _filled(heights_m: Array) -> Array:
    """Bridge holes with triangles from their rims, and carry the edge outward."""
    from scipy.interpolate import griddata
    from scipy.ndimage import binary_dilation, binary_fill_holes, distance_transform_edt

    missing = np.isnan(heights_m)
    heights_m, holes = heights_m.copy(), missing & binary_fill_holes(~missing)
    if holes.any():
        rim = binary_dilation(holes) & ~missing
        heights_m[holes] = griddata(np.argwhere(rim), heights_m[rim], np.argwhere(holes))
    nearest = distance_transform_edt(
        np.isnan(heights_m), return_distances=False, return_indices=True
    )
    return heights_m[tuple(nearest)]


def _trimmed(ground: Ground, known: Array, plot_bounds: Sequence[float]) -> Ground:
    """Drop the outer rows and columns that the file does not reach and the plot does not need."""
    spans = []
    for axis, places in enumerate((ground.east_m, ground.north_m)):
        near_plot = (places > plot_bounds[axis] - 2 * ground.step_m) & (
            places < plot_bounds[axis + 2] + 2 * ground.step_m
        )
        (wanted,) = np.nonzero(known.any(axis=axis) | near_plot)
        spans.append(slice(wanted[0], wanted[-1] + 1))
    columns, rows = spans
    corner = float(ground.east_m[columns][0]), float(ground.north_m[rows][0])
    return Ground(*corner, ground.step_m, ground.heights_m[rows, columns])


def _check_heights(
    project: Project, name: str, ground: Ground, within: Array, *, is_sure: bool
) -> list[Notice]:
    """Look for signs of a wrong unit."""
    low_m, high_m = ground.heights_m.min(), ground.heights_m.max()
    if low_m < LOWEST_M or high_m > HIGHEST_M:
        raise InputError(
            f"{name} gives heights from {low_m:,.6g} to {high_m:,.6g} m, which no ground on Earth "
            f"has. {_GIVE_UNIT}"
        )
    slope = np.median(ground.slopes()[within])
    height_m, site_m = float(np.median(ground.heights_m[within])), project.location.elevation_m
    is_near = distance_m(plot_origin(project), site_place(project)) < _NEAR_SITE_M
    ratio = height_m / site_m if is_near and site_m > 50 else 1.0
    if slope > _STEEPEST_LIKELY:
        fact = f"By {name}, half of the plot is steeper than {100 * slope:.0f} %."
    elif not is_sure and abs(abs(math.log(max(ratio, 1e-9))) + math.log(UNITS["ft"].metres)) < 0.2:
        fact = (
            f"By {name}, the plot lies at {height_m:,.0f} m, but the site of the weather at "
            f"{site_m:,.0f} m. They differ as feet do from metres."
        )
    else:
        return []
    return [Notice("terrain-unit-doubtful", fact, _GIVE_UNIT)]
