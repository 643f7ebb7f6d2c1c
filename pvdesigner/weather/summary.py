"""The figures that the site view and the ``weather`` command show."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.irradiance.isotropic import isotropic_plane
from pvdesigner.weather.records import Weather


def _spell(value: float, decimals: int, unit: str) -> str:
    return f"{value:,.{decimals}f} {unit}".strip()


@dataclass(frozen=True, eq=False)
class Summary:
    """Irradiation by month, in kWh/m², on the ground and on one plane."""

    weather: Weather
    tilt_deg: float
    azimuth_deg: float
    monthly: dict[str, Array]
    """``ghi``, ``dni``, ``dhi`` and ``plane``, each from January to December."""
    temperature_c: float | None
    wind_m_s: float | None

    def total(self, name: str) -> float:
        return float(self.monthly[name].sum())

    def facts(self, spell: Callable[[float, int, str], str] = _spell) -> list[tuple[str, str]]:
        """Return labels and values. ``spell`` words a number, given its decimals and its unit."""
        weather, place = self.weather, self.weather.location
        height, step = spell(place.elevation_m, 0, "m"), f"{weather.step_h * 60:.3g} min"
        sums = {"Global (GHI)": "ghi", "Direct (DNI)": "dni", "Diffuse (DHI)": "dhi"}
        aloft = "" if weather.wind_height_m is None else f" at {weather.wind_height_m:.3g} m"
        air = (
            ("Mean temperature", self.temperature_c, "°C"),
            ("Mean wind", self.wind_m_s, f"m/s{aloft}"),
        )
        return [
            ("Site", place.name),
            ("Source", weather.source),
            ("Place", f"{place.coordinates}, {height}, UTC{place.utc_offset_h:+g}"),
            ("Records", f"{spell(len(weather.ghi), 0, '')}, every {step}"),
            *((label, spell(self.total(name), 1, "kWh/m²")) for label, name in sums.items()),
            (self.plane, spell(self.total("plane"), 1, "kWh/m²")),
            *((label, "not given" if v is None else spell(v, 1, unit)) for label, v, unit in air),
        ]

    @property
    def plane(self) -> str:
        return f"Plane at {self.tilt_deg:g}°, facing {self.azimuth_deg:g}°"

    def to_dict(self) -> dict[str, Any]:
        weather, place = self.weather, self.weather.location
        return {
            "name": place.name,
            "source": weather.source,
            "latitude": place.latitude_deg,
            "longitude": place.longitude_deg,
            "elevation_m": place.elevation_m,
            "utc_offset_h": place.utc_offset_h,
            "records": len(weather.ghi),
            "step_min": weather.step_h * 60,
            "plane_tilt_deg": self.tilt_deg,
            "plane_azimuth_deg": self.azimuth_deg,
            **{f"{name}_kwh_m2": self.total(name) for name in self.monthly},
            "mean_temperature_c": self.temperature_c,
            "mean_wind_m_s": self.wind_m_s,
            "wind_height_m": weather.wind_height_m,
            "unused_columns": list(weather.unused_columns),
            "monthly": {f"{name}_kwh_m2": sums.tolist() for name, sums in self.monthly.items()},
            "warnings": list(weather.warnings),
        }


def summarise(weather: Weather, plane: tuple[float, float] | None = None) -> Summary:
    """Sum the weather by month. ``plane`` is a tilt and an azimuth: 30° to the equator if None.

    The plane is unshaded, under an isotropic sky, with no light from the ground.
    """
    tilt_deg, azimuth_deg = plane or (30.0, weather.location.equator_deg)
    on_plane = isotropic_plane(weather, tilt_deg=tilt_deg, azimuth_deg=azimuth_deg, albedo=0.0)
    light = {"ghi": weather.ghi, "dni": weather.dni, "dhi": weather.dhi, "plane": on_plane}
    monthly = {
        name: np.bincount(weather.month - 1, values * weather.weight_h, 12) / 1000
        for name, values in light.items()
    }
    temperature_c, wind_m_s = (
        None if values is None else float(np.average(values, weights=weather.weight_h))
        for values in (weather.temperature_c, weather.wind_m_s)
    )
    return Summary(weather, tilt_deg, azimuth_deg, monthly, temperature_c, wind_m_s)
