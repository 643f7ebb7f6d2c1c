"""The time steps of a study, with the light on each plane."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.months import MONTHS
from pvdesigner.physics.irradiance.isotropic import isotropic_plane
from pvdesigner.project.hosting import Hosting
from pvdesigner.weather.records import Location, Weather

MAX_STEPS = 600_000
CONVENTIONAL = 0
"""The conventional orientation is always the first plane."""

_DAYS_BEFORE_MONTH = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])


class Plane(NamedTuple):
    tilt_deg: float
    azimuth_deg: float


def planes_for(settings: Hosting, location: Location) -> tuple[Plane, ...]:
    """Return every orientation that a site may take. A flat panel counts once."""
    equator_deg = location.equator_deg
    turns_deg = np.linspace(-90, 90, settings.azimuth_count).tolist()
    planes = [Plane(settings.conventional_tilt_deg, equator_deg)] + [
        Plane(tilt_deg, (equator_deg + turn_deg * bool(tilt_deg)) % 360)
        for tilt_deg in settings.tilts_deg
        for turn_deg in turns_deg
    ]
    return tuple(dict.fromkeys(planes))


def seasons_of(weather: Weather) -> Array:
    """Return 0 for each record in spring, to 3 in winter, in the site's own hemisphere."""
    return (weather.month.astype(int) - weather.location.winter_months[-1] - 1) % 12 // 3


@dataclass(frozen=True, eq=False)
class Period:
    """Every array has one row a step. Dates and hours are in the site's standard time."""

    time: Array
    weight_h: Array
    season: Array
    solar_hour: Array
    irradiance: Array
    """In kW/m², which is MW per MWp, with a column for each plane."""

    def __len__(self) -> int:
        return len(self.time)

    @classmethod
    def of(cls, weather: Weather, planes: tuple[Plane, ...], albedo: float) -> "Period":
        """Take every record of the weather, under an isotropic sky."""
        if len(weather.ghi) > MAX_STEPS:
            raise InputError(
                f"the weather has {len(weather.ghi):,} records, and the grid study takes at most "
                f"{MAX_STEPS:,}. Use hourly records, fewer years or the clear sky.",
                "hosting.year_sky",
            )
        irradiance = np.empty((len(weather.ghi), len(planes)))
        for column, plane in enumerate(planes):
            irradiance[:, column] = (
                isotropic_plane(weather, **plane._asdict(), albedo=albedo) / 1000
            )
        season = seasons_of(weather)
        return cls(weather.local_time, weather.weight_h, season, weather.solar_hour, irradiance)

    def four_days(self) -> "Period":
        """Return 21 March, June, September and December, from spring to winter."""
        steps = np.flatnonzero((self.month % 3 == 0) & (self.day == 21))
        steps = steps[np.argsort(self.season[steps], kind="stable")]
        return Period(*(getattr(self, field.name)[steps] for field in fields(self)))

    @cached_property
    def month(self) -> Array:
        return self.time.astype("datetime64[M]").astype(int) % 12 + 1

    @cached_property
    def day(self) -> Array:
        return (self.time.astype("datetime64[D]") - self.time.astype("datetime64[M]")).astype(
            int
        ) + 1

    @cached_property
    def minute_of_day(self) -> Array:
        return (self.time - self.time.astype("datetime64[D]")).astype("timedelta64[m]").astype(int)

    @cached_property
    def hour(self) -> Array:
        return self.minute_of_day // 60

    @cached_property
    def daylight(self) -> Array:
        """The steps in which some plane has light."""
        return np.flatnonzero(self.irradiance.any(axis=1))

    @cached_property
    def yield_mwh_mwp(self) -> Array:
        """Each plane's energy over the period."""
        return self.weight_h @ self.irradiance

    def sample(self, factors: tuple[float, ...]) -> Array:
        """Return a load profile's factor at each step. 29 February takes those of 1 March."""
        day_of_year = _DAYS_BEFORE_MONTH[self.month - 1] + self.day - 1
        day = {24: 0, 96: self.season, 8760: day_of_year}[len(factors)]
        return np.array(factors)[24 * day + self.hour]

    def describe(self, step: int) -> str:
        hour, minute = divmod(int(self.minute_of_day[step]), 60)
        return f"{self.day[step]} {MONTHS[self.month[step] - 1]}, {hour:02}:{minute:02}"
