"""Each case against scoring every design of the run anew, under the changed project."""

import json

import numpy as np
import pandas as pd
import pytest

import pvdesigner
from pvdesigner.base.arrays import join
from pvdesigner.files.project_file import write_project
from pvdesigner.studies.layout.search.runs import search
from pvdesigner.studies.layout.study import Study
from pvdesigner.studies.layout.what_if import what_if
from tests.economics.terms import A, roof

SMALL = {"search.evaluations": 400, "search.population": 40, "search.first_objective": "npv"}
TERMS = SMALL | {"tariff.periods": [], "costs.price_per_kwh": 0.03, "model.lumped_loss_pct": 20}
CAPITAL = ("module_per_kwp", "inverter_per_kw", "installation_per_kwp", "fixed", "land_per_m2")
CAPITAL += ("racking_per_m2", "racking_per_m2_deg", "racking_per_m2_m")
KEYS = {
    "price": ["tariff.buy_per_kwh", "costs.price_per_kwh"],
    "cost": [f"costs.{name}" for name in CAPITAL],
    "discount_rate": ["costs.discount_rate_pct"],
}


def test_every_case_is_that_of_the_changed_project():
    project = roof(TERMS | {"costs.subsidy_pct": 10, "search.second_objective": "land"})
    study = Study(project)
    first, *later = search(study)
    tried = pd.DataFrame(join(*(it.breeding.offspring for it in later), first.population))
    tried = tried[tried.feasible][list(A)]

    found = what_if(study, later[-1])

    assert found.npv == pytest.approx(later[-1].front["npv"].max())
    assert len(found.cases) == 8
    for case in found.cases:
        factor = 1 + case.change_pct / 100
        changes = {key: factor * project.value(key) for key in KEYS.get(case.name, ())}
        changed = project.with_values(changes or {"model.lumped_loss_pct": 100 - 80 * factor})
        own, best = (pvdesigner.evaluate(changed, it).npv.max() for it in (found.design, tried))
        assert (case.npv, case.best_npv, case.regret) == pytest.approx(
            (own, best, best - own), abs=0.5
        )
    assert max(case.regret for case in found.cases) > 0


def test_a_poor_choice_does_not_hold():
    found = pvdesigner.sensitivity(roof(TERMS), A | {"rows": 2})

    assert not found.holds
    assert found.verdict.startswith("The choice does not hold if the price of power is 20 % higher")


def test_no_other_design_is_said_to_gain_where_all_of_them_lose():
    found = pvdesigner.sensitivity(roof(TERMS | {"costs.module_per_kwp": 1e5}), A)

    assert max(case.best_npv for case in found.cases) < 0
    assert "no design pays then, and this one loses" in found.verdict


def test_the_command_gives_json_text_and_csv_with_alternatives_and_a_battery(cli, tmp_path):
    other = {"name": "Domes", "mounting": {"kind": "east-west"}}
    terms = TERMS | {"battery.kwh": 20, "alternatives": [other], "search.evaluations": 80}
    write_project(roof(terms), path := tmp_path / "roof.toml")

    status, output, _ = cli("sensitivity", path, "--json")

    cases = json.loads(output)["cases"]
    assert status == 0
    assert {"name", "change_pct", "npv", "best_npv", "regret"} <= set(cases[0])
    assert {case["best_design"]["battery_kwh"] for case in cases} == {20}
    assert "The choice" in cli("sensitivity", path)[1]
    assert cli("sensitivity", path, "-o", tmp_path / "cases.csv")[0] == 0
    np.testing.assert_allclose(pd.read_csv(tmp_path / "cases.csv").npv, [it["npv"] for it in cases])
    assert "sunlight alone earns nothing" in cli("sensitivity", "toronto")[2]
