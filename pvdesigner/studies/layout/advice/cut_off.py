"""Find the range of the search that cuts off a front, by trying what lies beyond it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Columns, take
from pvdesigner.base.quantity import Quantity
from pvdesigner.base.variables import Role
from pvdesigner.project.alternatives import BASE, Alternative
from pvdesigner.studies.layout.advice.choosing import in_sentence
from pvdesigner.studies.layout.advice.goals import Goal, pursue_relaxed
from pvdesigner.studies.layout.advice.relaxing import (
    RangeEnd,
    range_end,
    spacing_ends,
    touched_ends,
)
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.search.generation import Generation
from pvdesigner.studies.layout.study import Study, deciders
from pvdesigner.studies.steps import meanwhile

_EVALUATIONS = 600  # For each range that is tried.
_TOUCHES_WITHIN = 0.02  # An evolved design stops this share of a range short of its end.
_WORTH_SAYING = 0.01
_BEST_WHEN_SMALLEST = ("cost", "land_m2")


@dataclass(frozen=True)
class CutOff:
    sentence: str
    changes: Mapping[str, Any]
    """The edit of the project that widens the range."""
    share: float
    """The gain, as a share of the front's best value."""


def cut_off(study: Study, last: Generation) -> Iterator[CutOff | None]:
    """Yield, after each batch, the range whose widening gains most so far, if any gains 1 %."""
    found: CutOff | None = None
    yield found
    for name, _, front in study.split(last.own_fronts or last.front):
        member = study.members[name]
        for quantity in _wanted(study):
            goal = Goal(quantity)
            ranked, losses = goal.ranked(front), goal.loss(last.front)
            scale = max(abs(losses.min()), np.ptp(losses) * (quantity.name == "npv"), 1e-300)
            for end, distance in _widenings(member, take(ranked, [0])):
                changes = {end.key: end.moved(distance)}
                work = pursue_relaxed(member, changes, goal, ranked, _EVALUATIONS)
                within, beyond = map(goal.least_loss, (yield from meanwhile(found, work)))
                gain = min(within, losses.min()) - beyond
                if gain / scale > (found.share if found else _WORTH_SAYING):
                    whose = f" of “{study.label(name)}”" if study.has_alternatives else ""
                    sentence = (
                        f"The front is cut off where the {end.name}{whose} reaches {end.text()}. "
                        f"Allowing {end.text(distance)} would improve the "
                        f"{in_sentence(quantity.label)} by at least {quantity.text(gain)}."
                    )
                    found = CutOff(sentence, _edit(study, name, changes), gain / scale)
    yield found


def _wanted(study: Study) -> list[Quantity]:
    """Return the results whose best value a range should not hide."""
    objectives = [it for it in study.objectives if it.name not in _BEST_WHEN_SMALLEST]
    return list(dict.fromkeys([*deciders(study)[:1], *objectives]))


def _widenings(study: LayoutProblem, best: Columns) -> Iterator[tuple[RangeEnd, float]]:
    """Yield the ends worth trying, and how far to move each. Equal bounds are a decision.

    The most rows are tried even if the best design has fewer, as it may have taller ones instead.
    """
    rows = next((variable for variable in study.variables if variable.role is Role.ROWS), None)
    most_rows = range_end(study, rows, 1) if rows and rows.relaxable else None
    if rows and most_rows and rows.low < rows.high:
        free = LayoutProblem(study.project.with_values({rows.key: "auto"}), study.weather)
        if (more := next(v.high for v in free.variables if v.role is Role.ROWS) - rows.high) > 0:
            yield most_rows, more
    ends = (*touched_ends(study, best, _TOUCHES_WITHIN), *spacing_ends(study, best))
    for end in dict.fromkeys(ends):
        if end != most_rows and end.bounds[0] < end.bounds[1]:
            distance = next((it for it in end.distances() if end.allows(study, it)), None)
            if distance is not None:
                yield end, distance


def _edit(study: Study, name: str, changes: Mapping[str, Any]) -> Mapping[str, Any]:
    """Turn changes of one member into changes of the whole project."""
    if name == BASE:
        return changes
    others = study.project.alternatives
    edited = (
        Alternative.of(name, {**it.changes, **changes}) if it.name == name else it for it in others
    )
    return {"alternatives": tuple(edited)}
