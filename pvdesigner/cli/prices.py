"""``pvdesigner prices``: show what is read from a price file."""

import argparse

from pvdesigner.cli.series import add_series_arguments, show
from pvdesigner.timeseries.reading import read_price_file
from pvdesigner.timeseries.values.units import PRICE_UNITS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_series_arguments(parser, PRICE_UNITS)


def run(arguments: argparse.Namespace) -> None:
    show(arguments, read_price_file)
