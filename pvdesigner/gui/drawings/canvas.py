"""What both views paint with: their colours, the scale from metres to pixels, and text."""

import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QByteArray, QDataStream, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from pvdesigner.base.arrays import Array
from pvdesigner.gui.widgets.theme import colors_of, mix
from pvdesigner.mountings.drawing.shapes import Point

_FARTHEST_PIXEL = 1e6
_OUTLINES_A_PATH = 16


@dataclass(frozen=True)
class Ink:
    """Colours as #rrggbb or #aarrggbb. Lit and shaded differ in lightness, not just in hue."""

    paper: str
    text: str
    faint: str
    sky: str
    night: str
    ground: str
    plot: str
    shade: str
    panel: str
    panel_shade: str
    sun: str
    mirror: str
    keep_out: str
    road: str
    obstacle: str
    handle: str


def _ink(*, dark: bool) -> Ink:
    """In the dark, lit ground is lighter than the page, so that a shadow shows on it."""
    colors = colors_of(dark=dark)
    own = {
        "night": ("#dde2ec", "#141922"),
        "ground": ("#e1e5ee", "#46536a"),
        "plot": ("#ffffff", "#445167"),
        "shade": ("#42304468", "#a0090c12"),
        "mirror": ("#a9b4bf", "#c9d2db"),
        "keep_out": ("#9aa5b8", "#8b98ad"),
        "road": ("#d9c9a8", "#8a7d62"),
        "obstacle": ("#8e9aae", "#aeb9cb"),
        "handle": ("#b8337f", "#f58fcb"),
    }
    return Ink(
        paper=colors.drawing.name(),
        text=colors.text.name(),
        faint=colors.muted.name(),
        sky=("#303b4e" if dark else colors.drawing.name()),
        panel=colors.module.name(),
        panel_shade=colors.shaded_module.name(),
        sun=colors.sun.name(),
        **{name: pair[dark] for name, pair in own.items()},
    )


LIGHT, DARK = _ink(dark=False), _ink(dark=True)


@dataclass(frozen=True)
class Scale:
    """A mapping from metres, y up, to pixels, y down, that is the same in both directions."""

    pixels_per_m: float
    origin: Point

    @classmethod
    def fitting(cls, frame: Array, box: QRectF, *, rest_on_bottom: bool = False) -> "Scale":
        """Return the largest scale at which every point of ``frame`` lies in ``box``."""
        low, high = frame.min(axis=0), frame.max(axis=0)
        room = np.maximum([box.width(), box.height()], 1)
        factor = float((room / np.maximum(high - low, 1e-3)).min())
        x, y = (low + high) / 2 * factor
        bottom = box.bottom() + low[1] * factor if rest_on_bottom else box.center().y() + y
        return cls(factor, (box.center().x() - x, bottom))

    def pixels(self, points_m: Array | Point) -> Array:
        return np.asarray(points_m) * (self.pixels_per_m, -self.pixels_per_m) + self.origin

    def point(self, point_m: Array | Point) -> QPointF:
        return QPointF(*self.pixels(point_m).tolist())

    def metres(self, pixel: QPointF) -> Array:
        return np.subtract(pixel.toTuple(), self.origin) / (self.pixels_per_m, -self.pixels_per_m)

    def path(self, outlines_m: Array | Sequence[Array]) -> QPainterPath:
        """Return outlines as one path. Overlaps are filled once; one that runs back is a hole."""
        return next(self.paths(outlines_m, len(outlines_m)), QPainterPath())

    def paths(self, outlines_m: Array | Sequence[Array], size: int) -> Iterator[QPainterPath]:
        """Yield the same in paths of so many outlines each."""
        if not len(outlines_m):
            return
        if isinstance(outlines_m, np.ndarray):
            corners, counts = outlines_m.reshape(-1, 2), np.full(*outlines_m.shape[:2])
        else:
            corners, counts = np.concatenate(outlines_m), np.fromiter(map(len, outlines_m), int)
        points = self.pixels(corners).clip(-_FARTHEST_PIXEL, _FARTHEST_PIXEL)
        lengths = counts + (counts > 2)  # An area ends where it began.
        starts = lengths.cumsum() - lengths
        along = np.arange(lengths.sum()) - starts.repeat(lengths)
        # Qt's serialised form, since adding the points singly would stall a large field.
        elements = np.empty(len(along), [("is_line", ">i4"), ("at", ">f8", 2)])
        elements["is_line"] = along > 0
        firsts = (counts.cumsum() - counts).repeat(lengths)
        elements["at"] = points[firsts + along % counts.repeat(lengths)]
        tail = struct.pack(">ii", 0, Qt.FillRule.WindingFill.value)
        for part in np.split(elements, starts[size::size]):
            content = QByteArray(struct.pack(">i", len(part)) + part.tobytes() + tail)
            QDataStream(content) >> (path := QPainterPath())
            yield path


def fill_opaque(
    painter: QPainter, scale: Scale, outlines_m: Array | Sequence[Array], colour: QColor
) -> None:
    """Fill outlines without holes. Qt's time grows with the square of a path's outlines."""
    for path in scale.paths(outlines_m, _OUTLINES_A_PATH):
        painter.fillPath(path, colour)


def over(veil: str, backdrop: str) -> QColor:
    """Return the opaque colour that a translucent one has on a backdrop."""
    return mix(QColor(backdrop), QColor(veil), QColor(veil).alphaF())


def pen(colour: str, width: float = 1.0, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    return QPen(QColor(colour), width, style, Qt.PenCapStyle.FlatCap)


def text_box(painter: QPainter, text: str, centre: QPointF) -> QRectF:
    """Return the room that one line of ``text`` takes around ``centre``."""
    metrics = painter.fontMetrics()
    box = QRectF(0, 0, metrics.horizontalAdvance(text) + 4, metrics.height())
    box.moveCenter(centre)
    return box


def write(painter: QPainter, text: str, box: QRectF, colour: str) -> None:
    painter.setPen(pen(colour))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def write_over(painter: QPainter, text: str, box: QRectF, backdrop: str, ink: Ink) -> None:
    """Write on a veil, so that lines and shadows do not cross the letters."""
    veil = QColor(backdrop)
    veil.setAlphaF(0.85)
    painter.fillRect(box, veil)
    write(painter, text, box, ink.text)


def paint_sun(painter: QPainter, box: QRectF, start: QPointF, toward: Point, ink: Ink) -> QPointF:
    """Paint the sun where a line from ``start`` leaves ``box``, and return that place."""
    radius = 0.42 * painter.fontMetrics().height()
    box = box.adjusted(2 * radius, 2 * radius, -2 * radius, -2 * radius)
    dx, dy = toward[0], -toward[1]
    room_x = (box.right() if dx > 0 else box.left()) - start.x()
    room_y = (box.bottom() if dy > 0 else box.top()) - start.y()
    distance = min(room / step for room, step in ((room_x, dx), (room_y, dy)) if abs(step) > 1e-9)
    centre = start + QPointF(dx, dy) * max(distance, 0)
    paint_sun_at(painter, centre, radius, ink)
    return centre


def paint_sun_at(painter: QPainter, centre: QPointF, radius: float, ink: Ink) -> None:
    painter.setPen(pen(ink.sun, radius / 4))
    for angle in np.arange(8) * np.pi / 4:
        spoke = QPointF(np.cos(angle), np.sin(angle)) * radius
        painter.drawLine(centre + spoke * 1.3, centre + spoke * 1.75)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(ink.sun))
    painter.drawEllipse(centre, radius, radius)
