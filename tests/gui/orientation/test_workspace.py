import threading

import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import Qt
from pytest import approx

from pvdesigner.gui.orientation import disc
from pvdesigner.studies.orientation import study
from pvdesigner.studies.orientation.closed_form import ClosedForm
from pvdesigner.studies.orientation.planes import Facing
from tests.gui.driving import click_tool, follow_note, looks_stale, notes_of, pick_file

LEFT = Qt.MouseButton.LeftButton


def finish(qtbot, tab):
    qtbot.waitUntil(lambda: not tab.job.running, timeout=60_000)


def cells(tab, label):
    model = tab.table.model()
    rows = [
        [model.index(row, column).data() for column in range(model.columnCount())]
        for row in range(model.rowCount())
    ]
    return next(row[1:] for row in rows if row[0] == label)


@pytest.fixture
def window(open_window, qtbot):
    window = open_window(
        tab="orientation", changes={"weather.source": "greensboro", "orientation.sky": "beam"}
    )
    click_tool(window, window.run_controls.run)
    finish(qtbot, window.workspace)
    return window


def test_one_click_in_the_default_project_gives_a_result_with_its_assumptions(open_window, qtbot):
    window = open_window(tab="orientation")
    tab = window.workspace
    assert not tab.apply_button.isEnabled()

    click_tool(window, window.run_controls.run)
    finish(qtbot, tab)

    assert tab.headline.text().startswith("Best for the whole year: tilt")
    assert tab.notes.isVisible() and "20 °C and 1 m/s" in tab.notes.text()
    assert "direct beam is counted" not in notes_of(tab.window()) and cells(
        tab, "Beam only (paper)"
    )
    assert tab.preview.view.drawing is not None
    qtbot.mouseClick(tab.show_estimates, LEFT, pos=tab.show_estimates.rect().center())
    assert all(view.isVisible() and view.contours[95] for view in tab.maps.values())
    assert (window.width(), window.height()) == (1366, 768)


def test_the_whole_sky_is_one_click_away(window, qtbot):
    tab = window.workspace
    assert cells(tab, "CVE")[:4] == ["33.57", "180.50", "66.89", "66.84"]

    follow_note(tab.window(), "Use the whole sky")
    finish(qtbot, tab)

    assert cells(tab, "Full sweep")[2] == "108.95"
    assert "direct beam is counted" not in notes_of(tab.window()) and not tab.stale
    assert "Whole sky" in tab.notes.text()


def test_the_roof_is_marked_by_click_and_key_without_a_new_run(window, qtbot):
    tab = window.workspace
    view = tab.maps["sweep"]

    qtbot.mouseClick(view, LEFT, pos=view.position_of(Facing(45, 90)).toPoint())
    assert view.roof == approx((45, 90), abs=1)
    window.session.edit({"orientation.roof_tilt_deg": 44, "orientation.roof_azimuth_deg": 100})
    qtbot.keyClick(view, Qt.Key.Key_Up)
    qtbot.keyClick(view, Qt.Key.Key_Left, Qt.KeyboardModifier.ShiftModifier)

    assert cells(tab, "Your roof")[:3] == ["45.00", "90.00", "45.15"]
    assert not tab.stale


def test_applying_the_angles_changes_the_layout_says_so_and_can_be_undone(window, qtbot):
    tab, before = window.workspace, window.session.project

    qtbot.mouseClick(tab.apply_button, LEFT)

    rack = window.session.project.mounting
    assert (rack.tilt_deg, rack.azimuth_deg) == ((33.9, 33.9), (179.1, 179.1))
    assert "33.9° (it was 0° to 90°)" in tab.applied_banner.text()
    qtbot.mouseClick(tab.undo_button, LEFT)
    assert window.session.project == before
    assert not tab.applied_banner.isVisible()


def test_a_stale_result_is_marked_and_cannot_be_applied(window):
    tab = window.workspace
    window.session.edit({"orientation.months": (11, 2)})
    assert looks_stale(tab) and not tab.apply_button.isEnabled()
    window.session.undo()
    assert not looks_stale(tab) and tab.apply_button.isEnabled()


def test_both_exports(window, monkeypatch, tmp_path):
    path = tmp_path / "out.csv"
    pick_file(monkeypatch, path)
    for action in window.workspace.menu_actions["export"]:
        action.trigger()
        assert pd.read_csv(path)["mean_power_w"].max() == approx(66.90, abs=0.01)
    assert len(pd.read_csv(path)) == 91 * 360


def test_stop_leaves_no_result_of_other_inputs_on_show(window, qtbot, monkeypatch):
    tab, may_go_on, load = window.workspace, threading.Event(), study.load_weather
    monkeypatch.setattr(study, "load_weather", lambda p: may_go_on.wait(30) and load(p))
    window.session.edit({"orientation.months": (6, 8)})
    click_tool(window, window.run_controls.run)
    qtbot.waitUntil(lambda: tab.status == "Reading the weather")

    click_tool(window, window.run_controls.stop)
    may_go_on.set()
    finish(qtbot, tab)

    assert tab.result is None and tab.maps["sweep"].surface is None
    assert not any(action.isEnabled() for action in tab.menu_actions["export"])


def test_a_failed_run_says_why(window, qtbot):
    tab = window.workspace
    window.session.edit({"orientation.wind_cooling": 31.9})
    click_tool(window, window.run_controls.run)
    finish(qtbot, tab)
    assert "gives no power" in tab.problem
    assert tab.result is None


@pytest.mark.parametrize("best", [Facing(35, 200), Facing(30, 0), Facing(2, 50), Facing(85, 120)])
def test_a_contour_of_a_cosine_surface_is_a_circle_around_its_best_plane(best):
    east, north, up = best.normal
    square = disc.to_square(ClosedForm(north, east, up, 0).map_w())

    points = np.array([p.toTuple() for line in disc.contour(square, 0.95) for p in line])

    tilts, azimuths = np.hypot(*points.T), np.degrees(np.arctan2(points[:, 0], -points[:, 1]))
    cosines = [
        Facing(t, a).normal @ best.normal for t, a in zip(tilts, azimuths, strict=True) if t < 89
    ]
    assert len(cosines) > 50
    assert np.degrees(np.arccos(cosines)) == approx(np.degrees(np.arccos(0.95)), abs=0.05)
