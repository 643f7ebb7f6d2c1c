"""``pvdesigner orient``: the best tilt and azimuth from weather records."""

import argparse
import re
from pathlib import Path

from pvdesigner.base.errors import InputError
from pvdesigner.base.months import MONTHS
from pvdesigner.base.tables import write_table
from pvdesigner.cli.output import add_output_arguments, drive, emit, emit_json, emit_table, warn
from pvdesigner.cli.paths import OutputPath
from pvdesigner.cli.planes import read_plane
from pvdesigner.cli.projects import add_file_options, add_set_argument, open_project
from pvdesigner.cli.weather_options import add_weather_options
from pvdesigner.files.project_file import example_names
from pvdesigner.project.model import Project
from pvdesigner.studies.orientation.result import OrientationResult
from pvdesigner.studies.orientation.study import orient_project
from pvdesigner.studies.orientation.tables import (
    COLUMNS,
    display_rows,
    findings_columns,
    map_columns,
)
from pvdesigner.weather.built_in import LOCATIONS

_MONTH_NUMBERS = {
    word: number
    for number, name in enumerate(MONTHS, 1)
    for word in (str(number), f"{number:02}", name.lower(), name[:3].lower())
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a weather file, a .toml project, an example or a built-in year",
    )
    parser.add_argument("--weather", metavar="FILE", help="replace the weather of a project")
    sky = parser.add_mutually_exclusive_group()
    for flag, value, meaning in (
        ("--whole-sky", "whole", "count all the light (the default)"),
        ("--beam-only", "beam", "count only the direct beam, on the paper's module"),
    ):
        sky.add_argument(flag, dest="sky", action="store_const", const=value, help=meaning)
    parser.add_argument(
        "--months", type=_months, metavar="FIRST-LAST", help="count only these, as in 11-2 or jun"
    )
    parser.add_argument("--roof", metavar="TILT,AZIMUTH", help="also score a plane of your own")
    add_output_arguments(parser, as_json=True)
    parser.add_argument("--csv", action="store_true", help="give the result as CSV")
    parser.add_argument(
        "--map", metavar="FILE", type=OutputPath, help="also write the 1° map there, as CSV"
    )
    add_set_argument(parser)
    add_file_options(parser, only=("horizon",))
    add_weather_options(parser)


def run(arguments: argparse.Namespace) -> None:
    if arguments.json and arguments.csv:
        raise InputError("--json and --csv are two forms of one result. Choose one.")
    result = drive(orient_project(_project(arguments)), "orient").result
    assert result is not None
    warn(result.warnings)
    if arguments.map:
        write_table(arguments.map, map_columns(result))
    suffix = "" if arguments.csv else Path(arguments.output or "").suffix.lower()
    if arguments.json or suffix == ".json":
        emit_json(arguments, result.to_dict())
    elif arguments.csv or suffix in (".csv", ".xlsx"):
        emit_table(arguments, findings_columns(result))
    else:
        emit(arguments, _report(result))


def _project(arguments: argparse.Namespace) -> Project:
    name = arguments.file
    is_example = name.lower() in example_names() and not Path(name).is_file()
    if is_example or name.lower().endswith(".toml"):
        arguments.project = name
    elif arguments.weather is None and name.lower() in LOCATIONS and not Path(name).is_file():
        arguments.project = example_names()[0]
        arguments.set = [f"weather.source={name.lower()}", *arguments.set]
    elif arguments.weather is None:
        arguments.project, arguments.weather = example_names()[0], name
    else:
        raise InputError(f"{name} is not a project, so --weather has nothing to replace. Drop one.")
    changes: dict[str, object] = {"orientation.sky": arguments.sky} if arguments.sky else {}
    if arguments.months:
        changes["orientation.months"] = arguments.months
    if arguments.roof is not None:
        changes["orientation.roof_tilt_deg"], changes["orientation.roof_azimuth_deg"] = read_plane(
            "--roof", arguments.roof
        )
    return open_project(arguments).with_values(changes)


def _months(text: str) -> tuple[int, int]:
    words = re.split(r"\s*(?:[-–,:]|\.\.|\bto\b)\s*", text.strip().lower())
    if len(words) > 2 or not set(words) <= _MONTH_NUMBERS.keys():
        raise argparse.ArgumentTypeError("give one month or the first and last, as in 6 or nov-feb")
    return _MONTH_NUMBERS[words[0]], _MONTH_NUMBERS[words[-1]]


def _report(result: OrientationResult) -> str:
    """Set the planes side by side, one column each."""
    labels = ["", *(about.heading() for about in COLUMNS.values())]
    lines = [label.ljust(max(map(len, labels))) for label in labels]
    for name, *values in display_rows(result):
        cells = [
            "-" if value is None else f"{value:z.{about.decimals}f}"
            for value, about in zip(values, COLUMNS.values(), strict=True)
        ]
        width = max(map(len, [name, *cells])) + 3
        lines = [line + cell.rjust(width) for line, cell in zip(lines, [name, *cells], strict=True)]
    advice = (
        " For a real decision, count all the light with --whole-sky."
        if result.settings.sky == "beam"
        else ""
    )
    heading = [
        f"{result.source}, at {result.location.coordinates}",
        result.model + advice,
        f"One {result.settings.rated_power_w:g} W module, averaged over "
        f"{result.samples:,} daylight records of {result.period}.",
    ]
    return "\n".join([*heading, "", *lines])
