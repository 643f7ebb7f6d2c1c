"""What a rack and its land cost."""

import numpy as np

from pvdesigner.base.items import Account, Item, Quantities
from pvdesigner.physics.geometry.field import RowField
from pvdesigner.project.costs import Costs


def rack_items(costs: Costs, field: RowField, size: Quantities) -> list[Item]:
    tilt_deg = 0 if field.turns else field.mean(lambda it: it.face.tilt_deg)
    per_m2 = (
        costs.racking_per_m2
        + costs.racking_per_m2_deg * tilt_deg
        + costs.racking_per_m2_m * field.mean(lambda it: it.pivot_m)
    )
    items = [Item("Racking", Account.CAPITAL, per_m2 * size.area_m2)]
    if field.turns:
        kwp = size.capacity_kwp
        items.append(Item("Trackers", Account.CAPITAL, costs.tracker_per_kwp * kwp))
        items.append(
            Item("Tracker upkeep", Account.UPKEEP, costs.tracker_upkeep_per_kwp_year * kwp)
        )
    if field.has_mirrors:
        items.append(Item("Mirrors", Account.CAPITAL, costs.mirror_per_m2 * field.mirror_m2))
    return items


def land_items(costs: Costs, field: RowField, plot_m2: float) -> tuple[Item]:
    occupied = costs.land_area == "occupied"
    area_m2 = field.tables.land_m2 if occupied else np.full(len(field), plot_m2)
    if costs.land_tenure == "rented":
        return (Item("Land rent", Account.RENT, costs.rent_per_m2_year * area_m2),)
    return (Item("Land", Account.CAPITAL, costs.land_per_m2 * area_m2),)
