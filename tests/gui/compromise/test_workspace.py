import csv

import pyqtgraph as pg
import pytest
from PySide6.QtCore import QPointF, Qt

from pvdesigner.gui.widgets.dialogs import CSV_COMMA
from pvdesigner.gui.widgets.theme import theme
from tests.gui.driving import click_tool, looks_stale, notes_of, pick_file, shows_problem

QUICK = {
    "compromise.sweep_cv": [0.4],
    "compromise.sweep_probability": [0.95],
    "compromise.draws": 2000,
}
LEFT = Qt.MouseButton.LeftButton


def run(qtbot, window):
    with qtbot.waitSignal(window.workspace.job.ended, timeout=120_000):
        click_tool(window, window.run_controls.run)
    return window.workspace


def type_into(qtbot, tab, key, text):
    box = tab.form.editor(key).boxes[0]
    box.selectAll()
    qtbot.keyClicks(box, text)
    qtbot.keyClick(box, Qt.Key.Key_Return)


def show_page(qtbot, tab, title):
    bar = tab.tabs.tabBar()
    qtbot.mouseClick(bar, LEFT, pos=bar.tabRect(list(tab.pages).index(title)).center())
    return tab.pages[title]


def cells(table):
    model = table.model()
    columns = range(model.columnCount())
    return [[model.index(row, c).data() for c in columns] for row in range(model.rowCount())]


def test_a_run_under_uncertainty_fills_every_page(qtbot, open_window, monkeypatch, tmp_path):
    window = open_window("miami-published", "compromise", QUICK)
    type_into(qtbot, window.workspace, "compromise.cv", "1,0")

    tab = run(qtbot, window)

    assert cells(tab.designs)[0][:3] == ["Compromise", "1.3130", "1.0564"]
    assert notes_of(tab.window())
    assert "All limits hold together in 7" in tab.conditions.text()
    assert cells(show_page(qtbot, tab, "Pay-off table").table)[3][:3] == [
        "Best",
        "1.3730",
        "1.1093",
    ]
    tornado = show_page(qtbot, tab, "Sensitivity").plots["cost"]
    lower, higher = (i for i in tornado.plotItem.items if isinstance(i, pg.BarGraphItem))
    assert (lower.opts["x1"][-1], higher.opts["x1"][-1]) == pytest.approx((-10, 10), abs=0.1)
    curves = show_page(qtbot, tab, "Each input")
    qtbot.keyClicks(curves.input, "Solar")
    constant, power = curves.plots["mean_power_mw"].listDataItems()[0].getData()
    assert power / constant == pytest.approx(1.3130 / 1367, rel=1e-3)
    sweeps = show_page(qtbot, tab, "Sweeps")
    assert cells(sweeps.table)[0][:2] == ["40 %, 95 %", "infeasible"]
    qtbot.keyClick(sweeps.varied, Qt.Key.Key_Down)
    assert cells(sweeps.table)[0][:2] == ["1 %, 95 %", "1.3130"]
    assert len(sweeps.plots["cost"].listDataItems()) == 4
    assert len(cells(show_page(qtbot, tab, "Monte Carlo").limits)) == 14
    theme().set_mode("dark")

    path = tmp_path / "designs.csv"
    pick_file(monkeypatch, path, CSV_COMMA)
    qtbot.keyClick(window, Qt.Key.Key_E, Qt.KeyboardModifier.ControlModifier)
    first = next(csv.DictReader(path.read_text().splitlines(), delimiter=";"))
    assert first["rows"].startswith("78,41")

    assert not tab.stale
    type_into(qtbot, tab, "compromise.depth_m", "150")
    assert looks_stale(tab)


def test_table_plot_and_keys_choose_what_the_side_view_draws(qtbot, open_window):
    empty = {"compromise.sweep_cv": [], "compromise.sweep_probability": []}
    tab = run(qtbot, open_window("miami", "compromise", empty))
    page = tab.trade_off
    assert "70 rows" in page.side_view.drawing.heading

    cheapest = tab.designs.visualRect(tab.designs.model().index(3, 0)).center()
    qtbot.mouseClick(tab.designs.viewport(), LEFT, pos=cheapest)
    assert "50 rows" in page.side_view.drawing.heading

    qtbot.keyClick(page.plot, Qt.Key.Key_Right)
    assert page.caption.text().startswith("Dot 2:")
    assert not tab.designs.selected_rows()

    page.plot.grab()  # Painting settles the range of the axes.
    star = page.plot.plotItem.vb.mapViewToScene(QPointF(tab.result.cost, tab.result.mean_power_mw))
    qtbot.mouseClick(page.plot.viewport(), LEFT, pos=page.plot.mapFromScene(star))
    assert page.caption.text().startswith("Compromise: 70 rows")
    assert tab.designs.selected_rows() == [0]


def test_stop_keeps_what_was_found_and_another_project_clears_it(qtbot, open_window):
    window = open_window(
        "toronto", "compromise", {"compromise.cv": 0.01, "compromise.draws": 10**7}
    )
    tab = window.workspace
    click_tool(window, window.run_controls.run)
    qtbot.waitUntil(lambda: tab.result is not None, timeout=120_000)

    click_tool(window, window.run_controls.stop)

    qtbot.waitUntil(lambda: not tab.job.running)
    assert tab.status.startswith("Stopped")
    assert len(cells(tab.designs)) == 4
    assert "not finished" in show_page(qtbot, tab, "Monte Carlo").verdict.text()
    tab.menu_actions["export"][-1].trigger()
    assert shows_problem(tab)

    window.session.open(window.session.project)
    assert tab.introduction.isVisible()


def test_an_infeasible_request_is_explained(qtbot, open_window):
    tab = run(qtbot, open_window("miami", "compromise", {"compromise.depth_m": 10}))

    assert "Depth at most: no design is feasible" in tab.problem
    assert tab.introduction.isVisible()


def test_scatter_and_probability_are_typed_in_percent(qtbot, open_window):
    window = open_window("miami", "compromise", {"compromise.cv": 1 / 30})
    tab, session = window.workspace, window.session
    assert not tab.form.commit() and not session.dirty
    assert tab.form.editor("compromise.sweep_probability").boxes[0].text().endswith("99; 99.99997")

    type_into(qtbot, tab, "compromise.cv", "7")
    tab.form.reveal("compromise.sweep_cv")
    type_into(qtbot, tab, "compromise.sweep_cv", "1; 2,5")
    type_into(qtbot, tab, "compromise.probability", "0.9")

    settings = session.project.compromise
    assert (settings.cv, settings.sweep_cv, settings.probability) == (0.07, (0.01, 0.025), 0.95)
    assert tab.form.editor("compromise.cv").boxes[0].text() == "7"
    assert tab.form.row("compromise.probability").error.startswith("0.9 % is out of range. Use 50 ")


def test_hottels_climate_shows_only_under_his_sky(open_window):
    window = open_window("miami", "compromise")
    row = window.workspace.form.row("compromise.climate")
    window.workspace.form.reveal("compromise.climate")

    for sky, source, applies in (
        ("auto", "clear-sky", True),
        ("weather", "clear-sky", False),
        ("auto", "toronto-tables", False),
        ("hottel", "toronto-tables", True),
    ):
        window.session.edit({"compromise.sky": sky, "weather.source": source})
        assert row.isVisible() == applies


def test_the_layouts_field_is_taken_in_one_step_and_coinciding_optima_all_show(qtbot, open_window):
    # So shallow a field holds one row, and then the compromise is one of the optima.
    changes = {"plot.depth_m": 2, "mounting.rows": 1, "mounting.tilt_deg": 30}
    window = open_window(
        "toronto",
        "compromise",
        changes | {"compromise.sweep_cv": [], "compromise.sweep_probability": []},
    )
    tab, before = window.workspace, window.session.project

    qtbot.mouseClick(tab.take_button, LEFT)
    qtbot.waitUntil(tab.taken_banner.isVisible, timeout=40_000)

    field = window.session.project.compromise
    assert (field.row_length_m, field.depth_m, field.top_height_m) == ((7.5, 7.5), 2, 1.5)
    assert (field.panel_per_m2, field.land_per_m2) == (616.59, 0)
    page = run(qtbot, window).trade_off
    page.choose("mean_power_mw")
    assert "It is the same design as:" in page.caption.text()
    marks = [
        item.opts
        for item in page.plot.listDataItems()
        if getattr(item, "xData", None) is not None and len(item.xData) == 1
    ]
    outlines = {mark["symbol"] for mark in marks if mark["symbolBrush"] is None}
    assert outlines >= {"t1", "s", "d"}
    qtbot.mouseClick(tab.undo_button, LEFT)
    assert window.session.project == before and not tab.taken_banner.isVisible()


def test_the_legend_has_the_plots_own_marks(qtbot, open_window):
    plot = run(qtbot, open_window("miami", "compromise", QUICK)).trade_off.plot

    def look(scatter):
        pen, brush = (scatter.opts[name] for name in ("pen", "brush"))
        return scatter.opts["symbol"], pen.color().name(), brush.style(), brush.color().name()

    marks = [look(it.scatter) for it in plot.listDataItems() if isinstance(it, pg.PlotDataItem)]
    samples = [look(sample.item) for sample, _ in plot.plotItem.legend.items]
    assert samples == marks[:4] and len(set(samples)) == 4


@pytest.mark.parametrize("example", ["toronto", "flat-roof"])
def test_the_chosen_design_opens_in_layout(qtbot, open_window, example):
    window = open_window(example, "compromise", QUICK)
    tab, is_real = window.workspace, example == "flat-roof"
    if is_real:
        qtbot.mouseClick(tab.take_button, LEFT)
        qtbot.waitUntil(tab.taken_banner.isVisible, timeout=120_000)
    before = window.session.project
    found = run(qtbot, window).result.design

    qtbot.mouseClick(tab.trade_off.open_button, LEFT)

    selection = window.workspace.selection
    qtbot.waitUntil(lambda: not selection.is_scoring, timeout=120_000)
    values = selection.score.values
    assert selection.origin == "From the Compromise study" and values["feasible"]
    for name in ("rows", "tilt_deg", "gap_m"):
        assert values[name] == pytest.approx(found[name])
    if not is_real:
        area_m2 = found["rows"] * found["height_m"] * found["row_length_m"]
        assert values["cost"] == pytest.approx(100 * area_m2)  # The compromise's price of panels.
        window.session.undo()
    assert window.session.project == before
