"""The orientation study as a PDF."""

from collections.abc import Iterator
from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from pvdesigner.gui.orientation import wording
from pvdesigner.gui.orientation.polar_map import PolarMap
from pvdesigner.gui.report import frame, typeset
from pvdesigner.gui.report.charts import figure
from pvdesigner.gui.report.pages import Strip
from pvdesigner.gui.report.typeset import paragraph, space
from pvdesigner.project.model import Project
from pvdesigner.studies.orientation.result import OrientationResult
from pvdesigner.studies.orientation.tables import display_rows


@dataclass(frozen=True)
class OrientationReport:
    project: Project
    result: OrientationResult

    def compose(self) -> bytes:
        sections = {"Method and inputs": self._method()}
        return frame.study_pdf("Orientation study", self.project, self._summary(), sections)

    def _summary(self) -> Iterator[Strip]:
        result = self.result
        yield from paragraph(wording.best(result), typeset.SUBHEADING)
        yield from paragraph(wording.basis(result))
        yield from frame.figures_table(wording.HEADERS, display_rows(result), wording.DECIMALS)
        yield from (figure(self._map, 320), space(8))

    def _map(self) -> QWidget:
        result, polar_map = self.result, PolarMap(wording.TITLES["sweep"])
        polar_map.set_surface(wording.surface(result, "sweep"))
        polar_map.set_roof(result.roof.plane if result.roof else None)
        return polar_map

    def _method(self) -> Iterator[Strip]:
        yield from paragraph(wording.METHODS)
        yield from frame.settings_table(self.project, "orientation")
