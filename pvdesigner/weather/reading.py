"""From a weather file to Weather: read, set the clock right, complete, weight and fill."""

import os
import re
from dataclasses import replace

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.physics.sun.geometry import sine_of_elevation
from pvdesigner.timeseries.stamps.headings import bare_key
from pvdesigner.weather.components import complete, describe_completion
from pvdesigner.weather.formats import describe
from pvdesigner.weather.formats.header import Header
from pvdesigner.weather.options import ImportOptions
from pvdesigner.weather.parsing import clock
from pvdesigner.weather.parsing.columns import DIRECT, LIGHT
from pvdesigner.weather.parsing.quantities import convert, fold_horizontal_beam, wind_at_height
from pvdesigner.weather.parsing.series import Series, read_series
from pvdesigner.weather.quality import plausibility
from pvdesigner.weather.quality.gaps import make_year
from pvdesigner.weather.quality.sample import Sample, take_sample
from pvdesigner.weather.quality.timing import check_timing, day_shifts
from pvdesigner.weather.records import Location, Weather
from pvdesigner.weather.sun import sun_angles, sun_position

_STEPS_TO_MIDDLE = {"start": 0.5, "middle": 0.0, "end": -0.5}
_WITH_HORIZON = ("PVGIS", "plain", "KNMI")
"""PVGIS computes the hills' shade, and the others are measured on the ground."""


def read_weather(
    path: str | os.PathLike[str], options: ImportOptions, *, part_year: bool = False
) -> Weather:
    """Read a weather file of any known format. Its warnings say what was assumed or mended."""
    header = describe(path, options)
    header.require(location=options.location is not None, zone=options.utc_offset_h is not None)
    location = options.location or header.location
    series = read_series(header, options)
    zones = (series.utc_offset_h, options.utc_offset_h, header.utc_offset_h)
    zone_h = next(zone for zone in zones if zone is not None)
    assert location is not None
    notes = [*header.notes, *series.notes, *_overrides(header, location)]

    step_s = clock.find_step(header.file_name, series.seconds)
    notes += convert(series.values, header, options, step_s)
    notes += plausibility.blank_impossible(series.values)
    wind_height_m, said = wind_at_height(series.values, header, options)
    notes += said + plausibility.without_horizontal_beam(series.values, step_s)
    stamps = (series.stamps or header.stamps) if options.stamps == "auto" else options.stamps
    to_middle_s = round(_STEPS_TO_MIDDLE[stamps] * step_s)
    to_utc_s = round(header.sun_offset_s - zone_h * 3600)

    def sample_of(records: Series) -> Sample:
        time_utc = _time(records.seconds + (to_middle_s + to_utc_s))
        return take_sample(location, time_utc, records.values, step_s)

    if series.seconds[0] > series.seconds[-1] and np.median(np.diff(series.seconds)) < 0:
        series = series.take(np.arange(len(series.seconds))[::-1])
    if options.daylight_saving == "auto":
        series, said = clock.without_clock_changes(series, step_s)
        if not said:
            series, said = clock.without_summer_time(series, day_shifts(sample_of(series)))
        notes += said
    series, said = clock.without_duplicates(series)
    notes += said + plausibility.blank_stuck(series.values, step_s)

    if "ghi" not in series.values and {"dni", "dhi"} <= series.values.keys():
        notes += _settle_direct(header, series, sample_of(series))
    sample = sample_of(series)
    shift_min, said, stale_dni = check_timing(sample, options.time_shift_min)
    if stale_dni:
        del sample.light["dni"]
    notes += said + plausibility.check_place(sample, shift_min, location)
    asks = options.irradiance_unit == "auto"
    notes += plausibility.check_units(header.file_name, sample, shift_min, asks=asks)
    notes += plausibility.check_sum(sample, shift_min)
    to_utc_s += round(shift_min * 60)

    series = replace(series, seconds=series.seconds + to_middle_s)
    notes += _complete(header, series, location, _time(series.seconds + to_utc_s), stale_dni)
    year = make_year(header.file_name, series, step_s, location, to_utc_s, part_year=part_year)
    del series
    values, time_utc = year.series.values, _time(year.series.seconds + to_utc_s)
    return Weather(
        source=f"{header.file_name} ({header.format})",
        location=location,
        time_utc=time_utc,
        step_h=step_s / 3600,
        weight_h=year.weight_h,
        ghi=values["ghi"],
        dni=values["dni"],
        dhi=values["dhi"],
        temperature_c=values.get("temperature"),
        wind_m_s=values.get("wind"),
        wind_height_m=wind_height_m if "wind" in values else None,
        unused_columns=_unused(header, values),
        albedo=values.get("albedo"),
        filled=year.filled,
        design_minimum_c=header.design_minimum_c,
        includes_horizon=header.format.startswith(_WITH_HORIZON),
        typical=header.format.startswith("TMY") or header.says_typical,
        warnings=(*notes, *year.notes),
        **vars(sun_position(location, time_utc)),
    )


def _time(seconds: Array) -> Array:
    return seconds.view("datetime64[s]")


def _unused(header: Header, values: dict[str, Array]) -> tuple[str, ...]:
    """Return the columns that were never read, and those that turned out to hold nothing of use."""
    lost = {"temperature", "wind", "albedo"} - values.keys()
    kept = {role: at for role, at in header.roles.items() if role.partition("_")[0] not in lost}
    return replace(header, roles=kept).unused_columns


def _overrides(header: Header, location: Location) -> list[Notice]:
    stated = header.location
    if stated is None or stated.coordinates == location.coordinates:
        return []
    fact = f"The file gives its place as {stated.coordinates}; {location.coordinates} is used."
    return [Notice("place-overruled", fact)]


def _settle_direct(header: Header, series: Series, sample: Sample) -> list[Notice]:
    """Find out what a column named only "direct" holds, when there is no GHI. In place."""
    name = header.columns[header.roles["dni"]]
    if not re.fullmatch(DIRECT, bare_key(name)) or header.format in ("SAM CSV", "PVWatts"):
        return []
    if plausibility.direct_is_horizontal(sample):
        fold_horizontal_beam(series.values, series.values.pop("dni"))
        fact = f"“{name}” fades with the sun's height, so it is read as lying on the horizontal."
        return [Notice("direct-horizontal", fact)]
    return [
        Notice(
            "direct-assumed",
            f"“{name}” is read as direct normal irradiance (DNI).",
            "If it lies on the horizontal, name it under “Direct horizontal” in the import options "
            "(--bhi-column).",
        )
    ]


def _complete(
    header: Header, series: Series, location: Location, time_utc: Array, stale_dni: bool
) -> list[Notice]:
    """Give every record all three components, or none. Works in place."""
    declination, hour_angle = sun_angles(time_utc, location.longitude_deg)
    sine = sine_of_elevation(location.latitude_deg, declination, hour_angle)
    if not any((series.values[name] > 0).any() for name in LIGHT if name in series.values):
        raise InputError(
            f"{header.file_name} has no irradiance: every value is zero, empty or a code for "
            "missing data. Choose another file, or name the right column (--ghi-column)."
        )
    notes = plausibility.blank_outages(series.values, sine, hour_angle)
    del declination, hour_angle
    notes += describe_completion(series.values, sine > 0)
    if stale_dni:
        series.values["dni"][~np.isnan(series.values["ghi"] + series.values["dhi"])] = np.nan
    series.values.update(complete(series.values, sine, time_utc))
    if (night := np.isnan(series.values["ghi"]) & (sine <= 0)).any():
        for name in LIGHT:
            series.values[name][night] = 0
    return notes
