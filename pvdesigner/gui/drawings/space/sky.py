"""The compass around the 3-D view's ground, and the sun on its arc above it."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF

from pvdesigner.base.arrays import Array
from pvdesigner.gui.drawings.canvas import Ink, Scale, pen, text_box, write, write_over
from pvdesigner.gui.drawings.space.camera import Camera
from pvdesigner.gui.drawings.space.scenes import Day
from pvdesigner.gui.drawings.sun_path import SunPath
from pvdesigner.simulation.drawing.sunlit import direction
from pvdesigner.simulation.drawing.world import Scenery

_LABELLED_HOURS = (9, 12, 15)
_TOLD_APART_DEG = 5


def arc_points(site: Scenery, path: SunPath) -> Array:
    """Return each stop of a path on a dome over the ground."""
    return site.centre + site.radius_m * direction(path.elevation_deg, path.azimuth_deg)


def paint_compass(painter: QPainter, site: Scenery, camera: Camera, scale: Scale, ink: Ink) -> None:
    for letter, box in _compass(painter, site, camera, scale).items():
        write(painter, letter, box, ink.faint)


def _compass(painter: QPainter, site: Scenery, camera: Camera, scale: Scale) -> dict[str, QRectF]:
    line, middle = painter.fontMetrics().height(), scale.point(camera.flat(site.centre))
    boxes = {}
    for bearing_deg, letter in zip((0, 90, 180, 270), "NESW", strict=True):
        spot = site.centre + site.radius_m * direction(0.0, float(bearing_deg))
        spot[2] = site.ground(spot[:1], spot[1:2])[0]
        edge = scale.point(camera.flat(spot))
        boxes[letter] = text_box(painter, letter, edge + _unit(edge - middle) * 0.8 * line)
    return boxes


def paint_arcs(
    painter: QPainter,
    site: Scenery,
    day: Day,
    camera: Camera,
    scale: Scale,
    ink: Ink,
    *,
    near: bool,
) -> None:
    """Paint the stretches on the viewer's side of the dome, or those that the site may hide."""
    line = painter.fontMetrics().height()
    arcs = [(day.path, line / 10, Qt.PenStyle.SolidLine)]
    if _shows_midsummer(day):
        arcs.append((day.midsummer, line / 18, Qt.PenStyle.DashLine))
    for path, width, style in arcs:
        points = arc_points(site, path)
        is_near, is_up = (points - site.centre) @ camera.toward > 0, path.elevation_deg > 0
        steps = np.flatnonzero(is_up[:-1] & is_up[1:] & (is_near[:-1] == near))
        pixels = scale.pixels(camera.flat(points))
        painter.setPen(pen(ink.sun, width, style))
        for run in filter(len, np.split(steps, np.flatnonzero(np.diff(steps) > 1) + 1)):
            spots = pixels[run[0] : run[-1] + 2].tolist()
            painter.drawPolyline(QPolygonF([QPointF(*it) for it in spots]))


def _shows_midsummer(day: Day) -> bool:
    return bool(day.midsummer.elevation_deg.max() > day.path.elevation_deg.max() + _TOLD_APART_DEG)


def paint_sun(
    painter: QPainter, site: Scenery, day: Day, camera: Camera, scale: Scale, ink: Ink
) -> None:
    """Paint the sun, and mark the hours on its arc."""
    line, path = painter.fontMetrics().height(), day.path
    middle = scale.point(camera.flat(site.centre))
    letters = _compass(painter, site, camera, scale).values()

    def spots_of(of: SunPath) -> list[QPointF]:
        return [QPointF(*it) for it in scale.pixels(camera.flat(arc_points(site, of))).tolist()]

    def label(text: str, spot: QPointF, distance: float, *, always: bool = False) -> None:
        box, outward = text_box(painter, text, spot), _unit(spot - middle)
        reach = QPointF(box.width() / 2 + distance, line / 2 + distance)
        box.translate(outward.x() * reach.x(), outward.y() * reach.y())
        if always or not any(box.intersects(letter) for letter in letters):
            write_over(painter, text, box, ink.paper, ink)

    if _shows_midsummer(day):
        other = day.midsummer
        label(other.date, spots_of(other)[int(other.elevation_deg.argmax())], 0.2 * line)
    spots = spots_of(path)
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
        label(path.clock(day.stop), sun, 1.1 * line, always=True)


def _disc(painter: QPainter, centre: QPointF, radius: float, colour: str) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colour))
    painter.drawEllipse(centre, radius, radius)


def _unit(step: QPointF) -> QPointF:
    return step / max(float(np.hypot(step.x(), step.y())), 1e-9)
