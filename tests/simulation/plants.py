"""Projects, fields and weather for the tests of the electrical model."""

from dataclasses import replace
from functools import cache

import numpy as np

from pvdesigner.mountings.fixed import fixed_rows
from pvdesigner.physics.geometry.field import equal_rows, even_field
from pvdesigner.simulation.climate import load_weather
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.weather.records import Location, Weather
from pvdesigner.weather.sun import sun_position
from tests.reference import reference_project

BARE = {
    "sky": "isotropic",
    "glass_reflection": False,
    "cell_temperature": False,
    "system_losses": False,
    "inverter_losses": False,
    "clipping": False,
}
"""Only the rows' geometry is left of the chain."""


@cache
def greensboro():
    return load_weather(reference_project("ground-mount"))


def plant(weather=None, changes=None, **model):
    """Return the ground-mount example's model, with other keys and other ``model`` values."""
    changes = (changes or {}) | {f"model.{key}": value for key, value in model.items()}
    project = reference_project("ground-mount").with_values(changes)
    return LayoutProblem(project, weather or greensboro()).model


def field(*, gcr=0.5, slant_m=2.0, tilt_deg=30.0, **changes):
    """Return so many and such long rows, unless told otherwise, that all are interior."""
    layout = {
        "rows": 1e7,
        "row_length_m": 1e7,
        "gap_m": slant_m * (1 / gcr - np.cos(np.radians(tilt_deg))),
        "azimuth_deg": 180.0,
        "clearance_m": 1.0,
    }
    return _equal_rows(slant_m=slant_m, tilt_deg=tilt_deg, **layout | changes)


def _equal_rows(*, row_length_m, slope_deg=0.0, **variables):
    """Describe rectangular fields. Scalars and arrays are broadcast together."""
    given = (np.atleast_1d(np.asarray(v, float)) for v in (row_length_m, *variables.values()))
    length, *arrays = np.broadcast_arrays(*given)
    columns = dict(zip(variables, arrays, strict=True))
    grid, face = fixed_rows(columns | {"height_m": columns["slant_m"]})
    return even_field(grid, (face,), equal_rows(grid, length), slope_deg)


def moment(elevation_deg, azimuth_deg=180.0, *, dni=800.0, dhi=100.0):
    """Return weather of a single record."""
    values = {
        "weight_h": 1.0,
        "ghi": dni * np.sin(np.radians(elevation_deg)) + dhi,
        "dni": dni,
        "dhi": dhi,
        "sun_elevation_deg": elevation_deg,
        "sun_true_elevation_deg": elevation_deg,
        "sun_azimuth_deg": azimuth_deg,
        "solar_hour": 12.0,
    }
    return Weather(
        source="one record",
        location=Location(36, 0),
        time_utc=np.array(["2001-03-21T12"], "datetime64[s]"),
        step_h=1.0,
        **{name: np.array([value], float) for name, value in values.items()},
    )


def flickering(hourly, *, minutes, years=1, seed=1):
    """Return finer and longer weather, in which clouds come and go within each hour."""
    steps = 60 // minutes
    random = np.random.default_rng(seed)
    hour = np.tile(np.repeat(np.arange(len(hourly.ghi)), steps), years)
    within_s = (np.arange(len(hour)) % steps + 0.5) * minutes * 60 - 1800
    year_s = np.arange(len(hour)) // (len(hour) // years) * 365 * 86_400
    time_utc = hourly.time_utc[hour] + (within_s + year_s).astype("timedelta64[s]")
    sun = sun_position(hourly.location, time_utc)
    up = np.maximum(np.sin(np.radians(sun.sun_elevation_deg)), 0)
    dni = np.minimum(hourly.dni[hour] * 2 * random.beta(0.7, 0.7, len(hour)), 1050) * (up > 0)
    dhi = hourly.dhi[hour] * random.uniform(0.6, 1.4, len(hour))
    return replace(
        hourly,
        time_utc=time_utc,
        step_h=1 / steps,
        weight_h=hourly.weight_h[hour] / steps / years,
        ghi=dni * up + dhi,
        dni=dni,
        dhi=dhi,
        temperature_c=hourly.temperature_c[hour] + random.normal(0, 3, len(hour)),
        wind_m_s=hourly.wind_m_s[hour] * random.uniform(0.5, 1.5, len(hour)),
        albedo=None,
        **vars(sun),
    )
