"""Whole days of records with their sun angles, on which the checks try other clocks and places."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.sun.geometry import sine_of_elevation
from pvdesigner.weather.parsing.columns import LIGHT
from pvdesigner.weather.records import Location
from pvdesigner.weather.sun import DAY_S, sun_angles

MINUTE = 2 * np.pi / 1440
"""The hour angle that passes in one minute."""
_MOST_DAYS = 1100
_FINEST_STEP_S = 600


@dataclass(frozen=True, eq=False)
class Sample:
    """Enough records to judge a file by, however large it is."""

    latitude_deg: float
    step_s: float
    time_utc: Array
    declination: Array
    hour_angle: Array
    light: dict[str, Array]

    def sine(self, shift_min: float | Array = 0.0, latitude_deg: float | None = None) -> Array:
        """Return the sine of the sun's elevation, or 0 at night, for shifted stamps."""
        latitude_deg = self.latitude_deg if latitude_deg is None else latitude_deg
        hour_angle = self.hour_angle + shift_min * MINUTE
        return np.maximum(sine_of_elevation(latitude_deg, self.declination, hour_angle), 0)

    def take(self, rows: Array) -> "Sample":
        light = {name: values[rows] for name, values in self.light.items()}
        angles = self.time_utc[rows], self.declination[rows], self.hour_angle[rows]
        return Sample(self.latitude_deg, self.step_s, *angles, light)

    def days(self, shift_min: float = 0.0) -> tuple[Array, Array]:
        """Return the solar days (since 1970) that have records, and each record's among them."""
        hour_angle = (self.hour_angle + shift_min * MINUTE + np.pi) % (2 * np.pi) - np.pi
        noon_s = self.time_utc.astype(np.int64) - hour_angle / MINUTE * 60
        # Noon drifts by half an hour over the year: keep it away from the turn of the day.
        days = np.round((noon_s - noon_s[0] % DAY_S) / DAY_S).astype(np.int64)
        return np.unique(days, return_inverse=True)


def take_sample(
    location: Location, time_utc: Array, values: Mapping[str, Array], step_s: float
) -> Sample:
    """Keep about one record in ten minutes, from three years' worth of weeks at most."""
    seconds = time_utc.astype(np.int64)
    every = max(1, int(_FINEST_STEP_S // step_s))
    keep = np.round((seconds - seconds[0]) / step_s) % every == 0 if every > 1 else seconds < np.inf
    if (stride := round(len(seconds) * step_s / DAY_S / _MOST_DAYS)) > 1:
        keep &= seconds // (7 * DAY_S) % stride == 0
    rows = np.flatnonzero(keep) if keep.any() else np.arange(1)
    light = {name: np.maximum(values[name][rows], 0) for name in LIGHT if name in values}
    angles = sun_angles(time_utc[rows], location.longitude_deg)
    return Sample(location.latitude_deg, step_s * every, time_utc[rows], *angles, light)
