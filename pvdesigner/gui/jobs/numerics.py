"""Import the numerical libraries once, in one thread, and say when they are ready.

Their modules import each other in circles, so two threads that enter one of them at the same time
can be handed a half-made module. No worker therefore starts before ``ready``.
"""

import logging
from collections.abc import Callable
from functools import cache
from importlib import import_module

from PySide6.QtCore import QEvent, QObject, Qt, QThread, QTimer, Signal
from PySide6.QtWidgets import QWidget

logger = logging.getLogger(__name__)

LIBRARIES = ("numba", "pandas", "pymoo.algorithms.moo.nsga2", "pvlib")


class Numerics(QThread):
    ready = Signal()
    """Emitted once, from the event loop."""

    def __init__(self) -> None:
        super().__init__()
        self._started = self._held = False
        self.finished.connect(self.ready, Qt.ConnectionType.QueuedConnection)

    def hold(self) -> None:
        """Let no worker start the imports, which would compete with the window's first paint."""
        self._held = True

    def load_after_first_paint(self, window: QWidget) -> None:
        window.installEventFilter(self)

    def when_ready(self, slot: Callable[[], object]) -> None:
        """Call ``slot`` now if the libraries are imported, and otherwise at ``ready``."""
        if self.isFinished():
            slot()
            return
        self.ready.connect(slot)
        if not self._held:
            self.load()

    def load(self) -> None:
        if not self._started:
            self._started = True
            self.start()

    def run(self) -> None:
        try:
            for name in LIBRARIES:
                import_module(name)
        except Exception:  # The job that needs the library meets the same error, and shows it.
            logger.exception("The numerical libraries could not be imported")

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint:
            watched.removeEventFilter(self)
            QTimer.singleShot(0, self, self.load)
        return False


@cache
def numerics() -> Numerics:
    return Numerics()


def load_numerics() -> None:
    """Return once the libraries are imported. For the GUI thread, when it cannot do without."""
    numerics().load()
    numerics().wait()
