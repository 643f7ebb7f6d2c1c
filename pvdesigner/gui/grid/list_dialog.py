"""What the dialogs for sites and profiles share: import, export, reset and apply."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import TABLE_PATTERNS
from pvdesigner.gui.grid.sheet import RowEditor, commit_typing
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.banner import Banner
from pvdesigner.gui.widgets.dialogs import ask_open_path, save_table
from pvdesigner.gui.widgets.text import plain_label


class ListDialog(QDialog):
    """Edits one list of the ``hosting`` section. The project changes only on OK, in one step.

    A subclass overrides ``show_entries``, ``entries``, ``read`` and ``columns``. ``usual`` are the
    entries that the form's own fields give, and that an empty list stands for.
    """

    def __init__(
        self, parent: QWidget, session: Session, key: str, title: str, usual: tuple[Any, ...]
    ) -> None:
        super().__init__(parent)
        self._session, self._key, self._usual = session, key, usual
        self.setWindowTitle(title)
        self.explanation, self.banner = plain_label(muted=True), Banner(closable=True)
        self.sheet = RowEditor(title)
        self.sheet.refused.connect(lambda text: self.banner.show_message(text, "error"))
        self.buttons: dict[str, QPushButton] = {}
        self.body, self._tools = QHBoxLayout(), QHBoxLayout()
        self.body.addWidget(self.sheet, 1)
        kinds = QDialogButtonBox.StandardButton
        answers = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        self.buttons |= {"OK": answers.button(kinds.Ok), "Cancel": answers.button(kinds.Cancel)}
        answers.accepted.connect(lambda: self._attempt(self._apply))
        answers.rejected.connect(self.reject)
        self._tools.addWidget(answers, 1)
        self.column = column = QVBoxLayout(self)
        column.addWidget(self.explanation)
        column.addWidget(self.banner)
        column.addLayout(self.body, 1)
        column.addLayout(self._tools)
        self.resize(self.fontMetrics().horizontalAdvance("x") * 100, 640)
        self.finished.connect(self.deleteLater)

    def show_entries(self, entries: tuple[Any, ...]) -> None:
        raise NotImplementedError

    def entries(self) -> tuple[Any, ...]:
        """Return what is typed, or go to the first fault and raise InputError."""
        raise NotImplementedError

    def read(self, path: Path) -> tuple[Any, ...]:
        raise NotImplementedError

    def columns(self, entries: tuple[Any, ...]) -> Mapping[str, Any]:
        raise NotImplementedError

    def start(self, add: Callable[[], None], remove: Callable[[], None]) -> None:
        """Add the buttons, and show the project's list."""
        tools = {"Add": add, "Remove": remove, "Import…": self._import, "Export…": self._export}
        tools["Reset"] = lambda: self.show_entries(self._usual)
        for place, (text, slot) in enumerate(tools.items()):
            self.buttons[text] = button = QPushButton(text, autoDefault=False)
            button.clicked.connect(lambda *_, slot=slot: self._attempt(slot))
            self._tools.insertWidget(place, button)
        self.buttons["Reset"].setToolTip("Go back to what the form's own fields give.")
        self.show_entries(self._session.project.value(self._key) or self._usual)

    def _attempt(self, action: Callable[[], None]) -> None:
        commit_typing(self.sheet)
        self.banner.hide()
        try:
            action()
        except InputError as error:
            self.banner.show_message(error.reason[:1].upper() + error.reason[1:], "error")

    def _apply(self) -> None:
        entries = self.entries()
        self._session.edit({self._key: () if entries == self._usual else entries})
        self.accept()

    def _import(self) -> None:
        filters = f"Tables ({TABLE_PATTERNS});;All files (*)"
        if path := ask_open_path(self, f"Import {self.windowTitle().lower()}", filters):
            try:
                self.show_entries(self.read(path))
            except InputError as error:  # It starts with the file's name, whose case must stay.
                self.banner.show_message(error.reason, "error")

    def _export(self) -> None:
        name = f"{self._key.rpartition('.')[2].removeprefix('load_')}.csv"
        save_table(self, name, self.columns(self.entries()))
