"""The parts of a plant, each of which brings its own variables, limits and costs."""

from collections.abc import Callable
from typing import Protocol

from pvdesigner.base.items import Item
from pvdesigner.base.variables import Limit, Variable
from pvdesigner.physics.geometry.field import RowField
from pvdesigner.project.model import Project
from pvdesigner.simulation.battery import battery_of
from pvdesigner.simulation.sizing import Size


class Component(Protocol):
    """The rack, the surface, the modules with their inverters, or something added to them.

    ``field.designs`` has a column for each variable.
    """

    @property
    def variables(self) -> tuple[Variable, ...]: ...

    def limits(self, field: RowField) -> list[Limit]:
        """Measure its constraints."""

    def items(self, field: RowField, size: Size) -> list[Item]:
        """Say what it costs, and in which years."""


ADDITIONS: list[Callable[[Project], Component | None]] = [battery_of]
"""Each makes a further component for a project with the electrical model, if that has one."""
