"""Strings, whole inverters and the DC/AC ratio in scored designs and in the search."""

import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator

import pvdesigner
from pvdesigner import InputError
from tests.reference import reference_project
from tests.wiring.equipment import CANADIAN_330, DESIGN_C, ET_550, SUNGROW_125, wired

NEW = "string_modules strings unwired_modules string_voc_v inverters ac_kw built_dc_ac_ratio"
FREE = {"model.dc_ac_ratio": (1.0, 1.8)}
ONLY_C = {
    "mounting.rows": 15,
    "mounting.modules_high": 1,
    "mounting.tilt_deg": 25,
    "mounting.gap_m": 4,
    "mounting.clearance_m": 0.5,
    "search.first_objective": "npv",
}


def pool(changes=()):
    return reference_project("ground-mount").with_values(dict(changes))


def score(project, **design):
    return pvdesigner.evaluate(project, DESIGN_C | design).iloc[0]


def test_the_ratio_sets_energy_and_money():
    ratios = (1.0, 1.2, 1.4, 1.6, 1.8)
    designs = [DESIGN_C | {"dc_ac_ratio": ratio} for ratio in ratios]

    scored = pvdesigner.evaluate(pool(FREE), designs)

    # A separate calculation with numpy, and PVWatts v8.
    energy = scored["energy_mwh"]
    reference = np.array([1035.1, 1036.8, 1033.0, 1008.3, 968.6])
    np.testing.assert_allclose(energy, reference, rtol=1e-3)
    np.testing.assert_allclose(energy, [1041.6, 1044.2, 1040.8, 1015.1, 973.7], rtol=1e-2)
    # That calculation ages the AC energy. Aged modules are a new plant at a lower ratio, which
    # clips less, so each year is read off the same curve at its own ratio.
    level = 0.995 ** np.arange(25)
    regained_mwh = level * (
        PchipInterpolator(ratios, reference)(np.outer(ratios, level)) - reference[:, None]
    )
    regained = 80 * regained_mwh @ 1.06 ** -np.arange(1.0, 26)
    npv = np.array([173720, 184365, 186976, 167676, 132601]) + regained
    np.testing.assert_allclose(scored["npv"], npv, rtol=5e-3)


@pytest.mark.parametrize("algorithm", ["nsga2", "gde3", "reference"])
def test_a_search_finds_the_best_ratio(algorithm):
    front = pvdesigner.optimize(pool(FREE | ONLY_C), algorithm, evaluations=600)

    assert 1.28 < front["dc_ac_ratio"][front["npv"].idxmax()] < 1.40


def test_a_free_ratio_buys_less_than_one_inverter_beyond_the_export_limit():
    project = wired(ET_550, SUNGROW_125, {"model.export_limit_kw": 625} | FREE)

    front = pvdesigner.optimize(project, evaluations=1500)

    assert 625 - 250 < front["ac_kw"][front["npv"].idxmax()] < 625 + 125


def test_a_project_without_them_has_none_of_the_columns_and_keeps_a_users_own():
    scored = pvdesigner.evaluate(pool(), DESIGN_C | {"strings": "ask Ann", "dc_ac_ratio": 9})

    assert [name for name in scored if name in NEW.split() or "p90" in name] == ["strings"]
    assert (scored["strings"][0], scored["dc_ac_ratio"][0]) == ("ask Ann", 9)
    assert pool({"model.dc_ac_ratio": [1.3, 1.3]}).model.dc_ac_ratio == 1.3


def test_a_wired_design_is_a_smaller_pool_at_the_ratio_that_is_built():
    bare = {"costs.fixed": 0, "costs.land_per_m2": 0}
    built = score(wired(changes=bare | {"strings.equal_lengths": True}))

    assert [built[name] for name in NEW.split()] == pytest.approx(
        [26, 50, 20, 26 * 55.66, 5, 625, 1.144], abs=0.02
    )
    assert (built["modules"], built["capacity_kwp"]) == (1300, 715)
    whole = score(pool(ET_550 | bare | {"model.dc_ac_ratio": 1.144}))
    for name in ("energy_mwh", "incident_mwh", "cost", "npv"):
        assert built[name] == pytest.approx(whole[name] * 1300 / 1320, rel=1e-6)


def test_a_design_without_a_whole_string_is_not_feasible():
    narrow = wired(changes={"plot.width_m": 5})

    scored = score(narrow, rows=4)

    assert (scored["feasible"], scored["breaks"]) == (False, "strings.modules")
    assert (scored["modules"], scored["inverters"], scored["energy_mwh"]) == (0, 0, 0)
    with pytest.raises(InputError, match=r"one string is 16, below the required 25\..*\(strings"):
        pvdesigner.optimize(
            narrow.with_values({"mounting.rows": 4, "mounting.modules_high": 1}), evaluations=200
        )


def test_a_module_that_no_string_fits_stops_a_search_with_the_remedy():
    with pytest.raises(InputError, match=r"no string length fits.*Choose an inverter"):
        pvdesigner.optimize(wired(CANADIAN_330, SUNGROW_125))


def test_starred_designs_keep_their_ratio_when_it_is_set_free():
    project = pool({"starred": [{"name": "C", **DESIGN_C}]}).with_values(FREE)

    assert project.starred[0].variables == DESIGN_C | {"dc_ac_ratio": 1.2}


@pytest.mark.parametrize("kind", ["string", "micro"])
def test_every_module_gets_one_micro_inverter(data_dir, kind):
    folder = data_dir / "faults/projects"
    project = pvdesigner.load_project(folder / "micro_inverters.toml")

    front = pvdesigner.optimize(project.with_values({"inverter.kind": kind}), evaluations=200)

    assert (front.inverters == front.modules).all()
    assert (front.strings == front.modules).all()


def test_optimisers_are_strung_by_power_and_paid_for():
    held = {"inverter.kind": "optimisers", "inverter.ac_kw": 25, "inverter.mpp_v": (750, 750)}

    free, paid = (score(wired(changes=held | {"costs.optimiser_per_module": it})) for it in (0, 40))

    assert (paid["modules"], paid["string_modules"]) == (1320, 10)  # Eleven would be 6.05 kW.
    assert paid["cost"] - free["cost"] == pytest.approx(1320 * 40)


def test_each_inverter_clips_at_its_own_rating():
    """Three strings on two inverters yield what two strings and one do, each on its own."""
    sheet = {"inverter.ac_kw": 14, "strings.modules": 26, "model.shading": "none"}
    sheet |= {"plot.width_m": 26 * 1.15 + 0.5, "plot.setback_left_m": 0, "plot.setback_right_m": 0}

    def plant(rows, ratio):
        return score(wired(changes=sheet | {"model.dc_ac_ratio": ratio}), rows=rows)

    whole, heavy, light = plant(3, 1.5), plant(2, 2.0), plant(1, 1.0)

    assert [it["inverters"] for it in (whole, heavy, light)] == [2, 1, 1]
    assert whole["energy_mwh"] == pytest.approx(heavy["energy_mwh"] + light["energy_mwh"], rel=1e-4)
