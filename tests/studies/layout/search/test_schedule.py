import numpy as np
import pytest

import pvdesigner
from pvdesigner.files.project_file import read_project
from pvdesigner.studies.layout.search.runs import search
from pvdesigner.studies.layout.search.schedule import MOST_AUTO_EVALUATIONS, Patience, gain
from pvdesigner.studies.layout.study import Study

# Measured from (1, 11), the ends alone cover 10 + 11 = 21, and the middle adds 5 × 5.
ENDS = np.array([[0.0, 0.0], [-10.0, 10.0]])
BENT = np.array([[0.0, 0.0], [-5.0, 5.0], [-10.0, 10.0]])


def test_the_gain_is_a_share_of_the_area_whatever_the_units():
    assert gain(ENDS, BENT) == pytest.approx(25 / 46)
    assert gain(ENDS * (1e6, 1e-3), BENT * (1e6, 1e-3)) == pytest.approx(25 / 46)
    assert gain(BENT, BENT) == 0


def test_patience_lasts_while_the_front_is_empty_or_growing():
    patience = Patience(2, 0.01)
    fronts = [ENDS[:0]] * 4 + [ENDS, ENDS, BENT, BENT, BENT]
    assert [patience.is_spent(front) for front in fronts] == [False] * 8 + [True]


@pytest.mark.parametrize("example", ["flat-roof", "warehouse-roof"])
def test_a_default_run_ends_by_itself_and_its_progress_never_falls(example):
    snapshots = list(search(Study(read_project(example))))
    progress = [snapshot.progress for snapshot in snapshots]
    assert snapshots[-1].evaluations < MOST_AUTO_EVALUATIONS / 2
    assert progress[-1] == 1 > progress[-2] and (np.diff(progress) >= 0).all()


def test_a_number_is_spent_in_full_although_the_front_has_long_stalled(cli):
    fixed = {"mounting.rows": 2, "mounting.tilt_deg": 10, "mounting.gap_m": 1}
    project = pvdesigner.load_project("flat-roof").with_values(fixed)
    assert pvdesigner.optimize(project).attrs["evaluations"] < 5000
    assert pvdesigner.optimize(project, evaluations=5000).attrs["evaluations"] == 5000
    assert cli("optimize", "flat-roof", "--evaluations", "AUTO") == cli("optimize", "flat-roof")


def test_an_alternative_that_is_far_behind_ends_sooner_than_it_would_alone():
    dear = {"name": "Dear", "costs": {"module_per_kwp": 900}}
    project = pvdesigner.load_project("ground-mount").with_values(
        {"alternatives": [dear], "search.first_objective": "npv", "search.second_objective": "cost"}
    )
    spent = [
        pvdesigner.optimize(it).attrs["evaluations"]
        for it in (project, *map(project.with_alternative, ("base", "Dear")))
    ]
    assert spent[1] < spent[0] < spent[1] + spent[2] / 2
