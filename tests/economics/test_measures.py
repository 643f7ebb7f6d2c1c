import numpy as np
import pytest

from pvdesigner.base.items import Account, Item
from pvdesigner.economics.cash_flow import CashFlow, Earnings, Tally
from pvdesigner.economics.life import Life
from tests.sam import sam_model


def plant(years, rate, degradation, price, *more):
    """A million spent, 15,000 a year of upkeep and 1.5 GWh at a flat price."""
    life = Life(years, rate, degradation)
    kwh = 1.5e6 * life.levels[None]
    earnings = Earnings(Tally(kwh, kwh, 0 * kwh, kwh, 0 * kwh, price * kwh), life.spread)
    cost = Item("Plant", Account.CAPITAL, np.array([1e6]))
    return CashFlow(life, earnings, (cost, Item("Upkeep", Account.UPKEEP, np.array([15e3])), *more))


@pytest.mark.parametrize(
    ("rate", "degradation", "expected"),
    [(0.06, 0, 0.062151), (0.06, 0.005, 0.065104), (0, 0, 0.036667)],
)
def test_lcoe_meets_the_check_values(rate, degradation, expected):
    assert plant(25, rate, degradation, 0.1).lcoe() == pytest.approx(expected, abs=5e-7)


def test_lcoe_agrees_with_sams_fixed_charge_rate_model():
    sam = sam_model("Lcoefcr").new()
    sam.SimpleLCOE.assign(
        {
            "annual_energy": 1.5e6,
            "capital_cost": 1e6,
            "fixed_operating_cost": 15_000,
            "variable_operating_cost": 0,
            "fixed_charge_rate": 0.08 / (1 - 1.08**-30),
        }
    )
    sam.execute(0)

    assert plant(30, 0.08, 0, 0.1).lcoe() == pytest.approx(sam.Outputs.lcoe_fcr, rel=1e-6)


@pytest.mark.parametrize("degradation", [0, 0.005, 0.06])
def test_npv_and_payback_agree_with_a_ledger(degradation):
    flows = [0.11 * 1.5e6 * max(1 - degradation * year, 0) - 15_000 for year in range(25)]
    npv = sum(flow / 1.06 ** (year + 1) for year, flow in enumerate(flows)) - 1e6
    payback = np.interp(1e6, np.cumsum([0, *flows[:14]]), np.arange(15))

    finance = plant(25, 0.06, degradation, 0.11)

    assert finance.npv() == pytest.approx(npv)
    assert finance.payback_years() == pytest.approx(payback)


@pytest.mark.parametrize("price", [0, 0.01, 0.02, 0.035])
def test_a_plant_that_earns_too_little_in_its_life_never_pays_back(price):
    assert plant(25, 0.06, 0.005, price).payback_years() == np.inf


def test_payback_waits_until_the_running_sum_stays_above_zero():
    """150,000 a year repays a million in the 7th year, and 275,000 in the 8th undoes that."""
    inverters = Item("Inverters", Account.REPLACEMENT, np.array([275e3]), (8,))

    assert plant(25, 0.06, 0, 0.11, inverters).payback_years() == pytest.approx(8.5)
    assert plant(8, 0.06, 0, 0.11, inverters).payback_years() == np.inf
