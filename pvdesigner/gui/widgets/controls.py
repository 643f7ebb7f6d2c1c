"""The window's small parts: buttons, rules, and a switch between a few pages."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QButtonGroup, QHBoxLayout, QPushButton, QWidget

from pvdesigner.gui.widgets.icons import icon
from pvdesigner.gui.widgets.text import tooltip
from pvdesigner.gui.widgets.theme import styled, theme


class Button(QPushButton):
    """A button whose icon follows the theme. ``look`` is ``quiet``, ``link`` or ``filled``.

    A click leaves the keyboard where it is, so that only Tab shows the focus ring.
    """

    def __init__(
        self,
        text: str = "",
        slot: Callable[[], object] | None = None,
        *,
        icon: str = "",
        look: str = "",
        help: str = "",
    ) -> None:
        super().__init__(text.replace("&", "&&"), autoDefault=False)
        self._icon = ("", "")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setToolTip(tooltip(help))
        self.setAccessibleName("" if text else help)
        if look:
            styled(self, look)
        if look == "link":
            self.setCursor(Qt.CursorShape.PointingHandCursor)
        if slot:
            self.clicked.connect(lambda: slot())
        if icon:
            self.show_icon(icon, {"filled": "background", "quiet": "muted"}.get(look, "text"))
            theme().changed.connect(self._draw_icon)

    def show_icon(self, name: str, color: str = "muted") -> None:
        if (name, color) != self._icon:
            self._icon = (name, color)
            self._draw_icon()

    def _draw_icon(self) -> None:
        self.setIconSize(QSize(theme().px(17), theme().px(17)))
        self.setIcon(icon(*self._icon))


def rule(*, upright: bool = False) -> QWidget:
    line = styled(QWidget(), "rule")
    (line.setFixedWidth if upright else line.setFixedHeight)(1)
    return line


class Segments(QWidget):
    """Chooses one of a few titles. With fewer than two it is hidden."""

    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        styled(self, "segments")
        self.buttons: dict[str, Button] = {}
        self._group = QButtonGroup(self)
        self._line = QHBoxLayout(self)
        self._line.setContentsMargins(2, 2, 2, 2)
        self._line.setSpacing(0)

    def offer(self, titles: Sequence[str], current: str) -> None:
        for title in titles:
            if title not in self.buttons:
                self._add(title)
        for title, button in self.buttons.items():
            button.setVisible(title in titles)
            button.setChecked(title == current)
        self.setVisible(len(titles) > 1)

    def _add(self, title: str) -> None:
        button = self.buttons[title] = Button(
            title, lambda: self.chosen.emit(title), look="segment"
        )
        button.setCheckable(True)
        self._group.addButton(button)
        self._line.addWidget(button)
