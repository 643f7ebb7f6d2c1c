"""The log, and the dialog that keeps the program running after an unexpected error."""

import logging
import sys
import traceback
from logging.handlers import RotatingFileHandler
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from pvdesigner.base.errors import InputError
from pvdesigner.gui.startup.folders import log_path
from pvdesigner.gui.widgets.dialogs import message_box

logger = logging.getLogger(__name__)

_LOG_BYTES = 1_000_000


def start_log() -> None:
    """Send the program's messages and Python's warnings to a rotating file."""
    try:
        log_path().parent.mkdir(parents=True, exist_ok=True)
        handler: logging.Handler = RotatingFileHandler(
            log_path(), maxBytes=_LOG_BYTES, backupCount=3, encoding="utf-8", errors="replace"
        )
    except OSError:  # A read-only home must not keep the window from opening.
        handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    logging.getLogger().addHandler(handler)
    logging.getLogger("pvdesigner").setLevel(logging.INFO)
    logging.captureWarnings(True)


class FaultReporter(QObject):
    """Takes over ``sys.excepthook``. One dialog shows at a time, however often a fault repeats."""

    _caught = Signal(object)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._showing = False
        # Queued, because the fault may come from another thread or from inside a paint event.
        self._caught.connect(self._show, Qt.ConnectionType.QueuedConnection)
        sys.excepthook = self._catch

    def _catch(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        logger.error("Unexpected error", exc_info=(kind, error, trace))
        self._caught.emit(error)

    def _show(self, error: BaseException) -> None:
        if self._showing:
            return
        if isinstance(error, InputError):
            box = message_box(self._window, "Not possible", str(error), QMessageBox.Icon.Warning)
        else:
            text = (
                "The last action failed because of a fault in pvdesigner. The program is still "
                "running and your project is still open, so you can save it.\n\n"
                f"{type(error).__name__}: {str(error)[:300]}\n\n"
                f"The details are in the log (Help > Show log):\n{log_path()}"
            )
            box = message_box(self._window, "Unexpected error", text, QMessageBox.Icon.Critical)
            box.setDetailedText("".join(traceback.format_exception(error)))
        box.addButton(QMessageBox.StandardButton.Ok)
        box.finished.connect(self._closed)
        self._showing = True
        box.open()

    def _closed(self) -> None:
        self._showing = False
