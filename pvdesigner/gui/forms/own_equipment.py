"""Offer the modules, inverters and prices of the user's earlier projects."""

from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QFormLayout, QWidget

from pvdesigner.base.errors import InputError
from pvdesigner.files.own_equipment import Changes, remembered
from pvdesigner.gui.forms.editors import ChoiceEditor
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.dialogs import show_error
from pvdesigner.gui.widgets.text import tooltip

_LABELS = {"module": "Your modules", "inverter": "Your inverters", "prices": "Your prices"}
_NONE = {"module": "As above", "inverter": "A typical one", "prices": "Illustrative ones"}


class OwnEquipment(QWidget):
    """Copies a choice into the ``draft``. It has a line only for what there is to choose from."""

    def __init__(self, draft: Session) -> None:
        super().__init__()
        self._draft, self._start, self._store = draft, draft.project, remembered()
        self.editors: dict[str, ChoiceEditor] = {}
        lines = QFormLayout(self)
        lines.setContentsMargins(0, 0, 0, 0)
        for part, label in _LABELS.items():
            if names := self._store.get(part):
                editor = ChoiceEditor({None: _NONE[part]} | {name: name for name in names})
                editor.combo.setAccessibleName(label)
                editor.edited.connect(partial(self._choose, part))
                lines.addRow(label, editor)
                self.editors[part] = editor
        self.setToolTip(tooltip("These come from the projects that you have saved."))
        draft.project_changed.connect(self._follow)

    def chosen(self, part: str) -> Changes:
        name = self.editors[part].value() if part in self.editors else None
        return self._store[part][name] if name else {}

    def _choose(self, part: str) -> None:
        editor, keys = self.editors[part], set().union(*self._store[part].values())
        try:
            self._draft.edit(self.chosen(part) or {key: self._start.value(key) for key in keys})
        except InputError as error:
            with QSignalBlocker(editor):
                editor.set_value(None)
            show_error(self.window(), "These values do not suit this project", str(error))

    def _follow(self) -> None:
        """A module that is chosen or typed in the form takes the place of the one chosen here."""
        project = self._draft.project
        if (changes := self.chosen("module")) and project.with_values(changes) != project:
            with QSignalBlocker(editor := self.editors["module"]):
                editor.set_value(None)
