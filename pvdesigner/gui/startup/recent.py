"""The projects that were open lately, as the settings keep them."""

import contextlib
from pathlib import Path

from pvdesigner.base.errors import InputError
from pvdesigner.files.project_file import example_names, read_project
from pvdesigner.gui.startup.folders import settings
from pvdesigner.project.model import Project

_RECENT_FILES = 8


def recent_files() -> list[Path]:
    """Return the projects last opened or saved, newest first. Damaged entries are left out."""
    stored = settings().value("recent_files")
    names = stored if isinstance(stored, list) else [stored]
    return [Path(name) for name in names if name and isinstance(name, str)][:_RECENT_FILES]


def remember(source: Path | str, tab: str = "") -> None:
    """Make this file, or the example of this name, the project that the next start opens."""
    stored = settings()
    stored.setValue("last_project", str(source))
    stored.setValue("last_tab", tab)
    if isinstance(source, Path):
        paths = [source, *(other for other in recent_files() if other != source)]
        stored.setValue("recent_files", [str(path) for path in paths[:_RECENT_FILES]])


def last_project() -> tuple[Project, Path | None, str] | None:
    """Return the last project, its file and the tab that it was closed on, if it still opens."""
    name, tab = (settings().value(key) for key in ("last_project", "last_tab"))
    if name and isinstance(name, str):
        with contextlib.suppress(InputError):
            return read_project(name), None if name in example_names() else Path(name), str(tab)
    return None
