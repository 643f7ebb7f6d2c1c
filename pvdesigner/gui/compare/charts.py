"""The charts of a comparison. Hypervolume is shown as a share of the best known front's."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.gui.widgets.plot import Plot
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.studies.comparison.result import ALGORITHMS, AlgorithmRuns, Comparison

_SHARE = "% of best known"
_SYMBOLS = ("o", "t1")
_LINES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine)


class _Series(NamedTuple):
    place: int
    sample: AlgorithmRuns
    color: QColor


def percent(comparison: Comparison, hypervolume: Array | float) -> Array:
    return 100 * np.asarray(hypervolume) / (comparison.best_hypervolume or 1)


def _faint(color: QColor, alpha: int) -> QColor:
    return QColor(color.red(), color.green(), color.blue(), alpha)


class _Chart(Plot):
    """Drawn afresh for each comparison and each theme."""

    def __init__(self, name: str, x: str = "", y: str = "") -> None:
        super().__init__(name, x, y)
        self.comparison: Comparison | None = None
        self.set_title(name)
        self.setMinimumSize(160, 140)

    def show_comparison(self, comparison: Comparison | None) -> None:
        self.comparison = comparison
        self.restyle()

    def restyle(self) -> None:
        self.plotItem.clear()
        if self.comparison is not None:
            self._draw(self.comparison)
        for side in ("left", "bottom"):  # Ticks without data would be numbers of nothing.
            self.getAxis(side).setStyle(showValues=bool(self.plotItem.items))
        super().restyle()

    def _draw(self, comparison: Comparison) -> None:
        raise NotImplementedError

    @staticmethod
    def _series(comparison: Comparison) -> Iterator[_Series]:
        for place, sample in enumerate(comparison.algorithms.values()):
            if sample.runs:
                yield _Series(place, sample, theme().series(place))


class ConvergenceChart(_Chart):
    def __init__(self) -> None:
        super().__init__("Hypervolume: median, middle half and range", "Evaluations", _SHARE)
        self.add_legend()

    def _draw(self, comparison: Comparison) -> None:
        for place, sample, color in self._series(comparison):
            evaluations, quantiles = sample.curve()
            least, lower, median, upper, most = percent(comparison, quantiles)
            for low, high, alpha in ((least, most, 30), (lower, upper, 70)):
                edges = (pg.PlotCurveItem(evaluations, edge, pen=None) for edge in (low, high))
                self.addItem(pg.FillBetweenItem(*edges, brush=_faint(color, alpha)))
            pen = pg.mkPen(color, width=2, style=_LINES[place])
            dot = {"symbol": _SYMBOLS[place], "symbolBrush": color} if len(median) == 1 else {}
            self.plot(evaluations, median, pen=pen, name=sample.label, **dot)


class BoxChart(_Chart):
    def __init__(self) -> None:
        super().__init__("Final hypervolume", "", _SHARE)
        self.getAxis("bottom").setTicks([list(enumerate(ALGORITHMS.values()))])
        self.showGrid(x=False)
        self.setMouseEnabled(x=False)
        self.setXRange(-0.5, len(ALGORITHMS) - 0.5, padding=0)
        self.set_labels("box: quartiles, median · ◆ mean ± deviation", _SHARE)

    def _draw(self, comparison: Comparison) -> None:
        ink = theme().colors.text
        for x, sample, color in self._series(comparison):
            at = {name: float(percent(comparison, v)) for name, v in sample.statistics.items()}
            lower, upper, median = at["lower_quartile"], at["upper_quartile"], at["median"]
            pen, fill = pg.mkPen(color, width=1.5), _faint(color, 70)
            self.addItem(pg.BarGraphItem(x=[x], width=0.3, y0=lower, y1=upper, pen=pen, brush=fill))
            self.plot(
                [x] * 4, [at["minimum"], lower, upper, at["maximum"]], pen=pen, connect="pairs"
            )
            self.plot([x - 0.15, x + 0.15], [median] * 2, pen=pg.mkPen(color, width=3))

            finals = percent(comparison, sample.hypervolumes)
            beside = x - 0.3 + 0.04 * np.sin(2.4 * np.arange(len(finals)))
            self.addItem(
                pg.ScatterPlotItem(
                    beside, finals, symbol=_SYMBOLS[x], size=5, pen=None, brush=color
                )
            )
            mean, deviation = at["mean"], at["deviation"]
            self.plot([x + 0.28] * 2, [mean - deviation, mean + deviation], pen=pg.mkPen(ink))
            self.addItem(
                pg.ScatterPlotItem([x + 0.28], [mean], symbol="d", size=11, pen=None, brush=ink)
            )


class FrontChart(_Chart):
    """Each algorithm's ``best``, ``median`` or ``worst`` run, under the best known front."""

    def __init__(self, which: str) -> None:
        super().__init__(f"{which.title()} run's front")
        self._which = which
        self.add_legend(offset=(-2, -2)).layout.setVerticalSpacing(-6)

    def _draw(self, comparison: Comparison) -> None:
        up, across = comparison.objectives
        labels = [f"{objective.label} ({objective.unit})" for objective in (across, up)]
        self.set_labels(labels[0], up.unit)
        self.set_title(f"{self._which.title()} run: {up.label}")

        def points(front: Columns) -> tuple[Array, Array]:
            finite = np.isfinite(front[across.name]) & np.isfinite(front[up.name])
            return front[across.name][finite], front[up.name][finite]

        pen = pg.mkPen(theme().colors.muted)
        self.plot(*points(comparison.best_front), pen=pen, name="Best known")
        for place, sample, color in self._series(comparison):
            front = getattr(sample, self._which).front
            style = {"symbol": _SYMBOLS[place], "size": 6, "pen": None, "brush": _faint(color, 190)}
            self.addItem(pg.ScatterPlotItem(*points(front), name=sample.label, **style))
