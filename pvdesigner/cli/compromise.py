"""``pvdesigner compromise``: three objectives, one design."""

import argparse
from collections.abc import Iterator, Sequence

from pvdesigner.api.projects import with_options
from pvdesigner.base.errors import InputError
from pvdesigner.cli.output import (
    add_output_arguments,
    drive,
    emit,
    emit_json,
    emit_table,
    wants_table,
    warn,
)
from pvdesigner.cli.projects import add_project_arguments, open_project
from pvdesigner.project.model import Project
from pvdesigner.studies.compromise import summary
from pvdesigner.studies.compromise.results import DESIGNS, CompromiseResult
from pvdesigner.studies.compromise.study import run_compromise
from pvdesigner.studies.compromise.tables import TABLES, table_columns


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project_arguments(parser)
    parser.add_argument(
        "--cv", type=float, metavar="X", help="scatter of the inputs, as a fraction: 0.01 is 1%%"
    )
    parser.add_argument(
        "--probability", type=float, metavar="P", help="chance that each limit holds, as a fraction"
    )
    parser.add_argument("--seed", type=int, metavar="N", help="seed of the Monte Carlo check")
    parser.add_argument("--trade-off", action="store_true", help="add the three-way trade-off")
    parser.add_argument("--sweeps", action="store_true", help="add sweeps of cv and probability")
    parser.add_argument(
        "--csv",
        nargs="?",
        const="designs",
        choices=TABLES,
        metavar="TABLE",
        help=f"give one table as CSV: {', '.join(TABLES)} (default: designs)",
    )
    add_output_arguments(parser, as_json=True)


def run(arguments: argparse.Namespace) -> None:
    as_table = wants_table(arguments)
    project = _project(arguments)
    snapshots = run_compromise(
        project,
        with_trade_off=arguments.trade_off or arguments.csv == "trade-off",
        with_sweeps=arguments.sweeps or arguments.csv == "sweeps",
    )
    result = drive(snapshots, "Compromise").result
    assert result is not None
    warn(result.warnings)
    if arguments.probability is not None and result.cv == 0 and not result.sweeps:
        warn(["--probability has no effect while the cv is 0. Add --cv, such as --cv 0.01."])
    if arguments.json:
        emit_json(arguments, result.to_dict())
    elif as_table:
        emit_table(arguments, table_columns(result, arguments.csv or "designs"))
    else:
        emit(arguments, "\n\n".join(_paragraphs(result)))


def _project(arguments: argparse.Namespace) -> Project:
    options = {name: getattr(arguments, name) for name in ("cv", "probability", "seed")}
    for name in ("cv", "probability"):
        if 1 < (options[name] or 0) < 100:
            raise InputError(
                f"--{name} is a fraction. For {options[name]:.10g} %, "
                f"write {options[name] / 100:.12g}."
            )
    return with_options(open_project(arguments), {f"compromise.{k}": v for k, v in options.items()})


def _paragraphs(result: CompromiseResult) -> Iterator[str]:
    yield f"{result.title}\n{summary.conditions(result)}"
    yield _aligned(list(zip(*_cells(summary.designs(result)), strict=True)))
    yield f"{summary.PAYOFF_CAPTION}\n{_aligned(_cells(summary.payoff(result)))}"
    yield _aligned(_cells(summary.game(result)))
    yield f"{summary.ELASTICITY_CAPTION}\n{_aligned(_cells(summary.elasticities(result)))}"
    if result.monte_carlo:
        yield f"{summary.joint_probability(result)}\n{_aligned(_cells(summary.limits(result)))}"
        yield _aligned(_cells(summary.moments(result)))
    if result.trade_off:
        yield f"Trade-off\n{_aligned(_cells(summary.trade_off(result)))}"
    for name in result.solutions if result.sweeps else ():
        sweeps = summary.sweeps(result.sweeps, name, result.currency)
        yield f"Sweeps: {DESIGNS[name]}\n{_aligned(_cells(sweeps))}"


def _cells(sheet: summary.SummarySheet) -> list[list[str]]:
    def text(cell: str | float | None, decimals: int | None) -> str:
        if cell is None or isinstance(cell, str):
            return cell or "-"
        return f"{cell:z,.{decimals}f}"

    return [sheet.headers, *(list(map(text, row, sheet.decimals)) for row in sheet.rows)]


def _aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows
    )
