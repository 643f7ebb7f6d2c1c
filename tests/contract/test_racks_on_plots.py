"""Every registered rack on every registered plot: search, evaluate, draw, export and report."""

import io
import tomllib
from itertools import product

import numpy as np
import pandas as pd
import pytest

import pvdesigner
from pvdesigner.base.errors import InputError
from pvdesigner.files.project_file import project_text, read_project, write_project
from pvdesigner.land.kinds import SURFACES
from pvdesigner.mountings.drawing.plan import plan_shapes
from pvdesigner.mountings.drawing.shapes import ShapeRole
from pvdesigner.mountings.drawing.side import side_shapes
from pvdesigner.mountings.kinds import MOUNTINGS, register_mounting
from pvdesigner.project.variants import VARIANTS
from pvdesigner.studies.layout.advice.beating import improvements
from pvdesigner.studies.layout.advice.choosing import tolerances
from pvdesigner.studies.layout.explanation import explain
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.study import Study
from tests.contract.toy_rack import FenceMounting, FenceRack
from tests.studies.compromise.helpers import finish

SIZE = {"plot.width_m": 40, "plot.depth_m": 32}
PLOTS = {
    "turns-with-rows": SIZE,
    "rectangle": SIZE | {"plot.bearing_deg": 195},
    "polygon": {
        "plot.parts": [{"outline": [[0, 0], [44, 0], [44, 18], [25, 18], [25, 34], [0, 34]]}]
    },
}
RACKS = {kind: {"mounting.kind": kind} for kind in (*MOUNTINGS, "fence") if kind != "flush"}
RACKS["mirrors"] = {"mounting.mirrors": True}
CASES = [case for case in product(RACKS, SURFACES) if case != ("mirrors", "polygon")]


@pytest.fixture(autouse=True, scope="module")
def _toy_rack():
    register_mounting(FenceRack, FenceMounting)
    yield
    del MOUNTINGS["fence"], VARIANTS["mounting"][1]["fence"]


@pytest.fixture(params=CASES, ids=" on ".join)
def project(request):
    rack, shape = request.param
    short = {"search.evaluations": 120, "search.population": 20, "limits.top_height_m": 6}
    example = read_project("ground-mount").with_values(short)
    return example.with_values({"plot.shape": shape} | PLOTS[shape] | RACKS[rack])


def test_a_searched_design_is_scored_explained_and_drawn_alike(project):
    study = LayoutProblem(project)

    fronts = [pvdesigner.optimize(project, algorithm) for algorithm in ("nsga2", "gde3")]

    front = pd.concat(fronts, ignore_index=True)
    again = pvdesigner.evaluate(project, pd.read_csv(io.StringIO(front.to_csv(index=False))))
    assert again["feasible"].all()
    np.testing.assert_allclose(again[["energy_mwh", "cost"]], front[["energy_mwh", "cost"]], 1e-6)
    best = front.loc[front["energy_mwh"].idxmax()].to_dict()
    followed = study.score(best, traced=project.plot.shape == "polygon")["energy_mwh"][0]
    assert explain(study, best).monthly_mwh.sum() == pytest.approx(best["energy_mwh"], rel=1e-4)
    assert followed == pytest.approx(best["energy_mwh"], rel=0.01)
    ledger = study.model.ledger(study.layout.field(study.validate(best)))
    assert sum(ledger.capital.values()) == pytest.approx(best["cost"])
    placement = study.layout.placement(best)
    panels = plan_shapes(placement, 20, 130).shapes[ShapeRole.PANEL]
    assert panels.cells.prod(axis=1).sum() == best["modules"]
    assert np.isfinite(side_shapes(placement, 20, 130).frame).all()
    assert all(it.low <= best[it.name] <= it.high for it in tolerances(study, best))
    scored = study.score(fronts[0][[v.name for v in study.variables]].to_dict("records"))
    assert (
        len(finish(improvements(Study(project, study.weather), scored, study.layout.typical())))
        == 2
    )


def test_a_saved_project_is_searched_exported_and_reported(project, cli, tmp_path, qapp):
    names = "a.toml", "a.csv", "b.csv", "h.csv", "a.pdf"
    path, designs, scored, hours, pdf = (tmp_path / name for name in names)
    write_project(project, path)
    assert read_project(path) == project
    assert tomllib.loads(project_text(project))["mounting"]["kind"] == project.mounting.kind

    assert cli("optimize", path, "-o", designs)[0] == 0
    pd.read_csv(designs).tail(1).to_csv(designs, index=False)
    traced = ["--traced"] * (project.plot.shape == "polygon")  # As its hourly file is.
    assert cli("evaluate", path, designs, *traced, "--hourly", hours, "-o", scored)[0] == 0
    assert cli("report", path, "--designs", designs, "-o", pdf)[0] == 0

    energy_kwh = pd.read_csv(hours)["energy_kwh"].sum()
    assert energy_kwh == pytest.approx(1000 * pd.read_csv(scored)["energy_mwh"][0], rel=1e-4)
    assert pdf.read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("rack", RACKS)
def test_the_reference_search_is_no_worse_than_a_short_run(rack):
    small = {"plot.width_m": 14, "plot.depth_m": 12, "limits.top_height_m": 3.5}
    project = read_project("ground-mount").with_values(small | RACKS[rack])

    best, short = (pvdesigner.optimize(project, it, 200) for it in ("reference", "nsga2"))

    assert best["energy_mwh"].max() >= short["energy_mwh"].max() * (1 - 1e-4)


def test_the_toy_rack_has_no_tilt_and_asking_for_one_is_an_error():
    project = read_project("ground-mount").with_values(RACKS["fence"])

    with pytest.raises(InputError, match=r"mounting\.tilt_deg: this project has no such key"):
        project.value("mounting.tilt_deg")
    assert project.get("mounting.tilt_deg") is None
    with pytest.raises(InputError, match="no such key"):
        project.get("mounting.tilt")
