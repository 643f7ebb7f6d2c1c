"""File > Report: the front or the grid study as a PDF, written while the window goes on."""

from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction, QIcon
from PySide6.QtWidgets import QMainWindow, QMessageBox

from pvdesigner.base.atomic import write_atomically
from pvdesigner.base.errors import InputError
from pvdesigner.gui.forms.form import commit_forms
from pvdesigner.gui.jobs.worker import Job, explain
from pvdesigner.gui.jobs.workspace import Workspace
from pvdesigner.gui.report.command import command_for
from pvdesigner.gui.report.layout import LayoutReport
from pvdesigner.gui.report.subject import Subject, starred_choices
from pvdesigner.gui.shell.tabs import Tabs
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.dialogs import ask_save_path, message_box, show_error
from pvdesigner.project.model import Project
from pvdesigner.studies.layout.search.generation import Generation
from pvdesigner.studies.layout.search.runs import search
from pvdesigner.studies.layout.study import Study
from pvdesigner.weather.records import Weather

if TYPE_CHECKING:
    from pvdesigner.gui.grid.workspace import GridWorkspace
    from pvdesigner.gui.layout.workspace import LayoutWorkspace

_NOT_WRITTEN = "No report"
_BUSY = "The last report is still being written. Try again in a moment."


class Reporter(QObject):
    """Takes the project as it is when asked, so later edits do not reach the report."""

    written = Signal(Path)

    def __init__(self, window: QMainWindow, session: Session, tabs: Tabs) -> None:
        super().__init__(window)
        self._window, self._session, self._tabs = window, session, tabs
        self._job: Job | None = None
        self._tab: Workspace
        self.lists_front = QAction("&List all designs in the report", self, checkable=True)

    def write(self) -> None:
        if self._tabs.name == "grid":
            self._write_grid_study(cast("GridWorkspace", self._tabs.current))
            return
        layout = cast("LayoutWorkspace", self._tabs.show_tab("layout"))
        if obstacle := self._obstacle(layout):
            show_error(self._window, _NOT_WRITTEN, obstacle)
            return
        result = layout.selection.result
        found = (result.study.weather, layout.job.latest) if result and layout.job.latest else None
        options = (self._session.path, self.lists_front.isChecked())
        task = partial(_write, self._project(layout), found, *options)
        self._start(layout, "report", task)

    def _write_grid_study(self, grid: "GridWorkspace") -> None:
        try:
            if self._job and self._job.running:
                raise InputError(_BUSY)
            task = grid.report_task()
        except InputError as error:
            show_error(self._window, _NOT_WRITTEN, str(error))
        else:
            self._start(grid, "grid study", task)

    def _start(
        self, tab: Workspace, kind: str, task: Callable[[Path], Iterator[float | Path | None]]
    ) -> None:
        name = f"{' '.join(self._session.project.title.split())[:100]} {kind}.pdf"
        if not (path := ask_save_path(self._window, "Save report", name, "PDF document (*.pdf)")):
            return
        if self._job is None:
            self._job = Job(tab)  # A tab ends its jobs when the window closes.
            self._job.failed.connect(self._failed)
            self._job.advanced.connect(self._advanced)
            self._job.ended.connect(self._ended)
        self._tab = tab
        self._job.start(partial(task, path))
        tab.set_status(f"Writing the report to {path}…")

    def may_abandon(self) -> bool:
        """Say whether the window may close, asking first if that would cost a report."""
        if not (self._job and self._job.running):
            return True
        text = "The report is still being written. If you close now, it is not saved."
        box = message_box(self._window, "Report not finished", text, QMessageBox.Icon.Question)
        button = QMessageBox.StandardButton
        box.setStandardButtons(button.Close | button.Cancel)
        box.button(button.Close).setText("&Close without it")
        box.button(button.Cancel).setText("&Keep open")
        box.button(button.Cancel).setIcon(QIcon())  # Its red cross would say the opposite.
        box.setDefaultButton(button.Cancel)
        return box.exec() == button.Close

    def _obstacle(self, layout: "LayoutWorkspace") -> str:
        if self._job and self._job.running:
            return _BUSY
        if fault := commit_forms(layout):
            return f"Correct the form first. {fault}"
        if layout.job.running:
            return "The search is still running. Let it finish, or press Stop."
        latest = layout.job.latest
        if latest is None:
            return ""
        if not len(latest.front["feasible"]):
            return "The search has found no design that keeps the limits. Press Run (F5) again."
        if layout.stale:
            return (
                "The inputs have changed since this front was computed. Press Run (F5) to update "
                "it, or undo the change."
            )
        if self._session.project.search.algorithm == "reference" and latest.progress < 1:
            return "The reference search was stopped early. Press Run (F5) and let it finish."
        return ""

    def _project(self, layout: "LayoutWorkspace") -> Project:
        """Return the project whose own report is the one wanted."""
        project, selection, latest = self._session.project, layout.selection, layout.job.latest
        changes: dict[str, object] = {}
        if latest and latest.progress < 1:  # With this budget it ends where it was stopped.
            changes["search.evaluations"] = latest.evaluations
        if not project.starred and selection.design and not selection.follows_front:
            changes["starred"] = [dict(selection.design)]
        return project.with_values(changes)

    def _advanced(self, step: float | Path | None) -> None:
        if isinstance(step, float) and not self._tab.job.running:
            doing = "Searching, to write the report…" if step < 1 else "Writing the report…"
            self._tab.set_status(doing, step)

    def _failed(self, error: Exception) -> None:
        self._tab.set_status("The report was not written.")
        show_error(self._window, _NOT_WRITTEN, explain(error))

    def _ended(self, completed: bool) -> None:
        if completed and self._job:
            self._tab.set_status(f"Saved the report to {self._job.latest}.")
            self.written.emit(self._job.latest)


def _write(
    project: Project,
    found: tuple[Weather, Generation] | None,
    saved: Path | None,
    lists_front: bool,
    path: Path,
) -> Iterator[float | Path | None]:
    """Search first if no front was ``found``, yielding the progress. The path comes last."""
    study = Study(project, found[0] if found else None)
    choices = starred_choices(study)
    if found:
        last = found[1]
    else:
        for last in search(study):
            yield float(last.progress)
    from pvdesigner.gui.report.render import render_apart  # Late, so that the window opens sooner.

    command = command_for(project, saved, path, lists_front)
    subject = Subject(project, study.weather, last, choices, command, lists_front)
    with closing(render_apart(LayoutReport(subject))) as answers:
        while (pdf := next(answers)) is None:
            yield None
    write_atomically(path, pdf)
    yield path
