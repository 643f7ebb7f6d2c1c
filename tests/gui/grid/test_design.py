"""From Layout to the grid's check and back, through real clicks."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from pytest import approx

from tests.gui.grid.test_workspace import open_dialog
from tests.gui.layout.tab import PATIENCE_MS, Tab


def test_the_chosen_design_is_checked_and_gets_its_export_limit(open_window, qtbot):
    short = {"search.evaluations": 60, "search.population": 20, "hosting.network": "village"}
    window = open_window("ground-mount", changes=short)
    layout = Tab(window, qtbot)
    layout.run()
    layout.click_point(layout.front, int(layout.front["capacity_kwp"].argmax()))
    capacity_kwp = layout.selection.score.values["capacity_kwp"]

    dialog = open_dialog(window.show_tab("grid"), "Can I connect this plant here?…")
    assert dialog.chosen.isChecked() and not dialog.boxes[0].isVisible()
    QTest.mouseClick(dialog.check, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: dialog.answer is not None, timeout=PATIENCE_MS)

    first = dialog.answer
    assert 1000 * first.plant.cap_mwp == approx(capacity_kwp) and not first.fits
    QTest.mouseClick(dialog.hand_back, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: dialog.answer is not None, timeout=PATIENCE_MS)
    assert window.session.project.model.export_limit_kw == first.export_limit_kw
    assert dialog.answer.fits and not dialog.hand_back.isVisible()
