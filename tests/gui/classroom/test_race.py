import numpy as np
import pytest
from pymoo.indicators.hv import HV

from pvdesigner.files.project_file import read_project
from pvdesigner.gui.race.entry import Entry
from pvdesigner.studies.comparison.contests import CONTESTS
from pvdesigner.studies.comparison.race import race
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.search.evolution import evolve
from tests.gui.driving import pick_file, settle


def test_runs_of_unequal_populations_keep_pace_and_end_as_they_would_alone():
    project = read_project("toronto").with_values({"compare.evaluations": 200})

    frames = list(race(project, {"small": {"population": 10}, "large": {"population": 50}}))

    for frame in frames[5:]:
        small, large = (runner.generation.evaluations for runner in frame.runners)
        assert abs(small - large) <= 50
    energy, cost = frames[-1].indicator.reference_point

    def area(front):
        return HV(ref_point=np.array([-energy, cost]))(np.c_[-front["energy_mwh"], front["cost"]])

    for runner, size in zip(frames[-1].runners, (10, 50), strict=True):
        own = project.with_values({"search.population": size, "search.evaluations": 200})
        *_, alone = evolve(LayoutProblem(own))
        np.testing.assert_array_equal(runner.generation.front["cost"], alone.front["cost"])
        best = frames[-1].indicator.best_front
        assert runner.shares[-1] == pytest.approx(area(alone.front) / area(best))


def test_every_contest_sets_two_runs_apart_even_under_the_textbook_settings(qtbot):
    project = read_project("toronto").with_values(
        {"search.textbook": True, "search.evaluations": 200}
    )
    study, entry = LayoutProblem(project), Entry()
    for key in CONTESTS:
        entry.choose(key)
        costs = [
            list(evolve(study, project.search.model_copy(update=own)))[-1].population["cost"].sum()
            for own in entry.entrants(project.search).values()
        ]
        assert costs[0] != costs[1], key


def test_a_race_is_stepped_run_and_exported_and_leaves_the_comparison_alone(
    tab, tmp_path, monkeypatch
):
    tab.session.edit({"compare.runs": 2, "compare.evaluations": 60, "search.population": 20})
    study = tab.window.show_tab("compare")
    study.jobs.setValue(1)
    tab.tool("run")
    settle(tab.qtbot, study)
    comparison = study.comparison

    tab.click(study.modes.buttons["Race"])
    tab.tool("step")
    tab.wait(lambda: study.track.race)
    assert [name.text() for name in study.track.names[:2]] == [
        "NSGA-II: generation 1",
        "GDE3: generation 1",
    ]
    tab.tool("run")
    settle(tab.qtbot, study)
    track = study.track
    for runner, lane, line in zip(track.race.runners, track.lanes, track.curves.lines, strict=True):
        np.testing.assert_array_equal(lane.dots[-1].getData()[0], runner.generation.front["cost"])
        assert line.getData()[0].tolist() == [20, 40, 60]
    pick_file(monkeypatch, tmp_path / "race.csv")
    study.menu_actions["export"][0].trigger()
    assert (tmp_path / "race.csv").read_text().count("GDE3") == 3
    study.entry.choose("seed")
    assert study.stale

    tab.click(study.modes.buttons["Many runs"])
    assert study.comparison is comparison and study.table.isVisible() and not study.stale
