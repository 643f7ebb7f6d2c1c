"""The base of every chart: themed, plainly labelled and exportable."""

import html
import math
from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPen
from PySide6.QtWidgets import QApplication, QSizePolicy

from pvdesigner.gui.widgets.images import make_exportable
from pvdesigner.gui.widgets.text import localized, number, with_currency
from pvdesigner.gui.widgets.theme import theme


class Axis(pg.AxisItem):
    """An axis whose ticks are the values themselves, in the user's locale."""

    def __init__(self, orientation: str) -> None:
        super().__init__(orientation)
        self.enableAutoSIPrefix(False)
        self.setStyle(maxTickLevel=0, tickLength=0, tickTextOffset=6)
        self.setTickDensity(1.3)
        self.currency = ""
        """With one, the ticks are sums of money, such as $50k."""

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        if self.logMode:
            return [number(10.0**value) for value in values]
        if self.currency:
            return [_short_sum(value, max(map(abs, values)), self.currency) for value in values]
        decimals = max(0, math.ceil(-math.log10(spacing) - 1e-9))
        if not math.isclose(round(spacing, decimals), spacing):  # A step such as 0.25.
            decimals += 1
        return [number(value, decimals) for value in values]


def _short_sum(value: float, largest: float, currency: str) -> str:
    size, letter = (1e6, "M") if largest >= 1e6 else (1e3, "k") if largest >= 2e3 else (1, "")
    amount = localized(f"{value / size:,.8g}") + letter
    return with_currency(amount, currency) if abs(value) > 1e-9 * largest else "0"


class Plot(pg.PlotWidget):
    """A chart called ``name``. The labels ``x`` and ``y`` are plain text and include the unit."""

    def __init__(self, name: str, x: str = "", y: str = "") -> None:
        axes = {side: Axis(side) for side in ("left", "bottom")}
        super().__init__(enableMenu=False, axisItems=axes)
        self._axis_texts = {"bottom": x, "left": y}
        self._title_text = ""
        self.setAntialiasing(True)
        for axis in axes.values():
            axis.setZValue(-1000)  # The grid lies under the data.
        self.showGrid(x=False, y=True, alpha=1)
        self.plotItem.layout.setContentsMargins(4, 8, 12, 4)
        make_exportable(self, name)
        theme().changed.connect(self._theme_changed)
        Plot.restyle(self)  # A subclass has no items yet.

    def set_labels(self, x: str, y: str) -> None:
        self._axis_texts = {"bottom": x, "left": y}
        self._style_text()

    def set_title(self, text: str) -> None:
        self._title_text = text
        self._style_text()

    def add_legend(self, offset: tuple[int, int] = (-10, -10)) -> pg.LegendItem:
        """Add a legend. A negative offset counts from the right or the bottom."""
        legend = self.plotItem.addLegend(offset=offset, verSpacing=-4)
        self._style_legend()
        return legend

    def add_legend_above(self, columns: int) -> None:
        """Add a legend over the chart, where it covers nothing. The chart must be as wide."""
        legend = self.plotItem.legend = pg.LegendItem(verSpacing=-4, colCount=columns, frame=False)
        self.plotItem.layout.removeItem(self.getAxis("top"))
        self.plotItem.layout.addItem(legend, 1, 1, Qt.AlignmentFlag.AlignLeft)
        legend.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Maximum)
        self._style_legend()

    def restyle(self) -> None:
        """Take on the theme's colours and size of type."""
        colors = theme().colors
        self.setBackground(colors.background)
        for side in self._axis_texts:
            axis = self.getAxis(side)
            axis.setPen(colors.edge if side == "bottom" else QPen(Qt.PenStyle.NoPen))
            axis.setTickPen(colors.grid)
            axis.setTextPen(colors.muted)
            axis.setTickFont(QApplication.font())
        self._style_text()
        self._style_legend()

    def _theme_changed(self) -> None:
        self.restyle()

    def _style_text(self) -> None:
        colors, size = theme().colors, type_size()
        for side, text in self._axis_texts.items():
            self.getAxis(side).setLabel(
                html.escape(text), color=colors.muted.name(), **{"font-size": size}
            )
        self.plotItem.setTitle(
            html.escape(self._title_text) or None, color=colors.text.name(), size=size
        )

    def _style_legend(self) -> None:
        if (legend := self.plotItem.legend) is None:
            return
        colors = theme().colors
        backing = QColor(colors.background)
        backing.setAlpha(215)
        legend.setBrush(backing)
        legend.setLabelTextColor(colors.text)
        legend.setLabelTextSize(type_size())
        for _, label in legend.items:
            label.setText(label.text)  # A label takes on its style only with its text.


def type_size() -> str:
    """Return the size of the window's type, as pyqtgraph's labels want it."""
    return f"{QApplication.font().pointSizeF():g}pt"
