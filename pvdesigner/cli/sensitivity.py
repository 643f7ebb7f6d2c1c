"""``pvdesigner sensitivity``."""

import argparse

from pvdesigner.base.arrays import count, row
from pvdesigner.base.errors import InputError
from pvdesigner.cli.optimize import add_search_arguments, project_to_search
from pvdesigner.cli.output import (
    add_output_arguments,
    drive,
    emit,
    emit_json,
    emit_table,
    wants_table,
    warn,
)
from pvdesigner.cli.projects import add_project_arguments, study_of
from pvdesigner.files.designs import read_designs
from pvdesigner.studies.layout.search.runs import search
from pvdesigner.studies.layout.what_if import Sensitivity, check_priced, what_if


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project_arguments(parser)
    add_search_arguments(parser)
    parser.add_argument(
        "--designs",
        metavar="FILE",
        help="the one design that you chose, as CSV (default: the front's with the highest NPV)",
    )
    parser.add_argument("--csv", action="store_true", help="give the cases as CSV")
    add_output_arguments(parser, as_json=True)


def run(arguments: argparse.Namespace) -> None:
    as_table, study, design = wants_table(arguments), study_of(project_to_search(arguments)), None
    check_priced(study.project)
    if arguments.designs:
        designs = read_designs(arguments.designs, study).designs
        if count(designs) != 1:
            raise InputError(
                f"A what-if is for one design, and the file has {count(designs):,}. Keep one."
            )
        design = row(designs, 0)
    result = what_if(study, drive(search(study), "Searching"), design)
    warn(result.warnings)
    if arguments.json:
        emit_json(arguments, result.to_dict())
    elif as_table:
        emit_table(arguments, result.table())
    else:
        emit(arguments, _text(result))


def _text(result: Sensitivity) -> str:
    lines = [
        f"The chosen design has an NPV of {result.npv:,.0f} {result.currency}.",
        "",
        f"{'':16}{'Change':>8}{'NPV':>14}{'Best NPV':>14}{'Regret':>12}{'Best kWp':>12}",
    ]
    lines += [
        f"{it.label:16}{it.change_pct:+6g} %{it.npv:14,.0f}{it.best_npv:14,.0f}{it.regret:12,.0f}"
        f"{it.best_capacity_kwp:12,.1f}"
        for it in result.cases
    ]
    return "\n".join([*lines, "", result.verdict])
