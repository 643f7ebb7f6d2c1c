import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from pvdesigner.gui.drawings.scenes import Scenes
from pvdesigner.gui.plan.terrain_dialog import TerrainDialog
from pvdesigner.mountings.drawing.shapes import ShapeRole
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.files.outlines.samples import LATITUDE, LONGITUDE
from tests.files.terrain.samples import plane, raster
from tests.gui.layout.tab import LEFT, PATIENCE_MS
from tests.gui.plan.test_imports import dropped
from tests.simulation.terrain.sites import design, site


def test_a_dropped_raster_asks_for_its_projection_and_can_be_undone(open_window, qtbot, tmp_path):
    window = open_window(
        "flat-roof", changes={"plot.shape": "polygon", "plot.origin_deg": (LATITUDE, LONGITUDE)}
    )
    dialog, ok = dropped(window, qtbot, raster(tmp_path / "a.tif", named=False), TerrainDialog)
    qtbot.waitUntil(lambda: "names no projection" in dialog.banner.text(), timeout=PATIENCE_MS)
    assert not ok.isEnabled()
    dialog.crs.setFocus()
    QTest.keyClicks(dialog.crs, "25833")
    QTest.keyClick(dialog.crs, Qt.Key.Key_Return)
    qtbot.waitUntil(ok.isEnabled, timeout=PATIENCE_MS)
    assert "slopes by 11 %" in dialog.banner.text()
    QTest.mouseClick(ok, LEFT)

    assert window.session.project.terrain.height_m(10, 5) == pytest.approx(plane(10, 5), abs=0.01)
    window.session.undo()
    assert not window.session.project.has_terrain


def test_the_side_view_cuts_the_true_ground_and_shows_where_rows_shade():
    project = site("fixed", lambda east, north: 50 - 0.1 * north)
    side = Scenes(LayoutProblem(project), design(project)).side(20, 180)
    north, height = side.shapes[ShapeRole.GROUND].points.reshape(-1, 2).T
    on_terrain = (north > -40) & (north < 130)
    np.testing.assert_allclose(height[on_terrain], 50 - 0.1 * north[on_terrain], atol=1e-6)
    # Each row is 0.9 m lower than the one ahead, at a pitch of 9 m and a tilt of 25°.
    lit_m = (9 * np.sin(np.radians(20)) - 0.9 * np.cos(np.radians(20))) / np.sin(np.radians(45))
    shaded_m = np.linalg.norm(np.diff(side.shapes[ShapeRole.PANEL_SHADOW].points, axis=1), axis=2)
    assert len(shaded_m) == len(side.shapes[ShapeRole.PANEL].points) - 1
    np.testing.assert_allclose(shaded_m, 4.58 - lit_m, atol=0.15)


def test_the_plan_has_contours_and_says_why_ground_is_empty():
    project = site("tracker", "rolling")
    plan = Scenes(LayoutProblem(project), design(project)).plan(15, 100)
    assert plan.contours.interval_m == 1
    assert f"too steep for {len(plan.modules.too_steep)} tables" in plan.caption
