"""What a plant costs and earns, item by item."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.economics.cash_flow import CashFlow, Earnings, Life
from pvdesigner.project.model import Project


@dataclass(frozen=True)
class Bill:
    """The quantities that are priced, with an entry for each design."""

    capacity_kwp: Array
    equipment: Columns
    """What the inverters and optimisers cost, by the name of their item."""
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
    cash_flow: CashFlow | None = None
    """The same money through the plant's life, if it earns any."""

    @classmethod
    def of(cls, designs: Sequence["Ledger"]) -> "Ledger":
        """Join the items of single designs' ledgers. An item that one lacks is 0."""

        def joined(parts: list[Columns]) -> Columns:
            names = dict.fromkeys(name for part in parts for name in part)
            return {name: np.hstack([part.get(name, 0.0) for part in parts]) for name in names}

        return cls(
            joined([one.capital for one in designs]),
            joined([one.upkeep for one in designs]),
            joined([one.income for one in designs]),
        )


def total(items: Columns) -> Array:
    first, *others = items.values()
    return sum(others, first)


class Accounts:
    """A project's prices and terms."""

    def __init__(self, project: Project) -> None:
        self._project, self.life = project, Life.of(project)
        costs = self._costs = project.costs
        bought = costs.land_tenure == "bought"
        self._land_price = costs.land_per_m2 if bought else 0.0
        self._land_rent = 0.0 if bought else costs.rent_per_m2_year

    @property
    def gap_has_price(self) -> bool:
        return self._costs.land_area == "occupied" and self._land_price + self._land_rent > 0

    def ledger(self, bill: Bill, earnings: Earnings) -> Ledger:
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
            **bill.equipment,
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
        income = {"Earned by export": earnings.export_value[:, 0]}
        if self._project.load.source != "none":
            income = {"Saved by own use": earnings.own_value[:, 0], **income}
        cost, rent = total(capital), self._land_rent * land
        grants = costs.subsidy + costs.subsidy_per_kwp * kwp + costs.subsidy_pct / 100 * cost
        flow = CashFlow(
            self.life,
            earnings,
            capital=cost,
            subsidy=np.minimum(grants, cost),
            upkeep=total(upkeep),
            rent=rent,
            replacement=capital["Inverters"],
        )
        return Ledger(
            capital, upkeep | ({"Land rent": rent} if self._land_rent else {}), income, flow
        )

    def columns(self, ledger: Ledger) -> Columns:
        """Return ``cost``, which is the capital, and the measures of the cash flow."""
        flow, project = ledger.cash_flow, self._project
        assert flow is not None
        columns = {
            "cost": flow.capital,
            "lcoe": flow.lcoe(),
            "npv": flow.npv(),
            "payback_years": (
                flow.payback_years() if project.has_value_terms else flow.steady_payback_years()
            ),
            "irr_pct": flow.irr_pct(),
        }
        if project.reports_income:
            income, energy_kwh = total(ledger.income), flow.earnings.energy_kwh[:, 0]
            columns["income_per_year"] = income
            columns["value_per_kwh"] = income / np.where(energy_kwh > 0, energy_kwh, np.nan)
        return columns
