"""One sentence that says which design of a finished front to build, and why."""

from collections.abc import Mapping
from typing import Any

from pvdesigner.base.arrays import row
from pvdesigner.base.compass import compass_point
from pvdesigner.gui.layout import wording
from pvdesigner.gui.state.landmarks import plain_landmarks
from pvdesigner.gui.state.selection import Result
from pvdesigner.gui.widgets.text import counted, number
from pvdesigner.simulation.battery import SIZE
from pvdesigner.studies.layout.advice.choosing import in_sentence
from pvdesigner.studies.layout.study import Study


def recommendation(result: Result) -> str:
    """It is about the design that a run chooses by itself, which the report recommends too."""
    study, marks = result.study, plain_landmarks(result.study, result.front)
    if not marks:
        return "No design that was tried keeps every limit."
    index, (_, best_in) = next(iter(marks.items()))
    design = row(result.front, index)
    if "npv" in study.quantities:
        return _by_money(study, design)
    rows = counted(design.get("built_rows", design["rows"]), "row")
    build = f"Build {rows}, tilted {number(design['tilt_deg'], 0, '°')}"
    first, second = (in_sentence(objective.label) for objective in study.objectives)
    if not best_in:
        return f"{build}: the best balance of {first} and {second}."
    quantity = study.quantities[best_in]
    most = f"the {'most' if quantity.maximize else 'least'} {in_sentence(quantity.label)}"
    return f"{build}: it gives {most}, {wording.brief(quantity, design)}."


def _by_money(study: Study, design: Mapping[str, Any]) -> str:
    plant = f"{wording.brief(study.quantities['capacity_kwp'], design)} {_rack(study, design)}"
    if design.get(SIZE, 0) > 0:
        plant += f" with a battery of {wording.brief(study.quantities[SIZE], design)}"
    gain = wording.brief(study.quantities["npv"], {"npv": abs(design["npv"])})
    years = counted(study.project.costs.lifetime_years, "year")
    if design["npv"] <= 0 < design["irr_pct"]:  # It does pay back, only too late.
        rate = number(study.project.costs.discount_rate_pct, unit="%")
        own = number(design["irr_pct"], 1, "%")
        return f"No design earns your discount rate of {rate}. The best, {plant}, earns {own}."
    if design["npv"] <= 0:
        return f"No design pays at these prices. The best, {plant}, loses {gain} over {years}."
    is_sought = any(objective.name == "npv" for objective in study.objectives)
    among = "" if is_sought else "on this front "
    return f"Build {plant}: {among}it gains the most, {gain} over {years}."


def _rack(study: Study, design: Mapping[str, Any]) -> str:
    member = study.member(design)
    kind, label = member.project.mounting.kind, member.project.mounting.label
    if (name := wording.alternative(study, design)) not in ("", label, "Base"):
        return f"as “{name}”"
    if kind == "flush":
        faces = [
            it.label.removeprefix("Modules on ") for it in member.layout.results if design[it.name]
        ]
        named = " and ".join(f"“{face}”" for face in faces)
        return f"on {named if 0 < len(faces) < 3 else counted(len(faces) or 1, 'face')}"
    if kind == "fixed":
        bearing = member.validate(design).get("azimuth_deg")
        return "in fixed rows" if bearing is None else f"facing {compass_point(bearing[0])}"
    return "on trackers" if kind == "tracker" else f"in {in_sentence(label)} rows"
