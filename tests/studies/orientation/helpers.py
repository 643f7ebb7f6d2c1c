"""Weather, a finished study and an independent sweep, for the orientation tests."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pvlib

from pvdesigner.project.model import Project
from pvdesigner.project.orientation import Orientation
from pvdesigner.simulation.climate import load_weather
from pvdesigner.studies.orientation.study import find_orientation


def built_in(source):
    return load_weather(Project().with_values({"weather.source": source}))


def solve(weather, **settings):
    *_, last = find_orientation(weather, Orientation(**{"sky": "beam", **settings}))
    return last.result


def figures(found):
    return found.azimuth_deg, found.tilt_deg, found.mean_power_w


def under_another_sun(weather, *, times=None, latitude_deg=None):
    """Return the same records with the sun of other instants or another latitude."""
    site = weather.location
    site = replace(site, latitude_deg=site.latitude_deg if latitude_deg is None else latitude_deg)
    times = pd.DatetimeIndex(weather.time_utc if times is None else times, tz="UTC")
    sun = pvlib.solarposition.get_solarposition(
        times, site.latitude_deg, site.longitude_deg, site.elevation_m
    )
    return replace(
        weather,
        location=site,
        sun_true_elevation_deg=sun["elevation"].to_numpy(),
        sun_azimuth_deg=sun["azimuth"].to_numpy(),
    )


class PvlibModule:
    """The module of Rezaei et al., put together from pvlib's own models."""

    def __init__(self, zenith, azimuth, ghi, dni, dhi, air_c, wind_m_s):
        day = np.asarray(zenith) < 90
        given = (zenith, azimuth, ghi, dni, dhi, air_c, wind_m_s)
        *self.light, air_c, wind_m_s = (np.asarray(values, float)[day] for values in given)
        # The paper's temperature equation is Faiman's, with these two coefficients.
        self.cell_c = pvlib.temperature.faiman(
            self.light[2], air_c, wind_m_s, u0=800 / 25 - 6.62, u1=6.62
        )
        self.response = pvlib.pvsystem.pvwatts_dc(1.0, self.cell_c, 310 * 0.93, -0.0041)

    @classmethod
    def of(cls, weather, kept=slice(None)):
        columns = (
            *(90 - weather.sun_true_elevation_deg, weather.sun_azimuth_deg),
            *(weather.ghi, weather.dni, weather.dhi, weather.temperature_c, weather.wind_m_s),
        )
        return cls(*(values[kept] for values in columns))

    def mean_w(self, tilt_deg, azimuth_deg, albedo=None):
        """Return the mean power from the beam or, given an albedo, from the whole sky."""
        zenith, azimuth, ghi, dni, dhi = self.light
        light = pvlib.irradiance.beam_component(tilt_deg, azimuth_deg, zenith, azimuth, dni)
        if albedo is not None:
            light += pvlib.irradiance.isotropic(tilt_deg, dhi)
            light += pvlib.irradiance.get_ground_diffuse(tilt_deg, ghi, albedo)
        return np.mean(light * self.response)

    def sweep(self, tilts_deg, azimuths_deg, albedo=None):
        return np.array([[self.mean_w(t, a, albedo) for a in azimuths_deg] for t in tilts_deg])
