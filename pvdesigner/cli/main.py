"""Parse the command line, run one command and turn bad input into one message."""

import argparse
import io
import multiprocessing
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from pvdesigner.base.errors import InputError
from pvdesigner.base.version import __version__
from pvdesigner.cli.loading import loading
from pvdesigner.cli.paths import check_arguments

# Each is a module of this package with add_arguments(parser) and run(arguments).
COMMANDS = {
    "gui": "open the window (the default)",
    "examples": "list the built-in examples, or print one as TOML",
    "optimize": "search for the Pareto front and write it as design CSV",
    "evaluate": "score the designs in a CSV file",
    "sensitivity": "say whether the choice holds if prices, costs or the yield change",
    "weather": "summarise and check a weather file",
    "load": "show what is read from a meter file",
    "prices": "show what is read from a price file",
    "shapes": "list the outlines in a map or a drawing",
    "compare": "compare NSGA-II with GDE3 over many seeded runs",
    "compromise": "find the game-theory compromise, with or without uncertainty",
    "orient": "find the best tilt and azimuth from weather records",
    "hosting": "find how much PV a network can host, and facing which way",
    "report": "write a PDF report",
    "prepare": "compile the numerical kernels now, so that no first run waits for them",
}
# Given without a command, these open the window.
_PROJECT_OPTIONS = (
    "--weather",
    "--set",
    "--plot",
    "--horizon",
    "--module",
    "--inverter",
    "--load",
    "--tariff",
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See “{self.prog} --help”.")


def _parse(words: list[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="pvdesigner", description="Lay out a solar field: trade energy against cost."
    )
    parser.add_argument("--version", action="version", version=f"pvdesigner {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name == words[0]:  # Only the chosen command pays for its imports.
            with loading():
                module = import_module(f"pvdesigner.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    arguments = parser.parse_args(words)
    check_arguments(arguments)
    return arguments


def main(argv: Sequence[str] | None = None) -> int:
    """Run the program and return its exit status."""
    multiprocessing.freeze_support()
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # It would search every package.
    for name in ("stdout", "stderr"):  # If one is closed, print() would use the other, or fail.
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8", errors="replace"))  # noqa: PTH123, SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):  # A console may lack “°”, which the help has.
        sys.stdout.reconfigure(errors="replace")
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or words[0].split("=")[0] in _PROJECT_OPTIONS:
        words.insert(0, "gui")
    try:
        arguments = _parse(words)
        status = arguments.run(arguments) or 0
        for note in getattr(arguments, "notes", ()):  # Last, so that bad input gets one message.
            print(f"warning: {note}", file=sys.stderr)
        return status
    except InputError as error:
        print(f"pvdesigner: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("pvdesigner: stopped.", file=sys.stderr)
        return 130
    except BrokenPipeError:  # The reader, such as head, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        if error.filename is None:
            raise
        print(
            f"pvdesigner: Cannot use {error.filename}: {error.strerror}. Check the name.",
            file=sys.stderr,
        )
        return 2
