"""A few settings side by side, for use away from a tab's form."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QWidget

from pvdesigner.gui.forms.form import Form
from pvdesigner.gui.forms.group import Group, always
from pvdesigner.gui.state.session import Session


class FormLine(Form):
    """A form's rows without its headings. ``title`` names the line in messages."""

    def __init__(self, session: Session, title: str, keys: Sequence[str]) -> None:
        group = Group(title, keys, usual=dict.fromkeys(keys, always))
        super().__init__(session, [group], steps=False)
        self._headings = self.takeWidget()  # The groups go on keeping their rows up to date.
        self._headings.setParent(self)
        self._headings.hide()
        content = QWidget()
        line = QHBoxLayout(content)
        line.setContentsMargins(0, 0, 0, 0)
        for row in self.groups[0].rows:
            row.setMaximumWidth(self.minimumWidth())
            line.addWidget(row, 100)
        line.addStretch(1)
        self.setWidget(content)
        for part in (content, self.viewport()):
            part.setAutoFillBackground(False)
        self.setMinimumWidth(0)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self._follow()

    def sizeHint(self) -> QSize:
        content = self.widget()
        return content.sizeHint() if content else QSize()

    def minimumSizeHint(self) -> QSize:
        return QSize(0, self.sizeHint().height())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:  # Such as for a row's error.
            self.updateGeometry()
        return super().eventFilter(watched, event)
