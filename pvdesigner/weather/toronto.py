"""The climate tables of Ibrahim, Bourennani, Rahnamayan and Naterer: one mean day a month."""

import csv

import numpy as np

from pvdesigner.base.assets import asset
from pvdesigner.physics.sun.geometry import hour_angle_of, unit_vector
from pvdesigner.weather.records import Location, Weather

TORONTO = Location(43.7, -79.4, 76.0, -5.0, "Toronto")
_TABULATED_DAY = 15  # The day whose sun fits the tabulated angles best.


def toronto_tables() -> Weather:
    """Return the 288 hours, each weighted by the days of its month. Needs only numpy."""
    with asset("data", "toronto", "climate.csv").open(encoding="utf-8") as stream:
        columns = zip(*csv.reader(stream), strict=True)
        table = {name: np.array([float(c or "nan") for c in cells]) for name, *cells in columns}
    month = np.datetime64("2023-01") + (table["month"].astype(int) - 1).astype("timedelta64[M]")
    next_month = month + np.timedelta64(1, "M")
    days = (next_month.astype("datetime64[D]") - month.astype("datetime64[D]")).astype(float)
    seconds = ((_TABULATED_DAY - 1) * 24 + table["hour"] - TORONTO.utc_offset_h) * 3600
    up = ~np.isnan(table["sun_elevation_deg"])
    elevation_deg = np.where(up, table["sun_elevation_deg"], -90.0)
    azimuth_deg = np.where(up, table["sun_azimuth_deg"], 0.0)
    dni, dhi = np.where(up, table["dni_w_m2"], 0.0), table["dhi_w_m2"]

    # The tables' clock is only loosely tied to their sun, so solar time comes from the angles.
    sun = unit_vector(elevation_deg, azimuth_deg)
    hour_angle = hour_angle_of(TORONTO.latitude_deg, *sun)
    lead_h = np.where(up, 12 + np.degrees(hour_angle) / 15 - table["hour"], np.nan)
    monthly_lead_h = np.nanmean(lead_h.reshape(12, 24), axis=1).repeat(24)
    return Weather(
        source="Toronto tables of Ibrahim et al., one mean day a month",
        location=TORONTO,
        time_utc=month.astype("datetime64[s]") + seconds.astype("timedelta64[s]"),
        step_h=1.0,
        weight_h=days,
        ghi=dhi + dni * np.maximum(sun[2], 0),
        dni=dni,
        dhi=dhi,
        sun_elevation_deg=elevation_deg,
        sun_true_elevation_deg=elevation_deg,
        sun_azimuth_deg=azimuth_deg,
        solar_hour=(table["hour"] + monthly_lead_h) % 24,
        tabulated=True,
    )
