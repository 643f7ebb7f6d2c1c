"""Whether the chosen design stays a good choice if prices, costs or the yield change."""

from functools import partial

from pvdesigner.gui.jobs.worker import Background
from pvdesigner.gui.layout.design.tornado import TornadoChart
from pvdesigner.gui.layout.panels import AnswerPanel
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.widgets.arranging import above
from pvdesigner.gui.widgets.text import heading, localized, plain_label
from pvdesigner.gui.widgets.theme import styled
from pvdesigner.studies.layout.what_if import Sensitivity, what_if

REGRET = (
    "Regret is the NPV that you lose by keeping this design, against the best of all that the "
    "run has tried."
)
_RUN_FIRST = "Press Run. The chosen design is then compared with all that the run has tried."


class WhatIfPanel(AnswerPanel):
    def __init__(self, selection: SelectionModel) -> None:
        signals = selection.design_changed, selection.result_changed, selection.stale_changed
        super().__init__(selection, *signals)
        self.verdict, self.chart = heading(), TornadoChart()
        self.chart.setMinimumHeight(9 * self.fontMetrics().height())
        note = styled(plain_label(REGRET, muted=True), "caption")
        self._add_answer(above(self.verdict, (self.chart, 1), note, margins=(0, 6, 12, 0)))
        self._worker = Background(self)
        self._worker.done.connect(self._show)
        self._worker.failed.connect(self._failed)
        self._say(_RUN_FIRST)

    def refresh(self) -> None:
        selection, result = self._selection, self._selection.result
        if result and result.settled and selection.design and not selection.stale:
            if not self.chart.isVisible():
                self._say("Calculating…")
            self._worker.request(
                partial(what_if, result.study, result.generation, selection.design)
            )
        else:
            self._worker.cancel()
            self._say("Searching…" if result and not result.settled else _RUN_FIRST)

    def _show(self, found: Sensitivity) -> None:
        self.verdict.setText(localized(found.verdict))
        self.chart.show_year(found, "")
        self._say("")
