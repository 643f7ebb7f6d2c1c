"""A design's results as names over values, in as many columns as there is room for."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QSizePolicy, QWidget

from pvdesigner.base.quantity import Quantity
from pvdesigner.gui.layout import wording
from pvdesigner.gui.widgets.text import heading, plain_label, tooltip

_LEAST_SPACING, _MOST_SPACING = 8, 24


class Readings(QWidget):
    """It never asks for more width, so large sums cannot squeeze the plot beside it."""

    def __init__(self) -> None:
        super().__init__()
        self.values: dict[str, QLabel] = {}
        self._names: list[QLabel] = []
        self._quantities: Sequence[Quantity] = ()
        self._widths: list[int] = []
        self._columns = self._line_px = 0
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 2)
        self._grid.setVerticalSpacing(0)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def set_quantities(self, quantities: Sequence[Quantity], bold: Sequence[Quantity]) -> None:
        if quantities == self._quantities:
            return
        for label in (*self._names, *self.values.values()):
            label.hide()
            label.deleteLater()
        self._quantities, self._names, self.values = quantities, [], {}
        self._widths, self._columns = [0] * len(quantities), 0
        for quantity in quantities:
            name = plain_label(wording.short_label(quantity), False, muted=True)
            name.setToolTip(tooltip(wording.meaning(quantity)))
            value = heading(wrap=False) if quantity in bold else plain_label(wrap=False)
            value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            value.setAccessibleName(quantity.label)
            self._names.append(name)
            self.values[quantity.name] = value

    def show_values(self, values: Mapping[str, Any] | None) -> None:
        for quantity in self._quantities:
            text = "…" if values is None else wording.value(quantity, values)
            self.values[quantity.name].setText(text)
        self._measure()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:  # The labels may get the new type after this.
            QTimer.singleShot(0, self, self._measure)

    def _measure(self) -> None:
        if self._line_px != self.fontMetrics().height():  # The type has changed its size.
            self._line_px, self._widths = self.fontMetrics().height(), [0] * len(self._widths)
        for place, (name, value) in enumerate(zip(self._names, self.values.values(), strict=True)):
            # Widths only grow, so that the columns hold still from one design to the next.
            needed = (label.sizeHint().width() for label in (name, value))
            self._widths[place] = max(self._widths[place], *needed)
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        count = len(self._widths)
        choices = (math.ceil(count / lines) for lines in range(1, count + 1))
        columns = next((n for n in choices if self._spacing(n) >= _LEAST_SPACING), 1)
        self._grid.setHorizontalSpacing(min(max(self._spacing(columns), 0), _MOST_SPACING))
        if columns == self._columns:
            return
        self._columns = columns
        while self._grid.takeAt(0):
            pass
        for place, (name, value) in enumerate(zip(self._names, self.values.values(), strict=True)):
            line, column = divmod(place, columns)
            self._grid.addWidget(name, 2 * line, column)
            self._grid.addWidget(value, 2 * line + 1, column)

    def _spacing(self, columns: int) -> int:
        needed = sum(max(self._widths[column::columns], default=0) for column in range(columns))
        return (self.width() - needed) // max(columns - 1, 1)
