import numpy as np
import pytest

from tests.gui.driving import click_tool, follow_note, notes_of


def test_a_kept_front_stays_beside_the_next_until_it_is_let_go(open_tab):
    tab = open_tab()
    assert not tab.workspace.front.keep.isEnabled()
    tab.run()
    first = tab.front

    click_tool(tab.window, tab.workspace.front.keep)
    tab.set_field("plot.depth_m", "6")
    tab.run()

    kept = tab.plot.kept_dots.getData()
    np.testing.assert_array_equal(kept, [first["cost"], first["energy_mwh"]])
    assert tab.front["energy_mwh"].max() < 0.6 * first["energy_mwh"].max()
    assert tab.plot.viewRange()[1][1] > first["energy_mwh"].max()
    assert "12 m" in tab.legend().replace("\N{NO-BREAK SPACE}", " ")

    click_tool(tab.window, tab.workspace.front.keep)
    assert not len(tab.plot.kept_dots.data)


def test_too_few_rows_are_named_and_one_click_widens_the_range(open_tab):
    tab = open_tab("flat-roof", mounting__rows=(2, 4), search__first_objective="npv")
    tab.run()
    tab.wait(lambda: "the number of rows reaches 4" in notes_of(tab.window))
    assert "within your ranges" in tab.workspace.front.caption.text()
    narrow = tab.front["npv"].max()

    follow_note(tab.window, "Widen and run")
    tab.wait(lambda: tab.selection.result and not tab.job.running)
    tab.settle()

    assert tab.session.project.mounting.rows[1] >= tab.front["rows"].max() > 4
    assert tab.selection.score.values["npv"] == pytest.approx(tab.front["npv"].max())
    assert tab.front["npv"].max() > narrow
    assert "rows reaches" not in notes_of(tab.window)


def test_a_polygon_shows_the_rows_that_are_built(open_tab):
    tab = open_tab("warehouse-roof", search__evaluations=40)
    tab.run()
    tab.tick(tab.open_page("Front").all_columns)
    model = tab.table.model()
    heads = [
        str(model.headerData(n, tab.table.horizontalHeader().orientation())) for n in range(40)
    ]

    assert [head.split()[0] for head in heads if head.startswith("Rows")] == ["Rows"]
    assert any("built" in head for head in heads)
