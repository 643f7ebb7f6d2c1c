"""The ideas that the Classroom controls show on the plot."""

import numpy as np
import pytest
from pymoo.indicators.hv import HV
from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtTest import QTest

from pvdesigner.files.project_file import read_project
from pvdesigner.gui.layout.front.colouring import Colouring, colouring_of
from pvdesigner.studies.layout.study import Study
from tests.gui.driving import click_tool


@pytest.fixture
def tab(open_tab):
    tab = open_tab(mounting__tilt_deg=(50, 90), mounting__rows=(1, 7), search__population=40)
    click_tool(tab.window, tab.workspace.front.show_classroom)
    tab.tick(tab.workspace.front.classroom.population)
    tab.step()
    return tab


def points(item):
    return set(zip(*item.getData(), strict=True))


def pairs(designs):
    return list(zip(designs["cost"], designs["energy_mwh"], strict=True))


def test_a_dominated_design_shows_those_that_beat_it_and_loses_its_rank_with_its_generation(tab):
    members = tab.selection.result.generation.population
    beaten = [sum(c < x and e > y for c, e in pairs(members)) for x, y in pairs(members)]
    worst = np.argmax(beaten)
    cost, energy = pairs(members)[worst]
    assert not len(tab.plot.dominance.better.data)

    tab.click_point(members, worst)

    better = {(c, e) for c, e in pairs(members) if c < cost and e > energy}
    assert members["feasible"].all() and len(better) > 1
    assert points(tab.plot.dominance.better) == better
    assert f"{len(better)} designs beat the chosen one" in tab.legend()
    assert tab.card.title.text() == f"Dominated, rank {members['rank'][worst]}"

    tab.run()
    assert tab.card.title.text() == "From generation 1"
    QTest.keyClick(tab.workspace.front.classroom.replay, Qt.Key.Key_Home)
    tab.settle()
    assert tab.card.title.text().startswith("Dominated")
    tab.click_point(tab.front, 1)
    assert "No design beats the chosen one" in tab.legend()


def test_a_step_shows_parents_offspring_and_survivors_until_the_run_ends(tab):
    before, overlay = tab.selection.result.generation.population, tab.plot.breeding
    assert "Parents:" not in tab.legend()

    tab.step()

    generation = tab.selection.result.generation
    (stay, go), (new, lost) = map(points, overlay.parents), map(points, overlay.offspring)
    assert stay | go == set(pairs(before)) and stay | new == set(pairs(generation.population))
    assert go and lost
    step = generation.breeding
    depth = 0.003 * step.offspring["cost"] - step.offspring["energy_mwh"]
    child = np.where(step.offspring_survive, -np.inf, depth).argmax()  # Clear of other marks.
    tab.click_point(step.offspring, child)
    assert tab.card.title.text() == "Offspring that drops out"
    assert pairs(overlay.family[1]) == [pairs(before)[n] for n in step.bred_from[child]]
    tab.run()
    assert not any(len(item.data) for item in (*overlay.parents, *overlay.offspring))


def test_the_shaded_area_is_the_hypervolume_and_is_all_in_view(tab):
    tab.tick(tab.workspace.front.classroom.hypervolume)
    tab.wait(lambda: tab.plot.hypervolume.outline)

    x, y = np.transpose(pairs(tab.plot.hypervolume.outline))
    shoelace = abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2
    measure = HV(ref_point=np.array([x[0], -y[0]]))
    own, best = (
        measure(np.array(pairs(f)) * [1, -1]) for f in (tab.front, tab.workspace.front.best.front)
    )
    assert shoelace == pytest.approx(own)
    assert f"Hypervolume: {100 * own / best:.1f}\N{NO-BREAK SPACE}%" in tab.legend()
    (_, right), (bottom, _) = tab.plot.viewRange()
    assert right > x[0] and bottom < y[0]
    click_tool(tab.window, tab.workspace.front.show_classroom)
    assert tab.plot.hypervolume.outline is None


def test_a_number_of_rows_keeps_its_colour_through_a_run(tab):
    seen = set()
    for advance in (tab.step, tab.step, tab.run):
        advance()
        colours = [brush.color().name() for brush in tab.plot.dots.data["brush"]]
        seen |= set(zip(tab.front["rows"], colours, strict=True))
        assert tab.legend().startswith("Rows 1–2 3–4 5–6 7 ")
    assert len(seen) == len(dict(seen)) > 4


@pytest.mark.parametrize(
    ("rows", "labels"),
    [((4, 4), "4"), ((2, 6), "2 3 4 5 6"), ((10, 60), "10–20 21–31 32–42 43–53 54–60")],
)
def test_rows_fall_into_at_most_five_bands(rows, labels):
    study = Study(read_project("toronto").with_values({"mounting.rows": rows}))
    assert colouring_of(study).labels == tuple(labels.split())


def test_designs_take_the_colour_of_their_key():
    colouring = Colouring("Rack", "kind", ("Fixed", "Tracker", "Dome"), (0, 1, 2))
    _, fixed, tracker, dome = (key.brush for key in colouring.legend())
    assert list(colouring.brushes({"kind": np.array([2, 0, 1])})) == [dome, fixed, tracker]
    assert fixed != tracker != dome


def test_only_a_broken_limit_is_shown_as_an_error(tab):
    tab.enter(rows=2, height_m=1, tilt_deg=15)
    assert tab.card.faults.text().startswith("Outside the search: Tilt is 15.0°")
    assert tab.card.faults.foregroundRole() != QPalette.ColorRole.BrightText

    tab.enter(height_m=20)
    assert tab.card.faults.foregroundRole() == QPalette.ColorRole.BrightText
