"""The small pictures of the start page, drawn in the theme's colours."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from pvdesigner.base.arrays import Array
from pvdesigner.gui.widgets.theme import mix, theme

_Corners = Sequence[Sequence[float]] | Array
_Pair = Sequence[float] | Array
_SIZE = (256, 172)
"""The pictures are drawn at this size, about its middle, and scaled to fit."""
_VIEW = np.array([(8.6, 2.3), (4.4, -4.4), (0, -8.6)])
"""Where a step east, north and up leads on the page."""


def paint_picture(painter: QPainter, area: QRectF, name: str) -> None:
    painter.save()
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(theme().colors.drawing)
    painter.drawRoundedRect(area, 6, 6)
    painter.translate(area.center())
    scale = min(area.width() / _SIZE[0], area.height() / _SIZE[1])
    painter.scale(scale, scale)
    PICTURES[name](painter)
    painter.restore()


def _grey(depth: float) -> QColor:
    """Return a surface's colour, from 0 in full sun to 1 in deep shade."""
    ends = ("#cfd6e2", "#0d1118") if theme().dark else ("#ffffff", "#5d6b86")
    return mix(QColor(ends[0]), QColor(ends[1]), depth)


def _ground(painter: QPainter) -> QColor:
    """Paint the ground, and return the colour of a shadow on it."""
    colors = theme().colors
    ground = mix(colors.drawing, colors.muted, 0.22 if theme().dark else 0.13)
    painter.translate(0, 20)
    painter.setBrush(ground)
    painter.drawEllipse(QPointF(), 116, 52)
    return mix(ground, _grey(1), 0.6 if theme().dark else 0.3)


def _face(painter: QPainter, corners: _Corners, color: QColor) -> None:
    painter.setBrush(color)
    painter.drawPolygon(QPolygonF([QPointF(*it) for it in (np.array(corners) @ _VIEW).tolist()]))


def _wall(
    painter: QPainter, start: _Pair, end: _Pair, heights: Sequence[float], color: QColor
) -> None:
    low, high = heights
    _face(painter, np.c_[[start, end, end, start], [low, low, high, high]], color)


def _block(painter: QPainter, x: _Pair, y: _Pair, heights: Sequence[float]) -> None:
    corners = np.c_[np.array(x)[[0, 1, 1, 0]], np.array(y)[[0, 0, 1, 1]]]
    _wall(painter, corners[0], corners[1], heights, _grey(0.1))
    _wall(painter, corners[1], corners[2], heights, _grey(0.35))
    _face(painter, np.c_[corners, [heights[1]] * 4], _grey(0))


def _modules(
    painter: QPainter,
    corner: Sequence[float],
    up: Sequence[float],
    wide: float,
    grid: tuple[int, int],
) -> None:
    along, tier = np.array([wide, 0, 0]), np.array(up) / grid[1]
    cell = np.array([(0.04, 0.03), (0.96, 0.03), (0.96, 0.97), (0.04, 0.97)])
    for place in np.ndindex(grid):
        _face(painter, corner + (cell + place) @ [along, tier], theme().colors.module)


def _roof(painter: QPainter) -> None:
    shadow = _ground(painter)
    _face(painter, [(7, -4, 0), (11, -1, 0), (10, 5, 0), (5, 5, 0)], shadow)
    painter.fillRect(QRectF(-94, -30, 5, 36), _grey(0.55))
    for x, y, radius, depth in ((-84, -42, 15, 0.35), (-98, -40, 14, 0.2), (-91, -52, 15, 0.05)):
        painter.setBrush(mix(QColor("#7fb396"), QColor("#2c5a48"), depth + 0.1))
        painter.drawEllipse(QPointF(x, y), radius, radius)
    _wall(painter, (-5.5, -4), (7, -4), (0, 3), _grey(0.04))
    _face(painter, [(7, -4, 0), (7, 4, 0), (7, 4, 3), (7, 0, 6), (7, -4, 3)], _grey(0.35))
    for left, low, wide in ((-4.3, 1, 1.8), (-1.4, 1, 1.8), (1.6, 0, 1.1), (4, 1, 1.8)):
        _wall(painter, (left, -4), (left + wide, -4), (low, 2.2), _grey(0.7))
    _face(painter, [(-6, -4.4, 2.7), (7.4, -4.4, 2.7), (7.4, 0, 6), (-6, 0, 6)], _grey(0.42))
    _modules(painter, (-4.2, -3.9, 3.1), (0, 3.2, 2.4), 1.35, (8, 2))
    _block(painter, (2, 3), (-0.4, 0.5), (5.7, 7.4))


def _field(painter: QPainter) -> None:
    shadow = _ground(painter)
    for left, front, count in ((-5, 5, 8), (-8, -1.5, 12), (-5.5, -8, 8)):
        right = left + 1.25 * count
        ends = ((left + 1, 0), (right + 1, 0), (right + 2, 4), (left + 2, 4))
        _face(painter, [(x, front + y, 0) for x, y in ends], shadow)
        for x, y, height in ((left + 0.4, 0.4, 1), (right - 0.4, 0.4, 1), (right - 0.4, 2.2, 2.2)):
            _wall(painter, (x, front + y), (x + 0.15, front + y), (0, height), _grey(0.7))
        _modules(painter, (left, front, 0.9), (0, 2.6, 1.8), 1.25, (count, 2))


def _warehouse(painter: QPainter) -> None:
    shadow = _ground(painter)
    _face(painter, [(9, -6, 0), (12, -3, 0), (11, 2, 0), (4, 8, 0), (0, 6, 0)], shadow)
    _block(painter, (-9, 1), (0, 6), (0, 2.6))
    _block(painter, (-9, 9), (-6, 0.1), (0, 2.6))
    for left in (-7.5, -4.5, -1.5):
        _wall(painter, (left, -6), (left + 1.8, -6), (0, 1.7), _grey(0.65))
    for row in range(10):
        for left, count in ((-8.4, 6), (-1.6, 10 if row < 5 else 2)):
            _modules(painter, (left, -5.4 + 1.1 * row, 2.6), (0, 0.8, 0.1), 1, (count, 1))
    _block(painter, (-6.5, -4.8), (1.2, 2.4), (2.6, 3.3))


def _front(painter: QPainter) -> None:
    colors = theme().colors
    painter.setPen(QPen(colors.muted, 1))
    painter.drawPolyline([QPointF(-84, -54), QPointF(-84, 54), QPointF(92, 54)])
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for x, y in np.random.default_rng(4).uniform((-30, -8), (80, 42), (18, 2)).tolist():
        painter.drawEllipse(QPointF(x, y), 3, 3)
    shares = np.linspace(0, 1, 12)
    front = [QPointF(*it) for it in np.c_[150 * shares**1.5 - 70, 80 * (1 - shares) ** 1.9 - 41]]
    painter.setPen(QPen(colors.selection, 2))
    for start, end in pairwise(front):
        painter.drawLine(start, end)
    painter.setPen(QPen(colors.text, 2))
    painter.drawEllipse(front[6], 8.5, 8.5)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colors.module)
    for point in front:
        painter.drawEllipse(point, 4, 4)


def _examples(painter: QPainter) -> None:
    for paint, x, y in ((_field, 0, -38), (_roof, -58, 30), (_warehouse, 60, 30)):
        painter.save()
        painter.translate(x, y)
        painter.scale(0.48, 0.48)
        paint(painter)
        painter.restore()


PICTURES: dict[str, Callable[[QPainter], None]] = {
    "roof": _roof,
    "field": _field,
    "front": _front,
    "examples": _examples,
    "warehouse": _warehouse,
}
