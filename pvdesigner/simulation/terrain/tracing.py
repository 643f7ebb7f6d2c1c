"""Set one design on uneven ground up for the ray tracer of :mod:`physics.terrain.rays`."""

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.land.terrain.walls import wall_tops
from pvdesigner.physics.geometry.field import Stance
from pvdesigner.physics.geometry.placement import Placement
from pvdesigner.physics.geometry.rows import from_map
from pvdesigner.physics.obstacles.rays import STATES, Scene
from pvdesigner.physics.obstacles.substrings import Tallies
from pvdesigner.physics.terrain.hills import skyline_slopes
from pvdesigner.physics.terrain.rays import Stands, trace_tables
from pvdesigner.project.model import Project

_BEARINGS = 120
_NEAREST_M = 2.0


class UnevenRays:
    """Stands in for ``obstacles.rays.trace`` where tables have footings of their own."""

    def __init__(self, project: Project, placement: Placement) -> None:
        out, face = placement.setting_out, placement.faces[0]
        assert out.footings and out.places
        footings, built = out.footings, out.places.built
        half_height_m = float(face.top_m(0)[0]) - footings.pivot_m
        pivot_z_m, skyline = (
            footings.foot_m[built] + footings.pivot_m,
            np.empty((len(out.row), 2, 0)),
        )
        footprint_m = float(placement.grid.footprint_m[0])
        if project.has_terrain and project.model.horizon_shading:
            middles = placement.to_map(
                footings.middle_m[built], placement.front_y_m(out.row) - footprint_m / 2
            )
            eyes = [
                np.column_stack([*middles, pivot_z_m + side * half_height_m]) for side in (-1, 1)
            ]
            bearing_deg = placement.azimuth_deg + np.arange(_BEARINGS) * 360 / _BEARINGS
            ground = project.terrain.ground
            skyline = np.stack(
                [skyline_slopes(ground, it, bearing_deg, _NEAREST_M) for it in eyes], 1
            )
        east, north, z = wall_tops(project).T
        walls = np.array([*from_map(east, north, placement.azimuth_deg), z]).T.reshape(-1, 6)
        self._stands = Stands(
            np.array(out.row, np.int64),
            pivot_z_m,
            footings.along[built],
            footings.rise[built],
            skyline.astype(np.float32),
            np.ascontiguousarray(walls),
            footings.pivot_m,
            half_height_m,
            placement.pitch_m,
            footprint_m,
        )
        limit, truly = (
            np.radians(face.tilt_deg[0]),
            face.stance is Stance.TRACKING or len(placement.rows) < 2,
        )
        self._tracker = np.array([np.sin(limit), np.cos(limit), truly] if face.turns else [], float)

    def to_sun(
        self,
        scene: Scene,
        toward: Array,
        faces: Array,
        rows_shade: bool,
        wired: bool,
        tallies: Tallies,
    ) -> Array:
        """Each tracker turns to each sun by its own slopes."""
        return trace_tables(
            scene, self._stands, toward, faces, self._tracker, rows_shade, wired, tallies
        )[0]

    def to_sky(
        self,
        scene: Scene,
        toward: Array,
        faces: Array,
        rows_shade: bool,
        wired: bool,
        tallies: Tallies,
    ) -> Array:
        """The dark shares are of the light on level rows, so they hold what tipping changes."""
        dark, cos_i = trace_tables(
            scene, self._stands, toward, faces, np.empty(0), rows_shade, wired, tallies
        )
        dy, dz = (faces[..., 2:] - faces[..., :2]).transpose(2, 0, 1)
        level = (toward[:, 1:2] * dz - toward[:, 2:] * dy) / np.hypot(dy, dz)
        gain = np.divide(cos_i, level, np.ones(level.shape), where=level > 1e-6)
        return 1 - gain[..., None] * (1 - dark[..., :STATES])
