"""A rectangular plot, which is fixed to the ground or, as in the paper, turns with its rows."""

from dataclasses import replace

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.variables import Limit
from pvdesigner.land.polygon.area import PlotArea
from pvdesigner.land.surface import Surface
from pvdesigner.physics.geometry import rectangle
from pvdesigner.physics.geometry.field import RowField, RowGrid, Tables, equal_rows
from pvdesigner.physics.geometry.placing.bands import Bands
from pvdesigner.project.from_rectangle import rectangle_rings
from pvdesigner.project.model import Project
from pvdesigner.project.plot import RectanglePlot, TurningPlot
from pvdesigner.weather.records import Location


class Rectangle(Surface):
    is_stepped = False

    def __init__(self, project: Project, location: Location) -> None:
        super().__init__(project, location)
        plot = project.plot
        assert isinstance(plot, TurningPlot | RectanglePlot)
        self.area_m2, self.slope_deg = plot.width_m * plot.depth_m, plot.slope_deg
        self.description = f"{plot.width_m:,.12g} m × {plot.depth_m:,.12g} m"
        self._bearing_deg: float | None = None
        left = right = back = front = 0.0
        if isinstance(plot, RectanglePlot):
            left, right = plot.setback_left_m, plot.setback_right_m
            back, front = plot.setback_back_m, plot.setback_front_m
            bearing = location.equator_deg if plot.bearing_deg == "equator" else plot.bearing_deg
            self._bearing_deg = bearing % 360
            if plot.row_direction == "along-edge":
                self.edge = self._bearing_deg, "plot.row_direction"
        self.side_deg = location.equator_deg if self._bearing_deg is None else self._bearing_deg
        self.keeps_row_lengths = self._bearing_deg is None or self.edge is not None
        self._last_turn = np.empty(0), np.empty(0), np.empty(0)
        self._plot = plot
        self._size_m = plot.width_m - left - right, plot.depth_m - back - front

    def _turn(self, azimuth_deg: Array) -> tuple[Array, Array]:
        """Return the sine and cosine of the angle from the plot's bearing to the rows'."""
        if self._bearing_deg is None or (azimuth_deg == self._bearing_deg).all():
            return np.zeros(azimuth_deg.shape), np.ones(azimuth_deg.shape)
        last = self._last_turn  # Scoring asks several times for the same designs.
        if not np.array_equal(azimuth_deg, last[0]):
            turn = np.radians(azimuth_deg - self._bearing_deg)
            sin, cos = (part * (np.abs(part) > 1e-12) for part in (np.sin(turn), np.cos(turn)))
            last = self._last_turn = azimuth_deg.copy(), sin, cos
        return last[1:]

    def _is_turned(self, sin: Array, cos: Array) -> Array:
        """Turned rows are clipped. The others keep their length even if they overrun the plot."""
        return (sin != 0) & ((cos != 0) | (self.edge is None))

    def _edge_m(self, sin: Array) -> Array:
        """Return the length of the edge that rows which are not turned run along."""
        return np.where(sin == 0, *self._size_m)

    def span_m(self, azimuth_deg: Array) -> Array:
        return rectangle.room_m(*self._size_m, *self._turn(azimuth_deg), self.module_m)

    def ground(self, azimuth_deg: float) -> PlotArea:
        facing_deg = azimuth_deg if self._bearing_deg is None else self._bearing_deg
        outer, inner = rectangle_rings(self._plot, facing_deg)
        return PlotArea(((outer,),), ((inner,),), self.area_m2, float(np.prod(self._size_m)))

    def bands(self, grid: RowGrid, designs: Columns) -> Bands:
        """The block of rows is centred on the plot, and each band has one stretch."""
        rows = np.rint(grid.rows).astype(np.int64)
        first_band = np.concatenate([[0], np.cumsum(rows)])
        design = np.repeat(np.arange(len(rows)), rows)
        sin, cos = (it[design] for it in self._turn(grid.azimuth_deg))
        row = np.arange(len(design)) - first_band[design]
        middle_y = ((rows[design] - 1) / 2 - row) * grid.pitch_m[design]
        left, right = rectangle.row_ends_m(
            middle_y, grid.footprint_m[design], *self._size_m, sin, cos, 0
        )
        turned, half = self._is_turned(sin, cos), self._edge_m(sin) / 2
        ends = np.where(turned, left, -half), np.where(turned, right, half)
        return Bands(grid.depth_m / 2, first_band, np.arange(len(design) + 1), *ends)

    def whole_rows(self, grid: RowGrid) -> Tables:
        sin, cos = self._turn(grid.azimuth_deg)
        front = rectangle.whole_length_m(self._edge_m(sin), self.module_m)
        tables = equal_rows(grid, front)
        if not (turned := self._is_turned(sin, cos)).any():
            return tables
        from pvdesigner.physics.geometry.placing.stagger import clipped_rows  # Loads numba.

        blocks = grid.rows[turned], grid.pitch_m[turned], grid.footprint_m[turned]
        length, ends = tables.length_m, tables.ends
        clipped = clipped_rows(*blocks, sin[turned], cos[turned], *self._size_m, self.module_m)
        length[turned], front[turned], ends[:, turned] = clipped
        front_share = front / np.maximum(length, 1e-9)
        return replace(tables, front_share=front_share, land_m2=self.occupied_m2(grid, length))

    def occupied_m2(self, grid: RowGrid, length_m: Array) -> Array:
        """No gap lies behind the last row."""
        return length_m / grid.rows * grid.depth_m

    def limits(self, field: RowField) -> list[Limit]:
        grid = field.grid
        sin, cos = self._turn(grid.azimuth_deg)
        lengthwise = self.edge is not None and len(cos) > 0 and not cos.any()
        across, along = ("width", "depth") if lengthwise else ("depth", "width")
        sizes = grid.depth_m, self.span_m(grid.azimuth_deg)
        limits = [
            Limit(f"plot.{across}_m", "Depth of the rows", "m", *sizes, size=across, decisive=True)
        ]
        if self.module_m or self._bearing_deg is not None:
            longest = self._edge_m(sin)
            if self._is_turned(sin, cos).any():
                left, right = rectangle.row_ends_m(0, grid.footprint_m, *self._size_m, sin, cos, 0)
                longest = right - left
            key, least = f"plot.{along}_m", self.module_m or 0.01
            limits.append(Limit(key, "Room along a row", "m", longest, least, False, size=along))
        return limits
