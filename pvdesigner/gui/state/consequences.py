"""The further changes that an edit in the window brings with it."""

from collections.abc import Mapping
from typing import Any

from pvdesigner.project.model import Project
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
    return with_changes(project, implied | dict(changes))
