"""Results go to standard output or a file; progress and warnings go to standard error."""

import argparse
import errno
import json
import sys
from collections.abc import Iterable
from contextlib import AbstractContextManager
from typing import Any, TypeVar

from pvdesigner.base.atomic import as_utf8, write_atomically
from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import is_workbook_name, table_content
from pvdesigner.cli.paths import OutputPath

Snapshot = TypeVar("Snapshot")


def add_output_arguments(parser: argparse.ArgumentParser, *, as_json: bool = False) -> None:
    parser.add_argument(
        "-o", "--output", metavar="FILE", type=OutputPath, help="write here, not to standard output"
    )
    if as_json:
        parser.add_argument("--json", action="store_true", help="give the result as JSON")


def add_table_arguments(parser: argparse.ArgumentParser) -> None:
    add_output_arguments(parser)
    parser.add_argument(
        "--decimal-comma", action="store_true", help="write CSV with semicolons and decimal commas"
    )


def wants_table(arguments: argparse.Namespace) -> bool:
    """Say whether ``--csv`` or the output's name asks for a table. Refuse two forms at once."""
    if arguments.json and arguments.csv:
        raise InputError("--json and --csv ask for different outputs. Choose one.")
    return bool(arguments.csv) or (arguments.output or "").lower().endswith((".csv", ".xlsx"))


def emit_table(arguments: argparse.Namespace, columns: Any) -> None:
    """Write named columns as CSV, or as a workbook if the output's name ends in .xlsx."""
    decimal_comma = getattr(arguments, "decimal_comma", False)
    content = table_content(arguments.output, columns, decimal_comma=decimal_comma)
    if isinstance(content, str):
        emit(arguments, content)
    else:
        write_atomically(arguments.output, content)


def emit(arguments: argparse.Namespace, text: str) -> None:
    """Write the result, as UTF-8, where the user asked for it."""
    if is_workbook_name(arguments.output):
        raise InputError(
            f"Cannot write {arguments.output}: this result is not a table, so it cannot be a "
            "workbook. Give -o a name with another ending."
        )
    text = text if text.endswith("\n") else text + "\n"
    if arguments.output and arguments.output != "-":
        write_atomically(arguments.output, text)
        return
    try:
        sys.stdout.flush()
        sys.stdout.buffer.write(as_utf8(text))
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        if error.errno == errno.EINVAL and sys.platform == "win32":  # Its word for a closed pipe.
            raise BrokenPipeError from None
        sys.stdout = None  # Otherwise Python tries again, and complains, as it exits.
        raise InputError(
            f"Cannot write to standard output: {error.strerror}. Free some space, or use -o FILE."
        ) from None


def emit_json(arguments: argparse.Namespace, result: dict[str, Any]) -> None:
    emit(arguments, json.dumps(result, indent=2, ensure_ascii=False, allow_nan=False))


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)


def working(label: str) -> AbstractContextManager[object]:
    """Name, in a terminal, a wait whose length is not known."""
    from tqdm import tqdm

    return tqdm(desc=label, bar_format="{desc}…", disable=None, leave=False)


def drive(snapshots: Iterable[Snapshot], label: str) -> Snapshot:
    """Run a study to its end and return its last snapshot. A terminal shows a progress bar.

    Each snapshot has a ``progress`` from 0 to 1.
    """
    from tqdm import tqdm  # Here, since the window has no use for it.

    bar_format = "{l_bar}{bar}| {elapsed}<{remaining}"
    with tqdm(total=1.0, desc=label, bar_format=bar_format, disable=None, leave=False) as bar:
        for snapshot in snapshots:
            bar.update(min(snapshot.progress, 1.0) - bar.n)  # type: ignore[attr-defined]
    return snapshot
