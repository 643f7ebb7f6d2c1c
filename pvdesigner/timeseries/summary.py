"""What was read from a meter or price file, for people and for programs."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.timeseries.calendar import DAY_S, Calendar, Clock, dates_of_year, day_text
from pvdesigner.timeseries.reading import Reading
from pvdesigner.timeseries.values.units import LOAD_UNITS, PRICE_UNITS
from pvdesigner.timeseries.year import USUAL_YEAR

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_CLOCKS = {"local": "Wall clock, with daylight saving", "standard": "Standard time all year"}


@dataclass(frozen=True, eq=False)
class SeriesSummary:
    reading: Reading
    site: Clock | None = None
    calendar_year: int | None = None
    """The year of a file without dates, if the user gives it."""
    yearly_kwh: float | None = None
    """The total that a load is scaled to."""

    @property
    def is_load(self) -> bool:
        return self.reading.unit in LOAD_UNITS

    @cached_property
    def values(self) -> Array:
        values = self.reading.year.values
        if self.yearly_kwh is None or not values.any():
            return values
        return values * (4 * self.yearly_kwh / values.sum())

    @cached_property
    def calendar(self) -> Calendar:
        year, found = self.reading.year, self.reading.intervals
        assumed = dates_of_year(self.calendar_year or year.likely_year or USUAL_YEAR)
        clock = found.site if found else self.site or Clock("off", 0)
        return Calendar(assumed if year.dates is None else year.dates, clock)

    @cached_property
    def week(self) -> Array:
        """The mean of each hour of the week by the wall clock, with a row for each day."""
        hour = 24 * self.calendar.weekday + self.calendar.hour.astype(int)
        return (np.bincount(hour, self.values) / np.bincount(hour)).reshape(7, 24)

    def figures(self) -> dict[str, float]:
        values = self.values
        if self.is_load:
            return {"yearly_kwh": float(values.sum() / 4), "peak_kw": float(values.max())}
        return {
            "mean_per_kwh": float(values.mean()),
            "lowest_per_kwh": float(values.min()),
            "highest_per_kwh": float(values.max()),
        }

    def to_dict(self) -> dict[str, Any]:
        reading, found, dates = self.reading, self.reading.intervals, self.reading.year.dates
        return {
            "file": reading.name,
            "column": reading.column,
            "unit": reading.unit,
            "step_minutes": reading.step_s / 60,
            "first_date": None if dates is None else str(dates.min()),
            "last_date": None if dates is None else str(dates.max()),
            "stamps": found.stamps if found else "start",
            "clock": found.clock if found else "standard",
            "time_zone": self.calendar.clock.time_zone,
            **self.figures(),
            "typical_week": self.week.tolist(),
            "warnings": list(reading.year.warnings),
        }

    def facts(self) -> dict[str, str]:
        """Return each fact by its label."""
        reading, figures = self.reading, self.figures()
        unit = (LOAD_UNITS | PRICE_UNITS)[reading.unit]
        if reading.is_running_total:
            unit += ", as a running total"
        elif self.is_load:
            unit += ", used in each interval" if unit.endswith("h") else ", the mean power"
        clock = reading.intervals.clock if reading.intervals else "standard"
        zone = self.calendar.clock.time_zone
        facts = {
            "Column": reading.column,
            "Unit": unit,
            "Dates": self._dates(),
            "Intervals": self._intervals(),
            "Clock": _CLOCKS.get(clock, clock),
            "Time zone": "None given" if zone == "off" else zone,
        }
        if self.is_load:
            facts["Yearly use"] = f"{figures['yearly_kwh']:,.0f} kWh"
            facts["Peak"] = (
                f"{round(figures['peak_kw'], 2):,g} kW, {self._when(self.values.argmax())}"
            )
        else:
            facts["Mean"] = f"{figures['mean_per_kwh']:.4g} per kWh"
            peak = f"{figures['highest_per_kwh']:.4g} per kWh"
            facts["Peak"] = f"{peak}, {self._when(self.values.argmax())}"
        return facts

    def _dates(self) -> str:
        year, found = self.reading.year, self.reading.intervals
        if year.dates is None or found is None:
            first = WEEKDAYS[self.calendar.dates[0].item().weekday()]
            by_weekends = self.is_load and year.likely_year and not self.calendar_year
            return f"From 1 January, a {first}" + (" by its weekends" if by_weekends else "")
        # Only the days that the file has, to within the hours by which clocks differ.
        ends_s = year.dates.astype(np.int64) * DAY_S
        first_s = max(ends_s.min(), found.start_s.min() + DAY_S // 2)
        last_s = min(ends_s.max(), found.start_s.max() - DAY_S // 2)
        return f"{day_text(first_s)} to {day_text(last_s)}"

    def _intervals(self) -> str:
        found, minutes = self.reading.intervals, f"{self.reading.step_s / 60:.3g} minutes"
        return f"{minutes}, stamped at their {found.stamps}" if found else minutes

    def _when(self, quarter: int | np.integer) -> str:
        start_s = int(self.calendar.wall_time[quarter].astype(np.int64)) // 900 * 900
        day = day_text(start_s, year=self.reading.year.dates is not None)
        return f"on {day} at {start_s % DAY_S // 3600:02}:{start_s % 3600 // 60:02}"
