"""The plan as a drawing board: it turns clicks and drags into points and asks for edits."""

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QImage, QKeyEvent, QMouseEvent, QPainter, QPixmap, QPolygonF

from pvdesigner.base.arrays import Array
from pvdesigner.gui.drawings.canvas import Ink
from pvdesigner.gui.drawings.site_plan import paint_site_plan
from pvdesigner.gui.drawings.site_scene import SiteScene
from pvdesigner.gui.drawings.views import Plan, PlanView
from pvdesigner.gui.plan.editor import marks, snapping, tools
from pvdesigner.gui.plan.editor.items import PlanItem, items
from pvdesigner.gui.plan.editor.picture import paint_picture
from pvdesigner.project.polygon import Point, PolygonPlot

_REACH_PX = 8


@dataclass
class _Drag:
    """One corner, or with ``corner`` None the whole shape, on its way."""

    before: list[Point]
    points: list[Point]
    corner: int | None


class _Still(NamedTuple):
    key: tuple[object, ...]
    sources: tuple[Plan, PolygonPlot]
    """Held, so that no other object takes their identities."""
    picture: QPixmap


class PlanCanvas(PlanView):
    finished = Signal()
    """The draft is complete."""
    reshaped = Signal(object)
    """The selected item should have these points."""
    selected = Signal()
    removal_wanted = Signal()
    typed = Signal(str)
    pointed = Signal()
    cancelled = Signal()

    def __init__(self) -> None:
        super().__init__(free=True)
        self.plot = PolygonPlot()
        self.picture: QImage | None = None
        self.tool = tools.SELECT
        self.draft: list[Point] = []
        self.item: PlanItem | None = None
        self.corner: int | None = None
        self.pointer: Point | None = None
        self._drag: _Drag | None = None
        self._pressed: QPointF | None = None
        self._has_moved = False
        self._kept: _Still | None = None
        self._corners = np.empty((0, 2))
        self.setMouseTracking(True)
        self.setToolTip("")

    def set_plot(self, plot: PolygonPlot) -> None:
        self.plot, self._drag, every = plot, None, items(plot)
        self._corners = np.array([point for item in every for point in item.points(plot)])
        if self.item not in every:
            self.item = None
        if self.item is None or (self.corner or 0) >= len(self.item.points(plot)):
            self.corner = None
        self.update()

    def set_tool(self, tool: tools.Tool) -> None:
        self.tool, self.draft, self._drag = tool, [], None
        drawing = tool is not tools.SELECT
        self.setCursor(Qt.CursorShape.CrossCursor if drawing else Qt.CursorShape.ArrowCursor)
        self.update()

    def select(self, item: PlanItem | None, corner: int | None = None) -> None:
        if (item, corner) != (self.item, self.corner):
            self.item, self.corner = item, corner
            self.selected.emit()
            self.update()

    def add(self, point: Point) -> None:
        """Add a corner to the draft, which may complete it."""
        self.hold_still()
        draft, form = self.draft, self.tool.form
        if form == "point":
            self.draft = [point]
            self.finished.emit()
        elif form == "outline" and len(draft) > 2 and math.dist(point, draft[0]) < 1e-3:
            self.finished.emit()
        elif not draft or math.dist(point, draft[-1]) >= 1e-3:
            is_pair = form in ("circle", "pair")
            self.draft = [*(draft[:1] if is_pair else draft), point]
            if is_pair and len(self.draft) == 2:
                self.finished.emit()
        self.update()

    def along(self) -> Array:
        """Return the direction to which a new shape is squared."""
        if self.tool is tools.OUTLINE:
            return np.array([1.0, 0.0])
        return snapping.main_direction(self.plot)

    def event(self, event: QEvent) -> bool:
        """While a shape is being drawn, Undo and Escape are for the draft."""
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            escapes = event.key() == Qt.Key.Key_Escape and self.tool is not tools.SELECT
            if escapes or (self.draft and takes_back(event)):
                event.accept()
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, drawing = event.key(), self.tool is not tools.SELECT
        if drawing and key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.finished.emit()
        elif key == Qt.Key.Key_Escape and (drawing or self._drag):
            self._drag = self._pressed = None
            self.cancelled.emit()
        elif self.draft and takes_back(event):
            self.draft = self.draft[:-1]
        elif drawing and (event.text().isdigit() or event.text() in ("-", ".")):
            self.typed.emit(event.text())
        elif not drawing and key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.removal_wanted.emit()
        else:
            super().keyPressEvent(event)
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        self.setFocus()
        self._pressed, self._has_moved = event.position(), False
        if event.button() == Qt.MouseButton.LeftButton and self.tool is tools.SELECT:
            self._take_hold(self._metres(event.position()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is not None and event.buttons():
            self._has_moved |= (event.position() - self._pressed).manhattanLength() > _REACH_PX / 2
            if self._has_moved and self._drag:
                self._follow_drag(self._drag, event)
            elif self._has_moved:
                super().mouseMoveEvent(event)
        else:
            self.pointer = self._next_corner(event)
        self.pointed.emit()
        if self._drag or self.tool is not tools.SELECT:
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, self._drag, pressed, self._pressed = self._drag, None, self._pressed, None
        clicked = pressed is not None and not self._has_moved
        if drag and self._has_moved:
            self.reshaped.emit(drag.points)
        elif drag and self.item and len(drag.points) > len(self.item.points(self.plot)):
            self.select(self.item)  # The dot on a side was only clicked.
        elif clicked and event.button() == Qt.MouseButton.LeftButton and self.tool.form != "select":
            self.add(self._next_corner(event))
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.tool.form in ("outline", "line") and len(self.draft) > 1:
            self.finished.emit()
        elif self.tool is tools.SELECT and self.item is None:
            super().mouseDoubleClickEvent(event)

    def _paint(self, painter: QPainter, drawing: Plan, ink: Ink) -> None:
        scale, area = self.scale(drawing), QRectF(self.rect())
        if self._drag or self.tool is not tools.SELECT:
            painter.drawPixmap(0, 0, self._still(drawing, ink))
        else:
            self._paint_plan(painter, drawing, ink)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self.tool is not tools.SELECT:
            if self.tool is tools.OUTLINE and not self.picture:
                marks.paint_grid(painter, area, scale, ink)
            marks.paint_draft(painter, scale, ink, self.tool.form, self.draft, self.pointer)
        elif self.item:
            points = self._drag.points if self._drag else self.item.points(self.plot)
            radius_m = getattr(self.item.entry(self.plot), "radius_m", 0.0)
            closed = self.item.is_closed(self.plot)
            marks.paint_selected(painter, scale, ink, points, closed, self.corner, radius_m)

    def _paint_plan(self, painter: QPainter, drawing: Plan, ink: Ink) -> None:
        if isinstance(drawing, SiteScene) and self.picture:
            underlay = partial(paint_picture, self.picture, self.plot)
            area, scale = QRectF(self.rect()), self.scale(drawing)
            if self._drag or self.tool is not tools.SELECT:  # Modules would hide what is traced.
                drawing = drawing.without_modules()
            paint_site_plan(painter, area, drawing, ink, scale, underlay)
        else:
            super()._paint(painter, drawing, ink)

    def _still(self, drawing: Plan, ink: Ink) -> QPixmap:
        """Keep the plan as a picture while only the marks over it follow the pointer."""
        ratio = self.devicePixelRatioF()
        key = (id(drawing), id(self.plot), ink, self.scale(drawing), self.size(), ratio)
        if self._kept is None or self._kept.key != key:
            still = QPixmap(self.size() * ratio)
            still.setDevicePixelRatio(ratio)
            with QPainter(still) as painter:
                painter.setFont(self.font())
                self._paint_plan(painter, drawing, ink)
            self._kept = _Still(key, (drawing, self.plot), still)
        return self._kept.picture

    def _metres(self, pixel: QPointF) -> Array:
        return self.current_scale().metres(pixel)

    def _reach_m(self) -> float:
        return _REACH_PX / self.current_scale().pixels_per_m

    def _snapped(
        self, event: QMouseEvent, corners: Array, anchors: list[Point], along: Array
    ) -> Point:
        point = self._metres(event.position())
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier or self.tool.form == "pair":
            return float(point[0]), float(point[1])
        return snapping.snapped(point, self._reach_m(), corners, anchors, along)

    def _next_corner(self, event: QMouseEvent) -> Point:
        draft = self.draft
        along = snapping.direction(*draft[-2:]) if len(draft) > 1 else self.along()
        known = self._corners[:0] if self.tool is tools.OUTLINE else self._corners
        corners = np.vstack([known, *draft[:1], *draft[-1:]])
        return self._snapped(event, corners, [*draft[-1:], *draft[:-1][:1]], along)

    def _take_hold(self, point: Array) -> None:
        self.hold_still()
        plot, reach_m = self.plot, self._reach_m()
        every = sorted(items(plot), key=lambda item: item != self.item)
        for item in every:
            points = list(item.points(plot))
            if (apart := np.hypot(*(np.array(points) - point).T)).min() <= reach_m:
                self._drag = _Drag(points, points, int(apart.argmin()))
            elif item == self.item:
                for side, middle in marks.side_middles(points, item.is_closed(plot), 4 * reach_m):
                    if math.dist(middle, point) <= reach_m:
                        more = [*points[: side + 1], middle, *points[side + 1 :]]
                        self._drag = _Drag(more, more, side + 1)
            if self._drag:
                self.select(item, self._drag.corner)
                return
        hits = [(size, item) for item in every if (size := self._hit(item, point)) is not None]
        self.select(min(hits, key=lambda hit: hit[0])[1] if hits else None)
        if self.item and (self.item.group != "parts" or self.item.hole is not None):
            points = list(self.item.points(plot))
            self._drag = _Drag(points, points, None)

    def _hit(self, item: PlanItem, point: Array) -> float | None:
        """Return how large an item under the pointer is, so that the smallest can be taken."""
        entry = item.entry(self.plot)
        corners = np.array(item.points(self.plot) if item.group == "parts" else entry.points)
        if getattr(entry, "line", None):
            apart = snapping.distance_to_sides(point, corners, closed=False)
            return 0.0 if apart <= max(self._reach_m(), entry.width_m / 2) else None
        outline = QPolygonF([QPointF(x, y) for x, y in corners.tolist()])
        inside = outline.containsPoint(QPointF(*point.tolist()), Qt.FillRule.OddEvenFill)
        near = snapping.distance_to_sides(point, corners, closed=True) <= self._reach_m()
        return float(np.ptp(corners, axis=0).prod()) if inside or near else None

    def _follow_drag(self, drag: _Drag, event: QMouseEvent) -> None:
        assert self._pressed is not None
        before, along = drag.before, self.along()
        if drag.corner is None:
            x, y = self._metres(self._pressed).tolist()
            shift = self._metres(event.position()) - (x, y)
            if not event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
                none = self._corners[:0]
                shift = np.array(snapping.snapped(shift, self._reach_m(), none, [(0, 0)], along))
            drag.points = [(x + shift[0], y + shift[1]) for x, y in before]
            self.pointer = drag.points[0]
            return
        at = drag.corner
        neighbours = [before[at - 1], before[(at + 1) % len(before)]]
        others = self._corners[[tuple(it) not in before for it in self._corners.tolist()]]
        self.pointer = self._snapped(event, others, neighbours, along)
        drag.points = [*before[:at], self.pointer, *before[at + 1 :]]


def takes_back(event: QKeyEvent) -> bool:
    control = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
    return event.key() == Qt.Key.Key_Backspace or (control and event.key() == Qt.Key.Key_Z)
