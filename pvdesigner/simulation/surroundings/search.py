"""The share of a whole population's light that obstacles and the far horizon leave."""

from dataclasses import replace
from functools import cached_property
from itertools import product

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.land.surface import Surface
from pvdesigner.land.terrain.walls import Relief
from pvdesigner.physics.geometry.field import Face, RowField, RowGrid, Shade, Tables
from pvdesigner.physics.geometry.placing.bands import TableRuns
from pvdesigner.physics.geometry.rows import from_map
from pvdesigner.physics.obstacles import reading
from pvdesigner.physics.obstacles.kept import Readings, Taken, taken_from
from pvdesigner.physics.obstacles.reading import Groups, Rows
from pvdesigner.physics.obstacles.strips import (
    BEHIND,
    EVEN,
    LIGHT,
    OPEN,
    SKY,
    USABLE,
    Poses,
    Probes,
    weigh,
)
from pvdesigner.physics.obstacles.table import ShadeTable
from pvdesigner.physics.vectors import WIDTH
from pvdesigner.project.model import Project
from pvdesigner.project.setting_out import clamp_gap_m, shadow_reach_m
from pvdesigner.simulation.surroundings.poses import poses_of, reads_finely, wiring_of
from pvdesigner.simulation.surroundings.site import SiteWalls, site_light, site_walls
from pvdesigner.simulation.wiring.searched_shade import in_series
from pvdesigner.weather.records import Weather

_FINELY_READ_M2, _LONGEST_STRIDE = 150_000, 2.25
_REMEMBERED_BYTES = 2**25
_ACROSS_DEG = 50
_ASIDE = 0.4
"""How far along a row the rays toward walls travel for each metre across it."""
_NO_LAYERS = np.empty((0, 0, WIDTH), np.float32)


class Surroundings:
    """Reads the shade of obstacles at every place, and says what light the built tables keep."""

    def __init__(
        self, project: Project, weather: Weather, surface: Surface, extremes: tuple[RowGrid, Face]
    ) -> None:
        """``extremes`` are the designs with every variable at its lowest, and at its highest."""
        self._project, self._surface, self._wiring = project, surface, wiring_of(project)
        perez = project.get("model.sky") == "perez"
        self.light = site_light(weather, perez, project.far_horizon, surface.frame_deg)
        self.has_obstacles = project.has_shading_walls
        grid, face = extremes
        self._middle_deg = float((grid.azimuth_deg.mean() - surface.frame_deg) % 180)
        top_m = min(face.top_m(0).max(), project.limits.top_height_m)
        self._heights_m = float(face.clearance_m.min()), float(top_m)
        self._table: ShadeTable | None = None
        self._known: dict[bytes, tuple[Array, Array, Array]] = {}
        self._known_bytes = 0

    def prepare(self, grid: RowGrid, faces: tuple[Face, ...]) -> None:
        """Let the shade table serve these designs. Call it before threads read parts of them."""
        face, (low_m, high_m) = faces[0], self._heights_m
        low_m, high_m = face.clearance_m.min(initial=low_m), face.top_m(0).max(initial=high_m)
        layers = 1 + int(self._layers(grid.azimuth_deg - self.light.frame_deg).max(initial=0))
        if self._table is not None:
            if (low_m, high_m) == self._heights_m and layers <= len(self._table.numbers):
                return
            layers = max(layers, len(self._table.numbers))
        turns = self._middle_deg + 90 * np.arange(layers - 1)
        along_m, across_m = shadow_reach_m(self._project), self._wiring.across_m
        corners = [(along_m, 0.0), (-along_m, 0.0)]
        if across_m:
            corners = list(product((along_m, -along_m), (across_m, -across_m)))
        x_m, y_m = np.transpose(corners)
        shifts_m = [tuple(zip(*from_map(x_m, y_m, -turn), strict=True)) for turn in turns]
        self._table = self._walls.table(low_m, high_m, [(), *shifts_m])
        self._heights_m = low_m, high_m

    @cached_property
    def _walls(self) -> SiteWalls:
        ground, project = self._surface.ground(0.0), self._project
        relief = Relief.of(project) if project.is_uneven else None
        return site_walls(
            ground, project.shading_obstacles, self.light, reads_finely(project), relief
        )

    def read(
        self, places: TableRuns, grid: RowGrid, faces: tuple[Face, ...]
    ) -> tuple[Readings, Array]:
        """Return what the places would lose, and that as the shares which decide what is built."""
        filled = np.concatenate([[0], np.cumsum(np.diff(places.first_run) > 0)])
        built = replace(grid, rows=np.minimum(grid.rows, np.diff(filled[places.first_band])))
        walls, table, poses = self._walls, self._table, self._poses(built, faces)
        assert table is not None
        turn, lengths = np.radians(poses.azimuth_deg), (grid.pitch_m + 0.0, grid.footprint_m + 0.0)
        fineness = _fineness(self._project, self._surface)
        rows = Rows._make((np.sin(turn), np.cos(turn), *lengths, walls.corner, *fineness))
        groups = reading.group_tables(places, rows, walls.mesh)
        lost, totals, sunlight = self._read_once(groups, rows, poses, table)
        middle_m = (faces[0].clearance_m + faces[0].top_m(0)) / 2
        rung = np.interp(middle_m, table.heights_m, np.arange(len(table.heights_m)))
        aside_m = _ASIDE * (grid.pitch_m - grid.footprint_m / 2)
        readings = Readings(
            groups.runs, walls.lookout_of[groups.square], lost, totals, sunlight, rung, aside_m
        )
        return readings, reading.usable_losses(places, groups.runs, lost, totals)

    def _read_once(
        self, groups: Groups, rows: Rows, poses: Poses, table: ShadeTable
    ) -> tuple[Array, Array, Array]:
        """Read each geometry that is new. Limits on rows and shade, and equipment, change none."""
        lone = poses.rotation_deg.sum(axis=1)  # A tracker that stands alone does not backtrack.
        shapes = poses.slant_m, poses.tilt_deg, poses.low_z_m, lone, groups.runs.front_y_m
        keys = [it.tobytes() for it in np.column_stack([*rows[:4], *shapes])]
        found = {key: self._known.get(key) for key in keys}
        new = np.array(
            list({key: at for at, key in enumerate(keys) if not found[key]}.values()), int
        )
        probes = self._weigh(Poses(*(part[new] for part in poses)), table.reading)
        lost = reading.read_groups(groups, new, rows, probes, self._walls.mesh, table)
        self._known_bytes += lost.nbytes + probes.sunlight.nbytes
        if self._known_bytes > _REMEMBERED_BYTES:
            self._known, self._known_bytes = {}, 0
        stop = 0
        for at, (design, size) in enumerate(
            zip(new, np.diff(groups.runs.design_runs)[new], strict=True)
        ):
            own, stop = slice(stop, stop + size), stop + size
            parts = lost[own], probes.totals[at : at + 1], probes.sunlight[at : at + 1]
            found[keys[design]] = self._known[keys[design]] = parts
        if len(new) == len(keys):
            return lost, probes.totals, probes.sunlight
        lost, totals, sunlight = map(np.concatenate, zip(*map(found.get, keys), strict=True))
        return lost, totals, sunlight

    def among_obstacles(
        self,
        readings: Readings,
        built: Array,
        standing: TableRuns,
        faces: tuple[Face, ...],
        strings: Array | None,
    ) -> Shade:
        """Return the shade of the built tables, with so many ``strings`` in series on a face."""
        assert self._table is not None
        taken = taken_from(readings, built, standing, self._table.lookouts)
        if strings is not None:
            taken = in_series(taken, readings.sunlight, self._project.module, strings)
        return _shade(readings.totals, readings.sunlight, taken, faces, self.light.sun_patches)

    def behind_horizon(self, grid: RowGrid, faces: tuple[Face, ...], tables: Tables) -> Shade:
        """Return the shade where there are no obstacles."""
        if self._project.far_horizon is None:
            ones, suns = (
                np.ones((len(grid), len(faces), 2), np.float32),
                len(self.light.patches.visited),
            )
            beam, each = np.broadcast_to(ones[..., None], (*ones.shape, suns)), np.ones(len(grid))
            return Shade(beam, ones, ones, each, each, 0 * each, self.light.sun_patches)
        probes = self._weigh(self._poses(replace(grid, rows=tables.rows), faces))
        cover = np.column_stack(
            [tables.inner_share if tables.sky_share is None else tables.sky_share] * 2
        )
        taken = Taken(cover, np.zeros((len(grid), 2, 2, 2)), 0 * probes.sunlight[:, :, 0])
        return _shade(probes.totals, probes.sunlight, taken, faces, self.light.sun_patches)

    def sky_kept(self, field: RowField) -> tuple[Array, Array]:
        """Return the share of the even sky that the horizon leaves a front row, and all rows."""
        totals = self._weigh(self._poses(field.grid, field.faces)).totals
        front, inner = totals[..., LIGHT, SKY].sum(axis=2, dtype=float).T
        every = front + (1 - field.tables.front_share) * (inner - front)
        return _ratio(front[BEHIND], front[OPEN]), _ratio(every[BEHIND], every[OPEN])

    def _weigh(self, poses: Poses, patterns: Array = _NO_LAYERS) -> Probes:
        return weigh(poses, self._wiring, self.light.sources, self.light.views, patterns)

    def _poses(self, grid: RowGrid, faces: tuple[Face, ...]) -> Poses:
        framed = replace(grid, azimuth_deg=grid.azimuth_deg - self.light.frame_deg)
        tier_m = self._project.module.slant_m + clamp_gap_m(self._project)
        poses = poses_of(framed, faces, self._surface.slope_deg, tier_m, self.light.open)
        return poses._replace(layer=self._layers(framed.azimuth_deg))

    def _layers(self, azimuth_deg: Array) -> Array:
        """Walls are widened along the rows at the middle of their range, or else across those."""
        across = np.abs((azimuth_deg - self._middle_deg + 90) % 180 - 90) > _ACROSS_DEG
        return (1 + across.astype(np.int64)) * (self._wiring.sections > 0)


def _fineness(project: Project, surface: Surface) -> tuple[float, float, float, float, bool]:
    """Return the last five of :class:`Rows`. On a large site the errors even out."""
    stride = float(np.clip(np.sqrt(surface.area_m2 / _FINELY_READ_M2), 1, _LONGEST_STRIDE))
    # Walls are widened by half a module for one whose blocks run its whole length. That holds only
    # for a reading at its middle.
    close = 1.5 if shadow_reach_m(project) < 0.4 * surface.module_m else -np.inf
    if reads_finely(project):
        return stride / 3, stride / 3, 3 / stride**2, close, False
    return stride / 3, 0.75, min(3 / stride**2, 0.75), close, True


def _shade(
    totals: Array, sunlight: Array, taken: Taken, faces: tuple[Face, ...], patches: Array
) -> Shade:
    """A dome's faces are its two sides. A tracker's one face is on each side in turn."""
    cover, lost, hidden = taken.cover[..., None, None], taken.lost, taken.hidden
    alone, inner = totals.astype(float).transpose(3, 1, 0, 2, 4, 5)
    light = alone + cover * (inner - alone)  # By view, design, side, measure, and beam or sky.
    swing, leaning = None, 1.0
    if faces[0].turns:
        whole_sky = light[BEHIND, ..., USABLE, SKY]
        ahead, back = _ratio(np.maximum(whole_sky - lost[..., USABLE, SKY], 0), whole_sky).T
        swing = (ahead - back) / np.maximum(ahead + back, 1e-6) * (whole_sky > 1e-6).all(axis=1)
        leaning = 1 + swing * (whole_sky @ (1, -1)) / np.maximum(whole_sky.sum(axis=1), 1e-6)
        leaning = np.maximum(leaning, 1e-6)[:, None, None]
    if len(faces) == 1:
        on_front = sunlight[:, 0, 0] >= sunlight[:, 1, 0]
        hidden = np.where(on_front, hidden[:, 0], hidden[:, 1])[:, None]
        light, lost = light.sum(axis=2, keepdims=True), lost.sum(axis=1, keepdims=True)
    left = np.maximum(light[BEHIND] - lost, 0)
    year, whole = left.sum(axis=(1, 3)), light.sum(axis=(2, 4))
    open_plane = alone[:, :, :, LIGHT].sum(axis=(2, 3))
    return Shade(
        beam=1 - hidden,
        sky=_ratio(left[..., SKY], light[BEHIND, ..., SKY]) / leaning,
        hills=_ratio(light[BEHIND, ..., SKY], light[EVEN, ..., SKY]),
        past_obstacles=_ratio(year[:, LIGHT], whole[BEHIND, :, LIGHT]),
        open_plane=_ratio(open_plane[OPEN], open_plane[EVEN]),
        loss=np.maximum(1 - _ratio(year[:, USABLE], whole[OPEN, :, USABLE]), 0),
        patches=patches,
        swing=swing,
    )


def _ratio(part: Array, whole: Array) -> Array:
    return np.divide(part, whole, out=np.ones(whole.shape), where=whole > 1e-6)
