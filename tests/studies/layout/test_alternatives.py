"""Racks, modules and prices that compete on one front."""

import io

import numpy as np
import pandas as pd
import pytest

import pvdesigner
from pvdesigner.base.errors import InputError
from pvdesigner.files.project_file import parse_project, project_text, read_project, write_project
from pvdesigner.project.alternatives import Alternative
from pvdesigner.project.rack_choice import differences, with_rack
from pvdesigner.studies.layout.advice.beating import improvements
from pvdesigner.studies.layout.search.runs import search
from pvdesigner.studies.layout.study import Study
from tests.studies.compromise.helpers import finish

TRACKER = {"name": "Tracker", "mounting": {"kind": "tracker"}}
DOMES = {
    "name": "East-west",
    "mounting": {"kind": "east-west"},
    "module": {"orientation": "landscape"},
    "limits": {"aisle_m": 0.3, "shading_loss_pct": 5},
}
CHEAP = {"name": "=cheap, 2nd", "costs": {"module_per_kwp": 200}, "module": {"power_wp": 540}}
SHORT = {"search.evaluations": 400, "search.population": 20}


def project(*alternatives, **changes):
    dotted = {key.replace("__", "."): value for key, value in changes.items()}
    return read_project("ground-mount").with_values(SHORT | dotted | {"alternatives": alternatives})


@pytest.mark.parametrize("algorithm", ["nsga2", "gde3"])
def test_the_merged_front_is_at_least_as_good_as_each_own_run(algorithm):
    whole = project(TRACKER, DOMES, CHEAP)

    merged = pvdesigner.optimize(whole, algorithm)

    assert merged.attrs["evaluations"] == 4 * 400
    assert merged["alternative"].nunique() > 1
    energy, cost = merged["energy_mwh"].to_numpy(), merged["cost"].to_numpy()
    assert (np.diff(energy) > 0).all() and (np.diff(cost) > 0).all()
    for name in ("base", "Tracker", "East-west", CHEAP["name"]):
        own = pvdesigner.optimize(whole.with_alternative(name), algorithm)
        for design in own.itertuples():
            assert ((energy >= design.energy_mwh) & (cost <= design.cost)).any()


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_the_file_of_a_merged_front_scores_the_same_when_read_back(cli, tmp_path, ending):
    path, front = tmp_path / "racks.toml", tmp_path / f"front.{ending}"
    write_project(project(TRACKER, DOMES, CHEAP), path)

    status, _, said = cli("optimize", path, "-o", front)
    again = pd.read_csv(io.StringIO(cli("evaluate", path, front)[1]))

    assert status == 0 and "gives the lowest LCOE" in said
    written = pd.read_csv(front) if ending == "csv" else pd.read_excel(front)
    written["alternative"] = again["alternative"].where(
        again["alternative"].str.lstrip("'") == written["alternative"].str.lstrip("'")
    )
    pd.testing.assert_frame_equal(again, written, check_dtype=False, rtol=1e-6)
    trackers = again["mounting"] == "tracker"
    assert trackers.any() and (trackers == (again["alternative"] == "Tracker")).all()
    assert (again["tilt_deg"].isna() == trackers).all()
    assert (again["max_rotation_deg"].notna() == trackers).all()


def test_a_design_is_scored_as_its_alternative_and_without_one_as_the_project():
    whole = project(TRACKER, CHEAP)
    fixed = {"rows": 9, "height_m": 2.28, "gap_m": 4, "clearance_m": 0.5}
    turning = fixed | {"max_rotation_deg": 60, "axis_azimuth_deg": 180}
    fixed |= {"tilt_deg": 25, "azimuth_deg": 180}
    named = [(turning, " TRACKER"), (fixed, None), (fixed, CHEAP["name"]), (fixed, "Base")]

    scored = pvdesigner.evaluate(whole, [it | {"alternative": name} for it, name in named])

    assert scored["alternative"].tolist() == ["Tracker", "base", CHEAP["name"], "base"]
    for (design, _), row in zip(named, scored.itertuples(), strict=True):
        alone = pvdesigner.evaluate(whole.with_alternative(row.alternative), design)
        assert (row.energy_mwh, row.npv) == (alone["energy_mwh"][0], alone["npv"][0])
    assert pvdesigner.evaluate(whole, fixed)["npv"][0] == scored["npv"][1]
    with pytest.raises(InputError, match="design 2: the project has no alternative “Dome”"):
        pvdesigner.evaluate(whole, [fixed, fixed | {"alternative": "Dome"}])
    with pytest.raises(InputError, match="design 2: max_rotation_deg is empty"):
        pvdesigner.evaluate(whole, [fixed, fixed | {"alternative": "Tracker"}])


def test_the_verdict_names_the_best_of_each_kind():
    dear = {"name": "Dear", "module": {"power_wp": 620}, "costs": {"module_per_kwp": 900}}

    verdict = pvdesigner.optimize(project(dear)).attrs["verdict"]

    assert verdict.startswith("“Base” gives the lowest LCOE (0.0")
    assert "and the highest NPV (" in verdict
    assert "; “Dear” gives the most energy (" in verdict


def test_an_alternative_in_which_nothing_fits_drops_out_with_a_warning():
    low = TRACKER | {"limits": {"top_height_m": 1}}

    front = pvdesigner.optimize(project(low))

    assert set(front["alternative"]) == {"base"}
    assert "alternative-left-out" in [it.code for it in front.attrs["warnings"][-1:]]
    *_, last = search(Study(project(low)))
    assert np.isnan(last.front["max_rotation_deg"]).all()  # The window and the report list it.
    with pytest.raises(InputError, match="No design fits"):
        pvdesigner.optimize(project(TRACKER, limits__top_height_m=0.2))


def test_alternatives_and_their_stars_are_saved():
    star = {"name": "Best", "alternative": "Tracker", "rows": 9.0}
    whole = project(TRACKER, DOMES, CHEAP, starred=[star, {"name": "Plain", "rows": 3.0}])

    text = project_text(whole)

    assert parse_project(text) == whole
    assert text.count("alternative = ") == 1


@pytest.mark.parametrize(
    ("alternatives", "changes", "words"),
    [
        ([{"mounting": {"kind": "tracker"}}], {}, "number 1 needs a name"),
        ([TRACKER, TRACKER | {"name": "tracker "}], {}, "the name is taken"),
        ([{"name": "Base"}], {}, "the name is taken"),
        ([{"name": "A", "plot": {"width_m": 9}}], {}, "“plot” cannot differ"),
        ([{"name": "A", "model": {"kind": "incident"}}], {}, "model.kind cannot differ"),
        ([{"name": "A", "costs": 5}], {}, "costs must be a table"),
        ([{"name": "A", "costs": {"fxed": 5}}], {}, "in “A”, costs.fxed: .* “fixed”"),
        ([{"name": "A", "mounting": {"kind": "tracker", "tilt_deg": 9}}], {}, "mounting.tilt_deg"),
        ([TRACKER], {"plot__slope_deg": 4}, "rows run another way"),
        ([{"name": str(n)} for n in range(13)], {}, "up to 12"),
    ],
)
def test_a_wrong_alternative_is_refused_by_name(alternatives, changes, words):
    with pytest.raises(InputError, match=words):
        project(*alternatives, **changes)


@pytest.mark.parametrize("example", ["ground-mount", "flat-roof"])
@pytest.mark.parametrize("kind", ["tracker", "east-west"])
def test_a_rack_chosen_in_one_click_has_designs_that_fit(example, kind):
    base = read_project(example).with_values(SHORT)

    other = base.with_values(with_rack(base, kind))

    assert pvdesigner.optimize(other)["rows"].max() > 1
    again = Alternative.of("Again", differences(base, other))
    assert base.with_values({"alternatives": [again]}).with_alternative("Again") == other


def test_a_layout_is_beaten_by_another_alternative():
    study = Study(project(CHEAP | {"costs": {"module_per_kwp": 20}}))
    mine = study.base.layout.typical()

    more, cheaper = finish(improvements(study, None, mine))

    scored = study.score([mine, *(study.variables_of(it.design) for it in (more, cheaper))])
    assert list(scored["alternative"]) == ["base", CHEAP["name"], CHEAP["name"]]
    assert scored["energy_mwh"][1] - scored["energy_mwh"][0] == pytest.approx(more.gain, rel=1e-4)
    assert scored["cost"][2] - scored["cost"][0] == pytest.approx(cheaper.gain)
    assert more.changes[0] == f"Base → {CHEAP['name']}"
