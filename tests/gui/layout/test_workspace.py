import re
import subprocess
import sys

import numpy as np
import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QInputDialog, QToolTip

import pvdesigner
from pvdesigner.files.project_file import read_project, write_project
from pvdesigner.gui.widgets.dialogs import CSV_COMMA
from pvdesigner.mountings.drawing.shapes import ShapeRole
from tests.gui.driving import looks_stale, notes_of, pick_file, press
from tests.gui.layout.tab import LEFT, records

OPENING = """
import sys
from pvdesigner.files.project_file import read_project
from pvdesigner.gui.startup.application import start_window

window = start_window(read_project("toronto"))
assert window.workspace.side.view.drawing and window.workspace.selection.design["rows"] >= 1
print(*{"numba", "pandas", "pvlib", "pymoo", "pyqtgraph", "scipy"}.intersection(sys.modules))
"""


def test_a_design_is_drawn_before_any_heavy_library_is_imported():
    done = subprocess.run([sys.executable, "-c", OPENING], capture_output=True, text=True)

    assert (done.returncode, done.stdout.strip()) == (0, ""), done.stderr


def test_run_select_star_and_export(open_tab, monkeypatch, tmp_path, cli):
    tab = open_tab()
    tab.run()
    front = tab.front
    assert len(tab.plot.dots.data) == tab.table.model().rowCount() == len(front["cost"]) > 10

    tab.click_point(front, 0)
    assert tab.table.selected_rows() == [0]
    assert len(tab.workspace.side.view.drawing.shapes[ShapeRole.PANEL].points) == front["rows"][0]
    tab.click(tab.card.star)
    tab.click_design(7, 0)
    assert tab.plot.ring.getData()[0] == pytest.approx([front["cost"][7]])
    tab.wait(lambda: len(tab.plot.stars.data) == 2)
    pick_file(monkeypatch, path := tmp_path / "starred.csv")
    tab.export("save", "starred")

    status, output, _ = cli("evaluate", "toronto", path)
    assert status == 0
    for table in (records(path.read_text("utf-8-sig")), records(output)):
        energies = [float(line["energy_mwh"]) for line in table]
        assert energies == pytest.approx(front["energy_mwh"][[0, 7]], rel=1e-6)
        assert [line["feasible"] for line in table] == ["true", "true"]
        assert [line["name"] for line in table] == ["Design 1", "Design 2"]


def test_the_window_finds_the_same_front_as_the_api(open_tab, monkeypatch, tmp_path):
    tab = open_tab()
    tab.run()
    pick_file(monkeypatch, path := tmp_path / "all.csv", CSV_COMMA)

    tab.export("save", "all")

    costs = [float(line["cost"].replace(",", ".")) for line in records(path.read_text(), ";")]
    assert costs == pytest.approx(list(pvdesigner.optimize(tab.session.project)["cost"]))


def test_a_sorted_table_keeps_the_selection_and_copies_several_rows(open_tab):
    tab = open_tab()
    tab.run()
    chosen, header = tab.table.selected_rows(), tab.table.horizontalHeader()
    on_cost = header.rect().center()
    on_cost.setX(header.sectionViewportPosition(3) + 20)

    for _ in range(2):
        QTest.mouseClick(header.viewport(), LEFT, pos=on_cost)
    assert tab.table.selected_rows() == chosen != []
    tab.click_cell(0, 2)
    assert tab.selection.score.values["cost"] == pytest.approx(tab.front["cost"].max())
    tab.click_cell(2, 2, Qt.KeyboardModifier.ShiftModifier)
    tab.export("copy", "chosen")

    copied = [float(line["cost"]) for line in records(QApplication.clipboard().text(), "\t")]
    assert sorted(copied) == pytest.approx(tab.front["cost"][-3:])


def test_hovering_gives_values_and_the_keyboard_walks_the_front(open_tab):
    tab = open_tab()
    tab.run()

    tab.point_at(tab.front, 0)
    tab.wait(QToolTip.text)
    assert f"Sunlight on panels: {tab.front['energy_mwh'][0]:.2f}" in QToolTip.text()
    QToolTip.hideText()

    for key in (Qt.Key.Key_End, Qt.Key.Key_Left):
        QTest.keyClick(tab.plot, key)
    assert tab.table.selected_rows() == [len(tab.front["cost"]) - 2]
    press(tab.window, "Ctrl+D")
    assert tab.session.project.starred[0].variables["tilt_deg"] == tab.front["tilt_deg"][-2]


def test_a_design_typed_by_hand_is_scored_and_told_what_it_breaks(open_tab):
    tab = open_tab()

    tab.enter(rows=5, height_m=2, tilt_deg="28,4", gap_m=0.8, azimuth_deg=176)
    # A ray tracer gives 98.95 MWh for this design.
    assert tab.figures()["energy_mwh"].text().startswith("98.9")
    assert not tab.card.faults.isVisible()

    tab.enter(rows=6)
    assert tab.card.faults.isVisible()
    assert "14.56 m" in tab.card.faults.text() and "Area > Depth" in tab.card.faults.text()


def test_stars_outlive_runs_and_files_and_follow_the_form(open_tab, tmp_path, monkeypatch):
    tab = open_tab()
    tab.click(tab.card.star)
    cost = tab.selection.score.values["cost"]
    page = tab.open_page("Starred")
    tab.wait(page.rename.isVisible)
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: ("<b>Zürich</b> 東", True))
    tab.click(page.rename)
    tab.run()
    write_project(tab.session.project, path := tmp_path / "field.toml")

    tab.session.open(read_project(path))
    assert tab.selection.result is None and not len(tab.plot.dots.data)
    tab.set_field("plot.width_m", "15")
    tab.wait(page.table.isVisible)

    assert page.table.horizontalHeaderItem(0).text() == "<b>Zürich</b> 東"
    assert page.table.item(2, 0).text() == f"{2 * cost:,.0f}"
    QTest.mouseClick(
        page.table.viewport(), LEFT, pos=page.table.visualItemRect(page.table.item(2, 0)).center()
    )
    tab.click(page.remove)
    assert tab.session.project.starred == ()


def test_an_edit_marks_the_front_stale_and_an_export_says_what_no_longer_fits(open_tab):
    tab = open_tab()
    tab.run()
    fresh = tab.plot.dots.data["brush"][0].color()

    tab.set_field("limits.budget", "20000")
    assert looks_stale(tab.workspace)
    assert tab.plot.dots.data["brush"][0].color().lightness() > fresh.lightness()
    tab.export("copy", "all")
    assert f"({(tab.front['cost'] > 20000).sum()} outside" in tab.workspace.status

    tab.session.undo()
    assert not looks_stale(tab.workspace)
    assert tab.plot.dots.data["brush"][0].color() == fresh


def test_when_nothing_fits_the_limit_is_named(open_tab):
    tab = open_tab(limits__top_height_m=0.3)

    tab.run()

    assert "Limits > Top edge at most" in tab.workspace.problem
    assert tab.workspace.form.row("limits.top_height_m").error_label.isVisible()
    assert not tab.workspace.exports.actions["save", "all"].isEnabled()


def test_the_axes_hold_still_in_a_run_and_stop_keeps_the_front(open_tab):
    tab = open_tab(search__evaluations=1_000_000)
    tab.tool("run")
    tab.wait(lambda: tab.selection.result and tab.job.latest.number > 60)
    axes, seen = tab.plot.viewRange(), tab.job.latest.number
    tab.wait(lambda: tab.job.latest.number > seen + 20)
    assert tab.plot.viewRange() == axes

    tab.tool("stop")
    tab.settle()

    assert tab.table.isVisible() and tab.table.model().rowCount() == len(tab.front["cost"]) > 0


def test_the_electrical_model_with_other_objectives(open_tab, monkeypatch, tmp_path):
    tab = open_tab("ground-mount", search__first_objective="npv", search__second_objective="lcoe")
    tab.run()
    values = tab.selection.score.values

    assert "Cost of energy (LCOE), $/kWh, flat price, before tax" in tab.plot.footing
    assert tab.open_page("Figures").price_note.isVisible()
    tab.click(tab.workspace.drawer.handle)
    tab.wait(lambda: not tab.workspace.plan.is_drawing)
    plan = tab.workspace.plan.view.drawing.shapes[ShapeRole.PANEL]
    assert tab.figures()["modules"].text() == f"{plan.cells.prod(axis=1).sum():,}"
    charts = {}
    for title in ("Months", "Losses", "Shading"):
        charts[title] = chart = tab.open_page(title).chart
        tab.wait(chart.isVisible)
    pick_file(monkeypatch, path := tmp_path / "hours.csv")
    tab.export("hourly", "chosen")
    hours = records(path.read_text("utf-8-sig"))
    totals = (
        charts["Months"].monthly_mwh.sum(),
        charts["Losses"].stages[-1].remaining_mwh,
        sum(float(hour["energy_kwh"]) for hour in hours) / 1000,
    )
    assert totals == pytest.approx([values["energy_mwh"]] * 3, rel=1e-3)
    assert charts["Months"].title.startswith("AC energy")
    assert np.isnan(charts["Shading"].shares[:, 0]).all()
    assert re.fullmatch(r"\d{4}-01-01T00:30:00-05:00", hours[0]["time"])


def test_changing_the_model_under_a_result_leaves_no_mixed_numbers(open_tab):
    tab = open_tab("ground-mount")
    tab.run()
    tab.open_page("Along the front")

    tab.session.edit({"model.kind": "incident"})
    tab.settle()

    assert "Sunlight on panels" in tab.plot.heading
    assert not len(tab.plot.dots.data)
    assert "lcoe" not in tab.figures() and not tab.open_page("Figures").price_note.isVisible()


def test_objectives_that_do_not_conflict_are_pointed_out(open_tab):
    tab = open_tab(
        search__first_objective="land", search__algorithm="reference", mounting__tilt_deg=30
    )

    tab.run()

    assert "do not conflict" in notes_of(tab.window)


def test_weather_without_temperature_asks_for_one_and_reports_it(open_tab):
    tab = open_tab(model__kind="electrical")
    form = tab.workspace.form
    assert "Site > " in tab.card.faults.text() and "_" not in tab.card.faults.text()

    for key, text in (("weather.temperature_c", "14"), ("weather.wind_m_s", "2")):
        tab.run()
        assert form.editor(key).boxes[0].hasFocus()
        tab.set_field(key, text)
    tab.run()

    assert tab.workspace.status.startswith("Finished")
    assert "14 °C" in notes_of(tab.window)


def test_long_results_wrap_and_leave_the_plot_its_room(open_tab):
    tab = open_tab("flat-roof")
    width = tab.plot.width()

    tab.set_field("costs.currency", "Swiss francs")

    labels = tab.figures().values()
    tab.settle()
    assert tab.plot.width() == width
    assert all(label.width() >= label.sizeHint().width() for label in labels)


def test_advice_follows_a_locale_with_decimal_commas(open_tab):
    QLocale.setDefault(QLocale("de_DE"))
    tab = open_tab()

    tab.enter(rows=400, height_m="2", tilt_deg="0", gap_m="1,5")

    assert "1.398,50 m" in tab.card.faults.text()  # 400 rows of 2 m and 399 gaps.


def test_a_new_currency_keeps_the_front_and_a_new_limit_marks_the_star_that_breaks_it(open_tab):
    tab = open_tab()
    tab.run()
    tab.click(tab.card.star)
    tab.session.edit({"costs.currency": "CHF", "limits.top_height_m": 0.51})
    tab.wait(lambda: tab.selection.stars.scored is not None)

    assert tab.plot.marks
    assert "Starred, breaks a limit" in [key.text for key in tab.plot.keys]
