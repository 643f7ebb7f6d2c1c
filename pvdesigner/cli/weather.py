"""``pvdesigner weather``: summarise and check a weather file."""

import argparse
from pathlib import Path

from pvdesigner.base.errors import InputError
from pvdesigner.base.months import MONTHS
from pvdesigner.base.tables import is_workbook_name
from pvdesigner.cli.output import (
    add_output_arguments,
    emit,
    emit_json,
    emit_table,
    warn,
)
from pvdesigner.cli.paths import check_project
from pvdesigner.cli.planes import not_a_plane, read_plane
from pvdesigner.cli.projects import add_set_argument, overrides
from pvdesigner.cli.weather_options import add_weather_options, weather_changes
from pvdesigner.files.project_file import example_names, read_project
from pvdesigner.files.weather import with_weather_file
from pvdesigner.project.model import Project
from pvdesigner.simulation.climate import load_weather
from pvdesigner.weather.built_in import LOCATIONS
from pvdesigner.weather.quality.gaps import PartYearError
from pvdesigner.weather.summary import Summary, summarise

_BUILT_IN = (*LOCATIONS, "clear-sky")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help=f"a weather file, a .toml project, an example, or one of: {', '.join(_BUILT_IN)}",
    )
    parser.add_argument(
        "--plane",
        metavar="TILT,AZIMUTH",
        help="the plane to sum the light on, in degrees (default: 30, facing the equator)",
    )
    parser.add_argument(
        "--part-year", action="store_true", help="sum records that do not make a year, as they are"
    )
    add_output_arguments(parser, as_json=True)
    add_set_argument(parser)
    add_weather_options(parser)


def run(arguments: argparse.Namespace) -> None:
    plane = None if arguments.plane is None else read_plane("--plane", arguments.plane)
    if plane and not (0 <= plane[0] <= 90 and 0 <= plane[1] <= 360):
        raise not_a_plane("--plane", arguments.plane)
    project = _project(arguments)
    check_project(arguments, project)
    try:
        weather = load_weather(project, part_year=arguments.part_year)
    except PartYearError as error:
        raise InputError(f"{error} To sum these records as they are, add --part-year.") from None
    summary = summarise(weather, plane)
    warn(weather.warnings)
    if arguments.json:
        emit_json(arguments, summary.to_dict())
    elif is_workbook_name(arguments.output):
        emit_table(arguments, {"month": MONTHS} | summary.to_dict()["monthly"])
    else:
        emit(arguments, _text(summary))


def _project(arguments: argparse.Namespace) -> Project:
    name, changes = arguments.file, overrides(arguments.set) | weather_changes(arguments)
    is_example = name.lower() in {*example_names()} - {*_BUILT_IN} and not Path(name).is_file()
    if is_example or name.lower().endswith(".toml"):
        return read_project(name).with_values(changes)
    if name.lower() not in _BUILT_IN or Path(name).is_file():
        return with_weather_file(Project(), name, changes)
    if name.lower() == "clear-sky":
        if not {"site.latitude_deg", "site.longitude_deg"} <= changes.keys():
            raise InputError("A clear sky needs a place. Give --latitude and --longitude.")
        if "weather.utc_offset_h" in changes:
            changes["site.utc_offset_h"] = changes.pop("weather.utc_offset_h")
    return Project().with_values({"weather.source": name, **changes})


def _text(summary: Summary) -> str:
    facts = summary.facts()
    if unused := summary.weather.unused_columns:
        facts.append(("Columns not used", ", ".join(unused)))
    width = max(len(label) for label, _ in facts)
    lines = [f"{label:<{width}}  {value}" for label, value in facts]
    lines += ["", f"{'kWh/m²':<10}" + "".join(f"{n:>9}" for n in ("GHI", "DNI", "DHI", "Plane"))]
    for month, *sums in zip(MONTHS, *summary.monthly.values(), strict=True):
        lines.append(f"{month:<10}" + "".join(f"{value:9.1f}" for value in sums))
    return "\n".join(lines)
