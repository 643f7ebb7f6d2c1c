"""Modules that lie on the faces of a roof. Their places and their number are the roof's."""

import numpy as np

from pvdesigner.base.arrays import Columns, count
from pvdesigner.base.items import Account, Item, Quantities
from pvdesigner.base.variables import Limit
from pvdesigner.mountings.protocol import Mounting
from pvdesigner.physics.geometry.field import STAND_OFF_M, Face, RowField, RowGrid


class FlushMounting(Mounting):
    """It describes one level row of single modules, which each face of the roof then tilts."""

    variables = ()

    def grid(self, designs: Columns) -> RowGrid:
        ones, slant_m = np.ones(count(designs)), self.project.module.slant_m
        return RowGrid(ones, slant_m * ones, slant_m * ones, self.location.equator_deg * ones)

    def faces(self, designs: Columns) -> tuple[Face, ...]:
        ones = np.ones(count(designs))
        return (Face(self.project.module.slant_m * ones, 0 * ones, STAND_OFF_M * ones),)

    def limits(self, field: RowField) -> list[Limit]:
        return []

    def items(self, field: RowField, size: Quantities) -> list[Item]:
        """Rails on a roof cost the same at any pitch."""
        return [Item("Racking", Account.CAPITAL, self.project.costs.racking_per_m2 * size.area_m2)]
