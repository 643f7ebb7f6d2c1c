"""P50 to P99: the energy that a plant exceeds with a given probability.

The errors of the model and of the weather data, and the weather of each year, are taken as
independent and normal. Over N years, with a spread v between the k years that were measured:

    σ² = model² + data² + v²/N + v²/k        Pxx = P50 (1 − z σ)
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.notices import Notice
from pvdesigner.economics.cash_flow import Earnings
from pvdesigner.project.model import Project

LEVELS = (75, 90, 99)
P90_EXTRAS = ("p90_mwh", "npv_p90")
"""A search that does not aim at P90 leaves every level to its last front."""
LEAST_YEARS = 5
USUAL_SPREAD_PCT = 4.0


@dataclass(frozen=True)
class Exceedance:
    project: Project
    measured_years: int
    """0 for a typical year, which already stands for the long-term mean."""

    @property
    def needs_each_year(self) -> bool:
        """Whether the spread is measured, design by design."""
        return self.project.uncertainty.year_pct == "auto" and self.measured_years >= LEAST_YEARS

    def spread_pct(self, designs: int, score_each_year: Callable[[], Columns]) -> Array:
        """Return v for each design: as stated, or the years' sample deviation over their mean."""
        if not self.needs_each_year:
            given = self.project.uncertainty.year_pct
            return np.full(designs, USUAL_SPREAD_PCT if given == "auto" else given)
        yearly = np.array(list(score_each_year().values()))
        mean = yearly.mean(axis=0)
        return 100 * yearly.std(axis=0, ddof=1) / np.where(mean > 0, mean, 1)

    def deviation_pct(self, spread_pct: Array, years: int) -> Array:
        """Return σ of the energy of so many years."""
        given = self.project.uncertainty
        of_mean = 1 / self.measured_years if self.measured_years else 0.0
        lasting = given.model_pct**2 + given.data_pct**2
        return np.sqrt(lasting + spread_pct**2 * (1 / years + of_mean))

    def share(self, level: int, spread_pct: Array, years: int) -> Array:
        """Return Pxx over P50."""
        z = NormalDist().inv_cdf(level / 100)
        return np.maximum(1 - z * self.deviation_pct(spread_pct, years) / 100, 0)

    def life_share(self, level: int, spread_pct: Array) -> Array:
        return self.share(level, spread_pct, self.project.costs.lifetime_years)

    def columns(self, earnings: Earnings, spread_pct: Array) -> Columns:
        """Return the first year's levels and the life's, of the energy that is delivered."""
        delivered_mwh = earnings.tally.delivered_kwh / 1000
        energy_mwh = earnings.in_first_year(delivered_mwh)
        life_mwh = earnings.in_all_years(delivered_mwh)
        return {
            "year_spread_pct": spread_pct,
            "p50_mwh": energy_mwh,
            **{f"p{n}_mwh": energy_mwh * self.share(n, spread_pct, 1) for n in LEVELS},
            "life_p50_mwh": life_mwh,
            **{f"life_p{n}_mwh": life_mwh * self.life_share(n, spread_pct) for n in LEVELS},
        }

    def warnings(self) -> Iterator[Notice]:
        if self.needs_each_year:
            return
        if self.project.uncertainty.year_pct == "auto":
            held = {0: "is a typical year", 1: "holds one year"}.get(
                self.measured_years, f"holds {self.measured_years} whole years"
            )
            yield Notice(
                "spread-assumed",
                f"P90 assumes a spread of {USUAL_SPREAD_PCT:g} % between years, because the "
                f"weather {held} and measuring the spread takes {LEAST_YEARS} years.",
                "Add years (weather.more_paths), or state the spread (uncertainty.year_pct).",
                "uncertainty.year_pct",
            )
        search = self.project.search
        if "p90-energy" in (search.first_objective, search.second_objective):
            yield Notice(
                "p90-same-front",
                "With a stated spread, P90 is the same share of every design's energy, so the "
                "front has the same designs as that for the most yearly yield.",
            )
