"""File > Report: the front or the grid study as a PDF, written while the window goes on."""

from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, cast

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow

from pvdesigner.base.atomic import write_atomically
from pvdesigner.base.errors import InputError
from pvdesigner.gui.forms.form import commit_forms
from pvdesigner.gui.jobs.export_queue import Export, Progress, export_queue
from pvdesigner.gui.jobs.workspace import Workspace
from pvdesigner.gui.report.command import command_for
from pvdesigner.gui.report.layout import LayoutReport
from pvdesigner.gui.report.subject import Subject, starred_choices
from pvdesigner.gui.shell.tabs import Tabs
from pvdesigner.gui.state.input_files import FileStamps, changed_files, file_stamps
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.dialogs import ask_save_path, show_error
from pvdesigner.project.model import Project
from pvdesigner.studies.layout.search.generation import Generation
from pvdesigner.studies.layout.search.runs import search
from pvdesigner.studies.layout.study import Study
from pvdesigner.weather.records import Weather

if TYPE_CHECKING:
    from pvdesigner.gui.grid.workspace import GridWorkspace
    from pvdesigner.gui.layout.workspace import LayoutWorkspace

_NOT_WRITTEN = "No report"
_Task: TypeAlias = Callable[[Path], Iterator[float | Path | None]]


class Reporter(QObject):
    """Takes the project as it is when asked, so later edits do not reach the report."""

    written = Signal(Path)

    def __init__(self, window: QMainWindow, session: Session, tabs: Tabs) -> None:
        super().__init__(window)
        self._window, self._session, self._tabs = window, session, tabs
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
            task = grid.report_task()
        except InputError as error:
            show_error(self._window, _NOT_WRITTEN, str(error))
        else:
            self._start(grid, "grid study", task)

    def _start(self, tab: Workspace, kind: str, task: _Task) -> None:
        def done(path: Path) -> None:
            tab.set_status(f"Saved the report to {path}.")
            self.written.emit(path)

        name = f"{' '.join(self._session.project.title.split())[:100]} {kind}.pdf"
        if path := ask_save_path(self._window, "Save report", name, "PDF document (*.pdf)"):
            work = partial(_drive, task, path, file_stamps(self._session.project, tab.inputs))
            export_queue(tab).add(Export(path.name, work, done))

    def _obstacle(self, layout: "LayoutWorkspace") -> str:
        layout.look_at_files()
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


def _drive(task: _Task, path: Path, stamps: FileStamps, progress: Progress) -> Path:
    """A cancelled task is dropped, which closes it and so ends its process."""
    for step in task(path):
        if not isinstance(step, Path) and (changed := changed_files(stamps)):
            raise InputError(f"{changed[0]} changed meanwhile. Press Run (F5), and ask again.")
        progress.reach(step if isinstance(step, float) and step < 1 else None)
    return path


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
