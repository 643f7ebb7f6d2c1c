"""The owner's view of a cash flow: after a loan and tax, in money of the day."""

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.items import Account
from pvdesigner.economics.cash_flow import CashFlow, rate_of_return_pct, times
from pvdesigner.project.finance import Finance


class Equity:
    """Its tables have a row for each design and a column for each year from 0."""

    def __init__(self, flow: CashFlow, terms: Finance) -> None:
        self._flow, self._terms, years = flow, terms, np.arange(flow.life.years + 1)
        self._inflation = (1 + terms.inflation_pct / 100) ** years
        invested = flow.paid(Account.CAPITAL, Account.SUBSIDY)[:, :1]
        loan = invested * terms.debt_pct / 100
        interest, principal = _annuity(terms.interest_pct / 100, terms.loan_years, years)
        self.interest, self.principal = loan * interest, loan * principal
        before_loan = flow.flows * self._inflation
        written_off = np.r_[0, terms.written_off, np.zeros(len(years))][: len(years)]
        taxable = before_loan * (years > 0) - self.interest - invested * written_off
        # With losses carried forward, all that was ever taxed is the peak of the running profit.
        taxed = np.maximum.accumulate(taxable.cumsum(axis=1), axis=1)
        self.tax = terms.tax_pct / 100 * np.diff(taxed, prepend=0)
        self.flows = before_loan + loan * (years == 0) - self.interest - self.principal - self.tax

    def dscr(self) -> Array:
        """Return the debt service cover ratio, which is NaN while nothing is owed."""
        payment = self.interest + self.principal
        return self._for_debt() / np.where(payment > 0, payment, np.nan)

    def _for_debt(self) -> Array:
        """Return the cash that is available for debt service."""
        flow = self._flow
        operating = (flow.income - flow.paid(Account.UPKEEP, Account.RENT)) * self._inflation
        return operating - self._reserve()

    def _reserve(self) -> Array:
        """Save for each replacement in equal parts, since that equipment was last bought."""
        reserve = np.zeros_like(self.flows)
        for item in self._flow.items:
            if item.account is Account.REPLACEMENT and item.years:
                for last, due in zip((0, *item.years), item.years, strict=False):
                    price = np.maximum(item.amount, 0) * self._inflation[due]
                    reserve[:, last + 1 : due + 1] += price[:, None] / (due - last)
        return reserve

    def columns(self) -> Columns:
        columns = {
            "equity_npv": times(self.flows, self._flow.life.discounts / self._inflation),
            "equity_irr_pct": rate_of_return_pct(self.flows),
        }
        if self._terms.debt_pct:
            columns["min_dscr"] = np.fmin.reduce(self.dscr(), axis=1, initial=np.inf)
        return columns

    def table(self) -> Columns:
        """Return the years of the first design."""
        owed = self.interest[0] + self.principal[0] > 0
        return {
            "interest": self.interest[0],
            "principal": self.principal[0],
            "tax": self.tax[0],
            "equity_flow": self.flows[0],
            "dscr": self.dscr()[0],
            "cash_for_debt": np.where(owed, self._for_debt()[0], 0),
        }


def _annuity(rate: float, term: int, years: Array) -> tuple[Array, Array]:
    """Return each year's interest and repayment on a loan of 1."""
    running = (years > 0) & (years <= term)
    payment = 1 / np.sum((1 + rate) ** -np.arange(1.0, term + 1))
    principal = payment * (1 + rate) ** (years - term - 1.0) * running
    return payment * running - principal, principal
