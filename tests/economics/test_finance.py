"""Loans and tax, against a calculation year by year and SAM's cash-loan model."""

import numpy as np
import pytest

import pvdesigner
from pvdesigner.base.errors import InputError
from tests.economics.terms import A, B, roof
from tests.sam import sam_model

TERMS = {"inflation_pct": 2.5, "debt_pct": 70, "interest_pct": 5, "loan_years": 18, "tax_pct": 25}
MACRS = [20, 32, 19.2, 11.52, 11.52, 5.76]
COLUMNS = ["interest", "principal", "tax", "equity_flow", "dscr"]


def financed(changes=None, **terms):
    return roof({f"finance.{key}": it for key, it in (TERMS | terms).items()} | (changes or {}))


@pytest.mark.parametrize("written_off", [20, MACRS])
def test_every_column_year_by_year(written_off):
    project = financed(
        {"battery.kwh": 40, "battery.life_years": 10}, depreciation_years=written_off
    )
    years, scored = pvdesigner.cash_flow(project, B), pvdesigner.evaluate(project, B).iloc[0]
    base, battery, inverters = scored.cost - 10_000, 17_000, years.investment[13]
    owed, loss, rows = 0.7 * base, 0, [(0, 0, 0, -0.3 * base, np.nan)]
    annuity = owed * 0.05 / (1 - 1.05**-18)
    shares = [5] * 20 if written_off == 20 else MACRS
    for year, it in years.iloc[1:].iterrows():
        rise, paid = 1.025**year, annuity if year <= 18 else 0
        operating = (it.own_use_value + it.export_value - it.upkeep - it.rent) * rise
        interest = 0.05 * owed if paid else 0
        owed -= paid - interest
        depreciation = base * shares[year - 1] / 100 if year <= len(shares) else 0
        taxable = operating - it.investment * rise - interest - depreciation - loss
        loss, tax = max(-taxable, 0), 0.25 * max(taxable, 0)
        reserve = battery * 1.025 ** (10 if year <= 10 else 20) / 10
        reserve += inverters * 1.025**13 / 13 if year <= 13 else 0
        cover = (operating - reserve) / paid if paid else np.nan
        rows.append(
            (interest, paid - interest, tax, operating - it.investment * rise - tax - paid, cover)
        )

    np.testing.assert_allclose(years[COLUMNS], rows, atol=1e-6)
    flows, covers = np.array(rows)[:, 3:].T
    assert scored.equity_npv == pytest.approx(flows @ (1.06 * 1.025) ** -np.arange(26))
    assert flows @ (1 + scored.equity_irr_pct / 100) ** -np.arange(26) == pytest.approx(0, abs=1e-4)
    assert scored.min_dscr == pytest.approx(np.nanmin(covers))
    np.testing.assert_allclose(years.cash_for_debt, np.nan_to_num(covers) * annuity)
    assert (years.tax[1] == 0) == (written_off == MACRS)


def test_sams_cash_loan_model_agrees_where_no_year_makes_a_loss():
    project = financed({"costs.subsidy": 0, "costs.inverter_replacement_year": "off"})
    years, scored = pvdesigner.cash_flow(project, A), pvdesigner.evaluate(project, A).iloc[0]
    income = (years.own_use_value + years.export_value) * 1.025**years.year
    sam = sam_model("Cashloan").default("PVWattsCommercial")
    values = {
        **{"analysis_period": 25, "inflation_rate": 2.5, "real_discount_rate": 6},
        **{"debt_fraction": 70, "loan_rate": 5, "loan_term": 18},
        **{"federal_tax_rate": [25], "state_tax_rate": [0], "itc_fed_percent": [0]},
        **{"depr_fed_type": 3, "depr_fed_custom": [5] * 20, "depr_sta_type": 0},
        **{"insurance_rate": 0, "property_tax_rate": 0, "salvage_percentage": 0},
        **{"total_installed_cost": scored.cost, "system_capacity": 1, "om_capacity": [0]},
        "om_fixed": [1.025 * years.upkeep[1]],  # SAM's inflation starts in the second year.
        **{"annual_energy_value": income.tolist(), "gen": [1.0] * 8760, "degradation": [0]},
    }
    bills = sam_model("Utilityrate5").from_existing(sam, "PVWattsCommercial")
    bills.SystemOutput.gen = values["gen"]
    bills.execute(0)  # It fills in tables that the loan model insists on.
    for name, value in values.items():
        sam.value(name, value)

    sam.execute(0)

    found = sam.Outputs
    np.testing.assert_allclose(years.interest, found.cf_debt_payment_interest, atol=0.01)
    np.testing.assert_allclose(years.principal, found.cf_debt_payment_principal, atol=0.01)
    np.testing.assert_allclose(years.equity_flow, found.cf_after_tax_cash_flow, rtol=1e-6)
    assert scored.equity_npv == pytest.approx(found.npv, rel=1e-6)


def test_without_loan_and_tax_inflation_changes_nothing():
    scored = pvdesigner.evaluate(financed(debt_pct=0, tax_pct=0, inflation_pct=7), A).iloc[0]

    assert scored.equity_npv == pytest.approx(scored.npv)
    assert 1 + scored.equity_irr_pct / 100 == pytest.approx((1 + scored.irr_pct / 100) * 1.07)
    assert "min_dscr" not in scored


def test_a_project_without_them_shows_none_of_it():
    shown = {*pvdesigner.evaluate(roof(), A), *pvdesigner.cash_flow(roof(), A)}

    assert not [name for name in shown if name.startswith(("equity", "battery", "min_", *COLUMNS))]


def test_the_debt_cover_limits_a_search_for_the_owners_gain():
    aim = {"search.first_objective": "equity-npv", "uncertainty.enabled": True}
    project = financed(aim | {"search.population": 20}, interest_pct=0)
    free = pvdesigner.optimize(project, evaluations=300)
    least = free.min_dscr.median()

    front = pvdesigner.optimize(project.with_values({"limits.dscr": least}), evaluations=300)

    assert free.min_dscr.min() < least <= front.min_dscr.min()
    assert (front.min_dscr_p90 < front.min_dscr).all()
    assert front.sort_values("cost").equity_npv.is_monotonic_increasing


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"loan_years": 30}, "finance.loan_years: a loan of 30 years outlasts.*Shorten"),
        ({"depreciation_years": [60, 60]}, "adds up to 120 %"),
        ({"depreciation_years": 0}, "at least 1 year"),
    ],
)
def test_bad_terms_name_their_remedy(terms, words):
    with pytest.raises(InputError, match=words):
        financed(**terms)
