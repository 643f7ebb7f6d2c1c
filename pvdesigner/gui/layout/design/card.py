"""The selected design: its variables, to edit by hand, and its results."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtGui import QPalette, QValidator
from PySide6.QtWidgets import (
    QDoubleSpinBox,
    QGridLayout,
    QHBoxLayout,
    QPushButton,
    QSizePolicy,
)

from pvdesigner.base.variables import Variable
from pvdesigner.gui.layout import wording
from pvdesigner.gui.layout.design.readings import Readings
from pvdesigner.gui.layout.panels import Panel, prose
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.widgets.text import heading, localized, plain_label
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.study import as_built

_IN_ONE_LINE = 7
_RESULTS = {
    "incident": (
        *("energy_mwh", "cost", "built_rows"),
        *("shading_loss_pct", "pitch_m", "ground_coverage_ratio"),
    ),
    "electrical": (
        *("energy_mwh", "cost", "modules", "built_rows"),
        *("ground_coverage_ratio", "pitch_m", "shading_loss_pct"),
    ),
}
_VALUE = ("own_use_pct", "load_covered_pct", "income_per_year", "irr_pct")
"""For a project with a load, a tariff or subsidies."""


class _VariableBox(QDoubleSpinBox):
    """Takes any value that could exist, within the bounds or not, and either decimal mark."""

    def __init__(self) -> None:
        super().__init__()
        self.setKeyboardTracking(False)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._variable: Variable | None = None

    def show_value(self, variable: Variable, value: float) -> None:
        self.blockSignals(True)
        if variable != self._variable:
            self._describe(variable)
        if round(value, variable.decimals) != self.value():  # Else keep what is being typed.
            self.setValue(value)
        self.blockSignals(False)

    def _describe(self, variable: Variable) -> None:
        self._variable = variable
        self.setAccessibleName(variable.label)
        self.setToolTip(f"{variable.label} of the selected design. Change it to see what happens.")
        self.setSuffix(variable.unit if variable.unit in ("", "°") else f" {variable.unit}")
        self.setDecimals(variable.decimals)
        smallest = 10.0**-variable.decimals
        low, high = (0, 360 - smallest) if variable.bearing else variable.possible
        self.setRange(max(low, smallest) if low > 0 else low, high)
        self.setWrapping(variable.bearing)
        step = 1.0 if variable.whole or variable.unit == "°" else 0.05
        if variable.choices and variable.unit == "m":  # Whole modules.
            step = float(np.diff([0, *variable.choices]).min())
        self.setSingleStep(step)

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        mark = self.locale().decimalPoint()
        return super().validate(text.replace(",", mark).replace(".", mark), position)


class DesignCard(Panel):
    def __init__(self, selection: SelectionModel) -> None:
        super().__init__(
            selection.design_changed,
            selection.scored,
            selection.session.project_changed,
            theme().changed,
        )
        self._selection = selection
        self.boxes: dict[str, _VariableBox] = {}
        self._labels: list[tuple[str, str]] = []
        self.readings = Readings()
        self.title = heading(wrap=False)
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.fit = plain_label(wrap=False, muted=True)
        self.star = QPushButton()
        self.star.setCheckable(True)
        self.star.setToolTip("Keep this design in the project, through later runs (Ctrl+D).")
        self.star.clicked.connect(self.toggle_star)
        self.faults = prose()
        self.price_note = plain_label(muted=True)

        top = QHBoxLayout()
        top.setSpacing(8)
        top.addWidget(self.title, 1)
        top.addWidget(self.fit)
        top.addWidget(self.star)
        self._variables = QGridLayout()
        self._variables.setVerticalSpacing(0)
        self._variables.setHorizontalSpacing(4)
        self._variables.setContentsMargins(0, 0, 0, 2)
        self.column.setContentsMargins(4, 0, 2, 2)
        self.column.addLayout(top)
        self.column.addLayout(self._variables)
        self.column.addWidget(self.readings)
        self.column.addWidget(self.price_note)
        self.column.addWidget(self.faults)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)

    def toggle_star(self) -> None:
        if self._selection.design:
            self._selection.toggle_star(self._selection.design)

    def refresh(self) -> None:
        selection = self._selection
        study, design, score = selection.study, selection.design, selection.score
        starred = design is not None and selection.is_starred(design)
        self.setEnabled(study is not None)
        rack = (
            wording.alternative(selection.problem, design) if selection.problem and design else ""
        )
        self.title.setText(" · ".join(filter(None, [rack, selection.origin])))
        self.star.setChecked(starred)
        self.star.setText("★ Starred" if starred else "☆ Star")
        self.price_note.setText(wording.price_note(selection.session.project))
        self.price_note.setVisible(selection.session.project.model.kind == "electrical")
        faults = score.faults if score else ()
        # Trying a value that the search would not is no mistake, so it is not shown as one.
        is_sound = score is not None and score.keeps_limits
        text = "Outside the search: " * is_sound + " ".join(faults)
        self.faults.setText(selection.in_words(localized(text)))
        role = QPalette.ColorRole
        self.faults.setForegroundRole(role.PlaceholderText if is_sound else role.BrightText)
        self.faults.setVisible(bool(faults))
        self.fit.setText(
            "✓ Keeps every limit" if is_sound else "" if score else selection.waiting_text
        )
        if study and design:
            self._show_variables(study)
            names = [*wording.leading(study), *_RESULTS[study.project.model.kind]]
            names += _VALUE * study.project.has_value_terms
            shown = [study.quantities[it] for it in dict.fromkeys(names) if it in study.quantities]
            self.readings.set_quantities(shown, study.objectives)
        self.readings.show_values(score.values if score else None)

    def _show_variables(self, study: LayoutProblem) -> None:
        assert self._selection.design is not None
        built = study.validate(self._selection.design)
        shown = [
            v if as_built(study, v).name == v.name else replace(v, label=f"{v.label} at most")
            for v in study.variables
        ]
        if len(shown) > _IN_ONE_LINE:  # What the form fixes gives way, unless this design differs.
            shown = [v for v in shown if v.high > v.low or v.outside(built[v.name])[0]]
        across = math.ceil(len(shown) / math.ceil(len(shown) / _IN_ONE_LINE)) if shown else 1
        labels = [(variable.name, variable.label) for variable in shown]
        if labels != self._labels:  # Another kind of rack.
            self._labels, self.boxes = labels, {}
            for column in range(self._variables.columnCount()):
                self._variables.setColumnStretch(column, 0)
            while (item := self._variables.takeAt(0)) and (widget := item.widget()):
                widget.hide()
                widget.deleteLater()
        for place, variable in enumerate(shown):
            if (box := self.boxes.get(variable.name)) is None:
                box = self.boxes[variable.name] = _VariableBox()
                box.valueChanged.connect(partial(self._edit, variable.name))
                label = plain_label(variable.label, False, muted=True)
                label.setContentsMargins(0, 0, 6, 0)
                line, column = divmod(place, across)
                self._variables.addWidget(label, 2 * line, column)
                self._variables.addWidget(box, 2 * line + 1, column)
                self._variables.setColumnStretch(column, 4 if variable.whole else 5)
                self.setTabOrder(([self.star, *self.boxes.values()])[-2], box)
            value = float(built[variable.name][0])
            box.show_value(variable, value % 360 if variable.bearing else value)

    def _edit(self, name: str, value: float) -> None:
        if self._selection.design:
            self._selection.select({**self._selection.design, name: value}, "Edited by hand")
