"""Money over a plant's life: real terms, a flat energy price, before tax.

The capital is paid at the start, and all else at the end of each year. From the second year on,
each year loses the same share of the first year's energy.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pvdesigner.base.arrays import Array


@dataclass(frozen=True)
class Finance:
    """The terms on which plants are compared. Rates are fractions a year."""

    years: int
    discount_rate: float
    degradation: float
    price_per_kwh: float

    @cached_property
    def _discounts(self) -> Array:
        return (1 + self.discount_rate) ** -np.arange(1.0, self.years + 1)

    @cached_property
    def _energy_years(self) -> float:
        """The discounted energy of all years, in first years."""
        return float(self._discounts @ np.maximum(1 - self.degradation * np.arange(self.years), 0))

    def _present_cost(self, capital: Array, upkeep: Array) -> Array:
        return capital + upkeep * self._discounts.sum()

    def lcoe(self, capital: Array, upkeep: Array, energy_kwh: Array) -> Array:
        """Return the levelised cost of a kWh, which is infinite without energy."""
        return np.divide(
            self._present_cost(capital, upkeep),
            energy_kwh * self._energy_years,
            out=np.full(np.shape(energy_kwh), np.inf),
            where=energy_kwh > 0,
        )

    def npv(self, capital: Array, upkeep: Array, energy_kwh: Array) -> Array:
        """Return the net present value."""
        income = self.price_per_kwh * energy_kwh * self._energy_years
        return income - self._present_cost(capital, upkeep)

    def payback_years(self, capital: Array, upkeep: Array, energy_kwh: Array) -> Array:
        """Return when undiscounted earnings reach the capital: infinite if not within the life."""
        # The earnings of n years are linear * n - square * n².
        income = self.price_per_kwh * energy_kwh
        square = income * self.degradation / 2
        linear = income - upkeep + square
        discriminant = linear**2 - 4 * square * capital
        years = np.divide(
            2 * capital,
            linear + np.sqrt(np.maximum(discriminant, 0)),
            out=np.full(np.shape(energy_kwh), np.inf),
            where=(income > upkeep) & (discriminant >= 0),
        )
        return np.where(years <= self.years, years, np.inf)
