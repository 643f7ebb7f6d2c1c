"""The 3-D view as a widget: drag turns it, and the wheel zooms it."""

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QWheelEvent
from PySide6.QtWidgets import QToolTip, QWidget

from pvdesigner.gui.drawings.canvas import Ink, Scale
from pvdesigner.gui.drawings.space.camera import Camera
from pvdesigner.gui.drawings.space.painting import paint_space
from pvdesigner.gui.drawings.space.scenes import Space
from pvdesigner.gui.drawings.views import DrawingView
from pvdesigner.gui.widgets.text import localized, tooltip

_DEGREES_A_PIXEL = 0.4
_MOST_SMOOTH_WHILE_TURNING = 40  # Faces.


class SpaceView(DrawingView[Space]):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__("3-D view", parent)
        self._chosen: Camera | None = None
        self._grip: QPointF | None = None
        self.scale: Scale | None = None
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setToolTip(
            "Drag or use the arrow keys to turn the view. Scroll or press + and − to zoom.\n"
            "Double-click or press 0 to go back."
        )

    @property
    def camera(self) -> Camera:
        return self._chosen or (self.drawing.camera if self.drawing else Camera(180.0))

    def look_through(self, camera: Camera | None) -> None:
        self._chosen = camera
        self.update()

    def name_at(self, pixel: QPointF) -> str:
        """Name the roof face or the obstacle under a point of the picture, if there is one."""
        if self.drawing is None or self.scale is None:
            return ""
        world, camera = self.drawing.lit.world, self.camera
        corners = camera.flat(world.faces) - self.scale.metres(pixel)
        following = np.roll(corners, -1, axis=1)
        turns = corners[..., 0] * following[..., 1] - corners[..., 1] * following[..., 0]
        under = np.flatnonzero((turns >= 0).all(axis=1) & turns.any(axis=1))
        nearness = world.faces[under].mean(axis=1) @ camera.toward
        return world.name_of(int(under[nearness.argmax()])) if len(under) else ""

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (name := self.name_at(QPointF(event.pos()))):
            QToolTip.showText(event.globalPos(), tooltip(localized(name)), self)
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grip = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grip is not None:
            step, self._grip = (event.position() - self._grip) * _DEGREES_A_PIXEL, event.position()
            self.look_through(self.camera.turned(step.x(), step.y()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._grip = None
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.look_through(None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.look_through(self.camera.zoomed(1.002 ** event.angleDelta().y()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        camera = self.camera
        moves: dict[int, Camera | None] = {
            Qt.Key.Key_Left: camera.turned(-10, 0),
            Qt.Key.Key_Right: camera.turned(10, 0),
            Qt.Key.Key_Up: camera.turned(0, -5),
            Qt.Key.Key_Down: camera.turned(0, 5),
            Qt.Key.Key_Plus: camera.zoomed(1.5),
            Qt.Key.Key_Equal: camera.zoomed(1.5),
            Qt.Key.Key_Minus: camera.zoomed(1 / 1.5),
            Qt.Key.Key_0: None,
        }
        if event.key() in moves:
            self.look_through(moves[event.key()])
        else:
            super().keyPressEvent(event)

    def _paint(self, painter: QPainter, drawing: Space, ink: Ink) -> None:
        lit, area = drawing.lit, QRectF(self.rect())
        smooth = self._grip is None or len(lit.world.faces) <= _MOST_SMOOTH_WHILE_TURNING
        self.scale = paint_space(painter, area, lit, drawing.day, self.camera, ink, smooth=smooth)
