"""The periods of a study: the one solved for, the year, and the year of the real weather."""

from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.studies.hosting.model.grid import Grid
from pvdesigner.studies.hosting.model.period import StudyPeriod, seasons_of
from pvdesigner.studies.hosting.model.problem import Problem
from pvdesigner.weather.clear_sky import clear_sky
from pvdesigner.weather.records import Weather

FOUR_DAYS, CLEAR_YEAR = "four clear days", "a clear year"
WEATHER_YEAR = "a year of the project's weather"


@dataclass(frozen=True, eq=False)
class Skies:
    """One network under each sky. Where two of them are the same, so are their grids."""

    study: Grid
    """The period in which the limits are kept."""
    year: Grid
    weather: Grid | None
    """The weather's own hours, unless it is the clear sky or a table of mean days."""
    clear_sky_indices: Array
    cloud_factors: Array
    """Expected over clear-sky energy, by season and plane."""
    is_year_clear: bool
    warnings: tuple[Notice, ...]

    @classmethod
    def of(cls, problem: Problem, weather: Weather, *, is_clear: bool) -> "Skies":
        """``is_clear`` says that ``weather`` is the clear sky itself."""
        settings = problem.settings
        minutes = min(profile.step_minutes for profile in settings.all_profiles())

        def period(sky: Weather) -> StudyPeriod:
            return StudyPeriod.of(
                sky, problem.planes, settings.albedo, settings.feed_in_cap, minutes
            )

        clear, warnings = clear_sky(weather.location), []
        clear_year, real_year = period(clear), None
        # One mean day a month lacks the bright hours that test a network.
        wants_weather = settings.year_sky == "weather" and not (is_clear or weather.tabulated)
        try:
            real_year = None if is_clear else period(weather)
        except InputError as error:
            if wants_weather:
                raise
            fact = "The limits were not checked against the weather."
            warnings.append(Notice("weather-too-long", fact, f"Reason: {error.reason}", error.key))
        year = Grid(problem, real_year if wants_weather and real_year else clear_year)
        if not len(year.period.daylight):
            message = "the weather has no sunlight. Choose other weather."
            raise InputError(message, "hosting.year_sky")
        hourly = None
        if real_year and not is_clear and not weather.tabulated:
            hourly = year if wants_weather else Grid(problem, real_year)

        is_given = settings.cloudiness == "given"
        indices = np.array(settings.clear_sky_indices) if is_given else np.ones(4)
        if not is_given and not is_clear:
            indices = _ratio(_season_ghi(weather), _season_ghi(clear))
        factors = indices[:, None]
        if real_year and not is_given and not is_clear:
            factors = _ratio(real_year.season_yield_mwh_mwp, clear_year.season_yield_mwh_mwp)
        study = year if settings.days == "year" else Grid(problem, clear_year.four_days())
        return cls(study, year, hourly, indices, factors, not wants_weather, tuple(warnings))

    @property
    def year_name(self) -> str:
        return CLEAR_YEAR if self.is_year_clear else WEATHER_YEAR

    def named(self) -> dict[str, Grid]:
        """Return each distinct period by its name, the study's own first."""
        grids = {} if self.study is self.year else {FOUR_DAYS: self.study}
        grids[self.year_name] = self.year
        return grids | ({WEATHER_YEAR: self.weather} if self.weather else {})

    def expected_mwh(self, grid: Grid, mix: Array) -> float:
        """Return the energy with clouds. The weather's own hours have theirs already."""
        has_clouds = grid is self.weather or (grid is self.year and not self.is_year_clear)
        by_season = grid.period.season_yield_mwh_mwp * (1 if has_clouds else self.cloud_factors)
        return float(by_season.sum(axis=0) @ mix.sum(axis=0))


def _season_ghi(sky: Weather) -> Array:
    return np.bincount(seasons_of(sky), sky.ghi * sky.weight_h, 4)


def _ratio(real: Array, clear: Array) -> Array:
    return np.divide(real, clear, np.ones(real.shape), where=clear > 0)
