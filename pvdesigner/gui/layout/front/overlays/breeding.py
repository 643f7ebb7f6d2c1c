"""One step of the search: the parents, their offspring, and which of both survived."""

import pyqtgraph as pg
from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QBrush, QPainter, QPen

from pvdesigner.base.arrays import Array, Columns, take
from pvdesigner.gui.layout.front.legend import Key
from pvdesigner.gui.layout.front.overlays.overlay import Overlay
from pvdesigner.gui.layout.front.scatter import DesignScatter
from pvdesigner.gui.state.selection import Result
from pvdesigner.gui.widgets.theme import mix, theme


class BreedingOverlay(Overlay):
    """A survivor's mark is an outline around its dot. A finished front is left clear."""

    def __init__(self, plot: DesignScatter) -> None:
        super().__init__(plot)
        self.parents = plot.add_scatter(1), plot.add_scatter(-1)
        self.offspring = plot.add_scatter(1), plot.add_scatter(-1)
        """Like ``parents``, the marks of those that survive and of those that drop out."""
        self.family: tuple[Columns, Columns] | None = None
        """The selected design and its parents, if it is one of the offspring."""

    def draw(self, result: Result | None) -> list[Key]:
        midway = result and result.settled and result.generation.progress < 1
        step = result.generation.breeding if result and midway else None
        self.family = None
        if step is None:
            for item in (*self.parents, *self.offspring):
                self.plot.place(item, None, 0)
            return []
        keys = self._draw("Offspring", "t1", self.offspring, step.offspring, step.offspring_survive)
        keys = self._draw("Parents", "o", self.parents, step.parents, step.parents_survive) + keys
        if self.plot.presenting:
            self.plot.place(self.parents[0], None, 0)
            lost = (~step.parents_survive).sum() + (~step.offspring_survive).sum()
            keys = [
                Key(f"{step.offspring_survive.sum()} offspring survive", "t1", keys[4].pen, need=2),
                Key(f"{lost} designs drop out", "o", None, keys[2].brush, need=2),
            ]
        selection = self.plot.selection
        child = None if selection.follows_front else selection.place_in(step.offspring)
        if child is not None:
            self.family = take(step.offspring, [child]), take(step.parents, step.bred_from[child])
            keys.append(Key("Bred from", "line", self._line()))
        return keys

    def paint(self, painter: QPainter) -> None:
        if self.family:
            child, parents = (self.plot.pixels(self.plot.points(part)) for part in self.family)
            painter.setPen(self._line())
            painter.drawLines([QLineF(*child[0], *parent) for parent in parents])

    def _draw(
        self,
        group: str,
        symbol: str,
        items: tuple[pg.ScatterPlotItem, pg.ScatterPlotItem],
        designs: Columns,
        survive: Array,
    ) -> list[Key]:
        plot, colors = self.plot, theme().colors
        is_parent = items is self.parents
        pen = pg.mkPen(colors.muted if is_parent else colors.text, width=1)
        brush = QBrush(mix(colors.muted, colors.background, 0.6))
        size = 7 if is_parent else 15  # A triangle needs more room to hold a dot.
        plot.place(items[0], take(designs, survive), size, symbol=symbol, pen=pen, brush=None)
        plot.place(
            items[1], take(designs, ~survive), 7 if is_parent else 9, symbol=symbol, brush=brush
        )
        one = "Parent" if is_parent else "Offspring"
        names = [f"{one} that {'survives' if kept else 'drops out'}" for kept in survive.tolist()]
        plot.add_members(designs, names)
        return [
            Key(f"{group}:", tight=True),
            Key(f"{survive.sum()} survive", symbol, pen, tight=True),
            Key(f"{(~survive).sum()} drop out", symbol, None, brush),
        ]

    @staticmethod
    def _line() -> QPen:
        return pg.mkPen(theme().colors.text, width=1.5 * theme().scale, style=Qt.PenStyle.DashLine)
