"""The colours of the network map, and the strip that explains them."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter
from PySide6.QtWidgets import QApplication

from pvdesigner.gui.widgets.theme import mix, theme

SHADES = 21
"""Each scale has this many colours, so that the map reuses a few pens and brushes."""

_LOW, _MIDDLE, _HIGH = QColor("#0059b3"), QColor("#f4f4f4"), QColor("#c62f00")


def voltage_color(shade: int) -> QColor:
    """Blue at the lowest allowed voltage, through white, to red at the highest."""
    side = 2 * shade / (SHADES - 1) - 1
    return mix(_MIDDLE, _HIGH if side > 0 else _LOW, abs(side))


def load_color(shade: int) -> QColor:
    """From idle to the rating. A full line is the one that stands out most from the background."""
    share = shade / (SHADES - 1)
    return theme().ramp(share if theme().dark else 1 - share)


def capacity_color(shade: int) -> QColor:
    return theme().ramp(shade / (SHADES - 1))


class ColourScale(NamedTuple):
    color: Callable[[int], QColor]
    low: str
    name: str
    high: str


class MapKey(pg.GraphicsWidget):
    """Lies inside the plot, so that an exported image includes it."""

    def __init__(self) -> None:
        super().__init__()
        self._scales: Sequence[ColourScale] = ()
        self._caption = ""

    def explain(self, caption: str, scales: Sequence[ColourScale]) -> None:
        """Show a caption, with any colour scales side by side above it."""
        self._caption, self._scales = caption, scales
        self.setFixedHeight(QFontMetrics(QApplication.font()).height() * (4.2 if scales else 2.2))
        self.update()

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setFont(QApplication.font())
        line, width = painter.fontMetrics().height(), self.size().width()
        painter.setPen(theme().colors.muted)
        flags = Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap
        painter.drawText(
            QRectF(0, self.size().height() - 2 * line, width, 2 * line), flags, self._caption
        )
        for place, scale in enumerate(self._scales):
            share = width / len(self._scales)
            _paint_scale(
                painter, QRectF(place * share + line / 2, 0, share - 1.5 * line, line), *scale
            )


def _paint_scale(
    painter: QPainter, box: QRectF, color: Callable[[int], QColor], low: str, name: str, high: str
) -> None:
    painter.setPen(theme().colors.text)
    sides = Qt.AlignmentFlag
    for text, side in (
        (low, sides.AlignLeft),
        (name, sides.AlignHCenter),
        (high, sides.AlignRight),
    ):
        painter.drawText(box, side, text)
    step = box.width() / SHADES
    for shade in range(SHADES):
        cell = QRectF(box.left() + shade * step, box.bottom() + 1, step + 1, 0.6 * box.height())
        painter.fillRect(cell, color(shade))
