"""The limits and ranges that a design touches, and an edit of the project that relaxes each."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Columns, row
from pvdesigner.base.errors import InputError
from pvdesigner.base.quantity import with_unit
from pvdesigner.base.variables import Limit, Role, Variable
from pvdesigner.studies.layout.advice.choosing import in_sentence
from pvdesigner.studies.layout.problem import LayoutProblem

_AT, _NEAR = 2e-3, 1e-2  # A design is at a limit, or near it, if it is within this share of it.
_WIDER_BY = 0.25


@dataclass(frozen=True)
class Relaxation:
    finding: str
    """A sentence, such as "The top edge is at its 2 m limit."."""
    action: str
    """The subject of the next one, such as "Raising the limit by 0.1 m"."""
    changes: Mapping[str, Any]
    """The same as project keys and values."""


@dataclass(frozen=True)
class RangeEnd:
    """One end of a range that the user gave the search."""

    key: str
    name: str
    """What it bounds, such as "number of rows"."""
    unit: str
    bounds: tuple[float, float]
    """As the project key has them, but with bearings rising."""
    end: int
    """0 for the lower end and 1 for the upper."""
    step: float
    bearing: bool = False

    def text(self, moved_by: float = 0) -> str:
        value = self.moved(moved_by)[self.end]
        return _amount(round(value, 2), self.unit)

    def moved(self, distance: float) -> list[float]:
        bounds = list(self.bounds)
        value = round(bounds[self.end] + (2 * self.end - 1) * distance, 10)
        bounds[self.end] = value if self.bearing else max(value, 0)
        return [bound % 360 for bound in bounds] if self.bearing else bounds

    def distances(self) -> Iterator[float]:
        """Yield how far to widen the range in earnest, in whole steps, the furthest first."""
        steps = max(round(_WIDER_BY * (self.bounds[1] - self.bounds[0]) / self.step), 1)
        return (count * self.step for count in range(steps, 0, -1))

    def allows(self, study: LayoutProblem, distance: float) -> bool:
        if self.bearing and self.bounds[1] - self.bounds[0] + distance >= 360:
            return False
        is_new = self.moved(distance) != self.moved(0)
        return is_new and _is_valid(study, {self.key: self.moved(distance)})


def relaxations(study: LayoutProblem, scored: Columns) -> Iterator[Relaxation]:
    """Yield a small step beyond each limit and range that one design touches."""
    for limit in study.limits(scored):
        if limit.relaxable and not limit.is_range and _binds(limit):
            relaxation = _relax_limit(study, limit)
            if _is_valid(study, relaxation.changes):
                yield relaxation
    for it in touched_ends(study, scored, _AT):
        if it.allows(study, it.step):
            is_fixed = it.bounds[0] == it.bounds[1]
            where = "fixed at" if is_fixed else f"at the {('bottom', 'top')[it.end]} of its range,"
            yield Relaxation(
                f"The {it.name} is {where} {it.text()}.",
                f"Allowing {it.text(it.step)}",
                {it.key: it.moved(it.step)},
            )


def touched_ends(study: LayoutProblem, scored: Columns, within: float) -> Iterator[RangeEnd]:
    """Yield the ends that one design is at, or ``within`` this share of the range from."""
    for variable in study.variables:
        if not variable.relaxable or study.is_idle(variable, row(scored, 0)):
            continue
        value, span = variable.unwrapped(scored[variable.name])[0], variable.high - variable.low
        for end, bound in enumerate((variable.low, variable.high)):
            if abs(value - bound) <= within * span * (not variable.choices) + 1e-9:
                yield range_end(study, variable, end)
    for limit in study.limits(scored):
        if limit.is_range and _binds(limit):
            yield _limit_end(study, limit)


def spacing_ends(study: LayoutProblem, scored: Columns) -> Iterator[RangeEnd]:
    """Yield the ends that can keep a further row out, although no design need touch them."""
    yield from (
        range_end(study, v, 0) for v in study.variables if v.role is Role.GAP and v.relaxable
    )
    yield from (_limit_end(study, limit) for limit in study.limits(scored) if limit.is_range)


def _limit_end(study: LayoutProblem, limit: Limit) -> RangeEnd:
    bounds, end = study.project.value(limit.key), int(limit.at_most)
    name = in_sentence(limit.label)
    return RangeEnd(limit.key, name, limit.unit, bounds, end, _round_step(bounds[end]))


def range_end(study: LayoutProblem, variable: Variable, end: int) -> RangeEnd:
    bounds, name, unit = study.project.value(variable.key), in_sentence(variable.label), ""
    if variable.bearing:
        bounds, step, unit = (variable.low, variable.high), 10.0, "°"
    elif variable.choices:
        counted = "modules across a row" if variable.role is Role.SLANT else name
        step, name = 1, f"number of {counted}"
    else:
        step, unit = (5.0 if variable.unit == "°" else _round_step(2 * bounds[end])), variable.unit
    return RangeEnd(variable.key, name, unit, bounds, end, step, variable.bearing)


def _is_valid(study: LayoutProblem, changes: Mapping[str, Any]) -> bool:
    try:
        study.project.with_values(changes)
    except InputError:  # Such as a tilt beyond 90°.
        return False
    return True


def _binds(limit: Limit) -> bool:
    return bool(np.ravel(limit.bound)[0] > 0 and limit.excess[0] > -_NEAR)


def _round_step(size: float) -> float:
    """Return 1, 2 or 5 times a power of ten, near a twentieth of ``size``."""
    target = max(size, 1.0) / 20
    power = 10.0 ** math.floor(math.log10(target))
    return min((n * power for n in (1, 2, 5, 10)), key=lambda step: abs(math.log(step / target)))


def _amount(step: float, unit: str) -> str:
    return with_unit(f"{step:,.10g}", unit)


def _relax_limit(study: LayoutProblem, limit: Limit) -> Relaxation:
    given, bound = study.project.value(limit.key), float(np.ravel(limit.bound)[0])
    excess = limit.excess[0]
    where = "past" if excess > 0 else "at" if excess > -_AT else "near"
    shown = _amount(round(bound, 2), limit.unit)
    finding = f"The {in_sentence(limit.label)} is {where} its {shown} limit."
    if limit.key == "limits.shade_free_hours":
        cut = min(0.5, (given[1] - given[0]) / 2)
        hours = (given[0] + cut, given[1] - cut)
        action = f"Forbidding shade only from {hours[0]:g} to {hours[1]:g} h"
        return Relaxation(finding, action, {limit.key: hours})
    step = _round_step(bound)
    grows = limit.at_most or bool(limit.size)
    if isinstance(given, tuple):
        value: Any = (given[0], given[1] + step) if grows else (max(given[0] - step, 0), given[1])
    else:
        value = max(given + (step if grows else -step), 0)
    amount = _amount(step, limit.unit)
    action = f"{'Raising' if grows else 'Lowering'} the limit by {amount}"
    return Relaxation(
        finding, f"Adding {amount} of {limit.size}" if limit.size else action, {limit.key: value}
    )
