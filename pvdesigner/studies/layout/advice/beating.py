"""Beat my layout: the designs that are better in one objective and no worse in the other."""

from collections.abc import Generator, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from pvdesigner.base.arrays import Columns, Design, row
from pvdesigner.studies.layout.advice.choosing import in_sentence
from pvdesigner.studies.layout.advice.goals import Goal, pursue, starting_points
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.study import as_built

_EVALUATIONS = 3000  # For each objective.
_WORTH_SAYING = 1e-4


@dataclass(frozen=True)
class Improvement:
    design: Mapping[str, Any]
    gain: float
    """Its objective minus the user's."""
    headline: str
    changes: tuple[str, ...]


Improvements: TypeAlias = tuple[Improvement | None, ...]
"""For each objective. None stands where nothing is known to be better by 0.01 % or more."""


def improvements(
    study: LayoutProblem, front: Columns | None, design: Design
) -> Generator[None, None, Improvements]:
    """Yield between batches, and return the answer. ``front`` is the one in hand, if any."""
    scored, known = study.score(design), starting_points(study, front, design)
    caps, found = study.objective_values(scored)[0], []
    for best, held, cap in zip(study.objectives, study.objectives[::-1], caps[::-1], strict=True):
        goal = Goal(best, held, float(cap))
        known = yield from pursue(study, goal, known, _EVALUATIONS)
        least = goal.least_loss(known)
        is_better = least < goal.loss(scored)[0] - _WORTH_SAYING * abs(least)
        found.append(_described(study, goal, row(scored, 0), row(known, 0)) if is_better else None)
    return tuple(found)


def _described(study: LayoutProblem, goal: Goal, own: Design, better: Design) -> Improvement:
    objective, other = goal.best, goal.held
    assert other is not None
    gain, size = better[objective.name] - own[objective.name], abs(own[objective.name])
    percent = f" ({100 * gain / size:+.1f} %)" if 0 < size < np.inf else ""
    headline = (
        f"{objective.label} {objective.text(gain, signed=True)}{percent}, with the same "
        f"{in_sentence(other.label)} or {'more' if other.maximize else 'less'}"
    )
    spelled = (
        (it.label, *(it.text(design[it.name]) for design in (own, better)))
        for it in (as_built(study, variable) for variable in study.variables)
    )
    changes = tuple(f"{label} {was} → {now}" for label, was, now in spelled if was != now)
    return Improvement(better, gain, headline, changes)
