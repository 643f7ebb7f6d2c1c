"""Where the parts of the Layout study stand, and which of them is enlarged."""

from functools import partial
from typing import TYPE_CHECKING, Literal, TypeAlias

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, Signal
from PySide6.QtGui import QShortcut
from PySide6.QtWidgets import QApplication, QSizePolicy, QWidget

from pvdesigner.gui.drawings.sun_control import SunControl
from pvdesigner.gui.layout.design.chosen import ChosenPanel
from pvdesigner.gui.layout.design.scene import SidePanel
from pvdesigner.gui.layout.design.views import ViewCard
from pvdesigner.gui.layout.details.drawer import Drawer
from pvdesigner.gui.layout.front.panel import FrontPanel
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.state.selection import Result
from pvdesigner.gui.widgets.arranging import above, beside, box_of
from pvdesigner.gui.widgets.controls import Segments
from pvdesigner.gui.widgets.deferred import Deferred

if TYPE_CHECKING:
    from pvdesigner.gui.inside.view import InsideView

Large: TypeAlias = Literal["", "plan", "front", "side", "details", "editor"]
_SIDE = "Side"
_PRESENTED = (_SIDE, "Plan", "3-D")


def _inside_view() -> "InsideView":
    from pvdesigner.gui.inside.view import InsideView  # Loads pyqtgraph.

    return InsideView()


class Arrangement(QWidget):
    """The front stands on the left, the chosen design on the right and the drawer under both."""

    changed = Signal()

    def __init__(self, selection: SelectionModel, front: FrontPanel) -> None:
        super().__init__()
        self.large: Large = ""
        self.presenting = False
        self._selection, self._presented = selection, _SIDE
        self.switch = Segments()
        """Chooses the one drawing that a presentation shows."""
        self.front, self.sun = front, SunControl()
        self.chosen, self.drawer = ChosenPanel(selection), Drawer(selection)
        self.side, self.views = SidePanel(selection, self.sun), ViewCard(selection, self.sun)
        self._left = above((front, 7), spacing=12)
        self._right = above(self.chosen, (self.views, 2), (self.side, 1), self.sun, spacing=8)
        self.switch.setParent(self._right)
        self.sun.installEventFilter(self)
        for part in (self._left, self._right):
            part.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._stage = beside(self._left, self._right, spacing=28)
        self._inside, self._is_inside = Deferred(_inside_view), False
        above(front.classroom, (self._stage, 11), (self._inside, 11), self.drawer, on=self)
        self.quiet_controls: list[QWidget] = [
            *(front.classroom, front.options, self.chosen.adjust, self.drawer.line),
            *(self.switch, self.sun.play, self.sun.hour),
        ]

        self._escape = QShortcut(Qt.Key.Key_Escape, self, enabled=False)
        # In a presentation, Escape has a second meaning.
        for pressed in (self._escape.activated, self._escape.activatedAmbiguously):
            pressed.connect(partial(self.enlarge, ""))
        self.views.enlarge.clicked.connect(partial(self.toggle, "plan"))
        self.drawer.enlarge.clicked.connect(partial(self.toggle, "details"))
        self.drawer.handle.toggled.connect(self._follow_drawer)
        self.views.plan.done.connect(partial(self.enlarge, ""))
        self.switch.chosen.connect(self.present_view)
        front.show_classroom.toggled.connect(self._arrange)
        selection.design_changed.connect(self._offer_figures)
        self._arrange()

    @property
    def inside(self) -> "InsideView | None":
        """The phases of a generation, while they stand in place of the front and the drawings."""
        return self._inside.widget if self._is_inside else None

    def show_inside(self, result: Result | None) -> None:
        if result:
            self._inside.widget.show_result(result)
        if self._is_inside != bool(result):
            self._is_inside = bool(result)
            self._arrange()

    def enlarge(self, large: Large) -> None:
        if large in ("plan", "editor"):
            self.drawer.handle.setChecked(False)
        if large == "editor":
            self.views.open("Plan")
        self.large = large
        self._arrange()

    def toggle(self, large: Large) -> None:
        self.enlarge("" if self.large == large else large)

    def toggle_focused(self) -> None:
        """Enlarge the part that has the keyboard, or else the plan; or go back."""
        focus = QApplication.focusWidget()
        large: Large = "details" if self.drawer.is_open else "side" if self.presenting else "plan"
        if focus and self.front.isAncestorOf(focus):
            large = "front"
        self.enlarge("" if self.large else large)

    def present(self, on: bool) -> None:
        self.presenting = on
        self.front.present(on)
        # Its row is empty while the pointer rests, which matters least at the foot.
        box_of(self).insertWidget(2 if on else 0, self.front.classroom)
        self.enlarge("")

    def present_view(self, title: str) -> None:
        self._presented = title
        if title != _SIDE:
            self.views.open(title)
        self._arrange()

    def present_next_view(self) -> None:
        self.present_view(_PRESENTED[(_PRESENTED.index(self._presented) + 1) % len(_PRESENTED)])

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Move, QEvent.Type.Resize):
            self._place_switch()
        return False

    def _place_switch(self) -> None:
        """It floats in the lower right corner of the drawing, which stands on the clock."""
        self.switch.resize(self.switch.sizeHint())
        corner = self.sun.geometry().topRight() - QPoint(8, 16)
        self.switch.move(corner - self.switch.rect().bottomRight())
        self.switch.raise_()

    def _offer_figures(self) -> None:
        """An audience needs a design's figures only once somebody has chosen it."""
        is_spare = self._selection.follows_front or self.drawer.is_open
        self.chosen.figures.setVisible(not (self.presenting and is_spare))

    def _follow_drawer(self) -> None:
        self.enlarge("")

    def _arrange(self) -> None:
        large, is_open = self.large, self.drawer.is_open
        has_plan = large in ("plan", "editor") or not (large or is_open or self.presenting)
        has_side = large != "editor"
        if self.presenting and large in ("", "side"):
            has_side = self._presented == _SIDE
            has_plan = not has_side
        is_inside = self._is_inside and large not in ("details", "editor")
        is_teaching = self.presenting and self.front.show_classroom.isChecked()
        if large == "plan":
            box_of(self._left).addWidget(self.side, 3)
        else:
            box_of(self._right).insertWidget(2, self.side, 1)
        shown = {
            self._stage: large != "details" and not is_inside,
            self._inside: is_inside,
            self._left: large in ("", "plan", "front"),
            self._right: large != "front",
            self.chosen: large != "editor",
            self.views: has_plan,
            self.views.corner: large != "editor" and not self.presenting,
            self.side: has_side,
            self.drawer: large != "editor" and (is_open or not is_teaching),
        }
        for part, is_shown in shown.items():
            part.setVisible(is_shown)
        margins = (16, 8, 16, 6) if large == "editor" else (24, 14, 24, 10)
        for stage in (self._stage, self._inside):
            box_of(stage).setContentsMargins(*((48, 8, 48, 0) if self.presenting else margins))
        self.switch.offer(_PRESENTED if self.presenting else (), self._presented)
        self._place_switch()
        self._offer_figures()
        for place, share in enumerate((31, 69) if large == "plan" else (43, 57)):
            box_of(self._stage).setStretch(place, share)
        box_of(self).setStretchFactor(self.drawer, 10 if is_open else 0)
        for button, own in ((self.views.enlarge, "plan"), (self.drawer.enlarge, "details")):
            button.show_icon("corners-in" if large == own else "corners-out")
        self.views.plan.set_editing(large == "editor")
        self._escape.setEnabled(bool(large))
        self.changed.emit()
