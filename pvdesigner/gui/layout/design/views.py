"""The card that holds the plan, and any other view of the whole design."""

from collections.abc import Callable

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from pvdesigner.gui.drawings.sun_control import SunControl
from pvdesigner.gui.jobs.numerics import load_numerics
from pvdesigner.gui.layout.design.scene import PlanPanel
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.widgets.arranging import above, beside
from pvdesigner.gui.widgets.controls import Button, Segments


def _space(selection: SelectionModel, sun: SunControl) -> QWidget:
    load_numerics()
    from pvdesigner.gui.layout.design.space import SpacePanel  # Loads shapely.

    return SpacePanel(selection, sun)


def _strings(selection: SelectionModel, sun: SunControl) -> QWidget:
    load_numerics()
    from pvdesigner.gui.layout.design.strings import StringsPanel  # Loads shapely.

    return StringsPanel(selection)


VIEWS: dict[str, Callable[[SelectionModel, SunControl], QWidget]] = {
    "Plan": PlanPanel,
    "Strings": _strings,
    "3-D": _space,
}
"""Each is built when it is first shown. With several, the card has a switch between them."""


class ViewCard(QWidget):
    def __init__(self, selection: SelectionModel, sun: SunControl) -> None:
        super().__init__()
        self._selection, self._sun = selection, sun
        self._views: dict[str, QWidget] = {}
        self._stack = QStackedWidget()
        above(self._stack, on=self)
        self.switch = Segments()
        self.enlarge = Button(icon="corners-out", look="quiet", help="Enlarge, or go back (Ctrl+M)")
        self.corner = beside(None, self.switch, self.enlarge, spacing=4)
        self.corner.setParent(self)
        self.switch.chosen.connect(self.open)
        plan = self.open("Plan")
        assert isinstance(plan, PlanPanel)
        self.plan = plan
        selection.session.project_changed.connect(self._follow_project)

    def open(self, title: str) -> QWidget:
        if title not in self._views:
            self._views[title] = VIEWS[title](self._selection, self._sun)
            self._stack.addWidget(self._views[title])
        self._stack.setCurrentWidget(self._views[title])
        self._title = title
        self.switch.offer(self._offered(), title)
        self._place_corner()
        return self._views[title]

    def _offered(self) -> list[str]:
        return [it for it in VIEWS if it != "Strings" or self._selection.session.project.wired]

    def _follow_project(self) -> None:
        self.open(self._title if self._title in self._offered() else "Plan")

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_corner()

    def _place_corner(self) -> None:
        self.corner.resize(self.corner.sizeHint())
        self.corner.move(self.width() - self.corner.width() - 8, 8)
