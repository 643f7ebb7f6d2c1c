"""The battery as a part of the plant: its size, and what it costs through the years."""

from pvdesigner.base.arrays import Array
from pvdesigner.base.items import Account, Item, Quantities
from pvdesigner.base.variables import Limit, Role, Variable
from pvdesigner.physics.geometry.field import RowField
from pvdesigner.project.battery import MOST_KWH
from pvdesigner.project.model import Project

SIZE = "battery_kwh"


class BatteryComponent:
    """Its size is a variable even if the project fixes it, so every design states it."""

    def __init__(self, project: Project) -> None:
        self._project, battery = project, project.battery
        low, high = battery.sizes[0], battery.sizes[-1]
        size = Variable(
            SIZE,
            "Battery",
            "kWh",
            "battery.kwh_choices" if battery.kwh_choices else "battery.kwh",
            low,
            high,
            (0, MOST_KWH),
            decimals=1,
            choices=battery.kwh_choices,
            role=Role.EQUIPMENT,
            relaxable=not battery.kwh_choices,
            if_missing=(low,),
            optional=low == 0,
        )
        self.variables = (size,)

    def limits(self, field: RowField) -> list[Limit]:
        return []

    def items(self, field: RowField, size: Quantities) -> list[Item]:
        costs, kwh = self._project.costs, field.designs[SIZE]
        return self.items_at(costs.battery_per_kwh * kwh + costs.battery_fixed * (kwh > 0))

    def items_at(self, price: Array) -> list[Item]:
        """Return the payments for batteries of this first price."""
        life, years = self._project.battery.life_years, self._project.costs.lifetime_years
        items = [Item("Battery", Account.CAPITAL, price)]
        if again := tuple(range(life, years, life)):
            items.append(Item("New battery", Account.REPLACEMENT, price, again))
        if unused := -years % life / life:
            items.append(Item("Battery left over", Account.REPLACEMENT, -unused * price, (years,)))
        return items


def battery_of(project: Project) -> BatteryComponent | None:
    return BatteryComponent(project) if project.has_battery else None
