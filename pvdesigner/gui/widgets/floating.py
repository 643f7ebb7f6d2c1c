"""What lies over the window instead of in its layout, so that nothing moves to make room."""

from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtGui import QColor, QHideEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QFrame, QVBoxLayout, QWidget

from pvdesigner.gui.widgets.theme import styled, theme

_MARGIN = 8
_VEIL_ALPHA = 150


class Popover(QFrame):
    """A card that its button opens. Esc or a click elsewhere closes it."""

    def __init__(self, button: QAbstractButton, content: QWidget, width: int) -> None:
        super().__init__(button)
        styled(self, "popover")
        self._button, self._content, self._width = button, content, width
        self.left_of: QWidget | None = None
        """What it must not cover."""
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(16, 12, 16, 12)
        self._column.addWidget(content)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.hide()
        button.setCheckable(True)
        button.toggled.connect(self._toggle)
        button.destroyed.connect(self.deleteLater)

    def event(self, event: QEvent) -> bool:
        handled = super().event(event)
        if event.type() == QEvent.Type.LayoutRequest and self.isVisible():
            self._place()
        return handled

    def hideEvent(self, event: QHideEvent) -> None:
        if application := QApplication.instance():
            application.removeEventFilter(self)
        self._button.setChecked(False)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Watch the whole application, but only while open: that slows every frame."""
        kind = event.type()
        if isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape:
            event.accept()
            if kind == QEvent.Type.KeyPress:
                self.hide()
                self._button.setFocus()
            return True
        if kind == QEvent.Type.MouseButtonPress and isinstance(event, QMouseEvent):
            at = event.globalPosition().toPoint()
            inside = (it.rect().contains(it.mapFromGlobal(at)) for it in (self, self._button))
            if not (any(inside) or QApplication.activePopupWidget()):
                self.hide()
        elif watched is self._button and kind in (QEvent.Type.Hide, QEvent.Type.Move):
            self._place() if self._button.isVisible() else self.hide()
        return False

    def _toggle(self, on: bool) -> None:
        if not on:
            self.hide()
            return
        self.setParent(self._button.window())
        self.show()
        self._place()
        self.raise_()
        children = (it for it in self._content.findChildren(QWidget) if it.isVisible())
        typed = (it for it in children if it.focusPolicy() & Qt.FocusPolicy.TabFocus)
        next(typed, self).setFocus()
        if application := QApplication.instance():
            application.installEventFilter(self)

    def _place(self) -> None:
        """Hang under the button, or stand on it if there is more room above."""
        window, button = self._button.window(), self._button
        width, corner = theme().px(self._width), button.mapTo(window, QPoint())
        height = max(self.heightForWidth(width), self.minimumSizeHint().height())
        if not self.hasHeightForWidth():
            height = self.sizeHint().height()
        below = corner.y() + button.height() + _MARGIN
        hangs = corner.y() < window.height() / 2
        height = min(height, (window.height() - below if hangs else corner.y()) - 2 * _MARGIN)
        right = corner.x() + (button.width() if hangs else width)
        if self.left_of:
            right = self.left_of.mapTo(window, QPoint()).x() - _MARGIN
        left = max(min(right, window.width() - _MARGIN) - width, _MARGIN)
        self.setGeometry(left, below if hangs else corner.y() - _MARGIN - height, width, height)


class Veil(QWidget):
    """Fades the widget that it lies on, which still answers the pointer."""

    def __init__(self, faded: QWidget) -> None:
        super().__init__(faded)
        self._faded = faded
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()

    def fade(self, on: bool) -> None:
        if on == self.isHidden():
            (self._faded.installEventFilter if on else self._faded.removeEventFilter)(self)
            self.resize(self._faded.size())
            self.raise_()
            self.setVisible(on)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self.resize(self._faded.size())
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        color = QColor(theme().colors.background)
        color.setAlpha(_VEIL_ALPHA)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), color)


class Messages(QObject):
    """Stacks messages over the foot of a widget."""

    def __init__(self, under: QWidget) -> None:
        super().__init__(under)
        self._under = under
        self._messages: list[QWidget] = []
        under.installEventFilter(self)

    def add(self, message: QWidget) -> None:
        """Take on a hidden widget. It floats whenever it is shown."""
        message.setParent(self._under)
        message.hide()
        message.installEventFilter(self)
        self._messages.append(message)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kinds = QEvent.Type
        if watched is self._under:
            moves = event.type() == kinds.Resize
        else:
            moves = event.type() in (kinds.ShowToParent, kinds.HideToParent, kinds.LayoutRequest)
        if moves:
            self._stack()
        return False

    def _stack(self) -> None:
        width = min(self._under.width() - 6 * _MARGIN, theme().px(720))
        bottom = self._under.height() - 5 * _MARGIN
        for message in self._messages:
            if not message.isHidden():
                height = message.heightForWidth(width)
                bottom -= height + _MARGIN
                message.setGeometry((self._under.width() - width) // 2, bottom, width, height)
                message.raise_()
