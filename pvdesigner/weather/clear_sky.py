"""A year without clouds, for any place."""

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.notices import Notice
from pvdesigner.weather.records import Location, Weather, day_of_year
from pvdesigner.weather.sun import sun_position

YEAR = 2023
UPPER_BOUND = Notice(
    "clear-sky",
    "A clear sky has no clouds, so every yield is an upper bound.",
    "Load a weather file for a realistic figure.",
)


def clear_sky(location: Location, step_h: float = 1.0) -> Weather:
    """Return a 365-day year of :func:`clear_light`."""
    seconds = (np.arange(round(8760 / step_h)) + 0.5) * step_h * 3600
    local = np.datetime64(f"{YEAR}-01-01", "s") + seconds.round().astype("timedelta64[s]")
    time_utc = local - np.timedelta64(round(location.utc_offset_h * 3600), "s")
    sun = sun_position(location, time_utc)
    light = clear_light(location, sun.sun_elevation_deg, day_of_year(local))
    return Weather(
        source="Clear sky (upper bound)",
        location=location,
        time_utc=time_utc,
        step_h=step_h,
        weight_h=np.full(len(local), step_h),
        ghi=light["ghi"],
        dni=light["dni"],
        dhi=light["dhi"],
        warnings=(UPPER_BOUND,),
        **vars(sun),
    )


def clear_light(location: Location, elevation_deg: Array, day: Array) -> Columns:
    """Return ``ghi``, ``dni`` and ``dhi`` after Ineichen and Perez (2002). Days count from 1.

    The haze is SoDa's monthly Linke turbidity for the place, as bundled with pvlib.
    """
    import pandas as pd
    from pvlib import atmosphere, clearsky, irradiance

    up = elevation_deg > 0
    zenith_deg, day = 90 - elevation_deg[up], np.minimum(day[up], 365).astype(int)
    turbidity = clearsky.lookup_linke_turbidity(
        pd.date_range(f"{YEAR}-01-01", periods=365), location.latitude_deg, location.longitude_deg
    ).to_numpy()
    airmass = atmosphere.get_absolute_airmass(
        atmosphere.get_relative_airmass(zenith_deg), atmosphere.alt2pres(location.elevation_m)
    )
    sky = clearsky.ineichen(
        zenith_deg,
        airmass,
        turbidity[day - 1],
        altitude=location.elevation_m,
        dni_extra=irradiance.get_extra_radiation(day),
    )
    light = {name: np.zeros(len(up)) for name in ("ghi", "dni", "dhi")}
    for name, values in light.items():
        values[up] = np.maximum(np.nan_to_num(sky[name]), 0)
    return light
