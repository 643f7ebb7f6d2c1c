"""A table to type and paste into."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QTableView,
    QWidget,
)

from pvdesigner.base.errors import InputError
from pvdesigner.gui.widgets.text import editable_number, number, parse_number

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_Role = Qt.ItemDataRole


class _Cells(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.headers: Sequence[str] = ()
        self.row_names: Sequence[str] = ()
        self.rows: list[list[str]] = []

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.headers)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        names = self.headers if orientation == Qt.Orientation.Horizontal else self.row_names
        if role != _Role.DisplayRole:
            return None
        return names[section] if section < len(names) else str(section + 1)

    def flags(self, index: _Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def data(self, index: _Index, role: int = 0) -> Any:
        is_text = role in (_Role.DisplayRole, _Role.EditRole)
        return self.rows[index.row()][index.column()] if is_text else None

    def setData(self, index: _Index, value: Any, role: int = 0) -> bool:
        self.rows[index.row()][index.column()] = str(value)
        self.dataChanged.emit(index, index)
        return True


class RowEditor(QTableView):
    """Edits the rows that it is given in place. It grows on pasting unless its rows are named."""

    refused = Signal(str)

    def __init__(self, name: str) -> None:
        super().__init__()
        self._cells = _Cells(self)
        self.setModel(self._cells)
        self.setAccessibleName(name)
        self.setTabKeyNavigation(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)

    @property
    def rows(self) -> list[list[str]]:
        return self._cells.rows

    def set_rows(
        self, headers: Sequence[str], rows: list[list[str]], row_names: Sequence[str] = ()
    ) -> None:
        self._cells.beginResetModel()
        self._cells.headers, self._cells.rows, self._cells.row_names = headers, rows, row_names
        self._cells.endResetModel()

    def go_to(self, row: int, column: int) -> None:
        self.setCurrentIndex(self._cells.index(row, column))
        self.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste) and self.currentIndex().isValid():
            self._paste(QApplication.clipboard().text())
        else:
            super().keyPressEvent(event)

    def _paste(self, text: str) -> None:
        """Paste a block from a spreadsheet at the selection, or one value into all of it."""
        block, cells = [line.split("\t") for line in text.splitlines()], self._cells
        chosen = [(i.row(), i.column()) for i in self.selectedIndexes() or [self.currentIndex()]]
        top, left = min(chosen)
        width = max(map(len, block), default=0)
        if left + width > len(cells.headers) or (
            cells.row_names and top + len(block) > len(self.rows)
        ):
            self.refused.emit(
                f"{len(block):,} rows of {width:,} cells do not fit there. Choose the first cell "
                "that they should fill."
            )
            return
        self.rows.extend([""] * len(cells.headers) for _ in range(len(self.rows), top + len(block)))
        for row, line in enumerate(block, top):
            self.rows[row][left : left + len(line)] = line
        if len(block) == width == 1:
            for row, column in chosen:
                self.rows[row][column] = block[0][0]
        self.set_rows(cells.headers, self.rows, cells.row_names)
        self.go_to(top, left)


def commit_typing(view: QAbstractItemView) -> None:
    """Take in the cell that is being typed in. On macOS a click on a button does not."""
    if editor := view.indexWidget(view.currentIndex()):
        view.commitData(editor)


def number_within(text: str, low: float, high: float, *, whole: bool = False) -> float:
    if not low <= (value := parse_number(text, whole=whole)) <= high:
        given = editable_number(value)
        raise InputError(f"{given} is out of range. Use {number(low)} to {number(high)}.")
    return value
