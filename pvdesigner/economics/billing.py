"""The year as equal steps in order, and the terms of a bill that look at a whole month."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.economics.connection import Connection
from pvdesigner.economics.market import hours_of
from pvdesigner.physics.metering.readings import Steps
from pvdesigner.project.tariff import Tariff
from pvdesigner.timeseries.calendar import (
    DAY_S,
    DAYS,
    HOUR_S,
    PER_DAY,
    QUARTER_S,
    QUARTERS,
    Calendar,
    is_leap_day,
)

_SHORTEST_STEP_S = 60


class Usage(NamedTuple):
    """A year's kWh and their value, by (designs, months, price periods)."""

    bought: Array
    sold: Array
    paid: Array
    earned: Array
    peaks: Array
    """The highest kWh bought in one step of the load, by (designs, months, bands)."""


class Billing:
    """Its steps are as long as the weather, the load and the prices allow, up to an hour."""

    records: Array
    """(years, steps): the weather record of each step, or -1."""
    covers: Array
    """(charges, bands): true where a demand charge holds."""
    demand_prices: Array
    """For each kW."""

    def __init__(self, tariff: Tariff, connection: Connection) -> None:
        self._tariff, market = tariff, connection.market
        # Months follow standard time, so that each has whole days.
        month = (market.calendar.dates.astype("M8[M]").astype(int) % 12 + 1).repeat(PER_DAY)
        self.demand_prices, holds = _demand_charges(tariff, market.calendar, month)
        self.covers, band = _bands(holds)
        period = np.zeros(QUARTERS, int)
        if tariff.netting != "none" and not tariff.buy_path:
            period = np.unique(market.buy_per_kwh, return_inverse=True)[1]

        records, slot_s = _records_by_slot(connection)
        terms = market.load_kw, market.buy_per_kwh, market.sell_per_kwh, band, month
        self.step_s = slot_s
        if slot_s == QUARTER_S:
            self.step_s *= _constant_run(*terms, *records)
        self.records = records[:, :: self.step_s // slot_s]
        self.quarters = np.arange(self.records.shape[1]) * self.step_s // QUARTER_S
        at, exports = self.quarters, ~market.curtailed
        self.steps = Steps(
            load=(market.load_kw[at] * self.step_h).astype(np.float32),
            buy=market.buy_per_kwh[at].astype(np.float32),
            sell=(market.sell_per_kwh * exports)[at].astype(np.float32),
            exports=exports[at].astype(np.float32),
            period=period[at].astype(np.int32),
            band=band[at].astype(np.int32),
            months=np.searchsorted(month[at], np.arange(1, 14)),
            window=max(QUARTER_S * _constant_run(market.load_kw, band) // self.step_s, 1),
            export_limit=float(connection.export_limit_kw * self.step_h),
        )
        self.periods = int(period.max()) + 1

    @property
    def step_h(self) -> float:
        return self.step_s / HOUR_S

    def marginal_prices(self, buying: float, selling: float) -> Iterator[tuple[Array, Array]]:
        """Yield what a further kWh may be worth in each step, bought and sold, at scaled prices.

        The tier is that of half a month's load. Under netting, an export may earn either price.
        """
        steps, tariff = self.steps, self._tariff
        half_kwh = steps.load.sum() / 24
        extra = sum(tier.extra_per_kwh for tier in tariff.tiers if tier.above_kwh < half_kwh)
        buy = (steps.buy.astype(float) + extra) * buying
        yield buy, steps.sell.astype(float) * selling
        if tariff.netting != "none" and half_kwh:
            yield buy, buy

    def demand_charges(self, usage: Usage) -> Array:
        peaks_kw = usage.peaks / (self.steps.window * self.step_h)
        total = np.zeros(len(peaks_kw))
        for price, bands in zip(self.demand_prices, self.covers, strict=True):
            total += price * peaks_kw[:, :, bands].max(axis=2, initial=0).sum(axis=1)
        return total

    def charges(self, usage: Usage) -> tuple[Array, Array]:
        """Return what demand, tiers and netting add to the bill, at buying and selling prices."""
        buying, selling = self.demand_charges(usage), np.zeros(len(usage.peaks))
        bought = usage.bought
        if self._tariff.netting != "none":
            over = 1 if self._tariff.netting == "year" else ()
            purchases, sales, paid, earned = (it.sum(axis=over, keepdims=True) for it in usage[:4])
            netted = np.minimum(purchases, sales)
            buying -= (paid * netted / np.maximum(purchases, 1e-30)).sum(axis=(1, 2))
            selling += (earned * netted / np.maximum(sales, 1e-30)).sum(axis=(1, 2))
            bought = self._left_after_netting(usage)
        for tier in self._tariff.tiers:
            beyond = np.maximum(bought.sum(axis=2) - tier.above_kwh, 0)
            buying += tier.extra_per_kwh * beyond.sum(axis=1)
        return buying, selling

    def _left_after_netting(self, usage: Usage) -> Array:
        """Return the kWh that tiers count. A surplus goes to the next months, round the year."""
        left = usage.bought - usage.sold
        if self._tariff.netting == "year" and self._tariff.tiers:
            for month in [*range(12), *range(11)]:
                surplus = np.minimum(left[:, month], 0)
                left[:, month] -= surplus
                left[:, (month + 1) % 12] += surplus
        return np.maximum(left, 0)


def _demand_charges(tariff: Tariff, calendar: Calendar, month: Array) -> tuple[Array, Array]:
    """Return each charge's price, and the quarter hours in which it holds."""
    charges: dict[tuple[object, float], Array] = {}
    if tariff.demand_per_kw_month:
        charges[None, tariff.demand_per_kw_month] = np.ones(QUARTERS, bool)
    for number, period in enumerate(tariff.periods):
        if (price := period.demand_per_kw_month) != "off" and price > 0:
            key = period.name.strip().lower() or number, price
            charges[key] = hours_of(period, calendar, month) | charges.get(key, False)
    prices = np.array([price for _, price in charges], float)
    return prices, np.array(list(charges.values()), bool).reshape(-1, QUARTERS)


def _bands(holds: Array) -> tuple[Array, Array]:
    """Number the quarter hours by the charges that hold in them, and say which those are."""
    band = np.zeros(QUARTERS, int)
    for charge in holds:
        band = np.unique(2 * band + charge, return_inverse=True)[1]
    return np.ascontiguousarray(holds[:, np.unique(band, return_index=True)[1]]), band


def _constant_run(*series: Array) -> int:
    """Return for how many quarter hours, 4, 2 or 1, all of these stay the same."""
    return next(n for n in (4, 2, 1) if all((it == it[::n].repeat(n)).all() for it in series))


def _records_by_slot(connection: Connection) -> tuple[Array, int]:
    """Lay the weather over the calendar, once for each of its years, and return the slots' length.

    29 February is left out, and a year's gaps take the records of the year before.
    """
    weather = connection.weather
    slot_s = math.gcd(round(weather.step_h * HOUR_S), QUARTER_S)
    if slot_s < _SHORTEST_STEP_S:
        raise InputError(
            f"a battery, demand charges, tiers and net metering need weather in whole minutes, and "
            f"this has a record every {weather.step_h * HOUR_S:g} s. Average it to minutes.",
            "weather.path",
        )
    used = np.flatnonzero(~is_leap_day(weather.local_time))
    parts = [
        (slots, used, share * np.ones(len(used))) for slots, share in connection.slots(used, slot_s)
    ]
    slots, records, shares = map(np.concatenate, zip(*parts, strict=True))
    slots, records = slots[shares > 0], records[shares > 0]
    order, count = np.lexsort((records, slots)), DAYS * DAY_S // slot_s
    held = np.bincount(slots, minlength=count)
    years = np.arange(max(round(held.mean()), 1))[:, None]
    places = held.cumsum() - held + np.minimum(years, held - 1)
    return np.where(held > 0, records[order][places], -1), slot_s
