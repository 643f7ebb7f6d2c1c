"""A titled, collapsible group of settings."""

from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal, TypeAlias

from PySide6.QtCore import QSize, Qt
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

from pvdesigner.gui.forms.row import Row
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.theme import mix, theme
from pvdesigner.project.fields import Section
from pvdesigner.project.model import Project
from pvdesigner.project.variants import VARIANTS

ShownIf: TypeAlias = Callable[[Project, str], bool]
"""Says of a project and one of its keys whether that setting belongs in plain view."""


def always(project: Project, key: str) -> bool:
    return True


def in_use(project: Project, key: str) -> bool:
    return project.value(key) not in (0, "", "off", "auto", ())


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
    header: Callable[[Session], QWidget] | None = None
    """Builds what stands above the rows while the electrical model is chosen."""
    footer: Callable[[Session], QWidget] | None = None
    """Builds what stands below the rows."""
    usual: Mapping[str, ShownIf] | None = None
    """The settings in plain view, in order. Without it, those not declared as advanced."""
    more: str = "Advanced"
    """The title of the switch that shows the others."""


class Fold(QToolButton):
    """A heading with an arrow that says whether it is unfolded."""

    def __init__(self, title: str, *, major: bool, expanded: bool) -> None:
        super().__init__()
        self._major = major
        self.setText(title)
        self.setCheckable(True)
        self.setChecked(expanded)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        policies = QSizePolicy.Policy
        self.setSizePolicy(policies.Expanding if major else policies.Fixed, policies.Fixed)

    def sizeHint(self) -> QSize:
        metrics = self.fontMetrics()
        return QSize(metrics.horizontalAdvance(self.text()) + 26, metrics.height() + 6)

    def paintEvent(self, event: QPaintEvent) -> None:
        colors, size = theme().colors, self.height()
        ink: QColor = colors.text if self._major else colors.muted
        with QPainter(self) as painter:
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
        self.title, self._session = group.title, session
        self._has_buttons = bool(group.buttons or group.dialogs)
        self.heading = Fold(group.title, major=True, expanded=not group.collapsed)
        self.advanced = Fold(group.more, major=False, expanded=False)
        self.advanced.setAccessibleName(f"{group.title}: {group.more}")
        self._body = QWidget()
        column, top = QVBoxLayout(self), QHBoxLayout()
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        top.setSpacing(0)
        column.addLayout(top)
        top.addWidget(self.heading)
        top.addWidget(self.advanced)
        column.addWidget(self._body)

        rows = [row for key in group.keys for row in _rows(key, group.without)]
        declared = {row.key: always for row in rows if not row.about.advanced}
        self._usual = declared if group.usual is None else group.usual
        first = [row for key in self._usual for row in rows if row.key == key]
        self.rows = first + [row for row in rows if row not in first]
        self._in_view: set[str] = set()
        self._header = group.header(session) if group.header else None

        lines, buttons = QVBoxLayout(self._body), QHBoxLayout()
        lines.setContentsMargins(4, 1, 0, 3)
        lines.setSpacing(2)
        for widget in filter(None, [self._header, *first, group.footer and group.footer(session)]):
            lines.addWidget(widget)
        lines.addLayout(buttons)
        for text, slot in group.buttons:
            buttons.addWidget(_button(text, slot))
        for text, show in group.dialogs:
            buttons.addWidget(_button(text, partial(show, session, self)))
        for row in self.rows[len(first) :]:
            lines.addWidget(row)
        for fold in (self.heading, self.advanced):
            fold.toggled.connect(self._show_rows)

    def follow(self, project: Project, *, force: bool = False) -> None:
        """Show the rows that apply, with the project's values.

        A row that has come into view stays there, so that none vanishes while it is edited.
        ``force`` starts afresh.
        """
        if force:
            self._in_view.clear()
        for row in self.rows:
            if row.belongs(project):
                applies = row.applies(project)
                row.follow(project, force=force or (bool(row.error) and not applies))
                if applies and row.key in self._usual and self._usual[row.key](project, row.key):
                    self._in_view.add(row.key)
        self._show_rows()

    def _show_rows(self) -> None:
        project, unfolded = self._session.project, self.heading.isChecked()
        if self._header:
            self._header.setVisible(project.model.kind == "electrical")
        applying = [row for row in self.rows if row.applies(project)]
        for row in self.rows:
            wanted = row.key in self._in_view or self.advanced.isChecked()
            row.setVisible(wanted and row in applying)
        self._body.setVisible(unfolded)
        self.advanced.setVisible(unfolded and any(it.key not in self._in_view for it in applying))
        self.setHidden(not applying and (bool(self.rows) or not self._has_buttons))

    def place_of(self, row: Row) -> str:
        """Return the way to a row, such as ``Rack > Advanced > Offset``."""
        fold = [self.advanced.text()] * (row.key not in self._in_view)
        return " > ".join([self.title, *fold, row.about.label])

    def reveal(self, row: Row) -> None:
        self.heading.setChecked(True)
        if row.key not in self._in_view:
            self.advanced.setChecked(True)


def _button(text: str, slot: Callable[[], object]) -> QPushButton:
    button = QPushButton(text)
    button.clicked.connect(lambda: slot())
    return button


def _rows(key: str, without: Sequence[str]) -> Iterator[Row]:
    section, _, only = key.partition(".")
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
