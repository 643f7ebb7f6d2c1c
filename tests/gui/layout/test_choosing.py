import numpy as np
import pytest
from PySide6.QtWidgets import QMessageBox

from tests.gui.driving import click_tool, dismiss_message, pick_file


def test_the_best_known_front_follows_the_form_and_measures_the_run(open_tab):
    tab = open_tab()
    click_tool(tab.window, tab.workspace.front.show_best)
    tab.wait(tab.plot.best_line.isVisible)
    assert tab.plot.best_line.yData.max() == pytest.approx(100.24, abs=0.03)

    tab.run()
    share = float(tab.plot.keys[-1].text.split()[3])
    assert 90 < share < 100

    tab.set_field("plot.depth_m", "6")
    tab.wait(tab.plot.best_line.isVisible)
    assert tab.plot.best_line.yData.max() < 60
    assert "%" not in tab.plot.keys[-1].text


def test_the_landmarks_are_marked_and_any_variable_is_plotted_along_the_front(open_tab):
    tab = open_tab(search__algorithm="reference")
    tab.run()
    front = tab.front
    assert tab.plot.marks["Lowest cost"] == front["cost"].argmin()
    assert tab.plot.marks["Highest sunlight on panels"] == front["energy_mwh"].argmax()
    assert tab.selection.place_on_front() == tab.plot.marks["Knee"]

    page = tab.open_page("Along the front")
    page.choice.setCurrentText("Gap")
    tab.wait(lambda: page.plot.names[1] == "gap_m")

    np.testing.assert_array_equal(page.plot.dots.getData(), [front["cost"], front["gap_m"]])
    tab.click_point(front, -1, page.plot)
    assert tab.selection.design["rows"] == 6


def test_a_typed_layout_is_beaten_in_both_objectives(open_tab):
    tab = open_tab()
    tab.enter(rows=8, height_m=1.69, tilt_deg=61.9, gap_m=0.8, azimuth_deg=164)
    mine, page = tab.selection.score.values, tab.open_page("Beat my layout")

    tab.click(page.use)
    tab.wait(lambda: len(tab.plot.challengers.data) == 3)

    tab.click(page.entries[1].show)
    tab.settle()
    more = tab.selection.score.values
    assert more["feasible"] and more["cost"] <= mine["cost"]
    assert f"{more['energy_mwh'] - mine['energy_mwh']:+.2f}" in page.entries[1].headline.text()
    assert "Rows 8 → 6" in page.entries[1].details.text().replace("\N{NO-BREAK SPACE}", " ")
    tab.click(page.entries[2].show)
    tab.settle()
    cheaper = tab.selection.score.values
    assert cheaper["cost"] < mine["cost"] and cheaper["energy_mwh"] >= mine["energy_mwh"] - 1e-4

    tab.click(page.forget)
    assert not len(tab.plot.challengers.data)


def test_a_layout_is_imported_and_a_bad_file_changes_nothing(open_tab, monkeypatch, tmp_path):
    tab = open_tab()
    page, path = tab.open_page("Beat my layout"), tmp_path / "mine.csv"
    header = "Rows;height_m;tilt_deg;gap_m;azimuth_deg;clearance_m\n"
    path.write_text(header + "3;1,5;26;2,2;176;0,5\n4;1;0;1;180;0,5\n")
    pick_file(monkeypatch, path)

    tab.click(page.load)
    tab.wait(lambda: tab.selection.challenge)
    assert "47.47" in page.entries[0].details.text()
    page.line.stepUp()
    tab.wait(lambda: tab.selection.challenge)
    assert "39.28" in page.entries[0].details.text()

    path.write_text(header + "2,5;1;0;1;180;0,5\n")
    tab.click(page.load)
    tab.wait(lambda: tab.window.findChildren(QMessageBox))
    assert "line 2" in dismiss_message(tab.window)
    assert tab.selection.challenge and tab.selection.design["rows"] == 4


def test_why_names_the_limits_that_bind_the_top_design(open_tab):
    tab = open_tab(search__algorithm="reference")
    tab.run()
    tab.selection.select_on_front(len(tab.front["cost"]) - 1)

    page = tab.open_page("Why this design")
    tab.wait(lambda: page.bindings.isVisible() and not page.job.running)

    assert (
        "The depth of the rows is at its 12 m limit. Adding 0.5 m of depth would gain"
        in page.bindings.text()
    )
    assert "The gap is at the bottom of its range, 0.8 m." in page.bindings.text()
    assert [line.split()[1] for line in page.tolerances.text().splitlines()] == [
        "Tilt:",
        "Gap:",
        "Azimuth:",
    ]
