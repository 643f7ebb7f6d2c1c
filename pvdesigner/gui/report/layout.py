"""The layout study's report and its string plan, as documents that another process can draw."""

from dataclasses import dataclass

from pvdesigner.base.arrays import Design
from pvdesigner.gui.report.subject import Subject
from pvdesigner.project.model import Project
from pvdesigner.weather.records import Weather


@dataclass(frozen=True)
class LayoutReport:
    subject: Subject

    def compose(self) -> bytes:
        from pvdesigner.gui.report.document import compose  # Only the process that draws needs it.

        return compose(self.subject)


@dataclass(frozen=True)
class StringPlanSheet:
    project: Project
    weather: Weather
    design: Design

    def compose(self) -> bytes:
        from pvdesigner.gui.report.sections.wiring import for_installer

        return for_installer(self.project, self.weather, self.design)
