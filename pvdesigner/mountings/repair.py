"""Move designs to the nearest ones that fit the plot and the height limit."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.variables import Freedoms, Variable
from pvdesigner.mountings.protocol import Room
from pvdesigner.physics.geometry.rows import burial_m
from pvdesigner.project.limits import Limits

_TINY = 1e-12


def clip(values: Array, low: Array | float, high: Array | float) -> Array:
    """Clip, with ``low`` winning where the bounds cross."""
    return np.maximum(np.minimum(values, high), low)


def choice_below(choices: tuple[float, ...], values: Array) -> Array:
    """Return the largest choice that does not exceed each value, or else the smallest choice."""
    return np.array(choices)[np.maximum(np.searchsorted(choices, values + 1e-9) - 1, 0)]


def settled_by_repair(freedoms: Freedoms) -> set[str]:
    sure = {"gap_m": freedoms.gap_is_free, "clearance_m": freedoms.lowest_is_best}
    return {name for name, is_sure in sure.items() if is_sure}


def least_gap_m(gap: Variable, aisle_m: float) -> float:
    return min(max(gap.low, aisle_m), gap.high)


@dataclass(frozen=True)
class Spacing:
    """How many bands fit across the room that each design has, and how far apart."""

    rows: Variable
    gap: Variable
    aisle_m: float
    room_m: Array

    @property
    def _least_m(self) -> float:
        return least_gap_m(self.gap, self.aisle_m)

    def widest_band_m(self, rows: Array | float) -> Array:
        return np.maximum((self.room_m + self._least_m) / rows - self._least_m, 0)

    def rows_that_fit(self, rows: Array, footprint_m: Array) -> Array:
        if self.aisle_m > self.gap.high:
            return np.full(rows.shape, float(self.rows.low))
        most = (self.room_m + self._least_m) / (footprint_m + self._least_m + _TINY)
        return clip(rows, self.rows.low, np.floor(most + 1e-9))

    def gap_that_fits(self, gap: Array, rows: Array, footprint_m: Array, is_free: bool) -> Array:
        widest = (self.room_m - rows * footprint_m) / np.maximum(rows - 1, 1)
        gap = clip(widest if is_free else gap, self._least_m, np.minimum(widest, self.gap.high))
        return np.where(rows == 1, self._least_m, gap)


class Tilted(NamedTuple):
    """The variables of a rack whose tilt is fixed."""

    rows: Variable
    height: Variable
    tilt: Variable
    gap: Variable
    azimuth: Variable
    clearance: Variable


@dataclass(frozen=True)
class TiltedRepair:
    """Gives up tilt first, then slant height or rows. What cannot be made to fit stays unfit."""

    variables: Tilted
    room: Room
    limits: Limits
    needed_gap_m: Callable[[Array, Array, Array], Array] | None = None
    """The gap that further limits ask for, from slant height, tilt and azimuth."""
    faces: int = 1
    ridge_m: Array | float = 0.0
    """A band is as wide as its faces and this."""

    @property
    def _headroom_m(self) -> float:
        return max(self.limits.top_height_m - self.variables.clearance.low, 0.0)

    def __call__(self, designs: Columns, freedoms: Freedoms) -> Columns:
        bounds, slope_deg = self.variables, self.room.slope_deg
        rows, height, tilt, gap, azimuth, clearance = (v.nearest(designs[v.name]) for v in bounds)
        azimuth = azimuth - 360 * (azimuth >= 360)
        spacing = Spacing(bounds.rows, bounds.gap, self.limits.aisle_m, self.room.room_m(azimuth))
        rows, height = self._fit_size(rows, height, spacing)
        tilt = self._fit_tilt(tilt, height, self._run_allowed_m(rows, spacing))

        if self.needed_gap_m:
            gap = np.maximum(gap, self.needed_gap_m(height, tilt, azimuth))
        gap = spacing.gap_that_fits(gap, rows, self._band_m(height, tilt), freedoms.gap_is_free)

        highest = self.limits.top_height_m - height * np.sin(np.radians(tilt))
        clearance = clip(clearance, bounds.clearance.low, 0 if freedoms.lowest_is_best else highest)
        if slope_deg > 0:
            clearance = clip(burial_m(height, tilt, slope_deg), clearance, bounds.clearance.high)
        repaired = (rows, height, tilt, gap, azimuth, clearance)
        return {variable.name: values for variable, values in zip(bounds, repaired, strict=True)}

    def _band_m(self, height: Array, tilt: Array) -> Array:
        return self.faces * height * np.cos(np.radians(tilt)) + self.ridge_m

    def _run_allowed_m(self, rows: Array | float, spacing: Spacing) -> Array:
        """Return how much of the ground one face may cover."""
        return np.maximum(spacing.widest_band_m(rows) - self.ridge_m, 0) / self.faces

    def _steepest_deg(self, height: Array) -> Array:
        """Return the steepest allowed tilt that keeps the top edge within its limit."""
        tilt = self.variables.tilt
        steepest = np.degrees(np.arcsin(np.minimum(self._headroom_m / height, 1)))
        if tilt.choices:
            return choice_below(tilt.choices, steepest)
        return clip(steepest, tilt.low, tilt.high)

    def _fit_size(self, rows: Array, height: Array, spacing: Spacing) -> tuple[Array, Array]:
        """Reduce rows and height until some allowed tilt makes them fit."""
        bounds = self.variables

        def rows_that_fit(height: Array) -> Array:
            return spacing.rows_that_fit(rows, self._band_m(height, self._steepest_deg(height)))

        if bounds.height.choices:
            # Modules cannot shrink, so drop rows, unless there are too few to drop.
            largest = self._largest_height_m(self._run_allowed_m(bounds.rows.low, spacing))
            height = choice_below(bounds.height.choices, np.minimum(height, largest))
            return rows_that_fit(height), height
        rows = rows_that_fit(np.array([bounds.height.low]))
        largest = self._largest_height_m(self._run_allowed_m(rows, spacing))
        return rows, clip(height, bounds.height.low, largest)

    def _largest_height_m(self, footprint: Array) -> Array:
        """Return the longest slant that fits a box of this footprint and the headroom."""
        tilt = self.variables.tilt
        if tilt.choices:
            angles = np.radians(tilt.choices)[:, None]
        else:
            diagonal = np.arctan2(self._headroom_m, footprint)
            angles = clip(diagonal, *np.radians([tilt.low, tilt.high]))[None]
        by_depth = (footprint + _TINY) / np.maximum(np.cos(angles), _TINY**2)
        by_top = (self._headroom_m + _TINY) / np.maximum(np.sin(angles), _TINY**2)
        return np.minimum(by_depth, by_top).max(axis=0)

    def _fit_tilt(self, tilt: Array, height: Array, footprint: Array) -> Array:
        flattest = np.degrees(np.arccos(np.minimum(footprint / height, 1)))
        if choices := self.variables.tilt.choices:
            above = np.searchsorted(choices, flattest - 1e-9)
            flattest = np.array(choices)[np.minimum(above, len(choices) - 1)]
        return np.minimum(np.maximum(tilt, flattest), self._steepest_deg(height))
