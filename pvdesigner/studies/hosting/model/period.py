"""The time steps of a study, with the light on each plane."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.months import MONTHS
from pvdesigner.physics.irradiance.isotropic import isotropic_plane
from pvdesigner.project.hosting import CandidateSite, Hosting, LoadProfile
from pvdesigner.weather.records import Location, Weather

MAX_STEPS = 600_000
_MAX_CELLS = 130_000_000
"""Steps × planes."""
CONVENTIONAL = 0
"""The conventional orientation is always the first plane."""

_DAYS_BEFORE_MONTH = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])


class SitePlane(NamedTuple):
    tilt_deg: float
    azimuth_deg: float


def planes_for(settings: Hosting, location: Location) -> tuple[SitePlane, ...]:
    """Return every orientation that the study may choose for a site. A flat panel counts once."""
    equator_deg = location.equator_deg
    turns_deg = np.linspace(-90, 90, settings.azimuth_count).tolist()
    planes = [SitePlane(settings.conventional_tilt_deg, equator_deg)] + [
        SitePlane(tilt_deg, (equator_deg + turn_deg * bool(tilt_deg)) % 360)
        for tilt_deg in settings.tilts_deg
        for turn_deg in turns_deg
    ]
    return tuple(dict.fromkeys(planes))


def fixed_plane(site: CandidateSite, equator_deg: float) -> SitePlane | None:
    """Return the plane of a site's roof, or None if the study is to choose."""
    if site.tilt_deg is None:
        return None
    return SitePlane(
        site.tilt_deg, (site.azimuth_deg or 0.0) % 360 if site.tilt_deg else equator_deg
    )


def seasons_of(weather: Weather) -> Array:
    """Return 0 for each record in spring, to 3 in winter, in the site's own hemisphere."""
    return (weather.month.astype(int) - weather.location.winter_months[-1] - 1) % 12 // 3


@dataclass(frozen=True, eq=False)
class StudyPeriod:
    """Every array has one row a step. Dates and hours are in the site's standard time."""

    time: Array
    weight_h: Array
    season: Array
    solar_hour: Array
    irradiance: Array
    """In kW/m², with a column for each plane."""
    feed_in_cap: float = math.inf
    """The most MW that one MWp of new PV feeds in."""

    def __len__(self) -> int:
        return len(self.time)

    @classmethod
    def of(
        cls,
        weather: Weather,
        planes: tuple[SitePlane, ...],
        albedo: float,
        feed_in_cap: float = math.inf,
        load_step_minutes: int = 60,
    ) -> "StudyPeriod":
        """Take every record of the weather, under an isotropic sky.

        Where the load changes within an hour, a record is cut into steps with the same light.
        """
        parts = 1
        if load_step_minutes < 60:
            parts = math.ceil(60 * weather.step_h / load_step_minutes - 1e-6)
        most = min(MAX_STEPS, _MAX_CELLS // len(planes))
        if (count := parts * len(weather.ghi)) > most:
            raise InputError(
                f"the weather makes {count:,} time steps, and this grid study takes at most "
                f"{most:,}. Use hourly records, fewer years or the clear sky.",
                "hosting.year_sky",
            )
        irradiance = np.empty((len(weather.ghi), len(planes)))
        for column, plane in enumerate(planes):
            irradiance[:, column] = (
                isotropic_plane(weather, **plane._asdict(), albedo=albedo) / 1000
            )
        season = seasons_of(weather)
        whole = cls(
            weather.local_time,
            weather.weight_h,
            season,
            weather.solar_hour,
            irradiance,
            feed_in_cap,
        )
        return whole._split(parts, weather.step_h) if parts > 1 else whole

    def with_output(self, plane: int, mw_per_mwp: Array) -> "StudyPeriod":
        """Put a plant's own power, one value a weather record, in the place of a plane's light."""
        irradiance = self.irradiance.copy()
        irradiance[:, plane] = np.repeat(mw_per_mwp, len(self) // len(mw_per_mwp))
        return replace(self, irradiance=irradiance)

    def four_days(self) -> "StudyPeriod":
        """Return 21 March, June, September and December, from spring to winter."""
        steps = np.flatnonzero((self.month % 3 == 0) & (self.day == 21))
        return self._take(steps[np.argsort(self.season[steps], kind="stable")])

    def _take(self, steps: Array) -> "StudyPeriod":
        columns = self.time, self.weight_h, self.season, self.solar_hour, self.irradiance
        return StudyPeriod(*(column[steps] for column in columns), self.feed_in_cap)  # type: ignore[call-arg, arg-type]

    def _split(self, parts: int, step_h: float) -> "StudyPeriod":
        cut = self._take(np.repeat(np.arange(len(self)), parts))
        shift_h = np.tile((np.arange(parts) + 0.5) / parts - 0.5, len(self)) * step_h
        return replace(
            cut,
            time=cut.time + (3600 * shift_h).round().astype("timedelta64[s]"),
            weight_h=cut.weight_h / parts,
            solar_hour=(cut.solar_hour + shift_h) % 24,
        )

    @cached_property
    def output(self) -> Array:
        """The MW that one MWp of new PV feeds in, with a column for each plane."""
        is_capped = math.isfinite(self.feed_in_cap)
        return np.minimum(self.irradiance, self.feed_in_cap) if is_capped else self.irradiance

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
        return self.weight_h @ self.output

    @cached_property
    def season_yield_mwh_mwp(self) -> Array:
        """Each plane's energy, with a row for each season."""
        return ((self.season == np.arange(4)[:, None]) * self.weight_h) @ self.output

    def sample(self, profile: LoadProfile) -> Array:
        """Return a load profile's factor at each step. 29 February takes those of 1 March."""
        day_of_year = _DAYS_BEFORE_MONTH[self.month - 1] + self.day - 1
        day = {1: 0, 4: self.season, 365: day_of_year}[profile.days]
        step = self.minute_of_day // profile.step_minutes
        return np.array(profile.factors)[profile.steps_per_day * day + step]

    def describe(self, step: int) -> str:
        hour, minute = divmod(int(self.minute_of_day[step]), 60)
        return f"{self.day[step]} {MONTHS[self.month[step] - 1]}, {hour:02}:{minute:02}"
