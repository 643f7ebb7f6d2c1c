"""A titled, collapsible group of settings."""

from collections import ChainMap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import (
    QHBoxLayout,
    QPushButton,
    QSizePolicy,
    QStyle,
    QStyleOption,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from pvdesigner.gui.forms.extras import electrical_extra
from pvdesigner.gui.forms.row import Row
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.theme import mix, theme
from pvdesigner.project.fields import Section
from pvdesigner.project.model import VARIANTS, Project


@dataclass(frozen=True)
class Group:
    """What a group holds. ``keys`` and ``without`` are section names or dotted keys."""

    title: str
    keys: Sequence[str]
    collapsed: bool = False
    buttons: Sequence[tuple[str, Callable[[], object]]] = ()
    without: Sequence[str] = ()
    dialogs: Sequence[tuple[str, Callable[[Session, QWidget], object]]] = ()
    """Like ``buttons``, for functions that need the session and a parent."""
    footer: Callable[[Session], QWidget] | None = None
    """Builds what stands below the rows."""


class Fold(QToolButton):
    """A heading that shows or hides its ``body``."""

    def __init__(self, title: str, *, major: bool, expanded: bool) -> None:
        super().__init__()
        self._major = major
        self.body = QWidget()
        self.lines = QVBoxLayout(self.body)
        self.lines.setContentsMargins(*((4, 2, 0, 6) if major else (0, 0, 0, 0)))
        self.lines.setSpacing(3)
        self.setText(title)
        self.setCheckable(True)
        self.setChecked(expanded)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.toggled.connect(self.body.setVisible)
        if not expanded:
            self.body.hide()

    def paintEvent(self, event: QPaintEvent) -> None:
        colors, size = theme().colors, self.height()
        ink: QColor = colors.text if self._major else colors.muted
        with QPainter(self) as painter:
            if self._major:
                painter.fillRect(self.rect(), mix(colors.window, colors.text, 0.08))
            if self.hasFocus():
                painter.setPen(colors.accent)
                painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            arrow = QStyleOption()
            arrow.initFrom(self)
            arrow.rect = self.rect().adjusted(2, 0, 16 - self.width(), 0)
            arrow.palette.setColor(QPalette.ColorRole.WindowText, ink)
            shapes = QStyle.PrimitiveElement
            shape = (
                shapes.PE_IndicatorArrowDown if self.isChecked() else shapes.PE_IndicatorArrowRight
            )
            self.style().drawPrimitive(shape, arrow, painter, self)
            font = self.font()
            font.setBold(self._major)
            painter.setFont(font)
            painter.setPen(ink)
            painter.drawText(20, 0, self.width(), size, Qt.AlignmentFlag.AlignVCenter, self.text())


class GroupBox(QWidget):
    """The rows of a :class:`Group`, for every variant. Those that do not apply are hidden."""

    def __init__(self, session: Session, group: Group) -> None:
        super().__init__()
        self.title = group.title
        self._has_buttons = bool(group.buttons or group.dialogs)
        self.heading = Fold(group.title, major=True, expanded=not group.collapsed)
        self.advanced = Fold("Advanced", major=False, expanded=False)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addWidget(self.heading)
        column.addWidget(self.heading.body)

        self._extras = [extra for key in group.keys if (extra := electrical_extra(session, key))]
        for extra in self._extras:
            self.heading.lines.addWidget(extra)
        self.rows = [row for key in group.keys for row in _rows(key, group.without)]
        for row in self.rows:
            (self.advanced if row.about.advanced else self.heading).lines.addWidget(row)
        if group.footer:
            self.heading.lines.addWidget(group.footer(session))
        buttons = QHBoxLayout()
        self.heading.lines.addLayout(buttons)
        for text, slot in group.buttons:
            buttons.addWidget(_button(text, slot))
        for text, show in group.dialogs:
            buttons.addWidget(_button(text, partial(show, session, self)))
        self.heading.lines.addWidget(self.advanced)
        self.heading.lines.addWidget(self.advanced.body)

    def follow(self, project: Project, *, force: bool = False) -> None:
        """Show the rows that apply, with the project's values."""
        for extra in self._extras:
            extra.setVisible(project.model.kind == "electrical")
        shown = []
        for row in self.rows:
            applies = row.applies(project)
            if row.belongs(project):
                row.follow(project, force=force or (bool(row.error) and not applies))
            row.setVisible(applies)
            shown += [row] * applies
        self.advanced.setVisible(any(row.about.advanced for row in shown))
        self.setHidden(not shown and (bool(self.rows) or not self._has_buttons))

    def reveal(self, row: Row) -> None:
        self.heading.setChecked(True)
        if row.about.advanced:
            self.advanced.setChecked(True)


def _button(text: str, slot: Callable[[], object]) -> QPushButton:
    button = QPushButton(text)
    button.clicked.connect(lambda: slot())
    return button


def _rows(key: str, without: Sequence[str]) -> Iterator[Row]:
    section, _, only = key.partition(".")
    if key == "alternatives":
        return
    if key in dict(Project.settings()):
        section, only = "", key
    tag, variants = VARIANTS.get(section, ("", {}))
    classes = tuple(variants.values()) or (_section_class(section),)
    for owner in classes:
        for name, about in owner.settings():
            dotted = f"{section}.{name}".lstrip(".")
            if about.hidden or dotted in without or only not in ("", name):
                continue
            if name != tag:
                yield Row(dotted, about, owner.model_fields[name].annotation, (owner,))
            elif owner is classes[0] and len(classes) > 1:
                labels = ChainMap(*(dict(dict(it.settings())[tag].choices) for it in classes))
                yield Row(dotted, replace(about, choices=labels), Literal[tuple(variants)], classes)


def _section_class(section: str) -> type[Section]:
    kind: Any = Project.model_fields[section].annotation if section else Project
    return kind
