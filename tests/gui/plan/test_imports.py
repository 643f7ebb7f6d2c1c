import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialogButtonBox

from pvdesigner.gui.plan.horizon_dialog import HorizonDialog
from pvdesigner.gui.plan.import_dialog import ShapesDialog
from tests.files.outlines.samples import COURT, ROOF, dxf, on_grid, save
from tests.files.test_horizons import HILLS, lines
from tests.gui.layout.tab import LEFT, PATIENCE_MS


def dropped(window, qtbot, path, kind):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    keys = Qt.KeyboardModifier.NoModifier
    window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, LEFT, keys))
    qtbot.waitUntil(lambda: isinstance(QApplication.activeModalWidget(), kind), timeout=PATIENCE_MS)
    dialog = QApplication.activeModalWidget()
    return dialog, dialog.buttons.button(QDialogButtonBox.StandardButton.Ok)


def test_a_dropped_drawing_asks_for_its_unit_and_for_what_each_shape_is(
    open_window, qtbot, tmp_path
):
    def draw(space):
        for layer, ring in (("Roof", ROOF), ("Unit", COURT)):
            points = [(100 * x, 100 * y) for x, y in ring]
            space.add_lwpolyline(points, close=True, dxfattribs={"layer": layer})

    window = open_window("flat-roof", changes={"model.obstacle_shading": False})
    dialog, ok = dropped(window, qtbot, save(tmp_path, "a.dxf", dxf(draw, units=0)), ShapesDialog)
    qtbot.waitUntil(lambda: "does not state its unit" in dialog.banner.text(), timeout=PATIENCE_MS)
    QTest.keyClick(dialog.unit, "c")
    qtbot.waitUntil(lambda: dialog.listed.file.unit == "cm", timeout=PATIENCE_MS)
    assert [facts[0] for facts in dialog.listed.facts] == pytest.approx([900, 20])
    for point, role in (((30, 5), "plot"), ((7, 7), "obstacle")):
        spot = dialog.preview.current_scale().point(point).toPoint()
        QTest.mouseClick(dialog.preview, LEFT, pos=spot)
        QTest.mouseClick(dialog.role_buttons[role], LEFT)
    assert "“Unit” has no height" in dialog.banner.text() and not ok.isEnabled()
    QTest.keyClicks(dialog.height_box, "2.5")
    QTest.mouseClick(ok, LEFT)

    plot = window.session.project.plot
    assert (plot.parts[0].outline, plot.drawing_unit) == (tuple(ROOF), "cm")
    assert [(it.outline, it.height_m) for it in plot.obstacles] == [(tuple(COURT), 2.5)]
    assert window.workspace.plan.editor.isVisible()
    window.session.undo()
    assert window.session.project.plot.shape == "rectangle"


def test_a_dropped_horizon_with_negative_azimuths_waits_for_an_answer(open_window, qtbot, tmp_path):
    window = open_window()
    path = save(tmp_path, "hills.csv", lines("{a},{e}\n", lambda bearing: 180 - bearing))
    dialog, ok = dropped(window, qtbot, path, HorizonDialog)
    assert "negative" in dialog.banner.text() and not ok.isEnabled()
    dialog.convention.setCurrentIndex(dialog.convention.findText("South 0°, east +90°"))
    QTest.mouseClick(ok, LEFT)
    horizon = window.session.project.horizon
    assert dict(horizon.points) == HILLS and "south 0°, east +90°" in horizon.note


def test_a_drawing_on_a_map_grid_asks_for_its_projection_and_a_walkways_width(
    open_window, qtbot, tmp_path
):
    def draw(space):
        space.add_lwpolyline(on_grid(ROOF), close=True, dxfattribs={"layer": "PLOT"})
        space.add_lwpolyline(on_grid(COURT)[:2], dxfattribs={"layer": "KEEP_OUT"})

    def wait_for(words):
        qtbot.waitUntil(lambda: words in dialog.banner.text(), timeout=PATIENCE_MS)
        assert not ok.isEnabled()

    window = open_window("flat-roof", changes={"model.obstacle_shading": False})
    dialog, ok = dropped(window, qtbot, save(tmp_path, "a.dxf", dxf(draw)), ShapesDialog)
    wait_for("names no projection")
    for code, answer in (("Gauss", "not a known"), ("25832", "has no width")):
        dialog.crs.selectAll()
        QTest.keyClicks(dialog.crs, code)
        QTest.keyClick(dialog.crs, Qt.Key.Key_Return)
        wait_for(answer)
    assert dialog.crs_name.text() == "ETRS89 / UTM zone 32N"
    dialog.table.select_rows([1])
    QTest.keyClicks(dialog.width_box, "1.5")
    QTest.mouseClick(ok, LEFT)

    plot = window.session.project.plot
    assert (plot.drawing_crs, plot.keep_outs[0].width_m) == ("EPSG:25832", 1.5)
    assert plot.parts[0].outline[1] == pytest.approx(ROOF[1], abs=0.001)
