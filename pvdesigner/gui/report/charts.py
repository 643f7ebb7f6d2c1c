"""The window's charts as figures of the report. They stay vector graphics."""

import math
from collections.abc import Callable

import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QBrush, QPainter
from PySide6.QtWidgets import QApplication, QWidget

from pvdesigner.base.arrays import take
from pvdesigner.gui.layout.design.year_charts import LossesChart, MonthsChart, YearChart
from pvdesigner.gui.layout.front.plot import FrontPlot
from pvdesigner.gui.report.findings import Findings
from pvdesigner.gui.report.pages import WIDTH, Strip
from pvdesigner.gui.site.charts import MonthlyChart
from pvdesigner.gui.site.horizon_chart import HorizonChart
from pvdesigner.gui.state.selection import Result, Selection
from pvdesigner.gui.widgets.images import paint_widget
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.project.horizon import Horizon
from pvdesigner.studies.layout.explanation import Explanation
from pvdesigner.weather.summary import Summary

_LINE = 12.5
"""The height on paper of a line of a chart's type."""


def front_chart(findings: Findings, height: float) -> Strip:
    return figure(lambda: _front_plot(findings), height)


def irradiation_chart(summary: Summary, height: float) -> Strip:
    def chart() -> QWidget:
        widget = MonthlyChart(legend_columns=3)
        widget.show_site(summary)
        return widget

    return figure(chart, height)


def horizon_chart(horizon: Horizon, latitude_deg: float, height: float) -> Strip:
    def chart() -> QWidget:
        widget = HorizonChart()
        widget.show_horizon(horizon, latitude_deg)
        return widget

    return figure(chart, height)


def months_chart(year: Explanation, yield_label: str) -> Strip:
    return year_figure(MonthsChart, year, yield_label, 130)


def losses_chart(year: Explanation, yield_label: str) -> Strip:
    return year_figure(LossesChart, year, yield_label, 26 + 16.5 * (len(year.stages) + 1))


def year_figure(kind: Callable[[], YearChart], year: object, label: str, height: float) -> Strip:
    def chart() -> QWidget:
        widget = kind()
        widget.show_year(year, label)
        return widget

    return figure(chart, height)


def _front_plot(findings: Findings) -> QWidget:
    """Return the Layout study's plot, with the designs that are described in detail numbered."""
    study = findings.study
    # A settled plot names its landmarks, which would crowd the numbers.
    plot = FrontPlot(Selection(study, Result(study, findings.subject.generation, settled=False)))
    chosen, colors = take(findings.scored, findings.detailed), theme().colors
    pen, brush = pg.mkPen(colors.text, width=1.2), QBrush(colors.background)
    plot.place(
        plot.add_scatter(10), chosen, 1.25 * plot.fontMetrics().height(), pen=pen, brush=brush
    )
    for index, point in zip(findings.detailed, plot.points(chosen).tolist(), strict=True):
        if math.isfinite(sum(point)):  # A field that yields nothing has no LCOE.
            label = pg.TextItem(findings.numbers[index], colors.text, anchor=(0.5, 0.5))
            label.setPos(*point)
            label.setZValue(11)
            plot.addItem(label, ignoreBounds=True)
    plot.frame([findings.front, chosen])
    return plot


def figure(build: Callable[[], QWidget], height: float) -> Strip:
    """The widget lives only while it is painted, and is never on a screen."""

    def paint(painter: QPainter) -> None:
        widget = build()
        zoom = widget.fontMetrics().height() / _LINE
        widget.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        widget.setFixedSize(round(WIDTH * zoom), round(height * zoom))
        widget.show()
        widget.grab()  # An axis learns the room that its numbers take only by being painted.
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        painter.scale(1 / zoom, 1 / zoom)
        paint_widget(widget, painter)
        widget.deleteLater()
        QApplication.sendPostedEvents(widget, QEvent.Type.DeferredDelete)

    return Strip(height, paint, keep=True)
