"""One design's year in detail: by month, by hour and loss by loss."""

from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array, Columns, Design
from pvdesigner.simulation.yields import Stage, Trace
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.weather.records import Weather
from pvdesigner.weather.typical_year import typical_hours


@dataclass(frozen=True)
class Explanation:
    weather: Weather
    trace: Trace

    @property
    def stages(self) -> tuple[Stage, ...]:
        """The loss waterfall."""
        return self.trace.stages

    @property
    def monthly_mwh(self) -> Array:
        """January to December."""
        energy_kwh = self.trace.power_kw * self.weather.weight_h
        return np.bincount(self.weather.month - 1, energy_kwh, 12) / 1e3

    @property
    def shading_map(self) -> Array:
        """The mean shaded share of the panels, by month (12) and solar hour (24). NaN at night."""
        weather = self.weather
        cell = (weather.month.astype(int) - 1) * 24 + weather.solar_hour.astype(int) % 24
        hours = weather.weight_h * (weather.sun_elevation_deg > 0)
        sunlit, shaded = (
            np.bincount(cell, w, 288) for w in (hours, hours * self.trace.shaded_share)
        )
        return (shaded / np.where(sunlit > 0, sunlit, np.nan)).reshape(12, 24)

    def hourly(self) -> Columns:
        """Return a row for each weather record, with the energy of that record.

        A month's mean day stands for all its days. ``power_kw`` by ``weight_h`` is the mean year.
        """
        weather = self.weather
        hours = weather.weight_h if weather.tabulated else weather.step_h
        return {
            "time": weather.location.stamps(weather.local_time),
            "solar_hour": weather.solar_hour,
            "weight_h": weather.weight_h,
            "sun_elevation_deg": weather.sun_elevation_deg,
            "sun_azimuth_deg": weather.sun_azimuth_deg,
            **self._light_and_power(),
            "energy_kwh": self.trace.power_kw * hours,
        }

    def typical_year(self) -> Columns:
        """Return 8,760 hours, whose months come from the years that make the mean year's energy."""
        hours = typical_hours(self.weather, self._light_and_power(), "power_kw")
        return hours | (self.trace.hourly_prices or {}) | {"energy_kwh": hours["power_kw"]}

    def _light_and_power(self) -> Columns:
        return {
            "ghi_w_m2": self.weather.ghi,
            "dni_w_m2": self.weather.dni,
            "dhi_w_m2": self.weather.dhi,
            "shaded_share": self.trace.shaded_share,
            **self.trace.details,
            "power_kw": self.trace.power_kw,
        }


def explain(study: LayoutProblem, design: Design, *, traced: bool = False) -> Explanation:
    """Follow a design through the year by the method that scored it: searched, or ``traced``."""
    field = study.layout.field(study.validate(design))
    return Explanation(study.weather, study.model.trace(field, traced=traced))
