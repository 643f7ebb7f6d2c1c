"""A plot of designs that can be hovered over and picked."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QKeyEvent, QMouseEvent, QPen, QTransform
from PySide6.QtWidgets import QToolTip

from pvdesigner.base.arrays import Array, Columns, row, take
from pvdesigner.base.quantity import Quantity
from pvdesigner.gui.layout import wording
from pvdesigner.gui.layout.front.colouring import Colouring
from pvdesigner.gui.state.selection import Selection
from pvdesigner.gui.widgets.plot import Plot
from pvdesigner.gui.widgets.text import tooltip
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.studies.layout.study import Study

_REACH_PX = 14
_PADDING = 0.07


@dataclass(frozen=True)
class PointLayer:
    """Designs on a plot that answer the pointer. Both functions take a design's position."""

    designs: Columns
    title: Callable[[int], str]
    choose: Callable[[int], None]
    of_result: bool = True
    """False if they were scored under the form as it is now, and not in the run on show."""
    earlier: Study | None = None
    """The problem that they were scored in, if it is neither of those."""


@cache
def _rim(dark: bool) -> QPen:
    """Return the outline that keeps touching dots apart."""
    colour = QColor(theme().colors.background)
    colour.setAlpha(150)
    return pg.mkPen(colour, width=0.5)


class _Dots(pg.ScatterPlotItem):
    """Most of a plot's sets of dots are empty, and pyqtgraph takes as long to paint those."""

    def boundingRect(self) -> QRectF:
        return super().boundingRect() if len(self.data) else QRectF()

    def paint(self, *arguments: object) -> None:
        if len(self.data):
            super().paint(*arguments)


class DesignScatter(Plot):
    """A click selects the nearest design, and the arrow keys walk along the front."""

    def __init__(self, name: str, selection: Selection) -> None:
        super().__init__(name)
        self.selection = selection
        self.names = ("", "")
        """The columns that are plotted to the right and upward."""
        self.layers: list[PointLayer] = []
        self.presenting = False
        self.stale = False
        """True if the form has changed since the designs were scored."""
        self.dots, self.ring = self.add_scatter(2), self.add_scatter(9)
        self._glow, self.hovered = self.add_scatter(-2), self.add_scatter(8)
        self._dotted: Columns | None = None
        self._dots_look: tuple[object, ...] = ()
        self._pressed_at = QPointF()
        self.plotItem.hideButtons()
        self.plotItem.vb.disableAutoRange()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        # In large type pyqtgraph sets the title against the ticks' numbers.
        self.getAxis("left").label.setTransform(QTransform.fromTranslate(-3, 0))

    def add_scatter(self, height: float) -> pg.ScatterPlotItem:
        item = _Dots(pen=None)
        item.setZValue(height)
        self.addItem(item, ignoreBounds=True)
        return item

    def points(self, designs: Columns | None) -> Array:
        """Return the designs' coordinates with shape (designs, 2), or none if a column lacks."""
        if designs is None or not all(name in designs for name in self.names):
            return np.empty((0, 2))
        points = np.column_stack([designs[name] for name in self.names]).astype(float)
        return np.where(np.isfinite(points), points, np.nan)

    def pixels(self, points: Array) -> Array:
        to_scene = self.plotItem.vb.childGroup.sceneTransform()
        return points * (to_scene.m11(), to_scene.m22()) + (to_scene.dx(), to_scene.dy())

    def place(
        self, item: pg.ScatterPlotItem, designs: Columns | None, size: float, **style: object
    ) -> None:
        points = self.points(designs)
        if len(points):
            item.setData(x=points[:, 0], y=points[:, 1], size=size * theme().scale, **style)
        elif len(item.data):
            item.clear()

    def add_members(self, designs: Columns, names: Sequence[str]) -> None:
        """Let designs of the generation on show answer the pointer."""

        def choose(index: int) -> None:
            self.selection.select_member(row(designs, index), names[index])

        self.layers.append(PointLayer(designs, names.__getitem__, choose))

    def show_dots(self, designs: Columns | None, colouring: Colouring) -> None:
        look = (self.names, colouring, self.stale, theme().dark, theme().scale)
        if designs is self._dotted and look == self._dots_look:
            return
        self._dotted, self._dots_look = designs, look
        brushes = None if designs is None else colouring.brushes(designs, faded=self.stale)
        symbols = "o" if designs is None else colouring.symbols(designs)
        self.place(self.dots, designs, 8, brush=brushes, pen=_rim(theme().dark), symbol=symbols)

    def set_quantities(self, right: Quantity, up: Quantity) -> None:
        self.names = (right.name, up.name)
        for side, quantity in (("bottom", right), ("left", up)):
            self.getAxis(side).currency = wording.currency_of(quantity)
        self.set_labels(wording.axis_title(right), wording.axis_title(up))

    def selected(self) -> Columns | None:
        score = self.selection.score
        return {name: np.array([value]) for name, value in score.values.items()} if score else None

    def show_ring(self) -> None:
        ring = pg.mkPen(theme().colors.text, width=2.4 * theme().scale)
        self.place(self.ring, self.selected(), 16, pen=ring, brush=None)
        glow = QColor(theme().colors.accent)
        glow.setAlpha(45)
        self.place(self._glow, self.selected(), 30, brush=QBrush(glow))

    def frame(self, tables: Iterable[Columns | None], *, only_widen: bool = False) -> None:
        """Bring these designs into view. ``only_widen`` holds the axes still if they are."""
        points = np.concatenate([self.points(table) for table in tables])
        points = points[np.isfinite(points).all(axis=1)]
        if not len(points):
            return
        low, high = points.min(axis=0), points.max(axis=0)
        span = np.where(high - low > 1e-9 * np.abs(high), high - low, 3 * np.abs(high) + 1e-3)
        start, end = low - _PADDING * span, high + _PADDING * span
        end[1] += _PADDING * span[1]  # For the name of the highest design.
        if only_widen:
            shown_start, shown_end = np.transpose(self.viewRange())
            if (low >= shown_start).all() and (high <= shown_end).all():
                return
            start, end = np.minimum(start, shown_start), np.maximum(end, shown_end)
        self.setRange(xRange=(start[0], end[0]), yRange=(start[1], end[1]), padding=0)

    def nearest(self, position: QPointF) -> tuple[PointLayer, int] | None:
        """Return the design under the pointer. Earlier layers win a tie."""
        found, reach = None, _REACH_PX * theme().scale
        for layer in self.layers:
            offsets = self.pixels(self.points(layer.designs)) - (position.x(), position.y())
            distances = np.nan_to_num(np.hypot(*offsets.T), nan=np.inf)
            if distances.min(initial=np.inf) < reach:
                found, reach = (layer, int(distances.argmin())), distances.min() - 1
        return found

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        found = None if event.buttons() else self.nearest(event.position())
        if found is None or (study := self._study_of(found[0])) is None:
            self.viewport().unsetCursor()
            QToolTip.hideText()
            self._preview(None)
            return
        layer, index = found
        is_current = not layer.earlier and not (layer.of_result and self.stale)
        self._preview(take(layer.designs, [index]) if is_current else None)
        values = wording.summary(study, row(layer.designs, index))
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        text = tooltip(f"{layer.title(index)}\n{values}".strip())
        QToolTip.showText(event.globalPosition().toPoint(), text, self)

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self._preview(None)

    def _preview(self, design: Columns | None) -> None:
        before = self.selection.preview
        self.selection.show_preview(row(design, 0) if design else None)
        if self.selection.preview is not before or design is None:
            self.place(
                self.hovered, design, 15, pen=pg.mkPen(theme().colors.accent, width=2), brush=None
            )

    def _study_of(self, layer: PointLayer) -> Study | None:
        """Return the problem that a layer's designs were scored in."""
        result = self.selection.result
        now = result.study if result and layer.of_result else self.selection.problem
        return layer.earlier or now

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position()
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        dragged = (event.position() - self._pressed_at).manhattanLength() > 4
        is_click = event.button() == Qt.MouseButton.LeftButton and not dragged
        if is_click and (found := self.nearest(event.position())):
            found[0].choose(found[1])

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = QPointF(-99, -99)  # The release that follows is not a click.
        self.fit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        result, key = self.selection.result, Qt.Key
        count = len(result.front["feasible"]) if result else 0
        steps: dict[int, int] = {
            key.Key_Left: -1,
            key.Key_Right: 1,
            key.Key_PageUp: -10,
            key.Key_PageDown: 10,
            key.Key_Home: -count,
            key.Key_End: count,
        }
        if event.key() == key.Key_0:
            self.fit()
        elif result and count and event.key() in steps:
            # The front runs from the best second objective, which may be on either side.
            step = steps[event.key()] * (-1 if result.study.objectives[1].maximize else 1)
            here = self.selection.place_on_front()
            target = (count // 2 if here is None else here) + step
            self.selection.select_on_front(min(max(target, 0), count - 1))
        else:
            event.ignore()

    def framed_designs(self) -> list[Columns | None]:
        """Return what the axes must have room for."""
        return [layer.designs for layer in self.layers]

    def fit(self) -> None:
        """Undo any zoom."""
        is_outdated = self.selection.is_scoring and self.layers
        selected = None if is_outdated else self.selected()
        self.frame([selected, *self.framed_designs()])
