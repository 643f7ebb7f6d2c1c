"""Obstacles and buildings on uneven ground, as the walls that shade tables."""

from dataclasses import dataclass, field

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.land.polygon.area import geometry, plot_area, walls
from pvdesigner.land.roofs.solids import buildings, obstacle_solids, top_edges
from pvdesigner.project.model import Project
from pvdesigner.project.polygon import Obstacle, PolygonPlot
from pvdesigner.project.terrain import Terrain

_MOST_STEP_M = 0.2
"""A wall with a sloping top counts as level pieces, each so much higher than the last."""
_LEAST_BUILDING_M = 1.0


def wall_tops(project: Project) -> Array:
    """Return (walls, 2, 3): both ends of the top of each wall whose shade counts."""
    return _walls(project)[0]


def wall_faces(project: Project) -> Array:
    """Return (walls, 4, 3): the same walls as faces, which reach down into the ground."""
    tops = wall_tops(project)
    feet = tops[:, ::-1].copy()
    feet[..., 2] = project.terrain.ground.heights_m.min()
    return np.hstack([tops, feet])


def _walls(project: Project) -> tuple[Array, Array]:
    """Return the walls' tops, and their heights over what they stand on."""
    obstacles = project.shading_obstacles
    tops, heights = [np.empty((0, 2, 3))], [np.empty(0)]
    for obstacle, solid in zip(obstacles, obstacle_solids(project, obstacles), strict=True):
        ends = walls([obstacle])[:, :4].reshape(-1, 2, 2)
        tops.append(np.dstack([ends, np.full(ends.shape[:2], solid.top.z_m)]))
        heights.append(np.full(len(ends), obstacle.height_m))
    if project.has_shading_walls and len(project.value("plot.parts")) > 1:
        tops.append(top_edges(buildings(project)))
        heights.append(np.full(len(tops[-1]), _LEAST_BUILDING_M))
    return np.vstack(tops), np.concatenate(heights)


@dataclass(frozen=True)
class Relief:
    """What the shade of walls depends on, so that projects which share it compare equal."""

    plot: PolygonPlot
    terrain: Terrain
    obstacles: tuple[Obstacle, ...]
    project: Project = field(compare=False)

    @classmethod
    def of(cls, project: Project) -> "Relief":
        assert isinstance(project.plot, PolygonPlot)
        return cls(project.plot, project.terrain, project.shading_obstacles, project)

    def level_walls(self) -> Array:
        """Return (walls, 6): x and y of both ends, the height, and that of the foot."""
        found = []
        for (start, end), height_m in zip(*_walls(self.project), strict=True):
            ends = np.linspace(start, end, int(abs(end[2] - start[2]) / _MOST_STEP_M) + 2)
            foot_m = np.minimum(ends[:-1, 2], ends[1:, 2]) - height_m
            found.append(
                np.column_stack([ends[:-1, :2], ends[1:, :2], 0 * foot_m + height_m, foot_m])
            )
        return np.vstack(found)

    def floors(self, east_m: Array, north_m: Array) -> Array:
        """Return (points, 3): the height of the nearest part, and a roof's rise east and north."""
        import shapely

        facets = plot_area(self.plot).facets
        parts = shapely.STRtree([geometry(it.plot) for it in facets])
        nearest = (
            parts.nearest(shapely.points(east_m, north_m))
            if len(facets) > 1
            else np.zeros(len(east_m), int)
        )
        floors = np.column_stack([self.terrain.height_m(east_m, north_m), 0 * east_m, 0 * east_m])
        for index, facet in enumerate(facets):
            if facet.first.is_raised:
                plane, own = facet.first.plane, nearest == index
                floors[own, 0], floors[own, 1:] = (
                    plane.height_m(east_m[own], north_m[own]),
                    plane[:2],
                )
        return floors
