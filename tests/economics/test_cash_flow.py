"""A synthetic plant, whose figures were summed in full for every year with numpy."""

from dataclasses import replace

import numpy as np
import pytest

from pvdesigner.base.items import Account, Item
from pvdesigner.economics.cash_flow import CashFlow
from pvdesigner.economics.life import Life
from pvdesigner.economics.market import read_market
from pvdesigner.physics.roots import internal_rate
from pvdesigner.simulation.meters.kinds import meter_for
from tests.economics.terms import (
    HOUR,
    SERIES,
    GivenPower,
    column_file,
    hours,
    office,
    roof,
    sam_savings,
)

POWER_KW = (
    80
    * np.maximum(0, -np.cos(2 * np.pi * (HOUR + 0.5) / 24))
    * (0.8 - 0.2 * np.cos(2 * np.pi * HOUR / 8760))
)
RIPPLE_KW = np.outer(office()[0], [1.6, 0.4, 1.2, 0.8]).ravel()


ITEMS = (
    Item("Plant", Account.CAPITAL, np.array([1e5])),
    Item("Grant", Account.SUBSIDY, np.array([1e4])),
    Item("Upkeep", Account.UPKEEP, np.array([1500.0])),
    Item("Inverters", Account.REPLACEMENT, np.array([6000.0]), (13,)),
)


def cash_flow(changes=None):
    project = roof(changes)
    earnings = meter_for(project, hours()).earn(GivenPower(POWER_KW), {})
    return CashFlow(Life.of(project), earnings, ITEMS)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("series")
    return {
        "series": {"tariff.sell_path": column_file(folder, "Price per kWh", SERIES)},
        "ripple": {"load.source": "file", "load.path": column_file(folder, "kW", RIPPLE_KW)},
    }


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, (94_092.2, 84_875.7, 21_141.26, 190_767, 22.808, 4.486)),
        (
            {"site.time_zone": "off"},
            (92_687.9, 86_280.1, 19_931.24, 172_240, 21.369, 4.777),
        ),
        ("series", (94_092.2, 63_578.3, 19_446.04, 172_468, 21.114, 4.872)),
        ({"model.export_limit_kw": 20}, (94_092.2, 51_861.5, 19_490.55)),
        ("ripple", (89_443.5, 89_524.4, 20_421.83)),
        (
            {"load.source": "warehouse"},
            (86_513.5, 92_454.4, 20_042.81, 173_713, 21.49, 4.75),
        ),
    ],
)
def test_the_check_values(files, changes, expected):
    money = cash_flow(files[changes] if isinstance(changes, str) else changes)

    _, _, own, export, own_value, export_value = (sums[0, 0] for sums in money.earnings.tally)
    found = own, export, own_value + export_value, money.npv()[0]
    assert found[: len(expected)] == pytest.approx(expected[:4], rel=1e-4)
    if len(expected) > 4:
        assert (*money.irr_pct(), *money.payback_years()) == pytest.approx(expected[4:], abs=0.01)


@pytest.mark.parametrize(("latitude_deg", "cold", "warm"), [(36, 0, 6), (-36, 6, 0)])
def test_a_home_has_two_peaks_and_uses_most_in_winter(latitude_deg, cold, warm):
    weather = replace(hours(), location=replace(hours().location, latitude_deg=latitude_deg))
    market = read_market(roof({"load.source": "home", "site.time_zone": "off"}), weather)

    by_hour = market.load_kw.reshape(365, 24, 4).mean(axis=(0, 2))
    by_month = [market.load_kw[market.calendar.month == month + 1].mean() for month in range(12)]

    assert by_hour[[7, 12, 19]] / by_hour[3] == pytest.approx([2.4, 1.8, 3.2])
    assert by_month[cold] / by_month[warm] == pytest.approx(1.2 / 0.8, rel=0.01)
    assert market.load_kwh == pytest.approx(150_000)


def test_curtailment_stops_only_the_export_at_negative_prices(files):
    stopped = cash_flow(files["series"])
    sold = cash_flow(files["series"] | {"tariff.curtail": False})

    assert stopped.earnings.columns["curtailed_mwh"] == pytest.approx(21.2974, rel=1e-4)
    assert not sold.earnings.columns["curtailed_mwh"].any()
    assert sold.income[0, 1] == pytest.approx(19_225.32, rel=1e-4)


def test_the_lcoe_counts_only_the_energy_that_is_delivered(files):
    load_kw, discounts = office()[0], 1.06 ** -np.arange(1, 26)
    aged = np.outer(1 - 0.005 * np.arange(25), POWER_KW)
    delivered_kwh = np.where(SERIES < 0, np.minimum(aged, load_kw), aged).sum(axis=1)
    cost = 90_000 + 1500 * discounts.sum() + 6000 * discounts[12]

    lcoe = cash_flow(files["series"]).lcoe()

    assert lcoe == pytest.approx(cost / (delivered_kwh @ discounts), rel=1e-4)


@pytest.mark.parametrize("ageing_pct", [0.5, 2, 6])
@pytest.mark.parametrize("limit_kw", [0, 20])
def test_ageing_acts_before_the_export_limit_and_downtime_after_it(limit_kw, ageing_pct):
    load_kw = office()[0]
    aged = np.outer(np.maximum(1 - ageing_pct / 100 * np.arange(25), 0), POWER_KW)
    output = 0.97 * np.minimum(aged, load_kw + limit_kw)
    terms = {"model.export_limit_kw": limit_kw, "costs.degradation_pct_year": ageing_pct}

    money = cash_flow(terms | {"model.downtime_loss_pct": 3})

    table, close = money.table(), 1e-4 if ageing_pct < 1 else 2e-3
    for name, expected in {"energy": output, "own_use": np.minimum(output, load_kw)}.items():
        yearly = expected.sum(axis=1) / 1000
        np.testing.assert_allclose(table[f"{name}_mwh"][1:], yearly, atol=close * yearly[0])
    lost_kwh = np.maximum(POWER_KW - load_kw - limit_kw, 0).sum()
    assert money.earnings.columns["export_limited_mwh"] == pytest.approx(lost_kwh / 1000, 1e-4)


def test_the_table_of_years():
    money = cash_flow()

    table = money.table()

    names = ("own_use_mwh", "own_use_value", "export_value", "cash_flow", "cumulative")
    expected = [
        (0, 0, 0, -90_000, -90_000),
        (94.092, 16_897.48, 4243.79, 19_641.26, -70_359),
        (92.791, 21_052.09, 3343.40, 16_895.49, 179_444),
        (91.345, 26_181.92, 2598.49, 27_280.42, 481_489),
    ]
    found = np.column_stack([table[name] for name in names])[[0, 1, 13, 25]]
    np.testing.assert_allclose(found, expected, rtol=1e-4)
    assert table["investment"][[0, 12, 13]].tolist() == [100_000, 0, 6000]
    assert money.lcoe() == pytest.approx(0.051276, rel=1e-4)


@pytest.mark.parametrize("case", ["reference", "series", "ripple"])
def test_each_years_income_is_the_saving_on_sams_bill(files, case):
    steady = {"tariff.buy_escalation_pct_year": 0, "tariff.sell_escalation_pct_year": 0}
    load_kw, buy = office()
    expected = sam_savings(
        POWER_KW,
        RIPPLE_KW if case == "ripple" else load_kw,
        buy,
        SERIES if case == "series" else 0.05,
    )

    table = cash_flow(steady | {"tariff.curtail": False} | files.get(case, {})).table()

    np.testing.assert_allclose((table["own_use_value"] + table["export_value"])[1:], expected, 1e-4)


@pytest.mark.parametrize("name", ["home_60min.csv", "home_15min.csv"])
def test_sams_sample_loads(data_dir, name):
    keys = {"load.path": data_dir / "equipment" / name, "load.unit": "kw", "load.yearly_kwh": "off"}
    keys["load.source"] = "file"

    assert read_market(roof(keys), hours()).load_kwh == pytest.approx(6019.90, abs=0.005)
    assert cash_flow(keys).earnings.tally.own_kwh[0, 0] == pytest.approx(3007.65, rel=1e-4)


def test_sams_sample_prices(data_dir):
    path = data_dir / "equipment" / "ercot_price.csv"
    keys = {"load.source": "none", "tariff.sell_path": path, "tariff.series_unit": "per_mwh"}

    assert cash_flow(keys).earnings.tally.export_value[0, 0] == pytest.approx(6990.07, rel=1e-4)


@pytest.mark.parametrize("years", [1, 25, 60])
def test_the_rate_of_return_is_the_highest_root_of_the_polynomial(years):
    chance = np.random.default_rng(years)
    first, fall = chance.uniform(-0.02, 0.5, (2, 100, 1))
    flows = first - fall * np.arange(years + 1) / years * (chance.random((100, 1)) < 0.5)
    flows[:, 0], flows[::2, years // 2] = -1, -chance.random(50)
    roots = [
        [root.real - 1 for root in np.roots(row) if root.real > 0 == root.imag] for row in flows
    ]
    expected = [max(rates, default=np.nan) for rates in roots]

    np.testing.assert_allclose(internal_rate(flows), expected, atol=1e-8)
    assert 0 < np.isnan(expected).sum() < 100
