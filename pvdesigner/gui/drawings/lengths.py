"""Write the lengths of a shape's sides beside them."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter

from pvdesigner.gui.drawings.canvas import Ink, Scale, text_box, write_over
from pvdesigner.gui.widgets.text import number
from pvdesigner.project.polygon import Point, bearing_deg


def sides_of(points: Sequence[Point], closed: bool) -> list[tuple[Point, Point]]:
    return list(zip(points, [*points[1:], *points[: int(closed)]], strict=False))


def paint_lengths(
    painter: QPainter,
    scale: Scale,
    ink: Ink,
    points: Sequence[Point],
    *,
    closed: bool,
    with_bearing: bool = False,
) -> None:
    """Write each side's length outside the shape, and the last one's bearing if wanted."""
    sides, taken = sides_of(points, closed), list[QRectF]()
    turning = sum(a[0] * b[1] - b[0] * a[1] for a, b in sides_of(points, True))
    for at, (start, end) in reversed(list(enumerate(sides))):
        length_m, is_live = math.dist(start, end), with_bearing and at == len(sides) - 1
        if length_m * scale.pixels_per_m < (1 if is_live else 1.3 * painter.fontMetrics().height()):
            continue
        label = number(length_m, 2, "m")
        if is_live:
            label += f" at {number(bearing_deg(start, end), 1, '°')}"
        line = QLineF(scale.point(start), scale.point(end))
        normal = line.normalVector().unitVector()
        out = QPointF(normal.dx(), normal.dy()) * (-1 if turning >= 0 else 1)
        box = text_box(painter, label, line.center())
        clear = (box.width() * abs(out.x()) + box.height() * abs(out.y())) / 2 + 0.5 * box.height()
        box.translate(out * clear)
        if not any(box.intersects(other) for other in taken):
            taken.append(box)
            write_over(painter, label, box, ink.paper, ink)
