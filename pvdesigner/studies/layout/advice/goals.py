"""Pursue one goal from the front in hand, which is all the searching that advice does."""

from collections.abc import Generator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Array, Columns, Design, join, take
from pvdesigner.base.quantity import Quantity
from pvdesigner.studies.layout.problem import LayoutProblem, signed
from pvdesigner.studies.layout.search.polishing import Polisher

_BATCH = 100
_RIVALS = 6
_MOST_STARTS = 200
_CARRIED_BACK = 20


@dataclass(frozen=True)
class Goal:
    """The best value of one result, among designs that keep every limit and perhaps a cap."""

    best: Quantity
    held: Quantity | None = None
    cap: float = np.inf
    """The worst allowed value of ``held``, signed so that lower is better."""

    def loss(self, designs: Columns) -> Array:
        return signed(self.best, designs)

    def excess(self, designs: Columns) -> Array:
        """Return how far each design is past the cap, relative to it."""
        if self.held is None or np.isinf(self.cap):
            return np.zeros(len(designs["feasible"]))
        return np.maximum((signed(self.held, designs) - self.cap) / (abs(self.cap) or 1), 0)

    def allows(self, designs: Columns) -> Array:
        return designs["feasible"] & (self.excess(designs) <= 1e-9)

    def ranked(self, designs: Columns) -> Columns:
        """Return the designs from best to worst."""
        fault = np.where(self.allows(designs), 0, self.excess(designs) + designs["violation"])
        return take(designs, np.lexsort((self.loss(designs), fault)))

    def least_loss(self, designs: Columns) -> float:
        """Return the loss of the best allowed design, or infinity if there is none."""
        return float(self.loss(designs)[self.allows(designs)].min(initial=np.inf))


def suits(study: LayoutProblem, front: Columns | None) -> bool:
    """Say whether a front, perhaps of earlier inputs, has designs with this study's variables."""
    if front is None or not len(front["feasible"]):
        return False
    return all(v.name in front and np.isfinite(front[v.name]).all() for v in study.variables)


def starting_points(study: LayoutProblem, front: Columns | None, design: Design) -> Columns:
    """Score a design and the front in hand under the study as it is now."""
    starts = study.validate(design)
    if front is not None and suits(study, front):
        count = len(front["feasible"])
        some = np.linspace(0, count - 1, min(count, _MOST_STARTS)).round().astype(int)
        starts = join(starts, take(front, some))
    return join(study.try_out(starts), Polisher(study).scatter(_BATCH))


def pursue(
    study: LayoutProblem, goal: Goal, scored: Columns, evaluations: int
) -> Generator[None, None, Columns]:
    """Add steps from the leading designs, and return all, best first. Yields between batches."""
    polisher, pool = Polisher(study), goal.ranked(scored)
    for _ in range(evaluations // _BATCH):
        found = polisher.around(take(pool, _leaders(study, goal, pool)), _BATCH)
        pool = goal.ranked(join(found, pool))
        yield
    return pool


def pursue_relaxed(
    study: LayoutProblem, changes: Mapping[str, Any], goal: Goal, ranked: Columns, evaluations: int
) -> Generator[None, None, tuple[Columns, Columns]]:
    """Return the designs of a study and of a copy with ``changes``, which starts from its best.

    The copy's best designs are tried in the study too, so that what a longer search would have
    gained anyway is not put down to the changes.
    """
    relaxed = LayoutProblem(study.project.with_values(changes), study.weather)
    relaxed.extras = study.extras
    starts = relaxed.try_out(take(ranked, _leaders(study, goal, ranked)))
    starts = join(starts, Polisher(relaxed).scatter(_BATCH))
    beyond = yield from pursue(relaxed, goal, starts, evaluations)
    return goal.ranked(join(study.try_out(take(beyond, slice(_CARRIED_BACK))), ranked)), beyond


def _leaders(study: LayoutProblem, goal: Goal, ranked: Columns) -> Array:
    """Return the best design, a better one just past the cap, and the best with other choices."""
    choices = np.column_stack([ranked[v.name] for v in study.variables if v.choices])
    rivals = np.sort(np.unique(choices, axis=0, return_index=True)[1])[1:_RIVALS]
    loss = goal.loss(ranked)
    past = np.flatnonzero(ranked["feasible"] & (loss < loss[0]))[:1]
    return np.concatenate([[0], past, rivals, np.arange(len(loss))[1:_RIVALS]]).astype(int)
