"""A map or a roof plan under the plan: reading it, painting it, and fitting it to the ground."""

import cmath
import math

from PySide6.QtCore import QPointF
from PySide6.QtGui import QImage, QPainter

from pvdesigner.gui.drawings.canvas import Scale
from pvdesigner.gui.plan.editor.items import Changes
from pvdesigner.project.polygon import Point, PolygonPlot, bearing_deg


def paint_picture(image: QImage, plot: PolygonPlot, painter: QPainter, scale: Scale) -> None:
    size = plot.picture_pixel_m * scale.pixels_per_m
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    painter.setOpacity(0.8)
    painter.translate(scale.point(plot.picture_corner))
    painter.rotate(plot.picture_turn_deg)
    painter.scale(size, size)
    painter.drawImage(QPointF(), image)
    painter.restore()


def laid_in_view(path: str, image: QImage, scale: Scale, width: int, height: int) -> Changes:
    size = min(width / image.width(), height / image.height())
    corner = ((width - size * image.width()) / 2, (height - size * image.height()) / 2)
    return {
        "plot.picture_path": path,
        "plot.picture_pixel_m": size / scale.pixels_per_m,
        "plot.picture_corner": tuple(scale.metres(QPointF(*corner)).tolist()),
        "plot.picture_turn_deg": 0.0,
    }


def scaled(plot: PolygonPlot, first: Point, second: Point, length_m: float) -> Changes:
    """Stretch the picture about ``first``, until ``second`` is ``length_m`` away."""
    factor = length_m / math.dist(first, second)
    return _about(plot, first, factor) | {"plot.picture_pixel_m": plot.picture_pixel_m * factor}


def turned_north(plot: PolygonPlot, tail: Point, tip: Point) -> Changes:
    bearing = bearing_deg(tail, tip)
    turn = {"plot.picture_turn_deg": (plot.picture_turn_deg - bearing) % 360}
    return _about(plot, tail, cmath.rect(1, math.radians(bearing))) | turn


def moved(plot: PolygonPlot, start: Point, end: Point) -> Changes:
    corner = complex(*plot.picture_corner) + complex(*end) - complex(*start)
    return {"plot.picture_corner": (corner.real, corner.imag)}


def _about(plot: PolygonPlot, centre: Point, factor: complex) -> Changes:
    corner = complex(*centre) + factor * (complex(*plot.picture_corner) - complex(*centre))
    return {"plot.picture_corner": (corner.real, corner.imag)}
