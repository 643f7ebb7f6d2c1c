"""What the pages of the Compromise tab share."""

import textwrap
from collections.abc import Iterable, Mapping
from typing import Any

import pyqtgraph as pg
from PySide6.QtWidgets import QHBoxLayout, QLabel, QVBoxLayout, QWidget

from pvdesigner.gui.forms.editors import ChoiceBox
from pvdesigner.gui.widgets.plot import Plot
from pvdesigner.gui.widgets.table import ResultsTable
from pvdesigner.gui.widgets.text import number, plain_label
from pvdesigner.gui.widgets.theme import mix, theme
from pvdesigner.studies.compromise.results import COMPROMISE, DESIGNS, OBJECTIVES, CompromiseResult
from pvdesigner.studies.compromise.summary import SummarySheet

_SYMBOLS = dict(zip(DESIGNS, ("star", "t1", "s", "d"), strict=True))
_GLYPHS = dict(zip(DESIGNS, "★△□◇", strict=True))
_SIZES = dict(zip(DESIGNS, (16, 27, 19, 32), strict=True))
_SERIES = dict(zip(DESIGNS, (1, 0, 3, 6), strict=True))


def design_style(name: str, scale: float = 1.0) -> dict[str, Any]:
    """Return how the compromise or a single optimum is plotted: by shape as well as colour.

    Designs often coincide. The optima's marks are outlines that fit around the compromise's star,
    and their dashes fall in each other's gaps, so that none hides another.
    """
    color, is_compromise = theme().series(_SERIES[name]), name == COMPROMISE
    pen = pg.mkPen(color, width=2)
    if is_compromise:
        pen = pg.mkPen(mix(color, theme().colors.background, 0.45), width=6)
    else:
        pen.setDashPattern([3, 9])
        pen.setDashOffset(4 * list(DESIGNS).index(name))
    return {
        "name": DESIGNS[name],
        "pen": pen,
        "antialias": True,
        "symbol": _SYMBOLS[name],
        "symbolSize": _SIZES[name] * scale,
        "symbolBrush": color if is_compromise else None,
        "symbolPen": pg.mkPen(color, width=1 if is_compromise else 2 * scale),
    }


def design_key(names: Iterable[str]) -> str:
    """Return a legend as one line of rich text, for plots that are too small to hold one."""
    colors = {name: theme().series(_SERIES[name]).name() for name in names}
    entries = (
        f'<font color="{c}">{_GLYPHS[name]}</font> {DESIGNS[name]}' for name, c in colors.items()
    )
    return " &nbsp; &nbsp; ".join(entries)


def objective_text(objective: str, value: float, currency: str) -> str:
    about = OBJECTIVES[objective]
    return number(value, about.decimals, about.unit.replace("¤", currency))


def objective_plots(subject: str) -> dict[str, Plot]:
    """Return one plot for each objective."""
    return {name: Plot(f"{about.label}: {subject}") for name, about in OBJECTIVES.items()}


def results_table(name: str) -> ResultsTable:
    """Return a table whose rows keep their order, which has a meaning."""
    table = ResultsTable()
    table.setAccessibleName(name)
    table.setSortingEnabled(False)
    return table


def fill(table: ResultsTable, sheet: SummarySheet) -> None:
    """Show a sheet, with its headings folded so that more columns fit."""
    headers = [textwrap.fill(text, 9, break_long_words=False) for text in sheet.headers]
    table.set_rows(headers, sheet.rows, sheet.decimals)


def side_by_side(widgets: Iterable[QWidget]) -> QHBoxLayout:
    row = QHBoxLayout()
    for widget in widgets:
        row.addWidget(widget, 1)
    return row


def set_choices(box: ChoiceBox, labels: Mapping[str, str]) -> None:
    """Refill a box without a signal, keeping its choice if that is still on offer."""
    if [box.itemData(index) for index in range(box.count())] == list(labels):
        return
    chosen = box.currentData()
    box.blockSignals(True)
    box.clear()
    for key, label in labels.items():
        box.addItem(label, key)
    box.setCurrentIndex(max(box.findData(chosen), 0))
    box.blockSignals(False)


class ResultPage(QWidget):
    """One view of the result. It draws only while it is on show."""

    def __init__(self, explanation: str) -> None:
        super().__init__()
        self.result: CompromiseResult | None = None
        self._outdated = False
        self.explanation = plain_label(explanation, muted=True)
        self.top_row = QHBoxLayout()
        self.top_row.addWidget(self.explanation, 1)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(6, 4, 6, 4)
        self.column.addLayout(self.top_row)
        theme().changed.connect(self.refresh)

    def draw(self, result: CompromiseResult) -> None:
        raise NotImplementedError

    def set_result(self, result: CompromiseResult | None) -> None:
        self.result = result
        self.refresh()

    def refresh(self) -> None:
        self._outdated = not self.isVisible()
        if self.result and not self._outdated:
            self.draw(self.result)

    def showEvent(self, event: object) -> None:
        if self._outdated:
            self.refresh()

    def add_choice(self, label: str, choices: Mapping[str, str]) -> ChoiceBox:
        """Put a labelled box beside the explanation. Choosing redraws the page."""
        box, caption = ChoiceBox(), QLabel(label)
        box.setAccessibleName(label)
        box.setSizeAdjustPolicy(ChoiceBox.SizeAdjustPolicy.AdjustToContents)
        set_choices(box, choices)
        box.currentIndexChanged.connect(self.refresh)
        caption.setBuddy(box)
        self.top_row.addWidget(caption)
        self.top_row.addWidget(box)
        return box
