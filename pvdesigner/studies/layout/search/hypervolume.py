"""Measure any front against the best known one, by hypervolume."""

import math
from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.quantity import Quantity
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.search import pareto
from pvdesigner.studies.layout.study import Study

_FROM_ZERO = ("energy_mwh", "winter_energy_mwh", "capacity_kwp")


@dataclass(frozen=True)
class HypervolumeIndicator:
    """A reference point that follows from the project alone, so that all runs share it."""

    objectives: tuple[Quantity, Quantity]
    reference_point: tuple[float, float]
    best_front: Columns

    @classmethod
    def of(cls, study: Study | LayoutProblem, best_front: Columns) -> "HypervolumeIndicator":
        first, second = (_beyond(objective, best_front) for objective in study.objectives)
        return cls(study.objectives, (first, second), best_front)

    def hypervolume(self, front: Columns) -> float:
        return pareto.hypervolume(self._minimised(front), self._signs * self.reference_point)

    def outline(self, front: Columns) -> Columns:
        """Return the corners of the area that is measured, starting at the reference point."""
        reference, points = self._signs * self.reference_point, self._minimised(front)
        points = points[(points < reference).all(axis=1)]
        first = np.repeat([reference[0], *points[:, 0]], 2)
        second = np.roll(np.repeat([reference[1], *points[:, 1]], 2), -1)
        corners = (np.column_stack([first, second]) * self._signs).T
        return {o.name: values for o, values in zip(self.objectives, corners, strict=True)}

    def share(self, front: Columns) -> float:
        """Return a front's hypervolume as a share of the best known front's."""
        best = self.hypervolume(self.best_front)
        return self.hypervolume(front) / best if best > 0 else 1.0

    @property
    def _signs(self) -> Array:
        return np.array([-1 if objective.maximize else 1 for objective in self.objectives])

    def _minimised(self, front: Columns) -> Array:
        """Return the non-dominated points, signed so that lower is better."""
        points = np.column_stack([front[o.name] for o in self.objectives]) * self._signs
        return points[pareto.non_dominated(points)]


def _beyond(objective: Quantity, front: Columns) -> float:
    """Return zero for an amount of yield, else a round value a tenth of the span past the worst."""
    values = front[objective.name][np.isfinite(front[objective.name])]
    if objective.name in _FROM_ZERO or not len(values):
        return 0.0
    sign = -1 if objective.maximize else 1
    span = max(np.ptp(values), 0.01 * np.abs(values).max()) or 1.0
    step = 10.0 ** math.floor(math.log10(span)) / 2
    return sign * float(f"{math.ceil(((sign * values).max() + span / 10) / step) * step:.12g}")
