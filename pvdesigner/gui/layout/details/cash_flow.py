"""The selected design's cash flow, as a chart over its table."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from pvdesigner.base.quantity import Quantity
from pvdesigner.gui.layout.design.value_charts import CashFlowChart, OwnerChart
from pvdesigner.gui.layout.details.year import YearPanel
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.widgets.table import ResultsTable
from pvdesigner.studies.layout.worth import Years


class CashFlowPanel(YearPanel):
    chart_kind = CashFlowChart

    def __init__(self, selection: SelectionModel) -> None:
        self.table = ResultsTable()
        self.table.setAccessibleName("Cash flow by year")
        self.table.fit_height()
        super().__init__(selection, self.chart_kind())

    def _content(self) -> QWidget:
        content = QWidget()
        column = QVBoxLayout(content)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.chart, 1)
        column.addWidget(self.table)
        return content

    def _columns(self, years: Years) -> list[Quantity]:
        """The page is narrow, so the year's results come before their parts."""
        first, *parts, flow, running, discounted = years.shown
        return [first, flow, running, discounted, *parts]

    def _show(self, year: Years) -> None:
        shown = self._columns(year)
        rows = zip(*(year.table[quantity.name].tolist() for quantity in shown), strict=True)
        headings = [quantity.heading().replace(" (", "\n(") for quantity in shown]
        self.table.set_rows(headings, list(rows), [quantity.decimals for quantity in shown])
        super()._show(year)


class OwnerPanel(CashFlowPanel):
    """The same after the loan and tax."""

    chart_kind = OwnerChart

    def _columns(self, years: Years) -> list[Quantity]:
        return years.shown_for_owner
