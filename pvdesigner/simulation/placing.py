"""Put a rack's tables on a surface, in three steps: find the places, read their shade, choose."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.errors import InputError
from pvdesigner.land.polygon.area import Region
from pvdesigner.land.surface import Surface
from pvdesigner.physics.geometry import rectangle
from pvdesigner.physics.geometry.field import Face, RowGrid, Tables, some_designs
from pvdesigner.physics.geometry.placement import Placement, Places, SettingOut, Spots
from pvdesigner.physics.geometry.placing.bands import TableRules, TableRuns
from pvdesigner.physics.geometry.rows import from_map
from pvdesigner.project.model import Project
from pvdesigner.project.setting_out import (
    clamp_gap_m,
    has_tables,
    is_set_out,
    shadow_reach_m,
    table_strings,
)
from pvdesigner.simulation.edits import EDITS, Action, Edit, apply_edits, spot_at
from pvdesigner.simulation.sizing import Sizing
from pvdesigner.weather.records import Weather

if TYPE_CHECKING:
    from pvdesigner.physics.geometry.placing.choice import Choice
    from pvdesigner.physics.geometry.placing.tables import Blocks
    from pvdesigner.physics.obstacles.kept import Readings
    from pvdesigner.simulation.surroundings.search import Surroundings
    from pvdesigner.simulation.terrain.following import Followed, Following

_MOST_BANDS = 20_000


@dataclass(frozen=True)
class Racks:
    """A population's rows before they meet the ground."""

    grid: RowGrid
    faces: tuple[Face, ...]
    designs: Columns

    def __getitem__(self, some: slice) -> "Racks":
        faces = tuple(some_designs(face, some) for face in self.faces)
        designs = {name: values[some] for name, values in self.designs.items()}
        return Racks(some_designs(self.grid, some), faces, designs)

    @property
    def is_edited(self) -> bool:
        return EDITS in self.designs and bool((self.designs[EDITS] != "").any())


class Placed(NamedTuple):
    """Every place for a table in a population, and which are built."""

    runs: TableRuns
    blocks: "Blocks"
    readings: "Readings | None"
    choice: "Choice"
    lacking: Array
    """The modules taken out by hand, as :func:`apply_edits` gives them."""
    standing: TableRuns
    """The built tables alone."""
    followed: "Followed | None" = None
    """On uneven ground, how the places stand. Each run is then one table."""


class Placing:
    """A project's rules for setting out, on one surface. Kernels are loaded on first use."""

    def __init__(
        self,
        project: Project,
        surface: Surface,
        sizing: Sizing,
        weather: Weather | None,
        following: "Following | None" = None,
    ) -> None:
        self.following = following
        self._project, self._surface, self._sizing = project, surface, sizing
        rack, clamp_m = project.mounting, clamp_gap_m(project)
        self.rules, self._least_modules = TableRules(surface.module_m), 1
        if is_set_out(project):
            self._least_modules = rack.min_group_modules
            self.rules = TableRules(
                step_m=surface.module_m + clamp_m,
                clamp_m=clamp_m,
                gap_m=max(rack.table_gap_m - clamp_m, 0.0) if has_tables(project) else 0.0,
                on_grid=rack.alignment == "grid",
                road_every_m=0.0 if rack.road_every_m == "off" else rack.road_every_m,
                road_width_m=rack.road_width_m,
            )
        self._is_unbroken = not (self.rules.road_every_m or has_tables(project) or following)
        self._has_gaps = bool(clamp_m or self.rules.gap_m or self.rules.road_every_m)
        # Unbroken rows in the open keep the published formula, to which their results are tied.
        surrounded = bool(project.get("plot.obstacles")) or not project.horizon.is_level
        self._samples_rows, self._weather = self._has_gaps or surrounded, weather

    def whole_rows(self, racks: Racks) -> Tables | None:
        """Return the surface's own sums, if its rows are single tables that nothing disturbs."""
        shifts = self.rules.on_grid and not self._surface.keeps_row_lengths
        disturbed = self._has_gaps or shifts or self._least_modules > 1 or racks.is_edited
        return self._surface.whole_rows(racks.grid) if self._is_unbroken and not disturbed else None

    def places_at_most(self, racks: Racks) -> Array:
        """Return roughly how many tables each design has room for."""
        grid = self._spaced(racks.grid)
        return self._surface.area_m2 / (
            grid.pitch_m * self._lengths(racks)[:, -1] * self.rules.step_m
        )

    def covered_m2(self, racks: Racks) -> Array:
        """Return the ground that all places for tables serve, each with its row's whole pitch."""
        from pvdesigner.physics.geometry.placing.tables import set_tables

        grid = self._spaced(racks.grid)
        bands = self._surface.bands(grid, racks.designs)
        runs, _ = set_tables(bands, self.rules, self._lengths(racks))
        design = np.repeat(np.arange(len(grid)), np.diff(runs.design_runs))
        columns = np.bincount(design, runs.tables * runs.columns, len(grid))
        return columns * self.rules.step_m * grid.pitch_m

    def place(self, racks: Racks, among: "Surroundings | None") -> Placed:
        """Take the three steps, and then make the changes by hand."""
        from pvdesigner.physics.geometry.placing.choice import Choice, choose
        from pvdesigner.physics.geometry.placing.cover import built_runs
        from pvdesigner.physics.geometry.placing.tables import set_tables

        grid, designs, tiers = self._spaced(racks.grid), racks.designs, self._tiers(racks)
        bands = self._surface.bands(grid, designs)
        runs, blocks = set_tables(bands, self.rules, self._lengths(racks))
        followed = None
        if self.following is not None:
            followed = self.following.follow(runs, bands, self.rules.clamp_m, grid, racks.faces[0])
            runs = followed.tables

        readings = losses = None
        if among is not None and among.has_obstacles:
            readings, losses = among.read(runs, grid, racks.faces)
            runs = readings.runs

        choice = choose(
            runs,
            losses,
            rows=grid.rows,
            most_loss=designs.get("max_shade_pct", np.full(len(grid), 100)) / 100,
            least_columns=self._least_modules / (tiers * len(racks.faces)),
            sunniness=followed.sunniness if followed else None,
        )
        lacking = np.empty((0, 5), np.int64)
        if racks.is_edited:
            runs, run = runs.singly()
            choice = Choice(*(part[run] for part in choice))
            built, lacking = apply_edits(
                designs[EDITS], runs, choice.built, grid, racks.faces, tiers
            )
            choice = choice._replace(built=built, in_rows=choice.in_rows | built)
            if readings is not None:
                readings = readings._replace(
                    runs=runs, lookout=readings.lookout[run], lost=readings.lost[run]
                )
        standing = built_runs(runs, choice.built)
        return Placed(runs, blocks, readings, choice, lacking, standing, followed)

    def tables(self, racks: Racks, placed: Placed) -> Tables:
        """Sum the built tables up for the energy models.

        The land of tables that are left out is still paid for. Otherwise a search would gain by
        leaving out every other one.
        """
        from pvdesigner.physics.geometry.placing.row_cover import cover_of

        runs, grid, count = placed.runs, self._spaced(racks.grid), len(racks.grid)
        reach_m = shadow_reach_m(self._project) if self._has_gaps else None
        cover = cover_of(placed.standing, grid, racks.faces[0], reach_m)
        if self._weather is not None and self._samples_rows:
            from pvdesigner.simulation.surroundings.ragged import sampled_cover

            shortest_m = self._lengths(racks)[:, -1] * runs.step_m
            site = self._project, self._surface, self._weather
            gap_share = runs.gap_m / (shortest_m + runs.gap_m)
            cover = sampled_cover(cover, placed.standing, grid, racks.faces, gap_share, *site)
        slots_m = runs.tables * (runs.columns * runs.step_m + runs.gap_m) * placed.choice.in_rows
        design = np.repeat(np.arange(count), np.diff(runs.design_runs))
        removed = np.zeros((count, len(racks.faces)), np.int64)
        np.add.at(removed, (placed.lacking[:, 0], placed.lacking[:, 3]), 1)
        return Tables(
            rows=cover.rows,
            length_m=cover.columns * self._surface.module_m,
            front_share=1 - cover.inner_share,
            ends=cover.ends,
            land_m2=self._surface.occupied_m2(grid, np.bincount(design, slots_m, count)),
            shadow_share=cover.shadow_share,
            solid_share=cover.solid_share,
            sky_share=cover.sky_share,
            removed=removed,
        )

    def set_out(self, racks: Racks, among: "Surroundings | None") -> SettingOut:
        """Put the rows of a population of one design on the ground."""
        grid = self._spaced(racks.grid)
        azimuth_deg = float(grid.azimuth_deg[0])
        ground = self._surface.ground(azimuth_deg)
        boundary, buildable = (_rings(it, azimuth_deg) for it in (ground.plot, ground.buildable))
        if self.whole_rows(racks) is not None:
            bands = self._surface.bands(racks.grid, racks.designs)
            length_m = rectangle.whole_length_m(bands.right_m - bands.left_m, self.rules.step_m)
            segments = ((bands.left_m + bands.right_m)[:, None] + length_m[:, None] * (-1, 1)) / 2
            row = np.arange(len(segments))
            return SettingOut(row, segments, float(bands.front_y_m[0]), boundary, buildable)
        placed = self.place(racks, among)
        tables, run = placed.runs.singly()
        built, in_rows, loss = (part[run] for part in placed.choice)
        first = tables.band[in_rows].min() if in_rows.any() else 0
        row, length_m = tables.band - first, tables.columns * tables.step_m
        places = Places(*(part[in_rows] for part in (row, tables.left_m, length_m, loss, built)))
        row, segments = places.runs()
        _, table, *spot = placed.lacking.T
        out = SettingOut(
            row,
            segments,
            float(tables.front_y_m[0] - first * grid.pitch_m[0]),
            boundary,
            buildable,
            None if self._is_unbroken and not racks.is_edited else places,
            self._roads(placed.blocks, segments),
            Spots((np.cumsum(built) - 1)[table], *spot),
        )
        if self.following is None or placed.followed is None:
            return out
        level = Placement(grid, racks.faces, out, 0.0, clamp_m=self.rules.clamp_m)
        footings = self.following.footings(placed.followed, built, in_rows, first, level)
        row, left_m, length_m = (part[places.built] for part in places[:3])
        segments = np.column_stack([left_m, left_m + length_m])
        return replace(out, row=row, segments=segments, footings=footings)

    def edit_at(
        self, racks: Racks, among: "Surroundings | None", point: Sequence[float], *, singly: bool
    ) -> Edit | None:
        """Return the change that a click on one design's plan asks for, if there is a place there.

        Where tables have several columns it removes a whole one, unless it acts ``singly``.
        """
        east_m, north_m = point = round(point[0], 2), round(point[1], 2)  # As it will be written.
        placed = self.place(racks, among)
        tables, run = placed.runs.singly()
        tiers = int(self._tiers(racks)[0])
        spot = spot_at(point, tables, 0, self._spaced(racks.grid), racks.faces, tiers)
        if spot is None:
            return None
        if not placed.choice.built[run[spot[0]]] or [0, *spot] in placed.lacking.tolist():
            return Edit(Action.FILL, east_m, north_m)
        whole = tables.columns[spot[0]] > 1 and not singly
        return Edit(Action.REMOVE_TABLE if whole else Action.REMOVE_MODULE, east_m, north_m)

    def _roads(self, blocks: "Blocks", segments: Array) -> Array:
        """Return the roads that have tables on both sides."""
        if not (self.rules.road_every_m and len(segments)):
            return np.empty((0, 2))
        width_m, origin_m = self.rules.road_width_m, blocks.origin_m[0]
        period_m = blocks.length_m[0] + width_m
        block = (segments.mean(axis=1) - origin_m) // period_m
        right_m = origin_m + np.arange(block.min() + 1, block.max() + 1) * period_m
        return np.column_stack([right_m - width_m, right_m])

    def _spaced(self, grid: RowGrid) -> RowGrid:
        """Upright rows with no gap would be endless in number."""
        least_m = np.sqrt(self._surface.area_m2) / _MOST_BANDS
        return replace(grid, pitch_m=np.maximum(grid.pitch_m, least_m))

    def _tiers(self, racks: Racks) -> Array:
        return self._sizing.tiers(racks.faces[0])

    def _lengths(self, racks: Racks) -> Array:
        """Return (designs, kinds): the columns of each table that may be ordered, longest first."""
        if strings := table_strings(self._project):
            tiers = self._tiers(racks)
            with suppress(InputError):  # Equipment that cannot be wired is still drawn.
                per_string = self._sizing.table_string_modules(tiers) / tiers
                return np.ceil(per_string[:, None] * strings - 1e-9).astype(np.int64)
        columns = self._project.mounting.table_modules if has_tables(self._project) else 1
        return np.full((len(racks.grid), 1), columns)


def _rings(regions: tuple[Region, ...], azimuth_deg: float) -> tuple[Array, ...]:
    rings = (ring.T for region in regions for ring in region)
    return tuple(np.column_stack(from_map(east, north, azimuth_deg)) for east, north in rings)
