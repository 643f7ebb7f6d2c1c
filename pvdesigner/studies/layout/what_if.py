"""What if the price, the cost, the discount rate or the yield were other: does the choice hold?"""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from pvdesigner.base.arrays import Array, Columns, Design, count, row, stack, take
from pvdesigner.base.errors import InputError
from pvdesigner.base.version import __version__
from pvdesigner.economics.repricing import CHANGES, LABELS, REPRICED, Change
from pvdesigner.project.model import Project
from pvdesigner.simulation.battery import SIZE
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.search.generation import Generation
from pvdesigner.studies.layout.study import Study
from pvdesigner.studies.layout.tried import shortlist

if TYPE_CHECKING:
    from pvdesigner.simulation.electrical import ElectricalYield

HOLDS_WITHIN = 0.02
"""A choice holds while its regret stays below this share of its cost."""


@dataclass(frozen=True)
class Case:
    name: str
    """``price``, ``cost``, ``discount_rate`` or ``yield``."""
    change_pct: float
    npv: float
    """Of the chosen design."""
    best_npv: float
    regret: float
    """The NPV that is lost by keeping the choice."""
    best_capacity_kwp: float
    best_design: Design

    @property
    def label(self) -> str:
        return LABELS[self.name]


@dataclass(frozen=True)
class Sensitivity:
    design: Design
    npv: float
    cases: tuple[Case, ...]
    holds: bool
    verdict: str
    """One sentence that says whether the choice holds."""
    currency: str
    warnings: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Return what ``--json`` prints."""
        lists = {"cases": [*map(asdict, self.cases)], "warnings": [*map(str, self.warnings)]}
        return {"version": __version__, **vars(self), **lists}

    def table(self) -> Columns:
        """Return a row for each case, with the variables of the design that is best then."""
        rows = [{**vars(case), **case.best_design} for case in self.cases]
        return stack(
            [{k: np.array([v]) for k, v in it.items() if k != "best_design"} for it in rows]
        )


def check_priced(project: Project) -> None:
    if not project.model.has_modules:
        raise InputError(
            "a what-if compares NPVs, and sunlight alone earns nothing. Set it to electrical.",
            "model.kind",
        )


def what_if(study: Study, last: Generation, design: Design | None = None) -> Sensitivity:
    """Compare a design, or else the front's with the highest NPV, with all that a run has scored.

    The run priced each design for every case. Only for another yield are the leaders scored again.
    """
    check_priced(study.project)
    chosen = design or row(last.front, int(np.argmax(last.front["npv"])))
    rivals = last.tried or study.score(last.front, [REPRICED])  # A run that was stopped has none.
    if SIZE in rivals:  # Plants without a battery were also tried where the project insists on one.
        allowed = study.gather(rivals, lambda it, own: {"is": ~_is_outside(it, own)})["is"]
        rivals = take(rivals, allowed)
    designs = stack([study.score([chosen], [REPRICED]), rivals])
    cases = tuple(_case(study, designs, change) for change in CHANGES)
    own, worst = row(designs, 0), max(cases, key=lambda case: case.regret)
    holds = worst.regret <= HOLDS_WITHIN * own["cost"]
    verdict = _verdict(study, cases, worst, holds)
    currency = study.project.costs.currency
    return Sensitivity(
        study.variables_of(own), own["npv"], cases, holds, verdict, currency, study.warnings
    )


def _is_outside(member: LayoutProblem, designs: Columns) -> Array:
    return np.any([it.outside(designs[it.name]) for it in member.variables], axis=0)


def _case(study: Study, designs: Columns, change: Change) -> Case:
    """The chosen design is the first."""
    npv = designs[change.column]
    if change.name == "yield":
        leaders = np.union1d(0, shortlist(designs, change.column))
        designs = take(designs, leaders)
        light = 1 + change.pct / 100
        npv = study.gather(designs, lambda it, own: {"npv": _npv_at(it, own, light)})["npv"]
    best = row(designs, int(npv.argmax()))
    figures = float(npv[0]), float(npv.max()), float(npv.max() - npv[0]), best["capacity_kwp"]
    return Case(change.name, change.pct, *figures, study.variables_of(best))


def _npv_at(member: LayoutProblem, designs: Columns, light: float) -> Array:
    field = member.layout.field(member.validate(designs))
    flow = cast("ElectricalYield", member.model).ledger(field, light=light).cash_flow
    assert flow is not None and len(flow) == count(designs)
    return flow.npv()


def _verdict(study: Study, cases: tuple[Case, ...], worst: Case, holds: bool) -> str:
    money, poorest = study.quantities["npv"].text, min(cases, key=lambda case: case.npv)
    if holds:
        words = f"The choice holds: no other design would gain over {money(worst.regret)} more"
        if worst.regret < 0.5:
            words = "The choice holds: it stays the best design in every case"
        if poorest.npv < 0:
            words += f", but it loses {money(-poorest.npv)} {_condition(poorest)}"
        return f"{words}."
    if worst.best_npv <= 0:
        loss = f"no design pays then, and this one loses {money(-worst.npv)}"
        return f"The choice does not hold {_condition(worst)}: {loss}."
    other = f"another design, of {study.quantities['capacity_kwp'].text(worst.best_capacity_kwp)}"
    if kwh := worst.best_design.get(SIZE):
        other += f" with a battery of {study.quantities[SIZE].text(kwh)}"
    gain = f"then gains {money(worst.regret)} more"
    return f"The choice does not hold {_condition(worst)}: {other}, {gain}."


def _condition(case: Case) -> str:
    side = "higher" if case.change_pct > 0 else "lower"
    return f"if the {case.label.lower()} is {abs(case.change_pct):g} % {side}"
