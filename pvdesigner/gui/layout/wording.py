"""How the Layout tab spells quantities and designs."""

from collections.abc import Mapping
from typing import Any

from pvdesigner.base.quantity import Quantity
from pvdesigner.gui.widgets.text import number
from pvdesigner.studies.layout.problem import LayoutStudy

PRICE_NOTE = "* At a flat energy price, before tax. Default prices are illustrative."
MEANINGS = {
    "shading_loss_pct": "The share of the year's yield that the rows take from each other.",
    "pitch_m": "From one row's lower edge to the next one's.",
    "ground_coverage_ratio": "Slant height divided by pitch.",
    "specific_yield_kwh_kwp": "The first year's AC energy for each kWp installed.",
    "lcoe": "Levelised cost of electricity: discounted costs divided by discounted AC energy.",
    "npv": "Net present value: discounted income less discounted costs.",
}
_PRICED = ("lcoe", "npv", "payback_years")


def label(quantity: Quantity) -> str:
    """Return a quantity's name, with the asterisk of PRICE_NOTE where that applies."""
    return quantity.label + "*" * (quantity.name in _PRICED)


def with_unit(quantity: Quantity) -> str:
    return f"{label(quantity)} ({quantity.unit})" if quantity.unit else label(quantity)


def axis_title(quantity: Quantity) -> str:
    """Return a title that stands alone, as it must in an exported image."""
    if quantity.name in _PRICED:
        return f"{quantity.label} ({quantity.unit}), flat price, before tax"
    return with_unit(quantity)


def value(quantity: Quantity, values: Mapping[str, Any]) -> str:
    return number(values.get(quantity.name), quantity.decimals, quantity.unit)


def listed(study: LayoutStudy, present: Mapping[str, Any]) -> list[Quantity]:
    """Return the objectives, the variables and then the other results that are present."""
    names = dict.fromkeys([*(objective.name for objective in study.objectives), *study.quantities])
    if study.quantities["incident_mwh"].label == study.quantities["energy_mwh"].label:
        del names["incident_mwh"]
    return [study.quantities[name] for name in names if name in present]


def summary(study: LayoutStudy, values: Mapping[str, Any]) -> str:
    """Return a design's objectives and variables, one to a line."""
    shown = listed(study, values)[: len(study.objectives) + len(study.variables)]
    return "\n".join(f"{quantity.label}: {value(quantity, values)}" for quantity in shown)
