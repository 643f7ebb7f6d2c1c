"""A plot of groups of designs, with their letters, their arrows and a legend."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QPainter, QPen, QPolygonF, QResizeEvent

from pvdesigner.base.arrays import Array, Columns, count
from pvdesigner.gui.inside.marks import Arrow, Look, MarkGroup
from pvdesigner.gui.layout.front import legend
from pvdesigner.gui.layout.front.legend import Key
from pvdesigner.gui.widgets.plot import Plot
from pvdesigner.gui.widgets.theme import mix, theme

_PADDING = 0.07


@dataclass(frozen=True)
class _Style:
    symbol: str
    size: float
    pen: QPen | None = None
    brush: QBrush | None = None


def _style(look: Look) -> _Style:
    colors, orange = theme().colors, theme().series(1)
    grey = mix(colors.muted, colors.background, 0.55)
    ink = pg.mkPen(colors.text, width=1.5)
    return {
        Look.CROWD: _Style("o", 7, brush=QBrush(grey)),
        Look.FIRST: _Style("o", 8, brush=QBrush(colors.accent)),
        Look.SECOND: _Style("s", 7, brush=QBrush(colors.good)),
        Look.PARENT: _Style("o", 13, ink, QBrush(colors.accent)),
        Look.DRAFT: _Style("d", 15, pg.mkPen(orange, width=2), QBrush(colors.background)),
        Look.OFFSPRING: _Style("star", 20, ink, QBrush(orange)),
        Look.BROOD: _Style("t1", 9, brush=QBrush(mix(orange, colors.background, 0.3))),
        Look.LOST: _Style("o", 6, pg.mkPen(colors.muted)),
        Look.TRACE: _Style("o", 2.5, brush=QBrush(colors.text)),
        Look.BROKEN: _Style("x", 8, brush=QBrush(colors.error)),
    }[look]


class GroupPlot(Plot):
    def __init__(self, name: str) -> None:
        self.keys: list[Key] = []
        super().__init__(name)
        self.names = ("", "")
        """The columns that are plotted to the right and upward."""
        self.groups: Sequence[MarkGroup] = ()
        self.arrows: Sequence[Arrow] = ()
        self.joins_fronts = self.shows_legend = True
        self.dots: list[pg.ScatterPlotItem] = []
        """The marks of each group."""
        self.setMinimumSize(160, 140)
        self.plotItem.hideButtons()
        self.plotItem.vb.disableAutoRange()
        self.setMouseEnabled(x=False, y=False)

    def show_groups(self, groups: Sequence[MarkGroup], arrows: Sequence[Arrow] = ()) -> None:
        self.groups, self.arrows = groups, arrows
        while len(self.dots) < len(groups):
            self.dots.append(pg.ScatterPlotItem())
            self.addItem(self.dots[-1], ignoreBounds=True)
        for spare in self.dots[len(groups) :]:
            spare.clear()
        self.keys = []
        for group, dots in zip(groups, self.dots, strict=False):
            style, points = _style(group.look), self.points(group.designs)
            growth = 1 if group.sizes is None or not len(points) else 0.6 + 1.4 * group.sizes
            size = style.size * growth * theme().scale ** 0.7
            dots.setData(
                *points.T, symbol=style.symbol, size=size, pen=style.pen, brush=style.brush
            )
            if group.name and count(group.designs):
                self.keys.append(Key(group.name, style.symbol, style.pen, style.brush))
        self._make_room()
        self.scene().update()

    def points(self, designs: Columns) -> Array:
        """Return the designs' coordinates with shape (designs, 2), or none if a column lacks."""
        if not all(name in designs for name in self.names):
            return np.empty((0, 2))
        points = np.column_stack([designs[name] for name in self.names]).astype(float)
        return np.where(np.isfinite(points), points, np.nan)

    def frame(self, points: Array) -> None:
        points = points[np.isfinite(points).all(axis=1)]
        if len(points):
            low, high = points.min(axis=0), points.max(axis=0)
            margin = _PADDING * np.where(high > low, high - low, np.abs(high) + 1)
            ranges = np.transpose([low - margin, high + margin])
            self.setRange(xRange=ranges[0], yRange=ranges[1], padding=0)

    def restyle(self) -> None:
        super().restyle()
        self.show_groups(self.groups, self.arrows)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.keys:
            self._make_room()

    def drawForeground(self, painter: QPainter, exposed: QRectF) -> None:
        painter.setFont(theme().font())
        if self.shows_legend:
            legend.paint_keys(painter, self.keys, self._key_boxes())
        painter.setClipRect(self.plotItem.vb.sceneBoundingRect())
        for group in self.groups:
            if group.is_front and self.joins_fronts:
                self._join(painter, group)
        for arrow in self.arrows:
            for start, end in zip(self._pixels(arrow.start), self._pixels(arrow.end), strict=False):
                _paint_arrow(painter, QLineF(start, end), is_guide=arrow.is_guide)
        painter.setClipping(False)
        painter.setFont(theme().font("title", strong=True))
        painter.setPen(theme().colors.text)
        for group in self.groups:
            for text, at in zip(group.labels, self._pixels(group.designs), strict=False):
                width = painter.fontMetrics().horizontalAdvance(text)
                painter.drawText(at - QPointF(width / 2, theme().px(10)), text)

    def _join(self, painter: QPainter, group: MarkGroup) -> None:
        brush = _style(group.look).brush
        painter.setPen(QPen(brush or QBrush(), 1))
        painter.drawPolyline(QPolygonF(sorted(self._pixels(group.designs), key=QPointF.x)))

    def _pixels(self, designs: Columns) -> list[QPointF]:
        to_scene = self.plotItem.vb.mapViewToScene
        return [to_scene(QPointF(x, y)) for x, y in self.points(designs).tolist()]

    def _key_boxes(self) -> list[QRectF]:
        return legend.arrange(self.keys, self.fontMetrics(), self.width(), 2)

    def _make_room(self) -> None:
        top = max((box.bottom() for box in self._key_boxes()), default=0)
        self.plotItem.layout.setContentsMargins(4, top + 8, 12, 4)


def _paint_arrow(painter: QPainter, line: QLineF, *, is_guide: bool) -> None:
    clear = theme().px(7)
    if not line.length() > 1.5 * clear:
        return
    line.setLength(line.length() - clear)
    colour = theme().colors.text if is_guide else theme().series(1)
    pen = QPen(colour, theme().px(1.3 if is_guide else 2))
    pen.setStyle(Qt.PenStyle.DashLine if is_guide else Qt.PenStyle.SolidLine)
    painter.setPen(pen)
    painter.drawLine(line)
    pen.setStyle(Qt.PenStyle.SolidLine)
    painter.setPen(pen)
    for turn in (-155, 155):
        painter.drawLine(QLineF.fromPolar(1.3 * clear, line.angle() + turn).translated(line.p2()))
