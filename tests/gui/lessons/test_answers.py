"""What each lesson's answers say must be what happens in its project."""

import numpy as np
import pvlib
import pytest
from pytest import approx

from pvdesigner.gui.drawings.sun_path import days_of, sun_path
from pvdesigner.gui.lessons.content import read_lessons
from pvdesigner.mountings.fixed.shapes import side_shapes
from pvdesigner.studies.comparison.runs import compare
from pvdesigner.studies.layout.advice.choosing import landmarks
from pvdesigner.studies.layout.problem import EXTRAS, LayoutStudy, row
from pvdesigner.studies.layout.search.hypervolume import HypervolumeIndicator
from pvdesigner.studies.layout.search.reference import best_known_front
from pvdesigner.studies.layout.search.runs import search

SHADING, PARETO, ALGORITHMS = read_lessons()


def says(lesson, number, *phrases):
    return all(phrase in lesson.questions[number - 1].answer for phrase in phrases)


def test_shading_and_spacing():
    study = LayoutStudy(SHADING.project)
    rows = study.mounting.typical()

    def noon(month):
        path = sun_path(study.weather, days_of(study.weather)[month - 1])
        return path.elevation_deg[path.nearest(12)], path.azimuth_deg[path.nearest(12)]

    def caption(gap_m, month):
        return side_shapes(study.mounting.placement({**rows, "gap_m": gap_m}), *noon(month)).caption

    def score(name, **changes):
        return study.score({**rows, **changes}, EXTRAS)[name][0]

    (december, bearing), (june, _) = noon(12), noon(6)
    shade = pvlib.shading.shaded_fraction1d(
        90 - december, bearing, 90, 35, collector_width=2, pitch=1 + 2 * np.cos(np.radians(35))
    )
    assert says(SHADING, 1, f"{100 * shade:.0f} %", f"{december:.0f}°", f"{june:.0f}°")
    assert f"{100 * shade:.0f} %" in caption(1, 12) and "No row" in caption(1, 6)

    assert says(SHADING, 2, f"{december:.1f}°", "2.6 m")
    assert "Shade" in caption(2.55, 12) and "No row" in caption(2.65, 12)

    gains = np.diff([score("energy_mwh", gap_m=gap_m) for gap_m in (1, 2, 3)])
    land = score("land_m2", gap_m=2) - score("land_m2", gap_m=1)
    loss = score("shading_loss_pct", gap_m=3)
    assert says(SHADING, 3, *(f"{g:.1f} MWh" for g in gains), f"{land:g} m²", f"{loss:.1f} %")
    *_, last = search(study)
    assert np.ptp(last.front["gap_m"]) > 4.8

    steep, flat = ({"gap_m": 0.5, "tilt_deg": tilt_deg} for tilt_deg in (35, 15))
    energies = f"{score('energy_mwh', **steep):.1f} to {score('energy_mwh', **flat):.1f} MWh"
    losses = " to ".join(f"{score('shading_loss_pct', **d):.0f} %" for d in (steep, flat))
    assert says(SHADING, 4, energies, losses)


def test_what_a_pareto_front_is():
    study = LayoutStudy(PARETO.project)
    generations = list(search(study))
    ranks = np.array([generation.population["rank"] for generation in generations])

    infeasible, dominated = (ranks == 0).any(axis=1), (ranks > 1).any(axis=1)
    assert 0 < infeasible.argmin() < dominated.argmin() < 15
    indicator = HypervolumeIndicator.of(study, generations[-1].front)
    assert np.all(np.diff([indicator.share(g.front) for g in generations[:15]]) >= 0)

    front = study.score(generations[-1].front, EXTRAS)
    cheapest, dearest = (row(front, i) for i in (front["cost"].argmin(), front["cost"].argmax()))
    assert cheapest["shading_loss_pct"] < 0.5 and dearest["shading_loss_pct"] > 30
    knee = row(front, landmarks(study, front)["Knee"])
    assert knee["energy_mwh"] / dearest["energy_mwh"] == approx(0.75, abs=0.07)
    assert knee["cost"] / dearest["cost"] == approx(0.5, abs=0.07)


@pytest.mark.parametrize(("seed", "winner"), [(1, "gde3"), (2, "nsga2")])
def test_single_runs_of_the_algorithms(seed, winner):
    study = LayoutStudy(ALGORITHMS.project)
    indicator = HypervolumeIndicator.of(study, best_known_front(study))
    infeasible, shares = {}, {}
    for name in ("nsga2", "gde3"):
        project = study.project.with_values({"search.algorithm": name, "search.seed": seed})
        generations = list(search(LayoutStudy(project)))
        infeasible[name] = [(g.population["rank"] == 0).sum() for g in generations]
        shares[name] = indicator.share(generations[-1].front)

    assert all(counts[0] > 50 and counts[4] == 0 for counts in infeasible.values())
    assert infeasible["nsga2"][1] < infeasible["gde3"][1]
    assert max(shares, key=shares.get) == winner


def test_many_runs_of_the_algorithms():
    # The question before leaves the seed at 2.
    project = ALGORITHMS.project.with_values({"search.seed": 2})
    *_, textbook = compare(project)
    *_, repaired = compare(project.with_values({"search.textbook": False, "compare.runs": 3}))

    nsga2, gde3 = (sample.statistics for sample in textbook.algorithms.values())
    lead = (gde3["median"] - nsga2["median"]) / textbook.best_hypervolume
    assert says(ALGORITHMS, 3, f"about {100 * lead:.0f} %")
    assert gde3["deviation"] < nsga2["deviation"]
    assert textbook.test.p_value < 0.05
    shares = repaired.table()["share_of_best"]
    assert shares.min() > 0.99 and np.ptp(shares) < 0.001
