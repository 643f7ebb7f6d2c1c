"""File > Report: the study that is showing as a PDF, written while the window goes on."""

from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, cast

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow, QMessageBox

from pvdesigner.base.atomic import write_atomically
from pvdesigner.base.errors import InputError
from pvdesigner.gui.forms.form import commit_forms
from pvdesigner.gui.jobs.export_queue import Export, Progress, export_queue
from pvdesigner.gui.jobs.workspace import Workspace
from pvdesigner.gui.report.command import command_for
from pvdesigner.gui.report.layout import LayoutReport, StringPlanSheet
from pvdesigner.gui.report.proposal_dialog import ProposalDialog
from pvdesigner.gui.report.subject import (
    Letterhead,
    ReportedDesign,
    Subject,
    beaten,
    check_proposal,
    starred_choices,
)
from pvdesigner.gui.shell.tabs import TABS, Tabs
from pvdesigner.gui.state.document import Document
from pvdesigner.gui.state.input_files import FileStamps, changed_files, file_stamps
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.dialogs import ask_save_path, message_box, show_error
from pvdesigner.gui.widgets.text import localized
from pvdesigner.project.model import Project
from pvdesigner.studies.layout.search.generation import Generation
from pvdesigner.studies.layout.search.runs import search
from pvdesigner.studies.layout.study import Study
from pvdesigner.weather.records import Weather

if TYPE_CHECKING:
    from pvdesigner.gui.layout.workspace import LayoutWorkspace
    from pvdesigner.gui.report.render import Renderer

_NOT_WRITTEN = "No report"
_MOST_BEATEN = 3
_Task: TypeAlias = Callable[["Renderer", Path], Iterator[float | Path | None]]


class Reporter(QObject):
    """Takes the project as it is when asked, so later edits do not reach the report."""

    written = Signal(Path)

    def __init__(self, window: QMainWindow, session: Session, tabs: Tabs) -> None:
        super().__init__(window)
        self._window, self._session, self._tabs = window, session, tabs
        self.lists_front = QAction("&List all designs in the report", self, checkable=True)

    def write(self) -> None:
        """Report the study that is showing."""
        if self._tabs.name == "layout":
            self._write_layout(None)
            return
        tab = self._tabs.current
        try:
            document = _document_of(tab)
        except InputError as error:
            show_error(self._window, _NOT_WRITTEN, str(error))
        else:
            self._start(
                tab, f"{TABS[self._tabs.name].title.lower()} study", partial(_draw, document)
            )

    def propose(self) -> None:
        try:
            check_proposal(self._session.project)
        except InputError as error:
            show_error(self._window, _NOT_WRITTEN, str(error))
        else:
            ProposalDialog(self._window, self._session, self._write_layout).open()

    def draw_strings(self) -> None:
        """Write the chosen design's string plan by itself, for the installer."""
        layout = cast("LayoutWorkspace", self._tabs.current)
        if (study := layout.selection.study) and (design := layout.selection.design):
            sheet = StringPlanSheet(study.project, study.weather, design)
            self._start(layout, "string plan", partial(_draw, sheet))

    def _write_layout(self, letterhead: Letterhead | None) -> None:
        layout = cast("LayoutWorkspace", self._tabs.current)
        if obstacle := self._obstacle(layout):
            show_error(self._window, _NOT_WRITTEN, obstacle)
            return
        result, latest, project = layout.selection.result, layout.job.latest, self._project(layout)
        found = (result.study.weather, latest) if result and latest else None
        doubts = _not_on_show(layout)
        if result and latest:
            doubts = [*_beaten(result.study, latest, project), *doubts]
        if doubts and not self._goes_on(doubts):
            return
        options = (self._session.path, self.lists_front.isChecked(), letterhead)
        task = partial(_write, project, found, *options)
        self._start(layout, "proposal" if letterhead else "report", task)

    def _goes_on(self, doubts: list[str]) -> bool:
        text = "\n\n".join([*map(localized, doubts), "Write it all the same?"])
        box = message_box(self._window, "Check the design first", text, QMessageBox.Icon.Question)
        box.setStandardButtons(QMessageBox.StandardButton.Yes | QMessageBox.StandardButton.Cancel)
        return box.exec() == QMessageBox.StandardButton.Yes

    def _start(self, tab: Workspace, kind: str, task: _Task) -> None:
        from pvdesigner.gui.report.render import Renderer  # Late, so that the window opens sooner.

        def done(path: Path) -> None:
            tab.set_status(f"Saved the {kind} to {path}.")
            self.written.emit(path)

        name = f"{' '.join(self._session.project.title.split())[:100]} {kind}.pdf"
        renderer = Renderer()
        if path := ask_save_path(self._window, "Save report", name, "PDF document (*.pdf)"):
            stamps = file_stamps(self._session.project, tab.inputs)
            work = partial(_drive, task, renderer, path, stamps)
            export_queue(tab).add(Export(path.name, work, done))
        else:
            renderer.close()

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


def _beaten(study: Study, last: Generation, project: Project) -> list[str]:
    choices = [ReportedDesign(star.name, star.variables) for star in project.starred]
    try:
        return beaten(study, last.front, choices, only_by_front=True)[:_MOST_BEATEN]
    except InputError:  # The report itself says what is wrong with such a star.
        return []


def _not_on_show(layout: "LayoutWorkspace") -> list[str]:
    """Drawings and lists are of the chosen design, and may go out in one envelope with this."""
    selection = layout.selection
    stars = selection.session.project.starred
    if not (stars and selection.design) or selection.is_starred(selection.design):
        return []
    names = ", ".join(f"“{star.name}”" for star in stars[:_MOST_BEATEN])
    return [
        f"The PDF describes what you starred: {names}{'…' * (len(stars) > _MOST_BEATEN)}. The "
        "window shows another design, and exports that one's plan and parts list."
    ]


def _document_of(tab: Workspace) -> Document:
    """Raise InputError if the study has no result that is fit to print."""
    if fault := commit_forms(tab):
        raise InputError(f"Correct the form first. {fault}")
    if tab.job.running:
        raise InputError("The study is still running. Let it finish.")
    if not tab.has_result():
        raise InputError("This study has no result to report yet. Press Run (F5).")
    if tab.stale:
        raise InputError(
            "The inputs have changed since this study was run. Press Run (F5) to update it, "
            "or undo the change."
        )
    return tab.document()


def _drive(
    task: _Task, renderer: "Renderer", path: Path, stamps: FileStamps, progress: Progress
) -> Path:
    with closing(renderer):
        for step in task(renderer, path):
            if not isinstance(step, Path) and (changed := changed_files(stamps)):
                raise InputError(f"{changed[0]} changed meanwhile. Press Run (F5), and ask again.")
            progress.reach(step if isinstance(step, float) and step < 1 else None)
    return path


def _write(
    project: Project,
    found: tuple[Weather, Generation] | None,
    saved: Path | None,
    lists_front: bool,
    letterhead: Letterhead | None,
    renderer: "Renderer",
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
    command = command_for(project, saved, path, lists_front)
    subject = Subject(project, study.weather, last, choices, command, lists_front, letterhead)
    yield from _draw(LayoutReport(subject), renderer, path)


def _draw(document: Document, renderer: "Renderer", path: Path) -> Iterator[Path | None]:
    """Yield None while the report is drawn in a process of its own, and then its path."""
    answers = renderer.draw(document)
    while (pdf := next(answers)) is None:
        yield None
    write_atomically(path, pdf)
    yield path
