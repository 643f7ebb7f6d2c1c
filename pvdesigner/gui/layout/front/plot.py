"""The live Pareto front, with everything that can be laid over it."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QPainter, QResizeEvent
from PySide6.QtWidgets import QApplication

from pvdesigner.base.arrays import Array, Columns, row, take
from pvdesigner.gui.layout.advice.best_known import BestKnown
from pvdesigner.gui.layout.front import labels, legend
from pvdesigner.gui.layout.front.colouring import Colouring, colouring_of
from pvdesigner.gui.layout.front.legend import Key
from pvdesigner.gui.layout.front.overlays.breeding import BreedingOverlay
from pvdesigner.gui.layout.front.overlays.dominance import DominanceOverlay
from pvdesigner.gui.layout.front.overlays.hypervolume import HypervolumeOverlay
from pvdesigner.gui.layout.front.overlays.population import PopulationOverlay
from pvdesigner.gui.layout.front.scatter import DesignScatter, PointLayer
from pvdesigner.gui.state.kept import kept_title
from pvdesigner.gui.state.landmarks import plain_landmarks
from pvdesigner.gui.state.selection import Result, Selection
from pvdesigner.gui.widgets.text import localized, number
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.studies.layout.advice.choosing import landmarks
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.study import Study

_BREAK = 0.02
"""The best known front's line is broken across jumps wider than this share of its span."""
_FROM_KEPT = "From the kept front, scored anew"
_MOST_CORNER_KEYS = 4
_RISING = ("cost", "land_m2")
_LEAST_FILLED = 0.6
"""A presentation's axes close in once the designs span less than this share of one."""


def _axes(study: Study | LayoutProblem) -> list[tuple[str, str]]:
    """Return what is plotted. The unit is left out, since a currency is only a name."""
    return [(objective.name, objective.label) for objective in study.objectives]


def _has_axes(study: Study, of: Study | LayoutProblem) -> bool:
    """Say whether one study's results include another's objectives. Sunlight is not AC energy."""
    return set(_axes(of)) <= {(it.name, it.label) for it in study.quantities.values()}


class FrontPlot(DesignScatter):
    """Its axes are the form's objectives. In a run they move only if a design would be lost."""

    keys: Sequence[Key] = ()
    _key_boxes: Sequence[QRectF] = ()
    _has_corner_legend = False

    def __init__(self, selection: Selection, best: BestKnown | None = None, hint: str = "") -> None:
        self.heading = self.footing = ""
        """The titles of the axes: the upward one stands level above the plot."""
        super().__init__("Pareto front", selection)
        self.getAxis("left").setStyle(hideOverlappingLabels=False)  # The margins have room.
        self._best = best
        self.shows_best = False
        self.hint = hint
        """What to say across the plot while it has no front."""
        self.kept: Result | None = None
        self._kept_keys: list[Key] = []
        self._kept_layers: list[PointLayer] = []
        self.marks: dict[str, int] = {}
        self._titles: dict[int, tuple[str, str]] = {}
        self._legend_height = 0
        self._choice_keys: list[Key] = []
        self._choice_layers: list[PointLayer] = []
        self._best_drawn: Columns | None = None
        self.best_line = pg.PlotCurveItem()
        self.best_line.setZValue(2.5)
        self.best_points, self.beaten = self.add_scatter(3), self.add_scatter(1)
        self.kept_dots = self.add_scatter(0.5)
        self.addItem(self.best_line, ignoreBounds=True)
        self.population, self.dominance = PopulationOverlay(self), DominanceOverlay(self)
        self.breeding, self.hypervolume = BreedingOverlay(self), HypervolumeOverlay(self, best)
        self._overlays = (self.population, self.breeding, self.hypervolume, self.dominance)
        self.landmarks, self.stars, self.challengers = (self.add_scatter(z) for z in (3, 4, 5))
        self.setAccessibleDescription("The arrow keys move the selection along the front.")
        self._framed: Result | None = None
        self.follow_study()

    def show_score(self) -> None:
        self.redraw()
        if self.layers:
            self.frame([self.selected()], only_widen=True)
        else:
            self.fit()

    def show_best(self, on: bool) -> None:
        self.shows_best = on
        self.redraw_and_fit()

    def present(self, on: bool) -> None:
        """Keep the legend short, and the axes close around the designs."""
        self.presenting = on
        self.redraw_and_fit()

    def keep(self, result: Result | None) -> None:
        """Leave a front on the plot, whatever is searched next."""
        self.kept = result
        self.redraw_and_fit()

    def show_overlays(self, *, population: bool, breeding: bool, hypervolume: bool) -> None:
        self.population.shown = self.dominance.shown = population
        self.breeding.shown, self.hypervolume.shown = breeding, hypervolume
        self.redraw_and_fit()

    def framed_designs(self) -> list[Columns | None]:
        return [*super().framed_designs(), self.hypervolume.outline]

    def redraw_and_fit(self) -> None:
        self.redraw()
        self.fit()

    def redraw_and_widen(self) -> None:
        self.redraw()
        self._widen()

    def redraw(self) -> None:
        self.layers = []
        self._choice_keys = self._draw_challenge() + self._draw_stars()
        self._choice_layers = self.layers
        self._draw_kept()
        self.show_ring()
        self._redraw_result()
        # Ticks would be numbers of nothing if not even the selected design can be scored.
        blank = bool(self.selection.score) and not len(self.ring.data) and not self.layers
        for axis in map(self.getAxis, ("left", "bottom")):
            if axis.style["showValues"] == blank:
                axis.setStyle(showValues=not blank)

    def restyle(self) -> None:
        super().restyle()
        self._best_drawn = None
        self.redraw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.keys:
            self._arrange_legend()

    def drawForeground(self, painter: QPainter, exposed: QRectF) -> None:
        box, result = self.plotItem.vb.sceneBoundingRect(), self._comparable_result()
        labels.write_titles(painter, self, self.heading, self.footing)
        painter.setFont(QApplication.font())
        if self._has_corner_legend:
            self._key_boxes = legend.stacked(
                list(self.keys), self.fontMetrics(), box.bottomRight() - QPointF(0, 8)
            )
        legend.paint_keys(painter, list(self.keys), list(self._key_boxes))
        painter.setClipRect(box)
        if not (
            result or self._kept_layers or self.selection.challenge or self.best_line.isVisible()
        ):
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            room = painter.boundingRect(
                box.adjusted(30, 0, -30, -box.height() / 2), flags, self.hint
            )
            painter.fillRect(room.adjusted(-8, -6, 8, 6), theme().colors.background)
            painter.setPen(theme().colors.muted)
            painter.drawText(room, flags, self.hint)
        for overlay in self._overlays:
            overlay.paint(painter)
        if result and result.settled and self.layers:
            labels.write_landmarks(painter, self, result, self._titles, self._key_boxes)

    def _redraw_result(self) -> None:
        """Draw only what a new generation changes."""
        self.scene().update()  # First, or each item that changes asks for a paint of its own.
        result = self._comparable_result()
        self.layers = list(self._choice_layers)
        keys = self._draw_front(result) + self._kept_keys + self._choice_keys
        self.layers += self._kept_layers
        for overlay in self._overlays:
            keys += overlay.draw(result if overlay.shown else None)
        keys += self._draw_best(result)
        self.keys = legend.most_needed(keys) if self.presenting else keys
        self._arrange_legend()

    def _comparable_result(self) -> Result | None:
        """Return the result, unless it was searched for other objectives than the axes show."""
        result, study = self.selection.result, self.selection.study
        return result if result and study and _axes(result.study) == _axes(study) else None

    def follow_study(self) -> None:
        if self.selection.study:
            up, right = self.selection.study.objectives
            self.set_quantities(right, up)
        self.redraw_and_fit()

    def set_labels(self, x: str, y: str) -> None:
        self.heading, self.footing = y, x
        self.scene().update()

    def follow_result(self) -> None:
        before, now = self._framed, self.selection.result
        self._framed = now if now and len(now.generation.population["rank"]) else None
        is_first = before is None or now is None or before.study is not now.study
        if is_first:
            self._draw_kept()
        self._redraw_result()
        if is_first and now:  # The whole first population spans about what the front will.
            members = now.generation.population
            tables = [take(members, members["feasible"]), *self.framed_designs()]
            self.frame([self.selected(), *tables])
        elif self.presenting and now and self._has_room_to_spare():
            self.fit()
        else:
            self._widen()

    def _has_room_to_spare(self) -> bool:
        points = np.concatenate([self.points(it) for it in (None, *self.framed_designs())])
        points = points[np.isfinite(points).all(axis=1)]
        shown = np.ptp(self.viewRange(), axis=1)
        return bool(len(points) and (np.ptp(points, axis=0) < _LEAST_FILLED * shown).any())

    def _widen(self) -> None:
        if self.layers:
            self.frame(self.framed_designs(), only_widen=True)

    def _draw_front(self, result: Result | None) -> list[Key]:
        front = result.front if result and len(result.front["feasible"]) else None
        self.marks = landmarks(result.study, result.front) if result and result.settled else {}
        titles = plain_landmarks(result.study, result.front) if result and self.marks else {}
        self._titles = titles
        marked = take(front, list(titles)) if front and self.marks else None
        pen = pg.mkPen(theme().colors.muted if self.stale else theme().colors.text, width=1.2)
        self.place(self.landmarks, marked, 16, pen=pen, brush=None)
        if result is None or front is None:
            self.show_dots(None, Colouring())
            self.place(self.beaten, None, 0)
            return []
        colouring = colouring_of(result.study)
        if self.presenting and not 0 < len(colouring.names) <= legend.MOST_PRESENTED:
            colouring = Colouring(marks_battery=colouring.marks_battery)
        self.show_dots(front, colouring)
        self.layers.append(
            PointLayer(front, lambda i: titles.get(i, ("",))[0], self.selection.select_on_front)
        )
        own = result.generation.own_fronts
        if own:
            own = take(own, ~np.isin(self._identities(own), self._identities(front)))
            pens, symbols = colouring.outlines(own, faded=self.stale), colouring.symbols(own)
            self.place(self.beaten, own, 7, pen=pens, brush=None, symbol=symbols)
            self.add_members(own, ["Beaten by another alternative"] * len(own["feasible"]))
        else:
            self.place(self.beaten, None, 0)
        if self.presenting and not colouring.names:
            return [Key("On the front", "o", None, QBrush(theme().series(0))), *colouring.legend()]
        return colouring.legend()

    def _identities(self, designs: Columns) -> Array:
        return self.points(designs) @ (1, 1j)

    def _draw_kept(self) -> None:
        kept, selection, pen = self.kept, self.selection, pg.mkPen(theme().colors.muted, width=1)
        if kept and selection.study and not _has_axes(kept.study, selection.study):
            kept = None
        self.place(self.kept_dots, kept.front if kept else None, 9, symbol="s", pen=pen, brush=None)
        self._kept_keys, self._kept_layers = [], []
        now = selection.result.study if selection.result else selection.problem
        if kept is None or not len(self.kept_dots.data):
            return
        title = kept_title(kept.study.project, (now or kept.study).project)
        marks = plain_landmarks(kept.study, kept.front)
        choose = partial(self._choose, kept.front, [_FROM_KEPT] * len(kept.front["feasible"]))
        self._kept_keys = [Key(localized(title), "s", pen)]
        self._kept_layers = [
            PointLayer(
                kept.front,
                lambda i: f"{title}\n{marks.get(i, ('',))[0]}".strip(),
                choose,
                earlier=kept.study,
            )
        ]

    def _draw_stars(self) -> list[Key]:
        stars, colors = self.selection.stars, theme().colors
        pen, brush = pg.mkPen(colors.text, width=0.8), QBrush(colors.sun)
        if stars.scored is None:
            self.place(self.stars, None, 0)
            return []
        # An edit to the form can leave a star beyond the front, where it would pass for the best.
        keeps, hollow = stars.scored["feasible"], QBrush(colors.background)
        brushes = [brush if feasible else hollow for feasible in keeps]
        self.place(self.stars, stars.scored, 17, symbol="star", pen=pen, brush=brushes)

        def choose(index: int) -> None:
            self.selection.select(stars.designs[index], stars.names[index])

        self.layers.append(
            PointLayer(stars.scored, stars.names.__getitem__, choose, of_result=False)
        )
        keys = [Key("Starred", "star", pen, brush)] * bool(keeps.any())
        fault = "breaks a limit" if stars.scored["violation"].any() else "outside the search"
        return keys + [Key(f"Starred, {fault}", "star", pen, hollow)] * (not keeps.all())

    def _draw_challenge(self) -> list[Key]:
        if self.selection.challenge is None:
            self.place(self.challengers, None, 0)
            return []
        (names, designs), colors = self.selection.challenge, theme().colors
        pen, mine, better = pg.mkPen(colors.background), QBrush(colors.error), QBrush(colors.good)
        others = len(names) - 1
        style = {"symbol": ["t1"] * others + ["s"], "brush": [better] * others + [mine]}
        mine_on_top = take(designs, slice(None, None, -1))
        self.place(self.challengers, mine_on_top, 13, pen=pen, **style)
        self._add_layer(designs, names)
        return [Key(names[0], "s", pen, mine), Key("Better", "t1", pen, better)][: 1 + others]

    def _draw_best(self, result: Result | None) -> list[Key]:
        if self._best is None:
            self.best_line.hide()
            return []
        front, indicator = self._best.front, self._best.indicator
        pen = pg.mkPen(theme().colors.text, width=1)
        for item in (self.best_line, self.best_points):
            item.setVisible(self.shows_best and front is not None)
        if not self.shows_best:
            return []
        if front is None or indicator is None:
            return [
                Key(
                    "No best known front" if self._best.fault else "Best known front…",
                    "line",
                    pen,
                    need=5,
                )
            ]
        points = self.points(front)
        if len(points) and front is not self._best_drawn:
            self._best_drawn = front
            jumps = np.abs(np.diff(points, axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-12)
            joined = np.append(jumps.max(axis=1) < _BREAK, False)
            self.best_line.setData(*points.T, connect=joined, pen=pen, antialias=True)
            ends = take(front, ~(joined & np.roll(joined, 1)))  # A piece may be a single design.
            self.place(self.best_points, ends, 3, brush=QBrush(pen.color()))
        self._add_layer(front, ["From the best known front"] * len(points))
        text = "Best known front"
        if result and not (self.stale or self.hypervolume.shown):
            share = number(100 * indicator.share(result.front), 1, "%")
            text += f": {share} {'' if self.presenting else 'of its hypervolume '}reached"
        return [Key(text, "line", pen, need=5)]

    def _add_layer(self, designs: Columns, names: Sequence[str]) -> None:
        choose = partial(self._choose, designs, names)
        self.layers.append(PointLayer(designs, names.__getitem__, choose, of_result=False))

    def _choose(self, designs: Columns, names: Sequence[str], index: int) -> None:
        self.selection.select(row(designs, index), names[index])

    def _arrange_legend(self) -> None:
        """A front that rises to the right leaves the lower right corner free for a short key."""
        metrics, study = self.fontMetrics(), self.selection.study
        rises = study and study.objectives[0].maximize and study.objectives[1].name in _RISING
        is_short = 0 < len(self.keys) <= _MOST_CORNER_KEYS and all(
            not key.tight and metrics.horizontalAdvance(key.text) < self.width() / 3
            for key in self.keys
        )
        self._has_corner_legend = bool(rises and is_short) and not self._covers_corner()
        bottom = 1.6 * metrics.height()
        self._key_boxes = ()
        if self.keys and not self._has_corner_legend:
            self._key_boxes = legend.arrange(list(self.keys), metrics, self.width(), bottom)
            bottom = self._key_boxes[-1].bottom()
        if (height := round(bottom) + 6) != self._legend_height:
            self._legend_height = height
            self.plotItem.layout.setContentsMargins(0, height, 16, round(1.3 * metrics.height()))

    def _covers_corner(self) -> bool:
        """Say whether a finished front has designs in its own lower right corner."""
        result = self.selection.result
        if not (result and result.settled and self.layers):
            return False
        points = np.concatenate([self.points(layer.designs) for layer in self.layers])
        points = points[np.isfinite(points).all(axis=1)]
        if not len(points):
            return False
        right, up = ((points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-9)).T
        return bool(((right > 0.6) & (up < 0.25)).any())
