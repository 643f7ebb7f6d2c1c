"""The Grid tab, through real clicks and the real worker."""

import re
import sys
from dataclasses import replace

import pandas as pd
import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QPushButton
from pytest import approx

from pvdesigner.files.networks.tables import network_tables, write_tables
from pvdesigner.gui.grid.map_key import SHADES, voltage_color
from pvdesigner.gui.widgets.images import save_image
from pvdesigner.gui.widgets.theme import theme
from tests.gui.driving import (
    choose,
    click_tool,
    looks_stale,
    notes_of,
    pick_file,
    press,
    shows_problem,
    type_into,
)
from tests.studies.hosting.feeders import two_buses

LEFT, Key = Qt.MouseButton.LeftButton, Qt.Key


def click(parent, text):
    (button,) = [b for b in parent.findChildren(QPushButton) if b.text().replace("&", "") == text]
    QTest.mouseClick(button, LEFT)


def click_cell(table, row, column):
    place = table.visualRect(table.model().index(row, column)).center()
    QTest.mouseClick(table.viewport(), LEFT, pos=place)


def type_cell(table, row, column, text):
    """Leave the cell's editor open, as someone does who goes straight to a button."""
    click_cell(table, row, column)
    QTest.keyClick(table, Key.Key_F2)
    type_into(table.indexWidget(table.currentIndex()), text, enter=False)


def open_page(tab, title):
    bar = tab.pages.tabBar()
    place = [bar.tabText(index) for index in range(bar.count())].index(title)
    QTest.mouseClick(bar, LEFT, pos=bar.tabRect(place).center())


def open_dialog(tab, text):
    tab.form.reveal("hosting.sites_per_bus" if "sites" in text else "hosting.load_scale")
    click(tab, text)
    return next(dialog for dialog in tab.findChildren(QDialog) if dialog.isVisible())


def rows(table):
    model = table.model()
    columns = range(model.columnCount())
    return [[model.index(row, at).data() for at in columns] for row in range(model.rowCount())]


@pytest.fixture
def window(open_window, qtbot):
    window = open_window("cigre-mv", "grid", changes={"hosting.days": "seasons"})
    qtbot.waitUntil(lambda: window.workspace.network is not None, timeout=60_000)
    return window


@pytest.fixture
def run(window, qtbot):
    def run_(start=lambda: click_tool(window, window.run_controls.run)):
        start()
        qtbot.waitUntil(lambda: not window.workspace.job.running, timeout=120_000)
        return window.workspace

    return run_


def test_one_click_gives_both_cases_and_the_offer_to_solve_for_the_year(window, run):
    assert len(window.workspace.panel.map.buses.points()) == 15

    tab = run()

    gain = re.search(r"\+(\S+) % PV energy with .* % capacity", tab.headline.text())
    assert float(gain[1]) == approx(100 * 305.77 / 253.49 - 100, abs=0.15)  # As the energies below.
    assert [float(cell) for cell in rows(tab.pages.summary)[1][1:]] == approx(
        [253.49, 305.77], 1e-3
    )
    assert rows(tab.pages.seasons)[1][3] == "33.8"  # 8.115 kWh/kWp in 24 h.
    assert len(rows(tab.pages.sites)) == 66 and len(rows(tab.pages.lines)) == 17
    assert tab.year_banner.isVisible() and "in 40 h" in tab.year_banner.text()
    for title in ("Sites", "Production", "Limits", "Lines", "Buses"):
        open_page(tab, title)
        assert (window.width(), window.height()) == (1366, 768)

    run(lambda: QTest.mouseClick(tab.year_button, LEFT))

    assert tab.year_banner.text() == "No hour of a clear year breaks a limit."
    assert tab.panel.day.maximum() == 364 and not tab.year_button.isVisible() and not tab.stale


def test_the_map_follows_the_sliders_and_the_limit_that_is_chosen(run, tmp_path):
    tab = run()
    panel = tab.panel
    QTest.keyClick(panel.day, Key.Key_End)
    QTest.keyClick(panel.hour, Key.Key_End)
    for _ in range(4):
        QTest.keyClick(panel.hour, Key.Key_Left)

    assert (panel.date.text(), panel.clock.text()[:5]) == ("21 December", "19:30")
    assert panel.map.state.voltage_pu.min() == approx(0.97262, abs=1e-5)
    assert panel.map.state.load_pct[:12].max() == approx(54.93, abs=0.01)

    open_page(tab, "Limits")
    click_cell(tab.pages.limits, 0, 1)
    theme().set_mode("dark")

    state = tab.result.conventional.binding[0]
    assert (panel.case.currentText(), panel.step) == ("Conventional", state.step)
    assert panel.map.marked == (state.id,)
    assert panel.map.buses.points()[state.id].brush().color() == voltage_color(SHADES - 1)
    assert {azimuth_deg for _, azimuth_deg in panel.map.capacities} == {180}
    save_image(panel.map, tmp_path / "map.svg")
    assert "Bus voltage (pu)" in (tmp_path / "map.svg").read_text(encoding="utf-8")


def test_an_edit_marks_the_result_stale_and_another_network_clears_it(
    window, run, qtbot, monkeypatch, tmp_path
):
    tab = run()
    pick_file(monkeypatch, tmp_path / "sites.csv")
    choose(window.file_menu, "Export", "Sites as CSV")
    totals = pd.read_csv(tmp_path / "sites.csv").groupby("case").energy_mwh.sum()
    assert totals.tolist() == approx([253.49, 305.77], rel=1e-3)

    type_into(tab.form.editor("hosting.max_voltage_pu").boxes[0], "1.04")
    assert looks_stale(tab) and tab.pages.isVisible()

    QTest.keyClick(tab.form.editor("hosting.network").combo, Key.Key_Down)
    qtbot.waitUntil(lambda: len(tab.panel.map.buses.points()) == 70, timeout=20_000)
    assert tab.result is None and not tab.pages.isVisible() and not looks_stale(tab)
    assert "MWp" not in tab.status

    choose(window.menus.view, "Network as a tree")
    heights = tab.panel.map.buses.getData()[1]
    assert tab.network.buses[heights.argmax()].id == tab.network.slacks[0].bus


def test_progress_is_live_and_stop_ends_the_run(window, qtbot):
    tab = window.workspace
    window.session.edit({"hosting.method": "ga", "hosting.generations": 100_000})

    click_tool(window, window.run_controls.run)
    qtbot.waitUntil(lambda: "generation" in tab.status, timeout=120_000)

    assert "MWh from" in tab.status and 0 < tab.progress < 1
    assert sum(tab.panel.map.capacities.values()) == approx(
        sum(tab.job.latest.capacity_mwp.values())
    )
    click_tool(window, window.run_controls.stop)
    assert tab.status.startswith("Stopped") and not tab.job.running and tab.result is None


def test_a_network_outside_its_limits_is_named_with_the_place(window, run):
    type_into(window.workspace.form.editor("hosting.load_scale").boxes[0], "1")

    tab = run()

    assert shows_problem(tab) and "bus 11 is at 0.92298 pu" in tab.problem


def test_the_template_opens_as_a_network_and_a_fault_in_it_is_shown(
    window, qtbot, monkeypatch, tmp_path
):
    name = "&lt;mine" if sys.platform == "win32" else "<b>mine"  # Windows forbids the brackets.
    tab, folder = window.workspace, tmp_path / name
    pick_file(monkeypatch, folder)
    click(tab, "Template…")
    slacks = (folder / "slacks.csv").rename(tmp_path / "slacks.csv")

    pick_file(monkeypatch, folder / "buses.csv")
    click(tab, "Open…")
    qtbot.waitUntil(lambda: shows_problem(tab), timeout=20_000)
    assert "no slack bus" in tab.problem and tab.panel.map.network is None

    slacks.rename(folder / "slacks.csv")
    click(tab, "Open…")
    qtbot.waitUntil(lambda: tab.network is not None, timeout=20_000)
    assert tab.inventory.text().startswith(f"{name}: 15 buses")
    assert not tab.problem


def test_sites_are_edited_checked_and_undone_as_one_step(window, run):
    tab = window.workspace
    dialog = open_dialog(tab, "Edit or import sites…")
    dialog.sheet.selectAll()
    click(dialog, "Remove")
    click(dialog, "Add")
    QApplication.clipboard().setText("3\t0,25\t2\t=1+1\n99\t1\t1\tBarn\n")
    QTest.keySequence(dialog.sheet, "Ctrl+V")

    click(dialog, "OK")
    assert dialog.banner.text().startswith("Row 2, Bus: CIGRE MV has no bus “99”")
    assert not window.session.project.hosting.sites
    type_cell(dialog.sheet, 1, 0, "13")
    click(dialog, "OK")

    assert "3 candidate sites from your list" in tab.inventory.text()
    assert not tab.form.editor("hosting.sites_per_bus").isEnabled()
    sites = run().result.conventional.sites
    assert [(s.bus, s.capacity_mwp) for s in sites] == [(3, 0.25), (3, 0.25), (13, 1)]
    assert rows(tab.pages.sites)[0][-1] == "=1+1"
    window.session.undo()
    assert not window.session.project.hosting.sites


def test_an_imported_list_applies_on_ok_and_reset_removes_it(window, monkeypatch, tmp_path):
    tab, path = window.workspace, tmp_path / "roofs.csv"
    pick_file(monkeypatch, path)
    dialog = open_dialog(tab, "Edit or import sites…")
    path.write_text("Bus;Cap (MWp)\n5;wide\n")
    click(dialog, "Import…")
    assert "roofs.csv, line 2" in dialog.banner.text() and len(dialog.sheet.rows) == 11

    path.write_text("Bus;Cap (MWp)\n5;1,5\n")
    click(dialog, "Import…")
    click(dialog, "OK")
    assert [(s.bus, s.cap_mwp) for s in window.session.project.hosting.sites] == [(5, 1.5)]

    dialog = open_dialog(tab, "Edit or import sites…")
    click(dialog, "Reset")
    click(dialog, "OK")
    assert window.session.project.hosting.sites == ()


def test_a_profile_is_added_for_some_buses_and_survives_a_file(window, monkeypatch, tmp_path):
    dialog = open_dialog(window.workspace, "Edit or import profiles…")
    click(dialog, "Add")
    QTest.keyClicks(dialog.headings.indexWidget(dialog.headings.currentIndex()), "3 + 4")
    type_cell(dialog.sheet, 2, 1, "-1")
    click(dialog, "OK")
    assert dialog.banner.text().startswith("Profile 2, Summer, 02:00: -1 is out of range")

    type_cell(dialog.sheet, 2, 1, "0.9")
    pick_file(monkeypatch, tmp_path / "profiles.csv")
    for button in ("Export…", "Reset", "Import…", "OK"):
        click(dialog, button)

    common, own = window.session.project.hosting.load_profiles
    assert (common.buses, common.factors[26]) == ((), approx(0.7 * 0.38))
    assert (own.buses, own.factors[26]) == ((3, 4), 0.9)
    assert window.workspace.form.editor("site.time_zone").isVisible()


def test_a_network_with_names_no_ratings_and_no_room_is_drawn(window, run, monkeypatch, tmp_path):
    write_tables(tmp_path, network_tables(two_buses(slack_pu=1.05)))
    pick_file(monkeypatch, tmp_path / "buses.csv")
    click(window.workspace, "Open…")

    tab = run()

    assert "no room" in tab.headline.text() and "unknown" in notes_of(tab.window())
    assert rows(tab.pages.lines)[0][:2] == ["Line 1 (source–end)", "–"]
    assert not window.grab().isNull()


def test_a_new_grid_study_answers_a_planner_and_prints(window, run, qtbot, monkeypatch, tmp_path):
    choose(window.file_menu, "New", "Grid study")
    assert window.session.project.hosting.year_sky == "weather"
    window.session.edit({"hosting.days": "seasons", "hosting.year_sky": "clear"})

    tab = run()
    open_page(tab, "Each bus")

    assert "kWp of new PV fits" in tab.headline.text()
    assert tab.panel.case.currentText() == "Each bus on its own"
    farm = next(row for row in rows(tab.pages.alone) if row[0] == "Farm")
    dialog = open_dialog(tab, "Can I connect this plant here?…")
    type_into(dialog.bus.lineEdit(), "Farm", enter=False)
    type_into(dialog.boxes[0], f"{1.02 * float(farm[1]):.1f}")
    qtbot.waitUntil(lambda: dialog.answer is not None, timeout=120_000)
    assert dialog.verdict.text().startswith("No.") and farm[2] in dialog.verdict.text()
    click(dialog, "Close")

    pick_file(monkeypatch, path := tmp_path / "study.pdf")
    with qtbot.waitActive(window):
        window.activateWindow()
    press(window, "Ctrl+P")
    qtbot.waitUntil(path.exists, timeout=120_000)
    assert window.workspace is tab and path.read_bytes().startswith(b"%PDF")


def test_a_networks_own_limits_hold_and_its_sites_leave_with_it(window, run, monkeypatch, tmp_path):
    network = two_buses(slack_pu=1.06)
    buses = tuple(replace(bus, max_voltage_pu=1.1) for bus in network.buses)
    write_tables(tmp_path, network_tables(replace(network, buses=buses)))
    (tmp_path / "sites.csv").write_text("bus,cap_mwp,tilt_deg,azimuth_deg\nend,9,20,250\n")
    pick_file(monkeypatch, tmp_path / "buses.csv")
    click(window.workspace, "Open…")
    tab = run()

    assert not tab.problem
    assert tab.result.optimized.max_voltage_pu == approx(1.1, abs=1e-4)
    assert [site.azimuth_deg for site in tab.result.optimized.sites] == [250]

    write_tables(tmp_path / "other", network_tables(replace(network, slacks=two_buses().slacks)))
    pick_file(monkeypatch, tmp_path / "other" / "buses.csv")
    click(tab, "Open…")
    assert window.session.project.hosting.sites == ()


def test_sentences_have_decimal_commas_where_the_tables_do(qtbot, open_window):
    QLocale.setDefault(QLocale("de_DE"))
    tab = open_window("cigre-mv", "grid", changes={"hosting.days": "seasons"}).workspace
    with qtbot.waitSignal(tab.job.ended, timeout=120_000):
        tab.run()

    for text in (tab.headline.text(), tab.inventory.text(), tab.year_banner.text()):
        assert re.search(r"\d,\d", text) and not re.search(r"\d\.\d", text)
