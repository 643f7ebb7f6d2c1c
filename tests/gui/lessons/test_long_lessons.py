"""Take the two lessons for a whole class. Each answer is calculated, or read off the screen."""

import re
from math import radians, sin, tan

import numpy as np
from pymoo.indicators.hv import HV
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting
from pytest import approx

from tests.gui.driving import settle
from tests.gui.lessons.steps import await_start
from tests.gui.lessons.student import figure


def test_the_sun_and_the_rows(student, tab):
    student.begin(4)
    sun = tab.workspace.sun

    def sunlight(**variables):
        student.enter(**variables)
        return student.reads("energy_mwh")

    student.looks_at_the_page()
    student.turn()
    student.looks_at_the_page()
    student.replies(90 - 36.1)
    student.replies(figure(student.sees(sun.sun_label).text()), f"{90 - 36.1 - 23.4:.1f}°")
    student.replies(student.set_date("21 June"), f"{90 - 36.1 + 23.4:.1f}°")

    student.sees(tab.workspace.parts.views.open("3-D"))
    is_up = sun.path.elevation_deg > 0
    assert 90 - sun.path.azimuth_deg[is_up][0] == approx(30, abs=2)
    summer_h = np.ptp(sun.path.solar_hour[is_up])
    student.replies("North of east")
    winter_h = np.ptp(sun.path.solar_hour[sun.path.elevation_deg > 0])
    student.replies(winter_h, f"{winter_h:.1f} hours", f"{summer_h:.1f} hours")

    student.looks_at_the_page()
    student.replies(100 * sin(radians(30.5)))
    student.replies(90 - 30.5)
    years = {tilt: sunlight(tilt_deg=tilt) for tilt in (0, 15, 30, 45, 60)}
    best = max(years, key=years.get)
    assert min(years[best - 15], years[best + 15]) > 0.95 * years[best]  # As the summary says.
    student.replies(f"{best}°", f"{years[best]:.1f} MWh")
    south, east = student.reads("energy_mwh"), sunlight(azimuth_deg=90)
    student.replies(100 * (1 - east / south), f"{south:.1f} to {east:.1f} MWh")

    student.looks_at_the_page()
    student.replies(2 * sin(radians(30)) / tan(radians(30.5)))
    assert student.caption().startswith("No row")
    student.enter(gap_m=1)
    student.replies(shade := figure(student.caption()), f"{shade:.0f} %")
    student.slide(sun.hour, sun.hour_label, "09:00")
    student.replies(figure(student.caption()), f"only {figure(sun.sun_label.text()):.0f}° high")

    tab.run()
    first, second = np.diff([sunlight(gap_m=gap_m) for gap_m in (1, 2, 3)])
    assert first > second
    student.replies("From 1 m", f"gains {first:.1f} MWh", f"second {second:.0f} MWh")
    steep, flat = student.reads("energy_mwh"), sunlight(tilt_deg=15, gap_m=0.75)
    assert student.reads("land_m2") <= 200
    student.answers(f"catches {flat:.0f} MWh", f"catches {steep:.0f} MWh")


def test_how_a_search_finds_the_front(student, tab):
    student.begin(5)

    def steps_to(title):
        while not (view := tab.workspace.parts.inside).title.text().endswith(title):
            tab.step() if view.place == len(view.phases) - 1 else tab.tool("step")
        assert student.sees(view).title.text().startswith("Generation 2,")
        return {it.name: len(it.designs["tilt_deg"]) for it in view.objectives.groups}

    def says():
        return tab.workspace.parts.inside.sentence.text()

    def races():
        study = tab.window.workspace
        study.job.delay_s = 0
        tab.tool("run")
        settle(tab.qtbot, study)
        verdict = student.sees(study.track).verdict.text()
        return verdict, np.ptp([float(it) for it in re.findall(r"([\d.]+) %", verdict)])

    student.looks_at_the_page()
    student.turn()
    student.looks_at_the_page()
    designs = np.array([(10, 20), (20, 45), (30, 40), (40, 70), (50, 60), (60, 80)]) * (1, -1)
    (better,) = np.flatnonzero((designs < designs[2]).all(axis=1))
    student.replies("ABCDEF"[better])
    student.replies(len(NonDominatedSorting().do(designs)[0]))
    assert sum(it.high > it.low for it in tab.selection.study.variables) == 5
    student.replies(20**5 / 1000 / 60)
    student.replies(student.counts(r"(\d+) infeasible"))

    await_start(tab)
    steps_to("Choosing parents")
    assert "duel of two" in says()
    student.replies("It takes the better of two")
    steps_to("Scoring")
    assert says().startswith("Only now")
    student.replies("Its cost")
    student.replies(steps_to("Sorting into ranks")["Rank 1"])
    counts = steps_to("Crowding")
    lost = counts["Crowded out"]
    student.replies(lost, f"{lost} of the {lost + counts['Rank 3, stays']} in rank 3")
    student.looks_at_the_page()
    student.replies(56 + 0.5 * (84 - 60))
    await_start(tab)
    left = steps_to("The duel")["Stays"]
    student.replies(left, f"In {100 - left} duels", f"other {left - 50}")

    student.looks_at_the_page()
    student.replies(HV(ref_point=np.array([50, 0]))(np.array([(10, -20), (20, -50), (40, -70)])))
    tab.run()
    tab.wait(lambda: tab.plot.hypervolume.outline)
    assert tab.front["energy_mwh"].max() < 0.95 * tab.workspace.front.best.front["energy_mwh"].max()
    student.replies(share := student.counts(r"Hypervolume: ([\d.]+)"), f"About {share:.0f} %")

    verdict, algorithm = races()
    student.replies(verdict.split()[0], f"about {algorithm:.0f} point")
    _, luck = races()
    assert luck > algorithm
    student.replies("Little", f"about {luck:.0f} points")
    verdict, repair = races()
    assert "(repair designs on) wins" in verdict and repair > algorithm + luck
    student.replies(repair, f"About {repair:.0f} points")

    tab.run()
    energies = []
    for budget in (40_000, 60_000):
        tab.click_point(tab.front, np.searchsorted(tab.front["cost"], budget) - 1)
        energies.append(student.reads("energy_mwh"))
    assert energies[0] == approx(figure(student.lesson.questions[-1].answer), rel=0.03)
    assert energies[1] / energies[0] == approx(1.25, abs=0.05)
    student.answers("about a quarter more")
