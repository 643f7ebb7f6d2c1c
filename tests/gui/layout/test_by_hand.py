"""Changing the chosen design in the plan, and by its pitch."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from pvdesigner.files.project_file import read_project, write_project
from tests.gui.layout.tab import LEFT

SHIFT, CTRL = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier
NO_KEY = Qt.KeyboardModifier.NoModifier


def drawn(tab):
    plan = tab.workspace.plan
    tab.wait(lambda: not (plan.is_drawing or tab.selection.is_scoring))
    return plan


def pixel_of(tab, module):
    middle = tab.selection.study.modules(tab.selection.design).middles[module, :2]
    return drawn(tab).view.current_scale().point(middle).toPoint()


def modules(tab):
    drawn(tab)
    return tab.selection.score.values["modules"]


def test_clicks_remove_and_fill_and_are_undone_one_by_one(open_tab, tmp_path):
    tab = open_tab("warehouse-roof", inverter__ac_kw="off")
    plan, whole = drawn(tab), modules(tab)
    first, second = pixel_of(tab, 40), pixel_of(tab, 90)
    assert not plan.by_hand.undo_button.isVisible()

    counts = []
    for pixel, key in ((first, NO_KEY), (second, SHIFT), (first, NO_KEY)):
        QTest.mouseClick(plan.view, LEFT, key, pixel)
        counts.append(whole - modules(tab))
    tab.click(plan.by_hand.undo_button)

    assert counts == [2, 3, 1]
    assert (whole - modules(tab), len(plan.view.drawing.modules)) == (3, whole - 3)
    assert plan.by_hand.undo_button.text() == "Undo (2 changes by hand)"
    npv = tab.selection.score.values["npv"]
    tab.selection.toggle_star(tab.selection.design)
    write_project(tab.session.project, tmp_path / "p.toml")
    (star,) = read_project(tmp_path / "p.toml").starred
    assert tab.selection.study.score(star.variables)["npv"][0] == pytest.approx(npv)
    QTest.keyClick(plan.view, Qt.Key.Key_Z, CTRL)
    assert (whole - modules(tab), len(tab.session.project.starred)) == (2, 1)


def test_a_drag_or_a_double_click_changes_no_module(open_tab):
    tab = open_tab("flat-roof")
    plan, pixel, design = drawn(tab), pixel_of(tab, 5), tab.selection.design

    QTest.mousePress(plan.view, LEFT, pos=pixel)
    QTest.mouseRelease(plan.view, LEFT, pos=pixel + QPoint(20, 0))
    QTest.mouseClick(plan.view, LEFT, pos=pixel)
    assert tab.selection.design["edits"].startswith("remove module")
    QTest.mouseDClick(plan.view, LEFT, pos=pixel)

    assert tab.selection.design == design


def test_a_typed_pitch_or_gcr_sets_the_gap(open_tab):
    tab = open_tab("flat-roof")
    footprint_m = 1.13 * np.cos(np.radians(tab.selection.design["tilt_deg"]))

    tab.enter(pitch_m=2.5)
    assert tab.selection.design["gap_m"] == pytest.approx(2.5 - footprint_m)
    tab.enter(ground_coverage_ratio=0.5)

    assert tab.selection.score.values["pitch_m"] == pytest.approx(2.26)
    assert tab.card.boxes["pitch_m"].value() == 2.26


def test_a_typed_pitch_outlives_a_new_tilt_and_a_run(open_tab):
    tab = open_tab("flat-roof")

    tab.enter(pitch_m=2.5)
    tab.enter(tilt_deg=27)
    tab.run()

    values = tab.selection.score.values
    assert (values["pitch_m"], values["tilt_deg"]) == pytest.approx((2.5, 27))
    tab.enter(gap_m=1)
    tab.enter(tilt_deg=12)
    assert tab.selection.design["gap_m"] == 1
