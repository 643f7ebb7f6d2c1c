"""The start page's buttons: large cards, and the lines of its lists."""

from collections.abc import Callable

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton

from pvdesigner.gui.start.pictures import paint_picture
from pvdesigner.gui.widgets.icons import icon
from pvdesigner.gui.widgets.theme import theme

_Align = Qt.AlignmentFlag


class _Tile(QAbstractButton):
    def __init__(
        self, title: str, detail: str, slot: Callable[[], object], picture: str = ""
    ) -> None:
        super().__init__()
        self.title, self.detail, self._picture = title, detail, picture
        self.setText(title.replace("&", "&&"))
        self.setAccessibleDescription(detail)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.clicked.connect(lambda: slot())


class Card(_Tile):
    """A picture over a title and two lines."""

    def sizeHint(self) -> QSize:
        return QSize(theme().px(272), theme().px(280))

    def minimumSizeHint(self) -> QSize:
        return QSize(theme().px(200), theme().px(190))

    def paintEvent(self, event: QPaintEvent) -> None:
        colors, px, is_marked = theme().colors, theme().px, self.hasFocus() or self.underMouse()
        area = QRectF(self.rect()).adjusted(1, 1, -1, -1)
        words = QRectF(px(20), area.bottom() - px(86), area.width() - px(34), px(80))
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(colors.accent, 2) if is_marked else QPen(colors.grid, 1))
            painter.setBrush(colors.card)
            painter.drawRoundedRect(area, 10, 10)
            paint_picture(painter, area.adjusted(7, 7, -7, -px(99)), self._picture)
            painter.setFont(theme().font("title", strong=True))
            painter.setPen(colors.text)
            painter.drawText(words, _Align.AlignTop, self.title)
            arrow = icon("arrow-right", "accent" if is_marked else "muted")
            arrow.paint(painter, self.width() - px(38), round(words.top()), px(16), px(16))
            painter.setFont(theme().font())
            painter.setPen(colors.muted)
            painter.drawText(words.adjusted(0, px(24), 0, 0), Qt.TextFlag.TextWordWrap, self.detail)


class TileLine(_Tile):
    """A title over a caption, with a small picture before them if it has one."""

    def sizeHint(self) -> QSize:
        return QSize(0, theme().px(64 if self._picture else 48))

    def paintEvent(self, event: QPaintEvent) -> None:
        colors, px, area = theme().colors, theme().px, QRectF(self.rect())
        left, middle = px(90) if self._picture else 4, area.center().y()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(colors.accent, 2) if self.hasFocus() else Qt.PenStyle.NoPen)
            if self.underMouse():
                painter.setBrush(colors.selection)
            painter.drawRoundedRect(area.adjusted(1, 1, -1, -1), 6, 6)
            if self._picture:
                paint_picture(painter, QRectF(4, middle - px(24), px(74), px(48)), self._picture)
            line = QRectF(left, middle - px(19), area.width() - left - 4, px(19))
            painter.setPen(colors.text)
            _write(painter, line, self.title, theme().font(strong=True))
            painter.setPen(colors.muted)
            _write(painter, line.translated(0, px(19)), self.detail, theme().font("caption"))


def _write(painter: QPainter, line: QRectF, text: str, font: QFont) -> None:
    painter.setFont(font)
    shown = QFontMetrics(font).elidedText(text, Qt.TextElideMode.ElideRight, int(line.width()))
    painter.drawText(line, _Align.AlignVCenter, shown)
