"""``pvdesigner prepare``."""

import argparse

from pvdesigner.api.preparing import collect_less_garbage, prepare
from pvdesigner.base.threads import cores
from pvdesigner.cli.output import drive


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It takes none."""


def run(arguments: argparse.Namespace) -> None:
    collect_less_garbage()
    drive(prepare(on_two_cores=cores() > 1), "Compiling")
