"""The further changes that an edit in the window brings with it."""

from collections.abc import Mapping
from typing import Any

from pvdesigner.land.polygon.from_rectangle import rectangle_rings, widest_setback_m
from pvdesigner.project.model import VARIANTS, Project
from pvdesigner.project.polygon import Part, PolygonPlot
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
    if changes.get("plot.shape") == "polygon" and project.plot.shape != "polygon":
        plot = polygon_of(project)
        implied |= {"plot.parts": plot.parts, "plot.setback_m": plot.setback_m}
        implied |= {"model.kind": "electrical", "mounting.rows": "auto"}
    return with_changes(project, implied | dict(changes))


def polygon_of(project: Project) -> PolygonPlot:
    """Return the project's polygon, or its rectangle as one, with the widest of its setbacks."""
    plot = project.plot
    if isinstance(plot, PolygonPlot):
        return plot
    corners, _ = rectangle_rings(plot, 180.0 if project.site.latitude_deg >= 0 else 0.0)
    setback_m = widest_setback_m(plot)
    return PolygonPlot(parts=(Part(outline=corners.round(4).tolist()),), setback_m=setback_m)
