"""Ask whom a proposal is for, and for the logo that heads it."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from pvdesigner.base.errors import InputError
from pvdesigner.gui.forms.editors import PathEditor
from pvdesigner.gui.report.subject import Letterhead
from pvdesigner.gui.startup.folders import settings
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.banner import Banner
from pvdesigner.gui.widgets.pictures import read_picture
from pvdesigner.gui.widgets.text import plain_label

_LOGO = "proposal_logo"
_CHOSEN = "It proposes the design that is chosen in the window."
_STARRED = "It proposes the starred design, or of several the one with the highest gain (NPV)."


class ProposalDialog(QDialog):
    """The logo is the user's own, so it is remembered for every project."""

    def __init__(
        self, parent: QWidget, session: Session, write: Callable[[Letterhead], None]
    ) -> None:
        super().__init__(parent)
        self._session, self._write = session, write
        self.setWindowTitle("Proposal")
        self.client = QLineEdit(session.project.client)
        self.title = QLineEdit(session.project.title)
        self.logo, self.fault = PathEditor("Your logo"), Banner()
        self.logo.set_value(str(settings().value(_LOGO, "")))
        self.logo.setToolTip("A PNG, JPEG or BMP picture")
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Save | kinds.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.finished.connect(self.deleteLater)
        form = QFormLayout(self)
        form.addRow(plain_label(_STARRED if session.project.starred else _CHOSEN, muted=True))
        form.addRow("&Client's name", self.client)
        form.addRow("&Title", self.title)
        form.addRow("Your &logo", self.logo)
        form.addRow(self.fault)
        form.addRow(buttons)
        self.setMinimumWidth(440)

    def accept(self) -> None:
        try:
            if logo := self.logo.value():
                read_picture(logo)
            self._session.edit({"client": self.client.text(), "title": self.title.text()})
        except InputError as error:
            self.fault.show_message(str(error), "error")
            return
        settings().setValue(_LOGO, logo)
        super().accept()
        self._write(Letterhead(self.client.text(), Path(logo) if logo else None))
