"""``pvdesigner gui``: open the window."""

import argparse
import os
import sys
from pathlib import Path

from pvdesigner.base.errors import InputError
from pvdesigner.cli.loading import loading
from pvdesigner.cli.projects import add_project_arguments, open_project
from pvdesigner.files.project_file import read_project
from pvdesigner.gui.startup.system_libraries import importing_qt

_DEFAULT_PROJECT = "toronto"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project_arguments(parser, optional=True)


def run(arguments: argparse.Namespace) -> int:
    named = arguments.project is not None
    arguments.project = arguments.project if named else _DEFAULT_PROJECT
    with loading():
        project = open_project(arguments)
    if not _has_display():
        if arguments.project != _DEFAULT_PROJECT:
            raise InputError(
                "there is no display to open the window on. Start it from a desktop session, "
                f"or run “pvdesigner optimize {arguments.project}”."
            )
        return _search_in_terminal(arguments)
    with loading(), importing_qt("window"):
        from pvdesigner.gui.startup.application import run_window
    # Options without a project always change the default, so that a command repeats.
    if not named and project == read_project(_DEFAULT_PROJECT):
        return run_window(project, tab="start")
    path = Path(arguments.project).absolute()
    if not path.is_file():
        return run_window(project)
    return run_window(project, path, dirty=project != read_project(path))


def _has_display() -> bool:
    names = ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY")
    return sys.platform in ("win32", "darwin") or any(os.environ.get(name) for name in names)


def _search_in_terminal(arguments: argparse.Namespace) -> int:
    from pvdesigner.cli import optimize

    print(
        "There is no display, so the window cannot open. Running "
        f"“pvdesigner optimize {arguments.project}” in the terminal instead.",
        file=sys.stderr,
    )
    parser = argparse.ArgumentParser()
    optimize.add_arguments(parser)
    optimize.run(parser.parse_args([arguments.project], namespace=arguments))
    return 0
