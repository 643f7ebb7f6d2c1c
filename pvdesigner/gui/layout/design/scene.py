"""The selected design under the chosen sun: from the side, and from above."""

from dataclasses import replace

from pvdesigner.gui.drawings.sun_control import SunControl
from pvdesigner.gui.drawings.views import PlanView, SideView
from pvdesigner.gui.layout.panels import Panel
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.widgets.images import make_exportable
from pvdesigner.mountings.drawing.plan import plan_shapes
from pvdesigner.mountings.drawing.shapes import Role
from pvdesigner.mountings.drawing.side import side_shapes


class SidePanel(Panel):
    def __init__(self, selection: SelectionModel) -> None:
        self.view, self.sun = SideView(), SunControl()
        super().__init__(selection.design_changed, self.sun.changed)
        self._selection = selection
        self.view.setMinimumHeight(150)
        self.sun.setContentsMargins(4, 0, 2, 2)
        self.column.addWidget(self.view, 1)
        self.column.addWidget(self.sun)
        make_exportable(self.view, "Side view")
        selection.study_changed.connect(self._follow_weather)

    def refresh(self) -> None:
        study, design = self._selection.study, self._selection.design
        if study is None or design is None:
            self.view.set_drawing(None, self._selection.waiting_text)
            return
        drawing = side_shapes(study.layout.placement(design), *self.sun.sun)
        if Role.PANEL_SHADOW in drawing.shapes and not study.project.model.beam_shading:
            drawing = replace(
                drawing, caption="This project's model does not count the shade shown."
            )
        self.view.set_drawing(drawing)

    def _follow_weather(self) -> None:
        if self._selection.study:
            self.sun.set_weather(self._selection.study.weather)


class PlanPanel(Panel):
    def __init__(self, selection: SelectionModel, sun: SunControl) -> None:
        super().__init__(selection.design_changed, sun.changed)
        self._selection, self._sun = selection, sun
        self.view = PlanView()
        self.column.addWidget(self.view)
        make_exportable(self.view, "Plan")

    def refresh(self) -> None:
        study, design = self._selection.study, self._selection.design
        if study is None or design is None:
            self.view.set_drawing(None, self._selection.waiting_text)
            return
        placement = study.layout.placement(design)
        self.view.set_drawing(plan_shapes(placement, *self._sun.sun))
