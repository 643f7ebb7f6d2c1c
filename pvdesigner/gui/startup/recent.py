"""The projects that were open lately, as the settings keep them."""

from pathlib import Path

from pvdesigner.gui.startup.folders import settings

_RECENT_FILES = 8


def recent_files() -> list[Path]:
    """Return the projects last opened or saved, newest first. Damaged entries are left out."""
    stored = settings().value("recent_files")
    names = stored if isinstance(stored, list) else [stored]
    return [Path(name) for name in names if name and isinstance(name, str)][:_RECENT_FILES]


def remember(path: Path) -> None:
    paths = [path, *(other for other in recent_files() if other != path)]
    settings().setValue("recent_files", [str(it) for it in paths[:_RECENT_FILES]])
