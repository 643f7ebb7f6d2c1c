"""The result as tables of named columns, for CSV."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeAlias

from pvdesigner.base.errors import InputError
from pvdesigner.studies.compromise.results import DESIGNS, OBJECTIVES, CompromiseResult, Solution

Row: TypeAlias = dict[str, Any]


def _solution(solution: Solution) -> Row:
    return {
        **solution.design,
        **{name: solution.value(name) for name in OBJECTIVES},
        **{f"sd_{name}": value for name, value in solution.standard_deviations.items()},
        "lowest_month": solution.lowest_month,
        "depth_m": solution.depth_m,
        "top_height_m": solution.top_height_m,
        "game_score": solution.game_score,
    }


def _designs(result: CompromiseResult) -> Iterator[Row]:
    for name, solution in result.solutions.items():
        yield {
            "goal": name,
            **_solution(solution),
            "cv": result.cv,
            "probability": result.probability,
        }


def _payoff(result: CompromiseResult) -> Iterator[Row]:
    for name, solution in result.payoff.optima.items():
        yield {"goal": name, **_solution(solution)}
    yield {"goal": "best", **result.payoff.best}
    yield {"goal": "worst", **result.payoff.worst}


def _trade_off(result: CompromiseResult) -> Iterator[Row]:
    return map(_solution, result.trade_off)


def _sensitivity(result: CompromiseResult) -> Iterator[Row]:
    for name, response in result.sensitivity.items():
        for objective in OBJECTIVES:
            yield {
                "input": name,
                "objective": objective,
                "elasticity": response.elasticity[objective],
                "lower_pct": response.lower_pct[objective],
                "higher_pct": response.higher_pct[objective],
            }


def _curves(result: CompromiseResult) -> Iterator[Row]:
    for name, response in result.sensitivity.items():
        for index, value in enumerate(response.values):
            values = {objective: curve[index] for objective, curve in response.objectives.items()}
            yield {"input": name, "value": value, **values}


def _sweeps(result: CompromiseResult) -> Iterator[Row]:
    for point in result.sweeps:
        case = {"varied": point.varied, "cv": point.cv, "probability": point.probability}
        for name in DESIGNS:
            if name in point.solutions:
                yield {**case, "goal": name, "feasible": True, **_solution(point.solutions[name])}
            elif name in point.infeasible:
                yield {**case, "goal": name, "feasible": False, "reason": point.infeasible[name]}


def _monte_carlo(result: CompromiseResult) -> Iterator[Row]:
    if check := result.monte_carlo:
        for limit, share in {
            "All limits together": check.joint_probability,
            **check.limits,
        }.items():
            yield {"limit": limit, "probability": share, "draws": check.draws}


class ResultTable(NamedTuple):
    label: str
    rows: Callable[[CompromiseResult], Iterator[Row]]
    if_empty: str = ""


TABLES = {
    "designs": ResultTable("Designs", _designs),
    "payoff": ResultTable("Pay-off table", _payoff),
    "trade-off": ResultTable("Trade-off", _trade_off, "Let the study run to its end."),
    "sensitivity": ResultTable("Sensitivity", _sensitivity),
    "curves": ResultTable("Objectives against inputs", _curves),
    "sweeps": ResultTable(
        "Sweeps", _sweeps, "List some values to sweep, and let the study finish."
    ),
    "monte-carlo": ResultTable(
        "Monte Carlo check", _monte_carlo, "Run the study with a cv above 0."
    ),
}


def table_columns(result: CompromiseResult, name: str) -> dict[str, list[Any]]:
    """Return one of :data:`TABLES`. A cell that does not apply is None."""
    table = TABLES[name]
    if not (rows := list(table.rows(result))):
        raise InputError(f"The table “{table.label}” is empty. {table.if_empty}")
    return {key: [row.get(key) for row in rows] for key in {k: 0 for row in rows for k in row}}
