"""Turn the chosen shapes of a file into the keys of a polygon plot."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.files.geodesy import distance_m, plot_origin, site_place, to_degrees, to_metres
from pvdesigner.files.outlines.shapes import DEGREES, Role, Shape, ShapeFile, nest
from pvdesigner.files.outlines.units import UNITS, DrawingFrame
from pvdesigner.files.terrain.far import without_terrain
from pvdesigner.project.model import Project
from pvdesigner.project.place import PLOT_NEARBY_KM
from pvdesigner.project.polygon import MAX_SPAN_M, MAX_VERTICES, Point, PolygonPlot

_NEAR_M = 5_000
"""Shapes this near to the project's origin keep it, so that its other shapes still fit."""
_FAR_FROM_SITE_M = 1000 * PLOT_NEARBY_KM
_DECIMALS = 4

_ToPlan: TypeAlias = Callable[[Array], Array]


class Use(NamedTuple):
    """What a shape is to become. An open line that is the plot is closed."""

    role: Role
    height_m: float | None = None
    close: bool = False
    width_m: float | None = None
    """Of a line, if it is not the file's."""


class PlacedOutlines(NamedTuple):
    keys: dict[str, Any]
    notes: list[Notice]
    moved: bool
    """The origin is another than the project's."""


def proposed_roles(file: ShapeFile) -> dict[Shape, Role]:
    """Return the roles that the file states, or else its only outline as the plot."""
    roles = {shape: shape.role for shape in file.shapes if shape.role}
    outlines = [shape for shape in file.shapes if shape.closed and not shape.role]
    if "plot" not in roles.values() and len({shape.feature for shape in outlines}) == 1:
        roles |= dict.fromkeys(outlines, "plot")
    return roles


def place(
    project: Project, file: ShapeFile, uses: Mapping[Shape, Use], bearing_deg: float | None = None
) -> PlacedOutlines:
    """Return keys for those of parts, keep-outs and obstacles that ``uses`` has.

    ``bearing_deg`` is the compass bearing of a drawing's y axis, if not the one that it states.
    """
    if (vertices := sum(len(ring) for shape in uses for ring in shape.rings)) > MAX_VERTICES:
        raise InputError(
            f"{file.name}: the chosen shapes have {vertices:,} corners, and the limit is "
            f"{MAX_VERTICES:,}. Choose fewer, or simplify them."
        )
    outlines = [shape for shape, use in uses.items() if use.role == "plot"]
    _refuse_vast(file, outlines)
    if bearing_deg is None:
        bearing_deg = file.stated.bearing_deg or 0.0
    locate = _on_the_map if file.unit == DEGREES else partial(_in_the_drawing, bearing=bearing_deg)
    to_plan, placed = locate(project, file, outlines)
    for shape, use in uses.items():
        if fault := file.fault(shape, closed=use.close or use.role == "plot"):
            raise InputError(fault)
        if use.role == "plot":
            continue
        if _apart_m(file, shape, outlines, to_plan) > MAX_SPAN_M:
            raise InputError(
                f"{file.name}: “{shape.label}” lies over {MAX_SPAN_M // 1000} km from the plot. "
                "Leave it out, or import it together with its own plot."
            )
        entries = placed.keys.setdefault(f"plot.{use.role}s", [])
        entries.append(_entry(file, shape, use, to_plan))
    if outlines:
        placed.keys.update({"plot.shape": "polygon", "plot.parts": _parts(outlines, to_plan)})
        if project.has_terrain and _shifts_the_plan(project, placed):
            placed.keys.update(without_terrain(project))
            fact = "The terrain is removed, since the new plot does not lie where the old one did."
            placed.notes.append(Notice("terrain-removed", fact, "Import the terrain again."))
    return placed


def drawing_frame(project: Project) -> DrawingFrame:
    """Return the coordinates of the file that the plot came from, or else the plan's own."""
    plot = project.plot
    if not isinstance(plot, PolygonPlot):
        return DrawingFrame()
    return DrawingFrame(
        plot.drawing_origin,
        plot.drawing_unit,
        plot.drawing_bearing_deg,
        plot.drawing_crs,
        plot_origin(project),
    )


def _shifts_the_plan(project: Project, placed: PlacedOutlines) -> bool:
    origin, bearing_deg = plot_origin(project), drawing_frame(project).bearing_deg
    return (
        placed.moved
        or placed.keys.get("plot.origin_deg", origin) != origin
        or placed.keys["plot.drawing_bearing_deg"] != bearing_deg
    )


def _corners(outlines: Sequence[Shape]) -> Array:
    return np.vstack([shape.rings[0] for shape in outlines])


def _refuse_vast(file: ShapeFile, outlines: Sequence[Shape]) -> None:
    if not outlines:
        return
    corners = _corners(outlines)
    if file.unit == DEGREES:
        ends = corners[[*corners.argmin(axis=0), *corners.argmax(axis=0)], ::-1].tolist()
        span_m = max(distance_m(a, b) for a, b in zip(ends[:2], ends[2:], strict=True))
        remedy = "Its numbers were read as degrees. If they are lengths, give their unit."
        if file.grid.crs:
            remedy = "Check its projection and its unit."
    else:
        span_m = np.ptp(corners, axis=0).max() * UNITS[file.unit].metres
        remedy = f"It was read in {UNITS[file.unit].label}. Check that unit."
    if span_m > MAX_SPAN_M:
        if len(outlines) > 1:
            remedy = f"Choose shapes of one site. {remedy}"
        raise InputError(
            f"{file.name}: the plot is {span_m / 1000:,.1f} km across, and the limit is "
            f"{MAX_SPAN_M // 1000} km. {remedy}"
        )


def _on_the_map(
    project: Project, file: ShapeFile, outlines: Sequence[Shape]
) -> tuple[_ToPlan, PlacedOutlines]:
    origin = plot_origin(project)
    if not outlines:
        return partial(to_metres, origin=origin), PlacedOutlines({}, [], False)
    corners = _corners(outlines)
    corner: Point = (float(corners[0, 1]), float(corners[0, 0]))
    if moved := distance_m(corner, origin) > _NEAR_M:
        origin = corner
    keys = {"plot.origin_deg": origin, **_frame_keys(file.grid)}
    return partial(to_metres, origin=origin), PlacedOutlines(
        keys, _far_away(project, file, corner), moved
    )


def _far_away(project: Project, file: ShapeFile, place_deg: Point) -> list[Notice]:
    site = site_place(project)
    if (away_m := distance_m(place_deg, site)) <= _FAR_FROM_SITE_M:
        return []
    remedy = "Choose the weather of the plot's own place."
    if file.grid.crs:
        remedy = "Check the projection, or choose the weather of the plot's own place."
    elif distance_m(place_deg[::-1], site) <= _FAR_FROM_SITE_M:
        remedy = "It would fit with longitude and latitude swapped: the longitude must come first."
    fact = (
        f"The plot in {file.name}, at latitude {place_deg[0]:.4f}° and longitude "
        f"{place_deg[1]:.4f}°, lies {away_m / 1000:,.0f} km from the site of the weather."
    )
    return [Notice("plot-far-from-site", fact, remedy)]


def _in_the_drawing(
    project: Project, file: ShapeFile, outlines: Sequence[Shape], bearing: float
) -> tuple[_ToPlan, PlacedOutlines]:
    known, metres = drawing_frame(project), UNITS[file.unit].metres
    x, y = np.multiply(known.origin, UNITS[known.unit].metres / metres).tolist()
    origin = known.origin if known.unit == file.unit else (x, y)
    frame, anchor = DrawingFrame(origin, file.unit, bearing % 360), file.stated.anchor
    if not outlines:
        return frame.to_plan, PlacedOutlines({}, [], False)
    corner = np.floor(_corners(outlines).min(axis=0))
    if moved := bool(np.abs(corner - origin).max() * metres > _NEAR_M):
        near_zero = np.abs(corner).max() * metres <= _NEAR_M
        origin = (0.0, 0.0) if near_zero else (float(corner[0]), float(corner[1]))
        frame = replace(frame, origin=origin)
    keys, notes = _frame_keys(frame), []
    if anchor:
        from_anchor_m = -frame.to_plan(np.array([anchor.point]))
        longitude, latitude = to_degrees(from_anchor_m, anchor.place_deg)[0].tolist()
        keys["plot.origin_deg"] = (latitude, longitude)
        notes = _far_away(project, file, (latitude, longitude))
    return frame.to_plan, PlacedOutlines(keys, notes, moved)


def _frame_keys(frame: DrawingFrame) -> dict[str, Any]:
    return {
        "plot.drawing_origin": frame.origin,
        "plot.drawing_unit": frame.unit,
        "plot.drawing_bearing_deg": frame.bearing_deg,
        "plot.drawing_crs": frame.crs,
    }


def _apart_m(file: ShapeFile, shape: Shape, outlines: Sequence[Shape], to_plan: _ToPlan) -> float:
    first = shape.rings[0][:1]
    if not outlines:
        return float(np.hypot(*to_plan(first)[0]))
    if file.unit == DEGREES:
        return distance_m(tuple(first[0, ::-1]), tuple(outlines[0].rings[0][0, ::-1]))
    return float(np.hypot(*(to_plan(first) - to_plan(outlines[0].rings[0][:1]))[0]))


def _rounded(points: Array) -> Any:
    return (np.round(points, _DECIMALS) + 0.0).tolist()


def _parts(outlines: Sequence[Shape], to_plan: _ToPlan) -> list[dict[str, Any]]:
    """An outline within another is its hole, unless it is an island in a hole that that one has."""
    import shapely

    rings = [[to_plan(ring) for ring in shape.rings] for shape in outlines]
    parts = []
    for outer, inner in nest([own[0] for own in rings]):
        outline, *holes = rings[outer]
        islands = []
        for at in inner:
            spot = shapely.make_valid(shapely.Polygon(rings[at][0])).representative_point()
            if any(shapely.Polygon(hole).contains(spot) for hole in rings[outer][1:]):
                islands.append((outlines[at].label, *rings[at]))
            else:
                holes.append(rings[at][0])
        pieces: list[Any] = [(outlines[outer].label, outline, *holes), *islands]
        for name, first, *others in pieces:
            parts.append(
                {"name": name, "outline": _rounded(first), "holes": list(map(_rounded, others))}
            )
    return parts


def _entry(file: ShapeFile, shape: Shape, use: Use, to_plan: _ToPlan) -> dict[str, Any]:
    """A keep-out or an obstacle is solid, so its holes are dropped."""
    entry: dict[str, Any] = {"name": shape.label, "margin_m": shape.sizes_m.get("margin_m", 0.0)}
    if shape.circle:
        centre, radius = shape.circle
        metres = 1.0 if file.unit == DEGREES else UNITS[file.unit].metres
        entry["centre"] = _rounded(to_plan(np.array([centre])))[0]
        entry["radius_m"] = round(radius * metres, _DECIMALS)
    elif shape.closed or use.close:
        entry["outline"] = _rounded(to_plan(shape.rings[0]))
    else:
        entry["line"] = _rounded(to_plan(shape.rings[0]))
        width_m = shape.width_m if use.width_m is None else use.width_m
        if width_m is None and use.role == "keep_out" and not entry["margin_m"]:
            raise InputError(f"The keep-out line “{shape.label}” has no width. Type one.")
        entry["width_m"] = width_m or 0.0
    if use.role == "obstacle":
        if use.height_m is None:
            raise InputError(f"The obstacle “{shape.label}” has no height. Type one.")
        entry["height_m"] = use.height_m
    return entry
