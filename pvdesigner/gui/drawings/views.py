"""The side view and the plan as widgets."""

from typing import TYPE_CHECKING, Generic, Protocol, TypeAlias, TypeVar

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from pvdesigner.base.arrays import Array
from pvdesigner.gui.drawings.canvas import DARK, LIGHT, Ink, Scale, pen
from pvdesigner.gui.drawings.plan import fit_plan, paint_plan
from pvdesigner.gui.drawings.side import paint_side
from pvdesigner.gui.widgets.text import localized
from pvdesigner.gui.widgets.theme import styled, theme
from pvdesigner.mountings.drawing.shapes import Drawing

if TYPE_CHECKING:
    from pvdesigner.gui.drawings.site_scene import SiteScene

Plan: TypeAlias = "Drawing | SiteScene"
_CLICK_PIXELS = 4
_MOST_ZOOM = 500.0
_PIXELS_PER_M = (0.01, 2000.0)


class _Drawable(Protocol):
    @property
    def frame(self) -> Array: ...
    @property
    def caption(self) -> str: ...


_Shown = TypeVar("_Shown", bound=_Drawable)


def round_corners(painter: QPainter, area: QRectF) -> None:
    """Make a card of a drawing. A rounded clip would slow down all that is painted in it."""
    corners = QPainterPath()
    corners.addRect(area)
    corners.addRoundedRect(area, 10, 10)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.fillPath(corners, theme().colors.background)


class DrawingView(QWidget, Generic[_Shown]):
    """Shows a drawing in the colours of the theme, or a line of text while there is none."""

    def __init__(self, name: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.drawing: _Shown | None = None
        self.placeholder = ""
        styled(self, "caption")
        self.setAccessibleName(name)
        self.setMinimumSize(240, 90)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def set_drawing(self, drawing: _Shown | None, placeholder: str = "No design to draw.") -> None:
        self.drawing, self.placeholder = drawing, placeholder
        self.setAccessibleDescription(drawing.caption if drawing else placeholder)
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(460, 260)

    def paintEvent(self, event: QPaintEvent) -> None:
        ink, area = DARK if theme().dark else LIGHT, QRectF(self.rect())
        with QPainter(self) as painter:
            if self.drawing is not None:
                self._paint(painter, self.drawing, ink)
            else:
                painter.fillRect(area, QColor(ink.paper))
                painter.setPen(pen(ink.faint))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(area.adjusted(12, 0, -12, 0), flags, self.placeholder)
            round_corners(painter, area)

    def _paint(self, painter: QPainter, drawing: _Shown, ink: Ink) -> None:
        raise NotImplementedError


class SideView(DrawingView[Drawing]):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__("Side view, to scale", parent)

    def _paint(self, painter: QPainter, drawing: Drawing, ink: Ink) -> None:
        paint_side(painter, QRectF(self.rect()), drawing, ink, "Side view")


class ZoomView(DrawingView[_Shown]):
    """A view from above that zooms, so that single modules of a large field can be seen.

    A ``free`` one may also be moved and shrunk beyond the whole plot, to draw around it.
    """

    def __init__(self, name: str, parent: QWidget | None = None, *, free: bool = False) -> None:
        super().__init__(name, parent)
        self._free, self._grip = free, QPointF()
        self._held: Scale | None = None
        self._zoom, self._offset = 1.0, QPointF()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setToolTip(
            "Scroll or press + and − to zoom. Drag or use the arrow keys to move.\n"
            "Double-click or press 0 to see the whole plot."
        )

    def scale(self, drawing: _Shown | None) -> Scale:
        frame = drawing.frame if drawing else np.array([(0, 0), (40, 30)])
        base = self._held or fit_plan(QRectF(self.rect()), frame, self.fontMetrics().height())
        origin = QPointF(*base.origin) * self._zoom + self._offset
        return Scale(base.pixels_per_m * self._zoom, (origin.x(), origin.y()))

    def current_scale(self) -> Scale:
        return self.scale(self.drawing)

    def hold_still(self) -> None:
        """Keep this view of the ground, whatever is drawn next."""
        self._show(self.current_scale())

    def show_whole(self) -> None:
        self._show(None)

    def bring_into_view(self, points: Array) -> None:
        area, line = QRectF(self.rect()), self.fontMetrics().height()
        inner = area.adjusted(line, line, -line, -line)
        if not all(inner.contains(self.current_scale().point(point)) for point in points):
            middle, half = (points.min(0) + points.max(0)) / 2, 0.75 * np.ptp(points, axis=0).max()
            self._show(
                fit_plan(area, np.array([middle - max(half, 5), middle + max(half, 5)]), line)
            )

    def zoom(self, factor: float, about: QPointF, shift: QPointF | None = None) -> None:
        if self._free:
            self.hold_still()
            size = self.current_scale().pixels_per_m
            zoom = min(max(size * factor, _PIXELS_PER_M[0]), _PIXELS_PER_M[1]) / size
        else:
            zoom = min(max(self._zoom * factor, 1.0), _MOST_ZOOM)
        offset = about + (self._offset - about) * (zoom / self._zoom) + (shift or QPointF())
        if not self._free:
            offset.setX(min(max(offset.x(), (1 - zoom) * self.width()), 0))
            offset.setY(min(max(offset.y(), (1 - zoom) * self.height()), 0))
        self._zoom, self._offset = zoom, offset
        self.update()

    def _show(self, scale: Scale | None) -> None:
        self._held, self._zoom, self._offset = scale, 1.0, QPointF()
        self.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.002 ** event.angleDelta().y(), event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grip = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.zoom(1, QPointF(), event.position() - self._grip)
        self._grip = event.position()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.show_whole()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        moves: dict[int, tuple[float, int, int]] = {
            Qt.Key.Key_Plus: (1.5, 0, 0),
            Qt.Key.Key_Equal: (1.5, 0, 0),
            Qt.Key.Key_Minus: (1 / 1.5, 0, 0),
            Qt.Key.Key_Left: (1, 40, 0),
            Qt.Key.Key_Right: (1, -40, 0),
            Qt.Key.Key_Up: (1, 0, 40),
            Qt.Key.Key_Down: (1, 0, -40),
        }
        if event.key() == Qt.Key.Key_0:
            self.show_whole()
        elif event.key() in moves:
            factor, x, y = moves[event.key()]
            self.zoom(factor, QRectF(self.rect()).center(), QPointF(x, y))
        else:
            super().keyPressEvent(event)


class PlanView(ZoomView[Plan]):
    clicked = Signal(object, bool)
    """A point of the map was clicked without dragging, and whether Shift was held."""
    double_clicked = Signal()

    def __init__(self, parent: QWidget | None = None, *, free: bool = False) -> None:
        super().__init__("Plan, north up", parent, free=free)
        self.shows_losses = free
        """Whether obstacles show their heights, and modules what they lose to them in a year."""
        self.setToolTip(f"{self.toolTip()} A dashed line marks the setbacks.")
        self._pressed: QPointF | None = None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = event.position() if event.button() == Qt.MouseButton.LeftButton else None
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, self._pressed = self._pressed, None
        if pressed is None or self.drawing is None:
            return
        if (event.position() - pressed).manhattanLength() < _CLICK_PIXELS:
            shift = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            self.clicked.emit(self.current_scale().metres(pressed).tolist(), shift)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._pressed = None
        self.double_clicked.emit()
        super().mouseDoubleClickEvent(event)

    def event(self, event: QEvent) -> bool:
        """Over a module, the tooltip tells its table's place and loss."""
        if isinstance(event, QHelpEvent) and not isinstance(self.drawing, Drawing | None):
            text = self.drawing.module_at(self.current_scale().metres(QPointF(event.pos())))
            if text:
                QToolTip.showText(event.globalPos(), localized(text), self)
                return True
        return super().event(event)

    def _paint(self, painter: QPainter, drawing: Plan, ink: Ink) -> None:
        if isinstance(drawing, Drawing):
            paint_plan(painter, QRectF(self.rect()), drawing, ink, self.scale(drawing))
            return
        from pvdesigner.gui.drawings.site_plan import paint_site_plan  # Only polygons need it.

        area, scale = QRectF(self.rect()), self.scale(drawing)
        paint_site_plan(painter, area, drawing, ink, scale, at_a_glance=not self.shows_losses)
