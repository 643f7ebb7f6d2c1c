"""Changes by hand, and a typed pitch or GCR."""

import numpy as np
import pandas as pd
import pytest

import pvdesigner
from pvdesigner.base.errors import InputError
from pvdesigner.files.project_file import read_project, write_project
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.study import Study
from tests.land.polygon.sites import ROOF
from tests.simulation.surroundings.scenes import SMALL, fixed, ideal

RECTANGLE = {"shape": "rectangle", "width_m": 20, "depth_m": 20, "bearing_deg": 200}


def at(action, point):
    return f"{action} {point[0]} {point[1]}"


def places(modules):
    return set(map(tuple, modules.middles.round(6)))


@pytest.mark.parametrize("plot", [ROOF, RECTANGLE], ids=["polygon", "rectangle"])
@pytest.mark.parametrize("kind", ["fixed", "tracker", "east-west"])
def test_just_the_listed_modules_are_removed_and_filling_brings_them_back(plot, kind):
    rack = {"kind": kind, "rows": "auto", "modules_high": 2, "table_modules": 2}
    project = ideal(plot, SMALL, "toronto-tables", mounting=rack | {"module_gap_m": 0.02})
    study = LayoutProblem(project)
    design = study.layout.typical()
    before = study.modules(design)
    points = np.random.default_rng(0).permutation(before.middles)[:9]
    removed = "; ".join(at("remove module", it) for it in points)
    filled = "; ".join([removed, *(at("fill", it) for it in points)])

    scored = study.score([design, design | {"edits": removed}, design | {"edits": filled}])

    left = places(study.modules(design | {"edits": removed}))
    assert places(before) - left == set(map(tuple, points.round(6)))
    assert scored["modules"].tolist() == [len(before), len(left), len(before)]
    assert scored["energy_mwh"][1] < scored["energy_mwh"][0]
    assert scored["energy_mwh"][2] == pytest.approx(scored["energy_mwh"][0], rel=1e-6)


def test_tables_that_are_changed_by_hand_score_as_the_shade_limit_that_gives_the_same():
    project = ideal(ROOF, SMALL, "toronto-tables", mounting={"rows": "auto", "table_modules": 2})
    study, full = LayoutProblem(project), fixed(project, 15, 180, 0.6, 0.1, 0.1)
    thin = full | {"max_shade_pct": 10}
    points = study.modules(thin).left_out.mean(axis=1)
    by_hand = [
        design | {"edits": "; ".join(at(action, it) for it in points)}
        for design, action in ((thin, "fill"), (full, "remove table"))
    ]

    ours, theirs = study.score(by_hand), study.score([full, thin])

    assert len(points) > 3
    for name in ("modules", "energy_mwh", "cost"):
        np.testing.assert_allclose(ours[name], theirs[name], rtol=1e-6)


@pytest.mark.parametrize("example", ["warehouse-roof", "ground-mount"])
def test_an_edited_design_scores_the_same_after_saving_and_after_export(example, cli, tmp_path):
    project = read_project(example)
    study = Study(project)
    design = study.base.layout.typical()
    middles = study.base.modules(design).middles
    edited = design | {
        "edits": f"{at('remove table', middles[3])};{at('Remove Module', middles[-9])}"
    }
    plain, first = (it for _, it in pvdesigner.evaluate(project, [design, edited]).iterrows())
    path, table, again = (tmp_path / name for name in ("p.toml", "a.csv", "b.csv"))

    write_project(project.with_values({"starred": [study.variables_of(first)]}), path)
    saved = pvdesigner.evaluate(path, read_project(path).starred[0].variables).iloc[0]
    pd.DataFrame([first]).to_csv(table, index=False)
    assert cli("evaluate", path, table, "-o", again, "--module-list", tmp_path / "m.csv")[0] == 0

    placed = [it.modules + it.get("unwired_modules", 0) for it in (plain, first)]
    assert placed[1] < placed[0] - 1
    for other in (saved, pd.read_csv(again).iloc[0]):
        assert (other.edits, other.modules) == (first.edits, first.modules)
        assert other.npv == pytest.approx(first.npv, rel=1e-8)
    assert len(pd.read_csv(tmp_path / "m.csv")) == first.modules
    assert pvdesigner.cash_flow(project, first)["discounted"].sum() == pytest.approx(first.npv)


@pytest.mark.parametrize("example", ["warehouse-roof", "flat-roof"])
def test_a_pitch_or_a_gcr_stands_for_the_gap(example, cli, tmp_path):
    design = LayoutProblem(read_project(example)).layout.typical() | {"tilt_deg": 20}
    del design["gap_m"]
    typed = pd.DataFrame([design | {"pitch_m": 2.26}, design | {"ground_coverage_ratio": 0.5}])
    typed.to_csv(tmp_path / "d.csv", index=False)

    assert cli("evaluate", example, tmp_path / "d.csv", "-o", tmp_path / "o.csv")[0] == 0

    for scored in (pvdesigner.evaluate(example, typed), pd.read_csv(tmp_path / "o.csv")):
        np.testing.assert_allclose(scored.gap_m, 2.26 - 1.13 * np.cos(np.radians(20)))
        assert not any("pitch_m" in it for it in scored.attrs.get("warnings", ()))
    with pytest.raises(InputError, match=r"design 1: a row covers 1\.062 m"):
        pvdesigner.evaluate(example, design | {"pitch_m": 1.0})


@pytest.mark.parametrize(
    ("example", "edits", "words"),
    [
        ("flat-roof", "delete 3 4", "design 1: edits has “delete 3 4”"),
        ("flat-roof", "fill 3", "metres east and north"),
        ("flat-roof", "fill 1 1;" * 1001, "at most 1,000"),
        ("toronto", "fill 1 1", "model.kind"),
    ],
    ids=["word", "point", "count", "model"],
)
def test_edits_that_make_no_sense_are_refused(example, edits, words):
    design = LayoutProblem(read_project(example)).layout.typical()
    with pytest.raises(InputError, match=words):
        pvdesigner.evaluate(example, design | {"edits": edits})
