"""Run the search that a project asks for."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from pvdesigner.base.arrays import Columns
from pvdesigner.base.notices import Notice
from pvdesigner.studies.layout.no_yield import no_yield_notes
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.search.generation import Generation
from pvdesigner.studies.layout.search.merging import in_turns, verdict
from pvdesigner.studies.layout.study import Study


def search(study: Study, *, reference: bool = False) -> Iterator[Generation]:
    """Yield the search's snapshots. If nothing fits, raise an InputError that names the limit.

    ``reference`` chooses that search, whatever the project's algorithm is.
    """
    alone = partial(search_member, reference=reference)
    return in_turns(study, alone) if study.has_alternatives else alone(study.base)


def search_member(study: LayoutProblem, *, reference: bool = False) -> Iterator[Generation]:
    """Do the same for one member."""
    study.check_room()
    if reference or study.project.search.algorithm == "reference":
        from pvdesigner.studies.layout.search.reference import reference_search

        generations = reference_search(study)
    else:
        from pvdesigner.studies.layout.search.evolution import evolve

        generations = evolve(study)
    for generation in generations:
        is_last = generation.number == generation.total
        yield replace(generation, front=study.finished(generation.front)) if is_last else generation


def remarks(study: Study, last: Generation) -> list[Notice]:
    """Return the warnings that a finished search has of its own."""
    if nothing := no_yield_notes(study.member, last.front):
        return [*nothing, *last.notes]
    note = _undefined_note(study, last.front) or conflict_note(study, last.front)
    return [*last.notes, *filter(None, [note])]


def _undefined_note(study: Study, front: Columns) -> Notice | None:
    """Say so if the search had no rate of return to go by."""
    is_sought = any(objective.name == "irr_pct" for objective in study.objectives)
    if not is_sought or not len(front["irr_pct"]) or np.isfinite(front["irr_pct"]).any():
        return None
    return Notice(
        "no-irr",
        "No design has an internal rate of return (IRR), because none earns more than its "
        "running costs.",
        "Check the prices, or choose another objective, such as NPV or LCOE.",
        "costs.price_per_kwh",
    )


def verdict_of(study: Study, last: Generation) -> str:
    """Say which alternative is best at what. A project without alternatives has no verdict."""
    return verdict(study, last)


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
