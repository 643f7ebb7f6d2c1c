"""Run the search that a project asks for."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from pvdesigner.base.arrays import Columns, count, join
from pvdesigner.base.notices import Notice
from pvdesigner.studies.layout.no_yield import no_yield_notes
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.search.generation import Generation
from pvdesigner.studies.layout.search.merging import in_turns, verdict
from pvdesigner.studies.layout.search.polishing import front_of
from pvdesigner.studies.layout.storage import battery_verdict, further_trials
from pvdesigner.studies.layout.study import Study
from pvdesigner.studies.layout.tried import Tried


def search(study: Study, *, reference: bool = False) -> Iterator[Generation]:
    """Yield the search's snapshots. If nothing fits, raise an InputError that names the limit.

    ``reference`` chooses that search, whatever the project's algorithm is.
    """
    alone = partial(search_member, reference=reference)
    return in_turns(study, alone) if study.has_alternatives else alone(study.base)


def search_member(
    study: LayoutProblem, is_outrun: Callable[[], bool] = bool, *, reference: bool = False
) -> Iterator[Generation]:
    """Do the same for one member."""
    study.check_room()
    tried = Tried([variable.name for variable in study.variables])
    watched = study.watched_by(tried) if "npv" in study.quantities else study
    if reference or study.project.search.algorithm == "reference":
        from pvdesigner.studies.layout.search.reference import reference_search

        generations = reference_search(watched)
    else:
        from pvdesigner.studies.layout.search.evolution import evolve

        generations = evolve(watched, is_outrun=is_outrun)
    for generation in generations:
        if generation.number < generation.total:
            yield generation
            continue
        front, leaders = generation.front, None
        if watched is not study and count(front):
            if study.project.has_battery:
                front = _with_further_batteries(watched, tried.contenders(), front)
            leaders = tried.contenders()
        yield replace(generation, front=study.finished(front), tried=leaders)


def _with_further_batteries(study: LayoutProblem, leaders: Columns, front: Columns) -> Columns:
    """Try what the sentence on the battery needs, and let the front have what is allowed of it."""
    scored = study.evaluate(further_trials(study, leaders, front))
    for variable in study.variables:
        scored["feasible"] = scored["feasible"] & ~variable.outside(scored[variable.name])
    return front_of(
        study, join(front, scored), max(count(front), 2 * study.project.search.population)
    )


def remarks(study: Study, last: Generation) -> list[Notice]:
    """Return the warnings that a finished search has of its own."""
    if nothing := no_yield_notes(study.member, last.front):
        return [*nothing, *last.notes]
    note = _undefined_note(study, last.front) or conflict_note(study, last.front)
    return [*last.notes, *filter(None, [note])]


def _undefined_note(study: Study, front: Columns) -> Notice | None:
    """Say so if the search had no rate of return to go by."""
    rates = [front[it.name] for it in study.objectives if it.name.endswith("irr_pct")]
    if not rates or not count(front) or np.isfinite(rates[0]).any():
        return None
    return Notice(
        "no-irr",
        "No design has an internal rate of return (IRR), because none earns more than its "
        "running costs.",
        "Check the prices, or choose another objective, such as NPV or LCOE.",
        "costs.price_per_kwh",
    )


def verdict_of(study: Study, last: Generation) -> str:
    """Say which alternative is best at what, and whether a battery pays, if the project asks."""
    return " ".join(filter(None, [verdict(study, last), battery_verdict(study, last.tried)]))


def conflict_note(study: Study, front: Columns) -> Notice | None:
    """Say so if a finished front shows no trade-off worth the name."""
    objectives = study.objective_values(front)
    if (
        not len(objectives)
        or (np.ptp(objectives, axis=0) > 1e-3 * np.abs(objectives).max(axis=0)).all()
    ):
        return None
    first, second = (objective.label for objective in study.objectives)
    # A population can also shrink to one point by missing the rest of a short front.
    evolved = study.project.search.algorithm != "reference"
    remedy = "Choose other objectives or wider ranges to see a trade-off."
    return Notice(
        "no-trade-off",
        f"“{first}” and “{second}” do not conflict here: one design is best in both, "
        "to within 0.1 %.",
        f"{remedy} The reference search may still find one." if evolved else remedy,
    )
