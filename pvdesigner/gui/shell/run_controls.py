"""Run, Pause, Step and Stop, with the status line. All of them serve the study on show."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QBoxLayout, QProgressBar, QWidget

from pvdesigner.gui.jobs.workspace import Workspace
from pvdesigner.gui.widgets.arranging import above, beside, box_of
from pvdesigner.gui.widgets.controls import Button
from pvdesigner.gui.widgets.elided import ElidedLabel
from pvdesigner.gui.widgets.theme import styled, theme

_BAR_STEPS = 1000
_BUTTON_PX = 40


class RunControls(QWidget):
    """It stands under the steps. Run turns into Pause and Stop, in place."""

    def __init__(self) -> None:
        super().__init__()
        self._workspace: Workspace
        self._tool: QWidget | None = None
        self._meanwhile = ""
        self.buttons: dict[QAction, Button] = {}
        self.run = self._add("&Run", "F5", "play-fill", "Run this study", Workspace.run_or_resume)
        self.pause = self._add("&Pause", "F6", "pause-fill", "Hold the run or go on", _pause)
        self.pause.setCheckable(True)
        self.step = self._add(
            "S&tep", "F7", "", "Advance by one step and pause", lambda it: it.step()
        )
        self.stop = self._add(
            "&Stop", "Shift+F5", "", "End the run and keep its result", lambda it: it.job.stop()
        )
        self.status = styled(ElidedLabel(lines=2), "caption")
        self.status.setForegroundRole(self.palette().ColorRole.PlaceholderText)
        self.progress = QProgressBar(maximum=_BAR_STEPS, textVisible=False)
        self.progress.setFixedHeight(3)
        self.progress.setAccessibleName("Progress of the run")
        holds_room = self.progress.sizePolicy()
        holds_room.setRetainSizeWhenHidden(True)
        self.progress.setSizePolicy(holds_room)
        self._line = beside(*((button, 1) for button in self.buttons.values()))
        self._line.setMinimumHeight(theme().px(_BUTTON_PX))
        above(self._line, (above(self.progress, self.status, spacing=3), 1), spacing=3, on=self)

    def serve(self, workspace: Workspace) -> None:
        """Act on this study from now on, and show its tool beside Run."""
        self._workspace = workspace
        if self._tool:
            self._tool.hide()
        self._tool = workspace.tool
        if self._tool:
            self._tool.setMinimumHeight(self._line.minimumHeight())
            box_of(self._line).addWidget(self._tool)
        self.refresh()

    def stand_in(self, holder: QWidget, *, flat: bool = False) -> None:
        """Move under a study's steps, or lie ``flat`` in the top bar."""
        directions = QBoxLayout.Direction
        box_of(self).setDirection(directions.LeftToRight if flat else directions.TopToBottom)
        box_of(self).setSpacing(12 if flat else 3)
        box_of(holder).addWidget(self)

    def say_meanwhile(self, text: str) -> None:
        """Show what the program does by itself, for as long as no study runs."""
        self._meanwhile = text
        self.refresh()

    def refresh(self) -> None:
        workspace = self._workspace
        job = workspace.job
        goes_on = job.paused and not workspace.stale
        self.run.setEnabled(not job.running or job.paused or workspace.stale)
        self.pause.setVisible(workspace.can_pause)
        self.pause.setEnabled(job.running)
        self.pause.setChecked(job.paused)
        self.step.setVisible(workspace.can_step)
        self.stop.setEnabled(job.running)
        shown = {
            self.run: self.run.isEnabled(),
            self.pause: workspace.can_pause and not self.run.isEnabled(),
            self.step: workspace.can_step and goes_on,
            self.stop: job.running,
        }
        for action, button in self.buttons.items():
            button.setVisible(shown[action])
        self.buttons[self.run].setText(" Go on" if goes_on else " Run")
        if self._tool:
            self._tool.setVisible(not job.running)
        is_idle = not job.running and workspace.result_project is None and not workspace.problem
        self.status.set_text(
            self._meanwhile if is_idle and self._meanwhile else workspace.status_line
        )
        self.progress.setVisible(job.running)
        self.progress.setMaximum(_BAR_STEPS if workspace.progress is not None or job.paused else 0)
        self.progress.setValue(round((workspace.progress or 0) * _BAR_STEPS))

    def _add(
        self, text: str, keys: str, icon: str, help: str, slot: Callable[[Workspace], object]
    ) -> QAction:
        action = QAction(text, self)
        action.setShortcut(QKeySequence(keys))
        action.triggered.connect(partial(self._act, slot))
        button = self.buttons[action] = Button(
            f" {action.iconText()}" if icon else action.iconText(),
            action.trigger,
            icon=icon,
            look="" if self.buttons else "filled",
            help=f"{help} ({keys})",
        )
        button.setMinimumHeight(theme().px(_BUTTON_PX))
        return action

    def _act(self, slot: Callable[[Workspace], object]) -> None:
        slot(self._workspace)


def _pause(workspace: Workspace) -> None:
    if workspace.job.paused:
        workspace.job.resume()
    else:
        workspace.job.pause()
