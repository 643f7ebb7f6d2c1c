"""Make a meter file the project's load."""

import os
from pathlib import Path
from typing import Any

from pvdesigner.base.notices import Notice
from pvdesigner.base.tables import file_version
from pvdesigner.project.load import Load
from pvdesigner.project.messages import idle_file
from pvdesigner.project.model import Project


def choose_load(
    project: Project, path: str | os.PathLike[str]
) -> tuple[dict[str, Any], list[Notice]]:
    """Return the project keys for this file, and warnings. It is read when designs are scored.

    What the project said about another file or a shape is dropped, since it would misread this one.
    """
    file_version(os.fspath(path), "load.path")
    path, old = str(Path(path).absolute()), project.load
    keys: dict[str, Any] = {}
    if old.path not in ("", path):
        keys |= dict(Load())
    if old.source not in ("none", "file"):
        keys["yearly_kwh"] = "off"
    keys |= {"source": "file", "path": path}
    changes = {f"load.{name}": value for name, value in keys.items()}
    return changes, idle_file(project, Path(path).name)
