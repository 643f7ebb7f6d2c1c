"""Bring a file's columns to GHI, DNI and DHI in W/m², temperature in °C and wind speed in m/s."""

import math

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.notices import Notice
from pvdesigner.weather.formats.facts import description
from pvdesigner.weather.formats.header import Header
from pvdesigner.weather.options import ImportOptions, OptionsNeededError
from pvdesigner.weather.parsing.columns import LIGHT
from pvdesigner.weather.parsing.units import (
    Unit,
    UnknownUnitError,
    chosen_unit,
    height_m,
    stated_unit,
    unit_in_legend,
)
from pvdesigner.weather.sun import DAY_S

ROUGHNESS_M = 0.03
"""The roughness length of open, flat land with grass, as at a weather station."""
_BRIGHTER_THAN_THE_SUN_W_M2 = 2000
_WINDY_M_S = 7
_LIGHT = (*LIGHT, "bhi")
_KNOWN = {"temperature": "°C, °F or K", "wind": "m/s, km/h, mph, knots or ft/s"}


def convert(
    values: dict[str, Array], header: Header, options: ImportOptions, step_s: int
) -> list[Notice]:
    """Convert the columns in place, and say what was assumed or left out."""
    notes = []
    for role in [role for role in values if role != "albedo"]:
        name, quantity = header.columns[header.roles[role]][:60], role.partition("_")[0]
        try:
            chosen = role in _LIGHT and options.irradiance_unit != "auto"
            unit = chosen_unit(options.irradiance_unit) if chosen else _unit(header, role)
        except UnknownUnitError as unknown:
            fault = f"the unit “{unknown.args[0][:40]}” of the column “{name}” is not known"
            if role in _LIGHT:
                raise OptionsNeededError(
                    f"{header.file_name}: {fault}.", ["weather.irradiance_unit"]
                ) from None
            notes.append(
                Notice(
                    "column-dropped",
                    f"The {quantity} is not used, because {fault}.",
                    f"Give it in {_KNOWN[quantity]}, and say so in its heading.",
                )
            )
            del values[role]
            continue
        if unit is None and role in header.units:
            unit = unit_in_legend(role, f"({header.units[role]})")
            if header.units[role] == "km/h":  # Its source offers others, which look alike.
                notes.append(
                    Notice(
                        "unit-assumed",
                        f"“{name}” states no unit, so it is read as km/h, as is usual in "
                        f"{header.format} files.",
                        "If it is in another unit, say so in its heading.",
                    )
                )
        if unit is None and role == "temperature" and _is_kelvin(values[role]):
            fact = f"The values under “{name}” are read as kelvin, as their size shows."
            notes.append(Notice("unit-assumed", fact))
            unit = Unit(1, -273.15)
        if unit is None and role == "wind" and (mean := _mean(values[role])) > _WINDY_M_S:
            notes.append(
                Notice(
                    "unit-assumed",
                    f"“{name}” states no unit and is read as m/s, which makes a very high mean of "
                    f"{mean:.1f} m/s.",
                    "If it is in km/h, mph or knots, say so in its heading.",
                )
            )
        if unit:
            values[role] *= unit.scale / step_s if unit.per_record else unit.scale
            values[role] += unit.offset
            if unit.per_record and (own := _from_running_total(values[role], step_s)) is not None:
                fact = f"“{name}” is added up over each day, so its increases are used."
                notes.append(Notice("running-total", fact))
                values[role] = own
    east, north = values.pop("wind_east", None), values.pop("wind_north", None)
    if east is not None and north is not None:
        values["wind"] = np.hypot(east, north)
    if "bhi" in values:
        fold_horizontal_beam(values, values.pop("bhi"))
    return notes


def fold_horizontal_beam(values: dict[str, Array], beam: Array) -> None:
    """Let the direct light on the horizontal supply GHI or DHI, wherever one of them is missing."""
    ghi, dhi = (values.get(name, np.full(len(beam), np.nan)) for name in ("ghi", "dhi"))
    values["ghi"] = np.where(np.isnan(ghi), dhi + beam, ghi)
    values["dhi"] = np.where(np.isnan(dhi), np.maximum(ghi - beam, 0), dhi)


def stated_wind_height_m(header: Header) -> float | None:
    """Return the height that the wind's heading, the legend or the format gives."""
    if (column := header.roles.get("wind", header.roles.get("wind_east"))) is None:
        return None
    name = header.columns[column]
    return height_m(name) or height_m(description(header.legend, name)) or header.wind_height_m


def wind_at_height(
    values: dict[str, Array], header: Header, options: ImportOptions
) -> tuple[float | None, list[Notice]]:
    """Return the wind's height. If another is asked for, go there in place, by the log law."""
    if "wind" not in values:
        return None, []
    from_m, to_m = options.wind_height_m or stated_wind_height_m(header), options.wind_to_height_m
    if to_m is None or to_m == from_m:
        return from_m, []
    if from_m is None:
        return None, [
            Notice(
                "wind-height",
                f"The wind is not converted to {to_m:g} m, because the file does not say at which "
                "height it was taken.",
                "Give that in the import options (--wind-height).",
            )
        ]
    factor = math.log(to_m / ROUGHNESS_M) / math.log(from_m / ROUGHNESS_M)
    values["wind"] *= factor
    return to_m, [
        Notice(
            "wind-converted",
            f"The wind is converted from {from_m:.3g} m to {to_m:g} m above open land, which "
            f"multiplies it by {factor:.2f}.",
        )
    ]


def _unit(header: Header, role: str) -> Unit | None:
    """Return the unit in the column's heading or in the file's legend."""
    name = header.columns[header.roles[role]]
    unit = stated_unit(role, name) or unit_in_legend(role, description(header.legend, name))
    if unit is None and role in _LIGHT and "ghi" in header.roles:
        ghi = header.columns[header.roles["ghi"]]
        unit = unit_in_legend("ghi", description(header.legend, ghi))
    return unit


def _from_running_total(light: Array, step_s: int) -> Array | None:
    """Return each record's own light if the column, read as W/m², adds it up over each day.

    Such a column exceeds any sunlight, and falls only once a day, when it starts again.
    """
    peak = np.nanmax(light, initial=0)
    if peak < _BRIGHTER_THAN_THE_SUN_W_M2:
        return None
    change, rounding = np.diff(light, prepend=0), 1e-4 * peak
    restarts, rises = change < -rounding, change > rounding
    if 0 < restarts.sum() <= min(1 + len(light) * step_s / DAY_S, rises.sum() / 4):
        return np.where(restarts, light, change.clip(0))
    return None


def _mean(values: Array) -> float:
    return float(np.nansum(values) / max(np.count_nonzero(~np.isnan(values)), 1))


def _is_kelvin(values: Array) -> bool:
    """Tenths of a degree Celsius can be as large, but vary much more."""
    known = values[~np.isnan(values)]
    if not len(known):
        return False
    low, high = np.percentile(known, (1, 99))
    return bool(low > 210 and high < 325)
