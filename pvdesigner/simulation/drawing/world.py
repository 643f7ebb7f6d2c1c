"""One design among its buildings, obstacles and hills, as flat faces for the 3-D view.

Points are in metres: x east, y true north and z up. Faces run anticlockwise as seen from outside.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property, partial
from typing import TypeAlias

import numpy as np
import shapely

from pvdesigner.base.arrays import Array
from pvdesigner.land.polygon.area import Region, geometry, plot_area
from pvdesigner.land.roofs.solids import buildings, obstacle_solids, surface_height_m
from pvdesigner.land.terrain.contours import contours
from pvdesigner.physics.geometry.placement import Placement
from pvdesigner.physics.geometry.rows import from_map, sun_in_row_frame
from pvdesigner.project.model import Project
from pvdesigner.project.polygon import Obstacle, PolygonPlot
from pvdesigner.simulation.drawing.overlaps import normals_of
from pvdesigner.simulation.modules import Modules

Height: TypeAlias = Callable[[Array, Array], Array]
"""From metres east and north."""

_DETAIL = 400
"""Outlines are simplified to the plot's size over this."""
_GROUND_CELLS = 48
_NUDGE_M = 0.01
_TREE = re.compile(r"\btree\b", re.IGNORECASE)
_TREE_PROFILE = np.array(
    [(0.1, 0), (0.1, 0.2), (0.75, 0.28), (1, 0.48), (0.95, 0.72), (0.6, 0.93), (0, 1)]
)
"""Shares of the radius and of the height, from the foot of the trunk to the top of the crown."""
_TREE_SIDES = 9


class Material(IntEnum):
    PANEL = 0
    MIRROR = 1
    ROOF = 2
    WALL = 3
    OBSTACLE = 4
    TREE = 5
    """Only drawn. Its shadow is that of the column around it, which is what is scored."""
    COLUMN = 6


@dataclass(frozen=True, eq=False)
class Scenery:
    """What stands whatever the design is."""

    ground: Height
    outlines: list[Array]
    """The plot's rings on the ground, each of shape (corners, 3)."""
    faces: Array
    material: Array
    names: list[str]
    """For each face, what pointing at it says."""
    centre: Array
    radius_m: float
    """Of the ground that is drawn."""
    contours: tuple[Array, ...] = ()
    """Level lines of the terrain, each of shape (points, 3)."""

    @cached_property
    def cells(self) -> Array:
        """The ground as faces: rings of a disc, or just one if it is one plane."""
        turns = np.linspace(0, 2 * np.pi, 2 * _GROUND_CELLS + 1)
        reach = np.linspace(0, self.radius_m, _GROUND_CELLS // 2 + 1)[:, None]
        east, north = self.centre[0] + reach * np.cos(turns), self.centre[1] + reach * np.sin(turns)
        nodes = np.stack([east, north, self.ground(east, north)], axis=-1)
        if np.abs(np.diff(nodes[..., 2], 2, axis=0)).max() < _NUDGE_M / 4:
            nodes = nodes[[0, -1]]
        corners = nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]
        return np.stack(corners, axis=2).reshape(-1, 4, 3)

    @property
    def rim(self) -> Array:
        return self.cells[-2 * _GROUND_CELLS :, 1]


@dataclass(frozen=True, eq=False)
class World:
    site: Scenery
    faces: Array
    """The panels first, then any mirrors, and then the site's faces."""
    material: Array
    modules: Array
    """Shape (panels, 2): how many modules lie along each panel and up it."""
    empty: Array
    """The places that stay empty, as faces."""
    is_flush: bool = False
    """Whether the panels lie on the roof, which then hides their backs."""

    @cached_property
    def normals(self) -> Array:
        normals = normals_of(self.faces)
        return normals / np.linalg.norm(normals, axis=1, keepdims=True).clip(1e-12)

    def name_of(self, face: int) -> str:
        place = face - (len(self.faces) - len(self.site.faces))
        return self.site.names[place] if place >= 0 else ""


def world_of(
    site: Scenery, placement: Placement | None, modules: Modules | None, sun: tuple[float, float]
) -> World:
    """``modules`` stand as they do under this ``sun``. The sunlight model has none."""
    mirrors = _mirrors(placement) if placement else np.empty((0, 4, 3))
    if modules is None:
        assert placement is not None
        panels, empty = _plain_panels(placement, sun), np.empty((0, 4, 3))
        counts = np.ones((len(panels), 2), int)
    else:
        panels, empty = modules.runs, np.vstack([modules.left_out, modules.unwired])
        counts = modules.run_modules
    kinds = np.repeat([Material.PANEL, Material.MIRROR], [len(panels), len(mirrors)])
    faces = np.vstack([_upward(panels), _upward(mirrors), site.faces])
    return World(site, faces, np.append(kinds, site.material), counts, empty, placement is None)


def site_of(project: Project, placement: Placement | None) -> Scenery:
    """A rectangle may turn and slope with its rows, so it comes from the ``placement``."""
    plot = project.plot
    if not isinstance(plot, PolygonPlot):
        assert placement is not None

        def slope(east_m: Array, north_m: Array) -> Array:
            y_m = from_map(east_m, north_m, placement.azimuth_deg)[1]
            return placement.ground_z_m(y_m) + project.terrain.height_m(east_m, north_m)

        rings = [np.column_stack(placement.to_map(*it.T)) for it in placement.setting_out.boundary]
        return _site(slope, rings, [])
    regions, ground = plot_area(plot).plot, project.terrain.height_m
    tolerance_m = np.ptp(np.vstack([region[0] for region in regions]), axis=0).max() / _DETAIL
    solids = list(_solids(project, plot, tolerance_m))
    outline = shapely.union_all(shapely.get_parts(geometry(regions)))
    outline = outline.simplify(tolerance_m).segmentize(10 * tolerance_m)
    rings = shapely.get_rings(shapely.get_parts(outline))
    site = _site(ground, [shapely.get_coordinates(ring) for ring in rings], solids)
    return replace(site, contours=_contours(project, site)) if project.has_terrain else site


def _contours(project: Project, site: Scenery) -> tuple[Array, ...]:
    disc = shapely.Point(site.centre[:2]).buffer(site.radius_m)
    lines = (shapely.LineString(it.points_m) for it in contours(project.terrain).lines)
    pieces = shapely.get_parts(shapely.intersection(list(lines), disc))
    flat = [shapely.get_coordinates(it) for it in pieces if it.length]
    return tuple(np.column_stack([it, site.ground(*it.T)]) for it in flat)


_Solid: TypeAlias = tuple[str, Material, Array]


def _site(ground: Height, rings: list[Array], solids: list[_Solid]) -> Scenery:
    corners = np.vstack(rings)
    centre = (corners.min(axis=0) + corners.max(axis=0)) / 2
    faces = np.vstack([np.empty((0, 4, 3)), *(faces for _, _, faces in solids)])
    plot_m = np.hypot(*(corners - centre).T).max()
    # A tree beside the plot belongs in the picture, but a distant tower must not shrink it.
    around_m = np.hypot(*(faces[..., :2].reshape(-1, 2) - centre).T)
    radius_m = 1.12 * around_m[around_m < 3 * plot_m].max(initial=plot_m)
    counts = [len(faces) for _, _, faces in solids]
    return Scenery(
        ground=ground,
        outlines=[np.column_stack([ring, ground(*ring.T)]) for ring in rings],
        faces=faces,
        material=np.repeat([material for _, material, _ in solids], counts).astype(int),
        names=np.repeat([name for name, _, _ in solids], counts).tolist(),
        centre=np.append(centre, ground(centre[:1], centre[1:])),
        radius_m=float(radius_m),
    )


def _solids(project: Project, plot: PolygonPlot, tolerance_m: float) -> Iterator[_Solid]:
    beneath = partial(surface_height_m, project)
    for solid in buildings(project):
        shape, top = _simplified(solid.regions, tolerance_m), solid.top.height_m
        yield solid.name, Material.ROOF, _lid(shape, top)
        yield solid.name, Material.WALL, _walls(shape, top, beneath)
    raised = [obstacle for obstacle in plot.obstacles if obstacle.height_m > 0]
    for obstacle, solid in zip(raised, obstacle_solids(project, raised), strict=True):
        shape, top = _simplified(solid.regions, tolerance_m), solid.top.height_m
        name = f"{obstacle.name or 'An obstacle'}, {obstacle.height_m:g} m high"
        faces = np.vstack([_lid(shape, top), _walls(shape, top, beneath)])
        if obstacle.centre and _TREE.search(obstacle.name):
            yield name, Material.COLUMN, faces
            yield name, Material.TREE, _tree(obstacle) + np.append(obstacle.centre, solid.foot_m)
        else:
            yield name, Material.OBSTACLE, faces


def _tree(tree: Obstacle) -> Array:
    """Return the faces of a trunk and a crown that stand on the origin."""
    turns = np.linspace(0, 2 * np.pi, _TREE_SIDES + 1)
    reach, height = (_TREE_PROFILE * (tree.radius_m, tree.height_m)).T[..., None]
    nodes = np.stack(np.broadcast_arrays(reach * np.cos(turns), reach * np.sin(turns), height), -1)
    corners = nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]
    return np.stack(corners, axis=2).reshape(-1, 4, 3)


def _simplified(regions: tuple[Region, ...], tolerance_m: float) -> shapely.Geometry:
    shape = geometry(regions)
    # A thin wall would not survive the plot's tolerance.
    return shapely.orient_polygons(shape.simplify(min(tolerance_m, shape.area / shape.length / 8)))


def _lid(shape: shapely.Geometry, top: Height) -> Array:
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(shape))
    corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, [0, 1, 2, 2]]
    return _upward(np.dstack([corners, top(corners[..., 0], corners[..., 1])]))


def _walls(shape: shapely.Geometry, top: Height, beneath: Height) -> Array:
    """Return each side from the surface just outside it up to the top, if that is higher."""
    rings = map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(shape)))
    ends = np.vstack([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
    along = np.diff(ends, axis=1)
    along /= np.linalg.norm(along, axis=2, keepdims=True).clip(1e-12)
    beside = ends + _NUDGE_M * (along[..., ::-1] * (1, -1) + 2 * along * [[1], [-1]])
    high = top(ends[..., 0], ends[..., 1])
    low = np.minimum(beneath(beside[..., 0], beside[..., 1]), high)
    walls = np.hstack([np.dstack([ends, low]), np.dstack([ends, high])[:, ::-1]])
    return walls[(high - low).max(axis=1) > 5 * _NUDGE_M]


def _upward(faces: Array) -> Array:
    """Wind faces so that their upper side is the outer one, and keep their first edge along."""
    return np.where(normals_of(faces)[:, 2, None, None] < -1e-9, faces[:, [1, 0, 3, 2]], faces)


def _between(placement: Placement, ends: Array, low: Array, high: Array) -> Array:
    """Return faces from the rows' ends, and y and z of two edges."""
    corners = ((1, low), (0, low), (0, high), (1, high))
    points = [(*placement.to_map(ends[:, end], y), z) for end, (y, z) in corners]
    return np.array(points).transpose(2, 0, 1)


def _plain_panels(placement: Placement, sun: tuple[float, float]) -> Array:
    out, (_, ahead, up) = placement.setting_out, sun_in_row_frame(*sun, placement.azimuth_deg)
    panels = []
    for face in placement.faces:
        standing = placement.standing(face, ahead, up)
        edges = (np.array(placement.on_face(standing, out.row, share)) for share in (0, 1))
        panels.append(_between(placement, out.segments, *edges))
    return np.vstack(panels)


def _mirrors(placement: Placement) -> Array:
    out, mirrors = placement.setting_out, [np.empty((0, 4, 3))]
    for face in placement.faces:
        if face.reflectance is not None and len(out.row) > 1:
            standing = placement.standing(face)
            tops = np.array(placement.on_face(standing, out.row[:-1], 1))
            feet = np.array(placement.on_face(standing, out.row[1:], 0))
            mirrors.append(_between(placement, out.segments[1:], tops, feet))
    return np.vstack(mirrors)
