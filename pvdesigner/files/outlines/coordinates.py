"""Decide what a file's numbers are: degrees, a map projection, or the lengths of a drawing."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.projections import projection, projection_name, serves, unit_m, unproject
from pvdesigner.files.outlines.shapes import DEGREES, Shape, ShapeFile
from pvdesigner.files.outlines.units import UNITS, DrawingFrame, grid_scale, unit_of_length
from pvdesigner.project.polygon import Point

FIND_THE_CODE = "Give its EPSG code, such as EPSG:25832, which the file's author or a GIS can tell."
_GRID_M = 100_000
"""No drawing of a site has its own zero so far away, but most map grids have."""


def settle(file: ShapeFile, unit: str | None, crs: str | None) -> ShapeFile:
    """Interpret a reader's shapes. The user's ``unit`` and ``crs`` win over the file's own."""
    stated = file.stated
    if crs:
        return _unprojected(_with_override_noted(file, crs), known_projection(crs), unit)
    if stated.crs:
        try:
            own = projection_name(projection(stated.crs))
        except InputError as error:
            return _in_an_unknown_grid(file, unit, f"{file.name}: {error}")
        return _unprojected(file, own, unit)
    if stated.is_map:
        if _holds_degrees(file, unit):
            return _as_degrees(file)
        if _reach(file) * UNITS[unit or "m"].metres >= _GRID_M:
            doubt = f"{file.name} names no map projection, and its numbers are not degrees."
            return _in_an_unknown_grid(file, unit, doubt)
    known = unit or stated.unit
    doubt = "" if known else f"{file.name} does not state its unit."
    file = replace(file, unit=known or "m", doubt=doubt)
    knows_north = stated.anchor is not None or stated.bearing_deg is not None
    if knows_north or _reach(file) * UNITS[file.unit].metres < _GRID_M:
        return file
    x, y = file.shapes[0].rings[0][0]
    grid_doubt = (
        f"{file.name} has the coordinates of a map grid, such as ({x:.0f}, {y:.0f}), but names no "
        "projection. A grid's north is up to some degrees from true north."
    )
    return replace(file, grid_doubt=grid_doubt)


def known_projection(name: str | int) -> str:
    """Return the plain name of a projection that the user gave."""
    try:
        return projection_name(projection(str(name)))
    except InputError as error:
        raise InputError(f"{error} {FIND_THE_CODE}") from None


def _with_override_noted(file: ShapeFile, crs: str) -> ShapeFile:
    try:
        own = projection(file.stated.crs)
    except InputError:
        return file
    if projection_name(own) == (given := known_projection(crs)):
        return file
    fact = f"{file.name} says that it is in {own.name}, and is read as {projection(given).name}."
    return replace(file, notes=(*file.notes, Notice("projection-overridden", fact)))


def _in_an_unknown_grid(file: ShapeFile, unit: str | None, doubt: str) -> ShapeFile:
    unit_doubt = "" if unit else f"{file.name} does not state its unit."
    return replace(file, unit=unit or "m", doubt=unit_doubt, grid_doubt=doubt)


def _points(file: ShapeFile) -> Array:
    return np.vstack([ring for shape in file.shapes for ring in shape.rings])


def _reach(file: ShapeFile) -> float:
    """Return how far most of the file lies from its zero. A stray symbol may lie anywhere."""
    return float(np.median(np.abs(_points(file)).max(axis=1)))


def _holds_degrees(file: ShapeFile, unit: str | None) -> bool:
    """Degrees that are swapped count too, so that they get their own message."""
    widest = max(np.ptp(shape.rings[0], axis=0).max() for shape in file.shapes)
    if unit and widest > 1:  # No plot is a degree across.
        return False
    points = np.abs(_points(file))
    return bool((points <= (180, 90)).all() or (points.max() <= 180 and widest < 1))


def _as_degrees(file: ShapeFile) -> ShapeFile:
    for shape in file.shapes:
        points = np.vstack(shape.rings)
        if (beyond := (np.abs(points) > (180, 90)).any(axis=1)).any():
            x, y = points[beyond.argmax()]
            remedy = "Give the projection that it is really in."
            if abs(x) <= 90 and abs(y) <= 180:
                remedy = "Its coordinates seem swapped: the longitude must come first."
            raise InputError(
                f"{file.name}, “{shape.label}”: ({x:.10g}, {y:.10g}) is not a longitude and a "
                f"latitude. {remedy}"
            )
    return replace(file, unit=DEGREES)


def _unprojected(file: ShapeFile, crs: str, unit: str | None) -> ShapeFile:
    system, points = projection(crs), _points(file)
    if system.is_geographic:
        file = _as_degrees(file)
        return _moved(file, unproject(points, crs), lambda shape: None)
    if _holds_degrees(file, None) and file.stated.is_map:
        raise InputError(
            f"{file.name} is said to be in {system.name}, but holds degrees. Give its projection "
            "as EPSG:4326."
        )
    # Drawings often state a wrong unit, so the projection's own is tried first.
    own = unit_of_length(unit_m(system))
    for tried in [unit] if unit else [own, file.stated.unit]:
        scale = grid_scale(crs, tried) if tried else 1.0
        degrees = unproject(points * scale, crs)
        if np.isfinite(degrees).all() and serves(crs, np.median(degrees, axis=0)[None]):
            break
    else:
        x, y = points[0]
        raise InputError(
            f"{file.name}: ({x:.10g}, {y:.10g}) lies far outside the area of {system.name}. Check "
            "the projection and the unit, and that the easting comes first."
        )

    def circle(shape: Shape) -> tuple[Point, float] | None:
        if shape.circle is None:
            return None
        longitude, latitude = unproject(np.array([shape.circle[0]]) * scale, crs)[0].tolist()
        return (longitude, latitude), shape.circle[1] * scale * unit_m(system)

    grid = DrawingFrame(unit=tried or "m", crs=crs)
    return replace(_moved(file, degrees, circle), grid=grid)


def _moved(
    file: ShapeFile, degrees: Array, circle: Callable[[Shape], tuple[Point, float] | None]
) -> ShapeFile:
    ends = np.cumsum([len(ring) for shape in file.shapes for ring in shape.rings])
    rings = iter(np.split(degrees, ends))
    shapes = tuple(
        replace(shape, rings=tuple(next(rings) for _ in shape.rings), circle=circle(shape))
        for shape in file.shapes
    )
    return replace(file, shapes=shapes, unit=DEGREES)
