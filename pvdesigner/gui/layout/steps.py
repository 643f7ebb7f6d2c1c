"""The Layout study's steps: their order, and which settings are in plain view.

A step takes whole sections, so a new setting appears under its step's link with no code here.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QLabel

from pvdesigner.gui.forms.alternatives import AlternativesPanel, RackChoices
from pvdesigner.gui.forms.equipment import EQUIPMENT_GROUP
from pvdesigner.gui.forms.form import Form, site_group
from pvdesigner.gui.forms.group import Group, ShownIf, always, declared, in_use
from pvdesigner.gui.forms.roofs import suits_roof
from pvdesigner.gui.forms.tariff import import_tariff
from pvdesigner.gui.layout import summaries
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.plan.form_lines import SiteLines
from pvdesigner.gui.shell.tabs import TABS
from pvdesigner.gui.state.sections import section_names
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.text import number, plain_label, tooltip
from pvdesigner.gui.widgets.theme import styled
from pvdesigner.project.costs import CAVEAT
from pvdesigner.project.model import Project


def _for_the_paper(project: Project, key: str) -> bool:
    """The paper's model has few settings, and those who use it study the search."""
    return not project.model.has_modules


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
    rows=lambda project, key: in_use(project, key) and _for_the_paper(project, key),
    places=always,
    orientation=always,
    height_m=always,
    tilt_deg=always,
    tilt_choices_deg=in_use,
    max_rotation_deg=always,
    gap_m=always,
    pitch_m=in_use,
    ground_coverage_ratio=in_use,
    mirrors=in_use,
)
_COSTS = _shown(
    "costs",
    **dict.fromkeys(("panel_per_m2", "module_per_kwp", "inverter_per_kw"), always),
    **dict.fromkeys(("installation_per_kwp", "racking_per_m2", "fixed", "subsidy"), always),
    # Whatever else adds to the cost or takes from it is in view unless it is zero.
    **dict.fromkeys(("subsidy_per_kwp", "subsidy_pct", "land_per_m2", "rent_per_m2_year"), in_use),
    **dict.fromkeys(("racking_per_m2_deg", "racking_per_m2_m"), in_use),
    currency=always,
    battery_per_kwh=always,
)
_FINANCE = _shown(
    "finance", debt_pct=in_use, interest_pct=always, loan_years=always, tax_pct=in_use
)
_SELLING_PRICE = "costs.price_per_kwh"
_USE = {
    **_shown("load", source=always, path=always, unit=always, yearly_kwh=always),
    "tariff.buy_per_kwh": always,
    _SELLING_PRICE: always,
    **_shown(
        "tariff",
        periods=in_use,
        demand_per_kw_month=in_use,
        tiers=in_use,
        netting=_changed,
        buy_path=always,
        sell_path=always,
        series_unit=always,
        buy_adder_per_kwh=in_use,
    ),
    **_shown("battery", kwh=always, kwh_choices=in_use, hours=always, from_grid=always),
}
_LIMITS = {
    **_shown("limits", top_height_m=always, aisle_m=always, budget=always),
    **_shown("limits", slope_along_pct=always, slope_across_pct=always),
    "model.export_limit_kw": always,
    **_shown(
        "limits", capacity_kwp=in_use, dscr=always, shading_loss_pct=in_use, shade_free_hours=in_use
    ),
}
_SEARCH = _shown(
    "search",
    first_objective=always,
    second_objective=always,
    **dict.fromkeys(("evaluations", "population", "seed"), _for_the_paper),
    textbook=lambda project, key: in_use(project, key) or _for_the_paper(project, key),
)


def _cost_line(selection: SelectionModel, session: Session) -> QLabel:
    """Say what all the prices come to for the selected design."""
    label = plain_label(muted=True)
    label.setObjectName("cost per kWp")
    styled(label, "caption")
    label.setToolTip(tooltip(CAVEAT))

    def follow() -> None:
        values = selection.score.values if selection.score else {}
        text = "Default prices are illustrative: enter your own."
        if kwp := values.get("capacity_kwp"):
            cost = number(values["cost"] / kwp, 0, f"{session.project.costs.currency}/kWp")
            text = f"The chosen design costs {cost} in all. {text}"
        label.setText(text)

    follow()
    selection.scored.connect(follow)
    return label


def _unplaced(groups: Sequence[Group]) -> Iterator[tuple[str, str]]:
    """Yield each section that no step names with the step that it suits: prices, or equipment."""
    placed = {key for group in groups for key in group.keys} | {it.section for it in TABS.values()}
    for name in section_names():
        if name not in placed and (settings := list(declared(name))):
            is_technical = any(it.about.unit in ("kW", "kWh", "V") for it in settings)
            yield name, "Equipment" if is_technical else "Costs"


def layout_form(session: Session, selection: SelectionModel) -> Form:
    groups = [
        site_group(),
        Group(
            "Area",
            ["plot", "on_roof", "terrain"],
            "bounding-box",
            summaries.area,
            footer=SiteLines,
            usual=_PLOT,
            more="More area settings",
        ),
        replace(
            EQUIPMENT_GROUP,
            keys=[*EQUIPMENT_GROUP.keys, "uncertainty"],
            without=["model.export_limit_kw"],
            more="Datasheets, losses and P90",
        ),
        Group(
            "Racks",
            ["mounting"],
            "stack",
            summaries.racks,
            footer=RackChoices,
            further=AlternativesPanel,
            usual=_RACK,
            more="More rack settings",
            suits=suits_roof,
        ),
        Group(
            "Costs",
            ["costs", "finance"],
            "wallet",
            summaries.costs,
            without=[_SELLING_PRICE],
            header=partial(_cost_line, selection),
            usual=_COSTS | _FINANCE,
            more="Upkeep, loan, tax and more",
            suits=suits_roof,
        ),
        Group(
            "Use and prices",
            ["load", _SELLING_PRICE, "tariff", "battery", "site.time_zone"],
            "tag",
            summaries.use_and_prices,
            dialogs=[("Import a US tariff…", import_tariff)],
            usual=_USE,
            more="Time of use, demand and more",
        ),
        Group(
            "Limits",
            ["limits", "model.export_limit_kw"],
            "ruler",
            summaries.limits,
            usual=_LIMITS,
            more="More limits",
        ),
        Group(
            "Search",
            ["search"],
            "crosshair",
            summaries.search,
            usual=_SEARCH,
            more="More search settings",
        ),
    ]
    for name, title in list(_unplaced(groups)):
        groups = [replace(it, keys=[*it.keys, name]) if it.title == title else it for it in groups]
    return Form(session, groups, first="Racks")
