"""Paint contour lines, and the heights of some of them, on a plan."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from pvdesigner.gui.drawings.canvas import Ink, Scale, pen, text_box, write
from pvdesigner.gui.widgets.text import number
from pvdesigner.land.terrain.contours import Contours

_SHORTEST_LABELLED = 6
"""In lines of text."""


def paint_contours(
    painter: QPainter, area: QRectF, contours: Contours, scale: Scale, ink: Ink
) -> None:
    if not contours.lines:
        return
    line, lines = (
        painter.fontMetrics().height(),
        [scale.pixels(it.points_m) for it in contours.lines],
    )
    joined = np.ones(sum(map(len, lines)), np.int32)
    joined[np.cumsum([len(it) for it in lines]) - 1] = 0
    colour = QColor(ink.obstacle)
    colour.setAlphaF(0.45)
    stroke = pen(ink.obstacle, 0)
    stroke.setColor(colour)
    painter.strokePath(pg.arrayToQPath(*np.vstack(lines).T, connect=joined), stroke)
    room, taken = area.adjusted(2 * line, 2.5 * line, -2 * line, -2 * line), list[QRectF]()
    low, high = (room.left(), room.top()), (room.right(), room.bottom())
    for contour, pixels in zip(contours.lines, lines, strict=True):
        seen = pixels[((pixels > low) & (pixels < high)).all(axis=1)]
        if len(seen) and np.ptp(seen, axis=0).max() > _SHORTEST_LABELLED * line:
            label = number(contour.height_m, 1 if contours.interval_m < 1 else 0)
            box = text_box(painter, label, QPointF(*seen[0].tolist()))
            if not any(box.intersects(other) for other in taken):
                taken.append(box.adjusted(-2 * line, -line, 2 * line, line))
                write(painter, label, box, ink.obstacle)
