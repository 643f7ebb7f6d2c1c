"""Paint a string plan on any QPainter: each inverter's strings in one colour, with their paths."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from pvdesigner.base.arrays import Array
from pvdesigner.gui.drawings.canvas import LIGHT, Ink, Scale, pen, text_box, write, write_over
from pvdesigner.gui.drawings.plan import fit_plan, paint_joints, paint_marks
from pvdesigner.gui.drawings.string_scene import StringScene
from pvdesigner.gui.widgets.text import localized
from pvdesigner.mountings.drawing.shapes import Shapes

_COLOURS = ("#56b4e9", "#e69f00", "#2fbf94", "#cc79a7", "#9a8fe0", "#e8794a", "#c9bd2a")
"""After Okabe and Ito's palette, which most colour-blind readers can tell apart."""
_FAINTER = 0.55
"""The opacity of every other string, which parts it from its neighbours."""
_NARROWEST_PATH = 0.3
"""Paths and labels need modules that are so many lines of text wide."""
_MOST_LABELS = 600
_ZOOM_IN = ". Zoom in for paths."


def shows_paths(scene: StringScene, scale: Scale, line_height: float) -> bool:
    modules = scene.plan.modules
    side = min(modules.along_m, modules.slant_m) * scale.pixels_per_m
    return side >= _NARROWEST_PATH * line_height and not scene.plan.rules.micro


def paint_string_plan(
    painter: QPainter,
    area: QRectF,
    scene: StringScene,
    ink: Ink = LIGHT,
    scale: Scale | None = None,
    *,
    with_caption: bool = False,
) -> Scale:
    """Fill ``area`` with the scene, at ``scale`` or else whole, and return the scale used."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setClipRect(area, Qt.ClipOperation.IntersectClip)
    line, plan = painter.fontMetrics().height(), scene.plan
    scale = scale or fit_plan(area, scene.frame, line)
    painter.fillRect(area, QColor(ink.paper))
    painter.fillPath(scale.path(plan.modules.roads), QColor(ink.ground))
    painter.strokePath(scale.path(scene.in_the_way), pen(ink.faint, line / 17))
    painter.strokePath(scale.path(scene.plot), pen(ink.text, line / 13))

    seen, string = _in_sight(scene.stretches, scale, area), scene.stretch_string
    look = 2 * (plan.inverter[string] % len(_COLOURS)) + (string % 2) * (not plan.rules.micro)
    for number in np.unique(look[seen]).tolist():
        colour = QColor(_COLOURS[number // 2])
        colour.setAlphaF(_FAINTER if number % 2 else 1.0)
        painter.fillPath(scale.path(scene.stretches[seen & (look == number)]), colour)
    cells = np.column_stack([scene.stretch_modules, np.ones(len(seen), int)])
    paint_joints(painter, area, Shapes(scene.stretches[seen], cells[seen]), scale, ink)

    taken: list[QRectF] = []
    if detailed := shows_paths(scene, scale, line):
        steps = scene.steps[_in_sight(scene.steps, scale, area)]
        painter.strokePath(scale.path(steps), pen(ink.text, line / 14))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(ink.text))
        for start in scene.starts[_in_sight(scene.starts[:, None], scale, area)]:
            painter.drawEllipse(scale.point(start), line / 6, line / 6)
    for inverter in _labelled(scene.inverters, scale, area):
        box = text_box(painter, str(inverter + 1), scale.point(scene.inverters[inverter]))
        if _claim(box.adjusted(-line / 5, 0, line / 5, 0), taken):
            painter.fillRect(taken[-1], QColor(ink.text))
            painter.setPen(pen(_COLOURS[inverter % len(_COLOURS)], line / 7))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(taken[-1])
            write(painter, str(inverter + 1), box, ink.paper)
    if detailed:
        _label_strings(painter, area, scene, scale, ink, taken)
    paint_marks(painter, area, scale, None, ink)
    if with_caption:
        caption = localized(scene.caption) + ("" if detailed or plan.rules.micro else _ZOOM_IN)
        box = text_box(painter, caption, QPointF())
        box.moveBottomRight(area.bottomRight() - QPointF(0.6 * line, 0.3 * line))
        write_over(painter, caption, box, ink.paper, ink)
    painter.restore()
    return scale


def _label_strings(
    painter: QPainter, area: QRectF, scene: StringScene, scale: Scale, ink: Ink, taken: list[QRectF]
) -> None:
    painter.save()
    font = painter.font()
    font.setPixelSize(max(round(0.62 * painter.fontMetrics().height()), 5))
    painter.setFont(font)
    for string in _labelled(scene.label_spots, scale, area):
        label = scene.plan.label(string)
        box = text_box(painter, label, scale.point(scene.label_spots[string]))
        shifted = (box.translated(QPointF(it * box.width(), 0)) for it in (0, 1.1, -1.1))
        if any(_claim(it, taken) for it in shifted):
            write_over(painter, label, taken[-1], ink.paper, ink)
    painter.restore()


def _in_sight(shapes: Array, scale: Scale, area: QRectF) -> Array:
    pixels = scale.pixels(shapes)
    low, high = (area.left(), area.top()), (area.right(), area.bottom())
    return ((pixels.max(axis=1) >= low) & (pixels.min(axis=1) <= high)).all(axis=1)


def _labelled(spots: Array, scale: Scale, area: QRectF) -> list[int]:
    """Return those in sight, unless they are too many to read."""
    seen = np.flatnonzero(_in_sight(spots[:, None], scale, area))
    return seen.tolist() if len(seen) <= _MOST_LABELS else []


def _claim(box: QRectF, taken: list[QRectF]) -> bool:
    if free := not any(box.intersects(other) for other in taken):
        taken.append(box)
    return free
