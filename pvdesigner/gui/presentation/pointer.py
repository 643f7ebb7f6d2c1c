"""Controls that show only while the pointer moves, and the heading that stands in for them."""

from collections.abc import Iterable

from PySide6.QtCore import QEvent, QObject, QTimer, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QApplication, QGraphicsOpacityEffect, QWidget

from pvdesigner.gui.widgets.arranging import beside
from pvdesigner.gui.widgets.elided import ElidedLabel
from pvdesigner.gui.widgets.floating import Popover
from pvdesigner.gui.widgets.theme import theme

_REST_MS = 3000
_CONTROL_TYPE = 0.8
"""Controls are for the teacher, so their type may be smaller than the audience's."""


class Heading(QWidget):
    """It lies over the top bar while the pointer rests."""

    def __init__(self, bar: QWidget) -> None:
        super().__init__(bar)
        self._bar = bar
        self.title, self.status = ElidedLabel(), ElidedLabel()
        self.title.setForegroundRole(QPalette.ColorRole.Link)
        self.status.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        beside((self.title, 4), (self.status, 3), spacing=24, margins=(48, 16, 24, 0), on=self)
        self.setAutoFillBackground(True)
        self.hide()
        bar.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self.resize(self._bar.size())
        return False


class Pointer(QObject):
    """Fades controls in place, so that nothing moves when they come back."""

    moved_or_rested = Signal()

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._controls: list[QWidget] = []
        self.is_resting = True
        self.timer = QTimer(self, singleShot=True, interval=_REST_MS)
        self.timer.timeout.connect(self._rest)

    def watch(self, on: bool) -> None:
        """The native window sees every move, whichever widget is under the pointer."""
        native = self._window.windowHandle()
        (native.installEventFilter if on else native.removeEventFilter)(self)
        self.timer.stop()
        self._set_resting(True)

    def serve(self, controls: Iterable[QWidget]) -> None:
        """Fade these from now on, and give the last ones back their usual look."""
        controls = list(controls)
        for control in set(self._controls) - set(controls):
            control.setGraphicsEffect(None)  # type: ignore[arg-type]
            control.setStyleSheet("")
        for control in set(controls) - set(self._controls):
            control.setGraphicsEffect(QGraphicsOpacityEffect(control, opacity=0))
            control.setStyleSheet(control_type())
        self._controls = controls
        self._set_resting(self.is_resting)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.MouseMove, QEvent.Type.MouseButtonPress):
            self.wake()
        return False

    def wake(self) -> None:
        self.timer.start()
        if self.is_resting:
            self._set_resting(False)

    def _rest(self) -> None:
        is_open = any(it.isVisible() for it in self._window.findChildren(Popover))
        if is_open or QApplication.activePopupWidget():
            self.timer.start()
        else:
            self._set_resting(True)

    def _set_resting(self, resting: bool) -> None:
        self.is_resting = resting
        for control in self._controls:
            if fading := control.graphicsEffect():
                fading.setEnabled(resting)
        self.moved_or_rested.emit()


def control_type() -> str:
    """Return the style sheet that gives a presentation's controls their size of type."""
    return f"* {{ font-size: {_CONTROL_TYPE * theme().font().pointSizeF():.1f}pt; }}"
