"""The Layout tab's form: its order, and which settings are in plain view."""

from functools import partial

from PySide6.QtWidgets import QLabel

from pvdesigner.gui.forms.alternatives import AlternativesPanel
from pvdesigner.gui.forms.equipment import EQUIPMENT_GROUPS, INVERTER_KEYS
from pvdesigner.gui.forms.form import Form, site_group
from pvdesigner.gui.forms.group import Group, ShownIf, always, in_use
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.plan.form_lines import SiteLines
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.text import number, plain_label, tooltip
from pvdesigner.project.costs import CAVEAT
from pvdesigner.project.model import Project


def _for_the_paper(project: Project, key: str) -> bool:
    """The paper's model has few settings, and those who use it study the search."""
    return project.model.kind == "incident"


def _searched(project: Project, key: str) -> bool:
    low, high = project.value(key)
    return low != high or _for_the_paper(project, key)


def _changed(project: Project, key: str) -> bool:
    section, _, name = key.partition(".")
    return bool(project.value(key) != type(getattr(project, section)).model_fields[name].default)


def _shown(section: str, **conditions: ShownIf) -> dict[str, ShownIf]:
    return {f"{section}.{name}": condition for name, condition in conditions.items()}


_PLOT = _shown(
    "plot",
    shape=lambda project, key: project.plot.shape != "polygon",
    width_m=always,
    depth_m=always,
    bearing_deg=always,
    row_direction=_changed,
    slope_deg=in_use,
    setback_m=always,
)
_RACK = _shown(
    "mounting",
    kind=always,
    rows=in_use,
    modules_high=always,
    height_m=always,
    tilt_deg=always,
    tilt_choices_deg=in_use,
    max_rotation_deg=always,
    gap_m=always,
    pitch_m=lambda project, key: in_use(project, key) or not _for_the_paper(project, key),
    ground_coverage_ratio=lambda it, key: in_use(it, key) or not _for_the_paper(it, key),
    azimuth_deg=lambda project, key: project.get("plot.row_direction") != "along-edge",
    axis_azimuth_deg=always,
    clearance_m=_searched,
    mirrors=in_use,
    mirror_reflectance=always,
)
# Whatever adds to the cost or takes from it is in view unless it is zero.
_MONEY = _shown(
    "costs",
    currency=always,
    panel_per_m2=always,
    module_per_kwp=always,
    inverter_per_kw=always,
    installation_per_kwp=always,
    racking_per_m2=always,
    racking_per_m2_deg=in_use,
    racking_per_m2_m=in_use,
    tracker_per_kwp=always,
    mirror_per_m2=always,
    land_per_m2=in_use,
    rent_per_m2_year=in_use,
    fixed=always,
    subsidy=in_use,
    subsidy_per_kwp=in_use,
    subsidy_pct=in_use,
    upkeep_per_kwp_year=always,
    tracker_upkeep_per_kwp_year=always,
    inverter_replacement_year=in_use,
    price_per_kwh=always,
    discount_rate_pct=always,
)
_TARIFF = {
    **_shown("load", source=always, path=always, unit=always, yearly_kwh=always),
    "site.time_zone": always,
    **_shown(
        "tariff",
        buy_per_kwh=always,
        periods=always,
        buy_path=in_use,
        sell_path=in_use,
        series_unit=always,
        buy_adder_per_kwh=always,
        buy_escalation_pct_year=in_use,
        sell_escalation_pct_year=in_use,
    ),
}
_LIMITS = {
    **_shown("limits", top_height_m=always, aisle_m=always),
    "model.export_limit_kw": always,
    **_shown(
        "limits",
        budget=lambda project, key: in_use(project, key) or _for_the_paper(project, key),
        capacity_kwp=in_use,
        shading_loss_pct=in_use,
        shade_free_hours=in_use,
    ),
}
_SEARCH = _shown(
    "search",
    first_objective=always,
    second_objective=always,
    **dict.fromkeys(("algorithm", "evaluations", "population", "seed"), _for_the_paper),
    textbook=lambda project, key: in_use(project, key) or _for_the_paper(project, key),
)


def _cost_line(selection: SelectionModel, session: Session) -> QLabel:
    """Say what all the prices come to for the selected design."""
    label = plain_label(muted=True)
    label.setObjectName("cost per kWp")
    label.setToolTip(tooltip(CAVEAT))

    def follow() -> None:
        values = selection.score.values if selection.score else {}
        text = "Default prices are illustrative: enter your own."
        if kwp := values.get("capacity_kwp"):
            cost = number(values["cost"] / kwp, 0, f"{session.project.costs.currency}/kWp")
            text = f"The selected design costs {cost} in all.\n{text}"
        label.setText(text)

    follow()
    selection.scored.connect(follow)
    return label


def layout_form(session: Session, selection: SelectionModel) -> Form:
    costs, elsewhere = partial(_cost_line, selection), [*INVERTER_KEYS, "model.export_limit_kw"]
    groups = (
        site_group(),
        Group("Plot", ["plot"], footer=SiteLines, usual=_PLOT),
        *EQUIPMENT_GROUPS,
        Group("Rack", ["mounting"], header=AlternativesPanel, usual=_RACK),
        Group("Money", ["costs"], header=costs, usual=_MONEY),
        Group("Load and tariff", ["load", "site.time_zone", "tariff"], usual=_TARIFF),
        Group("Limits", ["limits", "model.export_limit_kw"], usual=_LIMITS),
        Group("Search", ["search"], usual=_SEARCH),
        Group("Model, losses and P90", ["model", "uncertainty"], True, without=elsewhere),
    )
    return Form(session, groups)
