"""Pages that explain the selected design's year."""

from typing import Any

from PySide6.QtWidgets import QWidget

from pvdesigner.gui.layout.design.year_charts import YearChart
from pvdesigner.gui.layout.panels import DesignPanel
from pvdesigner.gui.layout.selection_model import SelectionModel

_LEGIBLE_HEIGHT = 185


class YearPanel(DesignPanel):
    """Follows the selected design through every weather record, and hands that to a chart."""

    def __init__(self, selection: SelectionModel, chart: YearChart) -> None:
        super().__init__(selection, chart.compute)
        self.chart = chart
        chart.setMinimumHeight(_LEGIBLE_HEIGHT)
        self._add_answer(self._content())
        self._wait()

    def _content(self) -> QWidget:
        return self.chart

    def _show(self, year: Any) -> None:
        assert self._selection.study is not None
        self.chart.show_year(year, self._selection.study.quantities["energy_mwh"].label)
        self._say("")
