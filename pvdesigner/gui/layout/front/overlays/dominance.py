"""The designs that beat the selected one, and the corner of the plot in which they lie."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QPainter

from pvdesigner.base.arrays import Columns, join, take
from pvdesigner.gui.layout.front.legend import Key
from pvdesigner.gui.layout.front.overlays.overlay import Overlay, paint_area, tint
from pvdesigner.gui.layout.front.scatter import DesignScatter
from pvdesigner.gui.state.selection import Result
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.project.alternatives import COLUMN
from pvdesigner.studies.layout.search import pareto


class DominanceOverlay(Overlay):
    """It appears once the user has chosen a design, unless that breaks a limit."""

    def __init__(self, plot: DesignScatter) -> None:
        super().__init__(plot)
        self.better = plot.add_scatter(1)
        self._corner: Columns | None = None

    def draw(self, result: Result | None) -> list[Key]:
        plot, colour = self.plot, theme().colors.good
        pen = pg.mkPen(colour, width=2 * theme().scale)
        self._corner = None
        if result and result.settled and not (plot.stale or plot.selection.follows_front):
            on_show = self._on_show(result)
            self._corner = self._selected(on_show)
        if result is None or self._corner is None:
            plot.place(self.better, None, 0)
            hint = Key("Click a design to see which beat it", "o", pen, tint(colour), need=0)
            return [hint] if result else []
        values = result.study.objective_values
        better = take(on_show, pareto.dominates(values(on_show), values(self._corner)[0]))
        better = take(better, np.unique(values(better), axis=0, return_index=True)[1])
        plot.place(self.better, better, 13, pen=pen, brush=None)
        count = len(better["feasible"])
        subject = {0: "No design beats", 1: "1 design beats"}.get(count, f"{count} designs beat")
        return [Key(f"{subject} the chosen one", "o", pen, tint(colour), need=5)]

    def paint(self, painter: QPainter) -> None:
        plot, study = self.plot, self.plot.selection.study
        if self._corner is None or study is None:
            return
        up, right = study.objectives
        box = plot.plotItem.vb.sceneBoundingRect().adjusted(-2, -2, 2, 2)
        here = plot.pixels(plot.points(self._corner))[0]
        x, y = np.clip(here, box.topLeft().toTuple(), box.bottomRight().toTuple())
        far_x = box.right() if right.maximize else box.left()
        far_y = box.top() if up.maximize else box.bottom()
        if np.isfinite(here).all():
            corners = np.array([(x, y), (far_x, y), (far_x, far_y), (x, far_y)])
            paint_area(painter, corners, theme().colors.good)

    def _on_show(self, result: Result) -> Columns:
        """Return the feasible designs that the plot has drawn. Some are there twice."""
        study = result.study
        names = ["feasible", *(column.name for column in study.objectives)]
        names += [variable.name for variable in study.variables]
        names += [COLUMN] * (COLUMN in result.front)
        names = [name for name in names if name in result.front]  # One left out has no columns.
        tables = [layer.designs for layer in self.plot.layers if not layer.earlier]
        tables = [table for table in tables if table.keys() >= set(names)]
        designs = join({name: result.front[name] for name in names}, *tables)
        return take(designs, designs["feasible"])

    def _selected(self, on_show: Columns) -> Columns | None:
        """Prefer the search's own score: a new one may differ by rounding, and beat its twin."""
        selection = self.plot.selection
        if (place := selection.place_in(on_show)) is not None:
            return take(on_show, [place])
        score = selection.score
        usable = score and score.values and score.keeps_limits and not selection.is_scoring
        return self.plot.selected() if usable else None
