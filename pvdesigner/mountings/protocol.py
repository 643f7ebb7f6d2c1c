"""What a kind of rack supplies. It is all data: the kernels and the drawings serve every rack."""

from abc import ABC, abstractmethod
from typing import Protocol

import numpy as np

from pvdesigner.base.arrays import Array, Columns, Design
from pvdesigner.base.items import Account, Item, Quantities
from pvdesigner.base.notices import Notice
from pvdesigner.base.quantity import Quantity
from pvdesigner.base.variables import Freedoms, Limit, Variable
from pvdesigner.physics.geometry.field import Face, RowField, RowGrid
from pvdesigner.project.model import Project
from pvdesigner.weather.records import Location


class Room(Protocol):
    """What a rack needs to know of the surface, whose protocol explains each of these."""

    @property
    def slope_deg(self) -> float: ...
    @property
    def side_deg(self) -> float: ...
    @property
    def edge(self) -> tuple[float, str] | None: ...
    def room_m(self, azimuth_deg: Array) -> Array: ...
    def span_m(self, azimuth_deg: Array) -> Array: ...


class Mounting(ABC):
    """A rack as one project bounds it. Designs are columns, with one for each variable."""

    variables: tuple[Variable, ...]
    results: tuple[Quantity, ...] = ()
    """The columns that :meth:`columns` gives."""
    warnings: tuple[Notice, ...] = ()
    gap_is_free = True
    """False if a wider gap costs more for this rack, whatever the land costs."""

    def __init__(self, project: Project, location: Location, room: Room) -> None:
        self.project, self.location, self.room = project, location, room

    @abstractmethod
    def grid(self, designs: Columns) -> RowGrid:
        """Say which bands of ground the rows take."""

    @abstractmethod
    def faces(self, designs: Columns) -> tuple[Face, ...]:
        """Describe the planes of modules in each row."""

    def columns(self, field: RowField) -> Columns:
        """Return the rack's own results."""
        return {}

    def limits(self, field: RowField) -> list[Limit]:
        """Measure its constraints. The room on the land and the top edge are measured for it."""
        if aisle_m := self.project.limits.aisle_m:
            needed = aisle_m * (field.grid.rows > 1)
            return [Limit("limits.aisle_m", "Aisle", "m", field.grid.gap_m, needed, at_most=False)]
        return []

    def items(self, field: RowField, size: Quantities) -> list[Item]:
        """Price the rack. A frame costs more the steeper and the higher it stands."""
        costs = self.project.costs
        tilt_deg = 0 if field.turns else field.mean(lambda it: it.face.tilt_deg)
        per_m2 = (
            costs.racking_per_m2
            + costs.racking_per_m2_deg * tilt_deg
            + costs.racking_per_m2_m * field.mean(lambda it: it.pivot_m)
        )
        return [Item("Racking", Account.CAPITAL, per_m2 * size.area_m2)]

    def repair(self, designs: Columns, freedoms: Freedoms) -> Columns:
        """Move each design within its bounds and, if possible, its geometric constraints."""
        return {
            variable.name: variable.nearest(designs[variable.name]) for variable in self.variables
        }

    def settled(self, freedoms: Freedoms) -> set[str]:
        """Name the variables that repair sets outright, which a search need not vary."""
        return set()

    def typical(self) -> Design:
        """Return a sensible design to show before any search. It will be repaired."""
        return {v.name: float(np.mean([v.low, v.high])) for v in self.variables}
