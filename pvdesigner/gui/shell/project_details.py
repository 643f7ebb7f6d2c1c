"""The project's title and note: a line beside the tabs, and a dialog to edit them."""

from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPlainTextEdit,
    QToolButton,
    QWidget,
)

from pvdesigner.base.errors import InputError
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.banner import Banner
from pvdesigner.gui.widgets.elided import ElidedLabel


class DetailsDialog(QDialog):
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


class DetailsLine(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.summary = ElidedLabel()
        self.summary.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        button = QToolButton(autoRaise=True)
        button.setText("Title and note…")
        button.clicked.connect(self.edit)
        line = QHBoxLayout(self)
        line.setContentsMargins(12, 0, 0, 0)
        line.addWidget(self.summary, 1)
        line.addWidget(button)
        self._follow()
        session.project_changed.connect(self._follow)

    def edit(self) -> None:
        DetailsDialog(self._session, self.window()).open()

    def _follow(self) -> None:
        project = self._session.project
        self.summary.set_text(" · ".join(filter(None, (project.title, project.note))))
