"""Clicks in the plan that remove and fill places of the chosen design, and their undoing."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QKeyEvent, QKeySequence

from pvdesigner.base.arrays import Design
from pvdesigner.gui.drawings.views import PlanView
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.state.selection import BY_HAND
from pvdesigner.gui.widgets.controls import Button
from pvdesigner.gui.widgets.text import counted
from pvdesigner.simulation.edits import EDITS, edits_text, read_edits

_HINT = (
    "Click a table or a module to remove it, and an empty place to fill it. With Shift, a click "
    "removes a single module."
)


class HandEdits(QObject):
    """While the plan has the keyboard and the design has changes, Undo is for those."""

    def __init__(self, selection: SelectionModel, view: PlanView) -> None:
        super().__init__(view)
        self._selection = selection
        self._before: tuple[Design | None, str] | None = None
        self.undo_button = Button(slot=self.undo, help="Take back the last change by hand (Ctrl+Z)")
        self.undo_button.setParent(view)
        self._view, self._usual_hint = view, view.toolTip()
        view.clicked.connect(self._click)
        view.double_clicked.connect(self._take_back_click)
        view.installEventFilter(self)
        selection.design_changed.connect(self._follow)
        self._follow()

    @property
    def _text(self) -> str:
        return (self._selection.design or {}).get(EDITS, "")

    def undo(self) -> None:
        if (design := self._selection.design) and self._text:
            earlier = edits_text(read_edits(self._text)[:-1])
            self._selection.select({**design, EDITS: earlier}, BY_HAND)

    def _click(self, point: Sequence[float], singly: bool) -> None:
        selection, changed = self._selection, None
        if selection.study and selection.design and not selection.preview:
            changed = selection.study.layout.clicked(selection.design, point, singly=singly)
        self._before = (selection.design, selection.origin) if changed else None
        if changed:
            selection.select(changed, BY_HAND)

    def _take_back_click(self) -> None:
        """The first click of a double click was meant for the view."""
        if self._before and self._before[0]:
            self._selection.select(self._before[0], self._before[1])
        self._before = None

    def _follow(self) -> None:
        study, count = self._selection.study, len(read_edits(self._text))
        has_modules = bool(study and study.layout.placing.rules.step_m)
        self._view.setToolTip(f"{_HINT}\n{self._usual_hint}" if has_modules else self._usual_hint)
        self.undo_button.setText(f"Undo ({counted(count, 'change')} by hand)")
        self.undo_button.setVisible(count > 0)
        self._place_button()

    def _place_button(self) -> None:
        button, view = self.undo_button, self._view
        button.resize(button.sizeHint())
        button.move(view.width() - button.width() - 8, view.height() - button.height() - 28)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place_button()
        if not (isinstance(event, QKeyEvent) and self._text):
            return False
        if not event.matches(QKeySequence.StandardKey.Undo):
            return False
        event.accept()
        if event.type() == QEvent.Type.KeyPress:
            self.undo()
        return True
