"""``pvdesigner report``."""

import argparse
from pathlib import Path

from pvdesigner.api.imports import FILE_OPTIONS, option_flag
from pvdesigner.base.atomic import write_atomically
from pvdesigner.base.errors import InputError
from pvdesigner.base.interrupts import interrupts_deferred
from pvdesigner.base.tables import column_key
from pvdesigner.cli.optimize import add_search_arguments, project_to_search
from pvdesigner.cli.output import drive, warn, working
from pvdesigner.cli.paths import OutputPath
from pvdesigner.cli.projects import add_project_arguments, file_words, overrides, study_of
from pvdesigner.cli.weather_options import weather_changes
from pvdesigner.files.designs import read_designs
from pvdesigner.gui.report.layout import LayoutReport
from pvdesigner.gui.report.subject import (
    Letterhead,
    ReportedDesign,
    Subject,
    beaten,
    check_proposal,
    named_choices,
    starred_choices,
)
from pvdesigner.gui.startup.system_libraries import importing_qt
from pvdesigner.project.model import Project
from pvdesigner.studies.layout.search.runs import remarks, search
from pvdesigner.studies.layout.study import Study
from pvdesigner.weather.options import flag


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project_arguments(parser)
    add_search_arguments(parser)
    parser.add_argument(
        "--kind",
        choices=("full", "proposal"),
        default="full",
        help="the full report (default), or a proposal of at most four pages for the owner",
    )
    parser.add_argument(
        "--client", metavar="NAME", help="whom the proposal is for (default: the project's client)"
    )
    parser.add_argument("--logo", metavar="FILE", help="a PNG, JPEG or BMP to head the proposal")
    parser.add_argument(
        "--designs",
        metavar="FILE.csv",
        help="the designs to describe (default: the starred ones, else the recommended design and "
        "the best of each alternative)",
    )
    parser.add_argument(
        "--all-designs", action="store_true", help="add a list of the designs on the front"
    )
    parser.add_argument(
        "-o", "--output", metavar="FILE.pdf", type=OutputPath, required=True, help="write here"
    )


def run(arguments: argparse.Namespace) -> None:
    study = study_of(project_to_search(arguments))
    path = arguments.designs
    choices = _read_choices(path, study) if path else starred_choices(study)
    with interrupts_deferred(), importing_qt("report"):
        from pvdesigner.gui.report.render import render
    letterhead = _letterhead(arguments, study.project)
    last = drive(search(study), "Searching")
    warn(beaten(study, last.front, choices))
    command = _command(arguments, study.project)
    subject = Subject(
        study.project, study.weather, last, choices, command, arguments.all_designs, letterhead
    )
    with working("Drawing"), interrupts_deferred():
        pdf = render(LayoutReport(subject))
    write_atomically(arguments.output, pdf)
    warn([*study.warnings, *remarks(study, last)])


def _letterhead(arguments: argparse.Namespace, project: Project) -> Letterhead | None:
    """A fault shows here, before the search."""
    from pvdesigner.gui.widgets.pictures import read_picture

    if arguments.kind == "full":
        if arguments.client or arguments.logo:
            raise InputError("--client and --logo are for a proposal. Add --kind proposal.")
        return None
    check_proposal(project)
    if arguments.logo:
        read_picture(arguments.logo)
    return Letterhead(
        arguments.client or project.client, Path(arguments.logo) if arguments.logo else None
    )


def _read_choices(path: str, study: Study) -> tuple[ReportedDesign, ...]:
    file = read_designs(path, study)
    count = len(next(iter(file.designs.values())))
    named = (cells for name, cells in file.others.items() if column_key(name) == "name")
    return named_choices(study, file.designs, list(next(named, [""] * count)))


def _command(arguments: argparse.Namespace, project: Project) -> tuple[str, ...]:
    """Spell the command again, with the search in full and the files without their folders."""
    from pvdesigner.gui.report.command import as_argument, search_words, set_word

    files = {"--weather", "--designs", *(option_flag(option.name) for option in FILE_OPTIONS)}
    options = [("--weather", arguments.weather), *file_words(arguments)]
    options += [(flag(key), value) for key, value in weather_changes(arguments).items()]
    for word in arguments.set:
        ((key, value),) = overrides([word]).items()
        options.append(("--set", set_word(project, key, value) if key in project.files() else word))
    options.append(("--designs", arguments.designs))
    words = ["pvdesigner", "report", as_argument(arguments.project)]
    for name, value in options:
        if value is not None:
            words += _option(name, as_argument(value) if name in files else str(value))
    if arguments.all_designs:
        words.append("--all-designs")
    return (*words, *search_words(project), "-o", as_argument(arguments.output))


def _option(name: str, value: str) -> tuple[str, ...]:
    """Spell an option so that a value with a leading minus is not taken for another option."""
    return (f"{name}={value}",) if value.startswith("-") else (name, value)
