"""A scrolling column of groups that edits the session's project."""

import contextlib
import re
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QCoreApplication, QEvent, Qt, Signal
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from pvdesigner.base.errors import InputError
from pvdesigner.gui.forms.editors import Editor, PathEditor
from pvdesigner.gui.forms.group import Group, GroupBox, always, in_use
from pvdesigner.gui.forms.row import Row
from pvdesigner.gui.shell import site_dialogs
from pvdesigner.gui.state.session import Session
from pvdesigner.project.model import Project
from pvdesigner.project.rack_choice import with_rack

__all__ = ["Form", "Group", "commit_forms", "site_group"]

_WIDTH_CHARACTERS = 45
_KEY = re.compile(r"(?<![\w./\\])[a-z]+\.[a-z][a-z0-9_]*\b")


def site_group(collapsed: bool = False) -> Group:
    dialogs = (
        ("Weather file…", site_dialogs.choose_weather_file),
        ("Site view…", site_dialogs.show_site_view),
    )
    usual = {
        "weather.source": always,
        "weather.path": always,
        "weather.more_paths": in_use,
        **dict.fromkeys(("site.name", "site.latitude_deg", "site.longitude_deg"), _is_typed_in),
    }
    keys, without = ["weather", "site"], ["site.time_zone"]
    return Group("Site", keys, collapsed, without=without, dialogs=dialogs, usual=usual)


def _is_typed_in(project: Project, key: str) -> bool:
    return project.weather.source == "clear-sky" or project.weather.coordinates == "site"


def commit_forms(parent: QWidget) -> str:
    """Apply what is typed in each form inside ``parent`` or on show. Return the first fault."""
    forms = parent.window().findChildren(Form)
    faults = [form.commit() for form in forms if form.isVisible() or parent.isAncestorOf(form)]
    return next(filter(None, faults), "")


class Form(QScrollArea):
    """A refused value stays in its box with the reason, and the project keeps the old one."""

    corrected = Signal()
    """A field in error went back to the project's value."""

    def __init__(self, session: Session, groups: Sequence[Group]) -> None:
        super().__init__()
        self._session = session
        content = QWidget()
        column = QVBoxLayout(content)
        column.setContentsMargins(4, 2, 4, 2)
        column.setSpacing(2)
        self.groups = [GroupBox(session, group) for group in groups]
        for group in self.groups:
            column.addWidget(group)
            for row in group.rows:
                row.editor.edited.connect(partial(self._apply, row))
                row.editor.cancelled.connect(partial(self._revert, row))
                if row.key == "weather.path" and isinstance(row.editor, PathEditor):
                    row.editor.choose_with(self._choose_weather_file)
        column.addStretch()
        self._follow()
        self.setWidget(content)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("x") * _WIDTH_CHARACTERS)
        content.setMinimumWidth(1)  # A long label gives way; the boxes stay in view.
        session.project_changed.connect(self._follow)
        session.opened.connect(self._discard_typing)

    def row(self, key: str) -> Row:
        project = self._session.project
        rows = (row for group in self.groups for row in group.rows)
        return {row.key: row for row in rows if row.belongs(project)}[key]

    def editor(self, key: str) -> Editor:
        return self.row(key).editor

    def commit(self) -> str:
        """Apply any text still being typed. If a field is in error, go to it and say why."""
        for row in self._rows():
            self._apply(row)
        for row in self._rows():
            if row.error:
                self.reveal(row.key)
                return f"{self._name(row)}: {row.error}"
        return ""

    def reveal(self, key: str) -> None:
        """Unfold a field, scroll to it and give it the keyboard."""
        row = self.row(key)
        self._group_of(row).reveal(row)
        row.editor.setFocus()
        for _ in range(4):  # Each pass hands the unfolded group's new height one parent up.
            QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        self.ensureWidgetVisible(row)

    def _discard_typing(self) -> None:
        for group in self.groups:
            group.follow(self._session.project, force=True)

    def has(self, key: str | None) -> bool:
        return any(row.key == key for row in self._rows())

    def in_words(self, text: str) -> str:
        """Replace each project key in a message by the place of its field in the form."""
        return _KEY.sub(lambda found: self._place_of(found[0]), text)

    def _place_of(self, key: str) -> str:
        project, (name, _, field) = self._session.project, key.partition(".")
        for row in (row for group in self.groups for row in group.rows if row.key == key):
            if row.applies(project):
                return self._name(row)
        section = dict(project.sections()).get(name)
        about = dict(section.settings()).get(field) if section else None
        return f"“{about.label}”" if about and not about.hidden else key

    def _group_of(self, row: Row) -> GroupBox:
        return next(group for group in self.groups if row in group.rows)

    def _name(self, row: Row) -> str:
        return self._group_of(row).place_of(row)

    def _rows(self) -> list[Row]:
        project = self._session.project
        return [row for group in self.groups for row in group.rows if row.applies(project)]

    def _follow(self) -> None:
        for group in self.groups:
            group.follow(self._session.project)

    def _revert(self, row: Row) -> None:
        if row.error:
            self.corrected.emit()
        row.follow(self._session.project, force=True)

    def _choose_weather_file(self) -> None:
        site_dialogs.choose_weather_file(self._session, self)

    def _apply(self, row: Row) -> None:
        if not row.applies(self._session.project):  # It lost the focus by being hidden.
            return
        try:
            changes = {row.key: row.editor.value(), **row.editor.implied()}
            if all(value == self._session.project.get(key) for key, value in changes.items()):
                if row.error:
                    self._revert(row)
                return
            self._edit(row, changes)
        except InputError as error:
            is_own = error.key in (None, row.key)
            row.set_error(self.in_words(error.reason if is_own else str(error)))

    def _edit(self, row: Row, changes: Mapping[str, Any]) -> None:
        if row.key == "mounting.kind":
            changes = with_rack(self._session.project, changes[row.key])
        if changes == {"weather.source": "file"} and not self._session.project.weather.path:
            self._revert(row)
            self._choose_weather_file()
            return
        # Fields that limit each other may be right only together with one refused earlier.
        for other in self._rows():
            if other.error and other is not row:
                with contextlib.suppress(InputError):
                    self._session.edit({other.key: other.editor.value(), **changes})
                    return
        self._session.edit(changes)
        self._revert(row)  # The project may have tidied the value into the one it had.
