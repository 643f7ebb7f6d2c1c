"""Refuse, before the work, an output that would fail or would destroy an input.

An argument is an output if it is declared with ``type=OutputPath``. Any other argument that names
an existing file is an input, and so is every file that the project names.
"""

import argparse
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from pvdesigner.base.atomic import name_fault
from pvdesigner.base.errors import InputError

if TYPE_CHECKING:
    from pvdesigner.project.model import Project

# os.path is used throughout because, unlike Path, it does not raise for an impossible name.
# ruff: noqa: PTH110, PTH112, PTH113


class OutputPath(str):
    """The type of an argument that names a file to write."""


@dataclass(frozen=True)
class Outputs:
    """The files that one command line writes, by option."""

    paths: dict[str, str]

    def check_places(self) -> None:
        taken: dict[str, str] = {}
        for option, path in self.paths.items():
            if fault := name_fault(path):
                raise _refusal(option, path, fault)
            if os.path.isdir(path):
                raise _refusal(option, path, "it is a folder")
            if not os.path.isdir(Path(path).parent):
                raise _refusal(option, path, "its folder does not exist")
            if os.path.isfile(path) or not os.path.exists(path):  # A device takes any number.
                other = taken.setdefault(os.path.normcase(os.path.realpath(path)), option)
                if other != option:
                    raise _refusal(option, path, f"{other} writes there too")

    def spare(self, inputs: Iterable[str | os.PathLike[str]]) -> None:
        files = [name for name in inputs if os.path.isfile(name)]
        for option, path in self.paths.items():
            if os.path.isfile(path) and any(Path(path).samefile(name) for name in files):
                raise _refusal(option, path, "the result is made from it")

    def spare_network(self, path: str | None) -> None:
        """A network in tables is read from more files than the one that names it."""
        if path and self.paths:
            from pvdesigner.files.networks.tables import table_files

            self.spare(table_files(path))


def check_arguments(arguments: argparse.Namespace) -> None:
    """Check the outputs against the other arguments, and keep them for ``check_project``."""
    given = list(_text_arguments(arguments))
    written = {option: path for option, path in given if isinstance(path, OutputPath)}
    if written.get("-o") == "-":
        del written["-o"]
    arguments.outputs = outputs = Outputs(dict(written))
    outputs.check_places()
    outputs.spare(path for _, path in given if not isinstance(path, OutputPath))
    outputs.spare_network(dict(given).get("--network"))


def check_project(arguments: argparse.Namespace, project: "Project") -> None:
    """Check the outputs against the files that the project names."""
    if outputs := getattr(arguments, "outputs", None):
        outputs.spare(_named_files(project))
        outputs.spare_network(project.hosting.network_path)


def _named_files(project: "Project") -> Iterator[str]:
    for _, section in project.sections():
        for key, about in section.settings():
            if about.path and (named := getattr(section, key)):
                yield from [named] if isinstance(named, str) else named


def _text_arguments(arguments: argparse.Namespace) -> Iterator[tuple[str, str]]:
    """Yield each option as it is typed, with each text that it was given."""
    for name, value in vars(arguments).items():
        option = "-o" if name == "output" else "--" + name.replace("_", "-")
        for text in value if isinstance(value, list) else [value]:
            if text and isinstance(text, str):
                yield option, text


def _refusal(option: str, path: str, fault: str) -> InputError:
    return InputError(f"Cannot write {path}: {fault}. Give {option} another path.")
