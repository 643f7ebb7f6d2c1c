"""A real front for every new project, its recommendation, and the preview under the pointer."""

import numpy as np
import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from pvdesigner.files import templates
from tests.gui.driving import notes_of, pick_file
from tests.gui.layout.tab import records

SHORT = {"search.evaluations": 200, "search.population": 20}


def begin(tab, template, **changes):
    dotted = {key.replace("__", "."): value for key, value in changes.items()}
    tab.session.open(templates.sized(template.project(), template.job).with_values(SHORT | dotted))
    tab.workspace.cut_off.follow = lambda result: None
    tab.run()


@pytest.mark.parametrize("template", [templates.FIELD, templates.ROOF], ids=["field", "roof"])
def test_a_new_project_has_a_front_for_each_alternative(open_tab, template, monkeypatch, tmp_path):
    tab = open_tab()
    begin(tab, template)
    own, front = tab.selection.result.generation.own_fronts, tab.front

    assert len(front["cost"]) > 10 and front["cost"].max() > 3 * front["cost"].min()
    assert len(tab.plot.dots.data) + len(tab.plot.beaten.data) == len(own["cost"])
    assert tab.selection.score.values["npv"] == pytest.approx(front["npv"].max())
    assert tab.workspace.front.advice.text().startswith("Build ")

    pick_file(monkeypatch, path := tmp_path / "own.csv")
    tab.export("save", "own")
    lines = records(path.read_text("utf-8-sig"))
    assert [line["alternative"] for line in lines] == own["alternative"].tolist()
    assert len(set(own["alternative"])) == 2
    assert [float(line["npv"]) for line in lines] == pytest.approx(own["npv"], rel=1e-5, abs=1)


def test_if_no_design_pays_that_is_said_over_the_trade_off(open_tab):
    tab = open_tab()
    begin(tab, templates.ROOF, costs__price_per_kwh=0.01)

    assert tab.workspace.front.advice.text().startswith("No design pays at these prices")
    assert len(tab.front["cost"]) > 10 and np.ptp(tab.front["energy_mwh"]) > 50
    assert "this run shows the most energy" in notes_of(tab.window)

    tab.session.edit({"costs.price_per_kwh": 0.2})
    tab.run()
    assert tab.session.project.search.first_objective == "npv"
    assert tab.workspace.front.advice.text().startswith("Build ")


def test_hovering_previews_a_design_and_leaves_the_choice_and_the_advice(open_tab):
    tab = open_tab()
    tab.run()
    chosen, side = tab.workspace.chosen, tab.workspace.side
    design, advice = tab.selection.design, tab.workspace.front.advice.text()
    figures = dict(chosen.figures.figures)

    tab.point_at(tab.front, 0)
    assert chosen.title.text() == "Preview"
    shown = float(chosen.figures.figures["energy_mwh"].amount)
    assert shown == pytest.approx(tab.front["energy_mwh"][0], abs=0.006)
    tab.wait(lambda: not side.is_drawing)
    assert f"{tab.front['rows'][0]:.0f} row" in side.view.drawing.heading
    assert (tab.selection.design, tab.workspace.front.advice.text()) == (design, advice)

    QApplication.sendEvent(tab.plot, QEvent(QEvent.Type.Leave))
    assert (chosen.title.text(), chosen.figures.figures) == ("Chosen design", figures)


def test_the_dc_ac_ratio_is_shown_as_built(open_tab):
    tab = open_tab("warehouse-roof")
    values, figures = tab.selection.score.values, tab.figures()
    assert "dc_ac_ratio" not in figures
    assert figures["built_dc_ac_ratio"].text() == f"{values['capacity_kwp'] / values['ac_kw']:.2f}"
