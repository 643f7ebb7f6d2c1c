"""What designs would be worth if one thing turned out otherwise."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.items import Account
from pvdesigner.economics.cash_flow import CashFlow, times
from pvdesigner.project.costs import Costs


class Change(NamedTuple):
    """One thing, moved by a share of itself."""

    name: str
    pct: float

    @property
    def column(self) -> str:
        return f"npv if {self.name} {self.pct:+g}"


LABELS = {
    "price": "Price of power",
    "cost": "Cost to build",
    "discount_rate": "Discount rate",
    "yield": "Yield",
}
CHANGES = tuple(
    Change(name, sign * (10.0 if name == "yield" else 20.0)) for name in LABELS for sign in (-1, 1)
)
REPRICED = "repriced"
"""The extra by which a model is asked for the columns of :func:`repriced`."""


def repriced(flow: CashFlow, costs: Costs, capacity_kwp: Array) -> Columns:
    """Return the NPV after each change. For the yield it is an estimate, from the ageing."""
    life, npv, income = flow.life, flow.npv(), flow.present(flow.income)
    cost = flow.paid(Account.CAPITAL)[:, 0]
    invested = cost + flow.present(flow.paid(Account.REPLACEMENT))
    columns = {}
    for change in CHANGES:
        step = change.pct / 100
        if change.name == "price":
            found = npv + step * income
        elif change.name == "cost":
            grants = (costs.subsidy_for(it * cost, capacity_kwp) for it in (1 + step, 1))
            found = npv - step * invested + np.subtract(*grants)
        elif change.name == "discount_rate":
            other = replace(life, discount_rate=life.discount_rate * (1 + step))
            found = times(flow.flows, other.discounts)
        else:
            found = npv + step * income * _elasticity(flow)
        columns[change.column] = found
    return columns


def _elasticity(flow: CashFlow) -> Array | float:
    """Return the share by which the income follows a small change of the power."""
    tally, levels = flow.earnings.tally, flow.life.levels
    if len(levels) == 1:
        return 1.0
    new, older = (tally.own_value + tally.export_value)[:, :2].T
    return (new - older) / np.maximum(new, 1e-30) / (1 - levels[1])
