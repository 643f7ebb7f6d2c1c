"""Say so, and why, when designs yield no energy at all."""

from collections.abc import Callable
from itertools import pairwise

from pvdesigner.base.arrays import Columns, Design, row
from pvdesigner.base.notices import Notice
from pvdesigner.studies.layout.explanation import explain
from pvdesigner.studies.layout.problem import LayoutProblem

_NOTHING_MWH = 1e-9


def no_yield_notes(member: Callable[[Design], LayoutProblem], scored: Columns) -> list[Notice]:
    """If none of the designs yields anything, name the step that takes the greatest share."""
    if not len(scored["feasible"]) or (scored["energy_mwh"] > _NOTHING_MWH).any():
        return []
    opening = "No energy is produced"
    design = row(scored, 0)
    if design.get("modules") == 0:
        fact = f"{opening}, because not one table or whole string of modules fits the plot."
        return [Notice("no-yield", fact)]
    kept = {
        after.label: after.remaining_mwh / before.remaining_mwh
        for before, after in pairwise(explain(member(design), design).stages)
        if before.remaining_mwh > _NOTHING_MWH
    }
    if not kept:
        fact = f"{opening}, because the weather has no sunlight."
        return [Notice("no-yield", fact, "Choose other weather.")]
    # An inverter draws more than a trace of light gives, so an earlier step may be the cause.
    cause = next((label for label in kept if kept[label] < 0.01), min(kept, key=kept.__getitem__))
    fact = f"{opening}: it is lost in the step “{cause}”."
    return [Notice("no-yield", fact, "Check the inputs of that step.")]
