"""Paint the plan of a polygon plot on any QPainter: the site, the modules and their shade."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPainterPath

from pvdesigner.base.arrays import Array
from pvdesigner.gui.drawings.canvas import (
    LIGHT,
    Ink,
    Scale,
    fill_opaque,
    over,
    pen,
    text_box,
    write_over,
)
from pvdesigner.gui.drawings.contours import paint_contours
from pvdesigner.gui.drawings.plan import fade_outside, fit_plan, paint_joints, paint_marks
from pvdesigner.gui.drawings.site_scene import LOSS_STEPS, SiteScene, Strips
from pvdesigner.gui.widgets.text import localized, number
from pvdesigner.land.polygon.area import Region
from pvdesigner.mountings.drawing.shapes import Shapes

# From the modules' blue to the bright end of van der Walt and Smith's viridis.
_LOSS_COLOURS = np.array([(74, 127, 227), (32, 163, 150), (110, 205, 90), (253, 231, 37)])
_LINES_FOR_LONG_KEY = 42
_LINES_FOR_LABELS = 18
"""In a lower plan, labels would hide what they name."""


def paint_site_plan(
    painter: QPainter,
    area: QRectF,
    scene: SiteScene,
    ink: Ink = LIGHT,
    scale: Scale | None = None,
    underlay: Callable[[QPainter, Scale], object] | None = None,
    *,
    at_a_glance: bool = False,
) -> Scale:
    """Fill ``area`` with the scene, at ``scale`` or else whole, and return the scale used.

    ``at_a_glance`` leaves out the heights and the yearly losses, and measures the whole plot.
    """
    scene = scene.without_losses() if at_a_glance else scene
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setClipRect(area, Qt.ClipOperation.IntersectClip)
    line = painter.fontMetrics().height()
    scale = scale or fit_plan(area, scene.frame, line)
    paper = ink.night if scene.night else ink.paper
    painter.fillRect(area, QColor(paper))
    plot = _regions(scene.area.plot, scale)
    if underlay:
        underlay(painter, scale)
        painter.strokePath(plot, pen(ink.paper, line / 4))  # The picture may have any colour.
        painter.fillPath(scale.path(scene.ground_shade), QColor(ink.shade))
    elif not scene.night:
        painter.fillPath(plot, QColor(ink.plot))
        fill_opaque(painter, scale, scene.ground_shade, over(ink.shade, ink.plot))
        fade_outside(painter, area, plot, ink)
    if scene.contours:
        paint_contours(painter, area & plot.boundingRect(), scene.contours, scale, ink)
    if scene.modules is not None and len(scene.modules.too_steep):
        steep = scale.path(_in_sight(scene.modules.too_steep, scale, area))
        painter.fillPath(steep, _veil(ink.keep_out, 0.25))
        painter.fillPath(steep, QBrush(QColor(ink.keep_out), Qt.BrushStyle.BDiagPattern))
    painter.strokePath(plot, pen(ink.faint, line / 9))
    dashed = pen(ink.keep_out, line / 25, Qt.PenStyle.DashLine)
    painter.strokePath(_regions(scene.area.buildable, scale), dashed)
    keep_outs = _regions(scene.keep_outs, scale)
    painter.fillPath(keep_outs, _veil(ink.keep_out, 0.35))
    painter.strokePath(keep_outs, pen(ink.keep_out, line / 25))
    if scene.modules is not None:
        painter.fillPath(scale.path(scene.modules.roads), _veil(ink.road, 0.6))
    if scene.strips:
        _paint_strips(painter, area, scene.strips, scale, ink)
    if scene.modules is not None:
        for empty, mark in ((scene.modules.left_out, ink.text), (scene.modules.unwired, ink.faint)):
            places = scale.path(_in_sight(empty[..., :2], scale, area))
            painter.fillPath(places, _veil(paper, 0.6))
            painter.strokePath(places, pen(mark, line / 15, Qt.PenStyle.DotLine))
    fill_opaque(painter, scale, scene.module_shade, QColor(ink.panel_shade))
    obstacles = _regions(scene.obstacles, scale)
    painter.fillPath(obstacles, _veil(ink.obstacle, 0.6 if underlay else 1))
    painter.strokePath(obstacles, pen(ink.obstacle, line / 6))
    if not at_a_glance and area.height() > _LINES_FOR_LABELS * line:
        _paint_heights(painter, area, scene, scale, ink)
    if scene.strips and scene.strips.top_loss_pct:
        _paint_key(painter, area, scene.strips.top_loss_pct, paper, ink)
    paint_marks(painter, area, scale, scene.sun, ink, plot.boundingRect() if at_a_glance else None)
    # The window states the number of modules above the plan.
    if scene.caption and not (at_a_glance and scene.modules and "." not in scene.caption):
        _paint_caption(painter, area, localized(scene.caption), paper, ink)
    painter.restore()
    return scale


@cache
def loss_colour(step: int) -> QColor:
    stops = np.linspace(0, LOSS_STEPS - 1, len(_LOSS_COLOURS))
    return QColor(*(round(np.interp(step, stops, channel)) for channel in _LOSS_COLOURS.T))


def _regions(regions: Sequence[Region], scale: Scale) -> QPainterPath:
    return scale.path([ring for region in regions for ring in region])


def _veil(colour: str, opacity: float) -> QColor:
    veil = QColor(colour)
    veil.setAlphaF(opacity)
    return veil


def _seen(corners: Array, scale: Scale, area: QRectF) -> Array:
    pixels = scale.pixels(corners)
    low, high = (area.left(), area.top()), (area.right(), area.bottom())
    return ((pixels.max(axis=1) >= low) & (pixels.min(axis=1) <= high)).all(axis=1)


def _in_sight(corners: Array, scale: Scale, area: QRectF) -> Array:
    return corners[_seen(corners, scale, area)]


def _paint_strips(painter: QPainter, area: QRectF, strips: Strips, scale: Scale, ink: Ink) -> None:
    line, corners = painter.fontMetrics().height(), strips.corners[..., :2]
    seen = _seen(corners, scale, area)
    depth = np.hypot(*(corners[0, 3] - corners[0, 0])) * scale.pixels_per_m
    upright = depth < 1e-3
    steps = strips.step if strips.top_loss_pct else np.zeros_like(strips.step)
    for step in np.unique(steps[seen]).tolist():
        colour = loss_colour(step) if strips.top_loss_pct else QColor(ink.panel)
        outlines = corners[seen & (steps == step)]
        fill_opaque(painter, scale, outlines, colour)
        if upright:
            painter.strokePath(scale.path(outlines), pen(colour.name(), line / 8))
        elif depth > 0.4 * line:
            painter.strokePath(scale.path(outlines), pen(ink.paper, line / 30))
    cells = np.column_stack([strips.modules, np.ones_like(strips.modules)])
    paint_joints(painter, area, Shapes(corners[seen], cells[seen]), scale, ink)


def _paint_heights(
    painter: QPainter, area: QRectF, scene: SiteScene, scale: Scale, ink: Ink
) -> None:
    """Label the obstacles that are large enough on the page, as long as the labels stay apart."""
    line, taken = painter.fontMetrics().height(), list[QRectF]()
    for obstacle in scene.plot.obstacles:
        pixels = scale.pixels(np.array(obstacle.points))
        size = np.ptp(pixels, axis=0).max()
        if size < 1.2 * line:
            continue
        spot, outline = pixels.mean(axis=0), scale.path([np.array(obstacle.points)])
        if obstacle.line is not None or not outline.contains(QPointF(*spot.tolist())):
            spot = 0.75 * pixels[0] + 0.25 * pixels[1]
        label = f"↑{number(obstacle.height_m, unit='m')}"
        box = text_box(painter, label, QPointF(*spot.tolist()))
        if obstacle.line is None and np.ptp(pixels, axis=0).prod() < 2 * box.width() * line:
            box.moveTop(pixels[:, 1].max() + 0.15 * line)  # It would hide a small one.
        if area.contains(box) and not any(box.intersects(other) for other in taken):
            taken.append(box)
            write_over(painter, label, box, ink.paper, ink)


def _paint_caption(painter: QPainter, area: QRectF, text: str, paper: str, ink: Ink) -> None:
    line, wrap = painter.fontMetrics().height(), Qt.TextFlag.TextWordWrap
    room = area.adjusted(line, 0.7 * line, -17 * line, 0)  # Clear of the buttons in the corner.
    painter.fillRect(painter.boundingRect(room, wrap, text), _veil(paper, 0.85))
    painter.setPen(pen(ink.faint))
    painter.drawText(room, wrap, text)


def _paint_key(painter: QPainter, area: QRectF, top_pct: float, paper: str, ink: Ink) -> None:
    line = painter.fontMetrics().height()
    end = text_box(painter, top := number(top_pct, 0, "%"), QPointF())
    end.moveBottomRight(area.bottomRight() - QPointF(0.3 * line, 0.2 * line))
    bar = QRectF(end.left() - 4.1 * line, end.top() + 0.2 * line, 4 * line, 0.6 * line)
    is_wide = area.width() > _LINES_FOR_LONG_KEY * line  # The noon sun stands in the middle.
    title = f"Yearly loss{' to obstacles' * is_wide}: 0"
    start = text_box(painter, title, end.center())
    start.moveRight(bar.left() - 0.1 * line)
    write_over(painter, title, start, paper, ink)
    write_over(painter, top, end, paper, ink)
    for step in range(LOSS_STEPS):
        cell = bar.adjusted(step * bar.width() / LOSS_STEPS, 0, 0, 0)
        painter.fillRect(cell, loss_colour(step))
