"""Text that gives way when there is no room, and never lays the window out afresh."""

from PySide6.QtCore import QPointF, QSize, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from pvdesigner.gui.widgets.text import tooltip

_SMALLEST = 0.6


class ElidedLabel(QWidget):
    """Plain text on so many ``lines``, cut short with an ellipsis. The tooltip has all of it.

    One that ``shrinks`` first tries smaller type. Unlike a QLabel, it is cheap to update in a run.
    """

    def __init__(self, lines: int = 1, *, shrinks: bool = False) -> None:
        super().__init__()
        self._text, self._lines, self._shrinks = "", lines, shrinks
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def text(self) -> str:
        return self._text

    def set_text(self, text: str) -> None:
        if text != self._text:
            self._text = text
            self.setToolTip(tooltip(text))
            self.setAccessibleName(text)
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(0, self._lines * (self.fontMetrics().height() + 1))

    def paintEvent(self, event: QPaintEvent) -> None:
        font, smallest = self.font(), _SMALLEST * self.font().pointSizeF()
        lines, fitting = self._wrapped(font)
        while self._shrinks and len(lines) > fitting and font.pointSizeF() > smallest:
            font.setPointSizeF(font.pointSizeF() - 0.5)
            lines, fitting = self._wrapped(font)
        lines[fitting - 1 :] = [" ".join(lines[fitting - 1 :])]
        metrics = QFontMetricsF(font)
        with QPainter(self) as painter:
            painter.setFont(font)
            for place, line in enumerate(lines):
                shown = metrics.elidedText(line, Qt.TextElideMode.ElideRight, self.width())
                painter.drawText(QPointF(0, metrics.ascent() + place * metrics.height()), shown)

    def _wrapped(self, font: QFont) -> tuple[list[str], int]:
        """Return the text broken at spaces, and how many lines there is room for."""
        metrics, lines = QFontMetricsF(font), [""]
        for word in filter(None, self._text[:1000].replace("\n", " ").split(" ")):
            longer = f"{lines[-1]} {word}".lstrip()
            if lines[-1] and metrics.horizontalAdvance(longer) >= self.width():
                lines.append(word)
            else:
                lines[-1] = longer
        return lines, max(int(self.height() / metrics.height()), 1)
