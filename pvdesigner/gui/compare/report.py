"""The comparison of the algorithms as a PDF."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from PySide6.QtWidgets import QWidget

from pvdesigner.gui.compare import wording
from pvdesigner.gui.compare.charts import BoxChart, ConvergenceChart, FrontChart
from pvdesigner.gui.report import frame, typeset
from pvdesigner.gui.report.charts import figure
from pvdesigner.gui.report.pages import Strip
from pvdesigner.gui.report.typeset import paragraph, space
from pvdesigner.project.model import Project
from pvdesigner.studies.comparison.result import ALGORITHMS, Comparison


@dataclass(frozen=True)
class ComparisonReport:
    project: Project
    comparison: Comparison

    def compose(self) -> bytes:
        sections = {
            "The median runs' fronts": self._chart(partial(FrontChart, "median"), 300),
            "Method and inputs": self._method(),
        }
        return frame.study_pdf("Algorithms study", self.project, self._summary(), sections)

    def _summary(self) -> Iterator[Strip]:
        comparison = self.comparison
        caveat = "Stopped early: " if comparison.progress < 1 else ""
        yield from paragraph(caveat + comparison.verdict, typeset.SUBHEADING)
        yield from paragraph(wording.details(comparison))
        yield from frame.figures_table(*wording.statistics(comparison))
        if comparison.warnings:
            yield from typeset.warning_box([warning.fact for warning in comparison.warnings])
        yield from self._chart(ConvergenceChart, 280)
        yield from self._chart(BoxChart, 240)

    def _chart(
        self, kind: Callable[[], BoxChart | ConvergenceChart | FrontChart], height: float
    ) -> Iterator[Strip]:
        def build() -> QWidget:
            chart = kind()
            chart.show_comparison(self.comparison)
            return chart

        yield from (figure(build, height), space(8))

    def _method(self) -> Iterator[Strip]:
        yield from paragraph(wording.HYPERVOLUME)
        yield from frame.settings_table(self.project, "compare")
        for name, label in ALGORITHMS.items():
            project = self.project.with_values({"search.algorithm": name})
            yield from typeset.subheading(label)
            yield from frame.settings_table(project, "search", ("algorithm", "evaluations"))
