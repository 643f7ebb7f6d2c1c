"""The front as a sortable table."""

import numpy as np
from PySide6.QtCore import QItemSelectionModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent

from pvdesigner.base.arrays import Array, Columns, row
from pvdesigner.gui.layout import wording
from pvdesigner.gui.layout.panels import Panel, notice
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.state.selection import matches
from pvdesigner.gui.widgets.table import ResultsTable
from pvdesigner.gui.widgets.text import number


def _widest(cells: Array) -> Array:
    """Return the number that takes the most room in each column."""
    sizes = np.where(np.isfinite(cells), np.abs(cells) * np.where(cells < 0, 10, 1), 0)
    return np.take_along_axis(cells, sizes.argmax(axis=0, keepdims=True), axis=0)[0]


class _Table(ResultsTable):
    """Speaks of rows by their place in the front, however they are sorted."""

    moved_to = Signal(int)
    star_toggled = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self._quiet = False
        self.setAccessibleName("Designs on the front")
        self.setAccessibleDescription("Space stars the current design.")
        self.horizontalHeader().setMinimumSectionSize(20)
        self.setHorizontalScrollMode(ResultsTable.ScrollMode.ScrollPerPixel)
        self.selectionModel().selectionChanged.connect(self._moved)
        self.clicked.connect(self._clicked)
        self.horizontalHeader().sortIndicatorChanged.connect(self._fit)

    def mark(self, place: int | None) -> None:
        """Highlight one row or none, without announcing it."""
        self._quiet = True
        if place is None:
            self.selectionModel().clear()
        elif place not in self.selected_rows():
            flags = QItemSelectionModel.SelectionFlag
            across = self.horizontalScrollBar().value()
            index = self.model().index(self._rows.order.index(place), 0)
            self.selectionModel().setCurrentIndex(index, flags.ClearAndSelect | flags.Rows)
            self.scrollTo(index)
            self.horizontalScrollBar().setValue(across)
        self._quiet = False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and self.currentIndex().isValid():
            self.star_toggled.emit(self._rows.order[self.currentIndex().row()])
        else:
            super().keyPressEvent(event)

    def _fit(self) -> None:
        """Fit the columns tightly, without room for a sort arrow that only one of them has."""
        metrics, header, rows = self.fontMetrics(), self.horizontalHeader(), self._rows
        self.verticalHeader().setDefaultSectionSize(metrics.height() + 6)
        if not rows.rows:
            return
        first = rows.decimals.count(None)
        widest = _widest(np.array([cells[first:] for cells in rows.rows], float))
        for column, title in enumerate(rows.headers):
            texts = title.split("\n")
            if column < first:
                texts += {str(cells[column]) for cells in rows.rows}
            else:
                texts.append(number(widest[column - first], rows.decimals[column]))
            arrow = 2 * metrics.height() * (column == header.sortIndicatorSection())
            self.setColumnWidth(column, max(map(metrics.horizontalAdvance, texts)) + 8 + arrow)

    def _moved(self) -> None:
        if self._quiet or not (chosen := self.selected_rows()):
            return
        current = self._rows.order[self.currentIndex().row()]
        self.moved_to.emit(current if current in chosen else chosen[-1])

    def _clicked(self, index: QModelIndex) -> None:
        if index.column() == 0:
            self.star_toggled.emit(self._rows.order[index.row()])


class DesignTable(Panel):
    def __init__(self, selection: SelectionModel) -> None:
        super().__init__(selection.result_changed, selection.session.project_changed, delay_ms=60)
        self._selection = selection
        self._front: Columns | None = None
        self._stars = np.empty(0, bool)
        self.table, self.notice = _Table(), notice()
        self.column.addWidget(self.table)
        self.column.addWidget(self.notice)
        self.table.moved_to.connect(self._select)
        self.table.star_toggled.connect(self._toggle_star)
        self.table.model().modelReset.connect(self._follow_selection)
        selection.design_changed.connect(self._follow_selection)

    def chosen(self) -> list[int]:
        """Return the places in the front of all highlighted rows."""
        return self.table.selected_rows() if self._is_current() else []

    def refresh(self) -> None:
        result = self._selection.result
        has_rows = bool(result and result.settled and len(result.front["feasible"]))
        self.table.setVisible(has_rows)
        self.notice.setVisible(not has_rows)
        if result is None or not has_rows:
            self._front = None
            self.notice.setText(
                "The designs on the front are listed here after a run."
                if result is None
                else "No design so far keeps every limit."
                if result.settled
                else "Searching. The table fills when the run is paused or over."
            )
            return
        front = result.front
        stars = np.zeros(len(front["feasible"]), bool)
        for star in self._selection.session.project.starred:
            stars |= matches(front, star.variables)
        if front is self._front and np.array_equal(stars, self._stars):
            return
        scrolled = self.table.verticalScrollBar().value() if front is self._front else None
        self._front, self._stars = front, stars
        shown = wording.varying(result.study, front)
        texts = {"★": np.where(stars, "★", "☆")}
        names = wording.alternatives(result.study, front)
        if len(set(names)) > 1 or len(names) == 1:
            texts["Alternative"] = np.array(names)
        columns: list[Array] = [*texts.values(), *(front[quantity.name] for quantity in shown)]
        self.table.set_rows(
            [*texts, *(f"{wording.short_label(quantity)}\n{quantity.unit}" for quantity in shown)],
            list(zip(*(column.tolist() for column in columns), strict=True)),
            [*(None for _ in texts), *(quantity.decimals for quantity in shown)],
        )
        if scrolled is not None:
            self.table.verticalScrollBar().setValue(scrolled)

    def _is_current(self) -> bool:
        result = self._selection.result
        return result is not None and result.front is self._front

    def _follow_selection(self) -> None:
        if self._is_current():
            self.table.mark(self._selection.place_on_front())

    def _select(self, place: int) -> None:
        if self._is_current():
            self._selection.select_on_front(place)

    def _toggle_star(self, place: int) -> None:
        if (result := self._selection.result) and self._is_current():
            self._selection.toggle_star(result.study.variables_of(row(result.front, place)))
