"""How the Layout study spells quantities and designs."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Columns
from pvdesigner.base.quantity import Quantity
from pvdesigner.gui.widgets.text import number, significant, with_currency
from pvdesigner.project.alternatives import BASE, COLUMN
from pvdesigner.project.model import Project
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.study import Study, as_built

HEADLINE = (
    *("capacity_kwp", "specific_yield_kwh_kwp", "performance_ratio"),
    *("lcoe", "npv", "payback_years"),
)
"""The results that a decision rests on. Every list of a design's results leads with them."""
_SHORT = {
    "specific_yield_kwh_kwp": "Yield",
    "performance_ratio": "PR",
    "ground_coverage_ratio": "GCR",
    "npv": "Gain (NPV)*",
    "built_dc_ac_ratio": "DC/AC",
}
_PLAIN = {
    "npv": "Net gain (NPV)",
    "lcoe": "Cost of energy (LCOE)",
    "irr_pct": "Rate of return (IRR)",
    "ground_coverage_ratio": "Ground coverage (GCR)",
    "cost": "Cost to build",
}
_SUMS = ("cost", "npv", "npv_p90", "equity_npv")
_LARGER = {"kWp": "MWp", "MWh": "GWh"}
_BUILT_RATIO = "built_dc_ac_ratio"
MEANINGS = {
    "performance_ratio": "The AC energy, as a share of what the modules would make at their rated "
    "efficiency from the light on an unshaded plane.",
    "all_shade_loss_pct": "The share of the year's yield that rows, obstacles and the horizon take "
    "together. What backtracking costs is not in it.",
    "backtracking_loss_pct": "The share of the year's yield that trackers give up by turning back "
    "from a low sun.",
    "shading_loss_pct": "The share of the year's yield that the rows take from each other, before "
    "clipping and the export limit. For trackers it includes what backtracking costs. It can "
    "differ a little from the sum of the shading steps under Losses, which are shares of light, "
    "counted before reflection and heat.",
    "obstacle_loss_pct": "The share of the year's yield that would come back without obstacles and "
    "hills. The far horizon's step under Losses is larger, because it comes first and so includes "
    "low light that the rows would hide anyway.",
    "built_rows": "The rows that hold modules. “Rows at most” is the limit that the design sets.",
    "pitch_m": "From one row to the same place on the next.",
    "ground_coverage_ratio": "Slant height divided by pitch.",
    "specific_yield_kwh_kwp": "The first year's AC energy for each kWp installed.",
    "lcoe": "Levelised cost of electricity: discounted costs divided by discounted AC energy.",
    "npv": "Net present value: discounted income less discounted costs.",
    "irr_pct": "Internal rate of return: the discount rate at which the NPV is zero.",
    "income_per_year": "The first year's saving on the electricity bill, with what export earns.",
    "battery_bought_mwh": "What the battery takes from the grid in the first year. Own use "
    "includes the part that it hands on, and the two shares do not.",
    "battery_cycles": "How often in the first year it gives its whole capacity.",
    "battery_income_per_year": "The first year's bill with the battery idle, less that with it "
    "running.",
    "equity_npv": "The net present value of the owner's own money, after the loan and tax.",
    "equity_irr_pct": "The return on the owner's own money, in money of the day.",
    "min_dscr": "Debt service cover ratio (DSCR): what the plant earns in its tightest year, after "
    "upkeep, rent and savings for replacements, over that year's payment on the loan.",
    "own_use_pct": "The share of the AC energy that the site uses itself.",
    "load_covered_pct": "The share of the site's load that the plant supplies.",
}


def prices(project: Project) -> str:
    return "a flat energy price" if project.has_flat_price else "the project's tariff"


def price_note(project: Project) -> str:
    return f"* At {prices(project)}, before tax. Default prices are illustrative."


def label(quantity: Quantity) -> str:
    """Return a quantity's name, with the asterisk of the price note where that applies."""
    return quantity.label + _asterisk(quantity)


def _asterisk(quantity: Quantity) -> str:
    return "*" if quantity.basis.endswith("before tax") else ""


def with_unit(quantity: Quantity) -> str:
    return f"{label(quantity)} ({quantity.unit})" if quantity.unit else label(quantity)


def axis_title(quantity: Quantity) -> str:
    """Return a title that stands alone, as it must in an exported image."""
    unit = "" if currency_of(quantity) else quantity.unit
    return ", ".join(
        filter(None, [_PLAIN.get(quantity.name, quantity.label), unit, quantity.basis])
    )


def currency_of(quantity: Quantity) -> str:
    """Return the sign that an axis can put on each of its ticks, if this is a sum of money."""
    return quantity.unit if quantity.name in _SUMS and len(quantity.unit) == 1 else ""


def value(quantity: Quantity, values: Mapping[str, Any]) -> str:
    given = values.get(quantity.name)
    return number(given, decimals(quantity, given), quantity.unit)


def decimals(quantity: Quantity, largest: float | None) -> int:
    """Return the decimals that mean something: no result is known to over four digits."""
    if quantity.name == _BUILT_RATIO:
        return 2
    if not largest or not np.isfinite(largest):
        return quantity.decimals
    return int(np.clip(3 - np.floor(np.log10(abs(largest))), 0, quantity.decimals))


def headline(quantity: Quantity, given: float | None) -> tuple[str, str]:
    """Return a round figure and its unit, as in ``4.62`` and ``MWp``. Money carries its own."""
    unit = quantity.unit
    if given is None or not np.isfinite(given):
        return "–", ""
    if quantity.name in _SUMS:
        if abs(given) >= 999_500:
            return with_currency(f"{significant(given / 1e6)}M", unit), ""
        return with_currency(number(float(f"{given:.{3 + (abs(given) >= 1e5)}g}"), 0), unit), ""
    if larger := next((it for it in _LARGER.items() if unit.startswith(it[0])), None):
        if given >= 999.5:
            given, unit = given / 1000, unit.replace(*larger)
        return significant(given, 2 if given < 10 and unit == quantity.unit else 3), unit
    return number(given, 3 if quantity.name == "lcoe" else decimals(quantity, given)), unit


def brief(quantity: Quantity, values: Mapping[str, Any]) -> str:
    """Return the same as one phrase."""
    amount, unit = headline(quantity, values.get(quantity.name))
    return f"{amount}\N{NO-BREAK SPACE}{unit.replace('/year', ' a year')}".strip()


def plain(quantity: Quantity) -> str:
    """Return a name that a newcomer understands, with the trade's abbreviation beside it."""
    return _PLAIN.get(quantity.name, quantity.label) + _asterisk(quantity)


def listed(study: Study | LayoutProblem, present: Mapping[str, Any]) -> list[Quantity]:
    """Return the headline, the objectives, the variables and the other results that are present."""
    built = {variable.name: as_built(study, variable).name for variable in study.variables}
    names = dict.fromkeys([*leading(study), *(built.get(name, name) for name in study.quantities)])
    if study.quantities["incident_mwh"].label == study.quantities["energy_mwh"].label:
        del names["incident_mwh"]
    if _BUILT_RATIO in names:  # Whole inverters seldom give the very ratio that was asked for.
        names.pop("dc_ac_ratio", None)
    quantities = dict(study.quantities)
    if np.any(np.asarray(present.get("backtracking_loss_pct", 0), float) > 0):
        rows = quantities["shading_loss_pct"]
        quantities[rows.name] = replace(rows, label="Row shade and backtracking")
    return [quantities[name] for name in names if name in present]


def leading(study: Study | LayoutProblem) -> list[str]:
    """Name the headline, as far as the project's model gives it, and then the objectives."""
    names = (*HEADLINE, *(objective.name for objective in study.objectives))
    return [name for name in dict.fromkeys(names) if name in study.quantities]


def varying(study: Study, designs: Columns) -> list[Quantity]:
    """Return what leads, and then only the columns that tell these designs apart."""

    def varies(quantity: Quantity) -> bool:
        values = np.round(designs[quantity.name].astype(float), quantity.decimals)
        return len(np.unique(values)) > 1 or len(values) == 1

    return [it for it in listed(study, designs) if it.name in leading(study) or varies(it)]


def short_label(quantity: Quantity) -> str:
    """Return the trade's abbreviation, where room is tight."""
    return _SHORT.get(quantity.name) or label(quantity)


def meaning(quantity: Quantity) -> str:
    return f"{quantity.label}. {MEANINGS.get(quantity.name, '')}".strip()


def summary(study: Study, values: Mapping[str, Any]) -> str:
    """Return what leads and the variables that are searched, one to a line."""
    member = study.member(values)
    searched = (as_built(member, v).name for v in member.variables if v.high > v.low)
    names = [*leading(member), *searched]
    if _BUILT_RATIO in values:
        names = [_BUILT_RATIO if name == "dc_ac_ratio" else name for name in names]
    shown = (member.quantities[name] for name in names if name in values)
    lines = (
        f"{_PLAIN.get(quantity.name, quantity.label)}: {value(quantity, values)}"
        for quantity in shown
    )
    return "\n".join(filter(None, [alternative(study, values), *lines]))


def alternative(study: Study, design: Mapping[str, Any]) -> str:
    """Return the name of a design's alternative, or nothing if the project has none."""
    return study.label(design.get(COLUMN, BASE)) if study.has_alternatives else ""


def alternatives(study: Study, designs: Columns) -> list[str]:
    """Return the same for each of a table's designs."""
    if not study.has_alternatives:
        return []
    labels = {name: study.label(name) for name in study.members}
    return [labels[name] for name in designs[COLUMN].tolist()]


def keeps_limits(scored: Columns) -> list[str]:
    """A size that the search would not try, as in a builder's offer, breaks no limit."""
    return [
        "yes" if is_feasible else "NO" if violation else "yes, outside the search"
        for is_feasible, violation in zip(scored["feasible"], scored["violation"], strict=True)
    ]
