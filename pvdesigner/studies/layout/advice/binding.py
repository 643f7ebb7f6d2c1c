"""Why this design: the limits that bind it, and what relaxing each would gain."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from pvdesigner.base.arrays import Columns, Design, row
from pvdesigner.studies.layout.advice.choosing import Tolerance, in_sentence, tolerances
from pvdesigner.studies.layout.advice.goals import (
    Goal,
    pursue,
    pursue_relaxed,
    starting_points,
    suits,
)
from pvdesigner.studies.layout.advice.relaxing import Relaxation, relaxations
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.steps import meanwhile

_EVALUATIONS, _MOST_EACH = 20_000, 4000  # For all searches together, and for one.
_NO_GAIN = 1e-4


@dataclass(frozen=True)
class Binding:
    """A limit that the design touches, and the problem solved again with it relaxed."""

    changes: Mapping[str, Any]
    """The relaxation as project keys and values."""
    gain: float | None
    """The change in the best first objective; None if either problem has no such design."""
    design: Mapping[str, Any] | None
    sentence: str


@dataclass(frozen=True)
class Why:
    basis: str
    """What is held fixed while the gains are measured."""
    tolerances: tuple[Tolerance, ...]
    bindings: tuple[Binding, ...]
    progress: float


def why(study: LayoutProblem, front: Columns | None, design: Design) -> Iterator[Why]:
    """Yield a growing answer. ``front`` is the one in hand, if any, and may be of earlier inputs.

    A gain is the best first objective with the limit relaxed minus the best without, for a second
    objective no worse than the design's. At the front's top, the second objective is left free.
    """
    scored, (first, second) = study.score(design), study.objectives
    candidates = list(relaxations(study, scored))
    answer = Why("", tuple(tolerances(study, design)), (), 0.0 if candidates else 1.0)
    yield answer
    if not candidates:
        return
    each = min(_EVALUATIONS // (len(candidates) + 1), _MOST_EACH)
    known, goal = starting_points(study, front, design), Goal(first)
    if not suits(study, front):
        known = yield from meanwhile(answer, pursue(study, goal, known, each))
    own, top = study.objective_values(scored)[0], goal.least_loss(known)
    bound = f"of any {in_sentence(second.label)}"
    if own[0] > top + 1e-3 * abs(top):
        goal, side = Goal(first, second, float(own[1])), "least" if second.maximize else "most"
        amount = second.text(scored[second.name][0])
        bound = f"whose {in_sentence(second.label)} is at {side} {amount}"
    basis = f"Each gain is in the best {in_sentence(first.label)} among designs {bound}."
    answer = replace(answer, basis=basis)
    known = yield from meanwhile(answer, pursue(study, goal, known, each))
    for done, relaxation in enumerate(candidates, 1):
        work = pursue_relaxed(study, relaxation.changes, goal, known, each)
        known, beyond = yield from meanwhile(answer, work)
        bindings = (*answer.bindings, _binding(relaxation, goal, known, beyond))
        yield (answer := replace(answer, bindings=bindings, progress=done / len(candidates)))


def _binding(relaxation: Relaxation, goal: Goal, known: Columns, beyond: Columns) -> Binding:
    before, after, about = goal.least_loss(known), goal.least_loss(beyond), goal.best
    design = row(beyond, 0) if math.isfinite(after) else None
    gain = design[about.name] - known[about.name][0] if design and math.isfinite(before) else None
    if design is None:
        outcome = "leave no such design"
    elif gain is None:
        outcome = "make such a design possible"
    elif abs(after - before) < _NO_GAIN * abs(before):
        outcome = "gain nothing"
    else:
        amount = about.text(abs(gain), signed=True).lstrip("+")
        outcome = f"{'gain' if after < before else 'lose'} {amount}"
    sentence = f"{relaxation.finding} {relaxation.action} would {outcome}."
    return Binding(relaxation.changes, gain, design, sentence)
