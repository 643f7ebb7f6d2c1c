"""When the far horizon hides the sun, and what a user should know before trusting that."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.notices import Notice
from pvdesigner.physics.obstacles.patches import sky_cells
from pvdesigner.project.horizon import Horizon
from pvdesigner.weather.records import Weather

_ALL = slice(None)


def sun_in_sight(weather: Weather, horizon: Horizon | None, which: Array | slice = _ALL) -> Array:
    """Say for some records whether the apparent sun stands above the horizon."""
    hills = horizon.elevation_deg(weather.sun_azimuth_deg[which]) if horizon else 0
    return weather.sun_elevation_deg[which] > hills


@lru_cache(maxsize=8)
def sky_in_sight(horizon: Horizon) -> tuple[float, float]:
    """Return the shares of a level plane's even sky, and of the horizon band, that are left."""
    toward, sky, band = sky_cells(horizon.elevation_deg)
    return float(np.sum(toward[2] * sky)), float(band.sum() / np.pi)


def horizon_warnings(horizon: Horizon | None, weather: Weather) -> Iterator[Notice]:
    """Warn of a horizon that may count twice, or that is incomplete."""
    if horizon is None:
        return
    if weather.includes_horizon:
        yield Notice(
            "horizon-twice",
            "Weather from PVGIS, or measured on the site, normally includes the shade of the "
            "hills, so the sky that the project's horizon hides may count twice.",
            "If it does, turn model.horizon_shading off.",
            "model.horizon_shading",
        )
    yield from horizon.gap_warnings()
