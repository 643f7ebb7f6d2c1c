"""Look for a range that cuts off a finished front."""

from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from pvdesigner.gui.jobs.worker import Job
from pvdesigner.gui.state.selection import Result
from pvdesigner.studies.layout.advice.cut_off import CutOff, cut_off

_SETTLING_MS = 150
"""A busy worker would double the time that the result takes to paint, so it waits for that."""


class CutOffCheck(QObject):
    found = Signal()
    """``cut_off`` has changed."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.job = Job(self)
        self.muted = False
        """A lesson's ranges are the teacher's choice, and are not questioned."""
        self.cut_off: CutOff | None = None
        self._result: Result | None = None
        self._soon = QTimer(self, singleShot=True, interval=_SETTLING_MS)
        self._soon.timeout.connect(self._start)
        self.job.ended.connect(self._ended)

    @property
    def busy(self) -> bool:
        return self._soon.isActive() or self.job.running

    def follow(self, result: Result | None) -> None:
        """Look beyond the ranges of a finished search, or say nothing if there is none."""
        if result is not self._result:
            self._result = result
            self.job.discard()
            self._ended(completed=False)
            self._soon.start() if result and not self.muted else self._soon.stop()

    def _start(self) -> None:
        if self._result:
            self.job.start(partial(cut_off, self._result.study, self._result.generation))

    def _ended(self, completed: bool) -> None:
        self.cut_off = self.job.latest if completed else None
        self.found.emit()
