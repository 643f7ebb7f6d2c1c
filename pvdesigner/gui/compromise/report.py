"""The compromise study as a PDF."""

from collections.abc import Iterator
from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from pvdesigner.gui.compromise.payoff import PayoffPage
from pvdesigner.gui.compromise.trade_off import TradeOffPage
from pvdesigner.gui.report import frame, typeset
from pvdesigner.gui.report.charts import figure
from pvdesigner.gui.report.pages import Strip
from pvdesigner.gui.report.texts import text
from pvdesigner.gui.report.typeset import SMALL, kept, paragraph, space
from pvdesigner.project.model import Project
from pvdesigner.studies.compromise import summary
from pvdesigner.studies.compromise.results import CompromiseResult


@dataclass(frozen=True)
class CompromiseReport:
    project: Project
    result: CompromiseResult

    def compose(self) -> bytes:
        result = self.result
        sections = {
            "Pay-off": self._payoff(),
            "Sensitivity": _table(summary.ELASTICITY_CAPTION, summary.elasticities(result)),
        }
        if result.monte_carlo:
            sections["Uncertainty"] = self._uncertainty()
        sections["Method and inputs"] = self._method()
        return frame.study_pdf("Compromise study", self.project, self._summary(), sections)

    def _summary(self) -> Iterator[Strip]:
        result = self.result
        yield from _table(summary.conditions(result), summary.designs(result))
        if result.warnings:
            yield from typeset.warning_box([warning.fact for warning in result.warnings])
        yield self._plot(TradeOffPage, 340)
        yield from paragraph(text("compromise.trade_off"), SMALL)

    def _payoff(self) -> Iterator[Strip]:
        yield from _table(summary.PAYOFF_CAPTION, summary.payoff(self.result))
        yield from _table(text("compromise.game"), summary.game(self.result))
        yield from (self._plot(PayoffPage, 260), space(8))

    def _uncertainty(self) -> Iterator[Strip]:
        yield from _table(summary.joint_probability(self.result), summary.limits(self.result))
        yield from frame.figures_table(*summary.moments(self.result))

    def _method(self) -> Iterator[Strip]:
        yield from paragraph(text("compromise.method"))
        yield from frame.settings_table(self.project, "compromise")

    def _plot(self, kind: type[TradeOffPage | PayoffPage], height: float) -> Strip:
        def build() -> QWidget:
            page = kind()
            page.draw(self.result)
            page.plot.setParent(None)
            return page.plot

        return figure(build, height)


def _table(caption: str, sheet: summary.SummarySheet) -> Iterator[Strip]:
    yield from kept(paragraph(caption))
    yield from frame.figures_table(*sheet)
