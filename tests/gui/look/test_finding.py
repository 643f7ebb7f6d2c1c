"""How few clicks it takes to reach a front, a file and any setting."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pvdesigner.files.project_file import read_project
from pvdesigner.gui.forms.alternatives import RackChoices
from pvdesigner.gui.forms.group import declared
from pvdesigner.gui.jobs import preparing
from pvdesigner.gui.startup.application import prepare_kernels
from pvdesigner.gui.state.sections import section_names
from tests.gui.client_jobs.user import User
from tests.gui.driving import choose, pick_file
from tests.gui.layout.tab import records


@pytest.fixture
def user(open_window, qtbot, monkeypatch):
    user = User(open_window(), qtbot, monkeypatch)
    user.window.show_start_page()
    return user


def find(window, words):
    choose(window.menus.edit, "Find a setting")
    QTest.keyClicks(window.bar.finder, words)
    QTest.keyClick(window.bar.finder, Qt.Key.Key_Return)
    window.activateWindow()
    QApplication.processEvents()


def test_toronto_takes_one_click_and_its_chosen_designs_csv_three_more(user, tmp_path):
    user.click(user.window.start_page.examples["toronto"])
    user.wait(lambda: user.workspace.status.startswith("Finished"))
    user.settle()
    assert user.clicks == 1 and len(user.plot.dots.data) > 50 and user.plot.isVisible()
    assert user.workspace.front.advice.text().startswith("Build ")

    pick_file(user.monkeypatch, path := tmp_path / "chosen.csv")
    user.clicks += 1  # Save, under the name that is offered.
    user.menu(user.window.menus.export, "Chosen design as CSV")
    user.wait(path.exists)
    (line,) = records(path.read_text("utf-8-sig"))
    assert float(line["cost"]) == pytest.approx(user.selection.score.values["cost"])
    assert user.clicks == 1 + 3


def test_any_other_example_takes_two_clicks(user):
    user.click(user.window.start_page.cards["Examples"])
    menu, title = user.window.menus.examples, read_project("toronto-published").title
    entry = next(action for action in menu.actions() if action.text() == title)
    user.click(menu, pos=menu.actionGeometry(entry).center())

    user.wait(lambda: user.selection.result and len(user.plot.dots.data))
    assert user.clicks == 2 and user.session.project.title == title


def test_the_search_box_goes_to_a_field_in_this_study_or_another(open_window):
    window = open_window("flat-roof")
    layout = window.workspace

    find(window, "degrad")
    assert not layout.form.row("costs.degradation_pct_year").visibleRegion().isEmpty()

    find(window, "backtracking")
    assert layout.status == "“Backtracking” depends on Racks > Rack."

    find(window, "monte carlo draws")
    assert window.tabs.name == "compromise"
    assert window.workspace.form.row("compromise.draws").isVisible()


def test_the_search_box_knows_every_setting_by_its_key(open_window):
    finder = open_window().bar.finder
    for key in {it.key for section in section_names() for it in declared(section)}:
        finder.textEdited.emit(key)
        assert key in [it.key for it in finder.matches]


def test_a_roof_has_no_land_price_tracker_or_mirror_unless_it_counts(open_window):
    window = open_window("flat-roof")
    form = window.workspace.form
    tracker = form.findChild(RackChoices).checks["tracker"]
    assert not (
        form.has("costs.land_per_m2") or form.has("mounting.mirrors") or tracker.isVisible()
    )

    window.session.edit({"costs.land_per_m2": 5})
    assert form.has("costs.land_per_m2")
    window.session.edit({"on_roof": False})
    assert form.has("mounting.mirrors") and tracker.isVisible()


def test_further_years_price_files_and_the_subsidy_are_in_plain_view(open_window):
    window = open_window("warehouse-roof", changes={"weather.source": "file"})
    form = window.workspace.form
    for title, key in (
        ("Site", "weather.more_paths"),
        ("Use and prices", "tariff.buy_path"),
        ("Use and prices", "tariff.sell_path"),
        ("Costs", "costs.subsidy"),
    ):
        form.step(title).heading.setChecked(True)
        assert form.row(key).isVisible()


def test_tab_walks_an_opened_step_from_top_to_bottom(open_window, qtbot):
    form = open_window("flat-roof").workspace.form
    heading = form.step("Limits").heading
    heading.setFocus()
    QTest.keyClick(heading, Qt.Key.Key_Space)
    qtbot.wait(10)

    tops = []
    while (focus := QApplication.focusWidget()) is not form.step("Search").heading:
        tops.append(focus.mapTo(form, focus.rect().topLeft()).y())
        QTest.keyClick(focus, Qt.Key.Key_Tab)
        assert len(tops) < 20
    assert len(tops) > 4 and tops == sorted(tops)


def test_compiling_shows_its_progress_until_it_ends(open_window, qtbot, monkeypatch):
    monkeypatch.setattr(preparing, "prepare_apart", lambda: iter([0.4, 0.8]))
    window, seen = open_window(), []
    job = prepare_kernels(window)
    job.advanced.connect(lambda _: seen.append(window.run_controls.status.text()))
    qtbot.waitUntil(lambda: not job.running, timeout=30_000)

    assert seen[-1] == "Preparing the calculations, 80 %"
    assert window.run_controls.status.text() == "Press Run (F5) to start."
