"""A rectangular plot, which is fixed to the ground or, as in the paper, turns with its rows."""

from dataclasses import replace

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.variables import Limit
from pvdesigner.land.protocol import Land
from pvdesigner.physics.geometry import rectangle
from pvdesigner.physics.geometry.field import RowGrid, Tables, equal_rows
from pvdesigner.physics.geometry.placement import SettingOut
from pvdesigner.project.model import Project
from pvdesigner.project.plot import RectanglePlot, TurningPlot
from pvdesigner.weather.records import Location


class Rectangle(Land):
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
        self._setbacks_m = left, right, back, front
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

    def place(self, grid: RowGrid, designs: Columns) -> Tables:
        sin, cos = self._turn(grid.azimuth_deg)
        front = rectangle.whole_length_m(self._edge_m(sin), self.module_m)
        tables = equal_rows(grid, front)
        if not (turned := self._is_turned(sin, cos)).any():
            return tables
        from pvdesigner.physics.geometry.stagger import clipped_rows  # Loads numba.

        blocks = grid.rows[turned], grid.pitch_m[turned], grid.footprint_m[turned]
        length, ends = tables.length_m, tables.ends
        clipped = clipped_rows(*blocks, sin[turned], cos[turned], *self._size_m, self.module_m)
        length[turned], front[turned], ends[:, turned] = clipped
        front_share = front / np.maximum(length, 1e-9)
        return replace(tables, front_share=front_share, land_m2=length / grid.rows * grid.depth_m)

    def limits(self, grid: RowGrid, tables: Tables) -> list[Limit]:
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

    def set_out(self, grid: RowGrid, designs: Columns) -> SettingOut:
        sin, cos = self._turn(grid.azimuth_deg)
        row = np.arange(round(grid.rows[0]))
        if self._is_turned(sin, cos)[0]:
            middle_y = (row[-1] / 2 - row) * grid.pitch_m
            ends = rectangle.row_ends_m(
                middle_y, grid.footprint_m, *self._size_m, sin, cos, self.module_m
            )
            segments = np.column_stack(ends)
        else:
            half = rectangle.whole_length_m(self._edge_m(sin), self.module_m) / 2
            segments = np.tile([-1, 1] * half, (len(row), 1))
        first, second = (
            self._outline(sin, cos, margins) for margins in (self._setbacks_m, (0,) * 4)
        )
        return SettingOut(row, segments, float(grid.depth_m[0] / 2), first, second)

    def _outline(self, sin: Array, cos: Array, margins: tuple[float, ...]) -> tuple[Array]:
        """Return the buildable rectangle with these margins around it, in the rows' frame."""
        left, right, back, front = margins
        x = np.array([-1, 1, 1, -1]) * self._size_m[0] / 2 + [-left, right, right, -left]
        y = np.array([-1, -1, 1, 1]) * self._size_m[1] / 2 + [-back, -back, front, front]
        return (np.column_stack([x * cos - y * sin, x * sin + y * cos]),)
