"""The polar map of yield, with its contours, marks and key."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QImage,
    QKeyEvent,
    QLinearGradient,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPen,
    QPolygonF,
    QTransform,
)
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from pvdesigner.base.arrays import Array
from pvdesigner.gui.orientation import disc
from pvdesigner.gui.widgets.images import make_exportable
from pvdesigner.gui.widgets.text import number
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.studies.orientation.planes import Facing

_CONTOURS = {99: Qt.PenStyle.SolidLine, 95: Qt.PenStyle.DashLine}
_MARKS = {
    "best": ("Best", [(np.sin(a), -np.cos(a)) for a in np.arange(5) * 0.8 * np.pi], "#ffffff"),
    "roof": (
        "Your roof",
        [(0, -0.9), (0.8, -0.1), (0.8, 0.7), (-0.8, 0.7), (-0.8, -0.1)],
        "#ff8a3d",
    ),
}
_ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Up: (1, 0),
    Qt.Key.Key_Down: (-1, 0),
    Qt.Key.Key_Right: (0, 1),
    Qt.Key.Key_Left: (0, -1),
}
_INK = QColor("#101216")
_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip


@dataclass(frozen=True, eq=False)
class MapContent:
    """What one map shows."""

    caption: str
    map_w: Array
    best: Facing
    best_w: float
    """The surface's own maximum, which its contours refer to."""
    scale_w: tuple[float, float]
    """The powers at the two ends of the colour scale."""


class PolarMap(QWidget):
    """Yield over tilt and azimuth. A click or an arrow key asks to move the roof."""

    roof_chosen = Signal(float, float)
    """Tilt and azimuth in degrees."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.title = title
        self.surface: MapContent | None = None
        self.roof: Facing | None = None
        self.contours: dict[int, list[QPolygonF]] = {}
        self._placeholder = ""
        self._fractions = np.zeros((1, 1))
        self._picture = QImage()
        self.setMinimumSize(200, 240)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        make_exportable(self, title)
        theme().changed.connect(self._recolour)

    def set_surface(self, surface: MapContent | None, placeholder: str = "") -> None:
        self.surface, self._placeholder, self.contours = surface, placeholder, {}
        if surface is not None:
            square, (low_w, high_w) = disc.to_square(surface.map_w), surface.scale_w
            self._fractions = (square - low_w) / (high_w - low_w)
            self.contours = {p: disc.contour(square, surface.best_w * p / 100) for p in _CONTOURS}
        self._recolour()

    def set_roof(self, roof: Facing | None) -> None:
        self.roof = roof
        self.update()

    def position_of(self, plane: Facing) -> QPointF:
        return self._to_screen().map(disc.point_of(plane))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (node := self._node_under(event)):
            self.roof_chosen.emit(*node)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        text = ""
        if self.surface is not None and (node := self._node_under(event)):
            power_w = self.surface.map_w[node]
            share = number(100 * power_w / self.surface.best_w, 1, "%")
            text = (
                f"Tilt {node[0]}°, azimuth {node[1]}°\n{number(power_w, 2, 'W')}, {share} of best"
            )
        QToolTip.showText(event.globalPosition().toPoint(), text, self)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.surface is None or event.key() not in _ARROWS:
            super().keyPressEvent(event)
            return
        step = 10 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1
        (steeper, clockwise), start = _ARROWS[event.key()], self.roof or self.surface.best
        tilt_deg = min(max(round(start.tilt_deg) + step * steeper, 0), 90)
        self.roof_chosen.emit(tilt_deg, (round(start.azimuth_deg or 0) + step * clockwise) % 360)

    def paintEvent(self, event: QPaintEvent) -> None:
        colors, line = theme().colors, self.fontMetrics().height()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.fillRect(self.rect(), colors.background)
            if self.hasFocus():
                painter.setPen(colors.accent)
                painter.drawRect(self.rect())
            self._paint_heading(painter, line)
            if self.surface is None:
                painter.setPen(colors.muted)
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(16, 0, -16, 0), flags, self._placeholder)
                return
            self._paint_disc(painter)
            self._paint_axes(painter, line)
            for name, plane in (("best", self.surface.best), ("roof", self.roof)):
                if plane is not None:
                    _paint_mark(painter, name, self.position_of(plane), 0.5 * line)
            self._paint_scale(painter, self.surface, line)
            self._paint_key(painter, line)

    def _recolour(self) -> None:
        self._picture = disc.picture(self._fractions)
        self.update()

    def _to_screen(self) -> QTransform:
        line = self.fontMetrics().height()
        room = QRectF(self.rect()).adjusted(2.3 * line, 3.5 * line, -2.3 * line, -4.9 * line)
        per_degree = max(min(room.width(), room.height()), 20) / 180
        return QTransform(per_degree, 0, 0, per_degree, room.center().x(), room.center().y())

    def _node_under(self, event: QMouseEvent) -> tuple[int, int] | None:
        point = self._to_screen().inverted()[0].map(event.position())
        return disc.node_at(point) if self.surface else None

    def _paint_heading(self, painter: QPainter, line: int) -> None:
        bold = self.font()
        bold.setBold(True)
        lines = [(self.title, bold, theme().colors.text)]
        if self.surface is not None:
            lines.append((self.surface.caption, self.font(), theme().colors.muted))
        for index, (text, font, color) in enumerate(lines):
            painter.setFont(font)
            painter.setPen(color)
            text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, self.width())
            painter.drawText(QRectF(0, (index + 0.2) * line, self.width(), line), _CENTRED, text)
        painter.setFont(self.font())

    def _paint_disc(self, painter: QPainter) -> None:
        to_screen, reach = self._to_screen(), disc.REACH_DEG + 0.5
        rim = QPainterPath()
        rim.addEllipse(to_screen.mapRect(QRectF(-90, -90, 180, 180)))
        square = to_screen.mapRect(QRectF(-reach, -reach, 2 * reach, 2 * reach))
        # SVG export ignores clipping, so the corners are painted over instead.
        corners = QPainterPath()
        corners.addRect(square.adjusted(-2, -2, 2, 2))
        corners.addPath(rim)
        painter.drawImage(square, self._picture)
        for percent, lines in self.contours.items():
            painter.setPen(QPen(_INK, 1.6, _CONTOURS[percent]))
            for contour in lines:
                painter.drawPolyline(to_screen.map(contour))
        painter.fillPath(corners, theme().colors.background)
        painter.strokePath(rim, QPen(theme().colors.muted))

    def _paint_axes(self, painter: QPainter, line: int) -> None:
        centre = self.position_of(Facing(0, None))
        painter.setPen(QColor(255, 255, 255, 90))
        for tilt_deg in (30, 60):
            radius = tilt_deg * self._to_screen().m11()
            painter.drawEllipse(centre, radius, radius)
        # The rings are labelled on the side that faces away from the best plane, which is dark.
        assert self.surface is not None
        away_deg = 0 if disc.point_of(self.surface.best).y() >= 0 else 180
        for turn_deg in range(45, 360, 45):
            painter.drawLine(centre, self.position_of(Facing(90, away_deg + turn_deg)))

        def label(text: str, at: QPointF) -> None:
            painter.drawText(QRectF(at, at), _CENTRED, text)

        painter.setPen(theme().colors.text)
        for azimuth_deg, text in ((0, "N 0°"), (90, "E\n90°"), (180, "S 180°"), (270, "W\n270°")):
            outward = disc.point_of(Facing(line * (1.15 if "\n" in text else 0.65), azimuth_deg))
            label(text, self.position_of(Facing(90, azimuth_deg)) + outward)
        painter.setPen(QColor("white"))
        for tilt_deg in (30, 60):
            outward = disc.point_of(Facing(0.55 * line, away_deg))
            label(f"tilt {tilt_deg}°", self.position_of(Facing(tilt_deg, away_deg)) + outward)

    def _paint_scale(self, painter: QPainter, surface: MapContent, line: int) -> None:
        width = min(self.width() - 5 * line, 18 * line)
        bar = QRectF((self.width() - width) / 2, self.height() - 3.3 * line, width, 0.6 * line)
        gradient = QLinearGradient(bar.topLeft(), bar.topRight())
        for place in np.linspace(0, 1, 21):
            gradient.setColorAt(place, disc.shade(place))
        painter.fillRect(bar, gradient)
        painter.setPen(theme().colors.text)
        low_w, high_w = surface.scale_w
        for place in (0, 0.5, 1):
            text = number(low_w + place * (high_w - low_w), 1 if high_w > 5 else None, "W")
            if place == 0 and surface.map_w.min() < low_w - 1e-6 * high_w:
                text = f"≤ {text}"
            at = QPointF(bar.left() + place * width, bar.bottom() + 0.6 * line)
            painter.drawText(QRectF(at, at), _CENTRED, text)

    def _paint_key(self, painter: QPainter, line: int) -> None:
        entries: dict[int | str, str] = {percent: f"{percent} %" for percent in _CONTOURS}
        entries |= {name: _MARKS[name][0] for name in _MARKS if name == "best" or self.roof}
        widths = [self.fontMetrics().horizontalAdvance(t) + 1.9 * line for t in entries.values()]
        x, y = (self.width() - sum(widths) + 0.5 * line) / 2, self.height() - 0.8 * line
        for (entry, text), width in zip(entries.items(), widths, strict=True):
            if isinstance(entry, str):
                _paint_mark(painter, entry, QPointF(x + 0.7 * line, y), 0.45 * line)
            else:
                painter.setPen(QPen(theme().colors.text, 1.6, _CONTOURS[entry]))
                painter.drawLine(QPointF(x, y), QPointF(x + 1.1 * line, y))
            painter.setPen(theme().colors.text)
            box = QRectF(x + 1.35 * line, y - line / 2, width, line)
            painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, text)
            x += width


def _paint_mark(painter: QPainter, name: str, at: QPointF, size: float) -> None:
    _, corners, color = _MARKS[name]
    shape = QPainterPath()
    shape.setFillRule(Qt.FillRule.WindingFill)
    shape.addPolygon(QPolygonF([at + QPointF(x, y) * size for x, y in corners]))
    shape.closeSubpath()
    painter.strokePath(shape, QPen(_INK, 2.4))
    painter.fillPath(shape, QColor(color))
