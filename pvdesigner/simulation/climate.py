"""From a project to its weather."""

import hashlib
import threading
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path

import numpy as np

from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.project.model import Project
from pvdesigner.project.place import (
    NEARBY_KM,
    PLOT_NEARBY_KM,
    beside,
    distance_km,
    import_options,
    plot_place,
    weather_version,
)
from pvdesigner.project.site import Site, WeatherSource
from pvdesigner.weather.built_in import LOCATIONS, built_in_path
from pvdesigner.weather.clear_sky import clear_sky
from pvdesigner.weather.formats import MAX_BYTES
from pvdesigner.weather.options import ImportOptions
from pvdesigner.weather.reading import read_weather
from pvdesigner.weather.records import Location, Weather
from pvdesigner.weather.toronto import toronto_tables
from pvdesigner.weather.years import KEY, read_years

_CLEAR_SKY_STEP_H = 0.5
_LARGE_BYTES = 20_000_000
# One lock a kind of source, so that drawing Toronto never waits for a large file.
_LOCKS = {source: threading.Lock() for source in (*LOCATIONS, "clear-sky", "file")}


def load_weather(project: Project, *, part_year: bool = False) -> Weather:
    """Return the project's weather: the same object for as long as its inputs are the same.

    Records that do not make a year are refused, unless ``part_year`` asks for them as they are.
    """
    site, source = project.site, project.weather
    with _LOCKS[source.source]:
        if source.source == "file":
            options, version = import_options(site, source), weather_version(source.path)
            more = tuple((path, _version_of_further(path)) for path in source.more_paths)
            records = _read(source.path, version, options, part_year, more)
            changed = source.fingerprint not in ("", fingerprint(source.path, version))
        elif source.source == "clear-sky":
            records, changed = _clear_sky(replace(project.location, name="")), False
        else:
            records, changed = _built_in(source.source), False
        return _completed(records, site, source, changed)


def _version_of_further(path: str) -> tuple[int, ...]:
    try:
        return weather_version(path)
    except InputError as error:  # Not a MissingFileError, which would ask for the first file.
        raise InputError(error.reason, KEY) from None


@lru_cache(maxsize=16)
def fingerprint(path: str, version: tuple[int, ...]) -> str:
    """Return the SHA-256 of a weather file."""
    if version[0] > MAX_BYTES:  # The reader refuses it, so do not spend time on it.
        return ""
    try:
        with Path(path).open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check its permissions.") from error


@lru_cache(maxsize=2)
def _read(
    path: str,
    version: tuple[int, ...],
    options: ImportOptions,
    part_year: bool,
    more: tuple[tuple[str, tuple[int, ...]], ...],
) -> Weather:
    if version[0] + sum(v[0] for _, v in more) > _LARGE_BYTES:  # Do not hold two such in memory.
        _read.cache_clear()
        _completed.cache_clear()
    if more:
        return read_years([path, *(name for name, _ in more)], options, part_year=part_year)
    return read_weather(path, options, part_year=part_year)


@lru_cache(maxsize=4)
def _clear_sky(location: Location) -> Weather:
    return replace(clear_sky(location, _CLEAR_SKY_STEP_H), typical=True)


@cache
def _built_in(source: str) -> Weather:
    if source == "toronto-tables":
        return toronto_tables()
    location = LOCATIONS[source]
    weather = read_weather(built_in_path(source), ImportOptions(location=location))
    return replace(weather, source=f"{location.name}, typical year (NREL)", location=location)


@lru_cache(maxsize=4)
def _completed(records: Weather, site: Site, source: WeatherSource, changed: bool) -> Weather:
    """Add what the project knows and the records do not."""
    place, notices, constants = records.location, list(records.warnings), {}
    notices += _far_site(site.over(place), place, source)
    if changed:
        notices.append(
            Notice(
                "weather-changed",
                f"{Path(source.path).name} has changed since it was chosen for this project, so "
                "results may differ from saved ones.",
                "Load it again to accept the change.",
                "weather.path",
            )
        )
    for key, label, unit in (
        ("temperature_c", "air temperature", "°C"),
        ("wind_m_s", "wind", "m/s"),
    ):
        if getattr(records, key) is None and (value := getattr(source, key)) != "off":
            constants[key] = np.full(len(records.ghi), value)
            fact = f"The weather has no {label}, so {value:g} {unit} is used throughout."
            notices.append(Notice("constant-weather", fact, key=f"weather.{key}"))
    place = replace(place, name=beside(site, place).name or place.coordinates)
    return replace(records, location=place, warnings=tuple(notices), **constants)  # type: ignore[arg-type]


def far_plot(project: Project, weather: Weather) -> Iterator[Notice]:
    """Note a plot that lies far from its weather on the map."""
    place = plot_place(project)
    if place and (apart_km := distance_km(place, weather.location)) > PLOT_NEARBY_KM:
        fact = f"The plot lies {apart_km:,.0f} km from the place that the weather is for."
        yield Notice("plot-far-from-site", fact, "Choose the weather of the plot's own place.")


def _far_site(site: Location, weather: Location, source: WeatherSource) -> Iterator[Notice]:
    """Note weather that was chosen from far away. Toronto's is the default, so it is refused."""
    if (apart_km := distance_km(site, weather)) <= NEARBY_KM:
        return
    fact = (
        f"The site is at {site.coordinates}, but the weather is for {weather.coordinates}, "
        f"{apart_km:,.0f} km away."
    )
    if source.source == "toronto-tables":
        remedy = (
            "Give the site's own weather file (weather.path, or --weather), or set "
            "weather.source to clear-sky."
        )
        raise InputError(Notice("site-without-weather", fact, remedy, "weather.source"))
    remedy = "Choose the site's own weather file."
    if source.source == "file":
        remedy = "If the file is the site's, set weather.coordinates to site."
    yield Notice("site-far-from-weather", f"{fact} Results are for the weather's place.", remedy)
