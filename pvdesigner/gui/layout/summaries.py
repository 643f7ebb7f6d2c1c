"""The one line that each step of the Layout study shows while it is closed."""

from pvdesigner.base.errors import InputError
from pvdesigner.gui.widgets.text import counted, localized, number, significant, with_currency
from pvdesigner.land.polygon.area import plot_area
from pvdesigner.project.model import Project
from pvdesigner.project.polygon import PolygonPlot
from pvdesigner.project.rack_choice import rack_labels

_GOALS = {
    "npv": "most gain",
    "lcoe": "cheapest energy",
    "irr": "highest return",
    "cost": "least cost",
    "energy": "most energy",
    "land": "least land",
}


def area(project: Project) -> str:
    plot, name = project.plot, "Roof" if project.on_roof else "Field"
    if not isinstance(plot, PolygonPlot):
        return f"{name}, {number(plot.width_m)} by {number(plot.depth_m, unit='m')}"
    try:
        area_m2 = plot_area(plot).area_m2
    except InputError:
        return "An outline is faulty"
    size = number(area_m2, 0, "m²") if area_m2 < 2e4 else f"{significant(area_m2 / 1e4)} ha"
    parts = [name, size, counted(len(plot.obstacles), "obstacle") if plot.obstacles else ""]
    return ", ".join(filter(None, parts))


def racks(project: Project) -> str:
    label = rack_labels()[project.mounting.kind]
    if len(project.alternatives) > 1:
        return f"{label}, and {len(project.alternatives)} alternatives"
    if project.alternatives:
        return f"{label} or {project.alternatives[0].name}"
    if tilts := project.get("mounting.tilt_deg"):
        return f"{label}, {_spelled(project, 'mounting.tilt_deg', tilts)}"
    return label


def costs(project: Project) -> str:
    money = project.costs
    if not project.model.has_modules:
        return f"Panels at {with_currency(number(money.panel_per_m2), money.currency)}/m²"
    modules = f"Modules at {with_currency(number(money.module_per_kwp), money.currency)}/kWp"
    return f"{modules}, {counted(money.lifetime_years, 'year')}"


def use_and_prices(project: Project) -> str:
    return f"{_use(project)}, battery" if project.has_battery else _use(project)


def _use(project: Project) -> str:
    def price(per_kwh: float) -> str:
        return f"{with_currency(number(per_kwh), project.costs.currency)}/kWh"

    tariff = project.tariff
    varies = tariff.by_the_hour or (project.has_load and tariff.has_monthly_terms)
    if not project.has_load:
        return (
            "All sold, at prices by the hour"
            if varies
            else f"All sold at {price(project.costs.price_per_kwh)}"
        )
    yearly = project.load.yearly_kwh
    use = "Metered use" if isinstance(yearly, str) else f"{number(yearly / 1000)} MWh a year"
    if varies or isinstance(tariff.buy_per_kwh, str):
        return f"{use}, on a tariff"
    return f"{use} at {price(tariff.buy_per_kwh)}"


def limits(project: Project) -> str:
    given = project.limits
    if not project.mounting.has_rows:
        is_limited = {given.budget, given.capacity_kwp, project.get("model.export_limit_kw")} != {
            "off"
        }
        return "On cost or size" if is_limited else "None"
    aisles = f", aisles from {number(given.aisle_m, unit='m')}" if given.aisle_m else ""
    return f"Up to {number(given.top_height_m, unit='m')} high{aisles}"


def search(project: Project) -> str:
    def goal(key: str) -> str:
        return _GOALS.get(project.value(key)) or _spelled(project, key, project.value(key))

    first, second = goal("search.first_objective"), goal("search.second_objective")
    joined = f"{first} for the {second}" if second.startswith("least") else f"{first}, {second}"
    return joined[0].upper() + joined[1:]


def _spelled(project: Project, key: str, value: object) -> str:
    return localized(project.about(key).spelled(value, project.costs.currency))
