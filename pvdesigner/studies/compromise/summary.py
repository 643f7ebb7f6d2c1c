"""The result in words and labelled tables, the same in the terminal and in the window."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from pvdesigner.base.quantity import Quantity
from pvdesigner.studies.compromise.results import (
    DESIGNS,
    INPUTS,
    OBJECTIVES,
    CompromiseResult,
    Solution,
    SweepPoint,
    percent,
)

PAYOFF_CAPTION = (
    "Pay-off table: each objective optimised alone, without uncertainty and with fractional rows"
)
ELASTICITY_CAPTION = "Sensitivity: % change for a 1 % rise in one input, limits ignored"

Cell: TypeAlias = str | float | None


class SummarySheet(NamedTuple):
    headers: list[str]
    rows: list[list[Cell]]
    decimals: list[int | None]


def _sheet(
    first: str, columns: Sequence[Quantity], rows: list[list[Cell]], money: str
) -> SummarySheet:
    headers = [first, *(column.heading(money) for column in columns)]
    return SummarySheet(headers, rows, [None, *(column.decimals for column in columns)])


def conditions(result: CompromiseResult) -> str:
    """Say under which sky and uncertainty the result holds."""
    facing = "south" if result.latitude_deg >= 0 else "north"
    scatter = (
        f"Inputs scatter with cv {percent(result.cv)}; each limit holds with probability "
        f"{percent(result.probability)}."
        if result.cv
        else "No uncertainty."
    )
    return (
        f"{result.sky}. Rows face {facing}. {scatter} "
        "Power is sunlight on the panels, averaged over day and night."
    )


def _solutions(
    first: str, found: Sequence[tuple[str, Solution | None]], currency: str, *, spread: bool
) -> SummarySheet:
    """Tabulate labelled designs, one a row. A design that is None is marked as infeasible."""
    present = [solution for _, solution in found if solution]
    variables = {n: q for n, q in INPUTS.items() if present and n in present[0].design}
    if present and all(isinstance(solution.design["rows"], int) for solution in present):
        variables["rows"] = replace(variables["rows"], decimals=0)
    spreads = [replace(q, label=f"σ {q.label.lower()}") for q in OBJECTIVES.values() if spread]
    columns = [
        *OBJECTIVES.values(),
        *variables.values(),
        *spreads,
        Quantity("game_score", "Game score", "", 4),
    ]
    rows: list[list[Cell]] = [
        [
            label,
            *map(solution.value, OBJECTIVES),
            *(solution.design[name] for name in variables),
            *(solution.standard_deviations.values() if spread else ()),
            solution.game_score,
        ]
        if solution
        else [label, "infeasible", *[None] * (len(columns) - 1)]
        for label, solution in found
    ]
    return _sheet(first, columns, rows, currency)


def designs(result: CompromiseResult) -> SummarySheet:
    found = [(DESIGNS[name], solution) for name, solution in result.solutions.items()]
    return _solutions("Design", found, result.currency, spread=result.cv > 0)


def trade_off(result: CompromiseResult) -> SummarySheet:
    found = [(str(number), solution) for number, solution in enumerate(result.trade_off, start=1)]
    return _solutions("Design", found, result.currency, spread=result.cv > 0)


def sweeps(points: Sequence[SweepPoint], design: str, currency: str) -> SummarySheet:
    """Tabulate one of the designs over the points of a sweep."""
    found = [
        (f"{percent(p.cv)}, {percent(p.probability)}", p.solutions.get(design)) for p in points
    ]
    return _solutions("cv, probability", found, currency, spread=True)


def payoff(result: CompromiseResult) -> SummarySheet:
    table = result.payoff
    rows: list[list[Cell]] = [
        [DESIGNS[name], *map(solution.value, OBJECTIVES)] for name, solution in table.optima.items()
    ]
    rows += [["Best", *table.best.values()], ["Worst", *table.worst.values()]]
    return _sheet("", list(OBJECTIVES.values()), rows, result.currency)


def game(result: CompromiseResult) -> SummarySheet:
    """Tabulate where the compromise stands between each objective's best and worst value."""
    rows: list[list[Cell]] = [
        [about.label, 100 * result.shortfalls[name], 100 * result.weights[name]]
        if name in result.weights
        else [about.label, "dropped", None]
        for name, about in OBJECTIVES.items()
    ]
    return _sheet(
        "Compromise",
        [Quantity("shortfall_pct", "Shortfall", "%"), Quantity("weight_pct", "Weight", "%", 1)],
        rows,
        "",
    )


def elasticities(result: CompromiseResult) -> SummarySheet:
    rows: list[list[Cell]] = [
        [INPUTS[name].label, *response.elasticity.values()]
        for name, response in result.sensitivity.items()
    ]
    return _sheet(
        "Input", [replace(q, unit="%", decimals=3) for q in OBJECTIVES.values()], rows, ""
    )


def joint_probability(result: CompromiseResult) -> str:
    if not (check := result.monte_carlo):
        return ""
    low, high = (100 * share for share in check.joint_interval)
    decimals = 3 if low > 99.9 else 1
    return (
        f"All limits hold together in {100 * check.joint_probability:.{decimals}f} % of "
        f"{check.draws:,} Monte Carlo draws (95 % confidence: {low:.{decimals}f} to "
        f"{high:.{decimals}f} %)."
    )


def limits(result: CompromiseResult) -> SummarySheet:
    """Tabulate how often each limit held, the most broken first."""
    shares = result.monte_carlo.limits if result.monte_carlo else {}
    rows: list[list[Cell]] = [[n, 100 * shares[n]] for n in sorted(shares, key=shares.__getitem__)]
    return _sheet("Limit", [Quantity("holds_pct", "Holds", "%", 3)], rows, "")


def moments(result: CompromiseResult) -> SummarySheet:
    """Set the first-order means and standard deviations beside the sampled ones."""
    rows: list[list[Cell]] = []
    if check := result.monte_carlo:
        rows = [
            ["Mean, first order", *map(result.value, OBJECTIVES)],
            ["Mean, Monte Carlo", *check.means.values()],
            ["σ, first order", *result.standard_deviations.values()],
            ["σ, Monte Carlo", *check.standard_deviations.values()],
        ]
    return _sheet("", list(OBJECTIVES.values()), rows, result.currency)
