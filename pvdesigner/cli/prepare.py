"""``pvdesigner prepare``."""

import argparse

from pvdesigner.api.preparing import prepare
from pvdesigner.cli.output import drive


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It takes none."""


def run(arguments: argparse.Namespace) -> None:
    drive(prepare(), "Compiling")
