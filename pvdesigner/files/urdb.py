"""Copy a tariff of the US Utility Rate Database (URDB), in its JSON format, into a project."""

import json
import math
import os
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.files.project_file import read_text
from pvdesigner.project.model import Project

Rate: TypeAlias = Mapping[str, Any]

_BY_HAND = "Remove it from the file if it does not apply to you, or type the prices by hand."
_PER_MONTH = {"$/month": 1, "$/day": 365 / 12, "$/year": 1 / 12}
_PRICED = {
    *("energyratestructure", "demandratestructure"),
    *(f"{kind}week{days}schedule" for kind in ("energy", "demand") for days in ("day", "end")),
    *("flatdemandstructure", "flatdemandmonths", "fueladjustmentsmonthly"),
    *("fixedchargefirstmeter", "fixedmonthlycharge"),
}
# These say who may have the tariff, when and from whom. So does all text.
_DESCRIPTIVE = (
    *("approved", "is_default", "eiaid", "startdate", "enddate", "latest_update", "revisions"),
    *("peakkw", "voltage", "usenetmetering", "demandwindow", "fixedchargeeaaddl"),
    *("lookbackrange", "lookbackmonths", "coincidentrateschedule"),
)
_UNPRICED = {
    "mincharge": "a minimum charge",
    "minmonthlycharge": "a minimum charge",
    "annualmincharge": "a minimum charge",
    "demandratchetpercentage": "a demand ratchet",
    "lookbackpercent": "a demand ratchet",
    "coincidentratestructure": "a charge on the utility's own peak",
    "demandreactivepowercharge": "a charge for reactive power",
}


def read_tariff(
    project: Project, path: str | os.PathLike[str]
) -> tuple[dict[str, Any], list[Notice]]:
    """Return the keys that replace the project's buying prices. Net metering stays as it is."""
    name = Path(path).name
    try:
        keys = _keys(_the_rate(read_text(Path(path), "tariff")))
        selling = [it for it in project.tariff.periods if it.sell_per_kwh != "off"]
        only_selling = {"buy_per_kwh": "off", "demand_per_kw_month": "off"}
        keys["tariff.periods"][:0] = [it.model_copy(update=only_selling) for it in selling]
        project.with_values(keys)
    except InputError as error:
        raise error.within(name) from None
    notes = []
    if not any(sign in project.costs.currency.upper() for sign in ("$", "USD")):
        fact = f"The prices of {name} are in US dollars, and the project's are not."
        notes.append(Notice("tariff-currency", fact, "Convert them.", "costs.currency"))
    return keys, notes


def _the_rate(text: str) -> Rate:
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"this is not JSON ({error}). Download the tariff again, as JSON."
        ) from None
    rates = content.get("items", [content]) if isinstance(content, dict) else content
    if isinstance(rates, list) and len(rates) > 1:
        raise InputError(
            f"the file holds {len(rates):,} entries. Download one tariff, by its label."
        )
    rate = rates[0] if isinstance(rates, list) and rates else None
    rate = {str(key).lower(): it for key, it in rate.items()} if isinstance(rate, dict) else {}
    if not rate.get("energyratestructure"):
        raise InputError(
            "the file has no energy prices (energyratestructure). Download the tariff from the "
            "Utility Rate Database as JSON, with all its details."
        )
    for key, value in rate.items():
        known = key in _PRICED or key.startswith(_DESCRIPTIVE) or key.endswith(("attrs", "keyvals"))
        if not known and _holds_an_amount(value):
            what = f"is {_UNPRICED[key]}, which" if key in _UNPRICED else "is not known, and so"
            raise InputError(f"the term “{key[:60]}” {what} cannot be priced. {_BY_HAND}")
    return rate


def _holds_an_amount(value: Any) -> bool:
    waiting = [value]
    while waiting:
        if isinstance(entry := waiting.pop(), dict | list):
            waiting += entry.values() if isinstance(entry, dict) else entry
        elif type(entry) in (int, float) and entry:
            return True
    return False


def _keys(rate: Rate) -> dict[str, Any]:
    energy = _structure(rate, "energyratestructure", "kWh")
    schedule = _schedule(rate, "energy", len(energy))
    fuel = _table(rate, "fueladjustmentsmonthly", (12,))[:, None]
    buy = np.round(np.array([_price(tiers[0]) for tiers in energy])[schedule] + fuel, 10)
    usual = Counter(buy.ravel().tolist()).most_common(1)[0][0]
    periods = [
        {**when, "buy_per_kwh": price}
        for price in np.unique(buy[buy != usual]).tolist()
        for when in _periods(buy == price)
    ]
    sell = np.array([_number(tiers[0].get("sell", 0), "sell") for tiers in energy])[schedule]
    for price in np.unique(sell[sell != 0]).tolist():
        periods += [{**when, "sell_per_kwh": price} for when in _periods(sell == price)]

    by_month = np.zeros(12)
    if flat := _demand_prices(rate, "flatdemandstructure"):
        by_month = np.array(flat)[_numbers_of(rate, "flatdemandmonths", (12,), len(flat))]
    all_year = float(by_month[0]) if np.ptp(by_month) == 0 else 0.0
    for price in np.unique(by_month[by_month != all_year]).tolist():
        months = (np.flatnonzero(by_month == price) + 1).tolist()
        periods.append({"months": months, "demand_per_kw_month": price})
    if timed := _demand_prices(rate, "demandratestructure"):
        hours = _schedule(rate, "demand", len(timed))
        for number, price in enumerate(timed):
            charge = {"demand_per_kw_month": price, "name": f"Demand {number + 1}"}
            periods += [when | charge for when in _periods(hours == number) if price]
    return {
        "tariff.buy_per_kwh": usual,
        "tariff.buy_path": "",
        "tariff.periods": periods,
        "tariff.tiers": _tiers([energy[number] for number in np.unique(schedule)]),
        "tariff.demand_per_kw_month": all_year,
        "tariff.fixed_per_month": _fixed_per_month(rate),
    }


def _number(given: Any, term: str) -> float:
    try:
        if math.isfinite(number := float(given)):
            return number
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"“{term}” holds {str(given)[:40]}, which is not a number. Correct it.")


def _is(given: Any, unit: str) -> bool:
    return str(given).strip().lower() == unit.lower()


def _price(tier: Rate) -> float:
    return round(_number(tier.get("rate", 0), "rate") + _number(tier.get("adj", 0), "adj"), 10)


def _structure(rate: Rate, term: str, unit: str) -> list[list[Rate]]:
    """Return each period's tiers."""
    periods = rate.get(term) or []
    if not isinstance(periods, list) or not all(
        isinstance(tiers, list) and tiers and all(isinstance(tier, dict) for tier in tiers)
        for tiers in periods
    ):
        raise InputError(f"“{term}” is not a list of periods with their tiers. Download it again.")
    for tiers in periods:
        for tier in tiers:
            if (len(tiers) > 1 or unit == "kW") and not _is(given := tier.get("unit", unit), unit):
                raise InputError(
                    f"“{term}” has tiers in {str(given)[:20]}, and only those in {unit} a month "
                    f"can be priced. Type the prices of the tier that you are in by hand."
                )
            if unknown := sorted(tier.keys() - {"rate", "adj", "max", "unit", "sell"}):
                raise InputError(
                    f"the term “{unknown[0][:60]}” of “{term}” is not known. {_BY_HAND}"
                )
    return periods


def _demand_prices(rate: Rate, term: str) -> list[float]:
    periods = _structure(rate, term, "kW")
    if any(_price(tier) != _price(tiers[0]) for tiers in periods for tier in tiers):
        raise InputError(
            f"“{term}” has tiers of demand, which cannot be priced. Keep only the tier in which "
            "your peak lies."
        )
    prices = [_price(tiers[0]) for tiers in periods]
    for key in ("flatdemandunit",) if "flat" in term else ("demandrateunit", "demandunits"):
        if any(prices) and not _is(unit := str(rate.get(key, "kW")), "kW"):
            raise InputError(f"“{key}” is {unit[:20]}, and only kW can be priced. {_BY_HAND}")
    return prices


def _tiers(periods: list[list[Rate]]) -> list[dict[str, float]]:
    first, *others = (
        [
            {
                "above_kwh": _number(lower.get("max"), "max"),
                "extra_per_kwh": round(_price(upper) - _price(lower), 10),
            }
            for lower, upper in pairwise(tiers)
            if _price(upper) != _price(lower)
        ]
        for tiers in periods
    )
    if any(other != first for other in others):
        raise InputError(
            "“energyratestructure” has tiers that differ from period to period, which cannot be "
            "priced. Type the prices by hand, with one set of tiers."
        )
    return first


def _table(rate: Rate, term: str, shape: tuple[int, ...]) -> Array:
    try:
        table = np.array(rate.get(term) or np.zeros(shape), float)
    except (TypeError, ValueError, OverflowError):
        table = np.zeros(0)
    if table.shape != shape or not np.isfinite(table).all():
        size = " × ".join(map(str, shape))
        raise InputError(f"“{term}” must hold {size} numbers. Download the tariff again.")
    return table


def _numbers_of(rate: Rate, term: str, shape: tuple[int, ...], periods: int) -> Array:
    """Return a table that names periods."""
    table = _table(rate, term, shape)
    if (periods > 1 and not rate.get(term)) or not np.isin(table, range(periods)).all():
        raise InputError(
            f"“{term}” must name one of the {periods} periods, counted from 0, in each place. "
            "Download the tariff again."
        )
    return table.astype(int)


def _schedule(rate: Rate, kind: str, periods: int) -> Array:
    """Return the period by (weekday or weekend, month, hour)."""
    terms = f"{kind}weekdayschedule", f"{kind}weekendschedule"
    return np.array([_numbers_of(rate, term, (12, 24), periods) for term in terms])


def _periods(holds: Array) -> Iterator[dict[str, Any]]:
    """Describe some places of a schedule in few periods."""
    months = defaultdict(list)
    for month in range(12):
        working, resting = (set(_runs(day)) for day in holds[:, month])
        by_days = {
            "all": working & resting,
            "weekdays": working - resting,
            "weekends": resting - working,
        }
        for days, runs in by_days.items():
            for hours in sorted(runs):
                months[days, hours].append(month + 1)
    return ({"months": it, "days": days, "hours": hours} for (days, hours), it in months.items())


def _runs(day: Array) -> Iterator[tuple[int, int]]:
    for holds, run in groupby(range(24), day.__getitem__):
        if holds:
            hours = list(run)
            yield hours[0], hours[-1] + 1


def _fixed_per_month(rate: Rate) -> float:
    if "fixedchargefirstmeter" not in rate:
        return _number(rate.get("fixedmonthlycharge", 0), "fixedmonthlycharge")
    if (unit := str(rate.get("fixedchargeunits", "$/month")).strip().lower()) not in _PER_MONTH:
        known = ", ".join(_PER_MONTH)
        raise InputError(f"“fixedchargeunits” is {unit[:20]}. Make it one of: {known}.")
    return round(
        _number(rate["fixedchargefirstmeter"], "fixedchargefirstmeter") * _PER_MONTH[unit], 6
    )
