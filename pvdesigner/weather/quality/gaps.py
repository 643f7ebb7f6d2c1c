"""Make a mean year of the records: weight them, and fill the hours that none of them covers.

The year is a grid of slots, one step long, on a calendar of 366 days. A record's weight is its
slot's length divided by the number of years that cover the slot. Values are never averaged.
"""

from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.physics.sun.geometry import sine_of_elevation
from pvdesigner.timeseries.calendar import HOUR_S, day_text
from pvdesigner.weather.components import counted
from pvdesigner.weather.parsing.columns import LIGHT
from pvdesigner.weather.parsing.series import Series
from pvdesigner.weather.records import Location, day_of_year
from pvdesigner.weather.sun import DAY_S, sun_angles

MOST_MISSING_DAYLIGHT = 0.05
_LEAST_COVER = {"temperature": 0.75, "wind": 0.75, "albedo": 0.25}
_LONGEST_INTERPOLATION_S = 2 * HOUR_S
_LEAP_DAY = 59
_YEAR = np.timedelta64(1, "Y")
_LEAP_YEAR_S = int(np.datetime64("2000-01-01", "s").astype(np.int64))


class PartYearError(InputError):
    """The records are sound, but too few for a yearly result."""


@dataclass(frozen=True, eq=False)
class FilledYear:
    """Records without a missing value. ``series.seconds`` are the middles of their intervals."""

    series: Series
    weight_h: Array
    filled: Array
    notes: list[Notice]


@dataclass(frozen=True)
class _Grid:
    step_s: int
    phase_s: int

    @property
    def per_day(self) -> int:
        return DAY_S // self.step_s

    def count(self, seconds: Array) -> Array:
        """Return each record's slot, counted from 1970."""
        return (seconds - self.phase_s + self.step_s // 2) // self.step_s

    def slot(self, seconds: Array) -> Array:
        """Return each record's slot within the year."""
        days, within = np.divmod(self.count(seconds), self.per_day)
        calendar = np.arange(days.min(), days.max() + 1).astype("datetime64[D]")
        day = day_of_year(calendar).astype(np.int32) - 1
        day += (day >= _LEAP_DAY) & ~_is_leap(calendar.astype("datetime64[Y]"))
        return (day[days - days.min()] * self.per_day + within).astype(np.int32)

    def seconds(self, slot: Array, year: Array) -> Array:
        """Return the middle of each slot in the given years (datetime64)."""
        skipped = (slot // self.per_day > _LEAP_DAY) & ~_is_leap(year)
        start = year.astype("datetime64[s]").astype(np.int64)
        return start + slot * self.step_s + self.phase_s - DAY_S * skipped


def _is_leap(year: Array) -> Array:
    return ((year + _YEAR).astype("datetime64[D]") - year.astype("datetime64[D]")).astype(
        int
    ) == 366


def make_year(
    name: str, series: Series, step_s: int, location: Location, to_utc_s: int, *, part_year: bool
) -> FilledYear:
    """Weight and fill records that are sorted by time, or refuse them if too much is missing.

    With ``part_year`` the records are taken as they are, and only weighted.
    """
    slot_s = max(step_s, 60)
    grid = _Grid(slot_s, int(np.bincount(series.seconds % slot_s).argmax()))
    every_slot = grid.slot(series.seconds)
    usable = ~np.isnan(series.values["ghi"])
    if not usable.any():
        raise InputError(f"{name} has no irradiance: every value is empty or a missing-data code.")
    known = series if usable.all() else series.take(usable)
    slot, count = every_slot[usable], grid.count(known.seconds)
    first = np.r_[True, np.diff(count) > 0]
    years: Array = np.bincount(slot[first], minlength=366 * grid.per_day).reshape(366, -1)
    # A leap day occurs once in four years of records, so it must not weigh as a day of every year.
    years[_LEAP_DAY] = np.maximum(np.maximum(years[_LEAP_DAY], years[_LEAP_DAY - 1]), 1)
    years = years.ravel()
    group = np.cumsum(first) - 1
    weight_h = slot_s / HOUR_S / (years[slot] * np.bincount(group)[group])
    del group

    spread = (count[-1] - count[0] + 1) * slot_s / DAY_S
    several = first.sum() * slot_s / DAY_S > 368
    typical = spread > 400 and not several
    notes = _several_years(known.seconds, count[first], grid) if several else []
    holes = np.flatnonzero(years == 0)
    if len(holes):
        lit = _daylight(grid, location, to_utc_s)
        missing = lit[holes].sum() / lit.sum()
        period = _period(known.seconds, slot, grid, typical)
        inside = slot
        if not typical and (last_s := _end_of_light(series)) is not None:
            inside = slot[known.seconds <= last_s]
            period = (
                f"{day_text(known.seconds[0])} to {day_text(last_s)} (the light ends on that day, "
                f"though the rows run to {day_text(series.seconds[-1])})"
            )
        if part_year and missing > MOST_MISSING_DAYLIGHT:
            notes.append(
                Notice(
                    "part-year",
                    f"The records cover only {period}; totals are for that period, not a year.",
                )
            )
            holes = holes[:0]
        elif missing > MOST_MISSING_DAYLIGHT:
            raise PartYearError(
                f"{name} covers {period}{_longest_gap(holes, lit, inside, grid)}, so "
                f"{100 * missing:.1f} % of a year's daylight is missing. A yearly result allows "
                f"{100 * MOST_MISSING_DAYLIGHT:g} % at most. Give a file with a whole year."
            )
        elif missing:
            notes.append(_filled_note(holes, lit, grid))
    if dropped := np.count_nonzero(~usable & ~np.isin(every_slot, holes)):
        fact = f"Dropped {counted(dropped, 'record')} without irradiance."
        notes.append(Notice("records-dropped", fact))

    # A new record takes the year of the one before it on the calendar.
    by_slot = np.argsort(slot, kind="stable") if len(holes) or typical else slot[:0]
    before = by_slot[np.maximum(np.searchsorted(slot[by_slot], holes) - 1, 0)]
    new_s = grid.seconds(holes, known.seconds[before].astype("M8[s]").astype("M8[Y]"))
    first_year, last_year = known.seconds[[0, -1]].astype("M8[s]").astype("M8[Y]")
    if first_year != last_year and not typical:  # July to June must stay in one piece.
        after = grid.seconds(holes, new_s.astype("M8[s]").astype("M8[Y]") + _YEAR)
        new_s = np.where(new_s < known.seconds[0] - 30 * DAY_S, after, new_s)
    slot = np.r_[slot, holes]
    filled = np.r_[np.zeros(len(weight_h), bool), np.ones(len(holes), bool)]
    values: dict[str, Array] = {}
    for quantity, column in series.values.items():
        whole = (
            np.r_[known.values[quantity], np.full(len(holes), np.nan)]
            if len(holes)
            else known.values[quantity]
        )
        gaps = np.isnan(whole)
        if gaps.any():
            table = np.full(366 * grid.per_day, np.nan)
            table[every_slot[~np.isnan(column)]] = column[~np.isnan(column)]
            unknown = np.isnan(table[slot])
            if quantity not in LIGHT and np.mean(~unknown[~filled]) < _LEAST_COVER[quantity]:
                if not gaps.all():
                    notes.append(
                        Notice(
                            "column-dropped",
                            f"The {quantity} is missing in {100 * gaps.mean():.0f} % of the "
                            "records, so it is not used.",
                        )
                    )
                continue
            if quantity in LIGHT:
                table[holes[~lit[holes]]] = 0
            whole[gaps] = _filled(table, grid)[slot[gaps]]
            gaps[len(weight_h) :] = False
            if quantity in ("temperature", "wind") and gaps.any():
                fact = f"Filled the missing {quantity} of {counted(gaps.sum(), 'record')}."
                notes.append(Notice("gaps-filled", fact))
                filled |= gaps
            elif quantity == "albedo" and (by_day := slot[gaps & (values["ghi"] > 0)]).size:
                fact = (
                    f"Filled the missing albedo of {counted(len(by_day), 'daylight record')} "
                    f"{_when(by_day, grid)} from the days on either side, which may differ in snow."
                )
                notes.append(Notice("gaps-filled", fact))
        values[quantity] = whole

    result = Series(np.r_[known.seconds, new_s], values)
    weight_h = np.r_[weight_h, np.full(len(holes), slot_s / HOUR_S)]
    if not (typical or len(holes)):
        return FilledYear(result, weight_h, filled, notes)
    order = np.argsort(slot if typical else result.seconds, kind="stable")
    return FilledYear(result.take(order), weight_h[order], filled[order], notes)


def _end_of_light(series: Series) -> int | None:
    """Return the last stamp with light, if days of rows with missing irradiance follow it."""
    ghi, seconds = series.values["ghi"], series.seconds
    last = len(ghi) - 1 - int((ghi > 0)[::-1].argmax())
    ends = seconds[-1] - seconds[last] > 3 * DAY_S and np.isnan(ghi[last:]).any()
    return int(seconds[last]) if ends else None


def _daylight(grid: _Grid, location: Location, to_utc_s: int) -> Array:
    """Say for each slot whether the sun is up at its middle."""
    seconds = _LEAP_YEAR_S + np.arange(366 * grid.per_day) * grid.step_s + grid.phase_s + to_utc_s
    angles = sun_angles(seconds.astype("datetime64[s]"), location.longitude_deg)
    return sine_of_elevation(location.latitude_deg, *angles) > 0


def _filled(table: Array, grid: _Grid) -> Array:
    """Bridge short gaps with a straight line, and long ones with days from either side.

    The days beside a long gap are mirrored into it, so that they keep their variety and the
    season's trend cancels. A time of day that no day has is bridged like a short gap.
    """
    size, per_day = len(table), grid.per_day
    known = np.flatnonzero(~np.isnan(table))
    gaps = np.flatnonzero(np.isnan(table))
    after = np.searchsorted(known, gaps)
    length = (known[after % len(known)] - known[after - 1] - 1) % size
    result = table.copy()
    result[gaps] = np.interp(gaps, known, table[known], period=size)
    day, within = np.divmod(gaps[length * grid.step_s > _LONGEST_INTERPOLATION_S], per_day)
    days = table.reshape(366, per_day)
    for column in np.unique(within):
        have, need = np.flatnonzero(~np.isnan(days[:, column])), day[within == column]
        if len(have):
            next_ = np.searchsorted(have, need)
            back, ahead = (need - have[next_ - 1]) % 366, (have[next_ % len(have)] - need) % 366
            donor = np.where(back <= ahead, next_ - back, next_ + ahead - 1) % len(have)
            result[need * per_day + column] = days[have[donor], column]
    return result


def _day(slot: int | np.integer, grid: _Grid) -> str:
    return day_text(_LEAP_YEAR_S + int(slot) * grid.step_s, year=False)


def _when(slots: Array, grid: _Grid) -> str:
    first, last = _day(slots.min(), grid), _day(slots.max(), grid)
    return f"on {first}" if first == last else f"between {first} and {last}"


def _period(seconds: Array, slot: Array, grid: _Grid, typical: bool) -> str:
    if typical:
        return f"{_day(slot.min(), grid)} to {_day(slot.max(), grid)} of a typical year"
    first, last = day_text(seconds[0]), day_text(seconds[-1])
    return f"one day, {first}" if first == last else f"{first} to {last}"


def _longest_gap(holes: Array, lit: Array, slot: Array, grid: _Grid) -> str:
    """Name the longest stretch without data inside the period, if it is a day or more."""
    present = np.unique(slot[lit[slot]] // grid.per_day)
    if len(present) < 2 or np.diff(present).max() < 3:
        inside = (holes > slot.min()) & (holes < slot.max()) & lit[holes]
        return " with gaps" if inside.any() else ""
    at = np.diff(present).argmax()
    first, last = (_day(day * grid.per_day, grid) for day in (present[at] + 1, present[at + 1] - 1))
    return f" with nothing from {first} to {last}"


def _filled_note(holes: Array, lit: Array, grid: _Grid) -> Notice:
    by_day = holes[lit[holes]]
    when = _when(by_day, grid)
    return Notice(
        "gaps-filled",
        f"Filled {counted(len(holes), 'missing record')} {when} from the neighbouring hours and "
        f"days: {100 * len(by_day) / lit.sum():.2g} % of the year's daylight.",
    )


def _several_years(seconds: Array, counts: Array, grid: _Grid) -> list[Notice]:
    note = (
        f"The records run from {day_text(seconds[0])} to {day_text(seconds[-1])}. Each is weighted "
        "by one over the number of years that cover it, so results are for a mean year."
    )
    steps = np.diff(counts)
    # Many providers leave out 29 February, which is no gap worth a word.
    absent = (steps[(steps > 1) & (steps != grid.per_day + 1)] - 1).sum()
    if absent:
        note += f" Where one year has gaps ({counted(absent, 'record')}), the others weigh more."
    return [Notice("several-years", note)]
