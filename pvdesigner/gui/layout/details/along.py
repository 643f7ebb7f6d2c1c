"""Any variable or result, plotted along the front."""

from PySide6.QtWidgets import QHBoxLayout, QLabel

from pvdesigner.gui.forms.editors import ChoiceBox
from pvdesigner.gui.layout import wording
from pvdesigner.gui.layout.front.colouring import colouring_of
from pvdesigner.gui.layout.front.scatter import DesignScatter, PointLayer
from pvdesigner.gui.layout.panels import Panel, notice
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.widgets.theme import theme


class AlongPanel(Panel):
    def __init__(self, selection: SelectionModel) -> None:
        super().__init__(selection.result_changed, theme().changed)
        self._selection = selection
        self.choice, self.notice = ChoiceBox(), notice()
        self.choice.setAccessibleName("What to plot along the front")
        self.notice.setText("See how each variable changes along the front, once a run is over.")
        self.plot = DesignScatter("Along the front", selection)
        top = QHBoxLayout()
        top.setContentsMargins(6, 2, 6, 0)
        top.addWidget(QLabel("Plot"))
        top.addWidget(self.choice, 1)
        top.addStretch(1)
        self.column.addLayout(top)
        self.column.addWidget(self.plot, 1)
        self.column.addWidget(self.notice, 1)
        self.choice.currentIndexChanged.connect(self.outdate)
        selection.scored.connect(self.plot.show_ring)

    def refresh(self) -> None:
        result, plot = self._selection.result, self.plot
        ready = bool(result and result.settled and len(result.front["feasible"]))
        plot.setVisible(ready)
        self.choice.setEnabled(ready)
        self.notice.setVisible(not ready)
        if result is None or not ready:
            return
        across = result.study.objectives[1]
        offered = [q for q in wording.listed(result.study, result.front) if q != across]
        wanted = self.choice.currentData() or next((q.name for q in offered if q.unit == "°"), None)
        self.choice.blockSignals(True)
        self.choice.clear()
        for quantity in offered:
            self.choice.addItem(quantity.label, quantity.name)
        self.choice.setCurrentIndex(max(self.choice.findData(wanted), 0))
        self.choice.blockSignals(False)
        upward = offered[self.choice.currentIndex()]
        plot.names = (across.name, upward.name)
        plot.layers = [PointLayer(result.front, lambda _: "", self._selection.select_on_front)]
        plot.set_quantities(across, upward)
        plot.show_dots(result.front, colouring_of(result.study))
        plot.show_ring()
        plot.fit()
