"""The front as a sortable table."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QItemSelectionModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QCheckBox

from pvdesigner.base.arrays import Array, Columns, row
from pvdesigner.base.quantity import Quantity
from pvdesigner.gui.layout import wording
from pvdesigner.gui.layout.panels import Panel, notice
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.state.landmarks import plain_landmarks
from pvdesigner.gui.state.selection import matches
from pvdesigner.gui.widgets.arranging import above, beside
from pvdesigner.gui.widgets.floating import Veil
from pvdesigner.gui.widgets.table import ResultsTable
from pvdesigner.gui.widgets.text import number, plain_label
from pvdesigner.gui.widgets.theme import styled
from pvdesigner.studies.layout.study import Study


def _widest(cells: Array) -> Array:
    """Return the number that takes the most room in each column."""
    sizes = np.where(np.isfinite(cells), np.abs(cells) * np.where(cells < 0, 10, 1), 0)
    return np.take_along_axis(cells, sizes.argmax(axis=0, keepdims=True), axis=0)[0]


_ESSENTIAL = (
    *("npv", "cost", "payback_years", "lcoe", "capacity_kwp", "battery_kwh", "energy_mwh"),
    "modules",
    *(
        "rows",
        "built_rows",
        "height_m",
        "tilt_deg",
        "gap_m",
        "azimuth_deg",
        "ground_coverage_ratio",
    ),
)
_MOST_ESSENTIAL = 9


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
        self.verticalHeader().setDefaultSectionSize(metrics.height() + 14)
        if not rows.rows:
            return
        first = rows.decimals.count(None)
        widest = _widest(np.array([cells[first:] for cells in rows.rows], float))
        widths = []
        for column, title in enumerate(rows.headers):
            texts = title.split("\n")
            if column < first:
                texts += {str(cells[column]) for cells in rows.rows}
            else:
                texts.append(number(widest[column - first], rows.decimals[column]))
            arrow = metrics.height() if column == header.sortIndicatorSection() else 0
            widths.append(max(map(metrics.horizontalAdvance, texts)) + 14 + arrow)
        spare = max(self.viewport().width() - sum(widths), 0) // (len(widths) - 1)
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width + spare if column else width)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def pin(self, places: Sequence[int]) -> None:
        """List these first, from the next ``set_rows`` on, unless a column is sorted."""
        self._rows.first = places

    def _moved(self) -> None:
        if self._quiet or not (chosen := self.selected_rows()):
            return
        current = self._rows.order[self.currentIndex().row()]
        self.moved_to.emit(current if current in chosen else chosen[-1])

    def _clicked(self, index: QModelIndex) -> None:
        if index.column() == 0:
            self.star_toggled.emit(self._rows.order[index.row()])


def _largest(column: Array) -> float:
    return float(np.abs(column[np.isfinite(column)]).max(initial=0))


def _essential(study: Study, shown: Sequence[Quantity]) -> list[Quantity]:
    """Return the objectives, and as many of the usual figures as fit beside them."""
    by_name = {quantity.name: quantity for quantity in shown}
    names = dict.fromkeys([*(objective.name for objective in study.objectives), *_ESSENTIAL])
    return [by_name[name] for name in names if name in by_name][:_MOST_ESSENTIAL]


class DesignTable(Panel):
    def __init__(self, selection: SelectionModel) -> None:
        super().__init__(selection.result_changed, selection.session.project_changed, delay_ms=60)
        self._selection = selection
        self._front: Columns | None = None
        self._stars = np.empty(0, bool)
        self.table, self.notice = _Table(), notice()
        self.all_columns = QCheckBox("Show every column")
        self.price_note = styled(plain_label(wrap=False, muted=True), "caption")
        self._list = above((self.table, 1), beside(self.price_note, None, self.all_columns))
        self._veil = Veil(self.table)
        self.column.addWidget(self._list)
        self.column.addWidget(self.notice)
        self.table.moved_to.connect(self._select)
        self.table.star_toggled.connect(self._toggle_star)
        self.table.model().modelReset.connect(self._follow_selection)
        self.all_columns.toggled.connect(self._start_over)
        selection.stale_changed.connect(self.outdate)
        selection.design_changed.connect(self._follow_selection)

    def chosen(self) -> list[int]:
        """Return the places in the front of all highlighted rows."""
        return self.table.selected_rows() if self._is_current() else []

    def refresh(self) -> None:
        result = self._selection.result
        has_rows = bool(result and result.settled and len(result.front["feasible"]))
        self._list.setVisible(has_rows)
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
        front, stale = result.front, self._selection.stale
        self._veil.fade(stale)
        note = wording.price_note(result.study.project) if "npv" in front else ""
        self.price_note.setText(
            "These figures are from before the inputs changed." if stale else note
        )
        stars = np.zeros(len(front["feasible"]), bool)
        for star in self._selection.session.project.starred:
            stars |= matches(front, star.variables)
        if front is self._front and np.array_equal(stars, self._stars):
            return
        scrolled = self.table.verticalScrollBar().value() if front is self._front else None
        self._front, self._stars = front, stars
        shown = wording.varying(result.study, front)
        if not self.all_columns.isChecked():
            shown = _essential(result.study, shown)
        marks = plain_landmarks(result.study, front)
        self.table.pin(
            [*marks, *reversed(range(len(stars)))]
        )  # Then from the best first objective.
        titles = [
            marks[at][0] if at in marks else f"Design {len(stars) - at}" for at in range(len(stars))
        ]
        texts = {"★": np.where(stars, "★", "☆"), "Design": np.array(titles)}
        names = wording.alternatives(result.study, front)
        if len(set(names)) > 1 or len(names) == 1:
            texts["Alternative"] = np.array(names)
        columns: list[Array] = [*texts.values(), *(front[quantity.name] for quantity in shown)]
        self.table.set_rows(
            [*texts, *(f"{wording.short_label(quantity)}\n{quantity.unit}" for quantity in shown)],
            list(zip(*(column.tolist() for column in columns), strict=True)),
            [
                *(None for _ in texts),
                *(wording.decimals(it, _largest(front[it.name])) for it in shown),
            ],
        )
        if scrolled is not None:
            self.table.verticalScrollBar().setValue(scrolled)

    def _start_over(self) -> None:
        self._front = None
        self.table.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.refresh()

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
