"""What the overlays have in common."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPolygonF

from pvdesigner.base.arrays import Array
from pvdesigner.gui.layout.front.legend import Key
from pvdesigner.gui.layout.front.scatter import DesignScatter
from pvdesigner.gui.state.selection import Result

_TINT_ALPHA = 38


class Overlay:
    """Marks on a plot that can be switched on and off."""

    def __init__(self, plot: DesignScatter) -> None:
        self.plot = plot
        self.shown = False

    def draw(self, result: Result | None) -> list[Key]:
        """Place the marks for a result, or remove them if it is None. Return their legend."""
        raise NotImplementedError

    def paint(self, painter: QPainter) -> None:
        """Add areas, lines and text, in the plot's pixels."""


def tint(colour: QColor) -> QBrush:
    """Return a fill that lets the designs show through."""
    return QBrush(QColor(colour.red(), colour.green(), colour.blue(), _TINT_ALPHA))


def paint_area(painter: QPainter, corners: Array, colour: QColor) -> None:
    painter.setPen(colour)
    painter.setBrush(tint(colour))
    painter.drawPolygon(QPolygonF([QPointF(x, y) for x, y in corners.tolist()]))
    painter.setBrush(Qt.BrushStyle.NoBrush)
