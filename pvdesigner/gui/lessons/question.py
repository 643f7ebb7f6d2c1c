"""The text of a question, which a presentation sets as large as its length allows."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFont, QFontMetrics, QResizeEvent
from PySide6.QtWidgets import QLabel

from pvdesigner.gui.widgets.theme import styled

_SIZES_PX = range(36, 19, -2)
_SHARE_OF_WINDOW = 0.125


class QuestionLabel(QLabel):
    def __init__(self) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self._presenting = False
        styled(self, "title")

    def present(self, on: bool) -> None:
        self._presenting = on
        self._choose_type()

    def setText(self, text: str) -> None:
        super().setText(text)
        self._choose_type()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._choose_type()

    def _choose_type(self) -> None:
        if not self._presenting:
            self.setStyleSheet("")
            return
        font, room = self.font(), QRect(0, 0, self.width(), 0)
        font.setWeight(QFont.Weight.DemiBold)
        for size_px in _SIZES_PX:
            font.setPixelSize(size_px)
            needed = QFontMetrics(font).boundingRect(room, Qt.TextFlag.TextWordWrap, self.text())
            if needed.height() <= _SHARE_OF_WINDOW * self.window().height():
                break
        self.setStyleSheet(f"QLabel {{ font-size: {font.pixelSize()}px; font-weight: 600; }}")
