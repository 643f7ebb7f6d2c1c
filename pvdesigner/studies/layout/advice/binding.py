"""Why this design: the limits that bind it, and what relaxing each would gain."""

import math
from collections.abc import Generator, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Columns, Design
from pvdesigner.base.errors import InputError
from pvdesigner.base.quantity import with_unit
from pvdesigner.base.variables import Limit, Variable
from pvdesigner.studies.layout.advice.choosing import (
    Tolerance,
    best_within,
    in_sentence,
    tolerances,
)
from pvdesigner.studies.layout.problem import LayoutStudy, row
from pvdesigner.studies.layout.search.reference import reference_search

_AT, _NEAR = 2e-3, 1e-2  # A design is at a limit, or near it, if it is within this share of it.


@dataclass(frozen=True)
class Binding:
    """A limit that the design touches, and the problem solved again with it relaxed."""

    label: str
    relaxation: str
    changes: Mapping[str, Any]
    """The relaxation as project keys and values."""
    gain: float | None = None
    """The change in the best first objective; None if the relaxed problem has no such design."""
    design: Mapping[str, Any] | None = None
    sentence: str = ""


@dataclass(frozen=True)
class Why:
    basis: str
    """What is held fixed while the gains are measured."""
    cap: float
    """The same as a cap on the second objective."""
    tolerances: tuple[Tolerance, ...]
    bindings: tuple[Binding, ...]
    progress: float


def why(study: LayoutStudy, front: Columns, design: Design) -> Iterator[Why]:
    """Yield a growing answer. ``front`` is the study's best known front.

    A gain is the best first objective with the limit relaxed minus the best without, for a second
    objective no worse than the design's. At the front's top, the second objective is left free.
    """
    scored = study.score(design)
    objectives, top = study.objective_values(scored)[0], study.objective_values(front)[:, 0].min()
    first, second = study.objectives
    at_top = objectives[0] <= top + 1e-3 * abs(top)
    cap = math.inf if at_top else float(objectives[1])
    basis = f"Best {in_sentence(first.label)} " + (
        f"at any {in_sentence(second.label)}"
        if at_top
        else f"for {in_sentence(second.label)} of at {'least' if second.maximize else 'most'} "
        f"{second.text(scored[second.name][0])}"
    )
    candidates = list(_touched(study, scored))
    answer = Why(basis, cap, tuple(tolerances(study, design)), (), 0.0 if candidates else 1.0)
    yield answer
    before = best_within(study, front, 0, cap)
    for done, binding in enumerate(candidates, 1):
        after = yield from _solve(study, binding.changes, cap, answer)
        gain = after[first.name] - before[first.name] if after and before else None
        if gain is None:
            outcome = "no such design"
        elif before and abs(gain) < 1e-4 * abs(before[first.name]):
            outcome = "no gain"
        else:
            outcome = first.text(gain, signed=True)
        sentence = f"{binding.label}. {binding.relaxation}: {outcome}"
        solved = replace(binding, gain=gain, design=after, sentence=sentence)
        answer = replace(
            answer, bindings=(*answer.bindings, solved), progress=done / len(candidates)
        )
        yield answer


def _solve(
    study: LayoutStudy, changes: Mapping[str, Any], cap: float, meanwhile: Why
) -> Generator[Why, None, dict[str, Any] | None]:
    relaxed = LayoutStudy(study.project.with_values(changes), study.weather)
    try:
        for generation in reference_search(relaxed):  # noqa: B007 - the last one is wanted
            yield meanwhile
    except InputError:
        return None
    return best_within(relaxed, generation.front, 0, cap)


def _touched(study: LayoutStudy, scored: Columns) -> Iterator[Binding]:
    """Yield the limits and bounds that the design touches and that can be relaxed."""
    found: list[Binding | None] = []
    found += [_relax_limit(study, limit) for limit in study.limits(scored) if _binds(limit)]
    for variable in study.variables:
        idle = study.is_idle(variable, row(scored, 0))
        value, span = variable.unwrapped(scored[variable.name])[0], variable.high - variable.low
        for side, bound in ((-1, variable.low), (1, variable.high)):
            if not idle and abs(value - bound) <= _AT * span * (not variable.choices) + 1e-9:
                found.append(_relax_bound(study, variable, side))
    for binding in filter(None, found):
        try:
            study.project.with_values(binding.changes)
        except InputError:  # Such as a tilt beyond 90°.
            continue
        yield binding


def _binds(limit: Limit) -> bool:
    can_relax = limit.relaxable and np.ravel(limit.bound)[0] > 0
    return bool(can_relax and limit.excess[0] > -_NEAR)


def _round_step(size: float) -> float:
    """Return 1, 2 or 5 times a power of ten, near a twentieth of ``size``."""
    target = max(size, 1.0) / 20
    power = 10.0 ** math.floor(math.log10(target))
    return min((n * power for n in (1, 2, 5, 10)), key=lambda step: abs(math.log(step / target)))


def _amount(step: float, unit: str) -> str:
    return with_unit(f"{step:,.10g}", unit)


def _relax_limit(study: LayoutStudy, limit: Limit) -> Binding:
    given, bound = study.project.value(limit.key), float(np.ravel(limit.bound)[0])
    excess = limit.excess[0]
    where = "past" if excess > 0 else "at" if excess > -_AT else "near"
    label = f"{limit.label} is {where} its limit, {_amount(round(bound, 2), limit.unit)}"
    if limit.key == "limits.shade_free_hours":
        cut = min(0.5, (given[1] - given[0]) / 2)
        hours = (given[0] + cut, given[1] - cut)
        return Binding(label, f"No shade from {hours[0]:g} to {hours[1]:g} h", {limit.key: hours})
    step = _round_step(bound)
    grows = limit.at_most or bool(limit.size)
    change = step if grows else -step
    if isinstance(given, tuple):
        value: Any = (given[0], given[1] + step) if grows else (max(given[0] - step, 0), given[1])
    else:
        value = max(given + change, 0)
    words = f"{_amount(step, limit.unit)} {'more' if grows else 'less'} {limit.size}".rstrip()
    return Binding(label, words, {limit.key: value})


def _relax_bound(study: LayoutStudy, variable: Variable, side: int) -> Binding | None:
    given, end = study.project.value(variable.key), int(side > 0)
    if not variable.relaxable:
        return None
    if variable.bearing:
        given, step, unit = (variable.low, variable.high), 10.0, "°"
    elif variable.choices:
        step, unit = 1, "row" if variable.whole else "module"
    else:
        step, unit = (5.0 if variable.unit == "°" else _round_step(2 * given[end])), variable.unit
    bounds = list(given)
    bounds[end] = round(bounds[end] + side * step, 10)
    if variable.bearing:
        if bounds[1] - bounds[0] >= 360:
            return None
        bounds = [bearing % 360 for bearing in bounds]
    bound = (variable.low, variable.high)[end]
    shown = study.quantities[variable.name].text(bound % 360 if variable.bearing else bound)
    label = f"{variable.label} is at its {('lowest', 'highest')[end]}, {shown}"
    return Binding(label, f"{_amount(step, unit)} {('less', 'more')[end]}", {variable.key: bounds})
