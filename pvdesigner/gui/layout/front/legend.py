"""The key to the front's plot, in a corner that has no designs or in a strip above them."""

from dataclasses import dataclass

from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QFontMetrics, QPainter, QPen

from pvdesigner.gui.widgets.theme import theme

MOST_PRESENTED = 4


@dataclass(frozen=True)
class Key:
    """One entry. ``symbol`` is one of pyqtgraph's, or "line" or nothing."""

    text: str
    symbol: str = ""
    pen: QPen | None = None
    brush: QBrush | None = None
    tight: bool = False
    """True if the next entry belongs with this one."""
    need: int = 1
    """A presentation keeps the entries that are most needed, and none with 0."""

    def symbol_width(self, line: int) -> float:
        return {"": 0, "line": 1.5}.get(self.symbol, 1.15) * line


def most_needed(keys: list[Key]) -> list[Key]:
    """Return the few entries that an audience can take in, in their order."""
    places = sorted(range(len(keys)), key=lambda place: -keys[place].need)[:MOST_PRESENTED]
    return [keys[place] for place in sorted(places) if keys[place].need]


def stacked(keys: list[Key], metrics: QFontMetrics, corner: QPointF) -> list[QRectF]:
    """Return the room of each entry, one under the other, ending at a lower right corner."""
    line = metrics.height()
    width = max(key.symbol_width(line) + metrics.horizontalAdvance(key.text) + 6 for key in keys)
    top = corner.y() - 1.4 * line * len(keys)
    return [QRectF(corner.x() - width, top + 1.4 * line * n, width, line) for n in range(len(keys))]


def arrange(keys: list[Key], metrics: QFontMetrics, width: float, top: float) -> list[QRectF]:
    """Return the room of each entry, flowing into as many lines as they need."""
    line = metrics.height()
    boxes, margin = [], 0.0
    x, y = margin, top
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
