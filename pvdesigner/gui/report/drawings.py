"""A design's side view, plan and 3-D view as figures of the report."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from pvdesigner.base.arrays import Array
from pvdesigner.gui.drawings.canvas import LIGHT, Scale, pen, text_box, write
from pvdesigner.gui.drawings.lengths import paint_lengths
from pvdesigner.gui.drawings.plan import paint_plan
from pvdesigner.gui.drawings.side import paint_side
from pvdesigner.gui.drawings.site_plan import paint_site_plan
from pvdesigner.gui.drawings.site_scene import SiteScene
from pvdesigner.gui.drawings.space.painting import paint_space
from pvdesigner.gui.drawings.space.scenes import Space
from pvdesigner.gui.drawings.sun_path import SunPath, days_of, sun_path, winter_solstice
from pvdesigner.gui.report.pages import WIDTH, Strip
from pvdesigner.gui.report.typeset import DENSE
from pvdesigner.gui.widgets.text import number
from pvdesigner.land.roofs.shapes import footprints
from pvdesigner.mountings.drawing.shapes import Drawing, ShapeRole
from pvdesigner.project.polygon import Points, PolygonPlot
from pvdesigner.weather.records import Weather

_HALF_YEAR_DAYS, _SPRING_DAYS = 183, 115


@dataclass(frozen=True)
class DrawnSun:
    date: str
    clock: str
    elevation_deg: float
    azimuth_deg: float

    @property
    def angles(self) -> tuple[float, float]:
        return self.elevation_deg, self.azimuth_deg


def noon_sun(weather: Weather) -> DrawnSun:
    """Return the sun at noon on the winter solstice, or in midsummer if that is a polar night."""
    days, winter = days_of(weather), winter_solstice(weather)
    for day in (winter, (winter + _HALF_YEAR_DAYS) % 365):
        path = sun_path(weather, int(days[np.abs(days - day).argmin()]))
        stop = path.nearest(12.0)
        if path.elevation_deg[stop] > 0:
            break
    angles = float(path.elevation_deg[stop]), float(path.azimuth_deg[stop])
    return DrawnSun(path.date, path.clock(stop), *angles)


def spring_afternoon(weather: Weather) -> tuple[SunPath, int]:
    """Return a sun that is up at any latitude, and low enough to give things a shape."""
    days, day = days_of(weather), (winter_solstice(weather) + _SPRING_DAYS) % 365
    path = sun_path(weather, int(days[np.abs(days - day).argmin()]))
    return path, path.nearest(14.0)


def space_figure(view: Space, height: float) -> Strip:
    def paint(painter: QPainter) -> None:
        painter.setFont(DENSE.font)
        paint_space(painter, QRectF(0, 0, WIDTH, height), view.lit, view.day, view.camera)

    return Strip(height, paint, keep=True)


def side_figure(drawing: Drawing, height: float) -> Strip:
    def paint(painter: QPainter) -> None:
        painter.setFont(DENSE.font)
        paint_side(painter, QRectF(0, 0, WIDTH, height), drawing, LIGHT)

    return Strip(height, paint, keep=True)


def plan_figure(drawing: Drawing | SiteScene, height: float) -> Strip:
    """The plan, with the plot's edges measured."""

    def paint(painter: QPainter) -> None:
        painter.setFont(DENSE.font)
        area, margin = QRectF(0, 0, WIDTH, height), 2.7 * DENSE.line
        scale = Scale.fitting(
            drawing.frame, area.adjusted(2 * margin, margin, -2 * margin, -margin)
        )
        if isinstance(drawing, Drawing):
            paint_plan(painter, area, drawing, LIGHT, scale)
            _measure_rectangle(painter, drawing, scale)
        else:
            paint_site_plan(painter, area, drawing, LIGHT, scale)
            for outline in _outlines(drawing.plot):
                paint_lengths(painter, scale, LIGHT, outline, closed=True)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(pen(LIGHT.faint, 0.4))
        painter.drawRect(area)

    return Strip(height, paint, keep=True)


def _outlines(plot: PolygonPlot) -> list[Points]:
    """Of a roof, only the eaves are measured, since lengths on its faces would hide the modules."""
    if not plot.has_roofs:
        return [part.outline for part in plot.parts]
    return footprints(plot.parts)


def row_lengths_m(plan: Drawing) -> tuple[float, float]:
    """Return the length of the shortest row and of the longest."""
    corners = plan.shapes[ShapeRole.PANEL].points
    lengths = np.hypot(*(corners[:, 1] - corners[:, 0]).T).tolist() or [0.0]
    return min(lengths), max(lengths)


def _measure_rectangle(painter: QPainter, drawing: Drawing, scale: Scale) -> None:
    """Measure two edges of the plot, and the other two within the setbacks."""
    plot = drawing.shapes[ShapeRole.PLOT].points[0]
    measured = [(plot, edge, "plot") for edge in (0, 1)]
    if inner := drawing.shapes.get(ShapeRole.BUILDABLE):
        measured += [(inner.points[0], edge, "within setbacks") for edge in (2, 3)]
    for corners, edge, name in measured:
        ends = corners[[edge, (edge + 1) % len(corners)]]
        label = f"{name} {number(float(np.hypot(*(ends[1] - ends[0]))), 2, 'm')}"
        _dimension(painter, scale.pixels(ends), scale.pixels(plot), label)


def _dimension(painter: QPainter, ends: Array, outline: Array, label: str) -> None:
    """Measure between ``ends`` on a line that lies clear of ``outline``. Both are on the page."""
    along = (ends[1] - ends[0]) / max(np.hypot(*(ends[1] - ends[0])), 1e-9)
    out = np.array([along[1], -along[0]])
    out *= 1 if out @ (ends.mean(axis=0) - outline.mean(axis=0)) >= 0 else -1
    clear = ((outline - ends[0]) @ out).max() + 0.7 * DENSE.line
    marks = ends + clear * out
    slash = 2.5 * (along + out)
    lines = [(marks[0], marks[1]), *zip(ends + 2 * out, marks + 3 * out, strict=True)]
    lines += [(mark - slash, mark + slash) for mark in marks]
    painter.save()
    painter.setPen(pen(LIGHT.faint, 0.8))
    painter.drawLines([QLineF(*start.tolist(), *end.tolist()) for start, end in lines])
    painter.translate(*(marks.mean(axis=0) + 0.6 * DENSE.line * out).tolist())
    painter.rotate((np.degrees(np.arctan2(along[1], along[0])) + 90.5) % 180 - 90.5)
    box = text_box(painter, label, QPointF())
    painter.fillRect(box, QColor(LIGHT.paper))  # It may lie on a shadow.
    write(painter, label, box, LIGHT.text)
    painter.restore()
