"""Advice and the reference search with every rack on a polygon, with every variable free."""

import numpy as np
import pytest

import pvdesigner
from pvdesigner.base.arrays import row
from pvdesigner.studies.layout.advice.binding import why
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.search import reference
from pvdesigner.studies.layout.search.runs import search_member
from tests.land.polygon.sites import FIELD
from tests.studies.layout.test_advice import beaten, last


@pytest.fixture(autouse=True)
def _short_searches(monkeypatch):
    monkeypatch.setattr(reference, "_STAND_IN_EVALUATIONS", 600)
    monkeypatch.setattr("pvdesigner.studies.layout.advice.beating._EVALUATIONS", 200)
    monkeypatch.setattr("pvdesigner.studies.layout.advice.binding._MOST_EACH", 200)


@pytest.mark.parametrize("kind", ["fixed", "east-west", "tracker"])
def test_every_claim_holds_when_its_design_is_scored_again(kind):
    changes = {f"plot.{key}": value for key, value in FIELD.items() if key != "obstacles"}
    changes |= {"mounting.kind": kind, "mounting.rows": (1, 4), "model.dc_ac_ratio": (1.0, 1.5)}
    project = pvdesigner.load_project("ground-mount").with_values(changes)
    study = LayoutProblem(project)
    generation = last(search_member(study, reference=True))
    front, top = generation.front, row(generation.front, -1)
    poor = study.variables_of(top) | {"gap_m": 1.0, "dc_ac_ratio": 2.5}

    answer, found = last(why(study, front, top)), beaten(study, front, poor)

    assert generation.notes[0].code == "reference-stand-in"
    (rows,) = [it for it in answer.bindings if "mounting.rows" in it.changes]
    wider = pvdesigner.evaluate(project.with_values(rows.changes), dict(rows.design)).iloc[0]
    assert wider.feasible and wider.rows == 5
    assert wider.energy_mwh - top["energy_mwh"] >= rows.gain - 1e-6 > 0.05 * top["energy_mwh"]
    own, cheaper = pvdesigner.evaluate(project, [poor, dict(found[1].design)]).itertuples()
    assert cheaper.feasible and cheaper.energy_mwh >= own.energy_mwh * (1 - 1e-6)
    np.testing.assert_allclose(cheaper.cost - own.cost, found[1].gain)
