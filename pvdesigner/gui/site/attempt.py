"""Try a weather file with some options. This runs off the GUI thread."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pvdesigner.base.errors import InputError
from pvdesigner.files.weather import with_weather_file
from pvdesigner.project.model import Project
from pvdesigner.simulation.climate import load_weather
from pvdesigner.weather.formats import describe
from pvdesigner.weather.formats.header import Header
from pvdesigner.weather.options import ImportOptions
from pvdesigner.weather.summary import Summary, summarise

_PREVIEW_ROWS = 48


@dataclass(frozen=True)
class Attempt:
    """As much as could be read: the header and first rows, and then the year or an error."""

    header: Header | None = None
    rows: Sequence[Sequence[str]] = ()
    project: Project | None = None
    summary: Summary | None = None
    error: InputError | None = None

    def applied_to(self, project: Project) -> Project:
        """Return ``project``, which may have been edited meanwhile, with this site and weather."""
        assert self.project is not None
        sections = {"site": self.project.site, "weather": self.project.weather}
        return project.model_copy(update=sections)


def attempt(project: Project, path: Path, changes: Mapping[str, Any]) -> Attempt:
    result = Attempt()
    columns = {key.partition(".")[2]: v for key, v in changes.items() if key.endswith("_column")}
    try:
        header = describe(path, ImportOptions(**columns))
        first = next(header.tables(chunk_cells=_PREVIEW_ROWS * len(header.columns)))
        result = Attempt(header, first.rows[:_PREVIEW_ROWS])
        project = with_weather_file(project, path, changes)
        return replace(result, project=project, summary=summarise(load_weather(project)))
    except InputError as error:
        return replace(result, error=error)
