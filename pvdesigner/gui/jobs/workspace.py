"""What every tab has in common: a form, a job, a status line and a result that can go stale."""

import logging
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QMenu, QToolButton, QVBoxLayout, QWidget, QWidgetAction

from pvdesigner.base.errors import InputError
from pvdesigner.gui.forms.form import Form, commit_forms
from pvdesigner.gui.jobs.worker import Background, Job, MakeSnapshots, explain
from pvdesigner.gui.shell.export_key import EXPORT_KEY
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.banner import Banner
from pvdesigner.gui.widgets.dialogs import save_table
from pvdesigner.gui.widgets.text import localized
from pvdesigner.project.model import Project

logger = logging.getLogger(__name__)

Menu = Literal["edit", "run", "view", "export"]

_IDLE = "Press Run (F5) to start."
_STALE = "The inputs have changed since this result was computed. Press Run (F5) to update it."


class Workspace(QWidget):
    """One tab. A subclass overrides ``prepare``, ``show_snapshot``, ``describe`` and ``clear``."""

    changed = Signal()
    """The status or the state of the job changed."""
    tab_requested = Signal(str)
    weather_refused = Signal()
    """A run failed for the reason that the window's weather banner gives."""

    help_page = "window"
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
        self._problem: str | Exception = ""
        self.status = _IDLE
        self.progress: float | None = None
        self.menu_actions: dict[Menu, list[QAction]] = {}
        self.tools: list[QAction] = []
        self._result_actions: list[QAction] = []
        self.export_menu = QMenu(self)
        export_button = QToolButton(autoRaise=True)
        export_button.setText("Export  ")  # Room for the arrow.
        export_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        export_button.setMenu(self.export_menu)
        self.export_tool = self._as_tool(export_button)

        self.problem_banner = Banner(closable=True)
        self.stale_banner = Banner()
        self._results = QVBoxLayout()
        self._results.setSpacing(2)
        self._results.addWidget(self.problem_banner)
        self._results.addWidget(self.stale_banner)
        self._columns = QHBoxLayout(self)
        self._columns.setContentsMargins(0, 2, 2, 0)
        self._columns.setSpacing(4)
        self._columns.addLayout(self._results, 1)

        self.job = Job(self)
        self.job.advanced.connect(self._job_advanced)
        self.job.ended.connect(self._job_ended)
        self.job.failed.connect(self.show_problem)
        self.job.state_changed.connect(self.changed)
        self.changed.connect(self._enable_exports)
        self.changed.connect(self._mark_staleness)
        session.opened.connect(self._forget_result)
        session.project_changed.connect(self._inputs_changed)
        session.weather_changed.connect(self._leave_weather_to_window)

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

    def present(self, on: bool) -> None:
        """Show only what an audience needs, or everything again."""
        if self.form:
            self.form.setVisible(not on)

    @property
    def stale(self) -> bool:
        """True if the result on show, or on its way, is from other inputs than the form's."""
        then, now = self.result_project, self.session.project
        if then is None or not (self.job.running or self.has_result()):
            return False
        return any(then.get(key) != now.get(key) for key in self.inputs)

    def set_content(self, results: QWidget, form: Form | None = None) -> None:
        self.form = form
        if form:
            self._columns.insertWidget(0, form)
            form.corrected.connect(self.problem_banner.hide)
        self._results.addWidget(results, 1)  # Last, so that Tab reaches the form first.

    def add_action(
        self,
        menu: Menu,
        text: str,
        slot: Callable[..., object],
        shortcut: str = "",
        checkable: bool = False,
    ) -> QAction:
        """Add a menu entry that exists while this tab is current.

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
        self.export_menu.addAction(action)
        if needs_result:
            action.setEnabled(self.has_result())
            self._result_actions.append(action)
        return action

    def export_table(self, name: str, columns: Mapping[str, Any]) -> None:
        """Ask where to save named columns as CSV, and say so once they are saved."""
        if path := save_table(self, name, columns):
            self.set_status(f"Saved the table to {path}.", self.progress)

    def add_tool(self, tool: QWidget | QAction) -> None:
        """Put a control in the toolbar while this tab is current."""
        self.tools.append(self._as_tool(tool) if isinstance(tool, QWidget) else tool)

    def set_status(self, text: str, progress: float | None = None) -> None:
        self.status, self.progress = text, progress
        self.changed.emit()

    def show_problem(self, problem: str | Exception) -> None:
        """Say above the results what went wrong, until the next edit or run."""
        text = problem if isinstance(problem, str) else explain(problem)
        if isinstance(problem, InputError) and self.form:
            text = self.form.in_words(text)
            if problem.key and self.form.has(problem.key):
                self.form.reveal(problem.key)
        self.problem_banner.show_message(text, "error")
        self._problem = problem
        self._leave_weather_to_window()

    def own_warnings(self, warnings: Iterable[str]) -> str:
        """Join a study's warnings, without the weather's, which the window shows on every tab."""
        shown = self.session.weather.warnings if self.session.weather else ()
        return localized(" ".join(warning for warning in warnings if warning not in shown))

    def run(self, paused: bool = False) -> None:
        """Start the study on the project as the form shows it, unless a field is in error."""
        if fault := commit_forms(self):
            self.show_problem(f"Cannot run. {fault}")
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
        self._inputs_changed()
        self.job.start(make, paused=paused)
        self.set_status("Starting… The very first run takes longer.")
        self.run_started(project)
        self.changed.emit()

    def shut_down(self) -> None:
        """Abandon all background work, because the window is closing."""
        for job in self.findChildren(Job):
            job.discard()
        for background in self.findChildren(Background):
            background.cancel()

    def _leave_weather_to_window(self) -> None:
        """Do not repeat the weather's banner, which has the button that mends the fault."""
        problem, fault = self._problem, self.session.weather_error
        same = fault and isinstance(problem, InputError) and problem.reason == fault.reason
        if same and not self.problem_banner.isHidden():
            self.problem_banner.hide()
            self.weather_refused.emit()

    def _as_tool(self, widget: QWidget) -> QAction:
        holder = QWidgetAction(self)
        holder.setDefaultWidget(widget)
        return holder

    def _job_advanced(self, snapshot: Any) -> None:
        self.show_snapshot(snapshot)
        self.set_status(self.describe(snapshot), getattr(snapshot, "progress", None))

    def _job_ended(self, completed: bool) -> None:
        outcome = "Finished" if completed else "Stopped"
        if self.job.latest is None:  # Whatever is still on show came from the run before.
            self.result_project = self._earlier_project
            self.set_status(f"{outcome} without a result.")
        else:
            self.set_status(f"{outcome} · {self.describe(self.job.latest)}")
        logger.info("%s: %s", type(self).__name__, self.status)
        self.run_ended(completed)
        self.changed.emit()

    def _enable_exports(self) -> None:
        for action in self._result_actions:
            action.setEnabled(self.has_result())

    def _inputs_changed(self) -> None:
        self.problem_banner.hide()
        self.changed.emit()

    def _mark_staleness(self) -> None:
        if not self.stale:
            self.stale_banner.hide()
        elif self.stale_banner.isHidden():
            self.stale_banner.show_message(_STALE, "warning")

    def _forget_result(self) -> None:
        self.result_project = self._earlier_project = None
        self.job.discard()
        self.clear()
        self.set_status(_IDLE)
