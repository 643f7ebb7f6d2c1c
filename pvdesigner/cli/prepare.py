"""``pvdesigner prepare``."""

import argparse
import gc

from pvdesigner.api.preparing import prepare
from pvdesigner.cli.output import drive


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It takes none."""


def run(arguments: argparse.Namespace) -> None:
    gc.set_threshold(100_000)  # The compiler makes millions of objects, and keeps most.
    drive(prepare(), "Compiling")
