"""A read-only table of results."""

import math
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QEvent,
    QItemSelection,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
)
from PySide6.QtGui import QFont, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QApplication, QHeaderView, QTableView, QWidget

from pvdesigner.base.tables import guard
from pvdesigner.gui.widgets.text import editable_number, number

Cell = str | float | None
_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_Role = Qt.ItemDataRole
_EMPTY = (2, 0)


class _Rows(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.headers: Sequence[str] = ()
        self.rows: Sequence[Sequence[Cell]] = ()
        self.decimals: Sequence[int | None] = ()
        self.order: list[int] = []
        self.first: Sequence[int] = ()
        """The rows that lead while no column is sorted."""

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.headers)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.headers):
            return None
        if role == _Role.TextAlignmentRole:
            return _alignment(self.rows[0][section] if self.rows else "")
        return self.headers[section] if role == _Role.DisplayRole else None

    def data(self, index: _Index, role: int = 0) -> Any:
        if role not in (_Role.DisplayRole, _Role.TextAlignmentRole):
            return None
        cell = self.cell(index)
        if role == _Role.DisplayRole:
            return cell if isinstance(cell, str) else number(cell, self.decimals[index.column()])
        return _alignment(cell)

    def cell(self, index: _Index) -> Cell:
        return self.rows[self.order[index.row()]][index.column()]

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        self.order = list(dict.fromkeys([*self.first, *range(len(self.rows))]))
        if 0 <= column < len(self.headers):
            descending = order == Qt.SortOrder.DescendingOrder
            ranks = [_rank(row[column]) for row in self.rows]
            self.order.sort(key=ranks.__getitem__, reverse=descending)
            self.order.sort(key=lambda row: ranks[row] == _EMPTY)  # Last in either direction.
        self.endResetModel()


def _alignment(cell: Cell) -> Qt.AlignmentFlag:
    side = Qt.AlignmentFlag.AlignLeft if isinstance(cell, str) else Qt.AlignmentFlag.AlignRight
    return side | Qt.AlignmentFlag.AlignVCenter


def _rank(cell: Cell) -> tuple[int, float | str]:
    if isinstance(cell, str):
        return (1, cell.casefold()) if cell.strip() else _EMPTY
    return _EMPTY if cell is None or math.isnan(cell) else (0, cell)


def _for_spreadsheet(cell: Cell) -> str:
    if isinstance(cell, str):
        text = " ".join(cell.split())
        return guard(text)
    return "" if cell is None or math.isnan(cell) else editable_number(float(cell))


class ResultsTable(QTableView):
    """Rows of text and numbers. A click on a heading sorts; Ctrl+C copies for a spreadsheet."""

    def __init__(self) -> None:
        super().__init__()
        self._fits_height = False
        self._first_stretched: int | None = None
        self._rows = _Rows(self)
        self.setModel(self._rows)
        digits = QFont()
        digits.setFeature(QFont.Tag("tnum"), 1)
        self.setFont(digits)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.verticalHeader().hide()
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setResizeContentsPrecision(30)
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)

    def set_rows(
        self,
        headers: Sequence[str],
        rows: Sequence[Sequence[Cell]],
        decimals: Sequence[int | None] | None = None,
    ) -> None:
        """Replace the contents, keeping the user's order of sorting."""
        model, header = self._rows, self.horizontalHeader()
        model.headers, model.rows = list(headers), list(rows)
        model.decimals = decimals or [None] * len(headers)
        model.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())
        self._fit()

    def fit_height(self) -> None:
        """From now on be just tall enough for every row."""
        self._fits_height = True
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._set_height()

    def stretch_from(self, column: int) -> None:
        """From now on let this column and those after it share the spare width."""
        self._first_stretched = column
        self._fit()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._set_height()

    def selected_rows(self) -> list[int]:
        """Return the selected rows' places in the list that was given to ``set_rows``."""
        return [self._rows.order[index.row()] for index in self.selectionModel().selectedRows()]

    def select_rows(self, rows: Iterable[int], *, quietly: bool = False) -> None:
        """Select these places of the list. ``quietly`` neither scrolls nor signals."""
        model, wanted, selection = self._rows, set(rows), QItemSelection()
        lines = [line for line, row in enumerate(model.order) if row in wanted]
        for _, pairs in groupby(enumerate(lines), lambda pair: pair[1] - pair[0]):
            run = [line for _, line in pairs]
            selection.select(model.index(run[0], 0), model.index(run[-1], len(model.headers) - 1))
        chooser = self.selectionModel()
        chooser.blockSignals(quietly)
        chooser.select(selection, chooser.SelectionFlag.ClearAndSelect)
        chooser.blockSignals(False)
        self.viewport().update()
        if lines and not quietly:
            self.scrollTo(model.index(lines[0], 0))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Copy):
            super().keyPressEvent(event)
            return
        chosen = set(self.selected_rows() or self._rows.order)
        lines = [self._rows.headers, *(self._rows.rows[i] for i in self._rows.order if i in chosen)]
        text = "".join("\t".join(map(_for_spreadsheet, line)) + "\n" for line in lines)
        QApplication.clipboard().setText(text)

    def _fit(self) -> None:
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 12)
        header = self.horizontalHeader()
        for column in range(header.count()):
            digits = self.sizeHintForColumn(column) + 10  # Keeps neighbouring numbers apart.
            self.setColumnWidth(column, max(digits, header.sectionSizeHint(column)))
            if self._first_stretched is not None and column >= self._first_stretched:
                header.setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)
        self._set_height()

    def _set_height(self) -> None:
        if self._fits_height:
            header, frame = self.horizontalHeader(), 2 * self.frameWidth()
            scrolls = header.length() > self.width() - frame
            bar = self.horizontalScrollBar().sizeHint().height() * scrolls
            rows = self.verticalHeader().length()
            self.setFixedHeight(header.sizeHint().height() + rows + bar + frame)
