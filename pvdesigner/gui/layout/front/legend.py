"""The key to the front's plot, painted in a strip above it so that it never hides a design."""

from dataclasses import dataclass

from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QFontMetrics, QLinearGradient, QPainter, QPen

from pvdesigner.gui.widgets.text import number
from pvdesigner.gui.widgets.theme import theme

_MOST_SWATCHES = 10


@dataclass(frozen=True)
class Key:
    """One entry. ``symbol`` is one of pyqtgraph's, or "line", "ramp" or nothing."""

    text: str
    symbol: str = ""
    pen: QPen | None = None
    brush: QBrush | None = None
    tight: bool = False
    """True if the next entry belongs with this one."""

    def symbol_width(self, line: int) -> float:
        return {"": 0, "line": 1.5, "ramp": 5.3}.get(self.symbol, 0.95) * line


def colour_keys(label: str, low: float, high: float) -> list[Key]:
    """Return a swatch for each whole number in the range, or one ramp if they are many."""
    if high - low >= _MOST_SWATCHES:
        return [Key(f"{label} {number(low, 0)}", tight=True), Key(number(high, 0), "ramp")]
    counts = range(round(low), round(high) + 1)
    return [Key(label, tight=True)] + [
        Key(str(n), "o", None, QBrush(theme().ramp((n - low) / max(high - low, 1))), n < high)
        for n in counts
    ]


def arrange(keys: list[Key], metrics: QFontMetrics, width: float) -> list[QRectF]:
    """Return the room of each entry, flowing into as many lines as they need."""
    line = metrics.height()
    boxes, margin = [], 0.7 * line
    x, y = margin, 0.3 * line
    for key in keys:
        size = key.symbol_width(line) + metrics.horizontalAdvance(key.text) + 1
        if x + size > width and x > margin:
            x, y = margin, y + 1.15 * line
        boxes.append(QRectF(x, y, size, line))
        x += size + (0.35 if key.tight else 1) * line
    return boxes


def paint_keys(painter: QPainter, keys: list[Key], boxes: list[QRectF]) -> None:
    line = painter.fontMetrics().height()
    for key, box in zip(keys, boxes, strict=True):
        room, middle = key.symbol_width(line), box.center().y()
        if key.symbol == "ramp":
            bar = QRectF(box.left(), middle - line / 4, room - 0.3 * line, line / 2)
            ramp = QLinearGradient(bar.topLeft(), bar.topRight())
            ramp.setStops([(stop / 8, theme().ramp(stop / 8)) for stop in range(9)])
            painter.fillRect(bar, ramp)
        elif key.symbol == "line" and key.pen:
            painter.setPen(key.pen)
            painter.drawLine(QPointF(box.left(), middle), QPointF(box.left() + 0.8 * room, middle))
        elif key.symbol:
            painter.save()
            painter.translate(box.left() + 0.4 * line, middle)
            size = (0.62 if key.symbol == "o" else 0.8) * line
            drawSymbol(
                painter, key.symbol, size, key.pen or Qt.PenStyle.NoPen, key.brush or QBrush()
            )
            painter.restore()
        painter.setPen(theme().colors.text)
        painter.drawText(box.adjusted(room, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, key.text)
