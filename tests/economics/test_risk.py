"""Ageing, payback and P90 on whole projects."""

import numpy as np
import pandas as pd
import pytest

import pvdesigner
from pvdesigner.base.errors import InputError
from pvdesigner.files.project_file import read_project
from pvdesigner.studies.layout.explanation import explain
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.weather.options import ImportOptions
from pvdesigner.weather.reading import read_weather
from pvdesigner.weather.years import measured_years
from tests.economics.terms import SERIES, A, B, column_file, roof
from tests.weather.files import epw, invented


@pytest.mark.parametrize("limit", [{}, {"model.export_limit_kw": 0}])
def test_an_old_plant_yields_what_a_new_one_with_that_loss_of_dc_power_would(limit):
    clipping = {"model.dc_ac_ratio": 1.6, "model.lumped_loss_pct": 8} | limit
    years = pvdesigner.cash_flow(roof(clipping), B)

    for year in (7, 25):
        left_pct = 92 * (1 - 0.005 * (year - 1))
        new = pvdesigner.evaluate(roof(clipping | {"model.lumped_loss_pct": 100 - left_pct}), B)
        found = years.energy_mwh[year], years.own_use_mwh[year]
        assert found == pytest.approx((new.energy_mwh[0], new.own_use_mwh[0]), rel=1e-4)
    assert years.energy_mwh[25] > 1.02 * 0.88 * years.energy_mwh[1]


def test_with_zero_export_the_last_years_own_use_is_7_pct_above_ageing_after_the_limit():
    own_mwh = pvdesigner.cash_flow(roof({"model.export_limit_kw": 0}), A).own_use_mwh

    assert own_mwh[25] / (0.88 * own_mwh[1]) == pytest.approx(1.07, abs=0.005)


def test_a_farm_behind_its_export_limit_yields_more_over_its_life():
    """Each year is scored as a new plant that has lost so much of its DC power."""
    farm = read_project("solar-farm").with_values(
        {"alternatives": (), "uncertainty.enabled": False}
    )
    dense = {"rows": 99, "height_m": 2.28, "tilt_deg": 23, "gap_m": 4.3, "dc_ac_ratio": 1.45}
    design = LayoutProblem(farm).layout.typical() | dense
    kept = 1 - farm.model.lid_loss_pct / 100

    years = pvdesigner.cash_flow(farm, design).energy_mwh

    for year in (9, 25):
        loss_pct = 100 * (1 - kept * (1 - 0.005 * (year - 1)))
        new = pvdesigner.evaluate(farm.with_values({"model.lid_loss_pct": loss_pct}), design)
        assert years[year] == pytest.approx(new.energy_mwh[0], rel=2e-4)
    assert 1.01 < years.sum() / (23.5 * years[1]) < 1.025


def test_downtime_costs_its_own_share_behind_an_export_limit():
    limited = roof({"load.source": "none", "tariff.periods": [], "model.export_limit_kw": 30})
    projects = limited, limited.with_values({"model.downtime_loss_pct": 3})
    free = pvdesigner.evaluate(limited.with_values({"model.export_limit_kw": "off"}), B)

    always, mostly = (pvdesigner.evaluate(project, B).iloc[0] for project in projects)

    assert mostly.energy_mwh == pytest.approx(0.97 * always.energy_mwh)
    assert always.export_limited_mwh == pytest.approx(free.energy_mwh[0] - always.energy_mwh, 1e-5)
    *_, limit, downtime = explain(LayoutProblem(projects[1]), B).stages
    assert (limit.label, downtime.label) == ("Export limit", "Downtime")
    found = limit.remaining_mwh, downtime.remaining_mwh
    assert found == pytest.approx((always.energy_mwh, mostly.energy_mwh), rel=1e-5)


def test_p90_counts_only_the_energy_that_is_delivered(tmp_path):
    terms = {"tariff.sell_path": column_file(tmp_path, "Price per kWh", SERIES)}
    project = roof(terms | {"uncertainty.enabled": True})

    scored, years = pvdesigner.evaluate(project, B).iloc[0], pvdesigner.cash_flow(project, B)

    assert scored.curtailed_mwh > 0.1 * scored.energy_mwh
    share = 1 - 1.281552 * np.sqrt(0.03**2 + 0.04**2 + 0.04**2)
    assert scored.p90_mwh == pytest.approx(share * (scored.own_use_mwh + scored.export_mwh), 1e-6)
    assert scored.life_p50_mwh == pytest.approx((years.own_use_mwh + years.export_mwh).sum())


def test_a_clear_sky_has_no_p90():
    clear = {"weather.source": "clear-sky", "model.cell_temperature": False}
    project = roof(clear | {"uncertainty.enabled": True})

    assert not {"p90_mwh", "npv_p90"} & set(pvdesigner.evaluate(project, A))
    with pytest.raises(InputError, match="clear sky"):
        project.with_values({"search.first_objective": "p90-energy"})


@pytest.mark.parametrize(("origin", "years"), [("AMY 2019", 1), ("Station", 1), ("MN7", 0)])
def test_one_real_year_in_an_epw_file_is_not_a_typical_year(tmp_path, origin, years):
    place, rest = epw(invented()).split("\n", 1)
    cells = place.split(",")
    cells[4] = origin
    (path := tmp_path / "year.epw").write_text(f"{','.join(cells)}\n{rest}", encoding="utf-8")

    assert len(measured_years(read_weather(path, ImportOptions()))) == years


def test_the_payback_of_a_plant_whose_new_inverters_put_it_back_in_debt(data_dir):
    project = read_project(data_dir / "faults" / "projects" / "payback_dip.toml")
    design = pd.read_csv(data_dir / "faults" / "projects" / "design.csv")

    running = pvdesigner.cash_flow(project, design).cumulative

    assert running[11] > 0 > running[12]
    assert pvdesigner.evaluate(project, design).payback_years[0] == pytest.approx(12.46, abs=0.005)
