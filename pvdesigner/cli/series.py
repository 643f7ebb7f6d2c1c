"""What ``pvdesigner load`` and ``pvdesigner prices`` share: their options and their output."""

import argparse
from collections.abc import Callable, Collection

from pvdesigner.base.errors import InputError
from pvdesigner.base.time_zones import zone_named
from pvdesigner.cli.output import add_output_arguments, emit, emit_json, warn
from pvdesigner.project.load import Load
from pvdesigner.timeseries.calendar import Clock
from pvdesigner.timeseries.options import OptionNames, ReadOptions
from pvdesigner.timeseries.reading import Reading
from pvdesigner.timeseries.summary import WEEKDAYS, SeriesSummary

_FLAGS = OptionNames("--column", "--unit", "--stamps", "--clock", "--decimal-mark", "--time-zone")


def add_series_arguments(parser: argparse.ArgumentParser, units: Collection[str]) -> None:
    parser.add_argument("file", metavar="FILE", help="a table, a workbook, Green Button or NEM12")
    parser.add_argument(
        "--time-zone",
        metavar="ZONE",
        help="the site's time zone, such as Europe/Berlin (default: keep the file's own clock)",
    )
    parser.add_argument(
        "--unit",
        type=str.lower,
        choices=["auto", *units],
        default="auto",
        help="the unit of the values, if the file does not say",
    )
    settings = dict(Load.settings())
    parser.add_argument(
        "--column",
        metavar="NAME",
        default="",
        help="the name or number of the column, or the label of the rows; “A + B” adds columns",
    )
    for name in ("stamps", "clock", "decimal_mark"):
        parser.add_argument(
            getattr(_FLAGS, name),
            type=str.lower,
            choices=list(settings[name].choices),
            default="auto",
            help=settings[name].help,
        )
    add_output_arguments(parser, as_json=True)


def show(arguments: argparse.Namespace, read: Callable[[str, ReadOptions], Reading]) -> None:
    site = _site(arguments.time_zone)
    given = {name: getattr(arguments, name) for name in _FLAGS._fields if name != "time_zone"}
    summary = SeriesSummary(read(arguments.file, ReadOptions(site, _FLAGS, **given)), site)
    warn(summary.reading.year.warnings)
    if arguments.json:
        emit_json(arguments, summary.to_dict())
    else:
        emit(arguments, _text(summary))


def _site(name: str | None) -> Clock | None:
    if name is None or name.strip().lower() in ("auto", "off"):
        return None
    try:
        return Clock(zone_named(name), 0)
    except ValueError as fault:
        raise InputError(str(fault), _FLAGS.time_zone) from None


def _text(summary: SeriesSummary) -> str:
    lines = [f"{label:<10}  {value}" for label, value in summary.facts().items()]
    lines += ["", f"A typical week by the wall clock, {'in kW' if summary.is_load else 'per kWh'}"]
    lines.append("Hour " + "".join(f"{day[:3]:>11}" for day in WEEKDAYS))
    for hour, values in enumerate(summary.week.T):
        lines.append(f"{hour:02}:00" + "".join(f"{value:>11,.5g}" for value in values))
    return "\n".join(lines)
