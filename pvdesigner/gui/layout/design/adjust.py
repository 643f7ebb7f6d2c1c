"""The chosen design's variables, to edit by hand."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtGui import QPalette, QValidator
from PySide6.QtWidgets import (
    QDoubleSpinBox,
    QFormLayout,
)

from pvdesigner.base.arrays import Columns, Design
from pvdesigner.base.errors import InputError
from pvdesigner.base.variables import Role, Variable
from pvdesigner.gui.layout import wording
from pvdesigner.gui.layout.panels import Panel, prose
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.state.selection import BY_HAND
from pvdesigner.gui.widgets.arranging import beside
from pvdesigner.gui.widgets.controls import Button
from pvdesigner.gui.widgets.text import heading, localized, plain_label
from pvdesigner.studies.layout.by_hand import COVERAGE, PITCH, SPACINGS
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.study import as_built


class _VariableBox(QDoubleSpinBox):
    """Takes any value that could exist, within the bounds or not, and either decimal mark."""

    def __init__(self) -> None:
        super().__init__()
        self.setKeyboardTracking(False)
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
        self.setToolTip(f"{variable.label} of the chosen design. Change it to see what happens.")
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


class Adjuster(Panel):
    def __init__(self, selection: SelectionModel) -> None:
        super().__init__(
            selection.design_changed, selection.scored, selection.session.project_changed
        )
        self._selection = selection
        self.boxes: dict[str, _VariableBox] = {}
        self._spacing: dict[str, float] = {}
        self._edited: Design | None = None
        self._labels: list[tuple[str, str]] = []
        self.title, self.faults = heading(), prose()
        self.star = Button(
            slot=self.toggle_star,
            help="Keep this design in the project, through later runs (Ctrl+D)",
        )
        self.star.setCheckable(True)
        self._variables = QFormLayout()
        self.column.setSpacing(8)
        self.column.addWidget(beside((self.title, 1), self.star))
        self.column.addLayout(self._variables)
        self.column.addWidget(self.faults)

    def toggle_star(self) -> None:
        if self._selection.design:
            self._selection.toggle_star(self._selection.design)

    def refresh(self) -> None:
        selection = self._selection
        study, design, score = selection.study, selection.design, selection.score
        starred = design is not None and selection.is_starred(design)
        whole = selection.earlier_study or selection.problem
        rack = wording.alternative(whole, design) if whole and design else ""
        self.title.setText(" · ".join(filter(None, [rack, selection.origin])))
        self.star.setChecked(starred)
        self.star.setText("★ Starred" if starred else "☆ Star")
        faults = score.faults if score else ()
        # Trying a value that the search would not is no mistake, so it is not shown as one.
        is_sound = score is not None and score.keeps_limits
        text = " ".join(["Outside the search:", *faults] if is_sound else faults)
        self.faults.setText(selection.in_words(localized(text)))
        role = QPalette.ColorRole
        self.faults.setForegroundRole(role.PlaceholderText if is_sound else role.BrightText)
        self.faults.setVisible(bool(faults))
        if study and design:
            self._show_variables(study)

    def _show_variables(self, study: LayoutProblem) -> None:
        assert self._selection.design is not None
        built = study.validate(self._selection.design)
        shown = [replace(it, label=_label(study, it)) for it in study.variables]
        gap = next((it for it in shown if it.role is Role.GAP), None)
        if gap is not None:
            spacings, values = _spacings(study, gap, built)
            shown[shown.index(gap) + 1 : shown.index(gap) + 1], built = spacings, built | values
        labels = [(variable.name, variable.label) for variable in shown]
        if labels != self._labels:  # Another kind of rack.
            self._labels, self.boxes = labels, {}
            while self._variables.rowCount():
                self._variables.removeRow(0)
        for variable in shown:
            if (box := self.boxes.get(variable.name)) is None:
                box = self.boxes[variable.name] = _VariableBox()
                box.valueChanged.connect(partial(self._edit, variable.name))
                self._variables.addRow(plain_label(variable.label, False, muted=True), box)
                box.show()
                self.setTabOrder(([self.star, *self.boxes.values()])[-2], box)
            value = float(built[variable.name][0])
            box.show_value(variable, value % 360 if variable.bearing else value)

    def _edit(self, name: str, value: float) -> None:
        study, design = self._selection.study, self._selection.design
        if not (study and design):
            return
        gap = next((it.name for it in study.variables if it.role is Role.GAP), "")
        if name in SPACINGS or name == gap or design != self._edited:
            self._spacing = {name: value} if name in SPACINGS else {}
        design = {**design, name: value}
        if self._spacing:  # A pitch that was typed stays, in whatever order the rest follows.
            with suppress(InputError):  # The rows have become too deep for it.
                design[gap] = float(study.validate(design | self._spacing | {gap: np.nan})[gap][0])
        self._selection.select(design, BY_HAND)
        self._edited = self._selection.design


def _spacings(
    study: LayoutProblem, gap: Variable, built: Columns
) -> tuple[list[Variable], Columns]:
    """Describe the pitch and the GCR as if they were variables, and give their values."""
    mounting = study.layout.mounting
    grid, slant_m = mounting.grid(built), sum(face.slant_m for face in mounting.faces(built))
    least_m = max(float(grid.footprint_m[0]), 0.01)
    pitches = math.ceil(100 * least_m - 1e-9) / 100, least_m + gap.possible[1] - 1
    coverages = 0.01, math.floor(100 * float(np.sum(slant_m)) / least_m + 1e-9) / 100
    return [
        replace(gap, name=PITCH, label="Pitch", possible=pitches),
        replace(gap, name=COVERAGE, label="GCR", unit="", possible=coverages),
    ], {PITCH: grid.pitch_m, COVERAGE: slant_m / np.maximum(grid.pitch_m, 0.01)}


def _label(study: LayoutProblem, variable: Variable) -> str:
    """Tell a value that is only asked for from the one that is built."""
    if variable.name == "dc_ac_ratio" and "built_dc_ac_ratio" in study.quantities:
        return f"{variable.label} wanted"
    is_built = as_built(study, variable).name == variable.name
    return variable.label if is_built else f"{variable.label} at most"
