"""Move fixed-rack designs to the nearest ones that fit the plot and the height limit."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.land.rectangle import Ground
from pvdesigner.mountings.fixed.variables import Variables
from pvdesigner.mountings.protocol import Freedoms
from pvdesigner.physics.geometry.rows import burial_m

_TINY = 1e-12


def _clip(values: Array, low: Array | float, high: Array | float) -> Array:
    """Clip, with ``low`` winning where the bounds cross."""
    return np.maximum(np.minimum(values, high), low)


@dataclass(frozen=True)
class Repair:
    """Gives up tilt first, then slant height or rows. What cannot be made to fit stays unfit."""

    variables: Variables
    ground: Ground
    top_height_m: float
    aisle_m: float
    slope_deg: float
    shade_free_gap_m: Callable[[Array, Array, Array], Array] | None
    """The gap that the solstice limit asks for, from slant height, tilt and azimuth."""

    @property
    def _least_gap_m(self) -> float:
        return min(max(self.variables.gap.low, self.aisle_m), self.variables.gap.high)

    @property
    def _headroom_m(self) -> float:
        return max(self.top_height_m - self.variables.clearance.low, 0.0)

    def __call__(self, designs: Columns, freedoms: Freedoms) -> Columns:
        bounds = self.variables
        rows, height, tilt, gap, azimuth, clearance = (v.nearest(designs[v.name]) for v in bounds)
        azimuth = azimuth - 360 * (azimuth >= 360)
        room = self.ground.room_m(azimuth)
        if self.aisle_m > bounds.gap.high:
            rows = np.full(rows.shape, float(bounds.rows.low))
        rows, height = self._fit_size(rows, height, room)
        tilt = self._fit_tilt(tilt, height, self._footprint_allowed_m(rows, room))

        radians = np.radians(tilt)
        widest = (room - rows * height * np.cos(radians)) / np.maximum(rows - 1, 1)
        if freedoms.gap_is_free:
            gap = widest
        elif self.shade_free_gap_m:
            gap = np.maximum(gap, self.shade_free_gap_m(height, tilt, azimuth))
        gap = _clip(gap, self._least_gap_m, np.minimum(widest, bounds.gap.high))
        gap[rows == 1] = self._least_gap_m

        highest = 0.0 if freedoms.lowest_is_best else self.top_height_m - height * np.sin(radians)
        clearance = _clip(clearance, bounds.clearance.low, highest)
        if self.slope_deg > 0:
            clearance = _clip(
                burial_m(height, tilt, self.slope_deg), clearance, bounds.clearance.high
            )
        repaired = (rows, height, tilt, gap, azimuth, clearance)
        return {variable.name: values for variable, values in zip(bounds, repaired, strict=True)}

    def _footprint_allowed_m(self, rows: Array, room: Array) -> Array:
        return np.maximum((room + self._least_gap_m) / rows - self._least_gap_m, 0)

    def _steepest_deg(self, height: Array) -> Array:
        """Return the steepest allowed tilt that keeps the top edge within its limit."""
        tilt = self.variables.tilt
        steepest = np.degrees(np.arcsin(np.minimum(self._headroom_m / height, 1)))
        if tilt.choices:
            return _choice_below(tilt.choices, steepest)
        return _clip(steepest, tilt.low, tilt.high)

    def _fit_size(self, rows: Array, height: Array, room: Array) -> tuple[Array, Array]:
        """Reduce rows and height until some allowed tilt makes them fit."""
        bounds = self.variables
        if bounds.height.choices:
            # Modules cannot shrink, so drop rows, unless there are too few to drop.
            fewest = self._footprint_allowed_m(np.full(rows.shape, bounds.rows.low), room)
            largest = np.minimum(height, self._largest_height_m(fewest))
            height = _choice_below(bounds.height.choices, largest)
            return self._rows_that_fit(rows, height, room), height
        rows = self._rows_that_fit(rows, np.array([bounds.height.low]), room)
        largest = self._largest_height_m(self._footprint_allowed_m(rows, room))
        return rows, _clip(height, bounds.height.low, largest)

    def _rows_that_fit(self, rows: Array, height: Array, room: Array) -> Array:
        footprint = height * np.cos(np.radians(self._steepest_deg(height)))
        most = (room + self._least_gap_m) / (footprint + self._least_gap_m + _TINY)
        return _clip(rows, self.variables.rows.low, np.floor(most + 1e-9))

    def _largest_height_m(self, footprint: Array) -> Array:
        """Return the longest slant that fits a box of this footprint and the headroom."""
        tilt = self.variables.tilt
        if tilt.choices:
            angles = np.radians(tilt.choices)[:, None]
        else:
            diagonal = np.arctan2(self._headroom_m, footprint)
            angles = _clip(diagonal, *np.radians([tilt.low, tilt.high]))[None]
        by_depth = (footprint + _TINY) / np.maximum(np.cos(angles), _TINY**2)
        by_top = (self._headroom_m + _TINY) / np.maximum(np.sin(angles), _TINY**2)
        return np.minimum(by_depth, by_top).max(axis=0)

    def _fit_tilt(self, tilt: Array, height: Array, footprint: Array) -> Array:
        flattest = np.degrees(np.arccos(np.minimum(footprint / height, 1)))
        if choices := self.variables.tilt.choices:
            above = np.searchsorted(choices, flattest - 1e-9)
            flattest = np.array(choices)[np.minimum(above, len(choices) - 1)]
        return np.minimum(np.maximum(tilt, flattest), self._steepest_deg(height))


def _choice_below(choices: tuple[float, ...], values: Array) -> Array:
    """Return the largest choice that does not exceed each value, or else the smallest choice."""
    return np.array(choices)[np.maximum(np.searchsorted(choices, values + 1e-9) - 1, 0)]
