"""A meter's register, which only ever rises: what was used is the step between two readings."""

from dataclasses import replace

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.timeseries.calendar import DAY_S, HOUR_S
from pvdesigner.timeseries.intervals import Intervals

_LONGEST_SPREAD_S = 3 * HOUR_S
"""Between readings that are further apart, the hours of the use are not known."""
_LEAST_CHANGES = 100


def is_one(values: Array) -> bool:
    """Say whether the values move one way, but for a few faults. The newest may come first."""
    changes = np.sign(np.diff(values[~np.isnan(values)]))
    count = np.count_nonzero(changes)
    return bool(count > _LEAST_CHANGES and abs(changes.sum()) > 0.99 * count)


def refuse_daily_totals(name: str, found: Intervals, energy: Array) -> None:
    """Refuse a sum that starts anew each day: the use of each day's last interval may be lost."""
    change = np.diff(energy)
    falls, days = change < 0, np.ptp(found.start_s) / DAY_S
    restarts = falls & (8 * energy[1:] < energy[:-1])
    is_uneven = (rises := change[change > 0]).size > 5 * days and np.ptp(rises) > 0.1 * rises.mean()
    if is_uneven and restarts.sum() > max(0.9 * days, 30) and falls.sum() < 1.1 * days:
        fact = f"{name} holds a total that rises through each day and then starts anew."
        remedy = "Give what was used in each interval, or the meter's register."
        raise InputError(Notice("daily-total", fact, remedy))


def added(registers: Array) -> Array:
    """Add registers, one in each row, which may each be written only while they count."""
    rows, total = np.arange(registers.shape[1]), np.zeros(registers.shape[1])
    for readings in registers:
        if (known := ~np.isnan(readings)).any():
            latest = np.maximum.accumulate(np.where(known, rows, known.argmax()))
            total += readings[latest]
    return np.where(np.isnan(registers).all(axis=0), np.nan, total)


def increases(
    name: str, found: Intervals | None, readings: Array
) -> tuple[Intervals | None, Array]:
    """Return the intervals between the readings, and the energy of each."""
    if found is None:
        used = _rises(readings)
        return None, np.r_[np.nan, used] if len(readings) % 24 == 0 else used
    time_s, first = np.unique(found.start_s, return_index=True)
    used, step_s = _rises(readings[first]), np.diff(time_s)
    kept = ~np.isnan(used) & (step_s <= _LONGEST_SPREAD_S)
    if not kept.any():
        raise InputError(
            f"{name} holds a running total that never rises from one hour to the next. Give the "
            "register's readings by the hour or more often."
        )
    between = replace(
        found, rows=found.rows[first[1:]][kept], start_s=time_s[:-1][kept], step_s=step_s[kept]
    )
    return between, used[kept]


def _rises(readings: Array) -> Array:
    """A fall is a new meter or a failed reading, so it is unknown, as is the step after it."""
    used = np.diff(readings)
    falls = used < 0
    from_nothing = (readings[:-1] == 0) & (used > 0.1 * np.nanmax(readings))
    return np.where(falls | np.r_[False, falls[:-1]] | from_nothing, np.nan, used)
