"""The row of tabs. Each is built when it is first shown."""

import tomllib
from importlib import import_module

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QStackedWidget,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from pvdesigner.base.assets import asset
from pvdesigner.gui.jobs.numerics import load_numerics
from pvdesigner.gui.jobs.workspace import Workspace
from pvdesigner.gui.state.session import Session
from pvdesigner.project.model import Project

TABS = {
    "layout": "Trade yield against cost, and see each design",
    "compare": "Compare NSGA-II with GDE3 over many runs",
    "compromise": "Find the one design that is fairest to three goals",
    "orientation": "Find the best tilt and azimuth from weather records",
    "grid": "Find how much PV a network can host",
}
"""The tab ``name`` is the class ``NameWorkspace`` in ``gui/name/workspace.py``."""


def tab_for(example: Project) -> str:
    """Return the tab that an example is about: the one whose section its file spells out.

    The values cannot tell, since they may all be defaults.
    """
    paths = asset("data", "examples").glob("*.toml")
    files = (tomllib.loads(path.read_text(encoding="utf-8")) for path in paths)
    sections = next((file for file in files if file["title"] == example.title), {})
    studies = {"compromise": "compromise", "orientation": "orientation", "hosting": "grid"}
    return next((tab for section, tab in studies.items() if section in sections), "layout")


class Tabs(QWidget):
    built = Signal(Workspace)
    switched = Signal(Workspace)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.workspaces: dict[str, Workspace] = {}
        self.current: Workspace
        self.name = next(iter(TABS))
        self.bar = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self.bar.setAccessibleName("Studies")
        for place, (name, summary) in enumerate(TABS.items()):
            self.bar.addTab(name.title())
            self.bar.setTabToolTip(place, f"{summary} (Ctrl+{place + 1})")
        self.bar.currentChanged.connect(self._chosen)
        self._pages = QStackedWidget()

        self.header = QWidget()
        self.header_line = QHBoxLayout(self.header)
        self.header_line.setContentsMargins(4, 0, 4, 0)
        self.header_line.addWidget(self.bar)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 2, 0, 0)
        self.column.setSpacing(0)
        self.column.addWidget(self.header)
        self.column.addWidget(self._pages, 1)

    def show_tab(self, name: str) -> Workspace:
        try:
            if name not in self.workspaces:
                self._build(name)
            self.name = name
        finally:  # If the tab could not be built, the bar goes back to the one on show.
            self.bar.blockSignals(True)
            self.bar.setCurrentIndex(list(TABS).index(self.name))
            self.bar.blockSignals(False)
        self.current = self.workspaces[name]
        self._pages.setCurrentWidget(self.current)
        self.switched.emit(self.current)
        return self.current

    def _chosen(self, place: int) -> None:
        self.show_tab(list(TABS)[place])

    def _build(self, name: str) -> None:
        QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            if name != "layout":  # The one tab that is written to do without them.
                load_numerics()
            module = import_module(f"pvdesigner.gui.{name}.workspace")
            workspace = getattr(module, f"{name.title()}Workspace")(self._session)
        finally:
            QApplication.restoreOverrideCursor()
        workspace.tab_requested.connect(self.show_tab)
        self.workspaces[name] = workspace
        self._pages.addWidget(workspace)
        self.built.emit(workspace)
