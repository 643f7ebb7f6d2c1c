"""Enter and leave Presentation, and obey a clicker while it lasts."""

from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QFontInfo, QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QWidget

from pvdesigner.gui.jobs.workspace import Workspace
from pvdesigner.gui.lessons.lessons import Lessons
from pvdesigner.gui.presentation.pointer import Heading, Pointer, control_type
from pvdesigner.gui.shell.bar.top_bar import TopBar
from pvdesigner.gui.shell.tabs import Tabs
from pvdesigner.gui.widgets.theme import theme

_SMALLEST_PX, _LEAST_SCALE = 20, 1.5


class Presentation(QObject):
    def __init__(self, window: QWidget, bar: TopBar, tabs: Tabs, lessons: Lessons) -> None:
        super().__init__(window)
        self._window, self._bar, self._tabs, self._lessons = window, bar, tabs, lessons
        self.workspace: Workspace | None = None
        """The study that is being presented, if any."""
        self._state_before = Qt.WindowState.WindowNoState
        self.heading, self.pointer = Heading(bar), Pointer(window)
        self._keys = []
        for key, slot in {
            "PgDown": partial(self._advance, 1),
            "PgUp": partial(self._advance, -1),
            "A": lessons.toggle_answer,
            "P": lessons.toggle_picture,
            "Space": self._run_or_pause,
            "V": lambda: tabs.current.show_next_view(),
        }.items():
            self._keys.append(QShortcut(QKeySequence(key), window, enabled=False))
            self._keys[-1].activated.connect(slot)
        self.pointer.moved_or_rested.connect(self._write_heading)
        lessons.changed.connect(self._follow)
        tabs.switched.connect(self._follow)
        tabs.built.connect(lambda workspace: workspace.changed.connect(self._write_heading))

    def switch(self, on: bool) -> None:
        window = self._window
        if on:
            self._state_before = window.windowState()
            desk_px = QFontInfo(QApplication.font()).pixelSize()
            theme().set_scale(max(_SMALLEST_PX / desk_px, _LEAST_SCALE))
        self._serve(self._tabs.current if on else None)
        self._bar.setStyleSheet(control_type() if on else "")
        self.heading.setStyleSheet(f"* {{ font-size: {theme().font().pointSizeF():.1f}pt; }}")
        self._lessons.present(self._bar.lesson_place if on else None)
        if not on:  # Only now, or a control that loses its style sheet would keep the large type.
            theme().set_scale(1.0)
        for key in self._keys:
            key.setEnabled(on)
        self._tabs.current.setFocus()  # A field with the keyboard would swallow A and Space.
        window.setWindowState(Qt.WindowState.WindowFullScreen if on else self._state_before)
        self.pointer.watch(on)

    def _follow(self) -> None:
        if self.workspace:
            self._serve(self._tabs.current)

    def _serve(self, workspace: Workspace | None) -> None:
        before, self.workspace = self.workspace, workspace
        if before is not workspace:
            if before:
                before.present(False)
            if workspace:
                workspace.present(True)
        self.pointer.serve(workspace.quiet_controls if workspace else ())

    def _write_heading(self) -> None:
        workspace, heading = self.workspace, self.heading
        heading.setVisible(workspace is not None and self.pointer.is_resting)
        if workspace:
            heading.raise_()
            heading.title.set_text(self._lessons.title or workspace.session.project.title)
            is_news = workspace.job.running or workspace.stale or workspace.problem
            status = workspace.status_line.removeprefix("Paused · ").partition(" · ")[0]
            heading.status.set_text(status if is_news and self._tabs.isVisible() else "")

    def _advance(self, step: int) -> None:
        workspace = self._tabs.current
        if self._lessons.title:
            self._lessons.turn(step)
        elif step < 0:
            workspace.step_back()
        elif workspace.can_step:
            workspace.step()

    def _run_or_pause(self) -> None:
        workspace = self._tabs.current
        self._lessons.show_study()
        if not workspace.job.running or workspace.job.paused or workspace.stale:
            workspace.run_or_resume()
        elif workspace.can_pause:
            workspace.job.pause()
