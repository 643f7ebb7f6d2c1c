"""Describe one of the compromise study's designs in the layout study's terms."""

import math
from dataclasses import dataclass
from typing import Any

from pvdesigner.base.arrays import Design
from pvdesigner.base.errors import InputError
from pvdesigner.project.model import Project
from pvdesigner.project.mounting import FixedRack
from pvdesigner.simulation.layout import Layout
from pvdesigner.weather.records import Location

_SHARED = ("rows", "height_m", "gap_m", "tilt_deg")


@dataclass(frozen=True)
class LayoutDesign:
    project: Project
    design: Design
    summary: str


def layout_design(project: Project, location: Location, found: Design) -> LayoutDesign:
    """The paper's model takes the compromise's field too. A real project keeps its own plot."""
    if not isinstance(project.mounting, FixedRack):
        raise InputError(
            "The compromise is between fixed rows, and the Layout study has another kind of rack. "
            "Choose fixed tilt there first."
        )
    summary = "The compromise's rows stand on this study's own plot, in whole modules."
    if not project.model.has_modules and project.plot.shape != "polygon":
        project = project.with_values(_field(project, found["row_length_m"]))
        summary = "The plot, the rows' ranges and the panels' price are now the compromise's."
    layout = Layout(project, location)
    given = {name: found[name] for name in _SHARED}
    given |= {"rows": math.floor(found["rows"] + 1e-6), "clearance_m": _clearance_m(project)}
    if layout.surface.edge is None:
        given["azimuth_deg"] = location.equator_deg
    return LayoutDesign(project, {**layout.typical(), **given}, summary)


def _clearance_m(project: Project) -> float:
    return float(project.value("mounting.clearance_m")[0])


def _field(project: Project, row_length_m: float) -> dict[str, Any]:
    def setbacks_m(*sides: str) -> float:
        return float(sum(project.get(f"plot.setback_{side}_m") or 0 for side in sides))

    field = project.compromise
    return {
        "plot.width_m": row_length_m + setbacks_m("left", "right"),
        "plot.depth_m": field.depth_m + setbacks_m("front", "back"),
        **{f"mounting.{name}": getattr(field, name) for name in _SHARED},
        # The compromise measures from the lower edge, and the layout from the ground.
        "limits.top_height_m": field.top_height_m + _clearance_m(project),
        "costs.panel_per_m2": field.panel_per_m2,
    }
