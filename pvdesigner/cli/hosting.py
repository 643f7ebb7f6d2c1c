"""``pvdesigner hosting``."""

import argparse
import atexit
import os
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pvdesigner.api.projects import with_options
from pvdesigner.base.tables import is_workbook_name
from pvdesigner.cli.output import add_output_arguments, drive, emit, emit_json, emit_table, warn
from pvdesigner.cli.projects import add_project_arguments, open_project
from pvdesigner.files.networks.lists import read_profiles, read_sites, template
from pvdesigner.files.networks.reading import project_network
from pvdesigner.files.networks.tables import write_tables
from pvdesigner.project.model import Project

if TYPE_CHECKING:
    from pvdesigner.studies.hosting.outcome.results import HostingResult

_INTERRUPTED = 130


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project_arguments(parser)
    option = parser.add_argument
    option("--days", choices=["seasons", "year"], help="four clear days, or the full year")
    option("--method", choices=["lp", "ga"], help="sequential LP, or the genetic algorithm")
    option("--seed", type=int, metavar="N", help="for the genetic algorithm")
    option("--network", metavar="PATH", help="a folder of CSV tables, pandapower .json or case .m")
    option("--sites", metavar="FILE", help="candidate sites and their caps, as CSV")
    option("--profiles", metavar="FILE", help="load profiles, as CSV")
    add_output_arguments(parser)
    instead = parser.add_mutually_exclusive_group().add_argument
    instead("--json", action="store_true", help="give the result as JSON")
    instead(
        "--csv",
        nargs="?",
        const="sites",
        choices=["sites", "buses", "branches", "limits", "hours"],
        help="give one table of the result as CSV (default: sites)",
    )
    instead(
        "--template",
        metavar="FOLDER",
        help="solve nothing, but write the network, sites and load profiles as CSV tables",
    )


def run(arguments: argparse.Namespace) -> None:
    project = _project(arguments)
    if arguments.template is not None:
        tables = template(project.hosting, project_network(project.hosting))
        write_tables(Path(arguments.template), tables)
        emit(arguments, f"Wrote {', '.join(tables)} to {arguments.template}.")
        return
    # Imported here, so that --help and --template need not wait for the solvers.
    from pvdesigner.api.hosting import hosting_snapshots
    from pvdesigner.studies.hosting.outcome.wording import breaks_limits, result_table
    from pvdesigner.studies.hosting.search.solver import is_solving

    try:
        result = drive(hosting_snapshots(project), "hosting").result
    except KeyboardInterrupt:
        if is_solving():  # Leave without the usual shutdown, which would abort.
            atexit.register(os._exit, _INTERRUPTED)
        raise
    assert result is not None
    warn([*result.weather_warnings, *result.warnings])
    table = arguments.csv or ("sites" if is_workbook_name(arguments.output) else None)
    if arguments.json:
        emit_json(arguments, result.to_dict())
    elif table:
        emit_table(arguments, result_table(result, table))
    else:
        emit(arguments, _text(result))
    if (arguments.json or table) and breaks_limits(result):
        warn([_verdict(result)])


def _project(arguments: argparse.Namespace) -> Project:
    options: dict[str, Any] = {key: getattr(arguments, key) for key in ("days", "method", "seed")}
    if arguments.network is not None:
        options |= {"network": "file", "network_path": str(Path(arguments.network).absolute())}
    if arguments.sites is not None:
        options["sites"], warnings = read_sites(arguments.sites)
        warn(warnings)
    if arguments.profiles is not None:
        options["load_profiles"] = read_profiles(arguments.profiles)
    return with_options(open_project(arguments), {f"hosting.{k}": v for k, v in options.items()})


def _verdict(result: "HostingResult") -> str:
    from pvdesigner.studies.hosting.outcome.wording import breaks_limits, year_verdict

    advice = " To keep the limits all year, add --days year." if breaks_limits(result) else ""
    return year_verdict(result) + advice


def _text(result: "HostingResult") -> str:
    from pvdesigner.studies.hosting.outcome.wording import headline, summary_rows, what_binds

    lines = [
        f"{result.problem.network.name} at {result.location.coordinates}",
        headline(result),
        _verdict(result),
        "",
        f"{'':32}{'Conventional':>14}{'Optimized':>14}",
    ]
    for label, values, decimals in summary_rows(result):
        cells = ("-" if value is None else f"{value:,.{decimals}f}" for value in values)
        lines.append(f"{label:32}" + "".join(f"{cell:>14}" for cell in cells))
    lines.append("")
    lines += [f"Binding, {name}: {what_binds(case)}." for name, case in result.cases.items()]
    by_plane: Counter[tuple[float, float]] = Counter()
    for site in result.optimized.sites:
        by_plane[site.azimuth_deg, site.tilt_deg] += site.capacity_mwp  # type: ignore[assignment]
    lines += ["", "Optimized capacity by orientation (--csv lists each site):"]
    lines += [
        f"  azimuth {azimuth_deg:5g}°, tilt {tilt_deg:2g}°: {capacity_mwp:10.4f} MWp"
        for (azimuth_deg, tilt_deg), capacity_mwp in sorted(by_plane.items())
        if capacity_mwp
    ]
    return "\n".join(lines)
