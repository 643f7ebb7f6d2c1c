"""What the search, the table and the drawings ask of a kind of rack."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from pvdesigner.base.arrays import Array, Columns, Design
from pvdesigner.mountings.shapes import Drawing
from pvdesigner.physics.geometry.rows import Placement, RowField

TOLERANCE = 1e-9
"""The relative slack on every limit, so that rounding cannot make a design infeasible."""


@dataclass(frozen=True)
class Variable:
    """A design variable, with the bounds that the project gives it."""

    name: str
    label: str
    unit: str
    key: str
    """The project key that bounds it."""
    low: float
    high: float
    possible: tuple[float, float]
    """Values outside this range describe nothing that could exist."""
    decimals: int = 2
    choices: tuple[float, ...] = ()
    """All allowed values in rising order, if the variable is discrete."""
    whole: bool = False
    bearing: bool = False
    """A compass bearing. ``high`` is above 360 if the range passes through north."""

    def unwrapped(self, values: Array) -> Array:
        """Return bearings as the turn that is nearest to the range, and other values as given."""
        if not self.bearing:
            return values
        return values - 360 * np.round((values - (self.low + self.high) / 2) / 360)

    def nearest_choice(self, values: Array) -> Array:
        """Return the index of the nearest of ``choices``."""
        choices = np.array(self.choices)
        return np.searchsorted((choices[1:] + choices[:-1]) / 2, values)

    def nearest(self, values: Array) -> Array:
        """Return the nearest allowed values. Bearings come back unwrapped."""
        if self.whole:
            return np.minimum(np.maximum(np.rint(values), self.low), self.high)
        if self.choices:
            return np.array(self.choices)[self.nearest_choice(values)]
        return np.minimum(np.maximum(self.unwrapped(values), self.low), self.high)

    def outside(self, values: Array) -> Array:
        """Say which values the bounds do not allow."""
        distance = np.abs(self.nearest(values) - self.unwrapped(values))
        return distance > TOLERANCE * max(self.high, 1)


@dataclass(frozen=True)
class Limit:
    """One constraint, measured on a population."""

    key: str
    """The project key that sets it."""
    label: str
    unit: str
    value: Array
    bound: Array | float
    at_most: bool = True

    @property
    def excess(self) -> Array:
        """How far each design is past the bound, relative to it: positive if it is broken."""
        over = self.value - self.bound if self.at_most else self.bound - self.value
        return over / np.maximum(np.abs(self.bound), 1) - TOLERANCE


@dataclass(frozen=True)
class Freedoms:
    """What repair may take for granted about the objectives."""

    gap_is_free: bool
    """A wider gap never makes a design worse."""
    lowest_is_best: bool
    """More clearance never makes a design better."""


class Mounting(Protocol):
    """Built from a project and its location."""

    @property
    def variables(self) -> tuple[Variable, ...]: ...

    def buildable(self, designs: Columns) -> Columns:
        """Return the designs in whole modules, where rows are made of modules."""

    def field(self, designs: Columns) -> RowField:
        """Describe a population to the energy models."""

    def limits(self, designs: Columns) -> list[Limit]:
        """Measure the geometric constraints."""

    def repair(self, designs: Columns, freedoms: Freedoms) -> Columns:
        """Move each design within its bounds and, if possible, its geometric constraints."""

    def settled(self, freedoms: Freedoms) -> set[str]:
        """Name the variables that repair sets outright, which a search need not vary."""

    def smallest(self) -> Design:
        """Return the design that is easiest to fit."""

    def typical(self) -> Design:
        """Return a sensible design to show before any search."""

    def placement(self, design: Design) -> Placement:
        """Put one design on the ground."""

    def side_shapes(
        self, placement: Placement, sun_elevation_deg: float, sun_azimuth_deg: float
    ) -> Drawing:
        """Draw the rows and their shadows from the side."""

    def plan_shapes(
        self, placement: Placement, sun_elevation_deg: float, sun_azimuth_deg: float
    ) -> Drawing:
        """Draw the plot, the rows and their shadows from above."""
