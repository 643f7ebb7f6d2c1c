"""The Weather type. It needs only numpy, so the window can use it before the rest has loaded."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.notices import Notice


@dataclass(frozen=True)
class Location:
    """A place, with the offset of its standard time from UTC."""

    latitude_deg: float
    longitude_deg: float
    elevation_m: float = 0.0
    utc_offset_h: float = 0.0
    name: str = ""

    @property
    def equator_deg(self) -> float:
        """The bearing of the equator."""
        return 180.0 if self.latitude_deg >= 0 else 0.0

    @property
    def coordinates(self) -> str:
        """Latitude and longitude in words, such as ``43.70° N, 79.40° W``."""
        north, east = self.latitude_deg, self.longitude_deg
        return f"{abs(north):.2f}° {'NS'[north < 0]}, {abs(east):.2f}° {'EW'[east < 0]}"

    def stamps(self, local_time: Array) -> Array:
        """Spell instants of standard time as ISO 8601, with their offset from UTC."""
        minutes = round(self.utc_offset_h * 60)
        offset = f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"
        return np.char.add(np.datetime_as_string(local_time, "s"), offset)

    @property
    def winter_months(self) -> tuple[int, int, int]:
        return (12, 1, 2) if self.latitude_deg >= 0 else (6, 7, 8)


@dataclass(frozen=True, eq=False)
class Weather:
    """Every record of a site's weather, with the sun's position for each.

    All arrays are equally long and hold no NaN. Irradiance is in W/m² and never negative, so
    ``(ghi * weight_h).sum()`` is a mean year's irradiation in Wh/m². Instances compare by
    identity, which lets results derived from one be cached against it.
    """

    source: str
    """Where the records came from, in words for the user."""
    location: Location
    time_utc: Array
    """The instant (datetime64) for which the sun is placed: the middle of an interval."""
    step_h: float
    weight_h: Array
    """The hours of one mean year that each record stands for."""
    ghi: Array
    dni: Array
    dhi: Array
    sun_elevation_deg: Array
    """Apparent elevation, with refraction. No beam arrives unless it is above zero."""
    sun_true_elevation_deg: Array
    sun_azimuth_deg: Array
    solar_hour: Array
    """True solar time, 0 to 24."""
    temperature_c: Array | None = None
    wind_m_s: Array | None = None
    wind_height_m: float | None = None
    """The height above the ground that ``wind_m_s`` is for, if it is known."""
    albedo: Array | None = None
    filled: Array | None = None
    """True for each record whose irradiance, temperature or wind was missing and is estimated."""
    tabulated: bool = False
    """True for one mean day a month, whose sun exists only at the samples."""
    typical: bool = False
    """True if its format or source says that it stands for the long term, not for one real year."""
    includes_horizon: bool = False
    """True if its source normally has the shade of the site's hills in its light."""
    design_minimum_c: float | None = None
    """The mean of many years' lowest air temperatures, if the file's header states it."""
    warnings: tuple[Notice, ...] = ()
    unused_columns: tuple[str, ...] = ()
    """The headings of the file's columns that nothing was taken from."""

    @cached_property
    def local_time(self) -> Array:
        """The records' instants in the site's standard time."""
        return self.time_utc + np.timedelta64(round(self.location.utc_offset_h * 3600), "s")

    @cached_property
    def month(self) -> Array:
        """1 to 12, by the site's standard time."""
        return (self.local_time.astype("datetime64[M]").astype(np.int64) % 12 + 1).astype(np.int8)

    @cached_property
    def day_of_year(self) -> Array:
        """1 to 366, by the site's standard time."""
        return day_of_year(self.local_time)


def day_of_year(time: Array) -> Array:
    """Return 1 to 366 for each instant (datetime64)."""
    return (time.astype("datetime64[D]") - time.astype("datetime64[Y]")).astype(np.int16) + 1
