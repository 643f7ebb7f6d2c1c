"""``pvdesigner load``: show what is read from a meter file."""

import argparse

from pvdesigner.cli.series import add_series_arguments, show
from pvdesigner.timeseries.reading import read_meter
from pvdesigner.timeseries.values.units import LOAD_UNITS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_series_arguments(parser, LOAD_UNITS)


def run(arguments: argparse.Namespace) -> None:
    show(arguments, read_meter)
