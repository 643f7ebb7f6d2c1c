import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from pvdesigner.gui.layout.front.history import History
from pvdesigner.studies.layout.search.generation import Generation
from tests.gui.driving import click_tool, press


def test_stepping_through_a_textbook_run_and_replaying_it(open_tab):
    tab = open_tab()
    bar, plot = tab.workspace.front.classroom, tab.plot
    click_tool(tab.window, tab.workspace.front.show_classroom)
    tab.tick(bar.textbook)
    tab.tick(bar.population)

    tab.tool("step")
    tab.wait(lambda: tab.selection.result)
    first = tab.selection.result.generation
    ranks = first.population["rank"]
    assert (first.number, len(ranks), tab.job.paused) == (1, 100, True)
    assert len(plot.population.infeasible.data) == (ranks == 0).sum() > 0
    assert len(plot.population.dominated.data) == (ranks > 1).sum() > 0
    tab.tool("step")
    tab.wait(lambda: tab.selection.result.generation.number == 2)
    tab.run()

    assert bar.replay.maximum() == 3
    QTest.keyClick(bar.replay, Qt.Key.Key_Home)
    assert tab.selection.result.generation is first
    np.testing.assert_array_equal(plot.dots.getData()[0], first.front["cost"])
    assert tab.workspace.status.startswith("Replay · generation 1 of 4")


def test_slow_motion_keeps_the_table_live_and_ends_with_the_classroom(open_tab):
    tab = open_tab()
    click_tool(tab.window, tab.workspace.front.show_classroom)
    tab.workspace.front.classroom.speed.setCurrentText("5 steps a second")

    tab.tool("run")
    tab.wait(lambda: tab.selection.result and tab.job.latest.number >= 3)
    assert tab.job.running and tab.table.isVisible()
    QTest.keyClick(tab.workspace.front.classroom.replay, Qt.Key.Key_Home)
    tab.qtbot.wait(300)
    assert tab.job.paused and tab.selection.result.generation.number == 1

    click_tool(tab.window, tab.workspace.front.show_classroom)
    assert tab.job.delay_s == 0


def test_presenting_leaves_the_front_the_side_view_and_the_design_with_its_results(open_tab):
    tab = open_tab()
    workspace, size = tab.workspace, tab.workspace.side.view.fontMetrics().height()

    press(tab.window, "F11")
    tab.qtbot.wait(50)

    rest = (workspace.form, workspace.plan)
    assert tab.plot.isVisible() and workspace.side.view.isVisible()
    assert not any(it.isVisible() for it in (*rest, workspace.chosen.figures))
    tab.enter(gap_m=1.5)
    assert workspace.chosen.figures.isVisible()
    readings = tab.figures().values()
    tab.wait(lambda: all(it.isVisible() and it.width() >= it.sizeHint().width() for it in readings))
    assert workspace.side.view.fontMetrics().height() > 1.3 * size


def test_a_long_run_is_sampled_for_replay_but_keeps_its_start_and_end():
    total, history = 100_000, History()
    members = {"rank": np.zeros(2000 * 15)}

    *_, last = history.record(Generation(n, total, n, {}, members) for n in range(1, total + 1))

    numbers = [frame.number for frame in history.up_to(last)]
    assert numbers[:20] == list(range(1, 21)) and numbers[-1] == total
    assert max(np.diff(numbers)) < total / 20
    assert len(numbers) * 3 * members["rank"].nbytes < 50e6
