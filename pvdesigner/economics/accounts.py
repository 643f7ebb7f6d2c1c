"""What a plant costs and earns, item by item."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array, Columns, join
from pvdesigner.base.items import Account, Item, Quantities
from pvdesigner.economics.cash_flow import CashFlow, Earnings
from pvdesigner.economics.finance import Equity
from pvdesigner.economics.life import Life
from pvdesigner.economics.repricing import repriced
from pvdesigner.project.model import Project


@dataclass(frozen=True)
class Ledger:
    """The items of some designs."""

    items: tuple[Item, ...]
    cash_flow: CashFlow | None = None
    """The same money through the plant's life, if it earns any."""

    def sums(self, *accounts: Account) -> Columns:
        """Return the amounts on these accounts, by the name of their item."""
        return {item.name: item.amount for item in self.items if item.account in accounts}

    @property
    def capital(self) -> Columns:
        return self.sums(Account.CAPITAL)


def side_by_side(designs: Sequence[Columns]) -> Columns:
    """Join the sums of single designs. One that a design lacks is 0."""
    names = dict.fromkeys(name for sums in designs for name in sums)
    return {name: np.hstack([sums.get(name, 0.0) for sums in designs]) for name in names}


def total(sums: Columns) -> Array:
    first, *others = sums.values()
    return sum(others, first)


class Accounts:
    """A project's terms, and the items that belong to no component."""

    def __init__(self, project: Project) -> None:
        self._project, self.life = project, Life.of(project)

    def ledger(self, bought: Iterable[Item], size: Quantities, earnings: Earnings) -> Ledger:
        """Add the fixed cost and the subsidy to what the components cost."""
        costs, kwp = self._project.costs, size.capacity_kwp
        items = (*bought, Item("Fixed cost", Account.CAPITAL, costs.fixed_for(kwp)))
        if costs.subsidy or costs.subsidy_per_kwp or costs.subsidy_pct:
            grants = costs.subsidy_for(total(Ledger(items).capital), kwp)
            items += (Item("Subsidy", Account.SUBSIDY, grants),)
        return Ledger(items, CashFlow(self.life, earnings, items))

    def columns(self, ledger: Ledger, repricing_kwp: Array | None = None) -> Columns:
        """Return ``cost``, which is the capital, and the measures of the cash flow.

        With the designs' capacities, it also prices them again for each what-if.
        """
        assert ledger.cash_flow is not None
        parts = []
        for some, flow in ledger.cash_flow.in_parts():
            parts.append(self._measures(flow))
            if repricing_kwp is not None:
                parts[-1] |= repriced(flow, self._project.costs, repricing_kwp[some])
        return {"cost": total(ledger.capital), **(join(*parts) if parts[1:] else parts[0])}

    def _measures(self, flow: CashFlow) -> Columns:
        columns = {
            "lcoe": flow.lcoe(),
            "npv": flow.npv(),
            "payback_years": flow.payback_years(),
            "irr_pct": flow.irr_pct(),
        }
        if self._project.reports_income:
            energy_kwh = flow.earnings.in_first_year(flow.earnings.tally.energy_kwh)
            income = columns["income_per_year"] = flow.income[:, 1].copy()
            columns["value_per_kwh"] = income / np.where(energy_kwh > 0, energy_kwh, np.nan)
        if self._project.is_financed:
            columns |= Equity(flow, self._project.finance).columns()
        return columns
