"""The label, unit and precision of each result column, and which of them are objectives."""

from dataclasses import replace

from pvdesigner.base.quantity import Quantity
from pvdesigner.project.model import Project

OBJECTIVE_COLUMNS = {
    "energy": "energy_mwh",
    "winter-energy": "winter_energy_mwh",
    "specific-yield": "specific_yield_kwh_kwp",
    "capacity": "capacity_kwp",
    "cost": "cost",
    "lcoe": "lcoe",
    "npv": "npv",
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
    Quantity("shading_loss_pct", "Shading loss", "%", 1, maximize=False),
)
_ELECTRICAL = (
    Quantity("modules", "Modules", "", 0),
    Quantity("capacity_kwp", "Capacity", "kWp", 1),
    Quantity("specific_yield_kwh_kwp", "Specific yield", "kWh/kWp", 0),
    Quantity("performance_ratio", "Performance ratio", "", 3),
    Quantity("lcoe", "LCOE", "¤/kWh", 4, maximize=False),
    Quantity("npv", "NPV", "¤", 0),
    Quantity("payback_years", "Payback", "years", 1, maximize=False),
)
RESULT_COLUMNS = frozenset(quantity.name for quantity in _GEOMETRY_AND_YIELD + _ELECTRICAL)


def result_quantities(project: Project) -> dict[str, Quantity]:
    """Describe every numeric result that the project's model can give."""
    electrical = project.model.kind == "electrical"
    return {
        quantity.name: replace(
            quantity,
            label=quantity.label.replace(
                "{yield}", "AC energy" if electrical else "Sunlight on panels"
            ),
            unit=quantity.unit.replace("¤", project.costs.currency),
        )
        for quantity in _GEOMETRY_AND_YIELD + (_ELECTRICAL if electrical else ())
    }
