"""Tell whether a file that a project reads has changed on disk."""

from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias

from pvdesigner.project.model import Project

FileStamps: TypeAlias = dict[str, tuple[int, int] | None]
"""The size and the time of change of each file, or None for one that is missing."""

_NOT_AN_INPUT = ("plot.picture_path",)


def file_stamps(project: Project, sections: Sequence[str]) -> FileStamps:
    """Stamp the files that these sections of a project name."""
    stamps: FileStamps = {}
    for name, section in project.sections():
        for field, about in section.settings() if name in sections else ():
            if about.path and f"{name}.{field}" not in _NOT_AN_INPUT and project.applies(about):
                paths = getattr(section, field)
                for path in filter(None, [paths] if isinstance(paths, str) else paths):
                    stamps[path] = _stamp(path)
    return stamps


def changed_files(stamps: FileStamps) -> list[str]:
    return [Path(path).name for path, stamp in stamps.items() if _stamp(path) != stamp]


def _stamp(path: str) -> tuple[int, int] | None:
    try:
        status = Path(path).stat()
    except (OSError, ValueError):
        return None
    return status.st_size, status.st_mtime_ns
