"""The best known front."""

import re
from collections import deque

import numpy as np
import pandas as pd
import pytest

import pvdesigner
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.search import reference
from pvdesigner.studies.layout.search.reference import best_known_front
from pvdesigner.studies.layout.search.runs import search_member
from tests.studies.layout.random_projects import random_project, shortfall
from tests.studies.layout.toronto import BEST_HYPERVOLUME, BEST_MWH, hypervolume


def test_toronto_has_the_known_front():
    front = pvdesigner.optimize("toronto", "reference")

    assert hypervolume(front) >= 0.999 * BEST_HYPERVOLUME
    found = np.interp(list(BEST_MWH), front.cost, front.energy_mwh)
    np.testing.assert_allclose(found, list(BEST_MWH.values()), rtol=1e-3)
    top = front.iloc[-1]
    assert top.energy_mwh >= 100.22
    assert (top.rows, top.height_m) == (6, 2)
    assert (top.tilt_deg, top.azimuth_deg) == pytest.approx((48.19, 165.3), abs=0.3)


def test_it_does_not_depend_on_the_seed():
    first, second = (pvdesigner.optimize("toronto", "reference", seed=seed) for seed in (1, 2))

    pd.testing.assert_frame_equal(first, second, check_exact=True)


@pytest.mark.parametrize("seed", range(6))
def test_evolution_does_not_beat_it_on_a_random_project(seed):
    """The benchmark ``reference`` does the same with more projects and longer runs."""
    study = LayoutProblem(random_project(seed).with_values({"search.algorithm": "gde3"}))

    front, evolved = best_known_front(study), deque(search_member(study), maxlen=1)[0].front

    assert study.score(front)["feasible"].all()
    assert shortfall(study, front, evolved) <= 1e-3


def test_row_counts_that_tie_leave_no_gaps():
    # On this slope small rows never shade each other, so only their area counts.
    changes = {"plot.slope_deg": 3, "plot.depth_m": 30, "mounting.gap_m": (1, 7)}
    study = LayoutProblem(pvdesigner.load_project("toronto").with_values(changes))
    front = best_known_front(study)
    single = {name: np.full(500, values[0]) for name, values in front.items()}

    others = study.score(single | {"height_m": np.linspace(0.2, 2, 500)})

    assert shortfall(study, front, others) <= 2e-4


def test_with_too_many_whole_choices_it_says_that_it_cannot_enumerate(monkeypatch):
    monkeypatch.setattr(reference, "_STAND_IN_EVALUATIONS", 1000)
    changes = {"mounting.rows": (1, 10_000), "mounting.modules_high": (1, 6)}
    project = pvdesigner.load_project("ground-mount").with_values(changes)

    front, again = (pvdesigner.optimize(project, "reference", seed=seed) for seed in (1, 2))

    assert len(front) > 10 and front.feasible.all() and front.equals(again)
    assert re.search(r"cannot enumerate.*“Rows”.*60,000", front.attrs["warnings"][-1])
