"""A plot of any outline, filled with whole tables."""

from collections.abc import Callable, Iterator
from dataclasses import fields
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.quantity import Quantity
from pvdesigner.base.variables import Limit, Role, Variable
from pvdesigner.land.polygon.area import Region, buildable_area, geometry
from pvdesigner.land.protocol import Land
from pvdesigner.physics.geometry.field import RowGrid, Tables
from pvdesigner.physics.geometry.placement import Places, SettingOut
from pvdesigner.physics.geometry.rows import from_map
from pvdesigner.project.model import Project
from pvdesigner.project.polygon import PolygonPlot
from pvdesigner.weather.records import Location

if TYPE_CHECKING:
    from pvdesigner.physics.geometry.fill import Bands

_BATCH = 256  # So many designs are filled at a time, which bounds the memory.
_MOST_BANDS = 20_000
_ANY_DEPTH_M = 1e9
_TRIED_OFFSETS = 16


class Choice(NamedTuple):
    """Which of the places for tables are built."""

    runs: Array
    """Shape (designs, 2): the start and stop of each design's run of bands."""
    kept: Array
    """How many tables each band keeps."""
    loss: Array | None = None
    """For a single design, the share of its usable light that each place loses to obstacles."""


Chooser: TypeAlias = Callable[[slice, RowGrid, "Bands"], Choice]
"""Takes some designs, their grid and their bands."""


def most_tables(some: slice, grid: RowGrid, bands: "Bands") -> Choice:
    """Choose where nothing but the rows casts shade."""
    from pvdesigner.physics.geometry.fill import best_runs

    tables = bands.band_tables.astype(float)
    return Choice(best_runs(bands.first_band, tables, grid.rows), tables)


def sum_over_runs(values: Array, runs: Array) -> Array:
    """Add up the bands' values, along the first axis, over each design's run."""
    running = np.concatenate([np.zeros((1, *values.shape[1:])), np.cumsum(values, axis=0)])
    return running[runs[:, 1]] - running[runs[:, 0]]


class Polygon(Land):
    is_stepped = True
    results = (Quantity("built_rows", "Rows built", "", 0),)

    def __init__(self, project: Project, location: Location) -> None:
        super().__init__(project, location)
        plot, rack = project.plot, project.mounting
        assert isinstance(plot, PolygonPlot)
        self.area = buildable_area(plot)
        self.area_m2, self._edges = self.area.area_m2, self.area.edges
        self.description = (
            f"{self.area_m2:,.0f} m², of which {self.area.buildable_m2:,.0f} m² are buildable"
        )
        self._hull = np.array(geometry(self.area.buildable).convex_hull.exterior.coords)
        sides = np.vstack([np.roll(ring, -1, axis=0) - ring for ring, *_ in self.area.plot])
        self.side_deg = float(np.degrees(np.arctan2(*sides[np.hypot(*sides.T).argmax()])))
        self._table_m, self._gap_m = rack.table_modules * self.module_m, rack.table_gap_m
        most_shade = rack.max_shade_pct if plot.obstacles else (100.0, 100.0)
        self.variables = (
            Variable(
                "offset",
                "Offset",
                "",
                "mounting.offset",
                *rack.offset,
                (0, 1),
                role=Role.OFFSET,
                relaxable=False,
                if_missing=tuple(np.unique(np.linspace(*rack.offset, _TRIED_OFFSETS, False))),
            ),
            Variable(
                "max_shade_pct",
                "Shade limit",
                "%",
                "mounting.max_shade_pct",
                *most_shade,
                (0, 100),
                decimals=1,
                role=Role.SELECTION,
                relaxable=False,
                if_missing=most_shade[1:],
            ),
        )

    def span_m(self, azimuth_deg: Array) -> Array:
        east, north = self._hull.T
        return np.ptp(from_map(east, north, azimuth_deg[:, None])[1], axis=1)

    def room_m(self, azimuth_deg: Array) -> Array:
        """``rows`` is only an upper limit here, so no design needs to be squeezed."""
        return np.full(azimuth_deg.shape, _ANY_DEPTH_M)

    def place(self, grid: RowGrid, designs: Columns, choose: Chooser = most_tables) -> Tables:
        """Tables that are left out still shade their neighbours, and their land is still paid for.

        Otherwise a search would gain by leaving out every other one.
        """
        from pvdesigner.physics.geometry.fill import sum_runs

        sums, ends = np.zeros((5, len(grid))), np.zeros((8, len(grid)))
        for some, part, bands in self._filled(grid, designs):
            runs, kept, _ = choose(some, part, bands)
            sums[0, some], sums[1, some], ends[:, some] = sum_runs(bands, runs, part.pitch_m)
            counts = np.column_stack([kept, kept > 0, bands.band_tables > 0])
            sums[2:, some] = sum_over_runs(counts, runs).T
        places_m, front_m, tables, built_rows, rows = sums
        return Tables(
            rows,
            tables * self._table_m,
            np.divide(front_m, places_m, out=np.ones(len(grid)), where=places_m > 0),
            ends,
            places_m * (1 + self._gap_m / self._table_m) * grid.pitch_m,
            {"built_rows": built_rows.astype(np.int64)},
        )

    def limits(self, grid: RowGrid, tables: Tables) -> list[Limit]:
        count = np.rint(tables.length_m / self._table_m)
        return [Limit("plot.parts", "Number of tables", "", count, 1, False, relaxable=False)]

    def set_out(self, grid: RowGrid, designs: Columns, choose: Chooser = most_tables) -> SettingOut:
        ((some, part, bands),) = self._filled(grid, designs)
        ((first, stop),), _, loss = choose(some, part, bands)
        band = np.repeat(np.arange(bands.first_band[1]), bands.band_tables)
        stretch = np.repeat(np.arange(len(bands.tables)), bands.tables)
        along = np.arange(len(band)) - (np.cumsum(bands.tables) - bands.tables)[stretch]
        left = bands.left_m[stretch] + along * (self._table_m + self._gap_m)
        loss = np.zeros(len(band)) if loss is None else loss
        within = (band >= first) & (band < stop)
        built = loss[within] <= designs["max_shade_pct"][0] / 100
        lengths = np.full(len(built), self._table_m)
        places = Places(band[within] - first, left[within], lengths, loss[within], built)
        return SettingOut(
            *places.runs(),
            float(bands.front_y_m[0] - first * part.pitch_m[0]),
            _rings(self.area.plot, grid.azimuth_deg[0]),
            _rings(self.area.buildable, grid.azimuth_deg[0]),
            places,
        )

    def _filled(self, grid: RowGrid, designs: Columns) -> Iterator[tuple[slice, RowGrid, "Bands"]]:
        from pvdesigner.physics.geometry.fill import fill  # Loads numba.

        # Upright rows with no gap would be endless in number.
        pitch_m = np.maximum(grid.pitch_m, max(np.ptp(self._hull, axis=0)) / _MOST_BANDS)
        whole = RowGrid(grid.rows, pitch_m, grid.footprint_m, grid.azimuth_deg)
        for start in range(0, len(grid), _BATCH):
            some = slice(start, start + _BATCH)
            part = RowGrid(*(np.array(getattr(whole, it.name)[some], float) for it in fields(grid)))
            bands = fill(
                self._edges,
                azimuth_deg=part.azimuth_deg,
                pitch_m=part.pitch_m,
                footprint_m=part.footprint_m,
                offset=designs["offset"][some],
                table_m=self._table_m,
                gap_m=self._gap_m,
            )
            yield some, part, bands


def _rings(regions: tuple[Region, ...], azimuth_deg: float) -> tuple[Array, ...]:
    rings = (ring.T for region in regions for ring in region)
    return tuple(np.column_stack(from_map(east, north, azimuth_deg)) for east, north in rings)
