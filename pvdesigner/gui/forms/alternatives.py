"""The form's list of alternatives, and the dialog that edits one."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import chain, count
from typing import Any

from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from pvdesigner.base.errors import InputError
from pvdesigner.gui.forms.equipment import EQUIPMENT_GROUP
from pvdesigner.gui.forms.form import Form, Group
from pvdesigner.gui.forms.roofs import suits_site
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.arranging import above, beside, box_of
from pvdesigner.gui.widgets.controls import Button
from pvdesigner.gui.widgets.dialogs import show_error
from pvdesigner.gui.widgets.text import heading, localized, plain_label
from pvdesigner.gui.widgets.theme import styled, theme
from pvdesigner.project.alternatives import MAX_NAME_LENGTH, SHARED_KEYS, Alternative, name_key
from pvdesigner.project.model import Project
from pvdesigner.project.rack_choice import differences, rack_labels, with_rack

_GROUPS = (
    Group("Racks", ["mounting"], "stack"),
    replace(EQUIPMENT_GROUP, without=SHARED_KEYS),
    Group("Costs", ["costs"], "wallet", without=SHARED_KEYS),
    Group("Limits", ["limits"], "ruler"),
)


def described(project: Project, alternative: Alternative) -> str:
    """Say in the form's words what an alternative changes."""
    other, parts = project.with_alternative(alternative.name), []
    for key in alternative.changes:
        about = other.about(key)
        parts.append(f"{about.label}: {about.spelled(other.value(key), project.costs.currency)}")
    return "; ".join(parts) or "The same as the project."


class AlternativeDialog(QDialog):
    """Shows the project as an alternative has it. What then differs is the alternative."""

    def __init__(self, session: Session, parent: QWidget, name: str | None) -> None:
        super().__init__(parent)
        self._session, self._name = session, name
        project = session.project
        self.setWindowTitle("Alternative")
        self._copy = Session(project.with_alternative(name or "base"), host=session.host)
        self.name = QLineEdit(name or _free_name(project, "Alternative"))
        self.name.setMaxLength(MAX_NAME_LENGTH)
        self.name.setAccessibleName("Name")
        self.form, self.fault = Form(self._copy, _GROUPS, first="Racks"), plain_label()
        self.fault.hide()
        choices = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(choices.Ok | choices.Cancel)
        self.buttons.accepted.connect(self._keep)
        self.buttons.rejected.connect(self.reject)
        for button in self.findChildren(QPushButton) + self.form.findChildren(QPushButton):
            button.setAutoDefault(False)
        column = QVBoxLayout(self)
        column.addWidget(plain_label("Name it, and change what differs from the project."))
        for widget in (self.name, self.form, self.fault, self.buttons):
            column.addWidget(widget)
        self.resize(self.sizeHint().width(), theme().px(620))

    def _keep(self) -> None:
        project, name = self._session.project, " ".join(self.name.text().split())
        try:
            if fault := self.form.commit():
                raise InputError(fault)
            edited = Alternative.of(name, differences(project, self._copy.project))
            self._session.edit(_replacing(project, self._name, edited))
        except InputError as error:
            self.fault.setText(self.form.in_words(error.reason[:1].upper() + error.reason[1:]))
            self.fault.show()
        else:
            self.accept()


class RackChoices(QWidget):
    """A tick for each other kind of rack, which searches it too and shows both on one front."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.checks = {kind: QCheckBox(label) for kind, label in rack_labels().items()}
        for kind, check in self.checks.items():
            check.setToolTip(f"Search “{check.text()}” as well, and show both fronts.")
            check.clicked.connect(partial(self._tick, kind))
        self._title = plain_label("Also try", wrap=False, muted=True)
        above(self._title, beside(*self.checks.values(), None, spacing=14), on=self)
        session.project_changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        project = self._session.project
        present = {other.changes.get("mounting.kind") for other in project.alternatives}
        for kind, check in self.checks.items():
            is_offered = kind != project.mounting.kind and suits_site(project, kind)
            check.setChecked(kind in present)
            check.setVisible(project.model.has_modules and (is_offered or kind in present))
        self._title.setVisible(not all(check.isHidden() for check in self.checks.values()))

    def _tick(self, kind: str) -> None:
        on = self.checks[kind].isChecked()
        project, label = self._session.project, self.checks[kind].text()
        if on:
            added = Alternative.of(_free_name(project, label), with_rack(project, kind))
            changes = _replacing(project, None, added)
        else:
            others = project.alternatives
            changes = {
                "alternatives": [it for it in others if it.changes.get("mounting.kind") != kind]
            }
        _change(self, self._session, f"“{label}” was not {'added' if on else 'removed'}", changes)
        self._follow()


class AlternativesPanel(QWidget):
    """An entry for each alternative that the project has, and a link that adds one."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._shown: tuple[object, ...] = ()
        self.edit_buttons: dict[str, Button] = {}
        self.remove_buttons: dict[str, Button] = {}
        self._entries = QWidget()
        self.add = Button(
            "Add an alternative…",
            partial(self._edit, None),
            look="link",
            help="Compare with another module, inverter, rack or price.",
        )
        above(self._entries, self.add, on=self)
        session.project_changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        project = self._session.project
        if (shown := (project.alternatives, project.costs.currency)) == self._shown:
            return
        self._shown, self.edit_buttons, self.remove_buttons = shown, {}, {}
        entries = above(*(self._entry(other) for other in project.alternatives))
        box_of(self).replaceWidget(self._entries, entries)
        self._entries.hide()
        self._entries.deleteLater()
        self._entries = entries

    def _entry(self, alternative: Alternative) -> QWidget:
        name = alternative.name
        edit = self.edit_buttons[name] = Button("Edit…", partial(self._edit, name), look="link")
        remove = self.remove_buttons[name] = Button(
            "Remove", partial(self._remove, name), look="link"
        )
        text = localized(described(self._session.project, alternative))
        title, changes = heading(name), styled(plain_label(text, muted=True), "caption")
        for label in (title, changes):
            label.setMinimumWidth(1)
        return above(beside((title, 1), edit, remove), changes)

    def _remove(self, name: str) -> None:
        changes = _replacing(self._session.project, name, None)
        _change(self, self._session, f"“{name}” was not removed", changes)

    def _edit(self, name: str | None) -> None:
        dialog = AlternativeDialog(self._session, self.window(), name)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()


def _change(owner: QWidget, session: Session, failure: str, changes: Mapping[str, Any]) -> None:
    try:
        session.edit(changes)
    except InputError as error:
        form = owner.window().findChild(Form)
        reason = error.reason[:1].upper() + error.reason[1:]
        show_error(owner.window(), failure, form.in_words(reason) if form else reason)


def _replacing(project: Project, name: str | None, new: Alternative | None) -> dict[str, Any]:
    """Return the edit that adds, changes or removes an alternative. Its stars follow a new name."""
    listed = [new if other.name == name else other for other in project.alternatives]
    changes: dict[str, Any] = {"alternatives": [it for it in [*listed, not name and new] if it]}
    if name and new:
        changes["starred"] = [
            star.model_dump() | ({"alternative": new.name} if star.alternative == name else {})
            for star in project.starred
        ]
    return changes


def _free_name(project: Project, wanted: str) -> str:
    taken = {name_key(other.name) for other in project.alternatives}
    names = chain([wanted], (f"{wanted} {number}" for number in count(2)))
    return next(name for name in names if name_key(name) not in taken)
