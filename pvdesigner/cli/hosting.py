"""``pvdesigner hosting``."""

import argparse
import atexit
import os
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pvdesigner.api.projects import with_options
from pvdesigner.base.arrays import count, row
from pvdesigner.base.atomic import write_atomically
from pvdesigner.base.errors import InputError
from pvdesigner.base.interrupts import interrupts_deferred
from pvdesigner.base.tables import is_workbook_name
from pvdesigner.cli.output import add_output_arguments, drive, emit, emit_json, emit_table, warn
from pvdesigner.cli.paths import OutputPath
from pvdesigner.cli.projects import add_project_arguments, open_project, overrides
from pvdesigner.cli.stray_output import without_stray_output
from pvdesigner.files.networks.lists import read_profiles, read_sites
from pvdesigner.files.networks.reading import project_network
from pvdesigner.files.networks.tables import write_tables
from pvdesigner.files.networks.template import folder_lists, template
from pvdesigner.gui.startup.system_libraries import importing_qt
from pvdesigner.project.hosting import MAX_CAP_MWP, REPLACED_BY, CandidateSite, bus_id
from pvdesigner.project.model import Project

if TYPE_CHECKING:
    from pvdesigner.studies.hosting.connection import CheckProgress
    from pvdesigner.studies.hosting.outcome.results import HostingResult

_INTERRUPTED = 130


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project_arguments(parser)
    option = parser.add_argument
    option("--days", choices=["seasons", "year"], help="every hour, or the paper's four clear days")
    option("--method", choices=["lp", "ga"], help="sequential LP, or the genetic algorithm")
    option("--seed", type=int, metavar="N", help="for the genetic algorithm")
    option("--network", metavar="PATH", help="a folder of CSV tables, pandapower .json or case .m")
    option("--sites", metavar="FILE", help="candidate sites and their caps, as a table")
    option("--profiles", metavar="FILE", help="load profiles, as a table")
    option("--per-bus", action="store_true", help="add each candidate bus's capacity on its own")
    plant = parser.add_argument_group("checking one plant, in place of the study").add_argument
    plant("--connect", metavar="BUS", help="the bus at which the plant would feed in")
    plant("--design", metavar="FILE.csv", help="one design of this project, with its own power")
    plant("--size-kwp", type=float, metavar="KWP", help="its peak rating")
    plant("--tilt", type=float, metavar="DEG", help="default: the conventional orientation")
    plant("--azimuth", type=float, metavar="DEG", help="a compass bearing: east 90, south 180")
    add_output_arguments(parser)
    option("--report", metavar="FILE.pdf", type=OutputPath, help="also write the study as a PDF")
    instead = parser.add_mutually_exclusive_group().add_argument
    instead("--json", action="store_true", help="give the result as JSON")
    instead(
        "--csv",
        nargs="?",
        const="sites",
        choices=["sites", "buses", "branches", "limits", "hours", "per-bus"],
        help="give one table of the result as CSV (default: sites)",
    )
    instead(
        "--template",
        metavar="FOLDER",
        help="solve nothing, but write the network, sites and load profiles as CSV tables",
    )


def run(arguments: argparse.Namespace) -> None:
    project = _project(arguments)
    if arguments.report and (arguments.template is not None or arguments.connect is not None):
        raise InputError("--report describes the whole study. Leave out --template and --connect.")
    if arguments.template is not None:
        tables = template(project, project_network(project.hosting))
        write_tables(Path(arguments.template), tables)
        emit(arguments, f"Wrote {', '.join(tables)} to {arguments.template}.")
        return
    if (snapshots := _plant_check(arguments, project)) is not None:
        _emit_check(arguments, snapshots)
        return
    # Imported here, so that --help and --template need not wait for the solvers.
    from pvdesigner.api.hosting import hosting_snapshots
    from pvdesigner.studies.hosting.outcome.wording import broken_years, result_table
    from pvdesigner.studies.hosting.search.solver import is_solving

    if arguments.report:  # Before the work, since Qt may be missing.
        with interrupts_deferred(), importing_qt("hosting --report"):
            from pvdesigner.gui.grid.report import GridSubject
            from pvdesigner.gui.report.render import render
    try:
        with without_stray_output():
            result = drive(hosting_snapshots(project), "hosting").result
    except KeyboardInterrupt:
        if is_solving():  # Leave without the usual shutdown, which would abort.
            atexit.register(os._exit, _INTERRUPTED)
        raise
    assert result is not None
    warn([*result.weather_warnings, *result.warnings])
    if arguments.report:
        with interrupts_deferred():
            pdf = render(GridSubject(project, result))
        write_atomically(arguments.report, pdf)
    table = arguments.csv or ("sites" if is_workbook_name(arguments.output) else None)
    if arguments.json:
        emit_json(arguments, result.to_dict())
    elif table:
        emit_table(arguments, result_table(result, table))
    else:
        emit(arguments, _text(result))
    if (arguments.json or table) and broken_years(result):
        warn([_verdict(result)])


def _project(arguments: argparse.Namespace) -> Project:
    project = open_project(arguments)
    options: dict[str, Any] = {key: getattr(arguments, key) for key in ("days", "method", "seed")}
    options["per_bus"] = arguments.per_bus or arguments.csv == "per-bus" or None
    if arguments.network is not None:
        options |= {"network": "file", "network_path": str(Path(arguments.network).absolute())}
    if arguments.sites is not None:
        options["sites"], warnings = read_sites(arguments.sites)
        warn(warnings)
    if arguments.profiles is not None:
        options["load_profiles"] = read_profiles(
            arguments.profiles, project.clock, lambda note: warn([note])
        )
    project = with_options(project, {f"hosting.{k}": v for k, v in options.items()})
    return project if arguments.network is None else _with_folder_lists(arguments, project)


def _with_folder_lists(arguments: argparse.Namespace, project: Project) -> Project:
    """Take in a template's lists, unless the project or the command line has its own."""
    typed = overrides(arguments.set)
    keys = [
        key
        for key, replaced in REPLACED_BY.items()
        if not getattr(project.hosting, key)
        and not any(f"hosting.{k}" in typed for k in (key, *replaced))
    ]
    changes, warnings = folder_lists(project, keys)
    warn(warnings)
    return project.with_values(changes)


def _plant_check(
    arguments: argparse.Namespace, project: Project
) -> "Iterator[CheckProgress] | None":
    """Return the check of one plant, if the options ask for one."""
    typed = (arguments.size_kwp, arguments.tilt, arguments.azimuth) != (None, None, None)
    if arguments.connect is None and arguments.design is None and not typed:
        return None
    from pvdesigner.api.hosting import connection_snapshots, design_connection_snapshots

    if arguments.csv or arguments.per_bus:
        raise InputError("--connect checks one plant, and has no table. Use the text or --json.")
    if arguments.design is None:
        return connection_snapshots(project, _typed_plant(arguments))
    if typed or arguments.connect is None:
        raise InputError("With --design, give --connect BUS, and no size, tilt or azimuth.")
    from pvdesigner.files.designs import read_designs
    from pvdesigner.studies.layout.study import Study

    study = Study(project)
    designs = read_designs(arguments.design, study).designs
    if count(designs) != 1:
        raise InputError(f"--design is for one design, and the file has {count(designs):,}.")
    design = study.variables_of(row(designs, 0))
    return design_connection_snapshots(project, design, bus_id(arguments.connect))


def _typed_plant(arguments: argparse.Namespace) -> CandidateSite:
    size_kwp, tilt_deg, azimuth_deg = arguments.size_kwp, arguments.tilt, arguments.azimuth
    if arguments.connect is None or size_kwp is None:
        raise InputError("To check a plant, give both --connect BUS and --size-kwp KWP.")
    for option, value, low, high in (
        ("--size-kwp", size_kwp, 0.001, 1000 * MAX_CAP_MWP),
        ("--tilt", tilt_deg, 0, 90),
        ("--azimuth", azimuth_deg, 0, 360),
    ):
        if value is not None and not low <= value <= high:
            raise InputError(f"{option} {value:g} is out of range. Use {low:g} to {high:,}.")
    if tilt_deg != 0 and (tilt_deg is None) != (azimuth_deg is None):
        raise InputError("Give both --tilt and --azimuth, or neither to face the equator.")
    return CandidateSite(
        bus=arguments.connect, cap_mwp=size_kwp / 1000, tilt_deg=tilt_deg, azimuth_deg=azimuth_deg
    )


def _emit_check(arguments: argparse.Namespace, snapshots: "Iterator[CheckProgress]") -> None:
    from pvdesigner.studies.hosting.outcome.wording import connection_rows, connection_verdict

    answer = drive(snapshots, "hosting").result
    assert answer is not None
    warn(answer.warnings)
    if arguments.json:
        emit_json(arguments, answer.to_dict())
    else:
        emit(arguments, f"{connection_verdict(answer)}\n\n{_aligned(connection_rows(answer))}")


def _aligned(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _verdict(result: "HostingResult") -> str:
    from pvdesigner.studies.hosting.outcome.wording import year_remedy, year_verdict

    words = {"days": "--days year", "year_sky": "--set hosting.year_sky=weather"}
    options = " ".join(words[key] for key in year_remedy(result))
    return year_verdict(result) + f" To keep the limits all year, add {options}." * bool(options)


def _text(result: "HostingResult") -> str:
    from pvdesigner.studies.hosting.outcome import wording

    peak = wording.units(result).peak

    lines = [
        f"{result.problem.network.name} at {result.location.coordinates}",
        wording.headline(result),
        _verdict(result),
        "",
        f"{'':32}{'Conventional':>14}{'Optimized':>14}",
    ]
    for label, values, decimals in wording.summary_rows(result):
        cells = ("-" if value is None else f"{value:,.{decimals}f}" for value in values)
        lines.append(f"{label:32}" + "".join(f"{cell:>14}" for cell in cells))
    lines.append("")
    lines += [
        f"Binding, {name}: {wording.what_binds(case)}." for name, case in result.cases.items()
    ]
    by_plane: Counter[tuple[float, float]] = Counter()
    for site in result.optimized.sites:
        by_plane[site.azimuth_deg, site.tilt_deg] += site.capacity_mwp  # type: ignore[assignment]
    lines += ["", "Optimized capacity by orientation (--csv lists each site):"]
    lines += [
        f"  azimuth {azimuth_deg:5g}°, tilt {tilt_deg:2g}°: {peak(capacity_mwp):>12}"
        for (azimuth_deg, tilt_deg), capacity_mwp in sorted(by_plane.items())
        if capacity_mwp
    ]
    if result.per_bus:
        lines += ["", "Each bus on its own:", _aligned(wording.per_bus_rows(result))]
    return "\n".join(lines)
