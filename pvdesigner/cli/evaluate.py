"""``pvdesigner evaluate``."""

import argparse

from pvdesigner.api.imports import option_flag
from pvdesigner.base.arrays import Columns, Design, row
from pvdesigner.base.atomic import write_atomically
from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import write_table
from pvdesigner.cli.output import add_table_arguments, emit_table, warn, working
from pvdesigner.cli.paths import OutputPath
from pvdesigner.cli.projects import add_project_arguments, open_project, study_of
from pvdesigner.files.designs import design_table, read_designs
from pvdesigner.studies.layout.explanation import explain
from pvdesigner.studies.layout.no_yield import no_yield_notes
from pvdesigner.studies.layout.parts import parts_list
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.study import Study
from pvdesigner.studies.layout.worth import cash_flow


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project_arguments(parser)
    parser.add_argument("designs", metavar="DESIGNS.csv", help="the designs, as CSV or .xlsx")
    parser.add_argument(
        "--hourly",
        metavar="FILE",
        type=OutputPath,
        help="also write one design's yield for every weather record",
    )
    parser.add_argument(
        "--typical-year",
        metavar="FILE",
        type=OutputPath,
        help="also write one design's yield for 8,760 hours, with each month taken from one of the "
        "weather's years so that they sum to the mean year",
    )
    parser.add_argument(
        "--cash-flow",
        metavar="FILE",
        type=OutputPath,
        help="also write one design's cash flow for every year of its life",
    )
    parser.add_argument(
        "--parts",
        metavar="FILE",
        type=OutputPath,
        help="also write one design's parts list: modules, strings, inverters and rack area",
    )
    parser.add_argument(
        "--module-list",
        metavar="FILE",
        type=OutputPath,
        help="also write one design's modules, as .csv, .xlsx, .dxf, .geojson or .kml",
    )
    parser.add_argument(
        "--traced",
        action="store_true",
        help="score with rays from every cell in every weather record: exact, and about a second "
        "for each design of 500 modules",
    )
    add_table_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    study = study_of(open_project(arguments))
    file = read_designs(arguments.designs, study)
    with working("Tracing" if arguments.traced else "Scoring"):
        scored = study.score(file.designs, file.extras, traced=arguments.traced)
    for name in ("hourly", "typical_year", "cash_flow", "parts", "module_list"):
        if getattr(arguments, name) and (count := len(scored["feasible"])) != 1:
            raise InputError(
                f"{option_flag(name)} is for one design, and the file has {count:,}. Keep one."
            )
    with working("Writing"):
        _write_files(arguments, study, scored)
    warn([*study.warnings, *file.warnings, *no_yield_notes(study.member, scored)])
    emit_table(arguments, design_table(study, scored) | file.others)


def _write_files(arguments: argparse.Namespace, study: Study, scored: Columns) -> None:
    if arguments.parts:
        parts = parts_list(study.member(row(scored, 0)), scored)
        write_table(arguments.parts, parts, decimal_comma=arguments.decimal_comma)
    if arguments.module_list:
        design = row(scored, 0)
        _write_modules(arguments, study.member(design), design)
    if arguments.cash_flow:
        years = cash_flow(study.member(row(scored, 0)), scored, traced=arguments.traced).table
        write_table(arguments.cash_flow, years, decimal_comma=arguments.decimal_comma)
    if arguments.hourly or arguments.typical_year:
        design = row(scored, 0)
        year = explain(study.member(design), design, traced=arguments.traced)
        tables = (arguments.typical_year, year.typical_year), (arguments.hourly, year.hourly)
        for path, tabulate in tables:
            if path:
                write_table(path, tabulate(), decimal_comma=arguments.decimal_comma)


def _write_modules(arguments: argparse.Namespace, study: LayoutProblem, design: Design) -> None:
    from pvdesigner.files.module_lists import module_list

    path = arguments.module_list
    content = module_list(path, study, design, decimal_comma=arguments.decimal_comma)
    write_atomically(path, content)
