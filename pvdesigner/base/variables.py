"""Design variables and limits, as racks, land and inverters declare them to search and advice."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from pvdesigner.base.arrays import Array

TOLERANCE = 1e-9
"""The relative slack on every limit, so that rounding cannot make a design infeasible."""


class Role(Enum):
    """What a variable does, for the searches, advice and charts that must know."""

    ROWS = auto()
    """How many rows there are, or may be."""
    GAP = auto()
    """It spaces the rows, and so means nothing to a single row."""
    SLANT = auto()
    """The panels' area is in proportion to it."""
    OFFSET = auto()
    """It shifts the tables on the plot."""
    SELECTION = auto()
    """It picks among the places for tables, and moves none of them."""
    EQUIPMENT = auto()
    """It sizes what stands behind the modules, such as inverters or a battery."""
    POSE = auto()
    """Any other part of the geometry, such as a tilt."""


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
    role: Role = Role.POSE
    whole: bool = False
    """It is a count."""
    bearing: bool = False
    """A compass bearing. ``high`` is above 360 if the range passes through north."""
    turn: float = 360
    """Bearings that differ by this much give the same rows."""
    multiple_of: float = 0
    """Any value is built as a whole number of these, such as a module's side."""
    shortfall: float = 0
    """A value is so much less than that multiple, as no gap follows the last module."""
    relaxable: bool = True
    """False if its bounds are a choice or a fact, which advice must not offer to widen."""
    reach: float = 0
    """How far to either side advice looks for the values that cost little yield."""
    if_missing: tuple[float, ...] = ()
    """A design may leave it out, and then gets whichever of these builds the most."""
    optional: bool = False
    """At its lower bound the thing is left out, so a search must try that value often."""

    def built(self, values: Array) -> Array:
        """Return the values in whole modules, if they are made of modules."""
        if not self.multiple_of:
            return values
        count = np.maximum(np.floor(values / self.multiple_of + 0.5), 1)
        return np.round(count * self.multiple_of - self.shortfall, 10)

    def unwrapped(self, values: Array) -> Array:
        """Return bearings as the turn that is nearest to the range, and other values as given."""
        if not self.bearing:
            return values
        return values - self.turn * np.round((values - (self.low + self.high) / 2) / self.turn)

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
    size: str = ""
    """If ``key`` is a size that must grow to relax the limit, a word for it, such as "depth"."""
    relaxable: bool = True
    """False if ``key`` is no number that advice could move."""
    is_range: bool = False
    """True if ``key`` is a range of the search, as a variable's is, rather than a rule."""
    decisive: bool = False
    """If the smallest design breaks it, every design does."""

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
