"""The selected design under the chosen sun: from the side, and from above."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Signal

from pvdesigner.base.arrays import Design
from pvdesigner.gui.drawings.scenes import Scenes
from pvdesigner.gui.drawings.sun_control import SunControl
from pvdesigner.gui.drawings.views import DrawingView, PlanView, SideView
from pvdesigner.gui.jobs.numerics import load_numerics
from pvdesigner.gui.jobs.worker import Background, explain
from pvdesigner.gui.layout.design.by_hand import HandEdits
from pvdesigner.gui.layout.panels import Panel
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.widgets.images import make_exportable
from pvdesigner.studies.layout.problem import LayoutProblem

if TYPE_CHECKING:
    from pvdesigner.gui.plan.editor.page import PlanEditor


class ScenePanel(Panel):
    """Draws a rectangle at once. A polygon's drawing may take seconds, so a worker makes it."""

    view: DrawingView[Any]

    def __init__(self, selection: SelectionModel, sun: SunControl) -> None:
        super().__init__(selection.design_changed, selection.preview_changed, sun.changed)
        self._selection, self.sun = selection, sun
        self._scenes: Scenes | None = None
        self._asked_sun = sun.sun
        self._worker = Background(self)
        self._worker.done.connect(self._drawn)
        self._worker.failed.connect(lambda error: self._wait(explain(error)))

    @property
    def is_drawing(self) -> bool:
        return self.is_behind or self._worker.busy

    def refresh(self) -> None:
        study, design = self._selection.shown_study, self._selection.shown_design
        if study is None or design is None:
            self._forget()
            self._wait(self._selection.waiting_text)
            return
        scenes = self._scenes_of(study, design)
        if study.project.plot.shape != "polygon" and not study.project.has_terrain:
            self._show(self._drawer(scenes)(*self.sun.sun))
        elif not self._worker.busy:  # A day that plays faster than it is drawn skips some hours.
            self._asked_sun = self.sun.sun
            self._worker.request(partial(self._drawer(scenes), *self._asked_sun))

    def _drawer(self, scenes: Scenes) -> Callable[..., Any]:
        raise NotImplementedError

    def _scenes_of(self, study: LayoutProblem, design: Design) -> Scenes:
        old = self._scenes
        if old and old.study is study and old.design == design:
            return old
        self._forget()
        problem = self._selection.problem
        is_akin = old and (
            old.study is study or (problem and old.study in problem.members.values())
        )
        if study.project.plot.shape == "polygon" and not is_akin:
            self._wait("Placing the modules…")
        self._scenes = Scenes(study, design)
        return self._scenes

    def _forget(self) -> None:
        self._worker.cancel()
        self._scenes = None

    def _drawn(self, drawing: Any) -> None:
        if self._scenes and self._scenes.study is self._selection.shown_study:
            self._show(drawing)
        if self._asked_sun != self.sun.sun:
            self.outdate()

    def _show(self, drawing: Any) -> None:
        self.view.set_drawing(drawing)

    def _wait(self, text: str) -> None:
        self.view.set_drawing(None, self._selection.in_words(text))


class SidePanel(ScenePanel):
    def __init__(self, selection: SelectionModel, sun: SunControl) -> None:
        super().__init__(selection, sun)
        self.view = SideView()
        self.view.setMinimumHeight(150)
        self.column.addWidget(self.view, 1)
        make_exportable(self.view, "Side view")
        selection.study_changed.connect(self._follow_weather)

    def _drawer(self, scenes: Scenes) -> Callable[..., Any]:
        return scenes.side

    def _follow_weather(self) -> None:
        if self._selection.study:
            self.sun.set_weather(self._selection.study.weather)


class PlanPanel(ScenePanel):
    """While it fills the study, it is the plan editor."""

    done = Signal()

    def __init__(self, selection: SelectionModel, sun: SunControl) -> None:
        super().__init__(selection, sun)
        self.view = self._plain = PlanView()
        self.by_hand = HandEdits(selection, self._plain)
        self.editor: PlanEditor | None = None
        self.column.addWidget(self.view, 1)
        make_exportable(self.view, "Plan")

    def show_losses(self, on: bool) -> None:
        self._plain.shows_losses = on
        self._plain.update()

    def set_editing(self, editing: bool) -> None:
        if editing and self.editor is None:
            load_numerics()
            from pvdesigner.gui.plan.editor import page

            self.editor = page.PlanEditor(self._selection.session)
            self.editor.done.triggered.connect(self.done)
            self.column.insertWidget(1, self.editor, 1)
        before = self.view
        self.view = self.editor.canvas if self.editor and editing else self._plain
        self._plain.setVisible(not editing)
        if self.editor:
            self.editor.setVisible(editing)
        if self.view is not before:
            self.view.set_drawing(before.drawing, before.placeholder)
            if self.editor and editing:
                self.editor.start_over()
            self.outdate()

    def refresh(self) -> None:
        if self._is_editing and self._selection.session.project.plot.shape != "polygon":
            self._forget()
            self._wait("")
        else:
            super().refresh()

    @property
    def _is_editing(self) -> bool:
        return self.view is not self._plain

    def _drawer(self, scenes: Scenes) -> Callable[..., Any]:
        return scenes.plan

    def _wait(self, text: str) -> None:
        """The site itself needs neither weather nor a design."""
        project = self._selection.session.project
        if self._is_editing or project.plot.shape == "polygon":
            from pvdesigner.gui.drawings.site_scene import project_scene

            self.view.set_drawing(project_scene(project, self._selection.in_words(text)))
        else:
            super()._wait(text)
