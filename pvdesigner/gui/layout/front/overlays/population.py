"""The members that are not on the front: dominated ones with their rank, and infeasible ones."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QBrush, QPainter

from pvdesigner.base.arrays import Columns, take
from pvdesigner.gui.layout.front.legend import Key
from pvdesigner.gui.layout.front.overlays.overlay import Overlay
from pvdesigner.gui.layout.front.scatter import DesignScatter
from pvdesigner.gui.state.selection import Result
from pvdesigner.gui.widgets.theme import theme

_MOST_RANK_LABELS = 300


class PopulationOverlay(Overlay):
    def __init__(self, plot: DesignScatter) -> None:
        super().__init__(plot)
        self.dominated, self.infeasible = plot.add_scatter(0), plot.add_scatter(0)
        self._ranked: Columns | None = None

    def draw(self, result: Result | None) -> list[Key]:
        plot, colors = self.plot, theme().colors
        members = result.generation.population if result else None
        self._ranked = take(members, members["rank"] > 1) if members else None
        infeasible = take(members, members["rank"] == 0) if members else None
        pen, brush = pg.mkPen(colors.muted), QBrush(colors.error)
        plot.place(self.dominated, self._ranked, 7, pen=pen, brush=None)
        plot.place(self.infeasible, infeasible, 8, symbol="x", brush=brush)
        if self._ranked is None or infeasible is None:
            return []
        ranks, broken = self._ranked["rank"].tolist(), len(infeasible["rank"])
        plot.add_members(self._ranked, [f"Dominated, rank {rank}" for rank in ranks])
        plot.add_members(infeasible, ["Infeasible member"] * broken)
        return [
            Key(f"{len(ranks)} dominated, with rank", "o", pen, need=3),
            Key(f"{broken} infeasible", "x", None, brush, need=4 if broken else 0),
        ]

    def paint(self, painter: QPainter) -> None:
        plot, ranked, result = self.plot, self._ranked, self.plot.selection.result
        if not (ranked and result and result.settled) or len(ranked["rank"]) > _MOST_RANK_LABELS:
            return
        painter.setPen(theme().colors.muted)
        corners = plot.pixels(plot.points(ranked)) + np.array([5, 10]) * theme().scale
        taken: list[QRectF] = []
        for (x, y), rank in zip(corners.tolist(), ranked["rank"].tolist(), strict=False):
            room = QRectF(painter.fontMetrics().tightBoundingRect(str(rank))).translated(x, y)
            if not any(room.intersects(other) for other in taken):
                taken.append(room.adjusted(-2, -1, 2, 1))
                painter.drawText(QPointF(x, y), str(rank))
