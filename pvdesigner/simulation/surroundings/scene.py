"""Set one design's modules up for the ray tracer, and aim its rays at the sun and the sky."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.threads import in_parallel, slices
from pvdesigner.land.polygon.area import walls
from pvdesigner.physics.electrical.bypass import CELLS_ACROSS
from pvdesigner.physics.geometry.field import Stance
from pvdesigner.physics.geometry.placement import Placement
from pvdesigner.physics.geometry.rows import from_map, sun_in_row_frame
from pvdesigner.physics.irradiance import iam
from pvdesigner.physics.irradiance.light import Record
from pvdesigner.physics.obstacles import rays
from pvdesigner.physics.obstacles.rays import BY_ALL, BY_ROWS, STATES, Scene, block_loss
from pvdesigner.physics.obstacles.substrings import Tallies
from pvdesigner.project.horizon import Horizon
from pvdesigner.project.model import Project
from pvdesigner.simulation.kernel_inputs import Shading
from pvdesigner.simulation.modules import refuse_too_many
from pvdesigner.simulation.surroundings.poses import wiring_of
from pvdesigner.simulation.terrain.tracing import UnevenRays
from pvdesigner.simulation.wiring.plan import StringPlan
from pvdesigner.simulation.wiring.traced_shade import TracedStrings

BY_HORIZON = 2
"""After the tracer's two kinds of shade: that of the horizon alone."""
_SKY_RAYS, _BAND_RAYS, _BAND_DEG = 2000, 180, 0.5
_GOLDEN_DEG = 180 * (3 - 5**0.5)
_ROTATIONS, _LEAST_RAYS = 7, 16
_RAYS_ALONG, _MODULE_SKY_RAYS = 4, 300
_MOST_SUNS, _SUN_STEP = 5000, np.radians(0.75)
_LANDSCAPE_RAYS = 4
"""Up a cell. A third of a cell in shadow can cost a whole block, which one ray would miss."""


class Tracer:
    def __init__(
        self,
        project: Project,
        placement: Placement,
        shading: Shading,
        plan: StringPlan | None = None,
    ) -> None:
        """With a ``plan``, each of its strings carries one current."""
        refuse_too_many(placement)
        self._placement, self._shading, self._horizon = placement, shading, project.far_horizon
        self._wiring, self._scene = wiring_of(project), _scene(project, placement)
        self._to_sun: Callable[..., Array] = rays.trace
        self._to_sky: Callable[..., Array] = rays.trace
        if placement.setting_out.footings:
            uneven = UnevenRays(project, placement)
            self._to_sun, self._to_sky = uneven.to_sun, uneven.to_sky
        if plan and len(self._scene.walls) and not self._scene.stacked:
            # The edge of a shadow bypasses a substring long before it reaches a cell's middle.
            columns = _RAYS_ALONG * self._scene.columns
            self._scene = self._scene._replace(columns=columns, cell_columns=_RAYS_ALONG)
        self._strings = TracedStrings(plan, placement, self._scene) if plan else None
        if self._strings:
            self._scene = self._scene._replace(strings=self._strings.places)
            self._strings.count_sky(self._hidden_sky())

    def beam(self, record: Record, sin_tilt: Array, light: Array) -> tuple[Array, Array]:
        """Return the shares that ``rays.trace`` finds dark, and the usable light that is lost.

        ``light`` (records, faces, 2) is the beam and the diffuse light behind the glass. Of many
        records, those with like suns share a ray.
        """
        lit = np.flatnonzero(record.beam > 0)
        toward = np.column_stack(
            [*from_map(record.east, record.north, self._placement.azimuth_deg), record.up]
        )
        traced, shared = lit, np.arange(len(lit))
        if len(lit) > _MOST_SUNS:
            cell = np.rint(toward[lit] / _SUN_STEP).astype(np.int64) @ (1, 1000, 1000_000)
            # The order is shuffled, or every cell would be traced at the edge where the sun enters.
            order = np.random.default_rng(0).permutation(len(lit))
            _, first, shared[order] = np.unique(cell[order], return_index=True, return_inverse=True)
            traced = lit[order[first]]
        toward, edges = np.array(toward[traced], float), self._edges(sin_tilt[traced])
        dark, lost = np.zeros((*light.shape[:2], STATES)), np.zeros(light.shape[:2])
        strings, by_blocks = self._strings, self._wiring.sections > 0 and not self._strings
        step = strings.suns_at_once if strings else max(len(traced), 1)
        for start in range(0, len(traced), step):
            some, own = slice(start, start + step), (start <= shared) & (shared < start + step)
            records, sun = lit[own], shared[own] - start
            tallies = strings.tallies(len(toward[some])) if strings else Tallies()
            found = self._on_all_cores(
                self._to_sun, toward[some], edges[some], self._shading.beam, by_blocks, tallies
            )
            dark[records], (beam, diffuse) = found[sun, :, :STATES], light[records].T
            if strings:
                lost[records] = strings.lost_to_shadows(tallies, sun, light[records])
            elif by_blocks:
                for face, states in enumerate(
                    found[..., STATES:].astype(np.float32).swapaxes(0, 1)
                ):
                    lost[records, face] = block_loss(states[sun], beam[face], diffuse[face])
            else:
                lost[records] = beam.T * dark[records, :, BY_ALL]
        if strings:
            lost += strings.lost_to_sky(light, light.sum(axis=2) - lost)
        return dark, lost

    def sky(self, sin_tilt: Array) -> Array:
        """Return the share of its open view that each face keeps, record by record.

        The axes are the face; BY_ROWS, BY_ALL or BY_HORIZON; before and behind the glass; the even
        sky and the horizon band; and the record.
        """
        sines, views = self._sky_views
        if len(sines) == 1:
            return np.moveaxis(views, 0, -1)
        shares = [np.interp(sin_tilt, sines, it) for it in np.eye(len(sines))]
        return np.tensordot(views, shares, (0, 0))

    @property
    def rows_sky_view(self) -> float:
        """The share of an open sky that the rows leave to each other, if they do not turn."""
        return self._view(np.sin(np.radians(self._placement.faces[0].tilt_deg[0])), None)[
            0, BY_ROWS, 0, 0
        ]

    @cached_property
    def _sky_views(self) -> tuple[Array, Array]:
        face = self._placement.faces[0]
        shares = np.linspace(-1, 1, _ROTATIONS) if face.turns and face.tilt_deg[0] else np.ones(1)
        sines = np.sin(np.radians(face.tilt_deg[0] * shares))
        return sines, np.array([self._view(sin, self._horizon) for sin in sines])

    def _hidden_sky(self) -> Array:
        """Return the share of the even sky that each module's place loses. Trackers lie flat."""
        toward = np.column_stack(sun_in_row_frame(*_spiral(_MODULE_SKY_RAYS), 0.0))
        edges = self._edges(np.zeros(len(toward)))
        y0, z0, y1, z1 = edges[0].T
        cos_i = np.maximum(toward[:, 1:] @ (z1 - z0, y0 - y1), 0)
        tallies = Tallies(weights=cos_i / cos_i.sum(axis=0), hidden=0.0 * self._scene.strings)
        self._to_sky(self._scene, toward, edges, self._shading.sky, False, tallies)
        return tallies.hidden

    def _view(self, sin_tilt: float, horizon: Horizon | None) -> Array:
        (elevation, bearing), ring = _spiral(_SKY_RAYS), np.arange(_BAND_RAYS)
        elevation = np.append(elevation, np.full(_BAND_RAYS, _BAND_DEG / 2))
        bearing = np.append(bearing, (ring + 0.5) * 360 / _BAND_RAYS)
        # The rays turn with the rows, so a scene that is turned as a whole gives the same result.
        toward = np.column_stack(sun_in_row_frame(elevation, bearing, 0.0))
        edges = self._edges(np.full(len(toward), sin_tilt))
        dark = self._on_all_cores(self._to_sky, toward, edges, self._shading.sky, False, Tallies())
        seen = np.ones(len(toward))
        if horizon:
            hills = horizon.elevation_deg(bearing + self._placement.azimuth_deg)
            seen = np.clip(0.5 + (elevation - hills) / _BAND_DEG, 0, 1)
        views = np.empty((edges.shape[1], 3, 2, 2))
        for face, (y0, z0, y1, z1) in enumerate(edges[0]):
            cos_i = np.maximum(toward @ (0, z1 - z0, y0 - y1) / np.hypot(y1 - y0, z1 - z0), 0)
            glass = iam.beam_transmission(cos_i, self._wiring.glass_terms)
            left = seen * np.array([1 - dark[:, face, BY_ROWS], 1 - dark[:, face, BY_ALL], seen**0])
            for kind, some in enumerate((slice(_SKY_RAYS), slice(_SKY_RAYS, None))):
                weights = np.array([cos_i, cos_i * glass])[:, some] / max(cos_i[some].sum(), 1e-12)
                views[face, :, :, kind] = left[:, some] @ weights.T
        return views

    def _on_all_cores(
        self,
        trace: Callable[..., Array],
        toward: Array,
        edges: Array,
        rows_shade: bool,
        wired: bool,
        tallies: Tallies,
    ) -> Array:
        """Each core takes a share of the directions, and so of the strings' tallies."""

        def part(some: slice) -> Array:
            own = Tallies(tallies.strings[some])
            return trace(self._scene, toward[some], edges[some], rows_shade, wired, own)

        return np.concatenate(in_parallel(part, slices(len(toward), _LEAST_RAYS)))

    def _edges(self, sin_tilt: Array) -> Array:
        """Return the ``faces`` of ``rays.trace``. Only a tracker follows ``sin_tilt``."""
        edges = np.empty((len(sin_tilt), len(self._placement.faces), 4))
        for index, face in enumerate(self._placement.faces):
            sin, cos, forward, y, z, slant = self._placement.standing(face)
            dy, dz = np.array(-forward * slant * cos), np.array(slant * sin)
            if face.turns:
                middle_y, middle_z = y + dy / 2, z + dz / 2
                dy, dz = -slant * np.sqrt(1 - sin_tilt**2), slant * sin_tilt
                y, z = middle_y - dy / 2, middle_z - dz / 2
            if face.stance is Stance.DOME_BACK:
                y, z, dy, dz = y + dy, z + dz, -dy, -dz
            edges[:, index] = np.column_stack(np.broadcast_arrays(y, z, y + dy, z + dz))
        return edges


def _spiral(count: int) -> tuple[Array, Array]:
    """Return elevations and bearings. A spiral at the golden angle covers the sky evenly."""
    turns = np.arange(count)
    return np.degrees(np.arcsin((turns + 0.5) / count)), turns * _GOLDEN_DEG


def _scene(project: Project, placement: Placement) -> Scene:
    module, out = project.module, placement.setting_out
    halves = 2 if module.cells == "half-cut" else 1
    stacked, cells = module.orientation == "landscape", module.cells_long
    if stacked:
        lines, block = CELLS_ACROSS * _LANDSCAPE_RAYS, (cells, CELLS_ACROSS // 3 * _LANDSCAPE_RAYS)
    else:
        lines, block = halves * cells, (CELLS_ACROSS // 3, cells)
    filled = out.segments[:, 1] - out.segments[:, 0] > module.along_m / 2
    bands = np.arange(out.row.max(initial=0) + 1)
    front_y = placement.front_y_m(bands)
    x0, y0, x1, y1, top = walls(project.shading_obstacles).T
    ends = (*from_map(x0, y0, placement.azimuth_deg), *from_map(x1, y1, placement.azimuth_deg))
    return Scene(
        front_y_m=front_y,
        ground_z_m=placement.ground_z_m(front_y),
        first_run=np.searchsorted(out.row[filled], np.arange(len(bands) + 1)),
        runs=np.array(out.segments[filled], float),
        walls=np.column_stack([*ends, top]),
        module_m=module.along_m + placement.clamp_m,
        columns=halves * cells if stacked else CELLS_ACROSS,
        lines=placement.tiers * lines,
        cell_lines=_LANDSCAPE_RAYS if stacked else 1,
        block_columns=block[0],
        block_lines=block[1],
        stacked=stacked,
        halves=halves,
        cell_columns=1,
        strings=np.empty((0, 0, placement.tiers), np.int64),
    )
