"""The sun's position for many instants.

NREL's algorithm (Reda and Andreas 2004, through pvlib) is run once a day, for the declination
and the equation of time. Both change so slowly that interpolating them costs about 0.001°.
"""

from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.sun.geometry import sine_of_elevation, sun_azimuth_deg
from pvdesigner.weather.records import Location

DAY_S = 86_400
_CHUNK = 200_000
_PARALLAX_DEG = 8.794 / 3600


@dataclass(frozen=True, eq=False)
class Sun:
    """The sun at each instant. The fields are those of :class:`Weather`, by the same names."""

    sun_elevation_deg: Array
    sun_true_elevation_deg: Array
    sun_azimuth_deg: Array
    solar_hour: Array


def sun_angles(time_utc: Array, longitude_deg: float) -> tuple[Array, Array]:
    """Return the declination and the hour angle (-π to π, positive after noon), in radians."""
    from pvlib import spa

    day = time_utc.astype("datetime64[s]").astype(np.int64) / DAY_S
    if not len(day):
        return day, day
    nodes = np.unique(np.floor(day))
    nodes = np.union1d(nodes, nodes + 1)
    sidereal, ascension, declination = spa.solar_position_numpy(
        nodes * DAY_S, 0, 0, 0, 0, 0, 67.0, 0, 1, sst=True
    )
    equation_deg = (sidereal - ascension) % 360 - 180
    hour_deg = (day % 1 * 360 + longitude_deg + np.interp(day, nodes, equation_deg)) % 360 - 180
    return np.radians(np.interp(day, nodes, declination)), np.radians(hour_deg)


def sun_position(location: Location, time_utc: Array) -> Sun:
    """Place the sun for each instant (datetime64), in chunks that keep the memory small."""
    from pvlib import atmosphere, spa

    pressure_hpa = atmosphere.alt2pres(location.elevation_m) / 100
    sun = Sun(*(np.empty(len(time_utc)) for _ in range(4)))
    for start in range(0, len(time_utc), _CHUNK):
        part = slice(start, start + _CHUNK)
        declination, hour = sun_angles(time_utc[part], location.longitude_deg)
        sine = sine_of_elevation(location.latitude_deg, declination, hour)
        elevation = np.arcsin(np.clip(sine, -1, 1))
        true_deg = np.degrees(elevation) - _PARALLAX_DEG * np.cos(elevation)
        sun.sun_true_elevation_deg[part] = true_deg
        sun.sun_elevation_deg[part] = true_deg + spa.atmospheric_refraction_correction(
            pressure_hpa, 12.0, true_deg, 0.5667
        )
        sun.sun_azimuth_deg[part] = sun_azimuth_deg(location.latitude_deg, declination, hour)
        sun.solar_hour[part] = np.degrees(hour) / 15 + 12
    return sun
