"""The share of a whole population's light that obstacles and the far horizon leave."""

from dataclasses import replace
from functools import partial

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.land.polygon.area import longest_side_deg
from pvdesigner.land.polygon.land import Choice, Polygon, sum_over_runs
from pvdesigner.land.protocol import Land
from pvdesigner.physics.geometry.field import Face, RowField, RowGrid, Shade, Stance, even_field
from pvdesigner.physics.geometry.fill import Bands, best_runs
from pvdesigner.physics.geometry.placement import SettingOut
from pvdesigner.physics.obstacles.losses import KEPT, SUMS, WORTH, Rows, Tally, shade_bands
from pvdesigner.physics.obstacles.patches import Sources
from pvdesigner.physics.obstacles.strips import LIGHT, USABLE, Poses, weigh
from pvdesigner.project.model import Project
from pvdesigner.simulation.surroundings.poses import poses_of, widening_m, wiring_of
from pvdesigner.simulation.surroundings.site import site_light, site_walls
from pvdesigner.weather.records import Weather

YEAR, WINTER = 0, 1
_FINELY_READ_M2, _LONGEST_STRIDE = 150_000, 2.25


class Surroundings:
    """Places a project's tables among its obstacles, and says what light they keep."""

    def __init__(
        self, project: Project, weather: Weather, land: Land, extremes: tuple[RowGrid, Face]
    ) -> None:
        """``extremes`` are the designs with every variable at its lowest, and at its highest."""
        self._project, self._land, self._wiring = project, land, wiring_of(project)
        frame_deg = longest_side_deg(project.plot) if project.plot.shape == "polygon" else 0.0
        perez = project.get("model.sky") == "perez"
        self._light = site_light(weather, perez, project.far_horizon, frame_deg)
        self._walls = None
        if obstacles := project.shading_obstacles:
            assert isinstance(land, Polygon)
            grid, face = extremes
            widening = widening_m(project.module) if self._wiring.sections else 0.0
            middle_deg = float((grid.azimuth_deg.mean() - frame_deg) % 180)
            self._walls = site_walls(land.area, obstacles, self._light, widening, middle_deg)
            top_m = min(face.top_m(0).max(), project.limits.top_height_m)
            self._heights_m = float(face.clearance_m.min()), float(top_m)

    def field(
        self, grid: RowGrid, faces: tuple[Face, ...], designs: Columns, season: int = YEAR
    ) -> RowField:
        """The tables are chosen by the year's light, whatever the season of the shade."""
        land, kept = self._land, np.ones((2, len(grid)))
        poses = self._poses(grid, faces, designs)
        if self._walls is None:
            tables = land.place(grid, designs)
        else:
            assert isinstance(land, Polygon)
            tables = land.place(grid, designs, partial(self._choose, poses, designs, season, kept))
        shade = Shade(kept[LIGHT], kept[USABLE], np.ones(len(grid)), 1 - kept[USABLE], kept[LIGHT])
        if self._project.far_horizon:
            shade = self._behind_horizon(shade, poses, 1 - tables.front_share, season)
        return even_field(grid, faces, tables, land.slope_deg, designs, shade)

    def in_winter(self, field: RowField) -> Shade:
        shade = self.field(field.grid, field.faces, field.designs, WINTER).shade
        assert shade is not None
        return shade

    def set_out(self, grid: RowGrid, faces: tuple[Face, ...], designs: Columns) -> SettingOut:
        if self._walls is None:
            return self._land.set_out(grid, designs)
        assert isinstance(self._land, Polygon)
        choose = partial(self._choose, self._poses(grid, faces, designs), designs, YEAR, None)
        return self._land.set_out(grid, designs, choose)

    def sky_kept(self, field: RowField) -> tuple[Array, Array]:
        """Return the share of the even sky that the horizon leaves a front row, and all rows."""
        poses = self._poses(field.grid, field.faces, field.designs)
        suns = len(self._light.patches.visited)
        views = []
        for sources in (self._light.behind[YEAR], self._light.open[YEAR]):
            sky = sources._replace(light=sources.light * (np.arange(len(sources.light)) >= suns))
            front, inner = self._totals(poses, sky)[LIGHT]
            views.append(np.array([front, front + field.inner_share * (inner - front)]))
        front, every = _ratio(*views)
        return front, every

    def _poses(self, grid: RowGrid, faces: tuple[Face, ...], designs: Columns) -> Poses:
        if faces[0].stance is Stance.BACKTRACKING:  # A row that turns out to be alone does not.
            grid = replace(grid, rows=self._land.place(grid, designs).rows)
        tier_m, sources = self._project.module.slant_m, self._light.open[YEAR]
        framed = replace(grid, azimuth_deg=grid.azimuth_deg - self._light.frame_deg)
        return poses_of(framed, faces, self._land.slope_deg, tier_m, sources)

    def _totals(self, poses: Poses, sources: Sources) -> Array:
        """Return all light by measure, by whether there is a row ahead, and by design."""
        nothing = np.empty((2, 0, 0), np.float32)
        return weigh(poses, self._wiring, sources, nothing).totals.sum(axis=2).transpose(1, 2, 0)

    def _behind_horizon(self, shade: Shade, poses: Poses, inner: Array, season: int) -> Shade:
        light = self._light
        totals = [
            self._totals(poses, it[season]) for it in (light.open, light.behind, light.chained)
        ]
        free, behind, chained = (it[:, 0] + inner * (it[:, 1] - it[:, 0]) for it in totals)
        factors = _ratio(behind, chained)
        return shade._replace(
            light=shade.light * factors[LIGHT],
            power=shade.power * factors[USABLE],
            open_plane=_ratio(totals[0][LIGHT, 0], totals[2][LIGHT, 0]),
            loss=1 - shade.power * _ratio(behind, free)[USABLE],
        )

    def _choose(
        self,
        poses: Poses,
        designs: Columns,
        season: int,
        kept: Array | None,
        some: slice,
        grid: RowGrid,
        bands: Bands,
    ) -> Choice:
        """Fill in the shares of light and usable light ``kept``, or else give each place's loss."""
        walls = self._walls
        assert walls is not None
        poses = Poses(*(part[some] for part in poses))
        poses = poses._replace(layer=walls.layers(poses.azimuth_deg))
        tops = poses.low_z_m + poses.slant_m[:, None] * np.sin(np.radians(poses.tilt_deg))
        low_m, high_m = self._heights_m
        table = walls.table(
            min(low_m, poses.low_z_m.min()), max(high_m, tops.max()), int(poses.layer.max())
        )
        probes = weigh(poses, self._wiring, self._light.behind[YEAR], table.reading)
        if season == WINTER:
            more = weigh(poses, self._wiring, self._light.behind[WINTER], table.reading)
            probes = probes._replace(
                reading=np.hstack([probes.reading, more.reading]),
                totals=np.hstack([probes.totals, more.totals]),
            )
        most = np.array(designs["max_shade_pct"][some], float) / 100
        lengths = grid.pitch_m, grid.footprint_m
        stride = float(np.clip(np.sqrt(self._land.area_m2 / _FINELY_READ_M2), 1, _LONGEST_STRIDE))
        rows = Rows(poses.azimuth_deg, *lengths, most, self._land.module_m, walls.corner, stride)
        results = np.zeros((bands.first_band[-1], SUMS + 2 * probes.totals.shape[1]))
        loss = np.zeros(bands.tables.sum() if kept is None else 0)
        read = partial(shade_bands, bands, rows, probes, walls.mesh, table)

        every = np.column_stack([bands.first_band[:-1], bands.first_band[1:]])
        read(Tally(every, np.ones(len(results), bool), results, loss))
        runs = best_runs(bands.first_band, results[:, WORTH].copy(), grid.rows)
        if (cut := runs != every).any():  # The outer rows of a shorter run have lost a neighbour.
            outer = np.zeros(len(results), bool)
            outer[(runs - (0, 1))[cut]] = True
            read(Tally(runs, outer, results, loss))
        if kept is not None:
            sums = sum_over_runs(results[:, SUMS + 4 * season :], runs).T
            kept[:, some] = _ratio(sums[::2] - sums[1::2], sums[::2])
        return Choice(runs, results[:, KEPT], loss if kept is None else None)


def _ratio(part: Array, whole: Array) -> Array:
    return np.divide(part, whole, out=np.ones(whole.shape), where=whole > 1e-6)
