"""A map over tilt and azimuth as a disc: flat at the centre, upright at the rim, north up.

Points of the disc are in degrees of tilt, x to the east and y to the south, as on a screen.
"""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QImage, QPolygonF

from pvdesigner.base.arrays import Array
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.studies.orientation.planes import Facing

REACH_DEG = 92
"""Half the side of the square that a disc is sampled on: past the rim, so contours leave it."""
_AXIS_DEG = np.arange(-REACH_DEG, REACH_DEG + 1.0)


def point_of(plane: Facing) -> QPointF:
    bearing = np.radians(plane.azimuth_deg or 0.0)
    return QPointF(np.sin(bearing), -np.cos(bearing)) * plane.tilt_deg


def node_at(point: QPointF) -> tuple[int, int] | None:
    """Return the whole degrees of tilt and azimuth at a point, or None outside the disc."""
    tilt_deg = round(float(np.hypot(point.x(), point.y())))
    azimuth_deg = round(float(np.degrees(np.arctan2(point.x(), -point.y())))) % 360
    return (min(tilt_deg, 90), azimuth_deg) if tilt_deg <= REACH_DEG else None


def to_square(grid: Array) -> Array:
    """Interpolate a map over the 1° grid onto the square around the disc, indexed by y and x."""
    x, y = np.meshgrid(_AXIS_DEG, _AXIS_DEG)
    tilt, azimuth = np.minimum(np.hypot(x, y), 90), np.degrees(np.arctan2(x, -y)) % 360
    row, column = np.minimum(tilt.astype(int), 89), azimuth.astype(int)
    outward, onward = tilt - row, azimuth - column

    def along(ring: Array) -> Array:
        return grid[ring, column % 360] * (1 - onward) + grid[ring, (column + 1) % 360] * onward

    return along(row) * (1 - outward) + along(row + 1) * outward


def contour(square: Array, level: float) -> list[QPolygonF]:
    """Return the lines on which the square has this value."""
    rows, columns = np.nonzero(square >= level)
    if not len(rows):
        return []
    top, left = max(rows.min() - 1, 0), max(columns.min() - 1, 0)
    # Tracing is a Python loop, so it gets only the part that holds the contour.
    part = square[top : rows.max() + 2, left : columns.max() + 2]
    corner = QPointF(left, top) - QPointF(1, 1) * (REACH_DEG + 0.5)
    lines = pg.isocurve(part, level, connected=True)
    return [QPolygonF([corner + QPointF(x, y) for y, x in line]) for line in lines]


def shade(fraction: float) -> QColor:
    """Return the colour of a place on the scale, from 0 at its foot to 1 at the best plane."""
    # Squaring spends most of the colours on the planes that are worth building.
    return theme().ramp(fraction**2)


def picture(fractions: Array) -> QImage:
    """Colour a square of places on the scale."""
    levels = np.ascontiguousarray(np.rint(255 * fractions.clip(0, 1)), dtype=np.uint8)
    height, width = levels.shape
    image = QImage(levels.data, width, height, width, QImage.Format.Format_Indexed8)
    image.setColorTable([shade(level / 255).rgb() for level in range(256)])
    return image.convertToFormat(QImage.Format.Format_RGB32)
