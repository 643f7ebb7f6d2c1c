"""Run, Pause, Step and Stop, with the status line. All of them serve the current tab."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QPoint, QSize, Qt
from PySide6.QtGui import QAction, QIcon, QKeySequence, QPainter, QPalette, QPixmap
from PySide6.QtWidgets import QMainWindow, QProgressBar

from pvdesigner.gui.forms.form import commit_forms
from pvdesigner.gui.jobs.workspace import Workspace
from pvdesigner.gui.widgets.elided import ElidedLabel
from pvdesigner.gui.widgets.theme import mix, theme

_BAR_STEPS = 1000
# The corners of each symbol's polygons, on a square of 64.
_SYMBOLS = {
    "run": [[(14, 8), (56, 32), (14, 56)]],
    "pause": [[(12, 10), (27, 10), (27, 54), (12, 54)], [(37, 10), (52, 10), (52, 54), (37, 54)]],
    "step": [[(8, 10), (44, 32), (8, 54)], [(45, 10), (55, 10), (55, 54), (45, 54)]],
    "stop": [[(12, 12), (52, 12), (52, 52), (12, 52)]],
}


class RunControls(QObject):
    def __init__(self, window: QMainWindow) -> None:
        super().__init__(window)
        self._workspace: Workspace
        self._tools: list[QAction] = []
        self.toolbar = window.addToolBar("Run")
        self.toolbar.setMovable(False)
        self.toolbar.setIconSize(QSize(16, 16))
        self.toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.toolbar.toggleViewAction().setVisible(False)
        self.run = self._add("&Run", "F5", "Run this tab's study", self._run)
        self.pause = self._add("&Pause", "F6", "Hold the run, or let it go on", self._pause)
        self.pause.setCheckable(True)
        self.step = self._add("S&tep", "F7", "Advance by one step and pause", self._step)
        self.stop = self._add("&Stop", "Shift+F5", "End the run and keep its result", self._stop)
        self.toolbar.addSeparator()

        self.status = ElidedLabel()
        self.progress = QProgressBar(maximum=_BAR_STEPS, textVisible=False)
        self.progress.setFixedSize(160, 12)
        self.progress.setAccessibleName("Progress of the run")
        window.statusBar().addWidget(self.status, 3)
        window.statusBar().addPermanentWidget(self.progress)
        self._draw_icons()
        theme().changed.connect(self._draw_icons)
        theme().changed.connect(self._tint_switches)

    def serve(self, workspace: Workspace) -> None:
        """Act on this tab from now on, and show its tools."""
        self._workspace = workspace
        for tool in self._tools:
            self.toolbar.removeAction(tool)
        self._tools = list(workspace.tools)
        if not workspace.export_menu.isEmpty():
            self._tools.append(workspace.export_tool)
        self.toolbar.addActions(self._tools)
        self._tint_switches()
        self.refresh()

    def refresh(self) -> None:
        workspace = self._workspace
        job = workspace.job
        self.run.setEnabled(not job.running or job.paused or workspace.stale)
        self.pause.setVisible(workspace.can_pause)
        self.pause.setEnabled(job.running)
        self.pause.setChecked(job.paused)
        self.step.setVisible(workspace.can_step)
        self.stop.setEnabled(job.running)
        self.status.set_text("Paused · " * job.paused + workspace.status)
        self.progress.setVisible(job.running or workspace.progress is not None)
        self.progress.setMaximum(_BAR_STEPS if workspace.progress is not None or job.paused else 0)
        self.progress.setValue(round((workspace.progress or 0) * _BAR_STEPS))

    def _add(self, text: str, shortcut: str, help: str, slot: Callable[[], None]) -> QAction:
        action = QAction(text, self)
        action.setShortcut(QKeySequence(shortcut))
        action.setToolTip(f"{help} ({shortcut})")
        action.triggered.connect(slot)
        self.toolbar.addAction(action)
        return action

    def _can_continue(self) -> bool:
        workspace = self._workspace
        return not commit_forms(workspace) and workspace.job.running and not workspace.stale

    def _run(self) -> None:
        if self._can_continue():
            self._workspace.job.resume()
        else:
            self._workspace.run()

    def _pause(self) -> None:
        job = self._workspace.job
        if job.paused:
            job.resume()
        else:
            job.pause()

    def _step(self) -> None:
        if self._can_continue():
            self._workspace.job.step()
        else:
            self._workspace.run(paused=True)

    def _stop(self) -> None:
        self._workspace.job.stop()

    def _tint_switches(self) -> None:
        """Colour a button that is switched on, which the dark theme would hardly show."""
        colors, tint = theme().colors, QPalette()
        tint.setColor(QPalette.ColorRole.Button, mix(colors.window, colors.accent, 0.3))
        for action in self.toolbar.actions():
            if action.isCheckable():
                self.toolbar.widgetForAction(action).setPalette(tint)

    def _draw_icons(self) -> None:
        colors = theme().colors
        for name, polygons in _SYMBOLS.items():
            pixmap = QPixmap(64, 64)
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(colors.good if name == "run" else colors.text)
                for corners in polygons:
                    painter.drawPolygon([QPoint(x, y) for x, y in corners])
            getattr(self, name).setIcon(QIcon(pixmap))
