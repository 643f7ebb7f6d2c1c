"""Put widgets above or beside each other."""

from typing import TypeAlias

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QFrame, QScrollArea, QWidget

Part: TypeAlias = QWidget | tuple[QWidget, int] | int | None
"""A widget, a widget with its share of the spare room, so many empty pixels, or a stretch."""
Margins: TypeAlias = tuple[int, int, int, int]


def above(
    *parts: Part, spacing: int = 0, margins: Margins = (0, 0, 0, 0), on: QWidget | None = None
) -> QWidget:
    """Lay the parts out from top to bottom, ``on`` a given widget or a new one."""
    return _arranged(QBoxLayout.Direction.TopToBottom, parts, spacing, margins, on)


def beside(
    *parts: Part, spacing: int = 8, margins: Margins = (0, 0, 0, 0), on: QWidget | None = None
) -> QWidget:
    return _arranged(QBoxLayout.Direction.LeftToRight, parts, spacing, margins, on)


def box_of(holder: QWidget) -> QBoxLayout:
    """Return the layout that ``above`` or ``beside`` gave a widget."""
    layout = holder.layout()
    assert isinstance(layout, QBoxLayout)
    return layout


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(content)
    return area


def _arranged(
    direction: QBoxLayout.Direction,
    parts: tuple[Part, ...],
    spacing: int,
    margins: Margins,
    holder: QWidget | None,
) -> QWidget:
    holder = holder or QWidget()
    box = QBoxLayout(direction, holder)
    box.setContentsMargins(*margins)
    box.setSpacing(spacing)
    for part in parts:
        if part is None:
            box.addStretch(1)
        elif isinstance(part, int):
            box.addSpacing(part)
        elif isinstance(part, tuple):
            box.addWidget(*part)
        else:
            box.addWidget(part)
    return holder
