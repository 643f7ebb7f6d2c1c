"""The outcome of a comparison, complete or under way."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.notices import Notice
from pvdesigner.base.quantity import Quantity
from pvdesigner.studies.layout.search.hypervolume import HypervolumeIndicator

ALGORITHMS = {"nsga2": "NSGA-II", "gde3": "GDE3"}
SIGNIFICANCE = 0.05
_QUANTILES = (0, 0.25, 0.5, 0.75, 1)


@dataclass(frozen=True)
class Run:
    """One seeded search."""

    seed: int
    evaluations: Array
    history: Array
    """The front's hypervolume after each of ``evaluations``."""
    front: Columns

    @property
    def hypervolume(self) -> float:
        return float(self.history[-1])


@dataclass(frozen=True)
class AlgorithmRuns:
    """One algorithm's runs, in the order of their seeds."""

    label: str
    runs: tuple[Run, ...]

    @property
    def hypervolumes(self) -> Array:
        return np.array([run.hypervolume for run in self.runs])

    @property
    def statistics(self) -> dict[str, float]:
        values = self.hypervolumes
        names = ("minimum", "lower_quartile", "median", "upper_quartile", "maximum")
        return {
            "mean": float(values.mean()),
            "deviation": float(values.std(ddof=1)) if len(values) > 1 else 0.0,
            **dict(zip(names, np.quantile(values, _QUANTILES).tolist(), strict=True)),
        }

    def curve(self) -> tuple[Array, Array]:
        """Return evaluations, and the hypervolume's minimum, quartiles and maximum after them."""
        histories = [run.history for run in self.runs]
        return self.runs[0].evaluations, np.quantile(histories, _QUANTILES, axis=0)

    def _placed(self, place: int) -> Run:
        return sorted(self.runs, key=lambda run: run.hypervolume)[place]

    @property
    def best(self) -> Run:
        return self._placed(-1)

    @property
    def median(self) -> Run:
        return self._placed(len(self.runs) // 2)

    @property
    def worst(self) -> Run:
        return self._placed(0)


@dataclass(frozen=True)
class RankSumTest:
    p_value: float
    """Two-sided, from Wilcoxon's rank-sum test with the correction for ties."""
    effect_size: float
    """Vargha and Delaney's A: the chance that a run of NSGA-II beats a run of GDE3."""


@dataclass(frozen=True)
class Comparison:
    algorithms: Mapping[str, AlgorithmRuns]
    planned_runs: int
    """For each algorithm."""
    indicator: HypervolumeIndicator
    warnings: tuple[Notice, ...]

    @property
    def progress(self) -> float:
        done = sum(len(sample.runs) for sample in self.algorithms.values())
        return done / (self.planned_runs * len(self.algorithms))

    @property
    def objectives(self) -> tuple[Quantity, Quantity]:
        return self.indicator.objectives

    @property
    def unit(self) -> str:
        """The hypervolume's unit."""
        return " × ".join(objective.unit for objective in self.objectives)

    @property
    def reference_point(self) -> tuple[float, float]:
        return self.indicator.reference_point

    @property
    def best_front(self) -> Columns:
        return self.indicator.best_front

    @cached_property
    def best_hypervolume(self) -> float:
        return self.indicator.hypervolume(self.best_front)

    @cached_property
    def test(self) -> RankSumTest | None:
        """None until each algorithm has two runs."""
        from scipy.stats import mannwhitneyu

        first, second = (sample.hypervolumes for sample in self.algorithms.values())
        if min(len(first), len(second)) < 2:
            return None
        wins, p_value = mannwhitneyu(first, second, alternative="two-sided")
        all_tied = np.isnan(p_value)
        return RankSumTest(
            1.0 if all_tied else float(p_value), float(wins) / first.size / second.size
        )

    @property
    def p_value(self) -> float | None:
        return self.test.p_value if self.test else None

    @property
    def verdict(self) -> str:
        """One plain sentence."""
        if self.test is None:
            return "Too few runs have finished to compare the algorithms."
        p_value, effect = self.test.p_value, self.test.effect_size
        chance = "p < 0.001" if p_value < 0.001 else f"p = {p_value:.3f}"
        first, second = self.algorithms.values()
        if p_value >= SIGNIFICANCE:
            both = f"{first.label} and {second.label}"
            return f"These runs show no clear difference between {both} ({chance})."
        winner, loser = (first, second) if effect > 0.5 else (second, first)
        lead = winner.statistics["median"] - loser.statistics["median"]
        return (
            f"{winner.label} beats {loser.label} in {max(effect, 1 - effect):.0%} of all pairs of "
            f"runs ({chance}), and its median is ahead by "
            f"{100 * lead / (self.best_hypervolume or 1):.2g}% of the best known hypervolume."
        ).replace("%", " %")

    def table(self) -> Columns:
        """Return one row for each run."""
        named = [(name, run) for name, sample in self.algorithms.items() for run in sample.runs]
        hypervolumes = np.array([run.hypervolume for _, run in named])
        return {
            "algorithm": np.array([name for name, _ in named]),
            "seed": np.array([run.seed for _, run in named]),
            "evaluations": np.array([run.evaluations[-1] for _, run in named]),
            "hypervolume": hypervolumes,
            "share_of_best": hypervolumes / (self.best_hypervolume or 1),
        }

    def to_dict(self) -> dict[str, Any]:
        """Return what ``pvdesigner compare --json`` prints."""
        return {
            "algorithms": {
                name: {
                    "hypervolumes": sample.hypervolumes.tolist(),
                    "seeds": [run.seed for run in sample.runs],
                    **sample.statistics,
                }
                for name, sample in self.algorithms.items()
            },
            "p_value": self.p_value,
            "effect_size": self.test and self.test.effect_size,
            "verdict": self.verdict,
            "objectives": [objective.name for objective in self.objectives],
            "reference_point": list(self.reference_point),
            "best_hypervolume": self.best_hypervolume,
            "warnings": list(self.warnings),
        }
