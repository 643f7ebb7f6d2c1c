"""The side view of flush modules: an upright cut through the roof, and the shadows on it."""

from collections.abc import Sequence

import numpy as np
import shapely

from pvdesigner.base.arrays import Array
from pvdesigner.base.compass import compass_point
from pvdesigner.land.polygon.area import geometry
from pvdesigner.land.roofs.solids import Solid, buildings, obstacle_solids, top_edges
from pvdesigner.mountings.drawing.shapes import Dimension, Drawing, ShapeRole, Shapes, outlines
from pvdesigner.physics.geometry.rows import from_map, sun_in_row_frame
from pvdesigner.project.model import Project
from pvdesigner.simulation.drawing.section import behind_walls, runs_of
from pvdesigner.simulation.modules import Modules

_MOST_CUTS = 60
_MODULE_SAMPLES, _GROUND_SAMPLES = 24, 300
_FAR_M = 1e6


class RoofSection:
    """Cuts down the face with the most modules, where it meets the most of them."""

    def __init__(self, project: Project, modules: Modules) -> None:
        roofs, self._count = buildings(project), len(modules)
        obstacles = obstacle_solids(project, project.value("plot.obstacles"))
        self._edges = top_edges([*roofs, *obstacles])
        corners = (
            modules.corners if len(modules) else np.vstack([modules.unwired, modules.left_out])
        )
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 3] - corners[:, 0])
        _, face, counts = np.unique(
            normals.round(3), axis=0, return_inverse=True, return_counts=True
        )
        main = corners[face.ravel() == counts.argmax()]
        down = main[0, 0] - main[0, 3]
        self._azimuth_deg = float(np.degrees(np.arctan2(down[0], down[1])) % 360)
        self._tilt_deg = float(np.degrees(np.arctan2(-down[2], np.hypot(*down[:2]))))

        x = self._framed(corners)[..., 0]
        tried = np.unique(self._framed(main)[..., 0].mean(axis=1).round(3))
        tried = tried[np.argsort(np.abs(tried - tried.mean()))[:_MOST_CUTS]]
        met = (x.min(axis=1) < tried[:, None]) & (tried[:, None] < x.max(axis=1))
        self._x_m, cut = float(tried[met.sum(axis=1).argmax()]), met[met.sum(axis=1).argmax()]
        self._panels = np.array([self._through(it) for it in corners[cut]])
        self._normals = normals[cut]
        self._ground_m = float(project.terrain.height_m(*corners[cut, 0, :2].T).min())
        self._roofs, self._obstacles = self._pieces(roofs), self._pieces(obstacles)

    def under(self, elevation_deg: float, azimuth_deg: float) -> Drawing:
        """Return the cut under one sun. The main face looks to the left."""
        panels, ground_m = self._panels, self._ground_m
        points = np.vstack([panels.reshape(-1, 2), self._roofs.reshape(-1, 2)])
        (left, _), (right, top) = points.min(axis=0), points.max(axis=0)
        width = max(right - left, top - ground_m)
        near = self._obstacles.reshape(-1, 2)
        near = near[(near[:, 0] > left - width / 2) & (near[:, 0] < right + width / 2)]
        frame = np.vstack([points, np.minimum(near, (np.inf, top + width / 2)), (left, ground_m)])
        ground = np.array([[(left - 20 * width, ground_m), (right + 20 * width, ground_m)]])
        found = {
            ShapeRole.GROUND: ground,
            ShapeRole.BUILDING: self._roofs,
            ShapeRole.OBSTACLE: self._obstacles,
        }
        found[ShapeRole.PANEL] = panels if self._count else panels[:0]
        _, ahead, up = sun_in_row_frame(elevation_deg, azimuth_deg, self._azimuth_deg)
        sun, caption = None, "The sun is down."
        if up > 0:
            sun = float(-ahead / np.hypot(ahead, up)), float(up / np.hypot(ahead, up))
            toward = np.array(sun_in_row_frame(elevation_deg, azimuth_deg, 0.0))
            is_lit = self._normals @ toward > 0
            shaded = self._in_shade(panels[is_lit], _MODULE_SAMPLES, toward)
            found[ShapeRole.PANEL_SHADOW] = np.vstack([shaded, panels[~is_lit]])[
                : self._count * _MODULE_SAMPLES
            ]
            beside = np.array([[(left - 3 * width, ground_m), (right + 3 * width, ground_m)]])
            found[ShapeRole.GROUND_SHADOW] = self._in_shade(beside, _GROUND_SAMPLES, toward)
            caption = _caption(is_lit, len(shaded) > 0)
        shapes = {role: Shapes(it) for role, it in found.items() if len(it)}
        side = compass_point(self._azimuth_deg)
        heading = f"Cut through the {self._tilt_deg:.0f}° face, with {side} to the left"
        return Drawing(shapes, frame, sun, caption, heading, self._dimensions())

    def _dimensions(self) -> tuple[Dimension, ...]:
        if not len(self._roofs):
            return ()
        tops, ground_m = self._roofs[:, 2:].reshape(-1, 2), self._ground_m
        (left, eaves), right, ridge = tops[tops[:, 0].argmin()], tops[:, 0].max(), tops[:, 1].max()
        return (
            Dimension((left, ground_m), (left, eaves), f"{eaves - ground_m:.2f} m", "left"),
            Dimension((right, ground_m), (right, ridge), f"{ridge - ground_m:.2f} m", "right"),
            Dimension((left, ground_m), (right, ground_m), f"{right - left:.2f} m", "below"),
        )

    def _framed(self, points: Array) -> Array:
        """Return the distance from the origin across the cut and to the right in it, and z."""
        x, y = from_map(points[..., 0], points[..., 1], self._azimuth_deg)
        return np.stack([x, -y, points[..., 2]], axis=-1)

    def _on_map(self, u_m: Array) -> Array:
        return np.stack(from_map(self._x_m, -u_m, -self._azimuth_deg), axis=-1)

    def _through(self, corners: Array) -> Array:
        """Return the two points, left first, at which the cut crosses a module's sides."""
        start = self._framed(corners)
        side = np.roll(start, -1, axis=0) - start
        crossed = (start[:, 0] > self._x_m) != (start[:, 0] + side[:, 0] > self._x_m)
        share = (self._x_m - start[crossed, :1]) / side[crossed, :1]
        ends = (start[crossed] + share * side[crossed])[:, 1:]
        return ends[ends[:, 0].argsort()]

    def _pieces(self, solids: Sequence[Solid]) -> Array:
        """Return (pieces, 4, 2): the solids' outlines in the cut, each with its top last."""
        line, found = (
            shapely.LineString(self._on_map(np.array([-_FAR_M, _FAR_M]))),
            [np.empty((0, 4, 2))],
        )
        for solid in solids:
            for piece in shapely.get_parts(line.intersection(geometry(solid.regions))):
                if not piece.is_empty:
                    ends = shapely.get_coordinates(piece)[[0, -1]]
                    east, north = ends.T
                    u = -from_map(east, north, self._azimuth_deg)[1]
                    z = solid.top.height_m(east, north)
                    foot = self._ground_m
                    found.append(outlines((u[0], foot), (u[1], foot), (u[1], z[1]), (u[0], z[0])))
        return np.vstack(found)

    def _in_shade(self, lines: Array, samples: int, toward: Array) -> Array:
        def are_dark(spots: Array) -> Array:
            points = np.column_stack([self._on_map(spots[:, 0]), spots[:, 1]])
            return behind_walls(points, self._edges, toward)

        return runs_of(lines, samples, are_dark)


def _caption(is_lit: Array, shaded: bool) -> str:
    if not is_lit.any():
        return "The sun is behind these modules."
    if shaded:
        return "A shadow lies on some of these modules."
    return "No shadow lies on these modules." if is_lit.all() else "The sun is behind one face."
