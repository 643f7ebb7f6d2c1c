"""``pvdesigner.load_project``, and how the other functions take a project."""

import os
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from pvdesigner.api.imports import with_files
from pvdesigner.files.project_file import read_project
from pvdesigner.project.model import Project

PathLike: TypeAlias = str | os.PathLike[str]
ProjectLike: TypeAlias = Project | PathLike


def load_project(
    source: PathLike,
    weather: PathLike | None = None,
    *,
    plot: PathLike | None = None,
    plot_shape: str | None = None,
    plot_unit: str | None = None,
    plot_bearing: float | None = None,
    plot_crs: str | int | None = None,
    terrain: PathLike | None = None,
    terrain_crs: str | int | None = None,
    terrain_unit: str | None = None,
    terrain_layers: Sequence[str] | str | None = None,
    horizon: PathLike | None = None,
    horizon_azimuth: str | None = None,
    more_weather: Sequence[PathLike] | PathLike | None = None,
    module: PathLike | None = None,
    inverter: PathLike | None = None,
    load: PathLike | None = None,
    tariff: PathLike | None = None,
) -> Project:
    """Open a project file or a built-in example.

    A ``weather`` file replaces its weather, coordinates and time zone. Each other keyword does
    what the command's option of the same name does. The project is frozen:
    ``project.with_values({"plot.depth_m": 14})`` returns a changed copy.
    """
    keywords = dict(locals())  # FILE_OPTIONS says what each means.
    project, notes = with_files(read_project(source), weather, keywords, {})
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return project


def as_project(project: ProjectLike) -> Project:
    return project if isinstance(project, Project) else read_project(project)


def with_options(project: ProjectLike, options: Mapping[str, Any]) -> Project:
    """Return the project with those options applied that are not None."""
    given = {key: value for key, value in options.items() if value is not None}
    return as_project(project).with_values(given) if given else as_project(project)
