"""Pages that explain the selected design's year."""

from functools import partial

from pvdesigner.gui.jobs.worker import Background
from pvdesigner.gui.layout.design.year_charts import YearChart
from pvdesigner.gui.layout.panels import AnswerPanel
from pvdesigner.gui.state.selection import Board
from pvdesigner.studies.layout.explanation import Explanation, explain

_LEGIBLE_HEIGHT = 185


class YearPanel(AnswerPanel):
    """Follows the selected design through every weather record, and hands that to a chart."""

    def __init__(self, board: Board, chart: YearChart) -> None:
        super().__init__(board, board.selection_changed)
        self.chart = chart
        chart.setMinimumHeight(_LEGIBLE_HEIGHT)
        self._add_answer(chart)
        self._tracer = Background(self)
        self._tracer.done.connect(self._show)
        self._tracer.failed.connect(self._failed)
        board.study_changed.connect(self._wait)
        self._wait()

    def refresh(self) -> None:
        if self._board.study and self._board.design:
            self._tracer.request(partial(explain, self._board.study, self._board.design))

    def _wait(self) -> None:
        self._tracer.cancel()
        self._say(self._board.waiting_text)

    def _show(self, year: Explanation) -> None:
        assert self._board.study is not None
        self.chart.show_year(year, self._board.study.quantities["energy_mwh"].label)
        self._say("")
