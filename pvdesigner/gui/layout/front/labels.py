"""The words on the front's plot: the titles of its axes, and the names of its landmarks."""

from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QFontMetrics, QPainter

from pvdesigner.base.arrays import Array, row
from pvdesigner.gui.layout import wording
from pvdesigner.gui.layout.front.scatter import DesignScatter
from pvdesigner.gui.state.selection import Result
from pvdesigner.gui.widgets.theme import theme

_LABEL_SIDES = ((1, 0), (1, 1), (0, 1), (-1, -1), (-1, 0), (0, -1), (1, -1), (-1, 1))


def write_titles(painter: QPainter, plot: DesignScatter, heading: str, footing: str) -> None:
    """Write the upward axis's title level above the plot, and the other under its right end."""
    line = QRectF(0, 0, plot.width(), plot.fontMetrics().height() + 2)
    painter.setFont(theme().font("caption", strong=True))
    name = painter.fontMetrics().horizontalAdvance("Pareto front") + 12
    if name + QFontMetrics(theme().font("caption")).horizontalAdvance(heading) < line.width():
        painter.setPen(theme().colors.text)
        painter.drawText(line, Qt.AlignmentFlag.AlignVCenter, "Pareto front")
        line.setLeft(name)
    painter.setFont(theme().font("caption"))
    painter.setPen(theme().colors.muted)
    painter.drawText(line, Qt.AlignmentFlag.AlignVCenter, _fitting(painter, heading, line))
    line = QRectF(0, plot.height() - line.height(), plot.width() - 16, line.height())
    painter.drawText(line, Qt.AlignmentFlag.AlignRight, _fitting(painter, footing, line))


def write_landmarks(
    painter: QPainter,
    plot: DesignScatter,
    result: Result,
    titles: Mapping[int, tuple[str, str]],
    keys: Sequence[QRectF],
) -> None:
    """Name each landmark on the side of the front where no design can be, if there is room."""
    box = plot.plotItem.vb.sceneBoundingRect()
    up, right = result.study.objectives
    outward = (1 if right.maximize else -1, -1 if up.maximize else 1)
    pixels = plot.pixels(plot.points(result.front))
    others = np.concatenate([plot.pixels(plot.points(it.designs)) for it in plot.layers])
    colors, taken = theme().colors, list(keys)
    strong, small = theme().font("caption", strong=True), theme().font("caption")
    line = QFontMetrics(small).height()
    for place, (index, (title, name)) in enumerate(titles.items()):
        # The recommended design has its figures in the sentence above.
        detail = _detail(result, index, name) if place and box.height() > 16 * line else ""
        width = max(
            QFontMetrics(strong).horizontalAdvance(title),
            QFontMetrics(small).horizontalAdvance(detail),
        )
        sides = np.multiply(_LABEL_SIDES if place else ((0, 1), *_LABEL_SIDES), outward)
        size = QSizeF(width + 2, line * (2 if detail else 1))
        if room := _free_room(pixels[index], size, sides, box, others, taken):
            side = (
                Qt.AlignmentFlag.AlignRight
                if room.center().x() < pixels[index, 0]
                else Qt.AlignmentFlag.AlignLeft
            )
            _point_at(painter, room, pixels[index])
            painter.fillRect(room, colors.background)
            painter.setFont(strong)
            painter.setPen(colors.muted if plot.stale else colors.text)
            painter.drawText(room, side | Qt.AlignmentFlag.AlignTop, title)
            painter.setFont(small)
            painter.setPen(colors.muted)
            painter.drawText(room, side | Qt.AlignmentFlag.AlignBottom, detail)
            taken.append(room.adjusted(-4, -2, 4, 2))


def _fitting(painter: QPainter, title: str, line: QRectF) -> str:
    """In a narrow plot, a title loses its last clauses."""
    while "," in title and painter.fontMetrics().horizontalAdvance(title) > line.width():
        title = title.rpartition(",")[0]
    return title


def _detail(result: Result, index: int, name: str) -> str:
    quantities, design = result.study.quantities, row(result.front, index)
    names = dict.fromkeys(it for it in (name, "capacity_kwp") if it in quantities)
    return ", ".join(wording.brief(quantities[it], design) for it in names)


def _point_at(painter: QPainter, label: QRectF, point: Array) -> None:
    """Join a label to its design, if it could not stand right beside it."""
    nearest = np.clip(point, label.topLeft().toTuple(), label.bottomRight().toTuple())
    leader = QLineF(*nearest.tolist(), *point.tolist())
    if leader.length() > theme().px(20):
        leader.setLength(leader.length() - theme().px(9))
        painter.setPen(theme().colors.muted)
        painter.drawLine(leader)


def _free_room(
    point: Array,
    size: QSizeF,
    sides: Array,
    box: QRectF,
    designs: Array,
    taken: Sequence[QRectF],
) -> QRectF | None:
    """Return the nearest place for a point's label that hides no design and no other label."""
    half, clear = np.array(size.toTuple()) / 2, theme().px(14)
    for reach, side in product((1, 2, 3), sides):
        middle = point + side * (half + reach * clear * (0.7 if side.all() else 1))
        if not side[0]:
            middle[0] = np.clip(middle[0], box.left() + half[0] + 1, box.right() - half[0] - 1)
        room = QRectF(QPointF(*(middle - half)), size)
        hides = (np.abs(designs - middle) < half + 0.35 * clear).all(axis=1).any()
        if box.contains(room) and not hides and not any(map(room.intersects, taken)):
            return room
    return None
