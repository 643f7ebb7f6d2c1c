"""Several years of one site: joining their files, and telling the years apart again."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from pathlib import Path
from typing import Any, cast

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.months import MONTHS
from pvdesigner.base.notices import Notice
from pvdesigner.timeseries.calendar import day_text
from pvdesigner.weather.formats import describe
from pvdesigner.weather.options import ImportOptions
from pvdesigner.weather.parsing.series import Series
from pvdesigner.weather.quality.gaps import MOST_MISSING_DAYLIGHT, make_year
from pvdesigner.weather.reading import read_weather
from pvdesigner.weather.records import Weather
from pvdesigner.weather.sun import DAY_S, sun_position

KEY = "weather.more_paths"
MAX_FILES = 100
MAX_RECORDS = 6_000_000
_SAME_PLACE_DEG = 0.05
_QUANTITIES = {
    "ghi": "ghi",
    "dni": "dni",
    "dhi": "dhi",
    "temperature": "temperature_c",
    "wind": "wind_m_s",
    "albedo": "albedo",
}
_SAID_OF_ONE_FILE = ("part-year", "several-years")
_LEAP_DAY = 31 + 28  # Counted from 0, in months of 31 days.


@dataclass(frozen=True)
class MeasuredYear:
    """Twelve months of a weather set."""

    records: slice
    weight_h: Array
    """The hours of this year that each of these records stands for, its gaps included."""
    name: str
    """Such as ``2017``, or ``From July 2017``."""


def read_years(paths: Sequence[str], options: ImportOptions, *, part_year: bool = False) -> Weather:
    """Return the mean year of several files, as if their records stood in one.

    All are read with the ``options`` of the first, and at its place.
    """
    if len(paths) > MAX_FILES:
        raise InputError(f"there are more than {MAX_FILES} weather files. Remove some.", KEY)
    first = read_weather(paths[0], options, part_year=True)
    files = [(Path(paths[0]).name, first)]
    place = describe(paths[0], options).location or first.location
    for path in paths[1:]:
        name = Path(path).name
        try:
            own = describe(path, options).location or place
            apart_deg = max(
                abs(own.latitude_deg - place.latitude_deg),
                abs(own.longitude_deg - place.longitude_deg),
            )
            if apart_deg > _SAME_PLACE_DEG:
                raise InputError(
                    f"{name} is for {own.coordinates}, and {files[0][0]} for {place.coordinates}. "
                    "Give years of one place."
                )
            there = replace(options, location=first.location)
            files.append((name, read_weather(path, there, part_year=True)))
        except InputError as error:
            raise InputError(str(error), KEY) from None
        if sum(len(weather.ghi) for _, weather in files) > MAX_RECORDS:
            raise InputError(
                f"the files have more than the limit of {MAX_RECORDS:,} records together. "
                "Use fewer years or a longer step.",
                KEY,
            )
    return _joined(files, part_year)


def _joined(files: Sequence[tuple[str, Weather]], part_year: bool) -> Weather:
    first_name, first = files[0]
    for name, weather in files:
        if weather.step_h != first.step_h:
            raise InputError(
                f"{name} has a record every {60 * weather.step_h:g} minutes, and {first_name} "
                f"every {60 * first.step_h:g}. Download all years with the same step.",
                KEY,
            )
        if _is_stitched(weather):
            raise InputError(
                f"{name} is a typical year, made of months from different years, so it says "
                "nothing about the spread between years. Use only files of real years.",
                KEY,
            )
    ordered = sorted(files, key=lambda file: _seconds(file[1])[0])
    step_s, zone_s = round(3600 * first.step_h), round(3600 * first.location.utc_offset_h)
    for (name, earlier), (next_name, later) in pairwise(ordered):
        if _seconds(later)[0] - _seconds(earlier)[-1] < step_s / 2:
            raise InputError(
                f"{name} and {next_name} overlap from {day_text(_seconds(later)[0] + zone_s)}. "
                "Give each year once.",
                KEY,
            )
    parts = [weather for _, weather in ordered]
    series = Series(np.concatenate([_seconds(part) for part in parts]) + zone_s, _values(parts))
    source = f"{first.source} and {len(files) - 1} more file{'s' * (len(files) > 2)}"
    year = make_year(source, series, step_s, first.location, -zone_s, part_year=part_year)
    time_utc = (year.series.seconds - zone_s).view("datetime64[s]")
    filled_before = np.concatenate([p.time_utc[p.filled] for p in parts if p.filled is not None])
    values: dict[str, Any] = {to: year.series.values.get(name) for name, to in _QUANTITIES.items()}
    return replace(
        first,
        source=source,
        time_utc=time_utc,
        weight_h=year.weight_h,
        filled=year.filled | np.isin(time_utc, filled_before),
        typical=False,
        warnings=(*_warnings(files), *year.notes),
        **values,
        **vars(sun_position(first.location, time_utc)),
    )


def measured_years(weather: Weather) -> list[MeasuredYear]:
    """Return the blocks of twelve months from the first record that have 95 % of their daylight.

    A typical year has none.
    """
    seconds = _seconds(weather)
    several = len(seconds) * weather.step_h > 368 * 24
    if weather.tabulated or _is_stitched(weather) or (weather.typical and not several):
        return []
    slot_s = max(round(3600 * weather.step_h), 60)
    slots, leap_day = _slots(weather, slot_s)
    usual_h = weather.weight_h * ~leap_day
    daylight = np.bincount(slots, usual_h * (weather.sun_elevation_deg > 0))
    light = np.bincount(slots, usual_h * weather.ghi)
    start = weather.time_utc[0].astype("datetime64[s]")
    month = start.astype("datetime64[M]")
    count = int(seconds[-1] - seconds[0]) // (365 * DAY_S) + 1
    months = month + np.timedelta64(12, "M") * np.arange(count + 1)
    edges = months.astype("datetime64[s]") + (start - month)
    years = []
    starts = np.searchsorted(seconds, edges.astype(np.int64) - slot_s // 2).tolist()
    for edge, (begin, end) in zip(edges, pairwise(starts), strict=False):
        held = np.bincount(slots[begin:end], minlength=len(light))
        if daylight[held == 0].sum() <= MOST_MISSING_DAYLIGHT * daylight.sum() and end > begin:
            # Its gaps are taken to hold the same share of the light as they do in the mean year.
            kept = light[held > 0].sum() / max(light.sum(), 1e-9)
            weight_h = slot_s / 3600 / held[slots[begin:end]] / (kept or 1.0)
            years.append(MeasuredYear(slice(begin, end), weight_h, _name(edge)))
    return years


def _name(start: np.datetime64) -> str:
    # In UTC, a year may begin on 31 December.
    day = cast(date, (start + np.timedelta64(1, "D")).item())
    return str(day.year) if day.month == 1 else f"From {MONTHS[day.month - 1]} {day.year}"


def _seconds(weather: Weather) -> Array:
    return weather.time_utc.astype("datetime64[s]").astype(np.int64)


def _is_stitched(weather: Weather) -> bool:
    """Say whether one year's worth of records comes from the months of different years."""
    seconds = _seconds(weather)
    one_year = weather.weight_h.sum() > 8000 and len(seconds) * weather.step_h <= 368 * 24
    return bool((np.diff(seconds) < 0).any() or (one_year and np.ptp(seconds) > 400 * DAY_S))


def _slots(weather: Weather, slot_s: int) -> tuple[Array, Array]:
    """Return each record's step within any year, and whether it is on 29 February."""
    time = weather.local_time.astype("datetime64[s]")
    into_month_s = (time - time.astype("datetime64[M]")).astype(np.int64)
    into_year_s = (weather.month.astype(np.int64) - 1) * 31 * DAY_S + into_month_s
    # Slots are centred on the records, so that a clock's jitter moves none into the next.
    centred_s = into_year_s - into_year_s[0] % slot_s + slot_s + slot_s // 2
    return centred_s // slot_s, into_year_s // DAY_S == _LEAP_DAY


def _values(parts: Sequence[Weather]) -> dict[str, Array]:
    """Join each quantity that any file has. NaN stands for it in the others."""
    values = {}
    for name, field in _QUANTITIES.items():
        columns = [getattr(part, field) for part in parts]
        if any(column is not None for column in columns):
            values[name] = np.concatenate(
                [
                    np.full(len(part.ghi), np.nan) if column is None else column
                    for part, column in zip(parts, columns, strict=True)
                ]
            )
    return values


def _warnings(files: Sequence[tuple[str, Weather]]) -> list[Notice]:
    """Give each file's warnings once, under the names of the files that they are about."""
    about: dict[Notice, list[str]] = {}
    for name, weather in files:
        for warning in weather.warnings:
            if warning.code not in _SAID_OF_ONE_FILE:
                about.setdefault(warning, []).append(name)
    return [
        warning if len(names) == len(files) else warning.within(", ".join(names))
        for warning, names in about.items()
    ]
