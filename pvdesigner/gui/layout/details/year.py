"""Pages that explain the selected design's year."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from pvdesigner.gui.jobs.worker import Background
from pvdesigner.gui.layout.design.year_charts import YearChart
from pvdesigner.gui.layout.panels import EARLIER_RUN, AnswerPanel
from pvdesigner.gui.layout.selection_model import SelectionModel

_LEGIBLE_HEIGHT = 185


class YearPanel(AnswerPanel):
    """Follows the selected design through every weather record, and hands that to a chart."""

    def __init__(self, selection: SelectionModel, chart: YearChart) -> None:
        super().__init__(selection, selection.design_changed)
        self.chart = chart
        chart.setMinimumHeight(_LEGIBLE_HEIGHT)
        self._add_answer(self._content())
        self._tracer = Background(self)
        self._tracer.done.connect(self._show)
        self._tracer.failed.connect(self._failed)
        selection.study_changed.connect(self._wait)
        self._wait()

    def refresh(self) -> None:
        if self._selection.is_from_earlier_run:
            self._wait()
            self._say(EARLIER_RUN)
        elif self._selection.study and self._selection.design:
            self._tracer.request(
                partial(self.chart.compute, self._selection.study, self._selection.design)
            )

    def _content(self) -> QWidget:
        return self.chart

    def _wait(self) -> None:
        self._tracer.cancel()
        self._say(self._selection.waiting_text)

    def _show(self, year: Any) -> None:
        assert self._selection.study is not None
        self.chart.show_year(year, self._selection.study.quantities["energy_mwh"].label)
        self._say("")
