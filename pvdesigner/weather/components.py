"""Complete global, direct and diffuse irradiance from whichever of them a record has."""

from collections.abc import Mapping

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.notices import Notice
from pvdesigner.weather.parsing.columns import LIGHT
from pvdesigner.weather.records import day_of_year

SOLAR_CONSTANT_W_M2 = 1361.0
# Below about 3° of elevation, dividing by its sine turns small errors into a huge beam.
_LOWEST_SINE = 0.052


def complete(values: Mapping[str, Array], sine: Array, time: Array) -> dict[str, Array]:
    """Return GHI, DNI and DHI. ``sine`` is that of the sun's elevation.

    Two of them give the third. GHI alone is split after Erbs, Klein and Duffie (1982).
    A record with neither GHI nor both of the others stays NaN in all three.
    """
    from pvlib.irradiance import erbs, get_extra_radiation

    ghi, dni, dhi = (
        values[name].copy() if name in values else np.full(len(sine), np.nan) for name in LIGHT
    )
    sine = np.maximum(sine, 0)
    rows = np.isnan(ghi)
    ghi[rows] = dni[rows] * sine[rows] + dhi[rows]
    rows = np.isnan(dni)
    beam = (ghi[rows] - dhi[rows]) / np.maximum(sine[rows], _LOWEST_SINE) * (sine[rows] > 0)
    dni[rows] = np.maximum(beam, 0)
    derived = rows
    alone = np.flatnonzero(np.isnan(dni) & (ghi > 0))
    for rows in np.array_split(alone, len(alone) // 200_000 + 1):
        zenith_deg = np.degrees(np.arccos(np.minimum(sine[rows], 1)))
        dni[rows] = erbs(ghi[rows], zenith_deg, day_of_year(time[rows]))["dni"]
    above_air = get_extra_radiation(np.arange(367), solar_constant=SOLAR_CONSTANT_W_M2)
    dni[derived] = np.minimum(dni[derived], above_air[day_of_year(time[derived])])
    dni[np.isnan(dni) & (ghi == 0)] = 0
    rows = np.isnan(dhi)
    dhi[rows] = np.maximum(ghi[rows] - dni[rows] * sine[rows], 0)
    dni[np.isnan(ghi)] = dhi[np.isnan(ghi)] = np.nan
    return {"ghi": ghi, "dni": dni, "dhi": dhi}


def describe_completion(values: Mapping[str, Array], daylight: Array) -> list[Notice]:
    """Say where :func:`complete` has to estimate. A third component follows exactly from two."""
    ghi, dni, dhi = (~np.isnan(values.get(name, np.nan)) & daylight for name in LIGHT)
    if not (count := np.count_nonzero(ghi & ~dni & ~dhi)):
        return []
    is_throughout = count == np.count_nonzero(ghi | (dni & dhi))
    where = "throughout" if is_throughout else f"in {counted(count, 'daylight record')}"
    fact = (
        f"Only GHI is given {where}; it is split into direct and diffuse with the Erbs model, "
        "which adds a few percent of uncertainty on a tilted plane."
    )
    return [Notice("ghi-split", fact, "A file with DNI or DHI is more exact.")]


def counted(count: int | np.integer, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
