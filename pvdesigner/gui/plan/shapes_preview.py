"""A file's shapes, coloured by what they are to become. A click selects one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPainterPath, QPolygonF, QTransform

from pvdesigner.base.arrays import Array
from pvdesigner.files.geodesy import to_metres
from pvdesigner.files.outlines.placing import Use
from pvdesigner.files.outlines.shapes import DEGREES, Shape, ShapeFile
from pvdesigner.files.outlines.units import UNITS
from pvdesigner.gui.drawings.canvas import Ink, Scale, pen
from pvdesigner.gui.drawings.plan import paint_marks
from pvdesigner.gui.drawings.views import ZoomView
from pvdesigner.project.polygon import MAX_SPAN_M

_REACH_PX = 5


@dataclass(frozen=True)
class _Site:
    """The shapes that lie near one another, in metres. A map may hold sites on other continents."""

    paths: Mapping[Shape, QPainterPath]
    frame: Array
    caption: str = "The shapes in the file"


class ShapesPreview(ZoomView[_Site]):
    picked = Signal(list)
    """The positions in the file of the shapes to select."""

    def __init__(self) -> None:
        super().__init__("Shapes in the file")
        self._file: ShapeFile | None = None
        self._uses: Mapping[Shape, Use] = {}
        self._selected: Sequence[Shape] = ()
        self._pressed = QPointF()
        self.set_drawing(None, "")

    def show_file(self, file: ShapeFile) -> None:
        self._file = file
        self._show_site(next((shape for shape in file.shapes if shape.closed), file.shapes[0]))

    def show_uses(self, uses: Mapping[Shape, Use], selected: Sequence[Shape]) -> None:
        self._uses, self._selected = uses, selected
        if selected and self.drawing and selected[-1] not in self.drawing.paths:
            self._show_site(selected[-1])
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        self._pressed = event.position()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        moved = (event.position() - self._pressed).manhattanLength() > _REACH_PX
        if moved or self._file is None or self.drawing is None:
            return
        scale, paths = self.current_scale(), self.drawing.paths
        reach = _REACH_PX / scale.pixels_per_m
        x, y = (scale.metres(event.position()) - reach).tolist()
        spot = QRectF(x, y, 2 * reach, 2 * reach)
        hits = [shape for shape, path in paths.items() if path.intersects(spot)]
        smallest = sorted(hits, key=lambda shape: paths[shape].length())[:1]
        adds = event.modifiers() & Qt.KeyboardModifier.ControlModifier
        chosen = set(smallest) ^ set(self._selected if adds else ())
        self.picked.emit([at for at, shape in enumerate(self._file.shapes) if shape in chosen])

    def _show_site(self, centre: Shape) -> None:
        assert self._file is not None
        unit, first = self._file.unit, centre.rings[0][0]

        def metres(ring: Array) -> Array:
            if unit == DEGREES:
                return to_metres(ring, (first[1], first[0]))
            return (ring - first) * UNITS[unit].metres

        reach = 0.1 if unit == DEGREES else 50 * MAX_SPAN_M / UNITS[unit].metres
        paths, corners = {}, []
        for shape in self._file.shapes:
            if np.abs(shape.rings[0][0] - first).max() <= reach:
                rings = [metres(ring) for ring in shape.rings]
                paths[shape] = _path(rings, shape.closed)
                corners.append(rings[0])
        self.set_drawing(_Site(paths, np.vstack(corners)))
        self.show_whole()

    def _paint(self, painter: QPainter, drawing: _Site, ink: Ink) -> None:
        scale, area = self.scale(drawing), QRectF(self.rect())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(area, QColor(ink.paper))
        colours = {"plot": ink.panel, "keep_out": ink.keep_out, "obstacle": ink.obstacle}
        to_pixels = _transform(scale)
        for shape, path in drawing.paths.items():
            use, outline = self._uses.get(shape), to_pixels.map(path)
            if use and shape.closed:
                fill = QColor(colours[use.role])
                fill.setAlphaF(0.4)
                painter.fillPath(outline, fill)
            painter.strokePath(outline, pen(colours[use.role], 1.5) if use else pen(ink.faint))
        for shape in self._selected:
            if shape in drawing.paths:
                painter.strokePath(to_pixels.map(drawing.paths[shape]), pen(ink.handle, 2.5))
        paint_marks(painter, area, scale, None, ink)


def _transform(scale: Scale) -> QTransform:
    return QTransform(scale.pixels_per_m, 0, 0, -scale.pixels_per_m, *scale.origin)


def _path(rings: Sequence[Array], closed: bool) -> QPainterPath:
    path = QPainterPath()
    for ring in rings:
        # A line runs back along itself, so that it encloses nothing that a click could hit.
        points = np.vstack([ring, ring[:1] if closed else ring[-2::-1]]).tolist()
        path.addPolygon(QPolygonF([QPointF(x, y) for x, y in points]))
    return path
