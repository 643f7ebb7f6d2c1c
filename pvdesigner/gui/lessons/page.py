"""A page in place of the study: a lesson's introduction, its summary, or a question's picture."""

from collections.abc import Sequence

from PySide6.QtCore import QBuffer, QByteArray, QRectF, QSize, Qt
from PySide6.QtGui import QImage, QImageReader, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from pvdesigner.gui.drawings.views import round_corners
from pvdesigner.gui.widgets.arranging import above, beside, scrolling
from pvdesigner.gui.widgets.text import heading, plain_label
from pvdesigner.gui.widgets.theme import theme

_UNREADABLE = "This picture cannot be read. Save it again as PNG, JPEG or SVG."


def decoded(picture: bytes, room: QSize) -> QImage:
    """Return a picture as large as fits, or a null image. A drawing is as sharp at any size."""
    buffer = QBuffer()
    buffer.setData(QByteArray(picture))
    reader = QImageReader(buffer)
    reader.setAutoTransform(True)
    reader.setScaledSize(reader.size().scaled(room, Qt.AspectRatioMode.KeepAspectRatio))
    return reader.read()


class Picture(QWidget):
    """It stands on white in either theme, as it would on paper."""

    def __init__(self) -> None:
        super().__init__()
        self._content, self._room = b"", QSize()
        self.image = QImage()
        self.setAccessibleName("Picture")

    def show_picture(self, content: bytes) -> None:
        self._content, self._room = content, QSize()
        self.setVisible(bool(content))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._room != self.size():
            self._room = self.size()
            self.image = decoded(self._content, self.size() * self.devicePixelRatioF())
        size = self.image.size().scaled(self.size(), Qt.AspectRatioMode.KeepAspectRatio)
        area = QRectF(0, 0, size.width(), size.height())
        area.moveCenter(QRectF(self.rect()).center())
        with QPainter(self) as painter:
            if self.image.isNull():
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, _UNREADABLE)
                return
            painter.fillRect(area, Qt.GlobalColor.white)
            painter.drawImage(area, self.image)
            round_corners(painter, area)


class LessonPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.text, self.goals = plain_label(), plain_label()
        self._goals_title = heading("After this lesson you can")
        self._words = scrolling(above(self.text, self._goals_title, self.goals, None, spacing=12))
        self.picture = Picture()
        margins = (48, 12, 48, 20)
        beside((self._words, 4), (self.picture, 3), spacing=32, margins=margins, on=self)
        self._choose_type()
        theme().changed.connect(self._choose_type)
        self.hide()

    def fill(self, text: str = "", goals: Sequence[str] = (), picture: bytes = b"") -> None:
        self.text.setText(text.strip())
        self.goals.setText("\n".join(f"•  {goal}" for goal in goals))
        for part in (self.goals, self._goals_title):
            part.setVisible(bool(goals))
        self._words.setVisible(bool(text or goals))
        self.picture.show_picture(picture)

    def _choose_type(self) -> None:
        """A page has room for reading type at a desk too."""
        size = theme().font().pointSizeF() * (1 if theme().scale > 1 else 1.35)
        self._words.setStyleSheet(f"QLabel {{ font-size: {size:.1f}pt; }}")
