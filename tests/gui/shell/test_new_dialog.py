import pytest
from PySide6.QtWidgets import QMessageBox

from pvdesigner.gui.shell.new_dialog import NewDialog
from tests.gui.counting_tab import replace_every_tab
from tests.gui.driving import answer_next, choose, type_into


@pytest.fixture
def dialog(open_window, monkeypatch):
    replace_every_tab(monkeypatch)
    window = open_window()
    choose(window.file_menu, "New", "Flat roof")
    return window.findChild(NewDialog)


def test_a_refused_size_is_named_and_nothing_is_replaced(dialog):
    type_into(dialog.form.editor("plot.width_m").boxes[0], "2")
    dialog.accept()
    assert dialog.isVisible() and "Plot > Width: The setbacks take" in dialog.fault.text()
    dialog.reject()
    assert dialog.parent().session.project.title == "Toronto"


def test_the_answers_outlast_a_cancelled_question_about_unsaved_work(dialog):
    session = dialog.parent().session
    session.edit({"plot.depth_m": 14})
    type_into(dialog.form.editor("plot.width_m").boxes[0], "22")
    dialog.compare.setChecked(False)
    answer_next(QMessageBox.StandardButton.Cancel)
    dialog.accept()
    assert dialog.isVisible() and session.project.plot.depth_m == 14

    answer_next(QMessageBox.StandardButton.Discard)
    dialog.accept()
    assert (session.project.plot.width_m, session.project.alternatives) == (22, ())
    assert session.dirty
