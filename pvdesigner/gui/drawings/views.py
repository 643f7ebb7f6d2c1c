"""The side view and the plan as widgets."""

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPalette, QWheelEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from pvdesigner.gui.drawings.canvas import DARK, LIGHT, Ink, Scale, pen
from pvdesigner.gui.drawings.plan import fit_plan, paint_plan
from pvdesigner.gui.drawings.side import paint_side
from pvdesigner.mountings.drawing.shapes import Drawing

_MOST_ZOOM = 500.0


class DrawingView(QWidget):
    """Shows a drawing in the colours of the theme, or a line of text while there is none."""

    def __init__(self, name: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.drawing: Drawing | None = None
        self._placeholder = ""
        self.setAccessibleName(name)
        self.setMinimumSize(240, 90)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def set_drawing(self, drawing: Drawing | None, placeholder: str = "No design to draw.") -> None:
        self.drawing, self._placeholder = drawing, placeholder
        self.setAccessibleDescription(drawing.caption if drawing else placeholder)
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(460, 260)

    def paintEvent(self, event: QPaintEvent) -> None:
        dark = self.palette().color(QPalette.ColorRole.Window).lightness() < 128
        ink = DARK if dark else LIGHT
        with QPainter(self) as painter:
            if self.drawing is not None:
                self._paint(painter, self.drawing, ink)
                return
            painter.setPen(pen(ink.faint))
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(self.rect().adjusted(12, 0, -12, 0), flags, self._placeholder)

    def _paint(self, painter: QPainter, drawing: Drawing, ink: Ink) -> None:
        raise NotImplementedError


class SideView(DrawingView):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__("Side view, to scale", parent)

    def _paint(self, painter: QPainter, drawing: Drawing, ink: Ink) -> None:
        paint_side(painter, QRectF(self.rect()), drawing, ink)


class PlanView(DrawingView):
    """A plan that zooms, so that single modules of a large field can be seen."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__("Plan, north up", parent)
        self._zoom, self._offset, self._grip = 1.0, QPointF(), QPointF()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setToolTip(
            "Scroll or press + and − to zoom. Drag or use the arrow keys to move.\n"
            "Double-click or press 0 to see the whole plot. A dashed line marks the setbacks."
        )

    def scale(self, drawing: Drawing) -> Scale:
        whole = fit_plan(QRectF(self.rect()), drawing, self.fontMetrics().height())
        origin = QPointF(*whole.origin) * self._zoom + self._offset
        return Scale(whole.pixels_per_m * self._zoom, (origin.x(), origin.y()))

    def _paint(self, painter: QPainter, drawing: Drawing, ink: Ink) -> None:
        paint_plan(painter, QRectF(self.rect()), drawing, ink, self.scale(drawing))

    def _move(self, factor: float, about: QPointF, shift: QPointF) -> None:
        zoom = min(max(self._zoom * factor, 1.0), _MOST_ZOOM)
        offset = about + (self._offset - about) * (zoom / self._zoom) + shift
        x = min(max(offset.x(), (1 - zoom) * self.width()), 0)
        y = min(max(offset.y(), (1 - zoom) * self.height()), 0)
        self._zoom, self._offset = zoom, QPointF(x, y)
        self.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._move(1.002 ** event.angleDelta().y(), event.position(), QPointF())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grip = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._move(1, QPointF(), event.position() - self._grip)
        self._grip = event.position()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._move(0, QPointF(), QPointF())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        moves: dict[int, tuple[float, int, int]] = {
            Qt.Key.Key_Plus: (1.5, 0, 0),
            Qt.Key.Key_Equal: (1.5, 0, 0),
            Qt.Key.Key_Minus: (1 / 1.5, 0, 0),
            Qt.Key.Key_0: (0, 0, 0),
            Qt.Key.Key_Left: (1, 40, 0),
            Qt.Key.Key_Right: (1, -40, 0),
            Qt.Key.Key_Up: (1, 0, 40),
            Qt.Key.Key_Down: (1, 0, -40),
        }
        if event.key() not in moves:
            super().keyPressEvent(event)
            return
        factor, x, y = moves[event.key()]
        self._move(factor, QRectF(self.rect()).center(), QPointF(x, y))
