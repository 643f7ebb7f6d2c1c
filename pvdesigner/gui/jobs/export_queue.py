"""Write exports one after another off the GUI thread, with progress and a way to cancel."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QMessageBox, QWidget

from pvdesigner.base.atomic import write_atomically
from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import table_content
from pvdesigner.gui.jobs.worker import Background, explain
from pvdesigner.gui.widgets.dialogs import message_box, show_error

_Item = TypeVar("_Item")
_POLL_MS = 100


class Progress:
    """How far one export has come. Once it is cancelled, each method ends it with an error."""

    def __init__(self) -> None:
        self.share: float | None = None
        self.is_cancelled = False

    def reach(self, share: float | None) -> None:
        if self.is_cancelled:
            raise InputError("The export was cancelled.")
        self.share = share

    def through(self, items: Iterable[_Item], total: int) -> Iterator[_Item]:
        for done, item in enumerate(items):
            self.reach(done / total)
            yield item

    def write(self, path: Path, content: str | bytes) -> None:
        self.reach(1.0)
        write_atomically(path, content)

    def write_table(self, path: Path, columns: Any, *, decimal_comma: bool) -> None:
        content = table_content(path, columns, decimal_comma=decimal_comma, watch=self.through)
        self.write(path, content)


@dataclass(frozen=True)
class Export:
    name: str
    work: Callable[[Progress], Any]
    """Runs in a worker, so it must hold all that it needs: the window goes on meanwhile."""
    done: Callable[[Any], object]
    """Takes what ``work`` returned, in the GUI thread."""


class ExportQueue(QObject):
    """A window has one. Find it with ``export_queue``."""

    changed = Signal()
    finished = Signal()
    given_up = Signal(str)
    """An export was cancelled or has failed. It carries that news in a sentence."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self.exports: deque[Export] = deque()
        """The one in progress, and then those that wait."""
        self.progress = Progress()
        self._worker = Background(self)
        self._worker.done.connect(self._done)
        self._worker.failed.connect(self._failed)
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self.changed)

    def add(self, export: Export) -> None:
        self.exports.append(export)
        if len(self.exports) == 1:
            self._start()
        self.changed.emit()

    def cancel(self) -> None:
        """Give up the export in progress, which leaves no file, and go on to the next."""
        if self.exports:
            self.progress.is_cancelled = True
            self._worker.cancel()
            self.given_up.emit(f"Cancelled {self._advance().name}.")

    def may_abandon(self) -> bool:
        """Say whether the window may close, asking first if that would cost an export."""
        if not self.exports:
            return True
        text = f"{self.exports[0].name} is still being written. If you close now, it is not saved."
        box = message_box(self._window, "Export not finished", text, QMessageBox.Icon.Question)
        button = QMessageBox.StandardButton
        box.setStandardButtons(button.Close | button.Cancel)
        box.button(button.Close).setText("&Close without it")
        box.button(button.Cancel).setText("&Keep open")
        box.button(button.Cancel).setIcon(QIcon())  # Its red cross would say the opposite.
        box.setDefaultButton(button.Cancel)
        return box.exec() == button.Close

    def abandon(self) -> None:
        self.exports.clear()
        self.progress.is_cancelled = True
        self._worker.cancel()

    def _start(self) -> None:
        self.progress = Progress()
        self._worker.request(partial(self.exports[0].work, self.progress))
        self._timer.start()

    def _advance(self) -> Export:
        ended = self.exports.popleft()
        self._timer.stop()
        if self.exports:
            self._start()
        self.changed.emit()
        return ended

    def _done(self, answer: Any) -> None:
        self._advance().done(answer)
        self.finished.emit()

    def _failed(self, error: Exception) -> None:
        name = self._advance().name
        self.given_up.emit(f"{name} was not written.")
        show_error(self._window, "Not saved", f"{name} was not written.\n\n{explain(error)}")


def export_queue(widget: QWidget) -> ExportQueue:
    """Return the queue of the window that a widget is in."""
    return widget.window().findChild(ExportQueue) or ExportQueue(widget.window())
