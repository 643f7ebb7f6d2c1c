"""Put a file's clock in order: its step, its daylight saving and its repeated stamps."""

from dataclasses import replace

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.timeseries.calendar import HOUR_S, day_text
from pvdesigner.weather.components import counted
from pvdesigner.weather.parsing.series import Series
from pvdesigner.weather.quality.timing import Days
from pvdesigner.weather.sun import DAY_S

_STEPS_S = np.array([step for step in range(1, HOUR_S + 1) if HOUR_S % step == 0])
# Summer time starts and ends on the first Sunday from these (month, day).
_RULES = {
    "European": ((3, 25), (10, 25)),
    "North American": ((3, 8), (11, 1)),
    "former North American": ((4, 1), (10, 25)),
    "Australian": ((10, 1), (4, 1)),
    "New Zealand": ((9, 24), (4, 1)),
    "Chilean": ((9, 2), (4, 2)),
}
_KEEP = "The import option “Daylight saving” (--daylight-saving none) keeps it as written."


def find_step(name: str, seconds: Array) -> int:
    """Return the seconds between records: the longest step that the logger kept for a while."""
    gaps = np.diff(np.sort(seconds))
    gaps = gaps[gaps > 0]
    if not len(gaps):
        raise InputError(
            f"{name} has only one time stamp, {day_text(seconds[0])}. A year of records is needed."
        )
    if (usual := np.median(gaps)) > 1.05 * HOUR_S:
        raise InputError(
            f"{name} has a record every {usual / HOUR_S:.3g} hours, which is too coarse to follow "
            "the sun. Give hourly or finer records, each with its time of day."
        )
    steps = np.searchsorted(_STEPS_S, 0.95 * gaps)
    sustained = steps[1:-1][(steps[1:-1] == steps[:-2]) & (steps[1:-1] == steps[2:])]
    time_s = np.bincount(sustained, minlength=len(_STEPS_S) + 1)[:-1] * _STEPS_S
    if not time_s.any():
        return int(_STEPS_S[np.searchsorted(_STEPS_S, 0.95 * usual)])
    return int(_STEPS_S[time_s >= 0.02 * time_s.sum()][-1])


def without_clock_changes(series: Series, step_s: int) -> tuple[Series, list[Notice]]:
    """Undo daylight saving that shows in the stamps, as a skipped and a repeated hour."""
    seconds = series.seconds
    jump = np.diff(seconds) - step_s
    rows = np.flatnonzero(abs(abs(jump) - HOUR_S) <= step_s // 20)
    at = (seconds[rows] + step_s + 2 * HOUR_S).astype("datetime64[s]")
    day = at.astype("datetime64[D]")
    month = at.astype("datetime64[M]").astype(int) % 12 + 1
    weekend = ~np.is_busday(day, weekmask="1111000")
    rows = rows[
        weekend & ((at - day).astype(int) <= 6 * HOUR_S) & np.isin(month, (3, 4, 9, 10, 11))
    ]
    forward = jump[rows] > 0
    if len(rows) < 2 or (forward[1:] == forward[:-1]).any():
        return series, []
    changes = np.zeros(len(seconds), np.int8)
    changes[0] = not forward[0]
    changes[rows + 1] = np.where(forward, 1, -1)
    if (np.diff(seconds[rows]) > 270 * DAY_S).any() or (np.diff(seconds[rows]) < 90 * DAY_S).any():
        return series, []
    summer = changes.cumsum(dtype=np.int8) > 0
    note = Notice(
        "daylight-saving",
        f"The clock follows daylight saving: it first changes on {day_text(seconds[rows[0] + 1])}. "
        f"{counted(summer.sum(), 'summer record')} were set back by one hour.",
        _KEEP,
    )
    return replace(series, seconds=seconds - HOUR_S * summer), [note]


def without_summer_time(series: Series, days: Days) -> tuple[Series, list[Notice]]:
    """Undo daylight saving that shows only in the light, as a noon that is later in summer."""
    if len(days.number) < 20:
        return series, []
    noon_s = days.number * DAY_S + 12 * HOUR_S

    def scatter(summer: Array) -> float:
        shift_min = days.shift_min + 60 * summer
        return float(np.minimum(abs(shift_min - np.median(shift_min)), 60).mean())

    rule = min(_RULES, key=lambda rule: scatter(_in_summer(noon_s, rule)))
    in_summer = _in_summer(noon_s, rule)
    # An hour is easier to see than a few minutes, so a cloudy winter's noisy days will do.
    summer, winter = (days.clear_shift(part, error_min=8) for part in (in_summer, ~in_summer))
    if summer is None or winter is None or abs(winter - summer - 60) > 15:
        return series, []
    rows = _in_summer(series.seconds, rule)
    note = Notice(
        "daylight-saving",
        "The clock follows daylight saving: noon comes an hour later in summer. "
        f"{counted(rows.sum(), 'record')} were set back by one hour, on the {rule} dates.",
        _KEEP,
    )
    return replace(series, seconds=series.seconds - HOUR_S * rows), [note]


def _in_summer(seconds: Array, rule: str) -> Array:
    first, last = np.array([seconds.min(), seconds.max()], "M8[s]").astype("M8[Y]").astype(int)
    januaries = 12 * np.arange(first, last + 1)
    changes = []
    for month, day in _RULES[rule]:
        earliest = (januaries + month - 1).astype("M8[M]") + np.timedelta64(day - 1, "D")
        sunday = np.busday_offset(earliest, 0, roll="forward", weekmask="Sun")
        changes.append(sunday.astype("M8[s]").astype(np.int64) + 3 * HOUR_S)
    passed = np.searchsorted(np.sort(np.concatenate(changes)), seconds, side="right")
    southern = _RULES[rule][0] > _RULES[rule][1]
    return passed % 2 != southern


def without_duplicates(series: Series) -> tuple[Series, list[Notice]]:
    """Sort the records by time and keep one for each stamp: the first of the most complete."""
    if (np.diff(series.seconds) > 0).all():
        return series, []
    gaps = np.sum([np.isnan(column) for column in series.values.values()], 0, np.int8)
    order = np.lexsort((gaps, series.seconds))
    repeat = np.r_[False, np.diff(series.seconds[order]) == 0]
    notes = _disorder(series.seconds[np.sort(order[~repeat])])
    if not repeat.any():
        return series.take(order), notes
    later, earlier = order[repeat], order[np.flatnonzero(repeat) - 1]
    differs = np.zeros(len(later), bool)
    for column in series.values.values():
        differs |= ~np.isclose(column[later], column[earlier], equal_nan=True)
    note = (
        f"Dropped {counted(len(later), 'record')} with a duplicate time stamp, the first on "
        f"{day_text(series.seconds[later[0]])}"
    )
    if differs.any():
        note += f"; in {differs.sum():,} the values differ, and the earlier line is kept"
    return series.take(order[~repeat]), [*notes, Notice("repeated-times", f"{note}.")]


def _disorder(seconds: Array) -> list[Notice]:
    """Say where time runs backwards, other than between the months of a typical year."""
    back = np.flatnonzero(np.diff(seconds) < 0)
    years_back = (seconds[back] - seconds[back + 1]) / (365.25 * DAY_S)
    back = back[(years_back < 0.5) | (abs(years_back - years_back.round()) > 0.01)]
    if not len(back):
        return []
    before, after = (day_text(seconds[back[0] + n]) for n in (0, 1))
    return [
        Notice(
            "rows-sorted",
            f"The rows are out of order in {counted(len(back), 'place')}, first where {after} "
            f"follows {before}. They were sorted by their stamps.",
            "Check that the dates are right.",
        )
    ]
