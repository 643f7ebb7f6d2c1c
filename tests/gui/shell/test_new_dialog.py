import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

from pvdesigner.gui.start.new_dialog import NewDialog
from tests.gui.counting_tab import replace_every_tab
from tests.gui.driving import answer_next, choose, pick_file, type_into
from tests.wiring.equipment import HUAWEI_40, wired


@pytest.fixture
def dialog(open_window, monkeypatch):
    replace_every_tab(monkeypatch)
    window = open_window()
    choose(window.file_menu, "New", "Roof")
    return window.findChild(NewDialog)


def test_a_refused_size_is_named_and_nothing_is_replaced(dialog):
    type_into(dialog.form.editor("plot.width_m").boxes[0], "2")
    dialog.accept()
    assert dialog.isVisible() and "Area > Width: The setbacks take" in dialog.fault.text()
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


def test_what_a_saved_project_had_is_offered_and_copied(open_window, monkeypatch, tmp_path):
    replace_every_tab(monkeypatch)
    window = open_window()
    own = {"title": "Barn", "module.name": "ET 550", "costs.module_per_kwp": 111, "costs.fixed": 5}
    window.session.open(wired(inverter=HUAWEI_40, changes=own))
    pick_file(monkeypatch, tmp_path / "barn.toml")
    choose(window.file_menu, "Save")

    choose(window.file_menu, "New", "Roof")
    dialog = window.findChild(NewDialog)
    for editor in dialog.own.editors.values():
        QTest.keyClick(editor.combo, Qt.Key.Key_Down)
    chosen = [editor.combo.currentText() for editor in dialog.own.editors.values()]
    dialog.accept()

    assert chosen == ["ET 550", "40 kW", "As in Barn"]
    project = window.session.project
    assert (project.module.voc_v, project.inverter.max_dc_a) == (49.9, 88)
    assert (project.costs.module_per_kwp, project.module.orientation) == (111, "landscape")
    assert project.costs.fixed > 1000


def test_a_newcomer_is_offered_nothing(dialog):
    assert not dialog.own.editors
