"""The compass around the 3-D view's ground, and the sun on its arc above it."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF

from pvdesigner.base.arrays import Array
from pvdesigner.gui.drawings.canvas import Ink, Scale, pen, text_box, write, write_over
from pvdesigner.gui.drawings.space.camera import Camera
from pvdesigner.gui.drawings.space.scenes import Day
from pvdesigner.gui.drawings.sun_path import SunPath
from pvdesigner.simulation.drawing.sunlit import direction
from pvdesigner.simulation.drawing.world import Site

_LABELLED_HOURS = (9, 12, 15)
_TOLD_APART_DEG = 5


def arc_points(site: Site, path: SunPath) -> Array:
    """Return each stop of a path on a dome over the ground."""
    return site.centre + site.radius_m * direction(path.elevation_deg, path.azimuth_deg)


def paint_compass(painter: QPainter, site: Site, camera: Camera, scale: Scale, ink: Ink) -> None:
    line, middle = painter.fontMetrics().height(), scale.point(camera.flat(site.centre))
    for bearing_deg, letter in zip((0, 90, 180, 270), "NESW", strict=True):
        spot = site.centre + site.radius_m * direction(0.0, float(bearing_deg))
        spot[2] = site.ground(spot[:1], spot[1:2])[0]
        edge = scale.point(camera.flat(spot))
        box = text_box(painter, letter, edge + _unit(edge - middle) * 0.8 * line)
        write(painter, letter, box, ink.faint)


def paint_arcs(
    painter: QPainter, site: Site, day: Day, camera: Camera, scale: Scale, ink: Ink
) -> None:
    line, path = painter.fontMetrics().height(), day.path
    middle = scale.point(camera.flat(site.centre))

    def stroke(of: SunPath, width: float, style: Qt.PenStyle) -> list[QPointF]:
        spots = [QPointF(*it) for it in scale.pixels(camera.flat(arc_points(site, of))).tolist()]
        painter.setPen(pen(ink.sun, width, style))
        painter.drawPolyline(QPolygonF([spots[at] for at in np.flatnonzero(of.elevation_deg > 0)]))
        return spots

    def label(text: str, spot: QPointF, distance: float) -> None:
        box, outward = text_box(painter, text, spot), _unit(spot - middle)
        reach = QPointF(box.width() / 2 + distance, line / 2 + distance)
        box.translate(outward.x() * reach.x(), outward.y() * reach.y())
        write_over(painter, text, box, ink.paper, ink)

    if (other := day.midsummer).elevation_deg.max() > path.elevation_deg.max() + _TOLD_APART_DEG:
        spots = stroke(other, line / 18, Qt.PenStyle.DashLine)
        label(other.date, spots[int(other.elevation_deg.argmax())], 0.2 * line)
    spots = stroke(path, line / 10, Qt.PenStyle.SolidLine)
    sun = spots[day.stop]
    for hour in range(24):
        stop = path.nearest(hour)
        if path.elevation_deg[stop] > 0:
            _disc(painter, spots[stop], 0.16 * line, ink.sun)
            if hour in _LABELLED_HOURS and (spots[stop] - sun).manhattanLength() > 4.5 * line:
                label(path.clock(stop), spots[stop], 0.3 * line)
    if path.elevation_deg[day.stop] > 0:
        _disc(painter, sun, 0.55 * line, ink.sun)
        painter.setPen(pen(ink.sun, line / 8))
        for angle in np.arange(8) * np.pi / 4:
            spoke = QPointF(np.cos(angle), np.sin(angle)) * line
            painter.drawLine(sun + spoke * 0.75, sun + spoke * 1.0)
        label(path.clock(day.stop), sun, 1.1 * line)


def _disc(painter: QPainter, centre: QPointF, radius: float, colour: str) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colour))
    painter.drawEllipse(centre, radius, radius)


def _unit(step: QPointF) -> QPointF:
    return step / max(float(np.hypot(step.x(), step.y())), 1e-9)
