"""The selected design's strings, as a view beside the plan."""

from functools import partial

from PySide6.QtCore import QEvent, QPointF, QRectF
from PySide6.QtGui import QHelpEvent, QPainter
from PySide6.QtWidgets import QToolTip

from pvdesigner.base.arrays import Design
from pvdesigner.gui.drawings.canvas import Ink
from pvdesigner.gui.drawings.string_plan import paint_string_plan
from pvdesigner.gui.drawings.string_scene import StringScene, string_scene
from pvdesigner.gui.drawings.views import ZoomView
from pvdesigner.gui.jobs.worker import Background, explain
from pvdesigner.gui.layout.panels import Panel
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.widgets.images import make_exportable
from pvdesigner.studies.layout.problem import LayoutProblem


class StringView(ZoomView[StringScene]):
    def __init__(self) -> None:
        super().__init__("String plan, north up")
        self.setToolTip(
            "Each inverter has a numbered box, and its strings share a colour. A string's label "
            f"gives its inverter, its input and its own number.\n{self.toolTip()}"
        )

    def event(self, event: QEvent) -> bool:
        """Over a module, the tooltip names its string."""
        if isinstance(event, QHelpEvent) and self.drawing:
            text = self.drawing.module_at(self.current_scale().metres(QPointF(event.pos())))
            if text:
                QToolTip.showText(event.globalPos(), text, self)
                return True
        return super().event(event)

    def _paint(self, painter: QPainter, drawing: StringScene, ink: Ink) -> None:
        area, scale = QRectF(self.rect()), self.scale(drawing)
        paint_string_plan(painter, area, drawing, ink, scale, with_caption=True)


class StringsPanel(Panel):
    def __init__(self, selection: SelectionModel) -> None:
        super().__init__(selection.design_changed, selection.preview_changed)
        self._selection, self.view = selection, StringView()
        self.column.addWidget(self.view, 1)
        make_exportable(self.view, "String plan")
        self._worker = Background(self)
        self._worker.done.connect(self._show)
        self._worker.failed.connect(lambda error: self._show(explain(error)))

    def refresh(self) -> None:
        study, design = self._selection.shown_study, self._selection.shown_design
        if study is None or design is None:
            self._worker.cancel()
            self._show(self._selection.waiting_text)
        else:
            self._worker.request(partial(_scene, study, design))

    def _show(self, found: StringScene | str) -> None:
        if isinstance(found, str):
            self.view.set_drawing(None, self._selection.in_words(found))
        else:
            self.view.set_drawing(found)


def _scene(study: LayoutProblem, design: Design) -> StringScene | str:
    plan = study.string_plan(design)
    return string_scene(plan) if plan else "This design has no strings."
