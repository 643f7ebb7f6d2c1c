"""Choose the layout that suits a project's mounting."""

from pvdesigner.project.model import Project
from pvdesigner.simulation.layout import Layout
from pvdesigner.simulation.roof.layout import FlushLayout
from pvdesigner.weather.records import Weather


def layout_of(project: Project, weather: Weather) -> Layout:
    kind = Layout if project.mounting.has_rows else FlushLayout
    return kind(project, weather.location, weather)
