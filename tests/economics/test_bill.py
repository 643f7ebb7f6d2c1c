"""Demand charges, tiers, net metering and imported tariffs, against SAM's Utilityrate5."""

import json

import numpy as np
import pandas as pd
import pytest

import pvdesigner
from pvdesigner.base.errors import InputError
from pvdesigner.economics.market import read_market
from pvdesigner.files.project_file import read_project, write_project
from pvdesigner.files.urdb import read_tariff
from pvdesigner.simulation.meters.kinds import meter_for
from tests.economics.programme import MONTH
from tests.economics.terms import HOUR, SERIES, A, GivenPower, column_file, hours, office, roof
from tests.sam import sam_model

SUN = np.maximum(0, -np.cos(2 * np.pi * (HOUR + 0.5) / 24)) * (0.9 - 0.1 * np.cos(HOUR / 1394.2))
AS_SAM = {"site.time_zone": "off", "tariff.calendar_year": 2018, "costs.price_per_kwh": 0.02}
TARIFFS = ("entergy_ar_pst", "fpl_rs1_tiered", "pge_e19_secondary", "sce_gs2_tou_b", "xcel_co_rd")
LOAD_KW = office("Etc/GMT+5")[0]


def own_rate():
    """An invented tariff with a term of each kind."""
    day = [0] * 8 + [1] * 4 + [2] * 6 + [1] * 3 + [0] * 3
    weekdays = [day if 4 <= month < 9 else [min(it, 1) for it in day] for month in range(12)]
    schedules = {"weekdayschedule": weekdays, "weekendschedule": [[0] * 24] * 12}
    return {
        "name": "Invented",
        "energyratestructure": [
            [{"rate": it, "adj": 0.01, "unit": "kWh"}] for it in (0.06, 0.1, 0.2)
        ],
        "demandratestructure": [[{"rate": it}] for it in (0, 4, 12)],
        **{kind + name: it for kind in ("energy", "demand") for name, it in schedules.items()},
        "flatdemandstructure": [[{"rate": 5}], [{"rate": 7}]],
        "flatdemandmonths": [0] * 5 + [1] * 4 + [0] * 3,
        "fixedchargefirstmeter": 2,
        "fixedchargeunits": "$/day",
    }


def bills(changes, solar_kw):
    columns = meter_for(roof(AS_SAM | changes), hours()).earn(GivenPower(solar_kw), {}).columns
    return columns["bill_before"][0], columns["bill_after"][0]


def sam_bills(rate, solar_kw, load_kw, netting):
    sam = sam_model("Utilityrate5").new()
    sam.Lifetime.assign(
        {"analysis_period": 1, "inflation_rate": 0, "system_use_lifetime_output": 0}
    )
    sam.SystemOutput.assign({"gen": solar_kw.tolist(), "degradation": [0]})
    sam.Load.assign({"load": load_kw.tolist(), "load_escalation": [0]})
    terms = sam_model("UtilityRateTools").URDBv8_to_ElectricityRates(json.loads(json.dumps(rate)))
    terms["ur_ec_tou_mat"] = [[*row[:5], 0.02] for row in terms["ur_ec_tou_mat"]]
    if "fixedmonthlycharge" in rate:  # SAM's converter drops this older field.
        terms["ur_monthly_fixed_charge"] = rate["fixedmonthlycharge"]
    terms |= {"rate_escalation": [0], "ur_nm_yearend_sell_rate": 0.02}
    sam.ElectricityRates.assign(terms | {"ur_metering_option": {"none": 2, "year": 0}[netting]})
    sam.execute(0)
    return sam.Outputs.utility_bill_wo_sys_year1, sam.Outputs.utility_bill_w_sys_year1


@pytest.mark.parametrize(("netting", "share"), [("none", 1.3), ("year", 0.7)])
@pytest.mark.parametrize("name", TARIFFS)
def test_real_tariffs_give_sams_bills(data_dir, name, netting, share):
    folder, file = data_dir / "tariffs", "load_warehouse_chicago.csv"
    load_kw = pd.read_csv(folder / file).load_kw.to_numpy()
    solar_kw, rate = share * 45 * SUN, json.loads((folder / f"{name}.json").read_text("utf-8"))
    meter = {"load.source": "file", "load.path": folder / file, "load.yearly_kwh": "off"}
    keys = read_tariff(roof(), folder / f"{name}.json")[0] | meter | {"tariff.netting": netting}

    found = bills(keys, solar_kw)

    assert (solar_kw > load_kw).sum() > 400
    assert found == pytest.approx(sam_bills(rate, solar_kw, load_kw, netting), rel=1e-4)
    listed = pd.read_csv(folder / "bills.csv").set_index(["tariff", "load"]).total_usd
    assert found[0] == pytest.approx(listed[f"{name}.json", file], rel=1e-5)


def test_an_invented_tariff_gives_sams_bills_and_survives_saving(tmp_path):
    (path := tmp_path / "rate.json").write_text(json.dumps({"items": [own_rate()]}), "utf-16")
    keys, notes = read_tariff(roof(), path)

    assert bills(keys, 50 * SUN) == pytest.approx(
        sam_bills(own_rate(), 50 * SUN, LOAD_KW, "none"), 1e-5
    )
    assert not notes
    write_project(project := roof(keys | {"tariff.netting": "month"}), tmp_path / "a.toml")
    assert read_project(tmp_path / "a.toml") == project
    assert pvdesigner.load_project(tmp_path / "a.toml", tariff=path) == project


@pytest.mark.parametrize(
    ("term", "named"),
    [
        ({"mincharge": 50}, "“mincharge” is a minimum charge"),
        ({"moonsurcharge": [[{"rate": 1}]]}, "“moonsurcharge” is not known"),
        ({"flatdemandunit": "kVA"}, "kVA"),
        ({"flatdemandstructure": [[{"max": 9, "rate": 5}, {"rate": 4}]]}, "tiers of demand"),
        ({"energyratestructure": [[{"max": 3, "unit": "kWh/kW"}, {"rate": 1}]] * 3}, "kWh/kW"),
        ({"energyweekdayschedule": [[7] * 24] * 12}, "energyweekdayschedule"),
        ({"energyweekendschedule": "none"}, "12 × 24"),
        ({"demandratestructure": [[{"rate": None}]] * 3}, "“rate” holds None"),
        ({"energyratestructure": None}, "no energy prices"),
    ],
)
def test_a_term_that_cannot_be_priced_is_refused_by_name(cli, tmp_path, term, named):
    (path := tmp_path / "rate.json").write_text(json.dumps(own_rate() | term), "utf-8")

    status, _, errors = cli("optimize", "flat-roof", "--tariff", path)

    assert status == 2
    assert named in errors
    assert "rate.json" in errors


@pytest.mark.parametrize("netting", ["none", "month", "year"])
def test_netting_and_tiers_by_plain_sums(netting):
    tiers = [{"above_kwh": 500, "extra_per_kwh": 0.03}, {"above_kwh": 2000, "extra_per_kwh": 0.02}]
    keys = {"tariff.periods": [], "tariff.tiers": tiers, "tariff.netting": netting}
    solar_kw = 62 * SUN * (1 - 0.3 * np.cos(2 * np.pi * HOUR / 8760))
    bought, sold = (np.bincount(MONTH, np.maximum(it * (LOAD_KW - solar_kw), 0)) for it in (1, -1))
    if netting != "none":
        bought, sold = np.maximum(bought - sold, 0), np.maximum(sold - bought, 0)
    assert bought.any()
    if netting == "year":
        assert sold.sum() > bought.sum()
        bought, sold = 0 * bought, sold - bought
    extras = 0.03 * np.maximum(bought - 500, 0) + 0.02 * np.maximum(bought - 2000, 0)

    after = bills(keys | {"tariff.fixed_per_month": 10}, solar_kw)[1]

    assert after == pytest.approx(120 + (0.15 * bought + extras - 0.02 * sold).sum(), abs=0.1)


def test_demand_is_the_mean_over_the_loads_own_step(tmp_path):
    load_kw = np.full(4 * 8760, 10.0)
    load_kw[[5 * 96 + 1, 40 * 96 + 50]] = 50, 30  # A Saturday's night, and a Saturday's noon.
    meter = {"load.source": "file", "load.yearly_kwh": "off"}
    meter["load.path"] = column_file(tmp_path, "kW", load_kw)
    noon = {"days": ["Sat", "monday"], "hours": [12, 13], "months": [2], "demand_per_kw_month": 100}
    keys = {"tariff.periods": [noon], "tariff.demand_per_kw_month": 1, "tariff.buy_per_kwh": 0}

    before, after = bills(meter | keys | {"costs.price_per_kwh": 0}, np.full(8760, 4.0))

    assert (before, after) == pytest.approx((50 + 30 + 10 * 10 + 3000, 46 + 26 + 10 * 6 + 2600))


def test_factors_scale_the_price_files_before_the_fees(tmp_path):
    path = column_file(tmp_path, "Price per kWh", SERIES)
    keys = {"buy_path": path, "sell_path": path, "buy_factor": 1.2, "sell_factor": 0.5}
    keys = {f"tariff.{name}": it for name, it in (keys | {"buy_adder_per_kwh": 0.1}).items()}

    market = read_market(roof(keys), hours())

    np.testing.assert_allclose(market.buy_per_kwh[::4], 1.2 * SERIES + 0.1)
    np.testing.assert_allclose(market.sell_per_kwh[::4], 0.5 * SERIES)


def test_bad_terms_name_their_remedy():
    with pytest.raises(InputError, match=r"periods\[1\].days: “funday” is not a day.*mon, tue"):
        roof({"tariff.periods": [{"days": ["mon", "funday"], "buy_per_kwh": 1}]})
    mean_days = {"weather.source": "toronto-tables", "model.cell_temperature": False}
    with pytest.raises(InputError, match="Choose an hourly year"):
        pvdesigner.evaluate(roof(mean_days | {"tariff.demand_per_kw_month": 5}), A)
    netted = pvdesigner.evaluate(roof(mean_days | {"tariff.netting": "year"}), A)
    assert netted.bill_after[0] < pvdesigner.evaluate(roof(mean_days), A).bill_after[0]
