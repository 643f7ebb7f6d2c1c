"""The years of a plant's life: how its modules age, prices rise and money is discounted."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.project.model import Project

_FALL_PER_PIECE = 0.15
"""One parabola follows the earnings over so much ageing to within 0.01 %."""


@dataclass(frozen=True)
class Life:
    """Rates are fractions per year. Arrays over the years start at year 0, which earns nothing."""

    years: int
    discount_rate: float
    degradation: float
    buy_escalation: float = 0.0
    sell_escalation: float = 0.0

    @classmethod
    def of(cls, project: Project) -> "Life":
        costs, tariff = project.costs, project.tariff
        return cls(
            years=costs.lifetime_years,
            discount_rate=costs.discount_rate_pct / 100,
            degradation=costs.degradation_pct_year / 100,
            buy_escalation=tariff.buy_escalation_pct_year / 100,
            sell_escalation=tariff.sell_escalation_pct_year / 100,
        )

    @cached_property
    def shares(self) -> Array:
        """The DC power in each year from the first, as a share of the first year's."""
        return np.maximum(1 - self.degradation * np.arange(self.years), 0)

    @cached_property
    def levels(self) -> Array:
        """The shares of DC power at which a year's earnings are summed. The first is 1."""
        pieces = math.ceil((1 - self.shares[-1]) / _FALL_PER_PIECE)
        return np.linspace(1, self.shares[-1], 2 * pieces + 1)

    @cached_property
    def spread(self) -> Array:
        """The matrix that takes sums at the levels to each year, by a parabola through three."""
        count, years = len(self.levels), np.arange(1, self.years + 1)
        spread = np.zeros((count, self.years + 1))
        if count == 1:
            spread[0, years] = 1
            return spread
        place = (1 - self.shares) / (1 - self.shares[-1]) * (count - 1)
        middle = np.minimum(place // 2 * 2 + 1, count - 2).astype(int)
        off = place - middle
        spread[middle - 1, years] = off * (off - 1) / 2
        spread[middle, years] = 1 - off**2
        spread[middle + 1, years] = off * (off + 1) / 2
        return spread

    @cached_property
    def discounts(self) -> Array:
        return (1 + self.discount_rate) ** -np.arange(self.years + 1.0)

    @cached_property
    def buy_prices(self) -> Array:
        """Each year's buying prices over the first year's."""
        return (1 + self.buy_escalation) ** np.arange(-1.0, self.years)

    @cached_property
    def sell_prices(self) -> Array:
        return (1 + self.sell_escalation) ** np.arange(-1.0, self.years)
