"""One calendar for weather, load and prices: 365 days of quarter hours in standard time."""

from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.months import MONTHS
from pvdesigner.base.time_zones import zone

QUARTER_S, HOUR_S, DAY_S = 900, 3600, 86_400
PER_DAY, DAYS = 96, 365
QUARTERS = DAYS * PER_DAY
DAY = np.timedelta64(1, "D")
_MONTH_STARTS = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])


@dataclass(frozen=True)
class Clock:
    """A site's wall clock. Times are seconds since 1970, as the named clock counts them."""

    time_zone: str
    """An IANA name, or ``off`` for ``utc_offset_h`` all year."""
    utc_offset_h: float

    def offset_s(self, utc_s: Array) -> Array:
        """Return the wall clock minus UTC at each instant."""
        if self.time_zone == "off":
            return np.full(np.shape(utc_s), round(self.utc_offset_h * HOUR_S))
        # Ask for each day's start and end, and for single instants only where those differ.
        days, day_of = np.unique(utc_s // DAY_S, return_inverse=True)
        before, after = (self._asked((days + end) * DAY_S) for end in (0, 1))
        offsets, changing = before[day_of], (before != after)[day_of]
        offsets[changing] = self._asked(utc_s[changing])
        return offsets

    def standard_offset_s(self, near_s: int) -> int:
        """Return standard time minus UTC, in the year around an instant."""
        return int(self.offset_s(near_s + DAY_S * np.array([-91, 91, -182, 0])).min())

    def _asked(self, utc_s: Array) -> Array:
        rules, epoch = zone(self.time_zone), datetime(1970, 1, 1, tzinfo=UTC)
        times = (epoch + since for since in utc_s.astype("m8[s]").tolist())
        offsets = [time.astimezone(rules).utcoffset() for time in times]
        return np.array(offsets, "m8[s]").astype(np.int64)


@dataclass(frozen=True, eq=False)
class Calendar:
    """The real dates that stand for 1 January to 31 December. They may be of two years."""

    dates: Array
    clock: Clock

    @cached_property
    def standard_offset_s(self) -> int:
        """Standard time minus UTC. A weather file may keep another offset, such as none."""
        return self.clock.standard_offset_s(int(self.dates.astype("M8[s]").astype(np.int64).mean()))

    @cached_property
    def wall_time(self) -> Array:
        """What the wall clock shows in the middle of each quarter hour (datetime64)."""
        start_s = self.dates.astype("M8[s]").astype(np.int64)
        standard_s = (start_s[:, None] + (np.arange(PER_DAY) * QUARTER_S + QUARTER_S // 2)).ravel()
        utc_s = standard_s - self.standard_offset_s
        return (utc_s + self.clock.offset_s(utc_s)).astype("M8[s]")

    @cached_property
    def hour(self) -> Array:
        """0 to 24 by the wall clock, for each quarter hour."""
        return self.wall_time.astype(np.int64) % DAY_S / HOUR_S

    @cached_property
    def weekday(self) -> Array:
        """Monday is 0."""
        return weekday(self.wall_time)

    @cached_property
    def month(self) -> Array:
        """January is 1."""
        return self.wall_time.astype("M8[M]").astype(np.int64) % 12 + 1

    def between(self, first_h: float, second_h: float) -> Array:
        """Mark the quarter hours from one hour up to another, which may be past midnight."""
        started, unfinished = self.hour >= first_h, self.hour < second_h
        return started & unfinished if first_h < second_h else started | unfinished


def weekday(time: Array) -> Array:
    return (time.astype("M8[D]").astype(np.int64) + 3) % 7


def day_number(time: Array) -> Array:
    """Return 0 to 364 by month and day. 29 February counts as the 28th."""
    month = time.astype("M8[M]")
    day = (time.astype("M8[D]") - month).astype(np.int64)
    return _MONTH_STARTS[month.astype(np.int64) % 12] + day - is_leap_day(time)


def is_leap_day(time: Array) -> Array:
    month = time.astype("M8[M]")
    day = (time.astype("M8[D]") - month).astype(np.int64)
    return (month.astype(np.int64) % 12 == 1) & (day == 28)


def year_before(end: np.datetime64) -> Array:
    """Return the 365 dates before the day ``end``, 29 February aside, from January to December."""
    dates = end.astype("M8[D]") - np.arange(1, DAYS + 2) * DAY
    dates = dates[~is_leap_day(dates)][:DAYS]
    return dates[np.argsort(day_number(dates))]


def dates_of_year(year: int) -> Array:
    return year_before(np.datetime64(str(year + 1)))


def day_text(seconds: int | np.integer, *, year: bool = True) -> str:
    """Return the day of a stamp, such as ``21 June 2024``, in English under any locale."""
    day = np.datetime64(int(seconds), "s").astype("datetime64[D]").item()
    return f"{day.day} {MONTHS[day.month - 1]}" + (f" {day.year}" if year else "")
