"""The label, unit and precision of each result column, and which of them are objectives."""

from dataclasses import replace

from pvdesigner.base.quantity import Quantity
from pvdesigner.project.model import Project
from pvdesigner.simulation.exceedance import LEVELS

OBJECTIVE_COLUMNS = {
    "energy": "energy_mwh",
    "p90-energy": "p90_mwh",
    "winter-energy": "winter_energy_mwh",
    "specific-yield": "specific_yield_kwh_kwp",
    "capacity": "capacity_kwp",
    "cost": "cost",
    "lcoe": "lcoe",
    "npv": "npv",
    "irr": "irr_pct",
    "equity-npv": "equity_npv",
    "equity-irr": "equity_irr_pct",
    "income": "income_per_year",
    "own-use": "own_use_mwh",
    "land": "land_m2",
}


_GEOMETRY_AND_YIELD = (
    Quantity("energy_mwh", "{yield}", "MWh/year", 2),
    Quantity("incident_mwh", "Sunlight on panels", "MWh/year", 2),
    Quantity("winter_energy_mwh", "{yield} in winter", "MWh", 2),
    Quantity("cost", "Cost", "¤", 0, maximize=False),
    Quantity("pitch_m", "Pitch", "m", 2),
    Quantity("ground_coverage_ratio", "Ground coverage ratio", "", 2),
    Quantity("land_m2", "Land used", "m²", 1, maximize=False),
    Quantity("shading_loss_pct", "Row shading loss", "%", 1, maximize=False),
    Quantity("all_shade_loss_pct", "Loss to shade", "%", 1, maximize=False),
)
_ELECTRICAL = (
    Quantity("modules", "Modules", "", 0),
    Quantity("capacity_kwp", "Capacity", "kWp", 1),
    Quantity("specific_yield_kwh_kwp", "Specific yield", "kWh/kWp", 0),
    Quantity("backtracking_loss_pct", "Loss to backtracking", "%", 1, maximize=False),
    Quantity("performance_ratio", "Performance ratio", "", 3),
    Quantity("lcoe", "LCOE", "¤/kWh", 4, maximize=False),
    Quantity("npv", "NPV", "¤", 0),
    Quantity("payback_years", "Payback", "years", 1, maximize=False),
    Quantity("irr_pct", "IRR", "%", 1),
)
_INCOME = (
    Quantity("income_per_year", "Income", "¤/year", 0),
    Quantity("value_per_kwh", "Value of a kWh", "¤/kWh", 4),
)
_BY_THE_HOUR = (
    Quantity("own_use_mwh", "Own use", "MWh/year", 2),
    Quantity("export_mwh", "Export", "MWh/year", 2),
    Quantity("curtailed_mwh", "Curtailed", "MWh/year", 2, maximize=False),
)
_EXPORT_LIMIT = (
    Quantity("export_limited_mwh", "Lost to the export limit", "MWh/year", 2, maximize=False),
)
_LOAD = (
    Quantity("own_use_pct", "Own-use share", "%", 1),
    Quantity("load_covered_pct", "Load covered", "%", 1),
    Quantity("bill_before", "Bill without the plant", "¤/year", 0, maximize=False),
    Quantity("bill_after", "Bill with the plant", "¤/year", 0, maximize=False),
)
_BATTERY = (
    Quantity("battery_cycles", "Battery cycles", "per year", 0),
    Quantity("battery_income_per_year", "Income from the battery", "¤/year", 0),
)
_FROM_GRID = Quantity("battery_bought_mwh", "Bought for the battery", "MWh/year", 2, maximize=False)
_DEMAND = (
    Quantity(
        "demand_charge_before", "Demand charge without the plant", "¤/year", 0, maximize=False
    ),
    Quantity("demand_charge_after", "Demand charge with the plant", "¤/year", 0, maximize=False),
)
_OWNER = (
    Quantity("equity_npv", "Owner's NPV", "¤", 0, basis="after loan and tax"),
    Quantity("equity_irr_pct", "Owner's IRR", "%", 1, basis="after loan and tax"),
)
_DEBT_COVER = Quantity("min_dscr", "Lowest debt cover", "", 2)
_DEBT_COVER_AT_P90 = Quantity("min_dscr_p90", "Lowest debt cover at P90", "", 2)
_PRICED = ("lcoe", "npv", "payback_years", "irr_pct", "income_per_year", "value_per_kwh", "npv_p90")
WIRING = (
    Quantity("string_modules", "Modules per string", "", 0),
    Quantity("strings", "Strings", "", 0),
    Quantity("unwired_modules", "Modules left out", "", 0, maximize=False),
    Quantity("string_voc_v", "String Voc when coldest", "V", 0),
    Quantity("inverters", "Inverters", "", 0),
    Quantity("ac_kw", "AC rating", "kW", 1),
    Quantity("built_dc_ac_ratio", "DC/AC ratio as built", "", 3),
)
UNCERTAINTY = (
    Quantity("year_spread_pct", "Spread between years", "%", 2, maximize=False),
    *(Quantity(f"p{level}_mwh", f"P{level} energy", "MWh/year", 2) for level in (50, *LEVELS)),
    *(Quantity(f"life_p{n}_mwh", f"P{n} energy over the life", "MWh", 0) for n in (50, *LEVELS)),
    Quantity("npv_p90", "NPV at P90", "¤", 0),
)
_SURROUNDINGS = (
    Quantity("obstacle_loss_pct", "Loss to obstacles and horizon", "%", 1, maximize=False),
)
_OF_ROWS = ("pitch_m", "ground_coverage_ratio", "shading_loss_pct")
RESULT_COLUMNS = frozenset(quantity.name for quantity in _GEOMETRY_AND_YIELD + _ELECTRICAL)


def result_quantities(project: Project) -> dict[str, Quantity]:
    """Describe every numeric result that the project's model can give."""
    electrical = project.model.has_modules
    groups = (
        (_GEOMETRY_AND_YIELD, True),
        (_ELECTRICAL, electrical),
        (WIRING, project.wired),
        (UNCERTAINTY, project.uncertain),
        (_SURROUNDINGS, project.has_surroundings),
        (_INCOME, project.reports_income),
        (_BY_THE_HOUR, project.values_by_the_hour),
        (_EXPORT_LIMIT, electrical and project.value("model.export_limit_kw") != "off"),
        (_LOAD, project.has_load),
        (_DEMAND, project.pays_for_demand),
        (_BATTERY, project.has_battery),
        ((_FROM_GRID,), project.has_battery and project.battery.from_grid),
        (_OWNER, project.is_financed),
        ((_DEBT_COVER,), project.has_loan),
        ((_DEBT_COVER_AT_P90,), project.has_loan and project.uncertain),
    )
    basis = "flat price, before tax" if project.has_flat_price else "before tax"
    return {
        quantity.name: replace(
            quantity,
            label=quantity.label.replace(
                "{yield}", "AC energy" if electrical else "Sunlight on panels"
            ),
            unit=quantity.unit.replace("¤", project.costs.currency),
            basis=basis if quantity.name in _PRICED else quantity.basis,
        )
        for group, in_use in groups
        if in_use
        for quantity in group
        if project.mounting.has_rows or quantity.name not in _OF_ROWS
    }
