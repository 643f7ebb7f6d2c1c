"""The form's list of alternatives, and the dialog that edits one."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import chain, count
from typing import Any

from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from pvdesigner.base.errors import InputError
from pvdesigner.gui.forms.equipment import EQUIPMENT_GROUPS, INVERTER_KEYS
from pvdesigner.gui.forms.form import Form, Group
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.dialogs import show_error
from pvdesigner.gui.widgets.elided import ElidedLabel
from pvdesigner.gui.widgets.text import heading, localized, plain_label, tooltip
from pvdesigner.project.alternatives import MAX_NAME_LENGTH, SHARED_KEYS, Alternative, name_key
from pvdesigner.project.model import Project
from pvdesigner.project.rack_choice import differences, rack_labels, with_rack

_GROUPS = (
    Group("Rack", ["mounting"]),
    *EQUIPMENT_GROUPS,
    Group("Money", ["costs"], without=SHARED_KEYS),
    Group("Limits", ["limits"]),
    Group("Model", ["model"], collapsed=True, without=[*SHARED_KEYS, *INVERTER_KEYS]),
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
        self.form, self.fault = Form(self._copy, _GROUPS), plain_label()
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
        self.resize(self.sizeHint().width(), 32 * self.fontMetrics().height())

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


class AlternativesPanel(QWidget):
    """One line of buttons, and an entry for each alternative that the project has."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._shown: tuple[object, ...] = ()
        self.add_buttons: dict[str, QPushButton] = {}
        self.edit_buttons: dict[str, QPushButton] = {}
        self.remove_buttons: dict[str, QPushButton] = {}
        self._entries = QWidget()
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(2)
        line = QHBoxLayout()
        line.addWidget(plain_label("Compare with", wrap=False))
        for kind, label in rack_labels().items():
            hint = f"Search “{label}” as well, and show both on one front."
            self.add_buttons[kind] = _button(label, hint, partial(self._add_rack, kind, label))
        hint = "Compare with another module, inverter, rack or price."
        self.add_buttons[""] = _button("Other…", hint, partial(self._edit, None))
        for button in self.add_buttons.values():
            line.addWidget(button, 1)
        self._column.addLayout(line)
        self._column.addWidget(self._entries)
        session.project_changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        project = self._session.project
        present = {other.changes.get("mounting.kind") for other in project.alternatives}
        for kind, button in self.add_buttons.items():
            button.setVisible(kind not in {project.mounting.kind, *present})
        if (shown := (project.alternatives, project.costs.currency)) == self._shown:
            return
        self._shown, self.edit_buttons, self.remove_buttons = shown, {}, {}
        entries = QWidget()
        column = QVBoxLayout(entries)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        for other in project.alternatives:
            name = other.name
            self.edit_buttons[name] = _button("Edit…", "", partial(self._edit, name))
            self.remove_buttons[name] = _button("Remove", "", partial(self._remove, name))
            line = QHBoxLayout()
            line.addWidget(heading(name), 1)
            line.addWidget(self.edit_buttons[name])
            line.addWidget(self.remove_buttons[name])
            column.addLayout(line)
            changes = ElidedLabel()
            changes.set_text(localized(described(project, other)))
            column.addWidget(changes)
        self._column.replaceWidget(self._entries, entries)
        self._entries.hide()
        self._entries.deleteLater()
        self._entries = entries

    def _add_rack(self, kind: str, label: str) -> None:
        project = self._session.project
        added = Alternative.of(_free_name(project, label), with_rack(project, kind))
        self._change(f"“{label}” was not added", _replacing(project, None, added))

    def _remove(self, name: str) -> None:
        self._change(f"“{name}” was not removed", _replacing(self._session.project, name, None))

    def _change(self, failure: str, changes: Mapping[str, Any]) -> None:
        try:
            self._session.edit(changes)
        except InputError as error:
            form = self.window().findChild(Form)
            reason = error.reason[:1].upper() + error.reason[1:]
            show_error(self.window(), failure, form.in_words(reason) if form else reason)

    def _edit(self, name: str | None) -> None:
        dialog = AlternativeDialog(self._session, self.window(), name)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()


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


def _button(text: str, hint: str, slot: Callable[[], object]) -> QPushButton:
    button = QPushButton(text)
    button.setToolTip(tooltip(hint) if hint else "")
    button.setMinimumWidth(button.fontMetrics().horizontalAdvance(text) + 12)
    button.clicked.connect(lambda: slot())
    return button
