"""What every study has in common: a form, a job, a status line and a result that can go stale."""

import logging
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from pvdesigner.base.errors import InputError
from pvdesigner.gui.forms.form import WIDTH_PX, Form, commit_forms, keys_in
from pvdesigner.gui.jobs.worker import Background, Job, MakeSnapshots, explain
from pvdesigner.gui.state.document import Document
from pvdesigner.gui.state.input_files import FileStamps, changed_files, file_stamps
from pvdesigner.gui.state.notes import Note, Notes
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.arranging import above, beside, box_of
from pvdesigner.gui.widgets.banner import Banner
from pvdesigner.gui.widgets.controls import rule
from pvdesigner.gui.widgets.dialogs import save_table
from pvdesigner.gui.widgets.export_key import EXPORT_KEY
from pvdesigner.gui.widgets.floating import Messages, Veil
from pvdesigner.gui.widgets.theme import styled, theme
from pvdesigner.project.model import Project

logger = logging.getLogger(__name__)

Menu = Literal["edit", "run", "view", "export"]

_IDLE = "Press Run (F5) to start."
_WATCH_MS = 1000


class Workspace(QWidget):
    """A study overrides ``prepare``, ``show_snapshot``, ``describe`` and ``clear``."""

    changed = Signal()
    """The status or the state of the job changed."""
    tab_requested = Signal(str)
    notes_changed = Signal()
    form_needed = Signal()

    help_page = "index"
    inputs: tuple[str, ...] = ()
    """The sections and dotted keys that the result depends on."""
    can_pause = True
    can_step = False

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.form: Form | None = None
        self.result_project: Project | None = None
        self._earlier_project: Project | None = None
        self._compared: tuple[Project | None, Project | None, bool] = None, None, False
        self._stamps: FileStamps = {}
        self.changed_files: list[str] = []
        """The names of the input files that are no longer what the run read."""
        self.problem = ""
        """What stopped the last run or command, until the next edit or run."""
        self.notes_in_hand = Notes()
        self.status = _IDLE
        self.progress: float | None = None
        self._was_stale = self._says_stale = False
        self.menu_actions: dict[Menu, list[QAction]] = {}
        self.tool: QWidget | None = None
        """A control that stands beside Run."""
        self.quiet_controls: list[QWidget] = []
        """What a presentation shows only while the pointer moves."""
        self._result_actions: list[QAction] = []

        self.run_place = above(margins=(16, 12, 16, 4))
        self.sidebar = styled(above(rule(), self.run_place), "steps")
        self.sidebar.setFixedWidth(theme().px(WIDTH_PX))
        self._results = above()
        beside(self.sidebar, rule(upright=True), (self._results, 1), spacing=0, on=self)
        self.veils: list[Veil] = []
        """They fade the results while those are stale."""
        self.messages = Messages(self._results)
        self.problem_banner = Banner(closable=True)
        """It floats over the results, for a problem that belongs to no field."""
        self.messages.add(self.problem_banner)
        self._watch = QTimer(self, interval=_WATCH_MS)
        self._watch.timeout.connect(self.look_at_files)

        self.job = Job(self)
        self.job.advanced.connect(self._job_advanced)
        self.job.ended.connect(self._job_ended)
        self.job.failed.connect(self.show_problem)
        self.job.state_changed.connect(self.changed)
        self.changed.connect(self._enable_exports)
        self.changed.connect(self._mark_staleness)
        session.opened.connect(self._forget_result)
        session.project_changed.connect(self._inputs_changed)
        session.weather_changed.connect(self._mark_weather)

    def prepare(self, project: Project) -> MakeSnapshots:
        """Return the function that the worker calls to get the study's generator."""
        raise NotImplementedError

    def show_snapshot(self, snapshot: Any) -> None:
        raise NotImplementedError

    def describe(self, snapshot: Any) -> str:
        """Return the status line for a snapshot."""
        return f"{snapshot.progress:.0%} done"

    def clear(self) -> None:
        """Forget all results, because another project was opened."""

    def run_started(self, project: Project) -> None:
        """Get ready for the first snapshot."""

    def run_ended(self, completed: bool) -> None:
        """React to the end of a run. ``completed`` is False after Stop or a failure."""

    def has_result(self) -> bool:
        """Say whether there is something to export."""
        return self.job.latest is not None

    def document(self) -> Document:
        """Return the result's report. It is asked for only while ``has_result``."""
        raise NotImplementedError

    def present(self, on: bool) -> None:
        """Show only what an audience needs, or everything again."""
        self.sidebar.setVisible(not on)

    def show_next_view(self) -> None:
        """Present the next of the drawings, if there are several."""

    def step_back(self) -> None:
        """Show the step before the one on show, if it was kept."""

    def show_form(self) -> None:
        """Bring back the steps, if a presentation or an enlarged drawing hides them."""
        self.form_needed.emit()

    @property
    def stale(self) -> bool:
        """True if the result on show, or on its way, is from other inputs than the form's."""
        then, now = self.result_project, self.session.project
        if then is None or not (self.job.running or self.has_result()):
            return False
        if self._compared[0] is not then or self._compared[1] is not now:  # Asked in every frame.
            self._compared = then, now, any(then.get(it) != now.get(it) for it in self.inputs)
        return bool(self.changed_files) or self._compared[2]

    @property
    def status_line(self) -> str:
        """The status, unless the inputs have changed since it was set."""
        if self._says_stale or (self.stale and self.job.running):
            what = f"{self.changed_files[0]} has" if self.changed_files else "Inputs"
            return f"{what} changed. Press Run (F5) to update the results."
        return f"Paused · {self.status}" if self.job.paused else self.status

    def set_content(self, results: QWidget, form: Form, *, plain: bool = True) -> None:
        """``plain`` results get the usual margins, and fade as a whole when they are stale."""
        self.form = form
        box_of(self.sidebar).insertWidget(0, form, 1)
        form.noticed.connect(self.set_status)
        form.corrected.connect(self._forget_problem)
        box_of(self._results).addWidget(results)
        if plain:
            box_of(self._results).setContentsMargins(24, 16, 24, 16)
            self.veils.append(Veil(results))
        self._mark_weather()

    def add_action(
        self,
        menu: Menu,
        text: str,
        slot: Callable[..., object],
        shortcut: str = "",
        checkable: bool = False,
    ) -> QAction:
        """Add a menu entry that exists while this study is on show.

        The slot of a checkable entry is given its state; any other is given nothing.
        """
        action = QAction(text, self, checkable=checkable)
        action.setShortcut(QKeySequence(shortcut))
        if checkable:
            action.toggled.connect(slot)
        else:
            action.triggered.connect(lambda: slot())
        self.menu_actions.setdefault(menu, []).append(action)
        return action

    def add_export(
        self, text: str, slot: Callable[[], object], needs_result: bool = True
    ) -> QAction:
        first = "export" not in self.menu_actions
        action = self.add_action("export", text, slot, EXPORT_KEY if first else "")
        if needs_result:
            action.setEnabled(self.has_result())
            self._result_actions.append(action)
        return action

    def export_table(self, name: str, columns: Mapping[str, Any]) -> None:
        """Ask where to save named columns as CSV, and say so once they are saved."""
        if path := save_table(self, name, columns):
            self.set_status(f"Saved the table to {path}.", self.progress)

    def set_notes(self, source: str, notes: Iterable[Note | str]) -> None:
        """Replace one source's entries under the Notes counter."""
        if self.notes_in_hand.replace(source, notes):
            self.notes_changed.emit()

    def set_status(self, text: str, progress: float | None = None) -> None:
        self.status, self.progress, self._says_stale = text, progress, False
        self.changed.emit()

    def show_problem(self, problem: str | Exception) -> None:
        """Say what went wrong, until the next edit or run: at its field, if it has one."""
        text, form = problem if isinstance(problem, str) else explain(problem), self.form
        self.problem = form.in_words(text) if form and isinstance(problem, InputError) else text
        if form and isinstance(problem, InputError) and (key := self._field_of(problem)):
            self.show_form()
            form.show_problem(key, problem.reason)
            form.reveal(key)
        else:
            self.problem_banner.show_message(self.problem, "error")

    def run(self, paused: bool = False) -> None:
        """Start the study on the project as the form shows it, unless a field is in error."""
        if fault := commit_forms(self):
            self.show_form()
            self.problem = fault
            self.set_status(f"Cannot run. {fault}")
            return
        self.session.reload_weather()
        project = self.session.project
        try:
            make = self.prepare(project)
        except InputError as error:
            self.show_problem(error)
            return
        if self.job.latest is not None:
            self._earlier_project = self.result_project
        self.result_project = project
        self._stamps, self.changed_files = file_stamps(project, self.inputs), []
        self._watch.start()
        self._inputs_changed()
        self.job.start(make, paused=paused)
        self.set_status("Starting… The very first run takes longer.")
        self.run_started(project)
        self.changed.emit()

    def run_or_resume(self) -> None:
        if self._can_go_on():
            self.job.resume()
        else:
            self.run()

    def step(self) -> None:
        if self._can_go_on():
            self.job.step()
        else:
            self.run(paused=True)

    def look_at_files(self) -> None:
        """Mark the result stale if a file that its run read has changed on disk."""
        if (changed := changed_files(self._stamps)) != self.changed_files:
            self.changed_files = changed
            self.changed.emit()

    def shut_down(self) -> None:
        """Abandon all background work, because the window is closing."""
        for timer in self.findChildren(QTimer):
            timer.stop()
        for job in self.findChildren(Job):
            job.discard()
        for background in self.findChildren(Background):
            background.cancel()

    def _can_go_on(self) -> bool:
        return not commit_forms(self) and self.job.running and not self.stale

    def _field_of(self, error: InputError) -> str | None:
        """Return the key of the field that an error is about, or that its remedy names."""
        assert self.form is not None
        keys, weather = [error.key], self.session.weather_error
        if (weather and error.reason == weather.reason) or str(error.key).startswith("weather."):
            keys += ["weather.path", "weather.source"]
        named = [] if error.key else keys_in(error.reason)
        return next(filter(self.form.has, [*keys, *named]), None)

    def _mark_weather(self) -> None:
        """Show the weather's fault at its field as soon as it is known."""
        error = self.session.weather_error
        if self.form and not self.problem:
            self.form.clear_problems()
        if self.form and error and (key := self._field_of(error)):
            self.form.show_problem(key, error.reason)

    def _forget_problem(self) -> None:
        self.problem = ""
        self.problem_banner.hide()
        self._mark_weather()

    def _job_advanced(self, snapshot: Any) -> None:
        self.show_snapshot(snapshot)
        self.set_status(self.describe(snapshot), getattr(snapshot, "progress", None))

    def _job_ended(self, completed: bool) -> None:
        outcome = "Finished" if completed else "Stopped"
        if self.job.latest is None:  # Whatever is still on show came from the run before.
            self.result_project = self._earlier_project
            self._was_stale = self.stale
            self.set_status(
                f"Cannot run. {self.problem}" if self.problem else f"{outcome} without a result."
            )
        else:
            self.set_status(f"{outcome} · {self.describe(self.job.latest)}")
        self._says_stale = self.stale and not self.problem
        logger.info("%s: %s", type(self).__name__, self.status)
        self.run_ended(completed)
        self.changed.emit()

    def _enable_exports(self) -> None:
        for action in self._result_actions:
            action.setEnabled(self.has_result())

    def _inputs_changed(self) -> None:
        self._forget_problem()
        self.changed.emit()

    def _mark_staleness(self) -> None:
        stale = self.stale
        self._says_stale = stale and (self._says_stale or not self._was_stale)
        self._was_stale = stale
        for veil in self.veils:
            veil.fade(stale)

    def _forget_result(self) -> None:
        self.result_project = self._earlier_project = None
        self._stamps, self.changed_files, self._was_stale = {}, [], False
        self.job.discard()
        self.clear()
        self.set_status(_IDLE)
