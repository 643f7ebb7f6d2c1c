"""A column of steps that edits the session's project."""

import contextlib
import re
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

from PySide6.QtCore import QCoreApplication, QEvent, Qt, QTimer, Signal
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from pvdesigner.base.errors import InputError
from pvdesigner.gui.forms.editors import Editor, PathEditor
from pvdesigner.gui.forms.group import Group, always
from pvdesigner.gui.forms.row import Row
from pvdesigner.gui.forms.step import Step
from pvdesigner.gui.series.form_buttons import SERIES_FILES, add_import_buttons
from pvdesigner.gui.shell import site_dialogs
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.arranging import above
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.project.model import Project
from pvdesigner.project.rack_choice import with_rack

__all__ = ["WIDTH_PX", "Form", "Group", "commit_forms", "keys_in", "site_group"]

WIDTH_PX = 296
_KEY = re.compile(r"(?<![\w./\\])[a-z]+\.[a-z][a-z0-9_]*\b")


def site_group() -> Group:
    dialogs = (
        ("Use a weather file…", site_dialogs.choose_weather_file),
        ("See the site's climate…", site_dialogs.show_site_view),
    )
    usual = {
        "weather.source": always,
        "weather.path": always,
        "weather.more_paths": always,
        **dict.fromkeys(("site.name", "site.latitude_deg", "site.longitude_deg"), _is_typed_in),
    }
    return Group(
        "Site",
        ["weather", "site"],
        "map-pin",
        _site_summary,
        without=["site.time_zone"],
        dialogs=dialogs,
        usual=usual,
        more="More site settings",
    )


def _site_summary(project: Project) -> str:
    weather = project.weather
    if weather.source == "file" and weather.path:
        files = Path(weather.path).name
        if weather.more_paths:
            files = f"{1 + len(weather.more_paths)} weather files"
        return ", ".join(filter(None, [project.site.name, files]))
    return project.about("weather.source").spelled(weather.source, "")


def keys_in(text: str) -> list[str]:
    """Return the project keys that a message names."""
    return _KEY.findall(text)


def _is_typed_in(project: Project, key: str) -> bool:
    return project.weather.source == "clear-sky" or project.weather.coordinates == "site"


def commit_forms(parent: QWidget) -> str:
    """Apply what is typed in each form inside ``parent`` or on show. Return the first fault."""
    forms = parent.window().findChildren(Form)
    faults = [form.commit() for form in forms if form.isVisible() or parent.isAncestorOf(form)]
    return next(filter(None, faults), "")


class Form(QScrollArea):
    """A refused value stays in its box with the reason, and the project keeps the old one.

    As ``steps``, it has one group open at a time. It starts with the one called ``first``.
    Otherwise all are open, as in a dialog.
    """

    noticed = Signal(str)
    """What else an edit has changed."""
    corrected = Signal()
    """A field in error went back to the project's value."""

    def __init__(
        self, session: Session, groups: Sequence[Group], *, steps: bool = True, first: str = ""
    ) -> None:
        super().__init__()
        self._session = session
        self.groups = [Step(session, group, folds=steps) for group in groups]
        margins = (10, 10, 10, 4) if steps else (0, 0, 4, 0)
        content = above(*self.groups, None, spacing=2, margins=margins)
        for group in self.groups:
            if steps:
                group.heading.toggled.connect(partial(self._close_others, group))
            for row in group.rows:
                row.edited.connect(partial(self._apply, row))
                row.cancelled.connect(partial(self._revert, row))
                if row.key in ("weather.path", *SERIES_FILES):
                    row.built.connect(partial(self._choose_with_dialog, row))
        self._follow()
        if first:
            self.step(first).heading.setChecked(True)
        self.setWidget(content)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(theme().px(WIDTH_PX if steps else 1.3 * WIDTH_PX))
        content.setMinimumWidth(1)  # A long label gives way; the boxes stay in view.
        self._ordering = QTimer(self, singleShot=True)
        self._ordering.timeout.connect(self._order_for_tab)
        for group in self.groups:
            group.rows_shown.connect(self._ordering.start)
        session.project_changed.connect(self._follow)
        session.opened.connect(self._discard_typing)

    def step(self, title: str) -> Step:
        return next(group for group in self.groups if group.title == title)

    def row(self, key: str) -> Row:
        project = self._session.project
        rows = (row for group in self.groups for row in group.rows)
        return {row.key: row for row in rows if row.belongs(project)}[key]

    def editor(self, key: str) -> Editor:
        return self.row(key).editor

    def commit(self) -> str:
        """Apply any text still being typed. If a field is in error, go to it and say why."""
        for row in self._rows():
            if row.is_built:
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

    def show_problem(self, key: str, reason: str) -> None:
        """Say at a field why its value cannot be used, until ``clear_problems``."""
        self.row(key).set_problem(self.in_words(reason))

    def clear_problems(self) -> None:
        for group in self.groups:
            for row in group.rows:
                row.set_problem("")

    def _close_others(self, opened: Step, is_open: bool) -> None:
        for group in self.groups:
            if is_open and group is not opened:
                group.heading.setChecked(False)

    def _order_for_tab(self) -> None:
        """Editors are built late, and Tab would otherwise reach them in that order."""
        parts = (part for group in self.groups for part in group.parts())
        widgets = (it for part in parts for it in (part, *part.findChildren(QWidget)))
        stops = [it for it in widgets if _takes_tab(it) and it.window() is self.window()]
        for first, second in pairwise(stops):
            self.setTabOrder(first, second)

    def _choose_with_dialog(self, row: Row) -> None:
        assert isinstance(row.editor, PathEditor)
        if row.key in SERIES_FILES:
            add_import_buttons(row.editor, self._session, row.key)
        else:
            row.editor.choose_with(self._choose_weather_file)

    def _discard_typing(self) -> None:
        for group in self.groups:
            group.follow(self._session.project, force=True)

    def has(self, key: str | None) -> bool:
        return any(row.key == key for row in self._rows())

    def lists(self, key: str) -> bool:
        """Say whether the form has a place for a setting, even if it does not apply now."""
        return any(row.key == key for group in self.groups for row in group.rows)

    def in_words(self, text: str) -> str:
        """Replace each project key in a message by the place of its field in the form."""
        return _KEY.sub(lambda found: self.place_of(found[0]), text)

    def place_of(self, key: str, *, anywhere: bool = False) -> str:
        """Return the way to a field, such as ``Racks > Tilt``, if it applies or ``anywhere``."""
        project, (name, _, field) = self._session.project, key.partition(".")
        for row in (row for group in self.groups for row in group.rows if row.key == key):
            if anywhere or row.applies(project):
                return self._name(row)
        section = dict(project.sections()).get(name)
        about = dict(section.settings()).get(field) if section else None
        return f"“{about.label}”" if about and not about.hidden else key

    def _group_of(self, row: Row) -> Step:
        return next(group for group in self.groups if row in group.rows)

    def _name(self, row: Row) -> str:
        return f"{self._group_of(row).title} > {row.about.label}"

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
        if notices := self._session.edit(changes):
            self.noticed.emit(self.in_words(" ".join(notices)))
        self._revert(row)  # The project may have tidied the value into the one it had.


def _takes_tab(widget: QWidget) -> bool:
    return bool(widget.focusPolicy() & Qt.FocusPolicy.TabFocus) and widget.focusProxy() is None
