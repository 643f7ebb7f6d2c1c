"""A design's parts, string checks and P90 as tables of text, for the window and the report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, cast

from pvdesigner.gui.widgets.text import localized, number
from pvdesigner.simulation.battery import SIZE
from pvdesigner.simulation.exceedance import LEVELS
from pvdesigner.studies.layout.parts import parts_list, string_checks
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.storage import BEST_CASE, needs_foresight

if TYPE_CHECKING:
    from pvdesigner.simulation.electrical import ElectricalYield


@dataclass(frozen=True)
class TextTable:
    head: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str
    """``<`` or ``>`` for each column."""
    note: str = ""


def wiring_tables(study: LayoutProblem, values: Mapping[str, Any]) -> list[TextTable]:
    """Describe one scored design's parts and checks."""
    parts = parts_list(study, values)
    listed = [
        (
            part,
            number(quantity, int(unit == "kWh"), "" if unit == "pieces" else unit),
            localized(description),
        )
        for part, quantity, unit, description in zip(*parts.values(), strict=True)
    ]
    note = (
        f"{number(values['capacity_kwp'], 1, 'kWp')} on {number(values['ac_kw'], 1, 'kW')} of "
        f"inverters is a DC/AC ratio of {number(values['built_dc_ac_ratio'], 2)}."
    )
    if left := int(values["unwired_modules"]):
        modules = "module is" if left == 1 else f"{number(left, 0)} modules are"
        note += f" To make whole strings, the most shaded {modules} left out."
    checks = [
        (
            localized(check.label),
            number(check.value, 0, check.unit),
            f"{'≤' if check.at_most else '≥'} {number(check.limit, 0, check.unit)}",
            "Passes" if check.passed else "Outside",
        )
        for check in string_checks(study, values)
    ]
    caveat = "These follow from the datasheet's temperature coefficients, and certify nothing."
    return [
        TextTable(("Part", "Quantity", "Description"), listed, "<><", note),
        TextTable(("Check", "Value", "Limit", "Result"), checks, "<>>>", caveat),
    ]


def bill_tables(study: LayoutProblem, values: Mapping[str, Any]) -> list[TextTable]:
    """Set one scored design's first bill beside that without a plant."""
    before, after = values["bill_before"], values["bill_after"]
    bills = {"Without the plant": before, "With the plant": after}
    if values.get(SIZE):
        bills["With the plant"] += values["battery_income_per_year"]
        bills["With the plant and its battery"] = after
    rows = [
        (name, number(bill, 0), number(bill / 12, 0), number(before - bill, 0))
        for name, bill in bills.items()
    ]
    money = study.project.costs.currency
    head = (
        "Electricity bill",
        *(f"{it} ({money})" for it in ("A year", "A month", "Saved a year")),
    )
    note = "For the first year, with every charge of the tariff, and less what exports earn."
    note = " ".join(filter(None, [note, demand_in_words(study, values)]))
    if values.get(SIZE) and needs_foresight(study.project):
        note += f" {BEST_CASE}"
    return [TextTable(head, rows, "<>>>", note)]


def demand_in_words(study: LayoutProblem, values: Mapping[str, Any]) -> str:
    """Say what becomes of the demand charges, if there are any."""
    if not study.project.pays_for_demand:
        return ""
    before, after = (
        number(values[f"demand_charge_{when}"], 0, study.project.costs.currency)
        for when in ("before", "after")
    )
    return f"The bill's demand charges go from {before} to {after}."


def p90_tables(study: LayoutProblem, values: Mapping[str, Any]) -> list[TextTable]:
    """Describe one scored design's levels of energy, and its measured years."""
    project, model = study.project, cast("ElectricalYield", study.model)
    exceedance = model.exceedance
    assert exceedance is not None
    life, spread = project.costs.lifetime_years, values["year_spread_pct"]
    decimals = 1 if values["energy_mwh"] >= 100 else 2

    def line(label: str, prefix: str, years: int, decimals: int) -> Sequence[str]:
        levels = (number(values[f"{prefix}p{n}_mwh"], decimals) for n in (50, *LEVELS))
        return label, *levels, number(float(exceedance.deviation_pct(spread, years)), 1, "%")

    rows = [line("First year", "", 1, decimals), line(f"Life of {life} years", "life_", life, 0)]
    origin = "stated" if project.uncertainty.year_pct != "auto" else "assumed"
    if exceedance.needs_each_year:
        origin = f"measured on {exceedance.measured_years} years"
    npv = number(values["npv_p90"], 0, project.costs.currency)
    note = (
        f"P90 is exceeded with a probability of 90 %. The spread between years is "
        f"{number(spread, 1, '%')} ({origin}). At the life's P90 the NPV is {npv}."
    )
    if project.has_loan:
        at_p90, at_p50 = (number(values[name], 2) for name in ("min_dscr_p90", "min_dscr"))
        note += f" The lowest debt cover is then {at_p90}, against {at_p50} at P50."
    head = ("AC energy (MWh)", *(f"P{n}" for n in (50, *LEVELS)), "Uncertainty")
    tables = [TextTable(head, rows, "<>>>>>", note)]
    if exceedance.measured_years > 1:
        yearly = model.yearly_mwh(study.layout.field(study.validate(values)))
        mean = sum(mwh[0] for mwh in yearly.values()) / len(yearly) or 1.0
        years = [
            (name, number(mwh[0], decimals), number(100 * mwh[0] / mean, 1, "%"))
            for name, mwh in yearly.items()
        ]
        tables.append(
            TextTable(("Weather of", "AC energy (MWh)", "Share of the mean"), years, "<>>")
        )
    return tables
