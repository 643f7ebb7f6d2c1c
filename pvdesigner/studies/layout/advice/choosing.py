"""The designs of a front that are worth marking, and how far one can move at little loss."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Columns, Design
from pvdesigner.base.quantity import Quantity
from pvdesigner.base.variables import Role, Variable
from pvdesigner.studies.layout.problem import LayoutProblem, signed
from pvdesigner.studies.layout.search import pareto
from pvdesigner.studies.layout.study import Study, deciders

KNEE = "Knee"
_TOLERANCE_LOSS = 0.01


def landmarks(study: Study, front: Columns) -> dict[str, int]:
    """Return the positions of the designs worth marking, by label. The first is recommended.

    They are the highest NPV and the lowest LCOE if the model has money, the knee if the front
    bends, and the best design in each objective.
    """
    objectives = study.objective_values(front)
    if not len(objectives):
        return {}

    def best(quantities: Iterable[Quantity]) -> dict[str, int]:
        return {superlative(it): int(signed(it, front).argmin()) for it in quantities}

    knee = pareto.knee(objectives)
    return best(deciders(study)) | ({} if knee is None else {KNEE: knee}) | best(study.objectives)


def named_landmarks(study: Study, front: Columns) -> dict[int, str]:
    """Return the same by position, so that a design with several labels comes once."""
    labels: dict[int, list[str]] = {}
    for label, index in landmarks(study, front).items():
        labels.setdefault(index, []).append(label)
    return {index: " · ".join(names) for index, names in labels.items()}


def superlative(quantity: Quantity) -> str:
    return f"{'Highest' if quantity.maximize else 'Lowest'} {in_sentence(quantity.label)}"


def in_sentence(label: str) -> str:
    """Lower the first letter of a label, unless it starts with an abbreviation."""
    return label if label[:2].isupper() else label[0].lower() + label[1:]


@dataclass(frozen=True)
class Tolerance:
    """How far one variable can move, the others fixed, before the yearly yield falls by 1 %."""

    name: str
    low: float
    high: float
    feasible: tuple[float, float] | None
    """The part of that range which also keeps the bounds and limits."""
    sentence: str


def tolerances(study: LayoutProblem, design: Design) -> Iterator[Tolerance]:
    """Scan the angles and the gap. Bearings are given unwrapped, so ``low`` is below ``high``."""
    for variable in study.variables:
        if not variable.reach or study.is_idle(variable, design):
            continue
        offsets = np.linspace(-1, 1, 1001)  # Cubed, so that the steps are finest near the design.
        values = design[variable.name] + variable.reach * offsets**3
        values = np.clip(values, *variable.possible)
        moved = {v.name: np.full(len(values), design[v.name]) for v in study.variables}
        scored = study.score(moved | {variable.name: values})
        middle = len(values) // 2
        close = scored["energy_mwh"] >= (1 - _TOLERANCE_LOSS) * scored["energy_mwh"][middle]
        low, high = _run_around(values, close)
        fits = (
            _run_around(values, close & scored["feasible"]) if scored["feasible"][middle] else None
        )

        def spell(ends: tuple[float, float], about: Variable = variable) -> str:
            first, last = (
                study.quantities[about.name].text(end % 360 if about.bearing else end)
                for end in ends
            )
            return first if first == last else f"{first} to {last}"

        span = spell((low, high))
        if variable.role is Role.GAP and high == values[-1]:
            span = f"{spell((low, low))} or more"
        note = f" (the limits allow {spell(fits)})" if fits and spell(fits) != span else ""
        if variable.bearing and high - low < 1 and np.ptp(scored.get("modules", 0)) > 0:
            note = " (turned any further, the rows hold fewer modules)"
        yield Tolerance(variable.name, low, high, fits, f"{variable.label}: {span}{note}")


def _run_around(values: Any, good: Any) -> tuple[float, float]:
    """Return the ends of the unbroken run of good values around the middle one."""
    middle, bad = len(values) // 2, np.flatnonzero(~good)
    first, last = bad[bad < middle].max(initial=-1), bad[bad > middle].min(initial=len(values))
    return float(values[first + 1]), float(values[last - 1])
