"""The ``tariff`` section: prices that change with the hour and with the years."""

from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import BeforeValidator, ValidationError, field_validator, model_validator

from pvdesigner.base.errors import InputError
from pvdesigner.base.months import MONTHS
from pvdesigner.project.fields import Auto, Off, Section, setting
from pvdesigner.project.load import (
    ELECTRICAL,
    WITH_LOAD,
    DecimalMark,
    StampClock,
    StampEdge,
    clock_setting,
    decimal_setting,
    stamps_setting,
)
from pvdesigner.project.messages import explain

MAX_ENTRIES = 1000
ALL_MONTHS = tuple(range(1, 13))
DAYS = {"all": "Every day", "weekdays": "Monday to Friday", "weekends": "Saturday and Sunday"}
WEEK = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")

Entry = TypeVar("Entry", bound=Section)

_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAY_NUMBERS = {"all": range(7), "weekdays": range(5), "weekends": range(5, 7)}
_BUYING = {"buys_power": (True,)}
_WITH_SERIES = {**ELECTRICAL, "tariff.has_series": (True,)}


def _price(default: Any, label: str, help: str, **details: Any) -> Any:
    return setting(default, label, help, unit="¤/kWh", low=-1e12, high=1e12, **details)


def _demand(default: Any, help: str, **details: Any) -> Any:
    unit = "¤/kW per month"
    return setting(default, "Demand charge", help, unit=unit, low=0, high=1e12, **details)


class Period(Section):
    """Hours of the wall clock that have prices of their own."""

    months: tuple[int, ...] = setting(
        ALL_MONTHS, "Months", "January is 1 and December is 12.", low=1, high=12
    )
    days: Literal["all", "weekdays", "weekends"] | tuple[str, ...] = setting(
        "all",
        "Days",
        "Also a list, such as mon, sat. Public holidays count as ordinary days.",
        choices=DAYS,
    )
    hours: tuple[float, float] = setting(
        (0.0, 24.0),
        "Hours",
        "From the first up to the second. They may pass midnight, as from 22 to 6.",
        unit="h",
        low=0,
        high=24,
        wraps=True,
    )
    buy_per_kwh: float | Off = _price("off", "Buying price", "What a kWh of own use saves.")
    sell_per_kwh: float | Off = _price("off", "Selling price", "What an exported kWh earns.")
    demand_per_kw_month: float | Off = _demand(
        "off", "The price of each month's highest purchase within these hours."
    )
    name: str = setting("", "Name", "Periods of the same name share one demand charge.")

    @field_validator("days", mode="before")
    @classmethod
    def _days_of_the_week(cls, given: Any) -> Any:
        if isinstance(given, str) and given.strip().lower() in DAYS:
            return given
        names = given.split(",") if isinstance(given, str) else given
        if not isinstance(names, list | tuple) or not names:
            raise ValueError("names no day. Give “all”, “weekdays”, “weekends” or a list of days.")
        return tuple(sorted({_day(name) for name in names}, key=WEEK.index))

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if self.buy_per_kwh == self.sell_per_kwh == self.demand_per_kw_month == "off":
            raise InputError(
                "this period has no price. Give a buying price, a selling price or a demand charge."
            )
        if not self.months:
            raise InputError("this period has no months. List some, from 1 to 12.")
        if self.hours[0] == self.hours[1] or self.hours == (24, 0):
            raise InputError(
                "this period ends when it starts. Give two different hours, or 0 and 24 for the "
                "whole day."
            )
        if any(hour % 0.25 for hour in self.hours):
            raise InputError(
                "this period does not start and end on a quarter of an hour. Write 16:30 as 16.5."
            )
        return self

    @property
    def day_numbers(self) -> list[int]:
        """Monday is 0."""
        days = self.days
        return list(_DAY_NUMBERS[days] if isinstance(days, str) else map(WEEK.index, days))

    @property
    def when_text(self) -> str:
        """When it holds, such as ``Monday to Friday, 16:00 to 21:00, in Jun, Jul``."""
        days = DAYS[self.days] if isinstance(self.days, str) else ", ".join(self.days).title()
        text = f"{days}, {' to '.join(map(clock_text, self.hours))}"
        months = [MONTHS[month - 1][:3] for month in sorted(set(self.months))]
        return f"{text}, in {', '.join(months)}" if len(months) < 12 else text

    def text(self, currency: str) -> str:
        """Return all of it in words."""
        prices = (
            ("buy at", self.buy_per_kwh, "kWh"),
            ("sell at", self.sell_per_kwh, "kWh"),
            ("demand at", self.demand_per_kw_month, "kW"),
        )
        given = (f"{what} {it:,.12g} {currency}/{per}" for what, it, per in prices if it != "off")
        return f"{self.when_text}: {', '.join(given)}" + (f" ({self.name})" if self.name else "")


class Tier(Section):
    """A higher or lower price for much use."""

    above_kwh: float = setting(
        1000.0, "Above", "The purchases of one month.", unit="kWh", low=0, high=1e12
    )
    extra_per_kwh: float = _price(0.0, "Extra", "What each further kWh costs on top.")

    def text(self, currency: str) -> str:
        return (
            f"Above {self.above_kwh:,.12g} kWh a month: {self.extra_per_kwh:+,.12g} {currency}/kWh"
        )


def _day(given: Any) -> str:
    word = str(given).strip().lower()
    for short, name in zip(WEEK, _DAY_NAMES, strict=True):
        if len(word) > 1 and name.startswith(word):
            return short
    raise ValueError(
        f"“{word[:20]}” is not a day. Give “all”, “weekdays”, “weekends” or a list of: "
        f"{', '.join(WEEK)}."
    )


def clock_text(hour: float) -> str:
    return f"{int(hour):02}:{round(hour % 1 * 60):02}"


def _entries(kind: type[Entry], key: str, given: Any) -> tuple[Entry, ...]:
    given = [given] if isinstance(given, Mapping) else given
    if not isinstance(given, list | tuple):
        raise ValueError(f"must be a list, with each entry under the heading [[{key}]].")
    if len(given) > MAX_ENTRIES:
        raise ValueError(f"has more than {MAX_ENTRIES:,} entries. Use a price file instead.")
    return tuple(checked_entry(kind, entry, f"{key}[{n}]") for n, entry in enumerate(given, 1))


def checked_entry(kind: type[Entry], given: Any, key: str) -> Entry:
    """Return a period or a tier from its keys, or raise an InputError that calls it ``key``."""
    if not isinstance(given, Mapping | kind):
        heading = key.partition("[")[0]
        raise InputError(f"must be a table of keys, under the heading [[{heading}]].", key)
    try:
        return kind.model_validate(given)
    except ValidationError as error:
        cause = error.errors()[0].get("ctx", {}).get("error")
        if isinstance(cause, InputError):
            raise InputError(cause.reason, key) from None
        raise explain(error, kind, key) from None


_PERIODS = BeforeValidator(partial(_entries, Period, "tariff.periods"))
_TIERS = BeforeValidator(partial(_entries, Tier, "tariff.tiers"))


def _factor(label: str, when: Mapping[str, tuple[object, ...]]) -> Any:
    help = "Each price in the file is multiplied by this, as for a tax or a share of the market."
    return setting(1.0, label, help, low=0, high=1e6, advanced=True, when=when)


def _escalation(label: str, when: Mapping[str, tuple[object, ...]]) -> Any:
    help = (
        "The yearly rise of this price above inflation. A price that is fixed in money needs a "
        "negative rate."
    )
    return setting(0.0, label, help, unit="% per year", low=-50, high=50, when=when)


def _series(label: str, side: str, when: Mapping[str, tuple[object, ...]]) -> Any:
    help = (
        "Nine months or more of prices, by the hour or finer, with dates or as one bare column. "
        f"It replaces the flat {side} price and the periods' {side} prices."
    )
    return setting("", label, help, path=True, when=when)


def _column(label: str) -> Any:
    help = "The name or number of the prices' column, or the label of their rows. Empty finds it."
    return setting("", label, help, advanced=True, when=_WITH_SERIES)


class Tariff(Section):
    buy_per_kwh: float = _price(
        0.20,
        "Buying price",
        "What a kWh of own use saves, without fixed and demand charges. The default is "
        "illustrative.",
        when=_BUYING,
        overridden_by=("tariff.buy_path",),
    )
    periods: Annotated[tuple[Period, ...], _PERIODS] = setting(
        (),
        "Time of use",
        "Periods of the day, week and year with prices of their own. A later period wins over an "
        "earlier one.",
        unit="¤/kWh",
        when=ELECTRICAL,
    )
    demand_per_kw_month: float = _demand(
        0.0,
        "The price of each month's highest purchase, as a mean over one step of the load. The "
        "demand charges of periods come on top.",
        when=_BUYING,
    )
    tiers: Annotated[tuple[Tier, ...], _TIERS] = setting(
        (),
        "Tiers",
        "What each kWh costs on top once a month's purchases pass an amount. Tiers add up.",
        unit="¤/kWh",
        advanced=True,
        when=WITH_LOAD,
    )
    fixed_per_month: float = setting(
        0.0,
        "Fixed charge",
        "It is part of the bill with and without a plant, so it changes no design.",
        unit="¤/month",
        low=0,
        high=1e12,
        advanced=True,
        when=WITH_LOAD,
    )
    netting: Literal["none", "month", "year"] = setting(
        "none",
        "Net metering",
        "Exported kWh cancel those bought at the same price in the same month or year. What is "
        "left earns the selling price.",
        choices={"none": "None", "month": "Within each month", "year": "Within each year"},
        when=WITH_LOAD,
    )
    buy_path: str = _series("Buying price file", "buying", _BUYING)
    sell_path: str = _series("Selling price file", "selling", ELECTRICAL)
    series_unit: Literal["auto", "per_kwh", "per_mwh", "cents_per_kwh"] = setting(
        "auto",
        "Price files' unit",
        "The amount of energy that each price in the files is for.",
        choices={
            "auto": "As the file says",
            "per_kwh": "Per kWh",
            "per_mwh": "Per MWh",
            "cents_per_kwh": "Cents per kWh",
        },
        when=_WITH_SERIES,
    )
    buy_adder_per_kwh: float = _price(
        0.0,
        "Buying fees",
        "Network fees and levies, added to each price in the buying price file.",
        when={**_BUYING, "tariff.has_buying_series": (True,)},
    )
    buy_factor: float = _factor("Buying factor", {**_BUYING, "tariff.has_buying_series": (True,)})
    sell_factor: float = _factor(
        "Selling factor", {**ELECTRICAL, "tariff.has_selling_series": (True,)}
    )
    buy_escalation_pct_year: float = _escalation("Buying price rise", _BUYING)
    sell_escalation_pct_year: float = _escalation("Selling price rise", ELECTRICAL)
    curtail: bool = setting(
        True,
        "Export nothing at negative prices",
        "Turn the inverters down to the site's own load while the selling price is below zero.",
        advanced=True,
        when={**ELECTRICAL, "tariff.by_the_hour": (True,)},
    )
    buy_column: str = _column("Buying column")
    sell_column: str = _column("Selling column")
    stamps: StampEdge = stamps_setting("Price stamps", _WITH_SERIES)
    clock: StampClock = clock_setting("Price clock", _WITH_SERIES)
    decimal_mark: DecimalMark = decimal_setting("Price decimal mark", _WITH_SERIES)
    calendar_year: int | Auto = setting(
        "auto",
        "Calendar year",
        "Gives the weekdays and clock changes, unless a file with dates does. Left automatic, a "
        "meter file without dates is placed by its weekends; otherwise the year is 2018, which "
        "starts on a Monday.",
        choices={"auto": "automatic"},
        low=1970,
        high=2100,
        advanced=True,
        when={**ELECTRICAL, "values_by_the_hour": (True,)},
    )

    @property
    def has_buying_series(self) -> bool:
        return bool(self.buy_path)

    @property
    def has_selling_series(self) -> bool:
        return bool(self.sell_path)

    @property
    def has_demand_charge(self) -> bool:
        prices = self.demand_per_kw_month, *(period.demand_per_kw_month for period in self.periods)
        return any(price not in ("off", 0) for price in prices)

    @property
    def has_monthly_terms(self) -> bool:
        """Whether a kWh's worth depends on the others of its month."""
        return self.has_demand_charge or bool(self.tiers) or self.netting != "none"

    @property
    def has_series(self) -> bool:
        return bool(self.buy_path or self.sell_path)

    @property
    def by_the_hour(self) -> bool:
        return self.has_series or bool(self.periods)
