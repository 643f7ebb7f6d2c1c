"""Describe the layout study's field and prices in the compromise study's simpler terms."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from pvdesigner.base.errors import InputError
from pvdesigner.physics.geometry.field import RowField, Stance
from pvdesigner.studies.layout.problem import LayoutProblem

_NOT_PER_PANEL = ("Land", "Fixed cost", "Battery")


@dataclass(frozen=True)
class LayoutField:
    changes: dict[str, Any]
    """Project keys of the ``compromise`` section."""
    summary: str
    """What was taken, and what the compromise study has no place for."""


def layout_field(study: LayoutProblem) -> LayoutField:
    """Row length and panel price are those of the layout's starting design."""
    layout, project = study.layout, study.project
    typical = layout.field(study.validate(layout.typical()))
    if not project.mounting.has_rows or any(it.stance is not Stance.FIXED for it in typical.faces):
        raise InputError(
            "The compromise is between fixed rows that face the equator, and the Layout study has "
            "another kind of rack. Choose fixed tilt there, or type the field here."
        )
    if not typical.area_m2[0] > 0:
        raise InputError("No row fits the plot in the Layout study. Enlarge it there first.")
    ends = {v.name: np.array([v.low, v.high], float) for v in layout.variables}
    grid, (face,) = layout.mounting.grid(ends), layout.mounting.faces(ends)
    length_m = _tidy(typical.tables.length_m[0] / typical.tables.rows[0])
    span_m = layout.surface.span_m(typical.grid.azimuth_deg)[0]
    depth_m = _tidy(min(span_m, layout.surface.area_m2 / length_m))
    capital = study.model.ledger(typical).capital
    panels = sum(sums[0] for item, sums in capital.items() if item not in _NOT_PER_PANEL)
    costs = project.costs
    buys_land = project.model.has_modules and costs.land_tenure == "bought"
    values = {
        "rows": tuple(round(count) for count in grid.rows),
        "height_m": tuple(map(_tidy, face.slant_m)),
        "row_length_m": (length_m, length_m),
        "gap_m": tuple(map(_tidy, np.maximum(grid.gap_m, project.limits.aisle_m))),
        "tilt_deg": tuple(map(_tidy, face.tilt_deg)),
        "depth_m": depth_m,
        # The compromise measures from the lower edge, and the layout from the ground.
        "top_height_m": _tidy(max(project.limits.top_height_m - face.clearance_m[0], 0.01)),
        "land_per_m2": costs.land_per_m2 if buys_land else 0.0,
        "panel_per_m2": round(float(panels / typical.area_m2[0]), 2),
    }
    summary = (
        f"The field is now the Layout study's: rows of {length_m:,g} m on {depth_m:,g} m of depth, "
        f"at {values['panel_per_m2']:,.2f} {costs.currency} per m² of installed panel."
    )
    if left_out := ", ".join(_left_out(study, typical)):
        summary += f" This study leaves out: {left_out}."
    return LayoutField({f"compromise.{key}": value for key, value in values.items()}, summary)


def _left_out(study: LayoutProblem, field: RowField) -> Iterator[str]:
    project, land, costs = study.project, study.layout.surface, study.project.costs
    if not land.keeps_row_lengths:
        yield "the rows' unequal lengths"
    if abs((field.grid.azimuth_deg[0] - study.weather.location.equator_deg + 180) % 360 - 180) > 1:
        yield "the rows' bearing (they face the equator here)"
    if land.slope_deg or project.is_uneven:
        yield "the slope"
    if field.has_mirrors:
        yield "the mirrors' light"
    if project.model.has_modules:
        yield "whole modules"
        if costs.fixed:
            yield "the fixed cost"
        if costs.land_tenure == "rented":
            yield "the rent"
        elif costs.land_area == "plot" and costs.land_per_m2:
            yield "the price of land that the rows do not occupy"


def _tidy(value: float) -> float:
    return round(float(value), 3)
