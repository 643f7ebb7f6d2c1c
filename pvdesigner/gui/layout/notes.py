"""The strip of notes above the Layout tab's results."""

from collections.abc import Callable, Sequence
from itertools import accumulate

from PySide6.QtWidgets import QMessageBox

from pvdesigner.gui.widgets.banner import Banner
from pvdesigner.gui.widgets.dialogs import message_box
from pvdesigner.gui.widgets.text import localized

_CHARACTERS_IN_VIEW = 260


class Notes(Banner):
    """Shows the notes that fit two lines, and offers the others behind a button."""

    def __init__(self, in_words: Callable[[str], str]) -> None:
        super().__init__(closable=True)
        self._in_words = in_words
        self.notes: list[str] = []
        self.more = self.add_button("", self._show_all)

    def show_notes(self, alarms: Sequence[str], others: Sequence[str]) -> None:
        """``alarms`` come first and colour the strip. Closed, it stays so until a note changes."""
        notes = [self._in_words(localized(it)) for it in dict.fromkeys([*alarms, *others]) if it]
        if notes == self.notes:
            return
        self.notes, urgent = notes, len({*alarms} - {""})
        fitting = sum(length <= _CHARACTERS_IN_VIEW for length in accumulate(map(len, notes)))
        shown = urgent or max(fitting, 1)
        self.show_message(" ".join(notes[:shown]), "warning" if urgent else "info")
        self.more.setText(f"{len(notes) - shown} more…")
        self.more.setVisible(len(notes) > shown)
        self.setVisible(bool(notes))

    def _show_all(self) -> None:
        text = "\n\n".join(self.notes)
        message_box(self.window(), "Notes", text, QMessageBox.Icon.Information).open()
