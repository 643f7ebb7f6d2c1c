"""The plot as rows meet it: how much room it has, and where each row starts and ends."""

from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.geometry import rectangle
from pvdesigner.physics.geometry.rows import equal_row_ends
from pvdesigner.project.plot import RectanglePlot, TurningPlot


@dataclass(frozen=True)
class Ground:
    """The buildable rectangle inside the setbacks."""

    width_m: float
    depth_m: float
    bearing_deg: float | None
    """None for a field that turns with its rows."""
    module_m: float
    """A module's side along the row, or 0 if rows may have any length."""
    setbacks_m: tuple[float, float, float, float] = (0, 0, 0, 0)
    """Left, right, back and front."""

    @classmethod
    def of(cls, plot: TurningPlot | RectanglePlot, equator_deg: float, module_m: float) -> "Ground":
        if isinstance(plot, TurningPlot):
            return cls(plot.width_m, plot.depth_m, None, module_m)
        left, right = plot.setback_left_m, plot.setback_right_m
        back, front = plot.setback_back_m, plot.setback_front_m
        bearing = equator_deg if plot.bearing_deg == "equator" else plot.bearing_deg % 360
        size = plot.width_m - left - right, plot.depth_m - back - front
        return cls(*size, bearing, module_m, (left, right, back, front))

    def turn(self, azimuth_deg: Array) -> tuple[Array, Array]:
        """Return the sine and cosine of the angle from the plot's bearing to the rows'."""
        if self.bearing_deg is None or (azimuth_deg == self.bearing_deg).all():
            return np.zeros(azimuth_deg.shape), np.ones(azimuth_deg.shape)
        turn = np.radians(azimuth_deg - self.bearing_deg)
        sin, cos = np.sin(turn), np.cos(turn)
        return sin * (np.abs(sin) > 1e-12), cos * (np.abs(cos) > 1e-12)

    def room_m(self, azimuth_deg: Array) -> Array:
        """Return the depth that a block of rows may take."""
        return rectangle.room_m(self.width_m, self.depth_m, *self.turn(azimuth_deg), self.module_m)

    def longest_row_m(self, azimuth_deg: Array, footprint_m: Array) -> Array:
        """Return the room along a row through the middle, before it is cut to whole modules."""
        sin, cos = self.turn(azimuth_deg)
        if not sin.any():
            return np.full(sin.shape, self.width_m)
        left, right = rectangle.row_ends_m(0, footprint_m, self.width_m, self.depth_m, sin, cos, 0)
        return right - left

    def lengths(
        self, rows: Array, pitch_m: Array, footprint_m: Array, azimuth_deg: Array
    ) -> tuple[Array, Array, Array]:
        """Return ``length_m``, ``front_length_m`` and ``ends`` as RowField defines them."""
        front = np.full(rows.shape, rectangle.whole_length_m(self.width_m, self.module_m))
        total, ends = rows * front, equal_row_ends(front)
        sin, cos = self.turn(azimuth_deg)
        if (turned := sin != 0).any():
            from pvdesigner.physics.geometry.stagger import clipped_rows  # Loads numba.

            blocks = rows[turned], pitch_m[turned], footprint_m[turned], sin[turned], cos[turned]
            clipped = clipped_rows(*blocks, self.width_m, self.depth_m, self.module_m)
            total[turned], front[turned], ends[:, turned] = clipped
        return total, front, ends

    def segments(self, rows: int, pitch_m: float, footprint_m: float, azimuth_deg: float) -> Array:
        """Return :attr:`Placement.segments` for one design."""
        (sin,), (cos,) = self.turn(np.array([azimuth_deg]))
        if sin == 0:  # Rows along the edge keep their length even if they overrun the depth.
            half = rectangle.whole_length_m(self.width_m, self.module_m) / 2
            return np.tile([-half, half], (rows, 1))
        middle_y = ((rows - 1) / 2 - np.arange(rows)) * pitch_m
        size = self.width_m, self.depth_m
        return np.column_stack(
            rectangle.row_ends_m(middle_y, footprint_m, *size, sin, cos, self.module_m)
        )

    def outline(self, azimuth_deg: float, *, with_setbacks: bool) -> Array:
        """Return the corners of the plot, or of its buildable part, in the rows' frame."""
        left, right, back, front = self.setbacks_m if with_setbacks else (0, 0, 0, 0)
        x = np.array([-1, 1, 1, -1]) * self.width_m / 2 + [-left, right, right, -left]
        y = np.array([-1, -1, 1, 1]) * self.depth_m / 2 + [-back, -back, front, front]
        sin, cos = self.turn(np.array([azimuth_deg]))
        return np.column_stack([x * cos - y * sin, x * sin + y * cos])
