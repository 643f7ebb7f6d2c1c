"""The light that falls on the field: Hottel's clear sky, or a site's weather."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.months import MONTHS
from pvdesigner.base.notices import Notice
from pvdesigner.physics.geometry import rows
from pvdesigner.physics.irradiance import hottel
from pvdesigner.physics.sun.beams import sum_in_bins
from pvdesigner.physics.sun.geometry import hour_angle_at, sun_vector
from pvdesigner.project.compromise import Compromise, uses_hottel
from pvdesigner.project.model import Project
from pvdesigner.simulation.climate import load_weather
from pvdesigner.weather.records import Location, Weather

_DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_CLIMATES = dict(Compromise.settings())["climate"].choices
_PROFILE_BINS = 360


@dataclass(frozen=True)
class Light:
    """Samples of the beam in month order, and each month's diffuse light, a row for each case.

    The three parts of the beam are in the rows' frame. They are in W/m², weighted so that a
    month's samples add up to its mean over day and night.
    """

    along: Array
    ahead: Array
    up: Array
    month_starts: Array
    diffuse: Array


class Sky(Protocol):
    description: str
    location: Location
    warnings: tuple[Notice, ...]
    inputs: dict[str, float]
    """The uncertain inputs, with their means."""

    def light(self, inputs: Array) -> Light:
        """Return the light for each row of ``inputs``."""


class HottelSky:
    """The whole solar hours of one cloudless day a month."""

    def __init__(self, location: Location, climate: str, altitude_km: float) -> None:
        self.location, self._climate = location, climate
        self.description = (
            f"Hottel's clear sky, {_CLIMATES[climate].lower()}, altitude {altitude_km:g} km"
        )
        self.inputs = {
            "solar_constant_w_m2": hottel.SOLAR_CONSTANT_W_M2,
            "altitude_km": altitude_km,
            "day_of_month": 15.0,
        }
        self.warnings: tuple[Notice, ...] = ()
        if altitude_km > hottel.MAX_ALTITUDE_KM:
            fact = (
                f"Hottel's clear sky holds up to {hottel.MAX_ALTITUDE_KM:g} km, and the altitude "
                f"is {altitude_km:g} km, so these powers are no basis for a real design."
            )
            remedy = "Use the site's weather."
            self.warnings = (Notice("above-hottel", fact, remedy, "compromise.sky"),)
        # The afternoon mirrors the morning, and hours that are dark all year add nothing.
        hours = np.arange(13.0)
        solstices = np.array([[-1], [1]]) * hottel.MAX_DECLINATION_DEG
        up = self._sun(solstices, hours)[2]
        self._hours = hours[(up > 0).any(axis=0)]
        self._share_of_day = np.where(self._hours % 12 == 0, 1, 2) / 24

    def light(self, inputs: Array) -> Light:
        constant, altitude, day_of_month = inputs.T[:, :, None, None]
        day = (np.cumsum(_DAYS) - _DAYS)[:, None] + day_of_month
        sun = self._sun(hottel.declination_deg(day), self._hours)
        beam, diffuse = hottel.clear_sky(
            sun[2], day, altitude_km=altitude, solar_constant_w_m2=constant, climate=self._climate
        )
        beam *= self._share_of_day
        along, ahead, up = ((beam * part).reshape(len(inputs), -1) for part in sun)
        starts = np.arange(12) * len(self._hours)
        return Light(along, ahead, up, starts, (diffuse * self._share_of_day).sum(axis=2))

    def _sun(self, declination_deg: Array, hours: Array) -> tuple[Array, Array, Array]:
        """Return the unit vector to the sun in the frame of rows that face the equator."""
        latitude_deg = self.location.latitude_deg
        east, north, up = sun_vector(
            latitude_deg, np.radians(declination_deg), hour_angle_at(hours)
        )
        return (-east, -north, up) if latitude_deg >= 0 else (east, north, up)


class WeatherSky:
    """A site's weather, scaled as a whole by one uncertain factor.

    Each month's beam is summed as a vector within narrow bins of the sun's angle in the side view.
    Sunlight and shade are linear in that vector except in the bins where they begin, so a
    thousand or so sums stand in for any number of records.
    """

    def __init__(self, weather: Weather) -> None:
        self.location, self.description = weather.location, weather.source
        self.warnings = weather.warnings
        self.inputs = {"irradiance_factor": 1.0}
        month = weather.month.astype(np.intp) - 1
        hours = np.bincount(month, weather.weight_h, minlength=12)
        if missing := [MONTHS[index] for index in range(12) if not hours[index]]:
            raise InputError(
                f"the weather has no records in {', '.join(missing)}, so the weakest month is "
                "unknown. Use weather that covers a whole year, or Hottel's clear sky.",
                "compromise.sky",
            )
        share = weather.weight_h / (24.0 * _DAYS if weather.tabulated else hours)[month]
        self._diffuse = np.bincount(month, weather.dhi * share, minlength=12)

        lit = (weather.sun_elevation_deg > 0) & (weather.dni > 0)
        along, ahead, up = rows.sun_in_row_frame(
            weather.sun_elevation_deg[lit], weather.sun_azimuth_deg[lit], self.location.equator_deg
        )
        along = np.abs(along)  # A shadow shifted left covers as much as one shifted right.
        profile = (np.arctan2(up, ahead) / np.pi * _PROFILE_BINS).astype(np.intp)
        bins = month[lit] * _PROFILE_BINS + np.minimum(profile, _PROFILE_BINS - 1)
        beam = (weather.dni * share)[lit]
        sums = sum_in_bins(bins, (beam * part for part in (along, ahead, up)), 12 * _PROFILE_BINS)
        kept = sums[2].reshape(12, -1) > 0
        kept[:, 0] = True  # Even a sunless month needs one sample.
        self._beam = sums[:, kept.ravel()]
        self._month_starts = np.cumsum(kept.sum(axis=1)) - kept.sum(axis=1)

    def light(self, inputs: Array) -> Light:
        along, ahead, up = (inputs * part for part in self._beam)
        return Light(along, ahead, up, self._month_starts, inputs * self._diffuse)


def project_sky(project: Project) -> Sky:
    """Return the sky that the project asks for."""
    settings = project.compromise
    is_clear = project.weather.source == "clear-sky"
    if not uses_hottel(project):
        return WeatherSky(load_weather(project))
    location = project.location if is_clear else load_weather(project).location
    altitude = settings.altitude_km
    return HottelSky(
        location, settings.climate, location.elevation_m / 1000 if altitude == "site" else altitude
    )
