"""The five studies. Each is built when it is first shown."""

import tomllib
from dataclasses import dataclass
from importlib import import_module

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QApplication,
    QStackedWidget,
)

from pvdesigner.base.assets import asset
from pvdesigner.gui.jobs.numerics import load_numerics
from pvdesigner.gui.jobs.workspace import Workspace
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.project.model import Project


@dataclass(frozen=True)
class Tab:
    title: str
    summary: str
    section: str = ""
    """The section of a project that this study alone reads."""
    example: str = ""
    """The example that the start page opens it with."""


TABS = {
    "layout": Tab("Layout", "The best layouts for a roof or a field"),
    "orientation": Tab(
        "Orientation", "The best tilt and direction for a site", "orientation", "oberrhein"
    ),
    "compromise": Tab("Compromise", "One design for three competing goals", "compromise", "miami"),
    "grid": Tab("Grid", "How much solar a network can take", "hosting", "cigre-mv"),
    "compare": Tab("Algorithms", "NSGA-II against GDE3", "compare", "toronto"),
}
"""The study ``name`` is the class ``NameWorkspace`` in ``gui/name/workspace.py``."""


def tab_of_section(key: str) -> str:
    """Return the study whose form has a section, or a key of it."""
    section = key.partition(".")[0]
    return next((name for name, tab in TABS.items() if tab.section == section), "layout")


def tab_for(example: Project) -> str:
    """Return the tab that an example is about: the one whose section its file spells out.

    The values cannot tell, since they may all be defaults.
    """
    paths = asset("data", "examples").glob("*.toml")
    files = (tomllib.loads(path.read_text(encoding="utf-8")) for path in paths)
    sections = next((file for file in files if file["title"] == example.title), {})
    own = (name for name, tab in TABS.items() if name != "compare" and tab.section in sections)
    return next(own, "layout")


class Tabs(QStackedWidget):
    built = Signal(Workspace)
    switched = Signal(Workspace)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.workspaces: dict[str, Workspace] = {}
        self.current: Workspace
        self.name = next(iter(TABS))

    def show_tab(self, name: str) -> Workspace:
        if name not in self.workspaces:
            self._build(name)
        is_other = self.currentWidget() is not self.workspaces[name] or self.count() == 1
        self.name, self.current = name, self.workspaces[name]
        self.setCurrentWidget(self.current)
        if is_other:  # Otherwise its first step would take the focus, and show a ring.
            self.current.setFocus()
        self.switched.emit(self.current)
        return self.current

    def _build(self, name: str) -> None:
        QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            if name != "layout":  # The one tab that is written to do without them.
                load_numerics()
            module = import_module(f"pvdesigner.gui.{name}.workspace")
            with theme().at_desk_size():  # Its form is never presented.
                workspace = getattr(module, f"{name.title()}Workspace")(self._session)
        finally:
            QApplication.restoreOverrideCursor()
        workspace.tab_requested.connect(self.show_tab)
        self.workspaces[name] = workspace
        self.addWidget(workspace)
        self.built.emit(workspace)
