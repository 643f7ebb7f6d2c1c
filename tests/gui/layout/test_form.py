import pytest
from PySide6.QtWidgets import QApplication, QLabel

from pvdesigner.gui.state.selection import PROBLEM
from tests.gui.driving import type_into


def type_range(tab, key, *texts):
    tab.workspace.form.reveal(key)
    first, second = tab.workspace.form.editor(key).boxes
    type_into(first, texts[0], enter=False)
    type_into(second, texts[1])


@pytest.mark.parametrize("example", ["warehouse-roof", "solar-farm"])
def test_every_setting_has_one_place_and_every_step_fits_the_screen(open_window, example):
    window = open_window(example)
    form, project = window.workspace.form, window.session.project
    for name in (*PROBLEM, "search"):
        for field, about in getattr(project, name).settings():
            places = [it for it in form.groups if f"{name}.{field}" in {row.key for row in it.rows}]
            assert len(places) == (not about.hidden), f"{name}.{field}"

    for step in form.groups:
        step.heading.setChecked(True)
        QApplication.processEvents()
        assert [it for it in form.groups if it.heading.isChecked()] == [step]
        assert step.sizeHint().height() <= form.viewport().height()


def test_a_surcharge_comes_into_view_and_into_the_cost_per_kwp(open_tab):
    prices = dict.fromkeys(("racking_per_m2", "racking_per_m2_deg", "racking_per_m2_m"), 0)
    prices |= {"land_per_m2": 0, "fixed": 0, "inverter_per_kw": 120}
    tab = open_tab("ground-mount", **{f"costs__{key}": value for key, value in prices.items()})
    form = tab.workspace.form
    form.step("Costs").heading.click()
    line, row = form.findChild(QLabel, "cost per kWp"), form.row("costs.racking_per_m2_m")
    assert "650\N{NO-BREAK SPACE}$/kWp" in line.text()  # 250 + 120 / 1.2 + 300.
    assert not row.isVisible()

    tab.session.edit({"costs.racking_per_m2_m": 45})
    tab.settle()
    # A kWp has 4.442 m² of module, here 0.5 m above the ground.
    assert row.isVisible() and "750\N{NO-BREAK SPACE}$/kWp" in line.text()


def test_tiers_and_spacing_are_typed_and_shown_in_the_trades_words(open_tab):
    tab = open_tab("ground-mount", mounting__tilt_deg=60, mounting__gap_m=(2, 4))
    form = tab.workspace.form
    type_range(tab, "mounting.modules_high", "2L", "2 l")
    project = tab.session.project
    assert (project.mounting.modules_high, project.module.orientation) == ((2, 2), "landscape")
    pitch, coverage = (form.editor(f"mounting.{it}") for it in ("pitch_m", "ground_coverage_ratio"))
    # Two modules of 1.13 m at 60° cover 1.13 m.
    assert [box.placeholderText() for box in pitch.boxes] == ["3.13", "5.13"]
    assert [box.placeholderText() for box in coverage.boxes] == ["0.44", "0.72"]

    type_range(tab, "mounting.ground_coverage_ratio", "0.4", "0.4")
    tab.settle()
    assert [box.placeholderText() for box in pitch.boxes] == ["5.65", "5.65"]
    assert tab.selection.score.values["pitch_m"] == pytest.approx(2.26 / 0.4)
    assert not form.row("mounting.gap_m").editor.isEnabled()
    type_range(tab, "mounting.modules_high", "two", "2P")
    assert "P for portrait" in form.row("mounting.modules_high").error
