"""Follow each question's steps in the window, and read its answer off the screen."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from pytest import approx

from pvdesigner.gui.compare import workspace as compare_tab
from tests.gui.driving import click_tool, type_into
from tests.gui.lessons.student import figure

_COMPARISONS = {}


def test_shading_and_spacing(student, tab):
    student.begin(0)

    student.enter(gap_m=1)
    shade, winter_deg = figure(student.caption()), student.set_date("December")
    summer_deg = student.set_date("June")
    assert student.caption().startswith("No row")
    student.answers(f"{shade:.0f} % of", f"is {winter_deg:.0f}° up", f"{summer_deg:.0f}° up")

    student.set_date("December")
    student.enter(gap_m=2.55)
    assert student.caption().startswith("Shade")
    student.enter(gap_m=2.65)
    assert student.caption().startswith("No row")
    student.answers("= 2.6 m")

    tab.run()
    assert np.ptp(tab.front["gap_m"]) > 4.8
    seen = []
    for gap_m in (1, 2, 3):
        student.enter(gap_m=gap_m)
        seen.append([student.reads("energy_mwh"), student.reads("land_m2")])
    (first, land), (second, _) = np.diff(seen, axis=0)
    loss = student.reads("all_shade_loss_pct")
    student.answers(f"gains {first:.2f} MWh", f"second {second:.2f} MWh", f"{loss} % is still")
    assert land == approx(3 * 7.5, abs=0.6)

    student.enter(gap_m=0.5)
    before = student.reads("energy_mwh"), student.reads("all_shade_loss_pct")
    student.enter(tilt_deg=15)
    after = student.reads("energy_mwh"), student.reads("all_shade_loss_pct")
    student.answers(
        f"{before[0]:.1f} to {after[0]:.1f} MWh", f"{before[1]:.0f} % to {after[1]:.0f} %"
    )


def test_what_a_pareto_front_is(student, tab):
    student.begin(1)

    members = tab.selection.result.generation.population
    tab.click_point(members, members["rank"].argmax())
    costs, energies = tab.plot.dominance.better.getData()
    assert student.sees(tab.card.title).text().startswith("Dominated")
    tab.click(tab.workspace.chosen.adjust)
    assert student.counts(r"(\d+) designs beat") == len(costs)
    assert costs.max() < student.reads("cost") and energies.min() > student.reads("energy_mwh")
    student.answers("above it and to its left")

    tab.step()
    survive = student.counts(r"(?:Offspring: |(?=\d+ offspring))(\d+)")
    step, front = tab.selection.result.generation.breeding, tab.front
    assert (~step.parents_survive).sum() == survive
    for designs, kept in (
        (step.parents, step.parents_survive),
        (step.offspring, step.offspring_survive),
    ):
        above = designs["energy_mwh"] > np.interp(
            designs["cost"], front["cost"], front["energy_mwh"]
        )
        assert not (designs["feasible"] & above & ~kept).any() and above[~kept].mean() < 0.5
    student.answers(f"{survive:.0f} offspring take the places of {survive:.0f} parents")

    tab.tick(student.sees(tab.workspace.front.classroom.hypervolume))
    tab.wait(lambda: tab.plot.hypervolume.outline)
    areas = [student.counts(r"Hypervolume: ([\d.]+)")]
    while student.counts(r"(\d+) dominated"):
        tab.step()
        areas.append(student.counts(r"Hypervolume: ([\d.]+)"))
    assert areas == sorted(areas) and areas[-1] > areas[0] + 5
    assert tab.selection.result.generation.number <= 15
    student.answers("within 15 generations", "grows")

    tab.run()
    tab.click_point(tab.front, 0)
    assert student.reads("all_shade_loss_pct") < 0.5
    QTest.keyClick(tab.plot, Qt.Key.Key_End)
    tab.settle()
    assert student.reads("all_shade_loss_pct") > 30
    student.answers("nothing to over 30 %")

    dearest = student.reads("energy_mwh"), student.reads("cost")
    tab.click_point(tab.front, tab.plot.marks["Knee"])
    assert student.reads("energy_mwh") / dearest[0] == approx(0.75, abs=0.07)
    assert student.reads("cost") / dearest[1] == approx(0.5, abs=0.07)
    student.answers("three quarters", "half")


@pytest.fixture
def comparisons_run_once(monkeypatch):
    """Both students ask for the same 120 seeded runs. The second is shown those of the first."""
    compare = compare_tab.compare_on_processes

    def remembered(project, jobs):
        key = project.model_dump_json()
        if key not in _COMPARISONS:
            *_, _COMPARISONS[key] = compare(project, 1)
        yield _COMPARISONS[key]

    monkeypatch.setattr(compare_tab, "compare_on_processes", remembered)


@pytest.mark.usefixtures("comparisons_run_once")
def test_nsga2_against_gde3(student, tab):
    student.begin(2)

    def infeasible():  # A presentation's legend leaves out what there is none of.
        return student.counts(r"(\d+) infeasible") if "infeasible" in tab.legend() else 0

    left = {"NSGA-II": [infeasible()], "GDE3": []}
    for name, counts in left.items():
        student.choose_algorithm(name)
        while counts[-1:] != [0]:
            tab.step()
            counts.append(infeasible())
        assert counts[0] > 50 and len(counts) == 3
    student.answers(*(f"{name} leaves {counts[1]:.0f}" for name, counts in left.items()))

    click_tool(tab.window, tab.workspace.front.show_best)
    winners = []
    for seed in ("1", "2"):
        shares = {}
        for name in left:
            student.choose_algorithm(name)
            # Run takes what is typed, without Enter.
            type_into(
                student.sees(student.strip.settings.editor("search.seed").boxes[0]),
                seed,
                enter=False,
            )
            tab.run()
            tab.wait(lambda: tab.workspace.front.best.front)
            shares[name] = student.counts(r"Best known front: ([\d.]+)")
        winners.append(max(shares, key=shares.get))
    student.answers(f"{winners[0]} comes closer with seed 1 and {winners[1]} with seed 2")

    compare = tab.window.workspace

    def run_and_read():
        tab.tool("run")
        tab.qtbot.waitUntil(lambda: not compare.job.running, timeout=300_000)
        model = student.sees(compare.table).model()
        names = [model.headerData(n, Qt.Orientation.Horizontal) for n in range(model.columnCount())]
        return {
            name.split()[0]: [figure(model.index(line, n).data()) for line in (0, 1)]
            for n, name in enumerate(names)
            if name
        }

    table = run_and_read()
    assert table["Runs"] == [30, 30] and table["Deviation"][1] < table["Deviation"][0]
    assert figure(student.sees(compare.details).text().split(": p")[1]) < 0.05
    student.answers(f"GDE3 has the higher median, by about {np.diff(table['Median'])[0]:.0f} %")

    tab.tick(student.sees(student.strip.settings.editor("search.textbook").check))
    table = run_and_read()
    assert min(table["Worst"]) > 99 and np.ptp(table["Median"]) < 0.1
    student.answers("over 99 %, within 0.1 %")


def test_trackers_and_backtracking(student, tab):
    student.begin(3)
    side, strip = tab.workspace.side, student.strip

    def switch_backtracking():
        tab.tick(student.sees(strip.settings.editor("mounting.backtracking").check))
        tab.settle()
        return student.reads("energy_mwh")

    student.enter(gap_m=2)
    turned = [figure(side.view.drawing.angles[0].label)]
    for time in ("10:00", "08:00"):
        student.slide(side.sun.hour, side.sun.hour_label, time)
        turned.append(figure(side.view.drawing.angles[0].label))
    assert student.caption().startswith("The rows turn back")
    student.answers("{:.0f}° at noon, {:.0f}° at 10:00 and {:.0f}° at 8:00".format(*turned))

    on, off = student.reads("energy_mwh"), switch_backtracking()
    limit, shade = figure(side.view.drawing.angles[0].label), figure(student.caption())
    student.answers(f"of {limit:.0f}°, and shade {shade:.0f} %", f"{on:.0f} to {off:.0f} MWh")

    student.sees(strip.settings.editor("model.shading").combo).setCurrentText("Linear")
    tab.settle()
    off, on, near = student.reads("energy_mwh"), switch_backtracking(), tab.selection.score.values
    student.answers(f"{off:.0f} MWh with it off and {on:.0f} MWh with it on")

    tab.run()
    assert np.ptp(tab.front["gap_m"]) > 6.5
    student.enter(gap_m=6)
    wide, more_land = (
        student.reads("energy_mwh"),
        tab.selection.score.values["land_m2"] / near["land_m2"],
    )
    student.answers(
        f"{wide:.0f} MWh, or {100 * (wide / on - 1):.0f} % more, on {more_land:.1f} times"
    )
