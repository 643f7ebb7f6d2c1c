"""Beat my layout: the designs that are better in one objective and no worse in the other."""

from collections.abc import Generator, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from pvdesigner.base.arrays import Columns, Design, row
from pvdesigner.project.alternatives import COLUMN
from pvdesigner.studies.layout.advice.choosing import in_sentence
from pvdesigner.studies.layout.advice.goals import Goal, pursue, starting_points
from pvdesigner.studies.layout.study import Study, as_built
from pvdesigner.studies.steps import meanwhile

_EVALUATIONS = 3000  # For each objective.
_TRIAL = 1000
"""So many go to each alternative, and the rest to the one that leads then."""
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
    study: Study, fronts: Columns | None, design: Design
) -> Generator[float, None, Improvements]:
    """Yield the share that is done, and return the answer, from among all the alternatives.

    ``fronts`` holds the front in hand of each, if there is any.
    """
    scored, own = study.score(design), study.name_of(design.get(COLUMN))
    in_hand = {name: front for name, _, front in study.split(fronts)} if fronts else {}
    known = {
        name: starting_points(it, in_hand.get(name), design if name == own else it.layout.typical())
        for name, it in study.members.items()
    }
    left = _EVALUATIONS - _TRIAL if study.has_alternatives else _EVALUATIONS
    caps = study.objective_values(scored)[0]
    found: list[Improvement | None] = []
    for best, held, cap in zip(study.objectives, study.objectives[::-1], caps[::-1], strict=True):
        goal, done = Goal(best, held, float(cap)), len(found) / len(caps)
        for name in known if study.has_alternatives else ():
            trial = pursue(study.members[name], goal, known[name], _TRIAL)
            known[name] = yield from meanwhile(done, trial)
        name = min(known, key=lambda it: goal.least_loss(known[it]))
        rest = pursue(study.members[name], goal, known[name], left)
        known[name] = yield from meanwhile(done + 0.5 / len(caps), rest)
        least = goal.least_loss(known[name])
        is_better = least < goal.loss(scored)[0] - _WORTH_SAYING * abs(least)
        better = row(known[name], 0) | ({COLUMN: name} if study.has_alternatives else {})
        found.append(_described(study, goal, row(scored, 0), better) if is_better else None)
    return tuple(found)


def _described(study: Study, goal: Goal, own: Design, better: Design) -> Improvement:
    objective, other = goal.best, goal.held
    assert other is not None
    gain, size = better[objective.name] - own[objective.name], abs(own[objective.name])
    percent = f" ({100 * gain / size:+.1f} %)" if 0 < size < np.inf else ""
    headline = (
        f"{objective.label} {objective.text(gain, signed=True)}{percent}, with the same "
        f"{in_sentence(other.label)} or {'more' if other.maximize else 'less'}"
    )
    return Improvement(better, gain, headline, tuple(_changes(study, own, better)))


def _changes(study: Study, own: Design, better: Design) -> Iterator[str]:
    """Yield what differs. Of another rack, that is only what both have."""
    mine, other = study.member(own), study.member(better)
    if mine is not other:
        yield " → ".join(study.label(it[COLUMN]) for it in (own, better))
    shown = [as_built(other, it) for it in other.variables if it.name in mine.quantities]
    if capacity := other.quantities.get("capacity_kwp"):
        shown.insert(0, capacity)
    built_ratio = other.quantities.get("built_dc_ac_ratio")
    for quantity in shown:
        if quantity.name == "dc_ac_ratio" and built_ratio and built_ratio.name in mine.quantities:
            quantity = built_ratio  # Whole inverters may be far from the ratio that is wanted.
        was, now = (quantity.text(it[quantity.name]) for it in (own, better))
        if was != now:
            yield f"{quantity.label} {was} → {now}"
