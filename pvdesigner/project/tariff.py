"""The ``tariff`` section: prices that change with the hour and with the years."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ValidationError, model_validator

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

MAX_PERIODS = 1000
ALL_MONTHS = tuple(range(1, 13))
DAYS = {"all": "Every day", "weekdays": "Monday to Friday", "weekends": "Saturday and Sunday"}

_WITH_SERIES = {**ELECTRICAL, "tariff.has_series": (True,)}


def _price(default: Any, label: str, help: str, **details: Any) -> Any:
    return setting(default, label, help, unit="¤/kWh", low=-1e12, high=1e12, **details)


class Period(Section):
    """Hours of the wall clock that have prices of their own."""

    months: tuple[int, ...] = setting(
        ALL_MONTHS, "Months", "January is 1 and December is 12.", low=1, high=12
    )
    days: Literal["all", "weekdays", "weekends"] = setting(
        "all", "Days", "Public holidays count as ordinary days.", choices=DAYS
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

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if self.buy_per_kwh == self.sell_per_kwh == "off":
            raise InputError("this period has no price. Give a buying or a selling price, or both.")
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
    def when_text(self) -> str:
        """When it holds, such as ``Monday to Friday, 16:00 to 21:00, in Jun, Jul``."""
        hours = " to ".join(map(clock_text, self.hours))
        months = sorted(set(self.months))
        names = ", ".join(MONTHS[month - 1][:3] for month in months)
        return f"{DAYS[self.days]}, {hours}" + f", in {names}" * (len(months) < 12)

    def prices_text(self, unit: str) -> str:
        prices = {"buy": self.buy_per_kwh, "sell": self.sell_per_kwh}
        given = (f"{side} at {price:,.12g}" for side, price in prices.items() if price != "off")
        return f"{', '.join(given)} {unit}"


def clock_text(hour: float) -> str:
    return f"{int(hour):02}:{round(hour % 1 * 60):02}"


def _periods(given: Any) -> tuple[Period, ...]:
    given = [given] if isinstance(given, Mapping) else given
    if not isinstance(given, list | tuple):
        raise ValueError("must be a list of periods, each under the heading [[tariff.periods]].")
    if len(given) > MAX_PERIODS:
        raise ValueError(f"has more than {MAX_PERIODS:,} periods. Use a price file instead.")
    return tuple(checked_period(entry, f"tariff.periods[{n}]") for n, entry in enumerate(given, 1))


def checked_period(given: Any, key: str) -> Period:
    """Return a period from its keys, or raise an InputError that calls it ``key``."""
    if not isinstance(given, Mapping | Period):
        raise InputError("must be a table of keys, under the heading [[tariff.periods]].", key)
    try:
        return Period.model_validate(given)
    except ValidationError as error:
        cause = error.errors()[0].get("ctx", {}).get("error")
        if isinstance(cause, InputError):
            raise InputError(cause.reason, key) from None
        raise explain(error, Period, key) from None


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
        when={**WITH_LOAD, "tariff.buy_path": ("",)},
    )
    periods: Annotated[tuple[Period, ...], BeforeValidator(_periods)] = setting(
        (),
        "Time of use",
        "Periods of the day, week and year with prices of their own. A later period wins over an "
        "earlier one.",
        unit="¤/kWh",
        when=ELECTRICAL,
    )
    buy_path: str = _series("Buying price file", "buying", WITH_LOAD)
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
        when={**WITH_LOAD, "tariff.has_buying_series": (True,)},
    )
    buy_escalation_pct_year: float = _escalation("Buying price rise", WITH_LOAD)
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
    def has_series(self) -> bool:
        return bool(self.buy_path or self.sell_path)

    @property
    def by_the_hour(self) -> bool:
        return self.has_series or bool(self.periods)
