"""The further changes that an edit in the window brings with it."""

from collections.abc import Mapping
from typing import Any

from pvdesigner.project.model import VARIANTS, Project
from pvdesigner.project.rack_choice import with_rack
from pvdesigner.project.search import INCIDENT_OBJECTIVES, OBJECTIVE_KEYS
from pvdesigner.simulation.climate import with_changes

_FIRST, _SECOND = OBJECTIVE_KEYS


def edited(project: Project, changes: Mapping[str, Any]) -> Project:
    """Apply an edit, keeping the objectives usable and the site in step with the weather."""
    implied: dict[str, Any] = {}
    first, second = project.value(_FIRST), project.value(_SECOND)
    if changes.get("model.kind") == "incident":
        if first not in INCIDENT_OBJECTIVES:
            first = implied[_FIRST] = "cost" if second == "energy" else "energy"
        if second not in INCIDENT_OBJECTIVES:
            implied[_SECOND] = "energy" if first == "cost" else "cost"
    elif changes.get(_FIRST) == second or changes.get(_SECOND) == first:
        implied = {_FIRST: second, _SECOND: first}
    if changes.get("load.source") == "file" and project.load.source != "file":
        implied["load.yearly_kwh"] = "off"  # A shape's total must not scale the meter's.
    kind = changes.get("mounting.kind")
    if kind in VARIANTS["mounting"][1] and kind != project.mounting.kind:
        implied |= with_rack(project, kind)
        if kind != "fixed" and project.model.kind == "incident":
            implied |= {"model.kind": "electrical"}
    return with_changes(project, implied | dict(changes))
