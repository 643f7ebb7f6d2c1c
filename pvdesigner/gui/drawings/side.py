"""Paint a side view on any QPainter. Sizes follow the painter's font, so any resolution works."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPolygonF

from pvdesigner.gui.drawings.canvas import LIGHT, Ink, Scale, paint_sun, pen, text_box, write_over
from pvdesigner.gui.widgets.text import localized
from pvdesigner.mountings.drawing.shapes import Angle, Dimension, Drawing, ShapeRole

_LANE = 1.45
"""The distance between dimension lines, in lines of text."""


def paint_side(
    painter: QPainter, area: QRectF, drawing: Drawing, ink: Ink = LIGHT, title: str = ""
) -> Scale:
    """Fill ``area`` with the drawing, and return the scale that it was painted at."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setClipRect(area, Qt.ClipOperation.IntersectClip)
    line = painter.fontMetrics().height()
    margin = painter.fontMetrics().horizontalAdvance("00.00 m") + 0.6 * line
    lanes = 1 + max((mark.lane for mark in drawing.dimensions), default=0)
    stage = area.adjusted(margin, 3.8 * line, -margin, -(_LANE * lanes + 1.9) * line)
    scale = Scale.fitting(drawing.frame, stage, rest_on_bottom=True)

    painter.fillRect(area, QColor(_sky(drawing, ink)))
    _paint_shapes(painter, area, drawing, scale, ink)
    inner = area.adjusted(line, 0.7 * line, -line, -0.3 * line)
    caption = _write_caption(painter, inner, title, drawing, ink)
    if drawing.sun and not drawing.sun_note:
        tops = drawing.shapes[ShapeRole.PANEL].points[:, 1]
        sky = QRectF(QPointF(area.left(), caption.bottom()), area.bottomRight())
        rays = _rays(drawing, scale)
        start = rays[(len(rays) - 1) // 2].p1() if rays else scale.point(tops[(len(tops) - 1) // 2])
        sun = paint_sun(painter, sky, start, drawing.sun, ink)
        if rays:
            painter.setPen(pen(ink.sun, 1.1 * line / 15))
            painter.drawLine(start, sun)
    _Marks(painter, area, stage, drawing, scale, ink, [caption]).paint()
    parts = localized(drawing.heading).split(" · ")
    while (
        len(parts) > 1 and text_box(painter, " · ".join(parts), QPointF()).width() > inner.width()
    ):
        parts.pop()
    painter.setPen(pen(ink.faint if ink is LIGHT else ink.text))
    painter.drawText(inner, Qt.AlignmentFlag.AlignBottom, " · ".join(parts))
    painter.restore()
    return scale


def _write_caption(
    painter: QPainter, area: QRectF, title: str, drawing: Drawing, ink: Ink
) -> QRectF:
    """Write the title and what the sun does beside it, and return the room that they take."""
    usual, bold, wrap = painter.font(), painter.font(), Qt.TextFlag.TextWordWrap
    bold.setWeight(QFont.Weight.DemiBold)
    indent = QFontMetricsF(bold, painter.device()).horizontalAdvance(f"{title}   ") if title else 0
    beside, caption = (
        area.adjusted(indent, 0, 0, 0),
        localized(f"{drawing.caption} {drawing.sun_note}".strip()),
    )
    room = painter.boundingRect(beside, wrap, caption or " ")
    room.setLeft(area.left())
    painter.fillRect(room, QColor(_sky(drawing, ink)))
    painter.setFont(bold)
    painter.setPen(pen(ink.text))
    painter.drawText(area, Qt.AlignmentFlag.AlignTop, title)
    painter.setFont(usual)
    painter.setPen(pen(ink.faint))
    painter.drawText(beside, wrap, caption)
    return room


def _paint_shapes(
    painter: QPainter, area: QRectF, drawing: Drawing, scale: Scale, ink: Ink
) -> None:
    unit = painter.fontMetrics().height() / 15
    pens = {
        ShapeRole.GROUND: pen(ink.faint, unit),
        ShapeRole.GROUND_SHADOW: pen(ink.panel_shade, 2.5 * unit),
        ShapeRole.RAY: pen(ink.sun, 1.1 * unit),
        ShapeRole.POST: pen(ink.faint, 1.5 * unit),
        ShapeRole.PANEL: pen(ink.panel, 5 * unit),
        ShapeRole.PANEL_SHADOW: pen(ink.panel_shade, 5 * unit),
        ShapeRole.MIRROR: pen(ink.mirror, 3 * unit),
        ShapeRole.REFLECTION: pen(ink.sun, 3.6 * unit),
    }
    for role in ShapeRole:
        if (shapes := drawing.shapes.get(role)) is None:
            continue
        if role is ShapeRole.SHADED_AIR:
            veil = QColor(ink.shade)
            veil.setAlphaF(0.7 * veil.alphaF())
            painter.fillPath(scale.path(shapes.points), veil)
            continue
        if role is ShapeRole.BUILDING:
            painter.fillPath(scale.path(shapes.points), QColor(ink.plot))
            painter.strokePath(scale.path(shapes.points), pen(ink.faint, 1.5 * unit))
            continue
        if role is ShapeRole.OBSTACLE:
            solids = scale.path(shapes.points)
            painter.fillPath(solids, QColor(ink.obstacle))
            painter.strokePath(solids, pen(ink.obstacle, 2.5 * unit))  # A thin wall stays visible.
            continue
        lines = [QLineF(*ends) for ends in scale.pixels(shapes.points).reshape(-1, 4).tolist()]
        if role is ShapeRole.GROUND:
            surface = [lines[0].p1(), *(it.p2() for it in lines)]
            left, right = surface[0], surface[-1]
            floor = max(area.bottom(), *(it.y() for it in surface))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(ink.ground))
            under = [QPointF(right.x(), floor), QPointF(left.x(), floor)]
            painter.drawPolygon(QPolygonF([*surface, *under]))
        painter.setPen(pens[role])
        painter.drawLines(_rays(drawing, scale) if role is ShapeRole.RAY else lines)


def _rays(drawing: Drawing, scale: Scale) -> list[QLineF]:
    """Return the sun's rays from the height of the modules' tops downward."""
    if ShapeRole.RAY not in drawing.shapes:
        return []
    top = scale.pixels(drawing.shapes[ShapeRole.PANEL].points)[..., 1].min()
    ends = scale.pixels(drawing.shapes[ShapeRole.RAY].points).reshape(-1, 4).tolist()
    whole = (QLineF(*it) for it in ends)
    return [QLineF(it.pointAt(min((top - it.y1()) / (it.dy() or 1), 1)), it.p2()) for it in whole]


class _Marks:
    """Dimensions and angles, with each label moved until it is clear of the others."""

    def __init__(
        self,
        painter: QPainter,
        area: QRectF,
        stage: QRectF,
        drawing: Drawing,
        scale: Scale,
        ink: Ink,
        taken: list[QRectF],
    ) -> None:
        self._painter, self._area, self._stage = painter, area, stage
        self._drawing, self._scale, self._ink = drawing, scale, ink
        self._line = painter.fontMetrics().height()
        self._pen = pen(ink.faint, self._line / 17)
        self._dotted = pen(ink.faint, self._line / 30, Qt.PenStyle.DotLine)
        self._taken = taken

    def paint(self) -> None:
        for mark in self._drawing.dimensions:
            self._dimension(mark)
        for angle in self._drawing.angles:
            self._angle(angle)

    def _dimension(self, mark: Dimension) -> None:
        line = self._line
        start, end = self._scale.point(mark.start), self._scale.point(mark.end)
        half = text_box(self._painter, mark.label, start).width() / 2
        step = QPointF(0, -line / 2)
        if mark.side == "below":
            y = self._stage.bottom() + _LANE * line * (mark.lane + 1)
            a, b = QPointF(start.x(), y), QPointF(end.x(), y)
            centre, step = (a + b) / 2 - QPointF(0, 0.6 * line), QPointF(line, 0)
        elif mark.side == "along":
            normal = QLineF(start, end).normalVector().unitVector()
            out = QPointF(normal.dx(), normal.dy())
            a, b = start + out * 0.6 * line, end + out * 0.6 * line
            clear = 0.1 * line + half * abs(out.x()) + 0.5 * line * abs(out.y())
            centre = (a + b) / 2 + out * clear
        else:
            sign, pick = (-1, min) if mark.side == "left" else (1, max)
            x = pick(start.x(), end.x()) + sign * 0.6 * line
            a, b = QPointF(x, start.y()), QPointF(x, end.y())
            centre = (a + b) / 2 + QPointF(sign * (half + 0.15 * line), 0)
            centre.setY(min(centre.y(), start.y() - 0.55 * line))
        self._painter.setPen(self._pen)
        self._painter.drawLine(a, b)
        for foot, tip in ((start, a), (end, b)):
            witness = QLineF(foot, tip)
            witness.setLength(witness.length() + 0.2 * line)
            self._painter.setPen(self._dotted)  # A full line would be taken for a post.
            self._painter.drawLine(witness)
            witness.setP1(tip * 2 - witness.p2())
            self._painter.setPen(self._pen)
            self._painter.drawLine(witness)
        self._label(mark.label, centre, step)

    def _angle(self, angle: Angle) -> None:
        vertex, radius = self._scale.point(angle.vertex), 1.3 * self._line
        self._painter.setPen(self._pen)
        self._painter.drawLine(vertex, vertex + QPointF(1.25 * radius, 0))
        circle = QRectF(vertex.x() - radius, vertex.y() - radius, 2 * radius, 2 * radius)
        self._painter.drawArc(circle, 0, round(16 * angle.size_deg))
        half = text_box(self._painter, angle.label, vertex).width() / 2
        top = self._scale.point(angle.end).y()
        rise = min(half * abs(np.tan(np.radians(angle.size_deg))), abs(vertex.y() - top))
        centre = vertex - QPointF(0, rise + 0.8 * self._line)
        self._label(angle.label, centre, QPointF(0, -self._line / 2))

    def _label(self, text: str, centre: QPointF, step: QPointF) -> None:
        box = text_box(self._painter, text, centre)
        box.moveLeft(min(max(box.left(), self._area.left()), self._area.right() - box.width()))
        while any(box.intersects(other) for other in self._taken):
            box.translate(step)
        if not self._area.contains(box):
            return
        self._taken.append(box)
        write_over(self._painter, localized(text), box, self._backdrop(box), self._ink)

    def _backdrop(self, box: QRectF) -> str:
        x, y = self._scale.pixels(self._drawing.shapes[ShapeRole.GROUND].points.reshape(-1, 2)).T
        underground = box.center().y() > np.interp(box.center().x(), x, y)
        return self._ink.ground if underground else _sky(self._drawing, self._ink)


def _sky(drawing: Drawing, ink: Ink) -> str:
    return ink.sky if drawing.sun else ink.night
