"""Set aside impossible values, and warn of units and coordinates that do not fit the data."""

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.notices import Notice
from pvdesigner.physics.sun.geometry import sunset_hour_angle
from pvdesigner.timeseries.calendar import day_text
from pvdesigner.weather.components import SOLAR_CONSTANT_W_M2, counted
from pvdesigner.weather.options import OptionsNeededError
from pvdesigner.weather.parsing.columns import LIGHT
from pvdesigner.weather.quality.sample import Sample
from pvdesigner.weather.quality.timing import closure_error, day_shifts
from pvdesigner.weather.records import Location
from pvdesigner.weather.sun import DAY_S

_POSSIBLE = {"temperature": (-90, 65), "wind": (0, 100)}
_UNITS = {
    "temperature": "°C. If it is in °F or K, say so in its heading, as in “Temp (F)”",
    "wind": "m/s. If it is in km/h, mph or knots, say so in its heading, as in “Wind (mph)”",
}
_BRIGHTEST_W_M2 = 2000
_DIMMEST_PEAK_W_M2 = 450
# Thermopiles read a little below zero at night. Anything much lower is a fault or a code.
_DARKEST_W_M2 = -50
_HIGH_SUN = np.sin(np.radians(15))
_STUCK_S = 12 * 3600
_DIM_W_M2 = 20
_SUM_TOLERANCE = 0.1
_FAR_SHIFT_MIN = 95
# Published years have a day or two of zeros, and their totals should match the publisher's.
_DARK_DAYS_LEFT_ALONE = 3


def blank_impossible(values: dict[str, Array]) -> list[Notice]:
    """Turn impossible values into NaN in place, and remove columns that hold nothing of use."""
    notes = []
    for name in [name for name in values if name in LIGHT]:
        column = values[name]
        wrong = column < _DARKEST_W_M2
        if np.count_nonzero(column > _BRIGHTEST_W_M2) < 0.02 * np.count_nonzero(column > 0):
            wrong |= column > _BRIGHTEST_W_M2  # Were there more, the unit would be at fault.
        if wrong.any():
            notes.append(_impossible(name.upper(), column, wrong))
            column[wrong] = np.nan
    for name in [name for name in values if name in LIGHT and not (values[name] > 0).any()]:
        others = [other for other in LIGHT if other != name and other in values]
        if others == ["dni", "dhi"] or (name != "ghi" and _has_beam(values, name)):
            del values[name]
    for name, (low, high) in _POSSIBLE.items():
        if name in values and np.isnan(values[name]).all():
            del values[name]
        if name not in values:
            continue
        column = values[name]
        wrong, mean = (column < low) | (column > high), np.nanmedian(column)
        if (wrong.mean() > 0.02 and np.ptp(column[wrong]) > 0) or mean > {"wind": 14}.get(name, 42):
            notes.append(
                Notice(
                    "column-dropped",
                    f"The {name} (typically {mean:.3g}, at most {np.nanmax(column):.4g}) is "
                    "implausible and is not used.",
                    f"Its unit should be {_UNITS[name]}.",
                )
            )
            del values[name]
        elif wrong.any():
            notes.append(_impossible(name, column, wrong))
            column[wrong] = np.nan
    if "albedo" in values:
        values["albedo"][(values["albedo"] <= 0) | (values["albedo"] > 1)] = np.nan
    return notes


def _has_beam(values: dict[str, Array], empty: str) -> bool:
    """Say whether a column of zeros stands for "not measured" rather than for no light."""
    if "ghi" not in values or not (values["ghi"] > 0).any():
        return False
    if empty == "dhi" or "dhi" not in values:
        return True
    return bool(np.nansum(values["dhi"]) < 0.95 * np.nansum(values["ghi"]))


def _impossible(label: str, column: Array, wrong: Array) -> Notice:
    return Notice(
        "values-dropped",
        f"Treated {counted(wrong.sum(), f'impossible {label} value')} as missing, "
        f"such as {column[wrong.argmax()]:g}.",
    )


def blank_outages(values: dict[str, Array], sine: Array, hour_angle: Array) -> list[Notice]:
    """Treat negative light under a high sun, and days without any, as missing. Works in place."""
    notes, high = [], sine > _HIGH_SUN
    for name in [name for name in LIGHT if name in values]:
        column = values[name]
        # A shaded pyrheliometer has the same small offset as at night, so only a code counts.
        coded = high & ((column == -9) if name == "dni" else (column <= -1))
        if coded.any():
            notes.append(_impossible(name.upper(), column, coded))
            column[coded] = np.nan
        np.maximum(column, 0, out=column)
    day = np.cumsum(np.r_[False, np.diff(hour_angle) < 0])
    lit = np.zeros(len(sine), bool)
    for name in LIGHT:
        lit |= values.get(name, 0) > 0
    seen = high & ~np.isnan(values.get("ghi", values.get("dhi", sine)))
    dark = (np.bincount(day, lit) == 0) & (np.bincount(day, seen) > 2)
    if dark.sum() > _DARK_DAYS_LEFT_ALONE:
        fact = f"Treated {counted(dark.sum(), 'day')} without any light as missing."
        notes.append(Notice("values-dropped", fact))
        for name in [name for name in LIGHT if name in values]:
            values[name][dark[day] & (sine > 0)] = np.nan
    return notes


def blank_stuck(values: dict[str, Array], step_s: int) -> list[Notice]:
    """Treat light that keeps one value for half a day as missing. Works in place."""
    notes = []
    for name in [name for name in LIGHT if name in values]:
        column = values[name]
        starts = np.flatnonzero(np.r_[True, column[1:] != column[:-1]])
        lengths = np.diff(starts, append=len(column))
        if (stuck := (lengths * step_s > _STUCK_S) & (column[starts] > _DIM_W_M2)).any():
            fact = (
                f"Treated {counted(lengths[stuck].sum(), f'{name.upper()} value')} as missing "
                f"because the sensor is stuck, such as at {column[starts[stuck][0]]:g}."
            )
            notes.append(Notice("values-dropped", fact))
            column[np.repeat(stuck, lengths)] = np.nan
    return notes


def without_horizontal_beam(values: dict[str, Array], step_s: int) -> list[Notice]:
    """Recognise direct light on the horizontal, which unlike DNI never exceeds GHI. In place."""
    if not {"ghi", "dni"} <= values.keys():
        return []
    sunny = np.flatnonzero((values["dni"] > 100) & (values["ghi"] > 0))
    ghi, beam = values["ghi"][sunny], values["dni"][sunny]
    if len(sunny) * step_s < 200 * 3600 or np.mean(beam > 1.02 * ghi) > 0.002:
        return []
    if "dhi" in values and not np.mean(abs(ghi - beam - values["dhi"][sunny]) < 0.05 * ghi) > 0.9:
        return []
    direct = values.pop("dni")
    values.setdefault("dhi", values["ghi"] - direct)
    fact = "The direct irradiance is not DNI but lies on the horizontal, and is read as such."
    return [Notice("direct-horizontal", fact)]


def direct_is_horizontal(sample: Sample) -> bool:
    """Without GHI to compare: DNI stays strong under a low sun, but light on the ground cannot."""
    shift_min = day_shifts(sample).clear_shift(error_min=15) or 0.0
    highest = np.maximum(sample.sine(shift_min - 30), sample.sine(shift_min + 30))
    low = (sample.sine(shift_min) > 0.05) & (highest < 0.4) & (sample.light["dni"] > 0)
    if np.count_nonzero(low) * sample.step_s < 100 * 3600:
        return False
    return bool(np.mean(sample.light["dni"][low] > 900 * highest[low]) < 0.002)


def check_sum(sample: Sample, shift_min: float) -> list[Notice]:
    """Compare each day's GHI with the sum of its direct and diffuse parts."""
    if len(sample.light) < len(LIGHT):
        return []
    ghi, dni, dhi = (sample.light[name] for name in LIGHT)
    parts = dni * sample.sine(shift_min) + dhi
    known = ~np.isnan(ghi + parts)
    numbers, day = sample.days(shift_min)
    stated, summed = (np.bincount(day, np.where(known, light, 0)) for light in (ghi, parts))
    apart = abs(stated - summed)
    wrong = apart > _SUM_TOLERANCE * np.maximum(stated, summed)
    if apart[wrong].sum() <= 0.01 * stated.sum():
        return []
    first, last = (day_text(number * DAY_S) for number in numbers[wrong][[0, -1]])
    when = first if first == last else f"between {first} and {last}"
    return [
        Notice(
            "components-disagree",
            f"The direct and diffuse light do not add up to GHI on {wrong.mean() * 100:.0f} % of "
            f"the days ({when}), so results are unreliable.",
            "Check the columns, their units and the place. To do without a faulty column, set it "
            "to none in the import options (as in --dni-column).",
        )
    ]


def check_units(name: str, sample: Sample, shift_min: float, *, asks: bool) -> list[Notice]:
    """Compare the light with what reaches the top of the atmosphere.

    If no climate can explain it and the user has not given the unit, it ``asks`` for that.
    """
    sine = sample.sine(shift_min)
    light = sample.light
    ghi = light["ghi"] if "ghi" in light else light["dni"] * sine + light["dhi"]
    above = SOLAR_CONSTANT_W_M2 * sine[~np.isnan(ghi)].sum()
    if above < 5 * SOLAR_CONSTANT_W_M2:
        return []
    clearness, peak = np.nansum(ghi) / above, np.nanmax(ghi)
    lowest = 0.2 if len(ghi) * sample.step_s > 60 * 86_400 else 0.03
    if lowest <= clearness <= 0.88:
        return []
    fact = (
        f"The irradiance is implausibly {'low' if clearness < lowest else 'high'} for this place: "
        f"{100 * clearness:.3g} % of the light above the atmosphere, with a peak of {peak:,.4g} "
        "W/m², where 25 to 80 % is usual."
    )
    is_too_dim = 0 < clearness < 0.8 * lowest and peak < _DIMMEST_PEAK_W_M2
    if asks and (is_too_dim or (clearness > 1 and peak > _BRIGHTEST_W_M2)):
        raise OptionsNeededError(f"{name}: {fact}", ["weather.irradiance_unit"])
    remedy = "Check the coordinates and the import option “Irradiance unit” (--irradiance-unit)."
    return [Notice("irradiance-implausible", fact, remedy)]


def check_place(sample: Sample, shift_min: float, location: Location) -> list[Notice]:
    """Compare the coordinates with those that the sun in the records implies."""
    notes = []
    if abs(shift_min) > _FAR_SHIFT_MIN:
        longitude_deg = (location.longitude_deg + shift_min / 4 + 180) % 360 - 180
        notes.append(
            Notice(
                "place-mismatch",
                "The coordinates or the time zone do not fit the data: with this zone, noon fits "
                f"a longitude near {longitude_deg:.0f}°, not {location.longitude_deg:.1f}°.",
                "Check both; east is positive.",
            )
        )
    latitude_deg = _latitude_by_closure(sample, shift_min)
    if latitude_deg is None:
        latitude_deg = _latitude_by_day_length(sample, shift_min)
    if latitude_deg is not None:
        notes.append(
            Notice(
                "place-mismatch",
                "The coordinates do not fit the data: the sun's path fits a latitude near "
                f"{latitude_deg:.0f}°, not {location.latitude_deg:.1f}°.",
                "If the place is wrong, correct it in the import options (--latitude).",
            )
        )
    return notes


def _latitude_by_closure(sample: Sample, shift_min: float) -> float | None:
    if (error := closure_error(sample)) is None or np.ptp(sample.declination) < 0.3:
        return None
    coarse = min(range(-90, 91, 6), key=lambda latitude: error(shift_min, latitude))
    best = min(coarse + np.arange(-4, 4.1, 0.5), key=lambda latitude: error(shift_min, latitude))
    clear = abs(best - sample.latitude_deg) > 2 and error(shift_min, best) < 0.5 * error(shift_min)
    return float(best) if clear else None


def _latitude_by_day_length(sample: Sample, shift_min: float) -> float | None:
    """Fit the swing of the day's length through the year, which needs no other component."""
    ghi = sample.light.get("ghi", sample.light.get("dhi"))
    if ghi is None or np.ptp(sample.declination) < 0.7:
        return None
    _, day = sample.days(shift_min)
    records = np.bincount(day)
    whole = np.bincount(day, ~np.isnan(ghi)) * sample.step_s > 0.95 * 86_400
    lit_h = np.bincount(day, ghi > 0.003 * np.nanmax(ghi)) * sample.step_s / 3600
    if (whole := whole & (lit_h > 0) & (lit_h < 24)).sum() < 100:
        return None
    declination = (np.bincount(day, sample.declination) / records)[whole]

    def error(latitude_deg: float) -> float:
        return float(
            np.std(lit_h[whole] - sunset_hour_angle(latitude_deg, declination) * 24 / np.pi)
        )

    best = min(range(-88, 89, 2), key=error)
    clear = abs(best - sample.latitude_deg) > 12 and error(best) < 0.8 * error(sample.latitude_deg)
    return float(best) if clear else None
