import pytest
from PySide6.QtWidgets import QLabel

from pvdesigner.project.costs import Costs
from tests.gui.driving import type_into


def type_range(tab, key, *texts):
    first, second = tab.workspace.form.editor(key).boxes
    type_into(first, texts[0], enter=False)
    type_into(second, texts[1])


@pytest.mark.parametrize("example", ["warehouse-roof", "solar-farm"])
def test_a_job_fits_two_screens_with_every_price_in_view(open_window, example):
    window = open_window(example)
    form, project = window.workspace.form, window.session.project
    titles = [group.title for group in form.groups]
    order = ["Site", "Plot", "Module", "Rack", "Money", "Limits", "Search"]
    assert [title for title in titles if title in order] == order
    assert form.widget().sizeHint().height() <= 2 * form.viewport().height()
    for name, about in Costs.settings():
        if "¤" in about.unit and form.has(f"costs.{name}") and getattr(project.costs, name):
            assert form.row(f"costs.{name}").isVisible()


def test_a_surcharge_comes_into_view_and_into_the_cost_per_kwp(open_tab):
    prices = dict.fromkeys(("racking_per_m2", "racking_per_m2_deg", "racking_per_m2_m"), 0)
    prices |= {"land_per_m2": 0, "fixed": 0, "inverter_per_kw": 120}
    tab = open_tab("ground-mount", **{f"costs__{key}": value for key, value in prices.items()})
    form = tab.workspace.form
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
    assert not form.row("mounting.gap_m").isVisible()
    type_range(tab, "mounting.modules_high", "two", "2P")
    assert "P for portrait" in form.row("mounting.modules_high").error
