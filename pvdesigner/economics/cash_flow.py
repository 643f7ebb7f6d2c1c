"""Money year by year, for many designs at once. Every figure comes from one table of flows."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array, Columns, join
from pvdesigner.base.items import Account, Item
from pvdesigner.economics.life import Life

_DESIGNS_AT_ONCE = 2048


class Tally(NamedTuple):
    """A year's kWh, and its money at the first year's prices, with shape (designs, states)."""

    energy_kwh: Array
    """All that the plant gives behind the export limit, whatever the price."""
    delivered_kwh: Array
    """What of it reaches the load or the grid."""
    own_kwh: Array
    export_kwh: Array
    own_value: Array
    """What is saved at buying prices."""
    export_value: Array


@dataclass(frozen=True)
class Earnings:
    """What designs earn in a few states of their life, such as ages of the modules."""

    tally: Tally
    spread: Array
    """The matrix that takes the states to each year from 0."""
    columns: Columns = field(default_factory=dict)
    """The meter's own results, for the first year."""

    def in_first_year(self, amounts: Array) -> Array:
        return times(amounts, self.spread[:, 1])

    def in_all_years(self, amounts: Array) -> Array:
        return times(amounts, self.spread.sum(axis=1))

    def plus(self, other: "Earnings") -> "Earnings":
        """Return the sum of both."""
        tally = Tally(*map(np.hstack, zip(self.tally, other.tally, strict=True)))
        more = {name: values + self.columns.get(name, 0) for name, values in other.columns.items()}
        return Earnings(tally, np.vstack([self.spread, other.spread]), self.columns | more)

    def followed_by(self, *others: "Earnings") -> "Earnings":
        """Return these designs and those of the others, which are in the same states."""
        tally = Tally(*map(np.vstack, zip(self.tally, *(it.tally for it in others), strict=True)))
        return Earnings(tally, self.spread, join(self.columns, *(it.columns for it in others)))


@dataclass(frozen=True, eq=False)
class CashFlow:
    """Tables with a row for each design and a column for the end of each year from 0."""

    life: Life
    earnings: Earnings
    items: tuple[Item, ...]

    def __len__(self) -> int:
        return len(self.earnings.tally.energy_kwh)

    def in_parts(self) -> Iterator[tuple[slice, "CashFlow"]]:
        """Yield so many designs at a time that their tables stay small."""
        if len(self) <= _DESIGNS_AT_ONCE:
            yield slice(None), self
            return
        for start in range(0, len(self), _DESIGNS_AT_ONCE):
            some = slice(start, start + _DESIGNS_AT_ONCE)
            tally = Tally(*(amounts[some] for amounts in self.earnings.tally))
            items = tuple(item._replace(amount=item.amount[some]) for item in self.items)
            yield some, replace(self, earnings=Earnings(tally, self.earnings.spread), items=items)

    def paid(self, *accounts: Account) -> Array:
        """Return what is paid on these accounts. A subsidy counts against it."""
        items = [item for item in self.items if item.account in accounts]
        timing = _timing(self.life.years, tuple((item.account, item.years) for item in items))
        amounts = np.array([item.amount for item in items]).reshape(len(items), len(self))
        return times(np.ascontiguousarray(amounts.T), timing)

    @cached_property
    def own_value(self) -> Array:
        return times(self.earnings.tally.own_value, self.earnings.spread * self.life.buy_prices)

    @cached_property
    def export_value(self) -> Array:
        return times(self.earnings.tally.export_value, self.earnings.spread * self.life.sell_prices)

    @cached_property
    def income(self) -> Array:
        return self.own_value + self.export_value

    @cached_property
    def outgoings(self) -> Array:
        return self.paid(*Account)

    @cached_property
    def flows(self) -> Array:
        return self.income - self.outgoings

    def present(self, table: Array) -> Array:
        """Return the present value of each row of a table."""
        return times(table, self.life.discounts)

    def npv(self) -> Array:
        return self.present(self.flows)

    def lcoe(self) -> Array:
        """Return the levelised cost of a delivered kWh, which is infinite without any."""
        earnings = self.earnings
        energy_kwh = times(earnings.tally.delivered_kwh, earnings.spread @ self.life.discounts)
        endless = np.full(len(self), np.inf)
        return np.divide(
            self.present(self.outgoings), energy_kwh, out=endless, where=energy_kwh > 0
        )

    def irr_pct(self) -> Array:
        return rate_of_return_pct(self.flows)

    def payback_years(self) -> Array:
        """Return the time after which the running sum stays above zero, or infinity."""
        running, designs = self.flows.cumsum(axis=1), np.arange(len(self))
        owing = running < 0
        last = self.life.years - owing[:, ::-1].argmax(axis=1)  # The last year that ends in debt.
        following = self.flows[designs, np.minimum(last + 1, self.life.years)]
        within = -running[designs, last] / np.where(following > 0, following, 1)
        return np.where(owing[:, -1], np.inf, np.where(owing.any(axis=1), last + within, 0))

    def table(self) -> Columns:
        """Return the years of the first design. What is paid out stands as a positive number."""
        tally, spread, flows = self.earnings.tally, self.earnings.spread, self.flows[0]
        return {
            "year": np.arange(self.life.years + 1),
            "energy_mwh": tally.energy_kwh[0] @ spread / 1000,
            "own_use_mwh": tally.own_kwh[0] @ spread / 1000,
            "export_mwh": tally.export_kwh[0] @ spread / 1000,
            "own_use_value": self.own_value[0],
            "export_value": self.export_value[0],
            "upkeep": self.paid(Account.UPKEEP)[0],
            "rent": self.paid(Account.RENT)[0],
            "investment": self.paid(Account.CAPITAL, Account.REPLACEMENT)[0],
            "subsidy": np.abs(self.paid(Account.SUBSIDY)[0]),
            "cash_flow": flows,
            "cumulative": flows.cumsum(),
            "discounted": flows * self.life.discounts,
        }


def times(amounts: Array, timing: Array) -> Array:
    """Multiply as ``@`` does, but round each design alike wherever it stands in its table."""
    return np.einsum("dk,k...->d...", amounts, timing)


def rate_of_return_pct(flows: Array) -> Array:
    from pvdesigner.physics.roots import internal_rate  # The window starts without numba.

    return 100 * internal_rate(flows)


@lru_cache(64)
def _timing(years: int, items: tuple[tuple[Account, tuple[int, ...] | None], ...]) -> Array:
    """Return a row for each item, with 1 in the years when it is paid."""
    timing = np.zeros((len(items), years + 1))
    for row, (account, due) in zip(timing, items, strict=True):
        usual = slice(1, None) if account in (Account.UPKEEP, Account.RENT) else 0
        row[usual if due is None else list(due)] = -1 if account is Account.SUBSIDY else 1
    return timing
