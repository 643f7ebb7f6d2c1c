"""Money year by year, for many designs at once."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.project.model import Project

_LEVELS = 5
_DESIGNS_AT_ONCE = 2048


@dataclass(frozen=True)
class Life:
    """The years over which plants are compared. Rates are fractions per year."""

    years: int
    discount_rate: float
    degradation: float
    buy_escalation: float = 0.0
    sell_escalation: float = 0.0
    replacement_year: int | None = None
    is_linear: bool = True
    """Earnings are in proportion to power, as they are without a load."""

    @classmethod
    def of(cls, project: Project) -> "Life":
        costs, tariff = project.costs, project.tariff
        replaced = costs.inverter_replacement_year
        return cls(
            years=costs.lifetime_years,
            discount_rate=costs.discount_rate_pct / 100,
            degradation=costs.degradation_pct_year / 100,
            buy_escalation=tariff.buy_escalation_pct_year / 100,
            sell_escalation=tariff.sell_escalation_pct_year / 100,
            replacement_year=None if replaced == "off" else replaced,
            is_linear=project.load.source == "none",
        )

    @cached_property
    def shares(self) -> Array:
        """The power in each year from the first, as a share of the first year's."""
        return np.maximum(1 - self.degradation * np.arange(self.years), 0)

    @cached_property
    def levels(self) -> Array:
        """The shares of power at which a year's earnings are summed. The first is 1."""
        alike = self.is_linear or self.shares[-1] == 1
        return np.ones(1) if alike else np.linspace(1, self.shares[-1], _LEVELS)

    @cached_property
    def spread(self) -> Array:
        """The matrix that takes sums at the levels to each year from 0, which has none."""
        rising = self.levels[::-1]
        between = [np.interp(self.shares, rising, row[::-1]) for row in np.eye(len(rising))]
        return np.pad([self.shares] if len(rising) == 1 else between, ((0, 0), (1, 0)))

    @cached_property
    def discounts(self) -> Array:
        return (1 + self.discount_rate) ** -np.arange(self.years + 1.0)

    @cached_property
    def incomes(self) -> Array:
        """The same for values: a row for each level of own use, and then for each of export."""
        rates, ages = (self.buy_escalation, self.sell_escalation), np.arange(-1.0, self.years)
        return np.vstack([self.spread * (1 + rate) ** ages for rate in rates])

    @cached_property
    def payments(self) -> Array:
        """The years in which three sums are paid: at the start, yearly, and for new inverters."""
        year = np.arange(self.years + 1)
        return np.array([year == 0, year > 0, year == self.replacement_year], float)


class Earnings(NamedTuple):
    """A year's kWh, and money at the first year's prices: (designs, :attr:`Life.levels`)."""

    own_kwh: Array
    export_kwh: Array
    curtailed_kwh: Array
    own_value: Array
    export_value: Array

    @classmethod
    def flat(cls, energy_kwh: Array, price_per_kwh: float) -> "Earnings":
        """Export everything at one price."""
        exported = energy_kwh[:, None]
        nothing = np.zeros_like(exported)
        return cls(nothing, exported, nothing, nothing, price_per_kwh * exported)

    @property
    def energy_kwh(self) -> Array:
        return self.own_kwh + self.export_kwh + self.curtailed_kwh


@dataclass(frozen=True, eq=False)
class CashFlow:
    """Capital and subsidy fall at the start, and all else at the end of a year."""

    life: Life
    earnings: Earnings
    capital: Array
    subsidy: Array
    upkeep: Array
    rent: Array
    replacement: Array

    @cached_property
    def _earned(self) -> Array:
        return np.hstack([self.earnings.own_value, self.earnings.export_value])

    @cached_property
    def _paid(self) -> Array:
        return np.column_stack(
            [self.capital - self.subsidy, self.upkeep + self.rent, self.replacement]
        )

    @cached_property
    def _present_cost(self) -> Array:
        return _times(self._paid, self.life.payments @ self.life.discounts)

    def flows(self, designs: slice) -> Array:
        """Return what comes in less what goes out, for each year from 0."""
        earned = _times(self._earned[designs], self.life.incomes)
        return earned - _times(self._paid[designs], self.life.payments)

    def npv(self) -> Array:
        return _times(self._earned, self.life.incomes @ self.life.discounts) - self._present_cost

    def lcoe(self) -> Array:
        """Return the levelised cost of a kWh, which is infinite without energy."""
        energy_kwh = self.earnings.energy_kwh[:, 0] * (self.life.shares @ self.life.discounts[1:])
        endless = np.full(len(energy_kwh), np.inf)
        return np.divide(self._present_cost, energy_kwh, out=endless, where=energy_kwh > 0)

    def irr_pct(self) -> Array:
        from pvdesigner.physics.roots import internal_rate  # The window starts without numba.

        return 100 * self._from_flows(internal_rate)

    def payback_years(self) -> Array:
        """Return when the running sum first reaches zero: infinite if not within the life."""
        return self._from_flows(_payback_years)

    def steady_payback_years(self) -> Array:
        """Return the payback at one constant price, with earnings that accrue through the year."""
        # The earnings of n years are linear * n - square * n².
        income, upkeep = self.earnings.export_value[:, 0], self.upkeep + self.rent
        square = income * self.life.degradation / 2
        linear = income - upkeep + square
        discriminant = linear**2 - 4 * square * self.capital
        years = np.divide(
            2 * self.capital,
            linear + np.sqrt(np.maximum(discriminant, 0)),
            out=np.full(len(income), np.inf),
            where=(income > upkeep) & (discriminant >= 0),
        )
        return np.where(years <= self.life.years, years, np.inf)

    def _from_flows(self, measure: Callable[[Array], Array]) -> Array:
        starts = range(0, len(self.capital) or 1, _DESIGNS_AT_ONCE)
        return np.concatenate([measure(self.flows(slice(n, n + _DESIGNS_AT_ONCE))) for n in starts])

    def table(self, design: int) -> Columns:
        """Return one design's years. What is paid out stands as a positive number."""
        life, earnings, flows = self.life, self.earnings, self.flows(slice(design, design + 1))[0]
        own, export = np.split(life.incomes, 2)
        start, yearly, replaced = life.payments
        return {
            "year": np.arange(life.years + 1),
            "energy_mwh": earnings.energy_kwh[design] @ life.spread / 1000,
            "own_use_mwh": earnings.own_kwh[design] @ life.spread / 1000,
            "export_mwh": earnings.export_kwh[design] @ life.spread / 1000,
            "own_use_value": earnings.own_value[design] @ own,
            "export_value": earnings.export_value[design] @ export,
            "upkeep": self.upkeep[design] * yearly,
            "rent": self.rent[design] * yearly,
            "investment": self.capital[design] * start + self.replacement[design] * replaced,
            "subsidy": self.subsidy[design] * start,
            "cash_flow": flows,
            "cumulative": flows.cumsum(),
            "discounted": flows * life.discounts,
        }


def _times(amounts: Array, timing: Array) -> Array:
    """Multiply as ``@`` does, but round each design alike wherever it stands in its table."""
    return np.einsum("dk,k...->d...", amounts, timing)


def _payback_years(flows: Array) -> Array:
    running, designs = flows.cumsum(axis=1), np.arange(len(flows))
    year = (running >= 0).argmax(axis=1)
    over = running[designs, year]
    early = np.divide(over, flows[designs, year], out=np.zeros(len(year)), where=year > 0)
    return np.where(over >= 0, year - early, np.inf)
