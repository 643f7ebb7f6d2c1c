"""Real designs on the reference terms, through the API and the commands."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import pvdesigner
from pvdesigner.api.imports import with_files
from pvdesigner.base.arrays import row
from pvdesigner.files.project_file import write_project
from pvdesigner.studies.layout import worth
from pvdesigner.studies.layout.explanation import explain
from pvdesigner.studies.layout.problem import EXTRAS, LayoutProblem
from tests.economics.terms import (
    REFERENCE,
    SERIES,
    VARIABLES,
    A,
    B,
    column_file,
    office,
    roof,
    sam_savings,
)
from tests.reference import reference_project
from tests.weather.files import epw, invented

C = dict(zip(VARIABLES, (15, 2.28, 25, 4, 180, 0.5), strict=True))


@pytest.mark.parametrize(
    ("name", "changes", "design", "sums", "irr_and_payback"),
    [
        ("flat-roof", REFERENCE, A, (67.114, 29.302, 13_589, 119_793), (21.18, 4.85)),
        ("flat-roof", REFERENCE, B, (79.941, 81.397, 18_639, 131_099), (16.27, 6.20)),
        (
            "ground-mount",
            {"load.source": "flat", "load.yearly_kwh": 0},
            C,
            (0, 1036.837, 82_947, 184_365),
            (8.79, 9.78),
        ),
    ],
)
def test_the_check_designs(name, changes, design, sums, irr_and_payback):
    scored = pvdesigner.evaluate(reference_project(name).with_values(changes), design).iloc[0]

    found = scored[["own_use_mwh", "export_mwh", "income_per_year", "npv"]]
    assert tuple(found) == pytest.approx(sums, rel=2e-3)
    assert (scored.irr_pct, scored.payback_years) == pytest.approx(irr_and_payback, abs=0.05)


def test_weather_that_is_kept_in_utc_meets_the_same_wall_clock():
    weather = LayoutProblem(roof()).weather
    in_utc = replace(weather, location=replace(weather.location, utc_offset_h=0))

    scored = row(LayoutProblem(roof(), in_utc).score(A), 0)

    assert scored["income_per_year"] == pytest.approx(13_589, rel=2e-3)


@pytest.mark.parametrize(("zone", "kept"), [("America/New_York", False), ("Europe/Zurich", True)])
def test_other_weather_keeps_only_a_zone_that_suits_it(tmp_path, zone, kept):
    (path := tmp_path / "alps.epw").write_text(epw(invented()), encoding="utf-8")
    before = roof({"site.time_zone": zone})

    after, warnings = with_files(before, path, {}, {})

    assert (after.site.time_zone, len(warnings)) == ((zone, 0) if kept else ("auto", 1))


def test_a_designs_years_agree_with_sam_on_its_own_hourly_power():
    steady = {"tariff.buy_escalation_pct_year": 0, "tariff.sell_escalation_pct_year": 0}
    project = roof(steady | {"model.inverter_losses": False, "model.clipping": False})
    hourly = explain(LayoutProblem(project), B).hourly()
    load_kw, buy = office()

    years = pvdesigner.cash_flow(project, B)

    expected = sam_savings(hourly["power_kw"], load_kw, buy, 0.05)
    np.testing.assert_allclose((years.own_use_value + years.export_value)[1:], expected, rtol=1e-4)
    np.testing.assert_allclose([hourly["load_kw"], hourly["buy_per_kwh"]], [load_kw, buy])


@pytest.mark.parametrize("rack", ["fixed", "tracker", "east-west"])
def test_every_racks_parts_add_up_under_all_terms_at_once(rack, tmp_path):
    terms = REFERENCE | {
        "mounting.kind": rack,
        "model.export_limit_kw": 60,
        "tariff.sell_path": column_file(tmp_path, "Price per kWh", SERIES),
        "costs.land_tenure": "rented",
        "costs.subsidy_pct": 5,
    }
    study = LayoutProblem(reference_project("ground-mount").with_values(terms))
    design = study.layout.typical()

    scored, year = row(study.score(design, EXTRAS), 0), explain(study, design)
    hourly, years = year.hourly(), worth.cash_flow(study, design).table

    parts = [scored[f"{name}_mwh"] for name in ("own_use", "export", "curtailed")]
    assert min(parts) > 0
    assert sum(parts) == pytest.approx(scored["energy_mwh"], rel=1e-6)
    traced = [hourly[f"{name}_kw"].sum() / 1000 for name in ("own_use", "export", "curtailed")]
    assert traced == pytest.approx(parts, rel=1e-4)
    assert year.stages[-1].remaining_mwh == pytest.approx(scored["energy_mwh"], rel=1e-4)
    assert year.monthly_mwh[[0, 1, 11]].sum() == pytest.approx(scored["winter_energy_mwh"], 1e-4)
    assert hourly["export_kw"].max() == pytest.approx(60)
    assert hourly["power_kw"].max() == pytest.approx(60 + hourly["load_kw"].max())

    comes_in = years["own_use_value"] + years["export_value"] + years["subsidy"]
    flows = comes_in - years["upkeep"] - years["rent"] - years["investment"]
    assert flows == pytest.approx(years["cash_flow"])
    assert flows @ 1.06 ** -years["year"] == pytest.approx(scored["npv"])
    assert years["discounted"].sum() == pytest.approx(scored["npv"])
    assert years["subsidy"][0] == pytest.approx(10_000 + 0.05 * scored["cost"])


def test_a_project_without_these_terms_gains_only_the_rate_of_return():
    scored = pvdesigner.evaluate("flat-roof", A)

    assert "irr_pct" in scored
    assert not {"own_use_mwh", "export_mwh", "income_per_year", "value_per_kwh"} & set(scored)
    assert scored.attrs["warnings"] == []


def test_a_subsidy_is_capped_at_the_cost():
    scored = pvdesigner.evaluate(roof({"costs.subsidy_per_kwp": 5000}), A).iloc[0]

    assert scored.payback_years == 0
    assert np.isnan(scored.irr_pct)
    assert scored.cost == pytest.approx(72_406.28)


def test_a_mean_day_of_monthly_tables_meets_the_load_of_the_whole_month():
    tables = {
        "weather.source": "toronto-tables",
        "weather.temperature_c": 10,
        "weather.wind_m_s": 2,
    }
    hourly = explain(LayoutProblem(roof(tables)), A).hourly()

    assert hourly["load_kw"] @ hourly["weight_h"] == pytest.approx(150_000)


def test_the_typical_days_follow_the_wall_clock():
    study = LayoutProblem(roof())

    days = worth.typical_days(study, A)

    for day in days.values():
        assert np.flatnonzero(day["load_kw"] > 0.9 * day["load_kw"].max()).tolist() == [
            *range(8, 18)
        ]
    middle_h = {name: np.average(np.arange(24), weights=days[name]["power_kw"]) for name in days}
    assert middle_h["Summer"] - middle_h["Winter"] == pytest.approx(1, abs=0.3)


def test_the_command_takes_a_meter_file_and_writes_the_cash_flow(cli, tmp_path):
    project, designs, years = (tmp_path / name for name in ("roof.toml", "a.csv", "years.csv"))
    write_project(roof({"load.source": "home", "load.yearly_kwh": 1}), project)
    pd.DataFrame([A]).to_csv(designs, index=False)
    meter = column_file(tmp_path, "Reading", office()[0])
    words = "evaluate", project, designs, "--load", meter, "--cash-flow", years

    status, _, errors = cli(*words)
    assert status == 2
    assert "load.unit" in errors

    status, output, errors = cli(*words, "--set", "load.unit=kWh")
    assert (status, errors) == (0, "")
    assert pd.read_csv(io.StringIO(output)).npv[0] == pytest.approx(119_793, rel=2e-3)
    assert pd.read_csv(years).discounted.sum() == pytest.approx(119_793, rel=2e-3)
    assert pvdesigner.load_project(project, load=meter).load.path == meter


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"site.time_zone": "Asia/Tokyo"}, "far from the site"),
        ({"load.source": "none"}, "buying prices have no effect"),
    ],
)
def test_terms_that_cannot_be_meant_are_warned_of(changes, warning):
    assert warning in " ".join(LayoutProblem(roof(changes)).warnings)


def test_designs_without_a_rate_of_return_rank_last():
    poor = {
        "search.first_objective": "irr",
        "costs.upkeep_per_kwp_year": 190,
        "load.yearly_kwh": 5e4,
    }
    project = roof(poor | {"search.second_objective": "own-use", "search.population": 20})

    front = pvdesigner.optimize(project, evaluations=200)

    assert pvdesigner.evaluate(project, [B]).irr_pct.isna().all()
    assert front.irr_pct.notna().any()
    assert (
        front.own_use_mwh[front.irr_pct.isna()].min()
        > front.own_use_mwh[front.irr_pct.notna()].max()
    )
