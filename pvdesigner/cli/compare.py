"""``pvdesigner compare``."""

import argparse

from pvdesigner.api.projects import with_options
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
from pvdesigner.studies.comparison.pool import compare_on_processes, usual_jobs
from pvdesigner.studies.comparison.result import Comparison


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project_arguments(parser)
    parser.add_argument("--runs", type=int, metavar="N", help="runs of each algorithm")
    parser.add_argument("--evaluations", type=int, metavar="N", help="designs that each run scores")
    parser.add_argument("--seed", type=int, metavar="N", help="the first run's seed")
    parser.add_argument(
        "--jobs", type=int, default=usual_jobs(), metavar="N", help="processes; same result for any"
    )
    parser.add_argument("--csv", action="store_true", help="give one row for each run, as CSV")
    add_output_arguments(parser, as_json=True)


def run(arguments: argparse.Namespace) -> None:
    as_table = wants_table(arguments)
    options = {
        "compare.runs": arguments.runs,
        "compare.evaluations": arguments.evaluations,
        "search.seed": arguments.seed,
    }
    project = with_options(open_project(arguments), options)
    result = drive(compare_on_processes(project, arguments.jobs), "Comparing")
    warn(result.warnings)
    if arguments.json:
        emit_json(arguments, result.to_dict())
    elif as_table:
        emit_table(arguments, result.table())
    else:
        emit(arguments, _summary(result))


def _summary(result: Comparison) -> str:
    samples = result.algorithms.values()
    point = zip(result.objectives, result.reference_point, strict=True)
    digits = ",.0f" if result.best_hypervolume > 1e5 else ".6g"
    lines = [
        f"Hypervolume of {result.planned_runs} runs each, in {result.unit}",
        f"Reference point: {', '.join(objective.text(value) for objective, value in point)}",
        f"Best known front: {result.best_hypervolume:{digits}}",
        "",
        " " * 16 + "".join(f"{sample.label:>18}" for sample in samples),
    ]
    for name in next(iter(samples)).statistics:
        figures = "".join(f"{sample.statistics[name]:>18{digits}}" for sample in samples)
        lines.append(f"{name.replace('_', ' ').capitalize():16}{figures}")
    return "\n".join([*lines, "", result.verdict])
