"""``pvdesigner.load_project``, and how the other functions take a project."""

import os
from collections.abc import Mapping
from typing import Any, TypeAlias

from pvdesigner.files.project_file import read_project
from pvdesigner.project.model import Project
from pvdesigner.simulation.climate import with_weather

ProjectLike: TypeAlias = Project | str | os.PathLike[str]


def load_project(
    source: str | os.PathLike[str], weather: str | os.PathLike[str] | None = None
) -> Project:
    """Open a project file or a built-in example.

    A ``weather`` file replaces its weather, coordinates and time zone. The project is frozen:
    ``project.with_values({"plot.depth_m": 14})`` returns a changed copy.
    """
    project = read_project(source)
    return project if weather is None else with_weather(project, weather)


def as_project(project: ProjectLike) -> Project:
    return project if isinstance(project, Project) else read_project(project)


def with_options(project: ProjectLike, options: Mapping[str, Any]) -> Project:
    """Return the project with those options applied that are not None."""
    given = {key: value for key, value in options.items() if value is not None}
    return as_project(project).with_values(given) if given else as_project(project)
