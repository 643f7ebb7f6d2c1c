"""Buildings and obstacles as solids with upright walls and a plane top, above the plot's datum."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.land.polygon.area import Region, footprint, geometry, part_name, plot_area
from pvdesigner.project.model import Project
from pvdesigner.project.polygon import Obstacle, Plane, PolygonPlot


@dataclass(frozen=True, eq=False)
class Solid:
    name: str
    regions: tuple[Region, ...]
    """As seen from above."""
    top: Plane
    foot_m: float
    """The height of the surface under its middle. Its walls reach down to the ground."""

    @property
    def rings(self) -> list[Array]:
        """The outlines of its top, each of shape (corners, 3)."""
        rings = (ring for region in self.regions for ring in region)
        return [np.column_stack([ring, self.top.height_m(*ring.T)]) for ring in rings]


def surface_height_m(project: Project, east_m: Array, north_m: Array) -> Array:
    """Return the height of what modules stand on: a raised part, or else the ground."""
    import shapely

    height_m, plot = project.terrain.height_m(east_m, north_m), project.plot
    if isinstance(plot, PolygonPlot) and plot.has_roofs:
        for facet in plot_area(plot).facets:
            if facet.first.is_raised:
                on_it = shapely.intersects_xy(geometry(facet.plot), east_m, north_m)
                height_m = np.where(on_it, facet.first.plane.height_m(east_m, north_m), height_m)
    return height_m


def surface_names(project: Project, points: Array) -> Array:
    """Return the name of the part under each point, or of the one nearest to it."""
    import shapely

    if not isinstance(plot := project.plot, PolygonPlot):
        return np.full(len(points), "Plot", object)
    names = np.array([part_name(plot.parts, at) for at in range(len(plot.parts))], object)
    outlines = [shapely.Polygon(part.outline, part.holes) for part in plot.parts]
    part = np.full(len(points), -1)
    for index, outline in enumerate(outlines):
        open_points = np.flatnonzero(part < 0)
        part[open_points[shapely.intersects_xy(outline, points[open_points, :2])]] = index
    part[part < 0] = shapely.STRtree(outlines).nearest(shapely.points(points[part < 0, :2]))
    return names[part]


def part_under(plot: PolygonPlot, obstacle: Obstacle) -> int | None:
    """Return the index of the raised part from which an obstacle's height counts, if any."""
    import shapely

    middle = shapely.Point(_middle(obstacle))
    under = [
        (part.plane.height_m(middle.x, middle.y), index)
        for index, part in enumerate(plot.parts)
        if part.is_raised and shapely.Polygon(part.outline, part.holes).intersects(middle)
    ]
    return max(under)[1] if under else None


def buildings(project: Project) -> list[Solid]:
    """Return a solid for each plane of raised parts."""
    plot, found = project.plot, []
    if isinstance(plot, PolygonPlot):
        for facet in plot_area(plot).facets:
            if (part := facet.first).is_raised:
                foot_m = float(project.terrain.height_m(*np.transpose(part.outline)).min())
                name = part_name(plot.parts, next(iter(facet.parts)))
                found.append(Solid(name, facet.plot, part.plane, foot_m))
    return found


def obstacle_solids(project: Project, obstacles: Sequence[Obstacle]) -> list[Solid]:
    """Stand obstacles on the surface under their middles."""
    feet_m = surface_height_m(project, *np.reshape([_middle(it) for it in obstacles], (-1, 2)).T)
    return [
        Solid(it.name, footprint(it), Plane(0.0, 0.0, foot_m + it.height_m), foot_m)
        for it, foot_m in zip(obstacles, feet_m.tolist(), strict=True)
        if it.height_m > 0
    ]


def top_edges(solids: Sequence[Solid]) -> Array:
    """Return shape (edges, 2, 3): both ends of the top of every wall."""
    rings = (ring for solid in solids for ring in solid.rings)
    return np.vstack(
        [np.empty((0, 2, 3)), *(np.stack([it, np.roll(it, -1, 0)], 1) for it in rings)]
    )


def _middle(obstacle: Obstacle) -> tuple[float, float]:
    import shapely

    shape = shapely.Polygon if obstacle.line is None else shapely.LineString
    east, north = shape(obstacle.points).centroid.coords[0]
    return east, north
