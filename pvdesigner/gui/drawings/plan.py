"""Paint a plan on any QPainter. Sizes follow the painter's font, so any resolution works."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPolygonF

from pvdesigner.base.arrays import Array
from pvdesigner.gui.drawings.canvas import (
    LIGHT,
    Ink,
    Scale,
    paint_sun_at,
    pen,
    text_box,
    write,
    write_over,
)
from pvdesigner.gui.widgets.text import localized, number
from pvdesigner.mountings.drawing.shapes import Drawing, Point, ShapeRole, Shapes

_SIZE_MARGIN = 3.1
"""The room left of the plot for its size, in lines of text."""
_SMALLEST_CELL = 0.3
"""Modules narrower than this many lines of text are not outlined: they would only blur."""


def fit_plan(area: QRectF, frame: Array, line_height: float) -> Scale:
    """Return the scale at which the whole field is in sight."""
    margin, top = 2.2 * line_height, 3.1 * line_height  # Buttons stand in the upper corner.
    return Scale.fitting(
        frame, area.adjusted((_SIZE_MARGIN + 0.4) * line_height, top, -2.2 * margin, -margin)
    )


def paint_plan(
    painter: QPainter, area: QRectF, drawing: Drawing, ink: Ink = LIGHT, scale: Scale | None = None
) -> Scale:
    """Fill ``area`` with the drawing, at ``scale`` or else whole, and return the scale used."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setClipRect(area, Qt.ClipOperation.IntersectClip)
    line = painter.fontMetrics().height()
    scale = scale or fit_plan(area, drawing.frame, line)
    painter.fillRect(area, QColor(ink.paper if drawing.sun else ink.night))
    styles = {
        ShapeRole.PLOT: (pen(ink.faint, line / 13), ink.plot if drawing.sun else None),
        ShapeRole.BUILDABLE: (pen(ink.faint, line / 17, Qt.PenStyle.DashLine), None),
        ShapeRole.ROAD: (None, ink.road),
        ShapeRole.GROUND_SHADOW: (None, ink.shade),
        ShapeRole.MIRROR: (None, ink.mirror),
        ShapeRole.PANEL: (pen(ink.panel, line / 15), ink.panel),
        ShapeRole.PANEL_SHADOW: (None, ink.panel_shade),
        ShapeRole.REFLECTION: (None, ink.sun),
        ShapeRole.UNWIRED: (pen(ink.faint, line / 20, Qt.PenStyle.DotLine), ink.plot),
    }
    for role, (outline, fill) in styles.items():
        if (shapes := drawing.shapes.get(role)) is None:
            continue
        path = scale.path(shapes.points)
        if fill:
            painter.fillPath(path, QColor(fill))
        if role is ShapeRole.GROUND_SHADOW and (plot := drawing.shapes.get(ShapeRole.PLOT)):
            fade_outside(painter, area, scale.path(plot.points), ink)
            painter.strokePath(scale.path(plot.points), pen(ink.faint, line / 13))
        # An outline keeps upright rows visible, but would merge those of a large field.
        if outline and (role is not ShapeRole.PANEL or len(shapes.points) < area.height() / 4):
            painter.strokePath(path, outline)
    paint_joints(painter, area, drawing.shapes[ShapeRole.PANEL], scale, ink)
    paint_marks(painter, area, scale, drawing.sun, ink)
    painter.restore()
    return scale


def paint_joints(painter: QPainter, area: QRectF, panels: Shapes, scale: Scale, ink: Ink) -> None:
    line = painter.fontMetrics().height()
    painter.setPen(pen(ink.paper, line / 30))
    joints = _joints(panels, scale, area, _SMALLEST_CELL * line)
    painter.drawLines([QLineF(*ends) for ends in joints.tolist()])


def fade_outside(painter: QPainter, area: QRectF, plot: QPainterPath, ink: Ink) -> None:
    """Let the shadows beyond the plot recede: they matter to nobody."""
    outside, veil = QPainterPath(plot), QColor(ink.paper)
    outside.setFillRule(Qt.FillRule.OddEvenFill)
    outside.addRect(area)
    veil.setAlphaF(0.72)
    painter.fillPath(outside, veil)


def paint_marks(
    painter: QPainter,
    area: QRectF,
    scale: Scale,
    sun: Point | None,
    ink: Ink,
    plot: QRectF | None = None,
) -> None:
    """Paint the compass with the sun, and a scale bar or else the size of a ``plot`` in sight."""
    _paint_compass(painter, area, sun, ink)
    line = painter.fontMetrics().height()
    if plot and area.contains(plot.adjusted(-_SIZE_MARGIN * line, 0, 0, 1.8 * line)):
        left, under = QPointF(-1.6 * line, 0), QPointF(0, 1.15 * line)
        _paint_size(painter, plot.bottomLeft() + under, plot.bottomRight() + under, scale, ink)
        _paint_size(painter, plot.topLeft() + left, plot.bottomLeft() + left, scale, ink)
    else:
        _paint_scale_bar(painter, area, scale, ink)


def _paint_size(painter: QPainter, start: QPointF, end: QPointF, scale: Scale, ink: Ink) -> None:
    line, span = painter.fontMetrics().height(), QLineF(start, end)
    tick = QPointF(0, 0.25 * line) if span.dx() else QPointF(0.25 * line, 0)
    painter.setPen(pen(ink.keep_out, line / 17))
    painter.drawLines([span, QLineF(start - tick, start + tick), QLineF(end - tick, end + tick)])
    length_m = span.length() / scale.pixels_per_m
    label = number(round(length_m, 1 if length_m < 100 else 0), unit="m")
    box = text_box(painter, label, span.center())
    painter.fillRect(box, QColor(ink.paper))
    write(painter, label, box, ink.faint)


def _joints(panels: Shapes, scale: Scale, area: QRectF, smallest: float) -> Array:
    """Return the lines between modules that are in sight, as rows of x1, y1, x2, y2."""
    found = [np.empty((0, 4))]
    if panels.cells is None:
        return found[0]
    low, high = (area.left(), area.top()), (area.right(), area.bottom())
    corners = scale.pixels(panels.points)
    for axis, (near, far) in enumerate([([0, 3], [1, 2]), ([0, 1], [3, 2])]):
        spans = corners[:, far] - corners[:, near]
        legible = np.hypot(*spans[:, 0].T) >= smallest * np.maximum(panels.cells[:, axis], 1)
        for count in np.unique(panels.cells[legible, axis]):
            rows = legible & (panels.cells[:, axis] == count)
            shares = np.linspace(0, 1, count + 1)[1:-1, None, None, None]
            lines = (corners[rows][:, near] + shares * spans[rows]).reshape(-1, 2, 2)
            seen = ((lines.max(axis=1) >= low) & (lines.min(axis=1) <= high)).all(axis=1)
            found.append(lines[seen].reshape(-1, 4))
    return np.concatenate(found)


def _paint_compass(painter: QPainter, area: QRectF, sun: Point | None, ink: Ink) -> None:
    """Paint north on a ring, and the sun where it stands on that ring."""
    line = painter.fontMetrics().height()
    radius, centre = 1.4 * line, area.topRight() + QPointF(-2.6 * line, 5.4 * line)
    veil = QColor(ink.paper)
    veil.setAlphaF(0.85)
    painter.setPen(pen(ink.keep_out, line / 17))
    painter.setBrush(veil)
    painter.drawEllipse(centre, radius, radius)
    corners = [(0, -0.65), (0.35, 0.5), (0, 0.25), (-0.35, 0.5)]
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(ink.faint))
    painter.drawPolygon(QPolygonF([centre + QPointF(x, y) * line for x, y in corners]))
    write_over(painter, "N", text_box(painter, "N", centre - QPointF(0, radius)), ink.paper, ink)
    if sun:
        paint_sun_at(painter, centre + QPointF(sun[0], -sun[1]) * radius, 0.32 * line, ink)


def _paint_scale_bar(painter: QPainter, area: QRectF, scale: Scale, ink: Ink) -> None:
    line = painter.fontMetrics().height()
    longest_m = 4.5 * line / scale.pixels_per_m
    decade = 10.0 ** np.floor(np.log10(longest_m))
    length_m = max(decade * step for step in (1, 2, 5) if step == 1 or decade * step <= longest_m)
    start = area.bottomLeft() + QPointF(line, -0.7 * line)
    end, tick = start + QPointF(length_m * scale.pixels_per_m, 0), QPointF(0, -0.3 * line)
    painter.setPen(pen(ink.faint, line / 15))
    painter.drawPolyline([start + tick, start, end, end + tick])
    label = localized(f"{length_m:,g} m")
    box = text_box(painter, label, end + tick)
    box.moveLeft(end.x() + 0.3 * line)
    write(painter, label, box, ink.faint)
