"""A typical week of a load or a price, in which a wrong clock or wrong weekdays show at once."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor

from pvdesigner.base.arrays import Array
from pvdesigner.gui.widgets.plot import Plot
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.timeseries.summary import WEEKDAYS


class WeekChart(Plot):
    def __init__(self, label: str) -> None:
        super().__init__("A typical week", y=label)
        self.week: Array | None = None
        self.set_title("A typical week by the wall clock, with a line at midnight")
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.getAxis("bottom").setTicks(
            [[(24 * n + 12, day[:3]) for n, day in enumerate(WEEKDAYS)]]
        )
        self.setXRange(0, 7 * 24, padding=0)

    def show_week(self, week: Array | None) -> None:
        self.week = week
        self.restyle()

    def restyle(self) -> None:
        self.plotItem.clear()
        if self.week is not None:
            colors, values = theme().colors, self.week.ravel()
            fill = QColor(colors.accent)
            fill.setAlphaF(0.2)
            for midnight in range(24, len(values), 24):
                self.addItem(pg.InfiniteLine(midnight, pen=pg.mkPen(colors.grid)))
            pen = pg.mkPen(colors.accent, width=2)
            hours = np.arange(len(values) + 1)
            self.plot(hours, values, stepMode="center", pen=pen, fillLevel=0, brush=fill)
            self.setYRange(min(values.min(), 0), max(values.max(), 0) or 1, padding=0.05)
        super().restyle()
