"""Stamps of a wall clock, which skips an hour in spring and repeats one in autumn."""

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.timeseries.calendar import DAY_S, HOUR_S, Clock
from pvdesigner.timeseries.stamps.columns import PERIODS_PER_DAY

_WEEKS_S = 28 * DAY_S


def from_wall_clock(wall_s: Array, clock: Clock, *, surely: bool) -> tuple[Array | None, Array]:
    """Return UTC for stamps of a wall clock, or None if they keep standard time; and those kept.

    In the repeated autumn hour the first row of a stamp is summer time and the second is not.
    """
    before, after = (clock.offset_s(wall_s + days * DAY_S) for days in (-1, 1))
    # The change itself may be stamped by either clock, so each may be a second past its time.
    fits_before = clock.offset_s(wall_s - before - 1) == before
    fits_after = clock.offset_s(wall_s - after) == after
    repeated = np.ones(len(wall_s), bool)
    repeated[np.unique(wall_s, return_index=True)[1]] = False
    second_time = repeated & fits_after & (before > after)
    # A stamp that stands alone at the end of the repeated hour is past it.
    alone = ~np.isin(wall_s, wall_s[repeated]) & (clock.offset_s(wall_s - before) != before)
    utc_s = wall_s - np.where(~fits_before | second_time | (alone & fits_after), after, before)

    # One instant has two names in spring, such as 02:00 and 03:00. A wall clock uses one.
    spring = before < after
    old_name = spring & fits_before & (clock.offset_s(wall_s - before) == after)
    twice = old_name & np.isin(wall_s + after - before, wall_s)
    skipped = twice | (spring & ~fits_before & ~fits_after)
    if skipped.any() and not (surely or second_time.any()):
        return None, np.ones(len(wall_s), bool)
    return utc_s, ~skipped


def routine_shows(seconds: Array, values: Array, clock: Clock) -> str | None:
    """Return the clock, ``local`` or ``standard``, that the values' daily routine points to.

    People keep their hours by the wall clock. So in the weeks around a change, a routine stays
    where it is in a file that follows that clock, and moves by an hour in one that does not.
    """
    before, now, after = (clock.offset_s(seconds + n * _WEEKS_S) for n in (-1, 0, 1))
    near, is_summer = (before != now) | (after != now), now > now.min()
    rises = []
    for rows in (near & ~is_summer, near & is_summer):
        hour = seconds[rows] % DAY_S // HOUR_S
        if not (counts := np.bincount(hour, minlength=24)).all():
            return None
        mean = np.bincount(hour, values[rows]) / counts
        rises.append((mean - np.roll(mean, 1)) / (abs(mean).mean() or 1))
    winter, summer = rises
    stayed, moved = (np.linalg.norm(np.roll(winter, hours) - summer) for hours in (0, -1))
    if moved < 0.7 * stayed or max(stayed, moved) < 1e-6:  # No clock changes a constant.
        return "standard"
    return "local" if stayed < 0.5 * moved else None


def numbered_periods(day: Array, period: Array, clock: Clock | None) -> Array:
    """Return the seconds since midnight for periods that are counted through each day.

    Counted from 1 they give each period's end, and from 0 its start. On the two days when the
    clock changes, a count without a jump or a repeat is of the time that has passed.
    """
    first = min(int(period.min()), 1)
    days, day_of = np.unique(day, return_inverse=True)
    last = np.zeros(len(days), np.int64)
    np.maximum.at(last, day_of, period + 1 - first)
    per_day = np.zeros(len(days), np.int64)
    for count in PERIODS_PER_DAY:  # Markets have changed their step in the middle of a year.
        per_day[abs(last - count) <= count // 24] = count
    per_day[per_day == 0] = np.bincount(per_day[per_day > 0], minlength=1).argmax() or 24
    step_s = DAY_S // per_day
    second = period * step_s[day_of]
    if clock is None:
        return second
    midnight_s = days.astype(np.int64) * DAY_S
    offset_s = clock.offset_s(midnight_s - clock.standard_offset_s(int(midnight_s[0])) - HOUR_S)
    length_s = DAY_S + offset_s - clock.offset_s(midnight_s - offset_s + DAY_S)
    for at in np.flatnonzero((length_s != DAY_S) & (last * step_s == length_s)):
        rows = day_of == at
        start_utc_s = midnight_s[at] - offset_s[at] + (period[rows] - first) * step_s[at]
        second[rows] += clock.offset_s(start_utc_s) - offset_s[at]
    return second
