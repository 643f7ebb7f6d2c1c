"""The buildable area of a polygon plot. shapely works it out once a project, never in a search."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.land.polygon.offset import Geometry, offset
from pvdesigner.project.polygon import KeepOut, Obstacle, Part, Point, PolygonPlot

Region: TypeAlias = tuple[Array, ...]
"""An outline, anticlockwise, and then its holes, clockwise. Each has the shape (corners, 2)."""

# A line of no width must still part the rows. This is within what the fill counts as touching.
_HAIRLINE_M = 2e-7
_SAME_M = 0.01
"""Heights and outlines that differ by less were only rounded."""


@dataclass(frozen=True, eq=False)
class Facet:
    """The parts that lie in one plane. A module may reach from one of them to the next."""

    parts: dict[int, Part]
    """By their index in the plot."""
    plot: tuple[Region, ...]
    buildable: tuple[Region, ...]

    @property
    def first(self) -> Part:
        """The part whose plane stands for all."""
        return next(iter(self.parts.values()))


@dataclass(frozen=True, eq=False)
class PlotArea:
    """A polygon plot on the map, in metres east and north."""

    plot: tuple[Region, ...]
    """The parts, joined where they overlap in one plane."""
    buildable: tuple[Region, ...]
    area_m2: float
    buildable_m2: float
    facets: tuple[Facet, ...] = ()

    @property
    def edges(self) -> Array:
        """Shape (edges, 4): x and y of the start, then of the end, of each buildable edge."""
        rings = [ring for region in self.buildable for ring in region]
        return np.vstack([np.empty((0, 4)), *(_sides(ring) for ring in rings)])


def crossing(ring: Sequence[Point] | Array) -> Point | None:
    """Return a point at which a ring crosses or touches itself, if there is one."""
    import shapely

    return _fault_point(shapely.Polygon(ring))


def plot_area(plot: PolygonPlot) -> PlotArea:
    """Join the parts, and take the setback, the keep-outs and the obstacles from them.

    A ring that crosses itself raises InputError. The buildable area may be empty.
    """
    return _plot_area(plot.parts, plot.setback_m, plot.keep_outs, plot.obstacles)


def buildable_area(plot: PolygonPlot) -> PlotArea:
    """Return :func:`plot_area`, but refuse a plot with no room, and say what took it."""
    area = plot_area(plot)
    if area.buildable:
        return area
    if not _plot_area(plot.parts, plot.setback_m, (), ()).buildable:
        raise InputError(
            f"a setback of {plot.setback_m:g} m leaves nothing of the plot's {area.area_m2:,.6g} "
            "m². Reduce it, or check that the outline is in metres.",
            "plot.setback_m",
        )
    covered = not _plot_area(plot.parts, plot.setback_m, plot.keep_outs, ()).buildable
    raise InputError(
        "with their margins they cover the whole plot, so no module fits. Remove or shrink one."
        + ("" if covered else " Give a parapet as a line, since an outline is solid."),
        "plot.keep_outs" if covered else "plot.obstacles",
    )


def longest_side_deg(plot: PolygonPlot) -> float:
    """Return the bearing along the outlines' longest side, or the first of equal ones."""
    sides = np.vstack([_sides(np.array(part.outline)) for part in plot.parts])
    east, north = (sides[:, 2:] - sides[:, :2]).T
    length_m = np.hypot(east, north)
    longest = np.argmax(length_m > length_m.max() - 1e-3)
    return float(np.degrees(np.arctan2(east[longest], north[longest])) % 360)


def part_name(parts: Sequence[Part], index: int) -> str:
    return parts[index].name or f"Part {index + 1}"


def unfolding(tilt_deg: float, azimuth_deg: float) -> Array:
    """Return the matrix that takes east and north to true lengths in a tilted plane.

    The first runs level, to the right as seen from its front, and the second up the slope.
    """
    sin, cos = np.sin(np.radians(azimuth_deg)), np.cos(np.radians(azimuth_deg))
    return np.array([(-cos, -sin), (sin, -cos)]) / (1, np.cos(np.radians(tilt_deg)))


def footprint(shape: KeepOut, *, with_margin: bool = False) -> tuple[Region, ...]:
    """Return the ground that a keep-out or an obstacle covers. A thin line covers a hairline."""
    return regions(_grown(shape, shape.margin_m if with_margin else 0.0))


def walls(obstacles: Sequence[Obstacle]) -> Array:
    """Return shape (walls, 5): x and y of both ends, and the height, of every upright side."""
    found = [np.empty((0, 5))]
    for obstacle in obstacles:
        if obstacle.line is None:
            sides = _sides(np.array(obstacle.points))
        elif obstacle.width_m == 0:
            sides = _sides(np.array(obstacle.line))[:-1]
        else:
            sides = np.vstack([_sides(ring) for region in footprint(obstacle) for ring in region])
        if obstacle.height_m > 0:
            found.append(np.column_stack([sides, np.full(len(sides), obstacle.height_m)]))
    return np.vstack(found)


def geometry(pieces: Sequence[Region]) -> Geometry:
    """Return regions as one shape of shapely's."""
    import shapely

    return shapely.MultiPolygon([(region[0], region[1:]) for region in pieces])


@lru_cache(maxsize=8)
def _plot_area(
    parts: tuple[Part, ...],
    setback_m: float,
    keep_outs: tuple[KeepOut, ...],
    obstacles: tuple[Obstacle, ...],
) -> PlotArea:
    import shapely

    pieces = [_part(it, f"plot.parts[{n}]") for n, it in enumerate(parts, 1)]
    groups = _by_plane(parts)
    _refuse_overlap(parts, pieces, groups)
    taken = []
    for key, shapes in (("keep_outs", keep_outs), ("obstacles", obstacles)):
        for number, shape in enumerate(shapes, 1):
            if shape.outline is not None:
                _refuse_crossing(shape.outline, shape.name, f"plot.{key}[{number}].outline")
            taken.append(_grown(shape, shape.margin_m))
    facets, area_m2, buildable_m2, blocked = [], 0.0, 0.0, shapely.union_all(taken)
    for group in groups:
        whole = shapely.union_all([pieces[index] for index in group])
        inset_m = max(setback_m, _HAIRLINE_M * 2) if len(groups) > 1 else setback_m
        inner = _inset(whole, parts[group[0]], inset_m) if inset_m > 0 else whole
        buildable = inner.difference(blocked) if taken else inner
        facets.append(Facet({at: parts[at] for at in group}, regions(whole), regions(buildable)))
        area_m2, buildable_m2 = area_m2 + whole.area, buildable_m2 + buildable.area
    return PlotArea(
        tuple(region for facet in facets for region in facet.plot),
        tuple(region for facet in facets for region in facet.buildable),
        area_m2,
        buildable_m2,
        tuple(facets),
    )


def _by_plane(parts: Sequence[Part]) -> list[list[int]]:
    """Group the parts whose corners all lie in one plane."""
    groups: list[list[int]] = []
    planes = np.empty((0, 3))
    for index, part in enumerate(parts):
        corners = np.column_stack([part.outline, np.ones(len(part.outline))])
        apart_m = np.abs((planes - part.plane) @ corners.T).max(axis=1, initial=0)
        if (apart_m < _SAME_M).any():
            groups[apart_m.argmin()].append(index)
        else:
            groups, planes = [*groups, [index]], np.vstack([planes, part.plane])
    return groups


def _refuse_overlap(parts: Sequence[Part], pieces: list[Geometry], groups: list[list[int]]) -> None:
    import shapely

    if len(groups) < 2:
        return
    plane = {index: group[0] for group in groups for index in group}
    for second, first in shapely.STRtree(pieces).query(pieces, "intersects").T:
        if first >= second or plane[first] == plane[second]:
            continue
        both = pieces[first].intersection(pieces[second])
        if not both.buffer(-_SAME_M).is_empty:
            one, other = (part_name(parts, index) for index in (first, second))
            x, y = both.point_on_surface().coords[0]
            raise InputError(
                f"“{other[:60]}” and “{one[:60]}” overlap by {both.area:,.3g} m² around "
                f"({x:.2f}, {y:.2f}), at different heights. Draw each as it is seen from above, "
                "and give the lower one a hole where the higher one stands.",
                f"plot.parts[{second + 1}]",
            )


def _inset(shape: Geometry, part: Part, setback_m: float) -> Geometry:
    """Take a setback that is measured in the part's plane."""
    import shapely

    if not part.tilt_deg:
        return offset(shape, -setback_m)
    axes = unfolding(part.tilt_deg, part.azimuth_deg)
    inner = offset(shapely.transform(shape, lambda points: points @ axes), -setback_m)
    return shapely.transform(inner, lambda points: points @ np.linalg.inv(axes))


def _part(part: Part, key: str) -> Geometry:
    import shapely

    _refuse_crossing(part.outline, part.name, f"{key}.outline")
    outline = shapely.Polygon(part.outline)
    holes = []
    for number, corners in enumerate(part.holes, 1):
        place = f"{key}.holes[{number}]"
        _refuse_crossing(corners, part.name, place)
        holes.append(shapely.Polygon(corners))
        if not outline.intersects(holes[-1]):
            raise InputError("this hole lies outside its outline. Move or remove it.", place)
    left = outline.difference(shapely.union_all(holes)) if holes else outline
    if left.is_empty:
        raise InputError("the holes cover the whole outline. List the outline apart.", key)
    return left


def _grown(shape: KeepOut, margin_m: float) -> Geometry:
    import shapely

    if shape.line is None:
        solid = shapely.Polygon(shape.points)
        return offset(solid, margin_m) if margin_m > 0 else solid
    half_width = max(shape.width_m / 2 + margin_m, _HAIRLINE_M)
    return offset(
        shapely.LineString(_lengthened(np.array(shape.line, float), margin_m)), half_width
    )


def _lengthened(line: Array, by_m: float) -> Array:
    """A margin holds past the ends of an open line too."""
    if not by_m or (line[0] == line[-1]).all():
        return line
    line = line[np.append(True, np.diff(line, axis=0).any(axis=1))]
    outward = line[[0, -1]] - line[[1, -2]]
    line[[0, -1]] += by_m * outward / np.hypot(*outward.T)[:, None]
    return line


def _refuse_crossing(ring: Sequence[Point], name: str, key: str) -> None:
    if (point := crossing(ring)) is not None:
        whose = f"the outline of “{name[:60]}”" if name else "this outline"
        raise InputError(
            f"{whose} crosses itself at ({point[0]:.2f}, {point[1]:.2f}). List its corners in "
            "the order in which one walks around it.",
            key,
        )


def _fault_point(polygon: Geometry) -> Point | None:
    import shapely

    if polygon.is_valid:
        return None
    place = re.search(r"\[(\S+) (\S+?)[] ]", shapely.is_valid_reason(polygon))
    x, y = place.groups() if place else polygon.exterior.coords[0][:2]
    return float(x), float(y)


def regions(shape: Geometry) -> tuple[Region, ...]:
    """Return the areas of a shape of shapely's."""
    import shapely

    pieces = [it for it in shapely.get_parts(shape) if it.geom_type == "Polygon" and it.area > 0]
    return tuple(
        tuple(np.array(ring.coords)[:-1] for ring in (piece.exterior, *piece.interiors))
        for piece in map(shapely.geometry.polygon.orient, pieces)
    )


def _sides(ring: Array) -> Array:
    return np.hstack([ring, np.roll(ring, -1, axis=0)])
