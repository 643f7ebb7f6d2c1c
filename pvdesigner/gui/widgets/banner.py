"""A strip that says one thing: in a dialog, or floating over a study."""

from collections.abc import Callable

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QToolButton, QWidget

from pvdesigner.gui.widgets.text import plain_label, tooltip
from pvdesigner.gui.widgets.theme import mix, theme

_MAX_CHARACTERS = 600


class Banner(QWidget):
    """A message of kind ``info``, ``warning`` or ``error``. Hidden until it has one."""

    def __init__(self, *, closable: bool = False) -> None:
        super().__init__()
        self.kind = "info"
        self.label = plain_label()
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.label.setMinimumWidth(1)  # A long path must not widen the window.
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(12, 6, 6, 6)
        self._row.addWidget(self.label, 1)
        if closable:
            close = QToolButton(autoRaise=True)
            close.setText("×")
            close.setToolTip("Hide this message")
            close.setAccessibleName("Hide this message")
            close.clicked.connect(self.hide)
            self._row.addWidget(close)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.hide()

    def text(self) -> str:
        return self.label.text()

    def show_message(self, text: str, kind: str = "info") -> None:
        self.kind = kind
        too_long = len(text) > _MAX_CHARACTERS
        self.label.setText(text[:_MAX_CHARACTERS] + "…" if too_long else text)
        self.setToolTip(tooltip(text) if too_long else "")
        self.show()
        self.update()

    def add_button(self, text: str, slot: Callable[[], object]) -> QToolButton:
        button = QToolButton()
        button.setText(text)
        button.clicked.connect(lambda: slot())
        self._row.insertWidget(1, button)
        return button

    def paintEvent(self, event: QPaintEvent) -> None:
        colors = theme().colors
        color = {"warning": colors.sun, "error": colors.error}.get(self.kind, colors.accent)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(mix(colors.background, color, 0.45))
            painter.setBrush(mix(colors.background, color, 0.1))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)
