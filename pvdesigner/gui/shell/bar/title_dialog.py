"""The dialog that edits the project's title and note."""

from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from pvdesigner.base.errors import InputError
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.banner import Banner


class TitleDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._session = session
        self.setWindowTitle("Title and note")
        self.resize(560, 300)
        self.title = QLineEdit(session.project.title)
        self.note = QPlainTextEdit(session.project.note)
        self.note.setTabChangesFocus(True)
        self._problem = Banner()
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        buttons.accepted.connect(self._apply)
        buttons.rejected.connect(self.reject)
        self.finished.connect(self.deleteLater)
        form = QFormLayout(self)
        form.addRow("&Title", self.title)
        form.addRow("&Note", self.note)
        form.addRow(self._problem)
        form.addRow(buttons)

    def _apply(self) -> None:
        try:
            self._session.edit({"title": self.title.text(), "note": self.note.toPlainText()})
        except InputError as error:
            self._problem.show_message(f"The {error.key} {error.reason}", "error")
        else:
            self.accept()
