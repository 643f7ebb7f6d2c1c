"""Each claim of "Beat my layout" and "Why this design", confirmed by solving the problem anew."""

from collections import deque
from functools import cache

import numpy as np
import pytest
from scipy.optimize import differential_evolution

import pvdesigner
from pvdesigner.base.arrays import row
from pvdesigner.studies.layout.advice.beating import improvements
from pvdesigner.studies.layout.advice.binding import why
from pvdesigner.studies.layout.advice.choosing import landmarks, tolerances
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.search.reference import best_known_front
from pvdesigner.studies.layout.study import Study

NAMES = ("rows", "height_m", "tilt_deg", "gap_m", "azimuth_deg", "clearance_m")
OWN = {
    "toronto": dict(zip(NAMES, (8, 1.69, 62, 0.8, 200, 0.5), strict=True)),
    "flat-roof": dict(zip(NAMES, (11, 1.13, 33, 0.4, 200, 0.3), strict=True)),
}


@cache
def solved(example):
    study = LayoutProblem(pvdesigner.load_project(example))
    return study, best_known_front(study)


def most_mwh(study, changes, near):
    """Solve with scipy, which shares no step with the search behind the advice."""
    problem = LayoutProblem(study.project.with_values(changes), study.weather)
    rows, *others = problem.variables

    def loss(x, count):
        scored = problem.evaluate(
            problem.validate(dict(zip(NAMES, [0 * x[0] + count, *x], strict=True)))
        )
        return np.where(scored["feasible"], -scored["energy_mwh"], scored["violation"])

    bounds = [(variable.low, variable.high) for variable in others]
    options = {"vectorized": True, "updating": "deferred", "polish": False, "tol": 2e-5, "seed": 1}
    counts = [count for count in rows.choices if abs(count - near["rows"]) <= 1]
    return max(-differential_evolution(loss, bounds, (n,), **options).fun for n in counts)


def last(snapshots):
    return deque(snapshots, maxlen=1)[0]


def beaten(study, front, design):
    def snapshots():
        yield (yield from improvements(Study(study.project, study.weather), front, design))

    return last(snapshots())


@pytest.mark.parametrize("after_a_run", [True, False])
@pytest.mark.parametrize("example", OWN)
def test_both_improvements_deliver_what_they_claim(example, after_a_run):
    study, front = solved(example)
    own = pvdesigner.evaluate(example, OWN[example]).iloc[0]

    more, cheaper = beaten(study, front if after_a_run else None, OWN[example])

    first, second = (pvdesigner.evaluate(example, dict(r.design)).iloc[0] for r in (more, cheaper))
    assert first.feasible and first.cost <= own.cost * (1 + 1e-9)
    assert first.energy_mwh - own.energy_mwh == pytest.approx(more.gain)
    assert most_mwh(study, {"limits.budget": own.cost}, first) == pytest.approx(
        first.energy_mwh, rel=1e-3
    )

    assert second.feasible and second.energy_mwh >= own.energy_mwh * (1 - 1e-9)
    assert second.cost - own.cost == pytest.approx(cheaper.gain)
    assert most_mwh(study, {"limits.budget": second.cost * 0.998}, second) < own.energy_mwh
    assert any(change.startswith("Tilt") for change in more.changes)


def test_nothing_beats_a_design_of_the_front():
    study, front = solved("toronto")

    assert beaten(study, front, row(front, len(front["cost"]) // 2)) == (None, None)


@pytest.mark.parametrize(
    ("example", "share", "expected"),
    [
        ("toronto", 1.0, {"plot.depth_m", "limits.top_height_m", "mounting.height_m"}),
        ("toronto", 0.8, {"plot.depth_m"}),
        ("flat-roof", 0.7, {"plot.depth_m"}),
    ],
)
def test_each_relaxation_gains_what_it_claims(example, share, expected):
    study, front = solved(example)
    design = row(front, int(share * (len(front["cost"]) - 1)))
    budget = {} if share == 1 else {"limits.budget": design["cost"]}

    answer = last(why(study, front, design))

    assert expected <= {key for binding in answer.bindings for key in binding.changes}
    for binding in answer.bindings:
        best = most_mwh(study, budget | dict(binding.changes), binding.design)
        assert design["energy_mwh"] + binding.gain == pytest.approx(best, rel=3e-4), (
            binding.sentence
        )


@pytest.mark.parametrize("example", OWN)
def test_a_tolerance_ends_where_the_loss_reaches_one_per_cent(example):
    study, front = solved(example)
    design = row(front, len(front["cost"]) * 3 // 4)

    found = {tolerance.name: tolerance for tolerance in tolerances(study, design)}

    assert set(found) == {"tilt_deg", "gap_m", "azimuth_deg"}
    ends = [{name: end} for name, way in found.items() for end in (way.low, way.high)]
    scored = pvdesigner.evaluate(example, [design | end for end in ends])
    loss = 1 - scored.energy_mwh.to_numpy() / design["energy_mwh"]
    assert loss.max() <= 0.01
    assert loss[:3].min() > 0.009  # A wider gap loses nothing.
    if example == "toronto":
        assert loss[4:].min() > 0.009
    else:
        assert "fewer modules" in found["azimuth_deg"].sentence


def test_the_extremes_are_marked():
    study, front = solved("toronto")

    marks = landmarks(study, front)

    assert marks["Highest sunlight on panels"] == front["energy_mwh"].argmax()
    assert marks["Lowest cost"] == front["cost"].argmin()
    assert 0 < marks["Knee"] < len(front["cost"]) - 1
    assert next(iter(marks)) == "Knee"


def test_with_money_the_best_npv_leads_and_a_straight_front_has_no_knee():
    study, front = solved("flat-roof")

    marks = landmarks(study, front)

    assert list(marks) == ["Highest NPV", "Lowest LCOE", "Highest AC energy", "Lowest cost"]
    assert marks["Highest NPV"] == front["npv"].argmax()
    assert marks["Lowest LCOE"] == front["lcoe"].argmin()
