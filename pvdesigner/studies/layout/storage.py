"""Does a battery pay? If not, below which price would it?"""

import numpy as np

from pvdesigner.base.arrays import Array, Columns, count, join, take
from pvdesigner.base.items import Account
from pvdesigner.economics.life import Life
from pvdesigner.project.model import Project
from pvdesigner.simulation.battery import SIZE, BatteryComponent
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.study import Study

BEST_CASE = "This is a best case: the battery's schedule knows the year's sun, load and prices."
_SIZES, _PLANTS = 16, 16


def further_trials(member: LayoutProblem, leaders: Columns, front: Columns) -> Columns:
    """Return the best plants with each size of battery, and some of the front's without any.

    A search soon stops trying whichever does not pay, and so says little about it.
    """
    (size,) = (variable for variable in member.variables if variable.name == SIZE)
    leaders, front = (
        {v.name: it[v.name] for v in member.variables} | {"npv": it["npv"]}
        for it in (leaders, front)
    )
    sizes = np.unique(size.nearest(size.high * np.linspace(0, 1, _SIZES + 1)[1:] ** 2))
    if 0 < len(size.choices) <= _SIZES:
        sizes = np.array(size.choices)
    kinds = (leaders[SIZE] > 0, leaders[SIZE] == 0)
    best = [np.flatnonzero(it)[leaders["npv"][it].argmax()] for it in kinds if it.any()]
    sized = take(leaders, np.repeat(best, len(sizes))) | {SIZE: np.tile(sizes, len(best))}
    spread = np.unique(np.linspace(0, count(front) - 1, _PLANTS).astype(int))
    bare = join(take(leaders, best), take(front, spread))
    return join(sized, bare | {SIZE: np.zeros(count(bare))})


def battery_verdict(study: Study, tried: Columns | None) -> str:
    """Say it in a sentence or two, or nothing if the run had no battery or is not finished."""
    if not tried or SIZE not in tried:
        return ""
    npv, kwh = tried["npv"], np.nan_to_num(tried[SIZE])
    if kwh.all() or not kwh.any():
        return ""
    storing = np.flatnonzero(kwh)
    gains, quantities = npv[storing] - npv[kwh == 0].max(), study.quantities
    if gains.max() > 0:
        size = quantities[SIZE].text(kwh[storing[gains.argmax()]])
        words = (
            f"A battery pays: one of {size} adds {quantities['npv'].text(gains.max())} to the NPV."
        )
    else:
        designs = take(tried, storing) | {"gain": gains}
        prices = study.gather(designs, lambda it, own: {"price": _even_price(it.project, own)})
        words = _too_dear(study.project, prices["price"].max())
    foresees = any(needs_foresight(member.project) for member in study.members.values())
    return f"{words} {BEST_CASE}" if foresees else words


def needs_foresight(project: Project) -> bool:
    """Say whether the best schedule is more than the plain rule of storing any surplus."""
    tariff = project.tariff
    spills = project.get("model.export_limit_kw") not in ("off", 0, None)
    choosy = spills and project.has_load and project.costs.price_per_kwh > 0
    return project.has_battery and (tariff.by_the_hour or tariff.has_monthly_terms or choosy)


def _even_price(project: Project, designs: Columns) -> Array:
    """Return the price of a kWh of battery at which each design would make up for its loss."""
    discounts, costs = Life.of(project).discounts, project.costs
    present = -costs.subsidy_pct / 100
    for item in BatteryComponent(project).items_at(np.ones(1)):
        years = (0,) if item.account is Account.CAPITAL else item.years or ()
        present += item.amount[0] * discounts[list(years)].sum()
    return costs.battery_per_kwh + designs["gain"] / (max(present, 1e-9) * designs[SIZE])


def _too_dear(project: Project, even_price: float) -> str:
    costs = project.costs
    unit = f"{costs.currency}/kWh"
    if even_price < 0.5:
        return "A battery does not pay here, at any price for each kWh."
    return (
        f"A battery does not pay at {costs.battery_per_kwh:,.0f} {unit}. "
        f"It would below {even_price:,.0f} {unit}."
    )
