"""What a field of whole modules costs and earns."""

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.economics.finance import Finance
from pvdesigner.physics.geometry.rows import RowField
from pvdesigner.project.model import Project


class Accounts:
    """A project's prices and terms."""

    def __init__(self, project: Project, dc_ac_ratio: float) -> None:
        costs = self._costs = project.costs
        self._plot_m2 = project.plot.width_m * project.plot.depth_m
        self._per_kwp = (
            costs.module_per_kwp + costs.installation_per_kwp + costs.inverter_per_kw / dc_ac_ratio
        )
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

    def columns(self, field: RowField, capacity_kwp: Array, energy_kwh: Array) -> Columns:
        """Return ``cost``, which is the capital, with ``lcoe``, ``npv`` and ``payback_years``."""
        costs = self._costs
        land = field.land_m2 if costs.land_area == "occupied" else np.float64(self._plot_m2)
        racking_per_m2 = (
            costs.racking_per_m2
            + costs.racking_per_m2_deg * field.tilt_deg
            + costs.racking_per_m2_m * field.clearance_m
        )
        capital = (
            costs.fixed
            + self._per_kwp * capacity_kwp
            + racking_per_m2 * field.area_m2
            + self._land_price * land
        )
        upkeep = costs.upkeep_per_kwp_year * capacity_kwp + self._land_rent * land
        return {
            "cost": capital,
            "lcoe": self._finance.lcoe(capital, upkeep, energy_kwh),
            "npv": self._finance.npv(capital, upkeep, energy_kwh),
            "payback_years": self._finance.payback_years(capital, upkeep, energy_kwh),
        }
