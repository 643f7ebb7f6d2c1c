"""The strip under the plot that names a range which cuts off the front, and offers to widen it."""

import time
from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import Signal

from pvdesigner.gui.jobs.worker import Job
from pvdesigner.gui.state.selection import Result
from pvdesigner.gui.widgets.banner import Banner
from pvdesigner.gui.widgets.text import localized
from pvdesigner.studies.layout.advice.cut_off import CutOff, cut_off

_SETTLING_S = 0.15


def _look_beyond(result: Result) -> Iterable[CutOff | None]:
    time.sleep(_SETTLING_S)  # A busy worker would double the time that the result takes to paint.
    return cut_off(result.study, result.generation)


class CutOffBanner(Banner):
    accepted = Signal(object)
    """Carries the edit of the project."""

    def __init__(self) -> None:
        super().__init__(closable=True)
        self.job = Job(self)
        self.muted = False
        """A lesson's ranges are the teacher's choice, and are not questioned."""
        self.widen = self.add_button("Widen and run", self._accept)
        self.widen.setToolTip("Change this range in the form and search again. Undo takes it back.")
        self._result: Result | None = None
        self._found: CutOff | None = None
        self.job.ended.connect(self._ended)

    def follow(self, result: Result | None) -> None:
        """Look beyond the ranges of a finished search, or say nothing if there is none."""
        if result is self._result:
            return
        self._result, self._found = result, None
        self.job.discard()
        self.hide()
        if result and not self.muted:
            self.job.start(partial(_look_beyond, result))

    def _ended(self, completed: bool) -> None:
        self._found = self.job.latest if completed else None
        if self._found:
            self.show_message(localized(self._found.sentence), "warning")

    def _accept(self) -> None:
        if self._found:
            self.accepted.emit(self._found.changes)
