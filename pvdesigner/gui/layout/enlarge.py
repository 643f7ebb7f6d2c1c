"""Let any panel of the Layout tab fill the whole tab."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import QEvent, QLineF, QObject, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QShortcut
from PySide6.QtWidgets import QApplication, QTabWidget, QToolButton, QWidget

from pvdesigner.gui.drawings.canvas import pen
from pvdesigner.gui.widgets.theme import theme

KEY = "Ctrl+M"


class _Button(QToolButton):
    """Shows two arrows that point apart, or together while its panel is enlarged."""

    def __init__(self, panel: QWidget, name: str) -> None:
        super().__init__(panel, autoRaise=True)
        self.setCheckable(True)
        self.setAccessibleName(f"Enlarge {name}")
        self.setToolTip(f"Enlarge {name} to the whole tab, or go back ({KEY})")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setFixedSize(20, 20)
        self._panel = panel
        if isinstance(panel, QTabWidget):
            panel.setCornerWidget(self)
        else:
            panel.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            self.move(self._panel.width() - self.width(), 0)
            self.raise_()
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        tail, tip = (6, 1.5) if self.isChecked() else (1.5, 6)
        barb = tip + (3.5 if self.isChecked() else -3.5)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(pen(theme().colors.text.name(), 1.2))
            painter.translate(10, 10)
            for turn in (90, 180):
                painter.rotate(turn)
                for end in ((tail, tail), (barb, tip), (tip, barb)):
                    painter.drawLine(QLineF(tip, tip, *end))


class Enlarger(QObject):
    """``panels`` maps each to its name and the widget that carries its button."""

    changed = Signal()

    def __init__(
        self, tab: QWidget, panels: Mapping[QWidget, tuple[str, QWidget]], others: Sequence[QWidget]
    ) -> None:
        super().__init__(tab)
        self.panel: QWidget | None = None
        self._others, self._hidden = others, list[QWidget]()
        self.buttons = {panel: _Button(holder, name) for panel, (name, holder) in panels.items()}
        for panel, button in self.buttons.items():
            button.clicked.connect(partial(self._clicked, panel))
        self._escape = QShortcut(Qt.Key.Key_Escape, tab, enabled=False)
        # In a presentation, Escape has a second meaning.
        for pressed in (self._escape.activated, self._escape.activatedAmbiguously):
            pressed.connect(partial(self.enlarge, None))

    def toggle(self) -> None:
        """Enlarge the panel that has the keyboard, or else the last one; or go back."""
        focus, panels = QApplication.focusWidget(), [it for it in self.buttons if it.isVisible()]
        current = next((it for it in panels if focus and it.isAncestorOf(focus)), panels[-1])
        self.enlarge(None if self.panel else current)

    def enlarge(self, panel: QWidget | None) -> None:
        if panel is self.panel:
            return
        for widget in self._hidden:
            widget.show()
        self.panel, self._hidden = panel, []
        for widget in (*self.buttons, *self._others):
            if panel and not (widget.isHidden() or widget is panel or widget.isAncestorOf(panel)):
                widget.hide()
                self._hidden.append(widget)
        for own, button in self.buttons.items():
            button.setChecked(own is panel)
        self._escape.setEnabled(panel is not None)
        self.changed.emit()

    def _clicked(self, panel: QWidget) -> None:
        self.enlarge(None if panel is self.panel else panel)
