"""The key to the front's plot, painted in a strip above it so that it never hides a design."""

from dataclasses import dataclass

from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QFontMetrics, QPainter, QPen

from pvdesigner.gui.widgets.theme import theme


@dataclass(frozen=True)
class Key:
    """One entry. ``symbol`` is one of pyqtgraph's, or "line" or nothing."""

    text: str
    symbol: str = ""
    pen: QPen | None = None
    brush: QBrush | None = None
    tight: bool = False
    """True if the next entry belongs with this one."""

    def symbol_width(self, line: int) -> float:
        return {"": 0, "line": 1.5}.get(self.symbol, 0.95) * line


def arrange(keys: list[Key], metrics: QFontMetrics, width: float) -> list[QRectF]:
    """Return the room of each entry, flowing into as many lines as they need."""
    line = metrics.height()
    boxes, margin = [], 0.7 * line
    x, y = margin, 0.3 * line
    sizes = [key.symbol_width(line) + metrics.horizontalAdvance(key.text) + 1 for key in keys]
    for place, (key, size) in enumerate(zip(keys, sizes, strict=True)):
        end = next((n for n in range(place, len(keys)) if not keys[n].tight), place)
        needed = sum(sizes[place : end + 1]) + 0.35 * line * (end - place)
        begins_group = place == 0 or not keys[place - 1].tight
        if x + (needed if begins_group else size) > width and x > margin:
            x, y = margin, y + 1.15 * line
        boxes.append(QRectF(x, y, size, line))
        x += size + (0.35 if key.tight else 1) * line
    return boxes


def paint_keys(painter: QPainter, keys: list[Key], boxes: list[QRectF]) -> None:
    line = painter.fontMetrics().height()
    for key, box in zip(keys, boxes, strict=True):
        room, middle = key.symbol_width(line), box.center().y()
        if key.symbol == "line" and key.pen:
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
