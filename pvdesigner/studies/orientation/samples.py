"""The daylight records of a weather set, and what the module of Rezaei et al. makes of each."""

from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.physics.obstacles.patches import BEARINGS, sky_cells
from pvdesigner.project.horizon import Horizon
from pvdesigner.project.orientation import Orientation
from pvdesigner.simulation.surroundings.horizon import sun_in_sight
from pvdesigner.weather.records import Weather


@dataclass(frozen=True, eq=False)
class Samples:
    """The records in which the sun's centre is above the horizon, without refraction."""

    share: Array
    """Each record's weight in a mean. The shares add up to 1."""
    elevation_deg: Array
    azimuth_deg: Array
    dni: Array
    cell_c: Array
    facing_w: Array
    """The output from the beam if the module faced the sun."""
    sky_w: float
    """The mean output from diffuse light if the module saw only sky; 0 for the beam alone."""
    ground_w: float
    """The same if it saw only ground."""
    hidden_sky_w: Array
    """Shape (3, parts): east, north and up toward each part of the sky that the horizon hides, as
    long as the mean output that it would give a module which faced it."""
    daylight_h: float
    """The hours of one mean year that the records stand for."""
    dropped: int
    """Daylight records left out because a value was missing."""


def cell_temperature_c(module: Orientation, ghi: Array, air_c: Array, wind_m_s: Array) -> Array:
    """Return the paper's eq. 2. It uses horizontal irradiance, so no orientation enters."""
    rise_c = module.noct_c - module.noct_air_c
    by_wind = module.wind_cooling * (wind_m_s - module.noct_wind_m_s) * rise_c
    return air_c + ghi * rise_c / (module.noct_irradiance_w_m2 + by_wind)


def response_m2(module: Orientation, cell_c: Array | float) -> Array | float:
    """Return the watts of output for each W/m² on the module (the paper's eq. 1)."""
    kept = 1 - float(module.power_loss_pct_per_c) / 100 * (cell_c - module.rated_temperature_c)
    return float(module.rated_power_w) * module.derating / module.rated_irradiance_w_m2 * kept


def select_samples(
    weather: Weather, settings: Orientation, horizon: Horizon | None = None
) -> Samples:
    """Keep the daylight records of the chosen months, those without any beam included."""
    first, last = settings.months
    in_daylight = weather.sun_true_elevation_deg > 0
    if (last - first) % 12 < 11:
        in_daylight &= (weather.month - first) % 12 <= (last - first) % 12
    kept = np.flatnonzero(in_daylight & _complete(weather))
    if not len(kept):
        raise InputError(
            "the weather has no complete record with the sun up in these months. "
            "Choose other months or other weather.",
            "orientation.months",
        )

    def column(values: Array | None, assumed: float = 0.0) -> Array:
        return np.full(len(kept), assumed) if values is None else values[kept].astype(float)

    share, ghi, dni = column(weather.weight_h), column(weather.ghi), column(weather.dni)
    share /= share.sum()
    dhi, hidden_sky = column(weather.dhi), np.empty((3, 0))
    if horizon is not None:
        elevation, hidden_sky = column(weather.sun_elevation_deg), _hidden_sky(horizon)
        lost = dni * ~sun_in_sight(weather, horizon, kept)
        on_ground = lost * np.sin(np.radians(elevation)) + dhi * hidden_sky[2].sum()
        dni, ghi = dni - lost, np.maximum(ghi - on_ground, 0)
    cell_c = cell_temperature_c(
        settings,
        ghi,
        column(weather.temperature_c, settings.noct_air_c),
        column(weather.wind_m_s, settings.noct_wind_m_s),
    )
    response = response_m2(settings, cell_c)
    if np.min(response) <= 0:
        raise InputError(
            f"with these constants the cell reaches {cell_c.max():,.0f} °C and gives no power. "
            "Lower NOCT, the wind cooling or the loss with heat.",
            "orientation.noct_c",
        )
    whole = settings.sky == "whole"
    sky_w = float(np.sum(share * response * dhi)) if whole else 0.0
    return Samples(
        share=share,
        elevation_deg=column(weather.sun_true_elevation_deg),
        azimuth_deg=column(weather.sun_azimuth_deg),
        dni=dni,
        cell_c=cell_c,
        facing_w=dni * response,
        sky_w=sky_w,
        ground_w=float(np.sum(share * response * ghi)) * settings.albedo if whole else 0.0,
        hidden_sky_w=hidden_sky * sky_w if sky_w else np.empty((3, 0)),
        daylight_h=float(weather.weight_h[in_daylight].sum(dtype=float)),
        dropped=int(in_daylight.sum()) - len(kept),
    )


def _hidden_sky(horizon: Horizon) -> Array:
    """Return :attr:`Samples.hidden_sky_w` for a sky that gives 1 to a level plane."""
    toward, seen, _ = sky_cells(horizon.elevation_deg)
    hidden = toward * (sky_cells(None)[1] - seen)
    parts = hidden.reshape(3, BEARINGS, -1, 4).sum(axis=3).reshape(3, -1)
    return parts[:, parts[2] > 0]


def _complete(weather: Weather) -> Array:
    complete = weather.weight_h > 0
    if weather.filled is not None:
        complete &= ~weather.filled
    if weather.wind_m_s is not None:
        complete &= weather.wind_m_s >= 0
    return complete
