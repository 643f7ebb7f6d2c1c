import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFileDialog

from pvdesigner.gui.widgets.dialogs import CSV_COMMA, WORKBOOK, ask_open_path, save_table
from pvdesigner.gui.widgets.table import ResultsTable
from pvdesigner.gui.widgets.theme import theme
from tests.gui.driving import pick_file


def test_table_sorts_by_value_and_copies_formulas_as_text(qtbot):
    table = ResultsTable()
    qtbot.addWidget(table)
    table.set_rows(["Name", "Cost"], [["a", 1000.25], ["b", None], ["=1+1", 90]], [None, 1])
    table.sortByColumn(1, Qt.SortOrder.AscendingOrder)

    assert [table.model().index(row, 1).data() for row in range(3)] == ["90.0", "1,000.2", "–"]
    qtbot.keyClick(table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text() == "Name\tCost\n'=1+1\t90\na\t1000.25\nb\t\n"
    table.selectRow(0)
    assert table.selected_rows() == [2]


def test_columns_widen_with_the_type(qtbot, open_window):
    table = ResultsTable()
    table.setParent(open_window())
    table.set_rows(["a", "Heading"], [[1_234_567_890, 1]])

    theme().set_scale(2)
    qtbot.wait(5)

    assert table.columnWidth(0) > table.fontMetrics().horizontalAdvance("1,234,567,890")
    assert table.columnWidth(1) > table.fontMetrics().horizontalAdvance("Heading")


def test_columns_before_the_stretched_ones_keep_their_text(qtbot):
    table = ResultsTable()
    qtbot.addWidget(table)
    table.stretch_from(1)
    table.set_rows(["", "Runs"], [["A long name of an algorithm", 1]])
    table.resize(600, 100)
    table.show()
    assert table.columnWidth(0) > table.fontMetrics().horizontalAdvance(
        "A long name of an algorithm"
    )
    assert table.horizontalHeader().length() == table.viewport().width()


def test_saving_does_not_start_among_the_files_that_were_only_read(monkeypatch, tmp_path):
    (tmp_path / "weather").mkdir()
    for name in ("field.toml", "weather/site.csv"):
        pick_file(monkeypatch, tmp_path / name)
        ask_open_path(None, "Open", "")
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda _, __, offer, ___: (offer, ""))
    assert save_table(None, "site.csv", {"x": [1]}) == tmp_path / "site.csv"


def test_csv_dialect_is_chosen_in_the_dialog_and_remembered(monkeypatch, tmp_path):
    for name, chosen, expected in (("a", "", "1.5"), ("b", CSV_COMMA, "1,5"), ("c", "", "1,5")):
        pick_file(monkeypatch, tmp_path / name, chosen)
        save_table(None, "designs.csv", {"x": [1.5]})
        assert (tmp_path / f"{name}.csv").read_text().split() == ["x", expected]


@pytest.mark.parametrize(("name", "chosen"), [("a.xlsx", ""), ("a", WORKBOOK), ("a.csv", WORKBOOK)])
def test_a_workbook_is_chosen_by_its_ending_or_its_kind(monkeypatch, tmp_path, name, chosen):
    pick_file(monkeypatch, tmp_path / name, chosen)

    save_table(None, "designs.csv", {"x": [1.5], "name": ["=1+1"]})

    cells = openpyxl.load_workbook(tmp_path / "a.xlsx").active[2]
    assert [(cell.value, cell.data_type) for cell in cells] == [(1.5, "n"), ("=1+1", "s")]


def test_empty_cells_come_last_in_a_descending_sort(qtbot):
    table = ResultsTable()
    qtbot.addWidget(table)
    table.set_rows(["Name", "Cost"], [["", None], ["a", 1], ["b", float("nan")], ["c", 2]])
    for column, names in enumerate((["c", "b", "a", ""], ["c", "a", "", "b"])):
        table.sortByColumn(column, Qt.SortOrder.DescendingOrder)
        assert [table.model().index(row, 0).data() for row in range(4)] == names
