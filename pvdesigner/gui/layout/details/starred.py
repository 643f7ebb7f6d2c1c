"""The starred designs side by side."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QInputDialog, QPushButton, QTableWidget, QTableWidgetItem

from pvdesigner.gui.layout import wording
from pvdesigner.gui.layout.panels import Panel, notice
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.widgets.text import number, plain_label

_MOST_COLUMNS = 200
_LONGEST_NAME = 200
_EMPTY = (
    "Press Ctrl+D, or ☆ Star under Adjust, to keep a design. Starred designs are saved with "
    "the project, survive later "
    "runs and are scored anew whenever the form changes."
)


class StarredPanel(Panel):
    def __init__(self, selection: SelectionModel) -> None:
        super().__init__(selection.stars_changed)
        self._selection = selection
        self.table, self.notice, self.note = QTableWidget(), notice(), plain_label(muted=True)
        self.table.setAccessibleName("Starred designs side by side")
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectColumns)
        self.table.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.table.setAlternatingRowColors(True)
        self.table.setTabKeyNavigation(False)
        self.table.setShowGrid(False)
        self.table.horizontalHeader().setMaximumSectionSize(180)
        self.table.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        for header in (self.table.horizontalHeader(), self.table.verticalHeader()):
            header.setHighlightSections(False)
        self.rename, self.remove = QPushButton("Rename…"), QPushButton("Remove")
        foot = QHBoxLayout()
        foot.setContentsMargins(4, 0, 2, 2)
        foot.addWidget(self.note, 1)
        foot.addWidget(self.rename)
        foot.addWidget(self.remove)
        self.column.addWidget(self.table, 1)
        self.column.addWidget(self.notice, 1)
        self.column.addLayout(foot)
        self.table.itemSelectionChanged.connect(self._select)
        self.rename.clicked.connect(self._rename)
        self.remove.clicked.connect(self._remove)
        selection.design_changed.connect(self._follow_selection)

    def refresh(self) -> None:
        study, stars = self._selection.problem, self._selection.stars
        for widget in (self.table, self.rename, self.remove, self.note):
            widget.setVisible(stars.scored is not None)
        self.notice.setVisible(stars.scored is None)
        if study is None or stars.scored is None:
            waiting = bool(self._selection.session.project.starred)
            self.notice.setText(
                stars.fault or (self._selection.waiting_text if waiting else _EMPTY)
            )
            return
        names, shown = stars.names[:_MOST_COLUMNS], wording.listed(study, stars.scored)
        lines = {
            ", ".join(filter(None, [wording.plain(quantity), quantity.unit])): [
                number(value, wording.decimals(quantity, value))
                for value in stars.scored[quantity.name][: len(names)]
            ]
            for quantity in shown
        }
        fits = wording.keeps_limits(stars.scored)[: len(names)]
        if racks := wording.alternatives(study, stars.scored):
            lines = {"Alternative": racks[: len(names)]} | lines
        self._fill(names, {"Keeps every limit": fits} | lines)
        notes = [stars.fault] if stars.fault else []
        if len(names) < len(stars.names):
            notes.append(f"The first {len(names)} of {len(stars.names):,}. An export has all.")
        if "lcoe" in stars.scored:
            notes.append(wording.price_note(self._selection.session.project))
        self.note.setText(" ".join(notes))
        self._follow_selection()

    def _fill(self, names: tuple[str, ...], lines: dict[str, list[str]]) -> None:
        table = self.table
        table.blockSignals(True)
        table.setRowCount(len(lines))
        table.setColumnCount(len(names))
        table.setHorizontalHeaderLabels(list(names))
        table.setVerticalHeaderLabels(list(lines))
        table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 12)
        for line, texts in enumerate(lines.values()):
            for column, text in enumerate(texts):
                item = QTableWidgetItem(text)
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                table.setItem(line, column, item)
        table.resizeColumnsToContents()
        table.blockSignals(False)

    def _follow_selection(self) -> None:
        designs, design = self._selection.stars.designs, self._selection.design
        self.table.blockSignals(True)
        if design in designs:
            self.table.selectColumn(designs.index(design))
        else:
            self.table.clearSelection()
        self.table.blockSignals(False)
        for button in (self.rename, self.remove):
            button.setEnabled(design in designs)

    def _select(self) -> None:
        stars, chosen = self._selection.stars, self.table.selectionModel().selectedColumns()
        if chosen and (column := chosen[0].column()) < len(stars.designs):
            self._selection.select(stars.designs[column], stars.names[column])

    def _rename(self) -> None:
        stars, design = self._selection.stars, self._selection.design
        if design is None or design not in stars.designs:
            return
        old = stars.names[stars.designs.index(design)]
        name, accepted = QInputDialog.getText(self, "Rename design", "Name", text=old)
        if accepted and (name := name.strip()[:_LONGEST_NAME]):
            self._selection.rename_star(design, name)
            self._selection.select(design, name)

    def _remove(self) -> None:
        if self._selection.design and self._selection.is_starred(self._selection.design):
            self._selection.toggle_star(self._selection.design)
