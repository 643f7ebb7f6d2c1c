"""What a plant costs and earns, item by item."""

from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.economics.finance import Finance
from pvdesigner.project.costs import Costs


@dataclass(frozen=True)
class Bill:
    """The quantities that are priced, with an entry for each design."""

    capacity_kwp: Array
    inverter_kw: Array
    rack_m2: Array
    tilt_deg: Array
    """The tilt that the rack is built to, which is 0 for one that turns."""
    pivot_m: Array
    """The height at which the modules are held."""
    tracked: bool
    mirror_m2: Array | None
    occupied_m2: Array
    plot_m2: float


@dataclass(frozen=True)
class Ledger:
    """Sums of money by the name of their item, with an entry for each design."""

    capital: Columns
    upkeep: Columns
    """Paid each year."""
    income: Columns
    """Earned in the first year."""


def total(items: Columns) -> Array:
    first, *others = items.values()
    return sum(others, first)


class Accounts:
    """A project's prices and terms."""

    def __init__(self, costs: Costs) -> None:
        self._costs = costs
        bought = costs.land_tenure == "bought"
        self._land_price = costs.land_per_m2 if bought else 0.0
        self._land_rent = 0.0 if bought else costs.rent_per_m2_year
        self._finance = Finance(
            years=costs.lifetime_years,
            discount_rate=costs.discount_rate_pct / 100,
            degradation=costs.degradation_pct_year / 100,
            price_per_kwh=costs.price_per_kwh,
        )

    @property
    def gap_has_price(self) -> bool:
        return self._costs.land_area == "occupied" and self._land_price + self._land_rent > 0

    def ledger(self, bill: Bill, energy_kwh: Array) -> Ledger:
        costs, kwp = self._costs, bill.capacity_kwp
        land = (
            bill.occupied_m2 if costs.land_area == "occupied" else np.full(len(kwp), bill.plot_m2)
        )
        racking_per_m2 = (
            costs.racking_per_m2
            + costs.racking_per_m2_deg * bill.tilt_deg
            + costs.racking_per_m2_m * bill.pivot_m
        )
        capital = {
            "Modules": costs.module_per_kwp * kwp,
            "Inverters": costs.inverter_per_kw * bill.inverter_kw,
            "Installation": costs.installation_per_kwp * kwp,
            "Racking": racking_per_m2 * bill.rack_m2,
        }
        upkeep = {"Upkeep": costs.upkeep_per_kwp_year * kwp}
        if bill.tracked:
            capital["Trackers"] = costs.tracker_per_kwp * kwp
            upkeep["Tracker upkeep"] = costs.tracker_upkeep_per_kwp_year * kwp
        if bill.mirror_m2 is not None:
            capital["Mirrors"] = costs.mirror_per_m2 * bill.mirror_m2
        capital |= {"Land": self._land_price * land, "Fixed cost": np.full(len(kwp), costs.fixed)}
        if self._land_rent:
            upkeep["Land rent"] = self._land_rent * land
        return Ledger(capital, upkeep, {"Energy": costs.price_per_kwh * energy_kwh})

    def columns(self, ledger: Ledger, energy_kwh: Array) -> Columns:
        """Return ``cost``, which is the capital, with ``lcoe``, ``npv`` and ``payback_years``."""
        capital, upkeep = total(ledger.capital), total(ledger.upkeep)
        return {
            "cost": capital,
            "lcoe": self._finance.lcoe(capital, upkeep, energy_kwh),
            "npv": self._finance.npv(capital, upkeep, energy_kwh),
            "payback_years": self._finance.payback_years(capital, upkeep, energy_kwh),
        }
