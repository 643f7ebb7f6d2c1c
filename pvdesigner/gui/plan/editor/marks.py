"""What the editor paints over the plan: the draft, the handles and the lengths of sides."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF

from pvdesigner.gui.drawings.canvas import Ink, Scale, pen
from pvdesigner.gui.drawings.lengths import paint_lengths, sides_of
from pvdesigner.gui.drawings.plan import paint_marks
from pvdesigner.project.polygon import Point

_HANDLE_PX = 4
_MOST_HANDLES = 2_000


def side_middles(
    points: Sequence[Point], closed: bool, shortest_m: float
) -> Iterator[tuple[int, Point]]:
    for side, (start, end) in enumerate(sides_of(points, closed)):
        if math.dist(start, end) >= shortest_m:
            yield side, ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2)


def paint_grid(painter: QPainter, area: QRectF, scale: Scale, ink: Ink) -> None:
    """Fade what a new outline will replace, and lay squared paper over it."""
    veil = QColor(ink.paper)
    veil.setAlphaF(0.8)
    painter.fillRect(area, veil)
    step = 10.0 ** np.ceil(np.log10(12 / scale.pixels_per_m)) * scale.pixels_per_m
    x, y = np.mod(scale.origin, step).tolist()
    painter.setPen(pen(ink.faint, 0.2))
    painter.drawLines([QLineF(at, 0, at, area.bottom()) for at in np.arange(x, area.right(), step)])
    painter.drawLines([QLineF(0, at, area.right(), at) for at in np.arange(y, area.bottom(), step)])
    paint_marks(painter, area, scale, None, ink)


def paint_draft(
    painter: QPainter,
    scale: Scale,
    ink: Ink,
    form: str,
    draft: Sequence[Point],
    pointer: Point | None,
) -> None:
    waits = form == "pair" and len(draft) == 2
    points = [*draft, *([pointer] if pointer and not waits else [])]
    if not points:
        return
    _paint_line(painter, scale, ink, points, closed=False)
    if form == "outline" and len(points) > 2:
        painter.setPen(pen(ink.handle, 1, Qt.PenStyle.DashLine))
        painter.drawLine(scale.point(points[-1]), scale.point(points[0]))
    if form == "circle" and len(points) == 2:
        _paint_circle(painter, scale, ink, points[0], math.dist(*points))
    _paint_handles(painter, scale, ink, points, len(points) - 1)
    if form != "pair":
        paint_lengths(painter, scale, ink, points, closed=False, with_bearing=True)


def paint_selected(
    painter: QPainter,
    scale: Scale,
    ink: Ink,
    points: Sequence[Point],
    closed: bool,
    corner: int | None,
    radius_m: float,
) -> None:
    _paint_line(painter, scale, ink, points, closed=closed)
    if radius_m:
        _paint_circle(painter, scale, ink, points[0], radius_m)
    painter.setPen(pen(ink.paper))
    painter.setBrush(QColor(ink.handle))
    for _, middle in side_middles(points, closed, 8 * _HANDLE_PX / scale.pixels_per_m):
        painter.drawEllipse(scale.point(middle), _HANDLE_PX, _HANDLE_PX)
    paint_lengths(painter, scale, ink, points, closed=closed)
    _paint_handles(painter, scale, ink, points, corner)


def _paint_line(
    painter: QPainter, scale: Scale, ink: Ink, points: Sequence[Point], *, closed: bool
) -> None:
    pixels = scale.pixels(np.array([*points, *points[: int(closed)]])).tolist()
    painter.setPen(pen(ink.handle, 2))
    painter.drawPolyline(QPolygonF([QPointF(x, y) for x, y in pixels]))


def _paint_circle(
    painter: QPainter, scale: Scale, ink: Ink, centre: Point, radius_m: float
) -> None:
    painter.setPen(pen(ink.handle, 2))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    radius = radius_m * scale.pixels_per_m
    painter.drawEllipse(scale.point(centre), radius, radius)


def _paint_handles(
    painter: QPainter, scale: Scale, ink: Ink, points: Sequence[Point], current: int | None
) -> None:
    painter.setPen(pen(ink.handle, 1.5))
    size = 2 * _HANDLE_PX
    for at, (x, y) in enumerate(scale.pixels(np.array(points)).tolist()):
        if at == current or len(points) <= _MOST_HANDLES:
            painter.setBrush(QColor(ink.handle if at == current else ink.paper))
            painter.drawRect(QRectF(x - _HANDLE_PX, y - _HANDLE_PX, size, size))
