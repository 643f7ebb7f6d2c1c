"""``pvdesigner optimize``."""

import argparse
import sys

from pvdesigner.api.projects import with_options
from pvdesigner.cli.output import add_table_arguments, drive, emit_table, warn
from pvdesigner.cli.projects import add_project_arguments, open_project, study_of
from pvdesigner.files.designs import design_table
from pvdesigner.project.model import Project
from pvdesigner.studies.layout.search.runs import remarks, search, verdict_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project_arguments(parser)
    add_search_arguments(parser)
    add_table_arguments(parser)


def add_search_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--algorithm", type=str.lower, choices=("nsga2", "gde3", "reference"))
    parser.add_argument(
        "--evaluations",
        type=whole_number_or_auto,
        metavar="N",
        help="how many designs to score, or auto: until the front stops improving",
    )
    parser.add_argument("--seed", type=int, metavar="N", help="the same seed repeats a run")


def whole_number_or_auto(text: str) -> int | str:
    return "auto" if text.lower() == "auto" else int(text)


def project_to_search(arguments: argparse.Namespace) -> Project:
    names = ("algorithm", "evaluations", "seed")
    options = {f"search.{name}": getattr(arguments, name) for name in names}
    return with_options(open_project(arguments), options)


def run(arguments: argparse.Namespace) -> None:
    study = study_of(project_to_search(arguments))
    last = drive(search(study), "Searching")
    warn([*study.warnings, *remarks(study, last)])
    if verdict := verdict_of(study, last):
        print(verdict, file=sys.stderr)
    emit_table(arguments, design_table(study, last.front))
