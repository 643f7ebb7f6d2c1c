"""Run the plain state in the window, with Qt's signals and the worker thread."""

from PySide6.QtCore import QObject, Signal

from pvdesigner.base.errors import InputError
from pvdesigner.gui.jobs.worker import Background, explain
from pvdesigner.gui.state import host


class QtHost(host.Host):
    """Qt disconnects a widget when it is deleted. Signals and tasks end with ``parent``."""

    def __init__(self, parent: QObject | None = None) -> None:
        self._owner = QObject(parent)

    def signal(self) -> host.Signal:
        return _Carrier(self._owner).emitted

    def task(self, done: host.Done, failed: host.Failed) -> host.SlowTask:
        background = Background(self._owner)
        background.done.connect(done)
        background.failed.connect(lambda error: failed(_worded(error)))
        return background


class _Carrier(QObject):
    emitted = Signal()


def _worded(error: Exception) -> InputError:
    return error if isinstance(error, InputError) else InputError(explain(error))
