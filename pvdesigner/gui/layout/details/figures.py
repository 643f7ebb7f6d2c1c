"""Every figure of the chosen design."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from pvdesigner.base.quantity import Quantity
from pvdesigner.gui.layout import wording
from pvdesigner.gui.layout.panels import AnswerPanel
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.widgets.arranging import above, box_of
from pvdesigner.gui.widgets.text import heading, plain_label, tooltip
from pvdesigner.gui.widgets.theme import styled, theme

_COLUMNS = 3


class FiguresPanel(AnswerPanel):
    def __init__(self, selection: SelectionModel) -> None:
        super().__init__(selection, selection.scored, selection.study_changed)
        self.values: dict[str, QLabel] = {}
        self._quantities: list[Quantity] = []
        self._sheet = QWidget()
        self.price_note = styled(plain_label(muted=True), "caption")
        self._content = above(self._sheet, self.price_note, None, spacing=8, margins=(0, 6, 12, 0))
        self._add_answer(self._content)

    def refresh(self) -> None:
        selection = self._selection
        study, score = selection.study, selection.score
        if study is None or score is None or not score.values:
            self._say(" ".join(score.faults) if score else selection.waiting_text)
            return
        if (quantities := wording.listed(study, score.values)) != self._quantities:
            self._lay_out(quantities)
        for quantity in quantities:
            self.values[quantity.name].setText(wording.value(quantity, score.values))
        self.price_note.setText(wording.price_note(study.project))
        self.price_note.setVisible("npv" in score.values)
        self._say("")

    def _lay_out(self, quantities: list[Quantity]) -> None:
        """Fill the lines from left to right, so that the first are the ones that matter most."""
        self._quantities, self.values, sheet = quantities, {}, QWidget()
        grid = QGridLayout(sheet)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(8)
        for place, quantity in enumerate(quantities):
            name, value = plain_label(wording.plain(quantity), muted=True), heading(wrap=False)
            name.setMinimumWidth(1)
            name.setToolTip(tooltip(wording.meaning(quantity)))
            value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            value.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            value.setAccessibleName(quantity.label)
            self.values[quantity.name] = value
            line, column = divmod(place, _COLUMNS)
            grid.addWidget(name, line, 3 * column)
            grid.addWidget(value, line, 3 * column + 1)
            grid.setColumnStretch(3 * column, 1)
            if column:
                grid.setColumnMinimumWidth(3 * column - 1, theme().px(24))
        box_of(self._content).replaceWidget(self._sheet, sheet)
        self._sheet.hide()
        self._sheet.deleteLater()
        self._sheet = sheet
