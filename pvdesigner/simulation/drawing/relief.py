"""The side view of rows on terrain or on roofs: a true section through the ground."""

from collections.abc import Callable
from functools import partial

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.compass import compass_point
from pvdesigner.land.roofs.solids import obstacle_solids, surface_height_m
from pvdesigner.land.terrain.walls import wall_faces
from pvdesigner.mountings.drawing.shapes import (
    Angle,
    Dimension,
    Drawing,
    ShapeRole,
    Shapes,
    outlines,
)
from pvdesigner.physics.geometry.placement import Placement
from pvdesigner.physics.geometry.rows import from_map, sun_in_row_frame
from pvdesigner.project.model import Project
from pvdesigner.simulation.drawing.face_shade import behind_hills
from pvdesigner.simulation.drawing.section import best_places, obstacle_cuts, runs_of

_MOST_ROWS = 8
_OWN_TABLE_M = 0.3
"""What a ray meets so soon is the table that it starts from."""
_GROUND_POINTS, _PANEL_POINTS = 400, 32


def uneven_side(
    project: Project, placement: Placement, elevation_deg: float, azimuth_deg: float
) -> Drawing:
    """Cut across the rows where that meets the most tables, and show the first of them."""
    section = _Section(
        project, placement, sun_in_row_frame(elevation_deg, azimuth_deg, placement.azimuth_deg)
    )
    shapes, sun, caption = section.solids(), None, "The sun is down."
    if elevation_deg > 0:
        shapes |= section.shadows(shapes)
        ahead, above = np.array(section.toward[1:]) / np.hypot(*section.toward[1:])
        sun, caption = (float(-ahead), float(above)), _caption(shapes)
    bearing_deg = placement.azimuth_deg % 360
    heading = (
        f"← {compass_point(bearing_deg)}, {bearing_deg:.0f}° · "
        f"a section through {len(section.row)} of {len(placement.rows):,} rows"
    )
    angle = _angle(placement, shapes[ShapeRole.PANEL].points[len(section.row) - 1])
    return Drawing(shapes, section.frame(), sun, caption, heading, section.dimensions(), (angle,))


class _Section:
    """Its points are u, which runs from the front row to the back, and the height."""

    def __init__(
        self, project: Project, placement: Placement, toward: tuple[float, float, float]
    ) -> None:
        self._project, self._placement, self.toward = project, placement, toward
        out, self._x_m = placement.setting_out, best_places(placement, -np.inf)[0]
        cut = (out.segments[:, 0] < self._x_m) & (self._x_m < out.segments[:, 1])
        self.row = out.row[cut][: _MOST_ROWS // len(placement.faces)]
        self._standings = [placement.standing(face, *toward[1:]) for face in placement.faces]
        self._left_m = -placement.front_y_m(self.row[0])
        self._right_m = placement.grid.footprint_m[0] - placement.front_y_m(self.row[-1])

    def frame(self) -> Array:
        face, ground = (
            self._placement.faces[0],
            self._on_ground(np.linspace(self._left_m, self._right_m)),
        )
        return np.vstack([ground, np.add(ground, (0, face.top_m(0)[0] + face.slant_m[0] / 4))])

    def solids(self) -> dict[ShapeRole, Shapes]:
        placement = self._placement
        east, north, up = self._corners(self.row, np.full(len(self.row), self._x_m), 0.0)[
            :, [0, 3]
        ].T
        panels = np.array([-from_map(east, north, placement.azimuth_deg)[1], up]).T
        beyond_m = self._right_m - self._left_m + 10
        ground = self._on_ground(
            np.linspace(self._left_m - beyond_m, self._right_m + beyond_m, _GROUND_POINTS)
        )
        shares = (0.5,) if placement.faces[0].turns else (0.2, 0.8)
        tops = np.vstack([panels[:, 0] + it * (panels[:, 1] - panels[:, 0]) for it in shares])
        shapes = {
            ShapeRole.GROUND: Shapes(np.stack([ground[:-1], ground[1:]], axis=1)),
            ShapeRole.PANEL: Shapes(panels),
            ShapeRole.POST: Shapes(np.stack([tops, self._on_ground(tops[:, 0])], axis=1)),
        }
        if obstacles := [it for it in self._project.get("plot.obstacles") or () if it.height_m > 0]:
            start, end, owner = obstacle_cuts(placement, obstacles, [self._x_m])[0].T
            tops_m = np.array([it.top.z_m for it in obstacle_solids(self._project, obstacles)])
            feet = [(u, self._on_ground(u)[:, 1]) for u in (start, end)]
            top_m = tops_m[owner.astype(int)]
            shapes[ShapeRole.OBSTACLE] = Shapes(outlines(*feet, (end, top_m), (start, top_m)))
        return shapes

    def shadows(self, solids: dict[ShapeRole, Shapes]) -> dict[ShapeRole, Shapes]:
        is_dark = self._darkness()
        found = {
            ShapeRole.PANEL_SHADOW: runs_of(solids[ShapeRole.PANEL].points, _PANEL_POINTS, is_dark),
            ShapeRole.GROUND_SHADOW: runs_of(solids[ShapeRole.GROUND].points, 1, is_dark),
        }
        return {role: Shapes(lines) for role, lines in found.items() if len(lines)}

    def dimensions(self) -> tuple[Dimension, ...]:
        fronts = [(u, z) for u, z in self._on_ground(-self._placement.front_y_m(self.row)).tolist()]
        found = [
            Dimension(fronts[at], fronts[at + 1], f"pitch {self._placement.pitch_m:.2f} m", "below")
            for at in np.flatnonzero(np.diff(self.row) == 1)[:1]
        ]
        run_m, rise_m = np.subtract(fronts[-1], fronts[0])
        if abs(rise_m) > 0.05:
            verb = "rises" if rise_m > 0 else "falls"
            label = f"the ground {verb} by {abs(rise_m):.1f} m in {run_m:.0f} m"
            found.append(Dimension(fronts[0], fronts[-1], label, "below", len(found)))
        return tuple(found)

    def _on_ground(self, u_m: Array) -> Array:
        east, north = self._placement.to_map(self._x_m, -u_m)
        return np.column_stack([u_m, surface_height_m(self._project, east, north)])

    def _corners(self, row: Array, left_m: Array, length_m: Array | float) -> Array:
        corners = partial(self._placement.corners, sun=self.toward)
        return np.vstack([corners(it, row, left_m, length_m) for it in self._standings])

    def _darkness(self) -> Callable[[Array], Array]:
        """Return what says of points whether a table, a wall or a hill hides the sun from them."""
        placement, out = self._placement, self._placement.setting_out
        sun = np.array([*placement.to_map(*self.toward[:2]), self.toward[2]])
        length_m = np.diff(out.segments)[:, 0]
        aside_m = np.abs(out.segments.mean(axis=1) - self._x_m) - length_m
        near = (out.row <= self.row[-1] + _MOST_ROWS) & (aside_m < _MOST_ROWS * placement.pitch_m)
        tables = self._corners(out.row[near], out.segments[near, 0], length_m[near])
        casters = np.vstack([tables, wall_faces(self._project)])
        rays = np.broadcast_to(-sun, (len(casters), 1, 3))
        axes = np.hstack([casters[:, [1, 3]] - casters[:, :1], rays])
        usable = np.abs(np.linalg.det(axes)) > 1e-9
        inverse, corner = np.linalg.inv(axes[usable]), casters[usable, 0]

        def is_dark(spots: Array) -> Array:
            points = np.column_stack([*placement.to_map(self._x_m, -spots[:, 0]), spots[:, 1]])
            along, across, distance = np.einsum("pck,ckj->jpc", points[:, None] - corner, inverse)
            hit = (
                (distance > _OWN_TABLE_M) & (along > 0) & (along < 1) & (across > 0) & (across < 1)
            )
            return hit.any(axis=1) | behind_hills(self._project, points, sun)

        return is_dark


def _caption(shapes: dict[ShapeRole, Shapes]) -> str:
    if ShapeRole.PANEL_SHADOW not in shapes:
        return "Nothing shades these tables."
    shaded_m, whole_m = (
        np.linalg.norm(np.diff(shapes[role].points, axis=1), axis=2).sum()
        for role in (ShapeRole.PANEL_SHADOW, ShapeRole.PANEL)
    )
    return f"Here {100 * shaded_m / whole_m:.0f} % of the tables' width lies in shade."


def _angle(placement: Placement, panel: Array) -> Angle:
    (u0, z0), (u1, z1) = panel.tolist()
    size_deg = float(np.degrees(np.arctan2(z1 - z0, u1 - u0)))
    if placement.faces[0].turns:
        return Angle(
            ((u0 + u1) / 2, (z0 + z1) / 2), (u1, z1), size_deg, f"turned {abs(size_deg):.0f}°"
        )
    return Angle((u0, z0), (u1, z1), size_deg, f"tilt {placement.faces[0].tilt_deg[0]:.1f}°")
