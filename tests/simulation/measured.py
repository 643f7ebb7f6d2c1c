"""Three real plants on a clear winter day (Hobbs, Anderson, Mikofski and Ghiz, 2024)."""

import numpy as np
import pandas as pd
import pvlib

from pvdesigner.weather.records import Location, Weather
from pvdesigner.weather.sun import sun_position
from tests.simulation.racks import Rows


def _plant(rack, width_m, pitch_m, ratio, per_kelvin, tiers=2, **others):
    footprint = width_m * np.cos(np.radians(others.get("tilt_deg", 0)))
    return rack, {
        "rows": 40,
        "plot.width_m": 300,
        "height_m": width_m,
        "gap_m": pitch_m - footprint,
        "module.length_m": width_m / tiers,
        "module.temperature_coefficient_pct_k": per_kelvin,
        "model.dc_ac_ratio": ratio,
        "model.lumped_loss_pct": 10,
        **{key.replace("__", "."): value for key, value in others.items()},
    }


PLANTS = {
    30: (
        (31.5, -84, 50),
        _plant(
            "fixed",
            0.66 * 5.95,
            5.95,
            1.3,
            -0.35,
            tilt_deg=18,
            azimuth_deg=185,
            module__cells="full",
        ),
    ),
    40: ((32.5, -83.5, 100), _plant("fixed", 0.642 * 6.25, 6.25, 1.35, -0.37, tilt_deg=20)),
    20: (
        (32.5, -84.5, 200),
        _plant(
            "tracker",
            2,
            2 / 0.47,
            1.25,
            -0.34,
            1,
            max_rotation_deg=45,
            mounting__backtracking=False,
        ),
    ),
}


def compare(folder, number, shading):
    """Return the fitted factor, the error in the day's energy and the RMS error."""
    (latitude, longitude, altitude), (rack, changes) = PLANTS[number]
    files = (folder / f"plant_{number + inverter}.csv" for inverter in (0, 1))
    both = [pd.read_csv(path, index_col=0, parse_dates=True).iloc[:, 0] for path in files]
    measured = pd.concat(both, axis=1).mean(axis=1).resample("10min").mean().clip(lower=0).dropna()
    times = measured.index + pd.Timedelta("5min")
    sky = pvlib.location.Location(latitude, longitude, altitude=altitude).get_clearsky(
        times.tz_localize("UTC")
    )
    place, time_utc = Location(latitude, longitude), times.to_numpy("datetime64[s]")
    weather = Weather(
        source="a clear sky",
        location=place,
        time_utc=time_utc,
        step_h=1 / 6,
        weight_h=np.full(len(times), 1 / 6),
        temperature_c=np.full(len(times), 12.0),
        wind_m_s=np.full(len(times), 2.0),
        **{name: sky[name].to_numpy() for name in ("ghi", "dni", "dhi")},
        **vars(sun_position(place, time_utc)),
    )
    rows = Rows(rack, weather, changes | {"model.shading": shading, "model.clipping": False})
    hourly, observed = rows.hourly(), measured.to_numpy()
    modelled = hourly["power_kw"] / rows.score("capacity_kwp") * changes["model.dc_ac_ratio"]
    fitted = (hourly["shaded_share"] == 0) & (observed > 0.3) & (observed < 0.98)
    factor = observed[fitted].sum() / modelled[fitted].sum()
    modelled, day = np.minimum(factor * modelled, 1), weather.sun_elevation_deg > 0
    error = np.sqrt(np.mean((modelled - observed)[day] ** 2))
    return factor, modelled.sum() / observed.sum() - 1, error
