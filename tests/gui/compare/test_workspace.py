import multiprocessing

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from pytest import approx
from scipy.stats import mannwhitneyu

import pvdesigner
from tests.gui.driving import choose, click_tool, looks_stale, pick_file, type_into
from tests.gui.layout.tab import PATIENCE_MS, records

SHORT = {"compare.runs": 4, "compare.evaluations": 100, "search.population": 20}


@pytest.fixture
def window(open_window):
    window = open_window(changes=SHORT)
    choose(window.menus.studies, "Algorithms")
    window.workspace.jobs.setValue(1)
    return window


def run(qtbot, window):
    with qtbot.waitSignal(window.workspace.job.ended, timeout=PATIENCE_MS):
        click_tool(window, window.run_controls.run)


def export(window, name, monkeypatch, folder):
    pick_file(monkeypatch, folder / f"{name}.csv")
    menu = window.menus.export
    (entry,) = (action for action in menu.actions() if action.text().startswith(name))
    menu.popup(window.pos())
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(entry).center())
    return records((folder / f"{name}.csv").read_text(encoding="utf-8-sig"))


def test_the_tab_and_its_exports_agree_with_the_api(qtbot, window, monkeypatch, tmp_path):
    tab = window.workspace
    assert not any(action.isEnabled() for action in tab.menu_actions["export"])

    run(qtbot, window)

    expected = pvdesigner.compare(window.session.project, jobs=1).to_dict()["algorithms"]
    finals = {name: np.array(sample["hypervolumes"]) for name, sample in expected.items()}
    assert tab.status == "Finished · 8 of 8 runs"
    for chart in (tab.convergence, tab.boxes, *tab.fronts):
        assert chart.comparison is tab.comparison and chart.plotItem.items
    runs, statistics, convergence, fronts = (
        export(window, name, monkeypatch, tmp_path)
        for name in ("Runs", "Statistics", "Convergence", "Fronts")
    )
    for place, (name, values) in enumerate(finals.items()):
        assert [float(r["hypervolume"]) for r in runs if r["algorithm"] == name] == approx(values)
        assert float(statistics[place]["deviation"]) == approx(values.std(ddof=1))
        last = [line for line in convergence if line["algorithm"] == name][-1]
        assert (last["evaluations"], float(last["median"])) == ("100", approx(np.median(values)))
        share = 100 * values.mean() / float(statistics[place]["best_hypervolume"])
        assert tab.table.model().index(place, 2).data() == f"{share:.3f}"
        best = {r["seed"] for r in fronts if (r["algorithm"], r["run"]) == (name, "best")}
        assert best == {str(1 + values.argmax())}
    assert float(statistics[0]["p_value"]) == approx(mannwhitneyu(*finals.values()).pvalue)
    assert tab.verdict.text() == statistics[0]["verdict"]

    type_into(tab.form.editor("compare.runs").boxes[0], "5")
    assert looks_stale(tab)


def test_stop_keeps_the_finished_runs_and_ends_the_processes(qtbot, window):
    tab = window.workspace
    type_into(tab.form.editor("compare.runs").boxes[0], "1000")
    QTest.keyClick(tab.jobs, Qt.Key.Key_Up)

    click_tool(window, window.run_controls.run)
    qtbot.waitUntil(lambda: window.run_controls.progress.value() > 2, timeout=2 * PATIENCE_MS)
    assert len(multiprocessing.active_children()) == 2
    assert tab.verdict.text().startswith("So far")
    click_tool(window, window.run_controls.stop)

    assert tab.verdict.text().startswith("Stopped early") and 0 < tab.comparison.progress < 1
    assert tab.boxes.comparison is tab.comparison
    assert all(action.isEnabled() for action in tab.menu_actions["export"])
    qtbot.waitUntil(lambda: not multiprocessing.active_children(), timeout=PATIENCE_MS)


def test_when_nothing_fits_the_limit_is_named_and_the_old_result_goes(qtbot, window):
    tab = window.workspace
    run(qtbot, window)
    window.session.edit({"limits.top_height_m": 0.3})

    run(qtbot, window)

    assert "Top edge" in tab.problem
    assert tab.comparison is None and not tab.boxes.plotItem.items
    assert not looks_stale(tab)
