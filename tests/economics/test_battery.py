"""The battery's schedule against a linear programme, and a battery in whole projects."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import pvdesigner
from pvdesigner.base.errors import InputError
from pvdesigner.economics.cash_flow import CashFlow
from pvdesigner.economics.life import Life
from pvdesigner.files.weather import choose_weather
from pvdesigner.simulation.meters.kinds import meter_for
from pvdesigner.studies.layout import worth
from pvdesigner.studies.layout.explanation import explain
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.economics.programme import best_gain, idle_bill
from tests.economics.terms import HOUR, A, B, GivenPower, column_file, hours, office, roof
from tests.gui.report.pdf import Pdf, needs_poppler
from tests.weather.files import PLACE, invented, plain

WAY = 0.88**0.5
STEADY = {"tariff.buy_escalation_pct_year": 0, "tariff.sell_escalation_pct_year": 0}
FLAT = {"tariff.periods": []}
chance = np.random.default_rng(26)
LOAD_KW = office()[0] * chance.uniform(0.7, 1.3, 8760)
RIPPLED_KW = LOAD_KW.repeat(4) * chance.uniform(0.6, 1.4, 4 * 8760)
MARKET = 0.04 * chance.lognormal(0, 0.5, 8760) + 0.03 * np.cos(2 * np.pi * (HOUR - 19) / 24)
CHEAP, EVENING = np.full(8760, 0.15), office()[1]


@cache
def sun():
    """The power of one kW of plant in Greensboro."""
    power_kw = explain(LayoutProblem(roof()), A).hourly()["power_kw"]
    return power_kw / power_kw.max()


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    def write(heading, values):
        return column_file(tmp_path_factory.mktemp("series"), heading, values)

    def meter(load_kw):
        return {"load.source": "file", "load.path": write("kW", load_kw), "load.yearly_kwh": "off"}

    market = write("Price per kWh", MARKET)
    return {
        "hourly": meter(LOAD_KW) | {"tariff.calendar_year": 2018},
        "rippled": meter(RIPPLED_KW) | {"tariff.calendar_year": 2018},
        "market": {"tariff.sell_path": market} | FLAT,
        "buying": {"tariff.buy_path": market, "tariff.buy_adder_per_kwh": 0.03},
    }


def earned(changes, solar_kw, *sizes_kwh):
    project = roof(changes | {"battery.kwh": (0, 5000)})
    power = GivenPower(np.tile(solar_kw, (len(sizes_kwh), 1)))
    earnings = meter_for(project, hours()).earn(power, {"battery_kwh": np.array(sizes_kwh, float)})
    return CashFlow(Life.of(project), earnings, ())


def gain(changes, solar_kw, kwh):
    return earned(changes, solar_kw, kwh).earnings.columns["battery_income_per_year"][0]


def assert_near_the_best(found, best, short_by):
    assert (1 - short_by) * best <= found <= best * (1 + 1e-5)  # The kernel sums in float32.


@pytest.mark.parametrize(
    ("changes", "terms"),
    [
        ({}, {}),
        ({"battery.from_grid": True, "battery.hours": 4}, {"from_grid": True, "kw": 20}),
        ({"model.export_limit_kw": 10}, {"limit": 10}),
    ],
)
def test_time_of_use_prices(files, changes, terms):
    best = best_gain(70 * sun(), LOAD_KW, EVENING, 0.05, 80, **terms)

    assert_near_the_best(gain(files["hourly"] | changes, 70 * sun(), 80), best, 1e-4)


def test_market_prices_beside_a_farm(files):
    farm = files["market"] | {"load.source": "none", "model.export_limit_kw": 700}

    best = best_gain(1000 * sun(), 0 * LOAD_KW, 0, MARKET, 1500, limit=700)

    assert_near_the_best(gain(farm, 1000 * sun(), 1500), best, 0.01)


def test_market_prices_both_ways(files):
    terms = files["hourly"] | files["market"] | files["buying"] | {"battery.from_grid": True}

    best = best_gain(50 * sun(), LOAD_KW, MARKET + 0.03, MARKET, 80, from_grid=True)

    assert_near_the_best(gain(terms, 50 * sun(), 80), best, 0.01)


@pytest.mark.parametrize(
    ("solar_kw", "kwh", "price", "from_grid"),
    [(70, 40, 15, False), (30, 80, 2, True), (12, 100, 15, False)],
    ids=["usual", "peaks worth raising", "seldom filled"],
)
def test_a_demand_charge(files, solar_kw, kwh, price, from_grid):
    terms = files["hourly"] | {"tariff.demand_per_kw_month": price, "battery.from_grid": from_grid}
    given = solar_kw * sun(), LOAD_KW, EVENING, 0.05, kwh

    best = best_gain(*given, from_grid=from_grid, demands=[(price, 1)])

    assert_near_the_best(gain(terms, solar_kw * sun(), kwh), best, 0.02)


def test_under_flat_prices_it_stores_any_surplus_and_gives_it_at_once(files):
    project = roof(files["hourly"] | FLAT | {"battery.kwh": 60})
    hourly = explain(LayoutProblem(project), B).hourly()
    stored, expected = 0.0, []
    for spare_kw in np.clip(hourly["power_kw"] - LOAD_KW, -30, 30):
        stored = min(max(stored + spare_kw * (WAY if spare_kw > 0 else 1 / WAY), 0), 60)
        expected.append(stored)

    # On the last day it takes only what it can still give.
    np.testing.assert_allclose(hourly["stored_kwh"][:-24], expected[:-24], atol=0.01)


def test_a_kwh_that_gains_less_than_the_wear_stays_unstored(files):
    margin = 0.15 - 0.05 / 0.88
    terms = files["hourly"] | FLAT

    gains = [
        gain(terms | {"battery.wear_per_kwh": margin * it}, 70 * sun(), 80)
        for it in (0, 0.99, 1.01)
    ]

    assert gains == pytest.approx([gains[0], gains[0], 0])
    assert gains[0] > 1000


def test_a_design_gains_the_same_in_any_company(files):
    terms = files["hourly"] | {"tariff.demand_per_kw_month": 3}
    sizes = np.linspace(0, 200, 21)

    together = earned(terms, 40 * sun(), *sizes).npv()

    assert together[[0, 7, 20]].tolist() == [
        earned(terms, 40 * sun(), it).npv()[0] for it in sizes[[0, 7, 20]]
    ]


@pytest.mark.parametrize(
    "changes",
    [{}, {"battery.fade_pct_year": 5, "battery.life_years": 11, "tariff.demand_per_kw_month": 9}],
)
def test_a_few_years_stand_for_dispatching_every_year(files, changes):
    terms = files["hourly"] | changes | {"tariff.buy_escalation_pct_year": 4}
    battery, flows = roof(terms).battery, []
    for age in range(25):
        kept = 1 - battery.fade_pct_year / 100 * (age % battery.life_years)
        buying = 1.04**age
        then = {
            "costs.lifetime_years": 1,
            "costs.inverter_replacement_year": "off",
            "battery.hours": 2 * kept,
            "costs.price_per_kwh": 0.05 * 0.99**age / buying,
        }
        flows.append(buying * gain(terms | then, 70 * (1 - 0.005 * age) * sun(), 80 * kept))

    without, with_one = earned(terms, 70 * sun(), 0, 80).npv()

    assert with_one - without == pytest.approx(flows @ 1.06 ** -np.arange(1, 26), rel=0.01)


def assert_sound(hourly, kwh, limit_kw):
    """The records balance, and keep the limits of the battery and the grid."""
    came = hourly["power_kw"] + hourly["battery_kw"] + hourly["import_kw"]
    went = hourly["load_kw"] + hourly["export_kw"] + hourly["curtailed_kw"]
    np.testing.assert_allclose(came, went, atol=1e-9)
    assert min(hourly[it].min() for it in ("import_kw", "export_kw", "stored_kwh")) >= 0
    assert hourly["export_kw"].max() <= limit_kw + 1e-9
    assert 0.4 * kwh < np.abs(hourly["battery_kw"]).max() <= kwh / 2 + 1e-9
    assert hourly["stored_kwh"].max() == pytest.approx(kwh, rel=1e-3)


@pytest.mark.parametrize("more", [{}, {"battery.from_grid": True, "model.downtime_loss_pct": 2}])
def test_the_hourly_file_gives_the_row(files, more):
    terms = {"model.export_limit_kw": 15, "tariff.demand_per_kw_month": 11, "battery.kwh": 90}
    project = roof(files["hourly"] | files["market"] | terms | more)

    scored, hourly = (
        pvdesigner.evaluate(project, B).iloc[0],
        explain(LayoutProblem(project), B).hourly(),
    )

    assert_sound(hourly, 90, 15)
    drawn = hourly["battery_kw"] * np.where(hourly["battery_kw"] > 0, 1 / WAY, WAY)
    np.testing.assert_allclose(np.diff(hourly["stored_kwh"], prepend=0), -drawn, atol=2e-3)
    if not more:
        assert not (hourly["import_kw"] * (hourly["battery_kw"] < 0) > 1e-9).any()
    net_kw = hourly["export_kw"] - hourly["import_kw"] + LOAD_KW
    bill = idle_bill(net_kw, LOAD_KW, CHEAP, MARKET, demands=[(11, 1)])
    assert scored.bill_after == pytest.approx(bill, rel=1e-4)
    idle = pvdesigner.evaluate(project.with_values({"battery.kwh": 0}), B).iloc[0]
    assert scored.battery_income_per_year == pytest.approx(idle.bill_after - bill, rel=1e-3)
    for name in ("power", "own_use", "export", "curtailed"):
        column = "energy_mwh" if name == "power" else f"{name}_mwh"
        assert scored[column] == pytest.approx(hourly[f"{name}_kw"].sum() / 1000, rel=1e-3)
    assert scored.battery_cycles == pytest.approx(drawn[drawn > 0].sum() / 90, rel=1e-3)
    assert scored.export_limited_mwh < idle.export_limited_mwh
    saved_kwh = (LOAD_KW - hourly["import_kw"]).sum()  # Also if the battery buys.
    assert scored.load_covered_pct == pytest.approx(100 * saved_kwh / LOAD_KW.sum(), rel=1e-3)
    assert ("battery_bought_mwh" in scored) == bool(more)
    month = pd.date_range("2023", periods=8760, freq="h").month
    for when, kw in (("before", LOAD_KW), ("after", hourly["import_kw"])):
        peaks_kw = pd.Series(kw).groupby(month).max()
        assert scored[f"demand_charge_{when}"] == pytest.approx(11 * peaks_kw.sum(), rel=1e-4)


@pytest.mark.parametrize(
    "terms",
    [
        {"tariff.netting": "year"},
        {"tariff.netting": "month", "tariff.tiers": [{"above_kwh": 3000, "extra_per_kwh": 0.1}]},
        {"costs.price_per_kwh": 0.3, "battery.from_grid": True},
    ],
)
def test_under_other_terms_it_never_raises_the_bill(files, terms):
    money = earned(files["rippled"] | terms, 90 * sun(), 0, 20, 200)

    assert (money.earnings.columns["battery_income_per_year"][1:] > 0).all()
    assert (money.income[1:] >= money.income[0]).all()


def test_a_plain_and_a_leap_year_of_20_minutes_with_a_quarter_hour_load(files, tmp_path):
    one = invented()
    years = pd.concat([one.set_axis(one.index + pd.DateOffset(years=n)) for n in (-2, -1)])
    fine = years.resample("20min").mean().interpolate()
    (path := tmp_path / "fine.csv").write_text(plain(fine.round()), encoding="utf-8")
    place = {f"site.{key}": value for key, value in vars(PLACE).items() if key != "name"}
    terms = {"battery.kwh": 60, "tariff.demand_per_kw_month": 11, "site.time_zone": "off"}
    project = choose_weather(roof(files["rippled"] | terms), path, place).project

    scored, hourly = (
        pvdesigner.evaluate(project, B).iloc[0],
        explain(LayoutProblem(project), B).hourly(),
    )

    assert_sound(hourly, 60, np.inf)
    given_kwh = np.maximum(hourly["battery_kw"], 0) @ hourly["weight_h"]
    assert scored.battery_cycles == pytest.approx(given_kwh / WAY / 60, rel=0.02)


def test_it_is_bought_again_and_what_is_left_of_it_returns():
    project = roof({"battery.kwh": (0, 100), "battery.life_years": 10, "costs.subsidy": 0})

    bare, stored = (pvdesigner.cash_flow(project, A | {"battery_kwh": it}) for it in (0, 50))

    price, paid = 1000 + 400 * 50, (stored.investment - bare.investment).round(6)
    assert paid[paid != 0].to_dict() == {0: price, 10: price, 20: price, 25: -price / 2}
    plain_npv = pvdesigner.evaluate(project.with_values({"battery.kwh": 0}), A).npv[0]
    assert bare.discounted.sum() == pytest.approx(plain_npv, rel=1e-12)


def test_the_typical_day_shows_it_charging_at_noon_and_giving_in_the_evening():
    summer = worth.typical_days(LayoutProblem(roof({"battery.kwh": 60})), B)["Summer"]

    assert summer["battery_kw"][8:14].sum() < 0 < summer["battery_kw"][19]
    assert summer["own_use_kw"][19] > summer["power_kw"][19]


@pytest.mark.parametrize("source", ["toronto-tables", "clear-sky"])
def test_weather_without_real_hours_is_refused(source):
    project = roof({"weather.source": source, "model.cell_temperature": False, "battery.kwh": 10})

    with pytest.raises(InputError, match=r"real hours.*Choose a weather file"):
        pvdesigner.evaluate(project, A)


def test_the_price_below_which_it_would_pay_is_where_it_breaks_even():
    fixed = {f"mounting.{name}": B[name] for name in ("rows", "tilt_deg", "gap_m")}
    project = roof(
        fixed | STEADY | {"battery.kwh_choices": [0, 2, 20, 60], "costs.battery_per_kwh": 900}
    )
    project = project.with_values({"search.first_objective": "npv", "search.population": 20})

    def searched(changes):
        front = pvdesigner.optimize(project.with_values(changes), evaluations=200)
        return front.attrs["verdict"], front.battery_kwh[front.npv.idxmax()]

    verdict, best_kwh = searched({})
    assert verdict.startswith("A battery does not pay at 900 $/kWh. It would below ")
    assert "best case" in verdict
    assert best_kwh == 0
    even = float(verdict.split("below ")[1].split()[0])
    assert searched({"costs.battery_per_kwh": 1.03 * even})[1] == 0
    verdict, best_kwh = searched({"costs.battery_per_kwh": 0.97 * even})
    assert verdict.startswith(f"A battery pays: one of {best_kwh:.1f} kWh")


@needs_poppler
def test_the_report_names_the_battery_the_bill_the_loan_and_the_what_if(cli, tmp_path, qapp):
    terms = "finance.debt_pct=50", "tariff.tiers={above_kwh=300,extra_per_kwh=0.05}"
    words = [word for term in terms for word in ("--set", term)]

    assert cli("report", "house", *words, "--evaluations", 200, "-o", tmp_path / "a.pdf")[0] == 0

    text = Pdf(tmp_path / "a.pdf").text
    phrases = "with a battery of", "A battery pays", "best case", "Bill with the plant", "Tier 1"
    assert [it for it in (*phrases, "debt cover", "The choice ") if it not in text] == []
