"""The area between the front and the reference point."""

import pyqtgraph as pg
from PySide6.QtGui import QBrush, QPainter

from pvdesigner.base.arrays import Columns, take
from pvdesigner.gui.layout.advice.best_known import BestKnown
from pvdesigner.gui.layout.front.legend import Key
from pvdesigner.gui.layout.front.overlays.overlay import Overlay, paint_area, tint
from pvdesigner.gui.layout.front.scatter import DesignScatter
from pvdesigner.gui.state.selection import Result
from pvdesigner.gui.widgets.text import number
from pvdesigner.gui.widgets.theme import theme


class HypervolumeOverlay(Overlay):
    """The reference point comes from the best known front, as in the Compare tab."""

    def __init__(self, plot: DesignScatter, best: BestKnown | None) -> None:
        super().__init__(plot)
        self._best = best
        self.reference = plot.add_scatter(1)
        self.outline: Columns | None = None
        """The corners of the shaded area, the reference point first."""

    def draw(self, result: Result | None) -> list[Key]:
        plot, best, colour = self.plot, self._best, theme().colors.accent
        pen, brush = pg.mkPen(colour), QBrush(colour)
        indicator = best.indicator if best and not plot.stale else None
        self.outline = indicator.outline(result.front) if indicator and result else None
        point = take(self.outline, [0]) if self.outline else None
        plot.place(self.reference, point, 14, symbol="+", brush=brush)
        if result is None or best is None or plot.stale:
            return []
        if indicator is None:
            text = "The hypervolume cannot be measured" if best.fault else "Hypervolume…"
            return [Key(text, "s", pen, tint(colour), need=6)]
        share = number(100 * indicator.share(result.front), 1, "%")
        return [
            Key(f"Hypervolume: {share} of the best known", "s", pen, tint(colour), need=6),
            Key("Reference point", "+", None, brush, need=1),
        ]

    def paint(self, painter: QPainter) -> None:
        if self.outline:
            corners = self.plot.pixels(self.plot.points(self.outline))
            paint_area(painter, corners, theme().colors.accent)
