"""The ``finance`` section: the owner's loan and tax, in money of the day."""

from typing import Any

from pydantic import field_validator

from pvdesigner.base.errors import InputError
from pvdesigner.project.fields import Section, setting
from pvdesigner.project.load import ELECTRICAL

_BORROWING = {"has_loan": (True,)}


class Finance(Section):
    debt_pct: float = setting(
        0.0,
        "Loan",
        "The share of the cost, less any subsidy, that is borrowed.",
        unit="%",
        low=0,
        high=100,
        when=ELECTRICAL,
    )
    interest_pct: float = setting(
        6.0,
        "Interest",
        "The rate that the lender quotes, which includes inflation.",
        unit="%",
        low=0,
        high=100,
        when=_BORROWING,
    )
    loan_years: int = setting(
        15,
        "Term of the loan",
        "It is repaid in equal payments at the end of each year.",
        unit="years",
        low=1,
        high=100,
        when=_BORROWING,
    )
    tax_pct: float = setting(
        0.0,
        "Tax on profit",
        "Savings on the bill count as income. Losses are carried forward.",
        unit="%",
        low=0,
        high=100,
        when=ELECTRICAL,
    )
    depreciation_years: int | tuple[float, ...] = setting(
        20,
        "Depreciation",
        "The years over which the cost less subsidy is written off in equal parts, or a list of "
        "the percentages for each year.",
        low=0,
        high=100,
        when={**ELECTRICAL, "finance.is_taxed": (True,)},
    )
    inflation_pct: float = setting(
        0.0,
        "Inflation",
        "It raises all later income and costs, but not the loan's payments or the depreciation.",
        unit="% per year",
        low=-20,
        high=100,
        when={**ELECTRICAL, "finance.in_use": (True,)},
    )

    @field_validator("depreciation_years")
    @classmethod
    def _writes_off_at_most_all(cls, given: Any) -> Any:
        if not given:
            raise ValueError("writes nothing off. Give at least 1 year, or a list of percentages.")
        if isinstance(given, tuple) and sum(given) > 100.1:
            raise ValueError(
                f"adds up to {sum(given):g} %. Give percentages of at most 100 in all."
            )
        return given

    @property
    def is_taxed(self) -> bool:
        return self.tax_pct > 0

    @property
    def in_use(self) -> bool:
        return bool(self.debt_pct or self.tax_pct or self.inflation_pct)

    @property
    def written_off(self) -> tuple[float, ...]:
        """The share of the cost for each year from the first."""
        given = self.depreciation_years
        return (1 / given,) * given if isinstance(given, int) else tuple(it / 100 for it in given)

    def check_loan(self, lifetime_years: int) -> None:
        if self.loan_years > lifetime_years:
            raise InputError(
                f"a loan of {self.loan_years} years outlasts the plant's life of {lifetime_years}. "
                "Shorten the loan, or lengthen costs.lifetime_years.",
                "finance.loan_years",
            )
