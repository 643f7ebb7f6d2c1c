"""The Notes counter, and its list in which each note links to its field."""

from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from pvdesigner.base.notices import Notice
from pvdesigner.gui.forms.form import keys_in
from pvdesigner.gui.shell.tabs import Tabs
from pvdesigner.gui.state.notes import Note, Notes
from pvdesigner.gui.widgets.arranging import above, beside, scrolling
from pvdesigner.gui.widgets.controls import Button, rule
from pvdesigner.gui.widgets.floating import Popover
from pvdesigner.gui.widgets.text import counted, localized, plain_label
from pvdesigner.gui.widgets.theme import colors_of, theme

KEY = "Ctrl+J"
_WIDTH_PX, _BADGE_PX = 440, 22


class NotesButton(Button):
    """Counts the window's own notes and those of the study on show."""

    def __init__(self, tabs: Tabs) -> None:
        super().__init__("Notes", look="quiet", help=f"What to know about these results ({KEY})")
        self._tabs, self._own = tabs, Notes()
        self.notes: list[Note] = []
        self.setStyleSheet("text-align: left")
        self._list = scrolling(QWidget())
        self.toggled.connect(self._fill)
        self.popover = Popover(self, self._list, _WIDTH_PX)

    def set_notes(self, source: str, notes: Iterable[Note | str]) -> None:
        """Replace what one part of the window has to say, whichever study is on show."""
        if self._own.replace(source, notes):
            self.refresh()

    def refresh(self) -> None:
        notes = self._own.listed()
        if self._tabs.workspaces:
            notes += self._tabs.current.notes_in_hand.listed()
        once = {note.text: note for note in reversed(notes)}
        notes = sorted((it for it in notes if once.pop(it.text, None)), key=lambda it: not it.alarm)
        if notes != self.notes:
            self.notes = notes
            self.setAccessibleName(counted(len(notes), "note"))
            self._fill(self.isChecked())
            self.update()

    def texts(self) -> list[str]:
        """Return the notes as they are shown, with the fields' names for their keys."""
        form = self._tabs.current.form
        return [(form.in_words if form else str)(localized(note.text)) for note in self.notes]

    def sizeHint(self) -> QSize:
        return super().sizeHint() + QSize(theme().px(_BADGE_PX) + 8, 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        colors, size = theme().colors, theme().px(_BADGE_PX)
        has_alarm = any(note.alarm for note in self.notes)
        badge = QRectF(self.width() - size - 7, (self.height() - size) / 2, size, size)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colors.sun if has_alarm else colors.grid)
            painter.drawEllipse(badge)
            painter.setFont(theme().font("caption", strong=bool(self.notes)))
            ink = colors_of(dark=False).text if has_alarm else colors.text
            painter.setPen(ink if self.notes else colors.muted)
            painter.drawText(badge, Qt.AlignmentFlag.AlignCenter, str(min(len(self.notes), 99)))

    def _fill(self, is_open: bool) -> None:
        if not is_open:
            return
        parts: list[QWidget] = []
        for note, text in zip(self.notes, self.texts(), strict=True):
            parts += [self._entry(note, text), rule()]
        content = above(*parts[:-1] or [plain_label("There is nothing to note.")], None, spacing=8)
        if old := self._list.takeWidget():
            old.deleteLater()  # One of its links may be at work.
        self._list.setWidget(content)
        height = content.heightForWidth(theme().px(_WIDTH_PX) - 48)
        self._list.setFixedHeight(min(height, self.window().height() - theme().px(140)))

    def _entry(self, note: Note, text: str) -> QWidget:
        label, links = plain_label(text), []
        label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        label.setMinimumWidth(1)
        if note.act:
            links.append(self._link(note.action, note.act))
        form = self._tabs.current.form
        keys = [note.key, note.text.key if isinstance(note.text, Notice) else None]
        key = next(filter(form.has, [*keys, *keys_in(note.text)]), None) if form else None
        if form and key:
            links.append(self._link(f"Go to {form.place_of(key)}", partial(form.reveal, key)))
        return above(label, beside(*links, None, spacing=20), spacing=2)

    def _link(self, text: str, act: Callable[[], object]) -> Button:
        def follow() -> None:
            self.setChecked(False)
            act()

        return Button(text, follow, look="link")
