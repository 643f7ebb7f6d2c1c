"""Money year by year, for many designs at once."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.economics.irr import internal_rate
from pvdesigner.project.model import Project

_LEVELS = 5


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

    def rising(self, rate: float) -> Array:
        """Return a price in each year from 0, as a share of the first year's."""
        return (1 + rate) ** np.arange(-1.0, self.years)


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
    def _own_value(self) -> Array:
        life = self.life
        return self.earnings.own_value @ (life.spread * life.rising(life.buy_escalation))

    @cached_property
    def _export_value(self) -> Array:
        life = self.life
        return self.earnings.export_value @ (life.spread * life.rising(life.sell_escalation))

    @cached_property
    def _outgoings(self) -> Array:
        paid = np.empty((len(self.capital), self.life.years + 1))
        paid[:, 0], paid[:, 1:] = self.capital - self.subsidy, (self.upkeep + self.rent)[:, None]
        if self.life.replacement_year:
            paid[:, self.life.replacement_year] += self.replacement
        return paid

    @cached_property
    def flows(self) -> Array:
        """What comes in less what goes out: (designs, years from 0)."""
        return self._own_value + self._export_value - self._outgoings

    def npv(self) -> Array:
        return self.flows @ self.life.discounts

    def lcoe(self) -> Array:
        """Return the levelised cost of a kWh, which is infinite without energy."""
        discounts = self.life.discounts
        energy_kwh = self.earnings.energy_kwh[:, 0] * (self.life.shares @ discounts[1:])
        endless = np.full(len(energy_kwh), np.inf)
        return np.divide(self._outgoings @ discounts, energy_kwh, out=endless, where=energy_kwh > 0)

    def irr_pct(self) -> Array:
        return 100 * internal_rate(self.flows)

    def payback_years(self) -> Array:
        """Return when the running sum first reaches zero: infinite if not within the life."""
        running, designs = self.flows.cumsum(axis=1), np.arange(len(self.flows))
        year = (running >= 0).argmax(axis=1)
        over, flow = running[designs, year], self.flows[designs, year]
        early = np.divide(over, flow, out=np.zeros(len(year)), where=year > 0)
        return np.where(over >= 0, year - early, np.inf)

    def table(self, design: int) -> Columns:
        """Return one design's years. What is paid out stands as a positive number."""
        life, earnings, flows = self.life, self.earnings, self.flows[design]
        year = np.arange(life.years + 1)
        replaced = self.replacement[design] * (year == life.replacement_year)
        return {
            "year": year,
            "energy_mwh": earnings.energy_kwh[design] @ life.spread / 1000,
            "own_use_mwh": earnings.own_kwh[design] @ life.spread / 1000,
            "export_mwh": earnings.export_kwh[design] @ life.spread / 1000,
            "own_use_value": self._own_value[design],
            "export_value": self._export_value[design],
            "upkeep": self.upkeep[design] * (year > 0),
            "rent": self.rent[design] * (year > 0),
            "investment": self.capital[design] * (year == 0) + replaced,
            "subsidy": self.subsidy[design] * (year == 0),
            "cash_flow": flows,
            "cumulative": flows.cumsum(),
            "discounted": flows * life.discounts,
        }
