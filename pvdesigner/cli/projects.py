"""The arguments that name a project and change it: PROJECT, --set, --weather and other files."""

import argparse
import contextlib
import tomllib
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pvdesigner.api.imports import FILE_OPTIONS, option_flag, with_files
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.cli.output import working
from pvdesigner.cli.paths import check_project
from pvdesigner.cli.weather_options import add_weather_options, weather_changes
from pvdesigner.files.project_file import read_project, with_absolute_paths
from pvdesigner.project.model import Project

if TYPE_CHECKING:
    from pvdesigner.studies.layout.study import Study

_LAYOUT_SECTIONS = ("plot", "mounting", "module", "model", "costs", "limits")


def add_project_arguments(parser: argparse.ArgumentParser, *, optional: bool = False) -> None:
    """Add PROJECT and the options that change it."""
    parser.add_argument(
        "project",
        metavar="PROJECT",
        nargs="?" if optional else None,
        help="a .toml file, or the name of an example",
    )
    parser.add_argument(
        "--weather", metavar="FILE", help="replace the project's weather, coordinates and time zone"
    )
    add_set_argument(parser)
    add_file_options(parser)
    add_weather_options(parser)


def add_file_options(parser: argparse.ArgumentParser, only: Collection[str] = ()) -> None:
    """Add the options that replace a part of the project from a file, or ``only`` some."""
    group = parser.add_argument_group("replacing a part of the project")
    for option in FILE_OPTIONS:
        if only and option.name not in only:
            continue
        action = "append" if option.repeated else "store"
        group.add_argument(
            option_flag(option.name), metavar="FILE", action=action, help=option.help
        )
        for name, (metavar, help) in option.details.items():
            group.add_argument(option_flag(name), metavar=metavar, help=help)


def file_words(arguments: argparse.Namespace) -> list[tuple[str, str]]:
    """Return each file option that was given, with its value."""
    words = []
    for option in FILE_OPTIONS:
        for name in (option.name, *option.details):
            given = getattr(arguments, name, None)
            values = given if isinstance(given, list) else [given]
            words += [(option_flag(name), value) for value in values if value is not None]
    return words


def add_set_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="SECTION.KEY=VALUE",
        help="override one field, as in plot.depth_m=14 or mounting.rows=2,6",
    )


def open_project(arguments: argparse.Namespace) -> Project:
    project = read_project(arguments.project)
    changes = overrides(arguments.set) | weather_changes(arguments)
    project, notes = with_files(project, arguments.weather, vars(arguments), changes)
    check_project(arguments, project)
    arguments.notes = [*notes, *_idle_keys(project, changes)]
    return with_absolute_paths(project, Path.cwd())


def _idle_keys(project: Project, keys: Collection[str]) -> Iterator[Notice]:
    """Say which of the keys the project ignores. A form would have hidden them."""
    for section in _LAYOUT_SECTIONS:
        for name, about in getattr(project, section).settings():
            if (key := f"{section}.{name}") in keys and not project.applies(about):
                causes = (
                    f"while {other} is {str(project.get(other)).lower()}"
                    for other, values in about.when.items()
                    if project.get(other) not in values
                )
                cause = next(causes, "in this project")
                if other := project.overriding(about):
                    cause = f"while {other} is given"
                yield Notice("key-idle", f"{key} has no effect {cause}.", key=key)


def overrides(words: Iterable[str]) -> dict[str, Any]:
    """Turn the words given to ``--set`` into project keys and values."""
    changes = {}
    for word in words:
        key, equals, text = word.partition("=")
        if not equals or not key.strip():
            raise InputError(f"--set {word[:80]}: write section.key=value, as in plot.depth_m=14.")
        changes[key.strip()] = _value(key.strip(), text.strip())
    return changes


def _value(key: str, text: str) -> Any:
    """Read a TOML value. A word needs no quotes, and a list no brackets."""
    section, _, name = key.rpartition(".")
    owner = dict(Project().sections()).get(section, Project())
    field = type(owner).model_fields.get(name)
    if field and field.annotation is str and not text.startswith('"'):
        return text
    for spelling in (text, f"[{text}]"):
        with contextlib.suppress(ValueError, RecursionError):
            return tomllib.loads(f"value = {spelling}")["value"]
    return text


def study_of(project: Project) -> "Study":
    with working("Reading the weather"):
        from pvdesigner.studies.layout.study import Study  # Late, so that the window opens sooner.

        return Study(project)
