"""The best known front of the form as it is now, computed only while something shows it."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from pvdesigner.base.arrays import Columns
from pvdesigner.gui.jobs.worker import Job, explain
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.studies.layout.search.hypervolume import HypervolumeIndicator
from pvdesigner.studies.layout.search.runs import search


class BestKnown(QObject):
    changed = Signal()

    def __init__(self, selection: SelectionModel) -> None:
        super().__init__(selection)
        self.front: Columns | None = None
        self.indicator: HypervolumeIndicator | None = None
        self.fault = ""
        """Why there is no front, if the search for it failed."""
        self._selection = selection
        self._users: set[str] = set()
        self._job = Job(self)
        self._job.ended.connect(self._ended)
        self._job.failed.connect(self._failed)
        selection.study_changed.connect(self._forget)

    def want(self, user: str, wanted: bool = True) -> None:
        """Keep the front up to date for as long as any user wants it."""
        (self._users.add if wanted else self._users.discard)(user)
        self._start_if_wanted()

    def _forget(self) -> None:
        self._job.discard()
        self.front, self.indicator, self.fault = None, None, ""
        self._start_if_wanted()
        self.changed.emit()

    def _start_if_wanted(self) -> None:
        study = self._selection.problem
        if not self._users:
            self._job.discard()
        elif study and self.front is None and not self.fault and not self._job.running:
            self._job.start(partial(search, study, reference=True))

    def _ended(self, completed: bool) -> None:
        if completed and self._selection.problem:
            self.front = front = self._job.latest.front
            self.indicator = HypervolumeIndicator.of(self._selection.problem, front)
        self.changed.emit()

    def _failed(self, error: Exception) -> None:
        self.fault = explain(error)
