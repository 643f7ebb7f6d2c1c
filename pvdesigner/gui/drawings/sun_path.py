"""The sun's positions on one day, read from a Weather so that they are the ones scored."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.months import MONTHS
from pvdesigner.weather.records import Weather

_STOPS_AN_HOUR = 12


@dataclass(frozen=True)
class SunPath:
    """The stops of the hour slider on one day, in order of true solar time."""

    date: str
    solar_hour: Array
    elevation_deg: Array
    azimuth_deg: Array

    def nearest(self, solar_hour: float) -> int:
        return int(np.abs(self.solar_hour - solar_hour).argmin())

    def clock(self, stop: int) -> str:
        hours, minutes = divmod(round(60 * float(self.solar_hour[stop])), 60)
        return f"{hours:02d}:{minutes:02d}"


@lru_cache(maxsize=1)
def _calendar_days(weather: Weather) -> Array:
    """Number the days as in a common year: a typical year mixes months of leap years in."""
    years = weather.local_time.astype("datetime64[Y]")
    lengths = (years + np.timedelta64(1, "Y")).astype("datetime64[D]") - years.astype(
        "datetime64[D]"
    )
    return weather.day_of_year - ((lengths.astype(int) == 366) & (weather.day_of_year >= 60))


def days_of(weather: Weather) -> Array:
    """Return the days of the year that have records."""
    return np.flatnonzero(np.bincount(_calendar_days(weather)))


def winter_solstice(weather: Weather) -> int:
    """Return the day of the year with the longest shadows."""
    return 355 if weather.location.latitude_deg >= 0 else 172


def sun_path(weather: Weather, day_of_year: int) -> SunPath:
    """Return a tabulated day's own samples, or else a stop every five minutes."""
    records = np.flatnonzero(_calendar_days(weather) == day_of_year)
    dates = weather.local_time[records].astype("datetime64[D]")
    records, date = records[dates == dates[0]], dates[0].item()
    records = records[np.unique(weather.solar_hour[records], return_index=True)[1]]
    hours = weather.solar_hour[records]
    elevation, azimuth = weather.sun_elevation_deg[records], weather.sun_azimuth_deg[records]
    month = MONTHS[date.month - 1]
    label = month if weather.tabulated else f"{date.day} {month}"
    if weather.tabulated or len(records) < 3:
        return SunPath(label, hours, elevation, azimuth)
    stops = np.arange(24 * _STOPS_AN_HOUR + 1) / _STOPS_AN_HOUR
    return SunPath(label, stops, *_between(stops, hours, elevation, azimuth))


def _between(stops: Array, hours: Array, elevation: Array, azimuth: Array) -> tuple[Array, Array]:
    """Interpolate on the circle through the three nearest records, since the sun moves on one."""

    def harmonics(solar_hour: Array) -> Array:
        turn = solar_hour * np.pi / 12
        return np.stack([np.ones_like(turn), np.cos(turn), np.sin(turn)], axis=-1)

    up, bearing = np.radians(elevation, dtype=float), np.radians(azimuth, dtype=float)
    vectors = np.column_stack(
        [np.cos(up) * np.sin(bearing), np.cos(up) * np.cos(bearing), np.sin(up)]
    )
    apart = np.abs((stops[:, None] - hours + 12) % 24 - 12)
    near = np.argsort(apart, axis=1)[:, :3]
    circles = np.linalg.pinv(harmonics(hours[near].astype(float))) @ vectors[near]
    east, north, high = np.einsum("sk,skv->vs", harmonics(stops), circles)
    return (
        np.degrees(np.arctan2(high, np.hypot(east, north))),
        np.degrees(np.arctan2(east, north)) % 360,
    )
