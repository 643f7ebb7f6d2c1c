"""The three-way trade-off, beside a side view of the chosen design."""

import html
import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout

from pvdesigner.gui.compromise.page import ResultPage, design_style, objective_text
from pvdesigner.gui.drawings.sun_control import SunControl
from pvdesigner.gui.drawings.views import SideView
from pvdesigner.gui.widgets.controls import Button
from pvdesigner.gui.widgets.images import make_exportable
from pvdesigner.gui.widgets.plot import Plot, type_size
from pvdesigner.gui.widgets.text import number, plain_label
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.mountings.drawing.side import side_shapes
from pvdesigner.mountings.fixed import fixed_rows
from pvdesigner.physics.geometry.placement import Placement, block_of_rows
from pvdesigner.studies.compromise.results import (
    COMPROMISE,
    DESIGNS,
    OBJECTIVES,
    CompromiseResult,
    Solution,
)

# The objective shown by colour leaves these two for the axes.
_AXES = {
    "lowest_month_power_mw": ("cost", "mean_power_mw"),
    "mean_power_mw": ("cost", "lowest_month_power_mw"),
    "cost": ("mean_power_mw", "lowest_month_power_mw"),
}
_STEPS: dict[int, int] = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}


class _SteppingPlot(Plot):
    stepped = Signal(int)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _STEPS:
            self.stepped.emit(_STEPS[event.key()])
        else:
            super().keyPressEvent(event)


class TradeOffPage(ResultPage):
    picked = Signal()
    """The user chose a design in the plot."""

    def __init__(self) -> None:
        super().__init__(
            "No dot can gain in one objective without losing in another. "
            "Click one, or use the left and right keys, to draw it."
        )
        self.chosen: str | int = COMPROMISE
        """The name of a design, or a place in the trade-off."""
        self.colour = self.add_choice("Colour shows", {n: OBJECTIVES[n].label for n in _AXES})
        self.plot = _SteppingPlot("Trade-off")
        self.plot.add_legend(offset=(4, 2))
        self._colour_bar = pg.ColorBarItem(width=12, interactive=False, colorMapMenu=False)
        self._colour_bar.axis.tickStrings = self.plot.getAxis("left").tickStrings
        self.plot.plotItem.layout.addItem(self._colour_bar, 2, 5)
        self.plot.stepped.connect(self._step)
        self.caption = plain_label()
        self.open_button = Button("Open this design in Layout", look="link")
        self.side_view, self.sun = SideView(), SunControl()
        make_exportable(self.side_view, "Side view")
        self.sun.changed.connect(self._draw_side)
        right = QVBoxLayout()
        right.addWidget(self.caption)
        right.addWidget(self.open_button, alignment=Qt.AlignmentFlag.AlignLeft)
        right.addWidget(self.side_view, 1)
        right.addWidget(self.sun)
        both = QHBoxLayout()
        both.addWidget(self.plot, 1)
        both.addLayout(right, 1)
        self.column.addLayout(both, 1)

    def choose(self, design: str | int) -> None:
        self.chosen = design
        if self.result and self.isVisible():
            self._show_chosen(self.result)
        else:
            self.refresh()

    def draw(self, result: CompromiseResult) -> None:
        third = self.colour.currentData()
        self.plot.clear()
        self.plot.set_labels(*(OBJECTIVES[name].heading(result.currency) for name in _AXES[third]))
        for name, solution in result.solutions.items():
            style = design_style(name) | {"pen": None}
            sample = {"pen": style["symbolPen"], "brush": style["symbolBrush"], "size": 13}
            self.plot.addItem(
                pg.ScatterPlotItem(name=style["name"], symbol=style["symbol"], **sample)
            )
            marker = self.plot.plot(*self._places([solution]), **style | {"name": None})
            marker.setZValue(1 if name == COMPROMISE else -0.5)  # An outline lets dots be clicked.
            self._make_clickable(marker, [name])
        self._colour_bar.setVisible(bool(result.trade_off))
        if result.trade_off:
            self._draw_dots(result, third)
        ring = {"color": theme().colors.text, "width": 1.5}
        self._ring = self.plot.plot(pen=None, symbolBrush=None, symbolPen=ring)
        self._ring.scatter.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self._ring.setZValue(-1)
        self._show_chosen(result)
        self.plot.enableAutoRange()

    def _draw_dots(self, result: CompromiseResult, third: str) -> None:
        values = np.array([solution.value(third) for solution in result.trade_off])
        brushes = [theme().ramp(share) for share in (values - values.min()) / (np.ptp(values) or 1)]
        dot = {"pen": None, "symbol": "o", "symbolSize": 8, "symbolPen": None}
        dots = self.plot.plot(*self._places(list(result.trade_off)), symbolBrush=brushes, **dot)
        self._make_clickable(dots, list(range(len(values))))
        stops, bar = np.linspace(0, 1, 13), self._colour_bar
        bar.setColorMap(pg.ColorMap(stops, [theme().ramp(stop) for stop in stops]))
        bar.setLevels((values.min(), values.min() + (np.ptp(values) or 1)))
        bar.axis.enableAutoSIPrefix(False)
        bar.axis.setWidth(None)
        bar.axis.setTextPen(theme().colors.text)
        heading = html.escape(OBJECTIVES[third].heading(result.currency))
        bar.axis.setLabel(heading, color=theme().colors.text.name(), **{"font-size": type_size()})

    def _places(self, solutions: list[Solution]) -> list[list[float]]:
        return [[s.value(name) for s in solutions] for name in _AXES[self.colour.currentData()]]

    def _make_clickable(self, item: Any, designs: list[str] | list[int]) -> None:
        item.sigPointsClicked.connect(lambda _, points, __: self._pick(designs[points[0].index()]))

    def _pick(self, design: str | int) -> None:
        self.choose(design)
        self.picked.emit()

    def _step(self, by: int) -> None:
        if not (self.result and self.result.trade_off):
            return
        if isinstance(self.chosen, int):
            place = self.chosen + by
        else:
            costs = [solution.cost for solution in self.result.trade_off]
            cost = self.solution(self.result).cost
            place = int(np.searchsorted(costs, cost, "right" if by > 0 else "left")) + min(by, 0)
        self._pick(min(max(place, 0), len(self.result.trade_off) - 1))

    def solution(self, result: CompromiseResult) -> Solution:
        chosen = self.chosen
        return result.trade_off[chosen] if isinstance(chosen, int) else result.solutions[chosen]

    def _show_chosen(self, result: CompromiseResult) -> None:
        solution = self.solution(result)
        size = 16 if isinstance(self.chosen, int) else 38  # Around a dot, or around every mark.
        self._ring.setData(*self._places([solution]), symbolSize=size)
        name = f"Dot {self.chosen + 1}" if isinstance(self.chosen, int) else DESIGNS[self.chosen]
        figures = ", ".join(
            f"{about.label.lower()} {objective_text(key, solution.value(key), result.currency)}"
            for key, about in OBJECTIVES.items()
        )
        design = solution.design
        rows = f"{number(design['rows'])} rows of {number(design['row_length_m'], unit='m')}"
        twins = [
            DESIGNS[other]
            for other, found in result.solutions.items()
            if other != self.chosen and _coincide(found, solution)
        ]
        also = f" It is the same design as: {', '.join(twins)}." * bool(twins)
        self.caption.setText(f"{name}: {rows}, {figures}.{also}")
        self._draw_side()

    def _draw_side(self) -> None:
        if self.result:
            placement = _placement(self.solution(self.result))
            self.side_view.set_drawing(side_shapes(placement, *self.sun.sun))


def _coincide(first: Solution, second: Solution) -> bool:
    return all(math.isclose(first.value(n), second.value(n), rel_tol=1e-4) for n in OBJECTIVES)


def _placement(solution: Solution) -> Placement:
    grid, face = fixed_rows({name: np.array([value]) for name, value in solution.design.items()})
    return Placement(grid, (face,), block_of_rows(grid, solution.design["row_length_m"]), 0.0)
