"""From a project to its weather, and keeping the site in step with that weather."""

import hashlib
import os
import threading
from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import file_version
from pvdesigner.project.model import Project
from pvdesigner.project.site import Site, WeatherSource
from pvdesigner.simulation.time_zone import with_fitting_zone
from pvdesigner.weather.built_in import LOCATIONS, built_in_path
from pvdesigner.weather.clear_sky import clear_sky
from pvdesigner.weather.formats import MAX_BYTES, describe
from pvdesigner.weather.formats.header import local_zone, zone_is_far
from pvdesigner.weather.options import ImportOptions
from pvdesigner.weather.reading import read_weather
from pvdesigner.weather.records import Location, Weather
from pvdesigner.weather.toronto import TORONTO, toronto_tables
from pvdesigner.weather.years import KEY, read_years

IMPORT_OPTIONS = tuple(field.name for field in fields(ImportOptions) if field.name != "location")
"""The keys of the ``weather`` section that say how to read its file."""

_COORDINATE_KEYS = ("site.latitude_deg", "site.longitude_deg")
_PLACE_KEYS = (*_COORDINATE_KEYS, "site.elevation_m", "site.utc_offset_h")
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
            options, version = import_options(project), _version(source.path)
            more = tuple((path, _version_of_further(path)) for path in source.more_paths)
            records = _read(source.path, version, options, part_year, more)
            changed = source.fingerprint not in ("", _fingerprint(source.path, version))
        elif source.source == "clear-sky":
            records, changed = _clear_sky(_location(site, None)), False
        else:
            records, changed = _built_in(source.source), False
        return _completed(records, site, source, changed)


def import_options(project: Project) -> ImportOptions:
    """Return how the project's weather file is to be read."""
    site, source = project.site, project.weather
    options = _options(source)
    if source.coordinates == "site":
        options = replace(options, location=_location(site, options.utc_offset_h))
    # In a project typed by hand, a site that is not the default one supplies what the file lacks.
    if (
        not source.fingerprint
        and _differs(site, "latitude_deg")
        and _differs(site, "longitude_deg")
    ):
        _version(source.path)
        header = describe(source.path, options)
        if header.location is None:
            options = replace(options, location=_location(site, options.utc_offset_h))
        if header.utc_offset_h is options.utc_offset_h is None and _differs(site, "utc_offset_h"):
            options = replace(options, utc_offset_h=site.utc_offset_h)
    return options


def with_changes(project: Project, changes: Mapping[str, Any]) -> Project:
    """Return ``project.with_values(changes)``, with the site and the weather kept in step.

    A built-in year brings its place along, and a place given for a file overrides the file's.
    Only a newly chosen file, without its fingerprint, is read from the disk.
    """
    changed = project.with_values(changes)
    before, after = project.weather, changed.weather
    if "weather.fingerprint" in changes:
        return changed
    is_file = after.source == "file"
    new_path = after.path != before.path and (is_file or "weather.source" not in changes)
    if after.path and (new_path or (is_file and before.source != "file")):
        return with_weather_file(project, after.path, changes)
    for name in (*IMPORT_OPTIONS, "more_paths"):
        if not is_file and getattr(after, name) != getattr(before, name):
            raise InputError("this applies only to a weather file. Give one.", f"weather.{name}")

    moved = [key for key in _PLACE_KEYS if changed.value(key) != project.value(key)]
    follow: dict[str, Any] = {}
    if after.source in LOCATIONS:
        place = _site_values(LOCATIONS[after.source])
        if astray := [key for key in moved if changed.value(key) != place[key]]:
            raise InputError(
                f"the built-in weather of {place['site.name']} has its own place. For another, "
                "set weather.source to clear-sky or load a weather file.",
                astray[0],
            )
        follow = place if after.source != before.source else {}
    elif moved and is_file:
        follow["weather.coordinates"] = "site"
    elif set(moved) & set(_COORDINATE_KEYS):
        site = changed.site
        if zone_is_far(site.utc_offset_h, site.longitude_deg):
            follow["site.utc_offset_h"] = local_zone(site.longitude_deg, None)
        if site.name in {place.name for place in LOCATIONS.values()}:
            follow["site.name"] = ""
    changed = changed.with_values({**follow, **changes}) if follow else changed
    return with_fitting_zone(project, changed, changes)


def with_weather(
    project: Project, weather: str | os.PathLike[str], changes: Mapping[str, Any] | None = None
) -> Project:
    """Return the project with every study on other weather: a file, or a built-in year by name."""
    changes = {"compromise.sky": "auto", **(changes or {})}
    if (name := os.fspath(weather).lower()) in LOCATIONS and not Path(weather).is_file():
        return with_changes(project, {"weather.source": name, **changes})
    return with_weather_file(project, weather, changes)


def with_weather_file(
    project: Project, path: str | os.PathLike[str], changes: Mapping[str, Any] | None = None
) -> Project:
    """Return the project with this file's weather, coordinates, time zone and name.

    ``changes`` are project keys that win over the file, and supply what it does not tell;
    if that is not enough, OptionsNeededError says what to ask for. The project's own import
    options are kept only for a file of the same name or content. Only the header is parsed here.
    """
    changes = dict(changes or {})
    version = _version(os.fspath(path))
    path = str(Path(path).absolute())
    fingerprint = _fingerprint(path, version)
    chosen = {"weather.source": "file", "weather.path": path, "weather.fingerprint": fingerprint}
    if project.weather.source == "file" and fingerprint == project.weather.fingerprint:
        others = {key: value for key, value in changes.items() if key not in chosen}
        moved = {KEY: _moved_along(project.weather, Path(path).parent)}
        return with_changes(project.with_values(chosen | moved), others)

    if project.weather.source == "file" and path == project.weather.path:
        changes = import_changes(project) | changes
    fresh = {f"weather.{n}": getattr(WeatherSource(), n) for n in (*IMPORT_OPTIONS, "coordinates")}
    if path != project.weather.path:
        fresh[KEY] = ()
    changed = project.with_values({**fresh, **changes, **chosen})
    options = _options(changed.weather)
    header = describe(path, options)
    zone_h = header.utc_offset_h if options.utc_offset_h is None else options.utc_offset_h
    if zone_h is None and "site.utc_offset_h" in changes:
        zone_h = changed.site.utc_offset_h
        changed = changed.with_values({"weather.utc_offset_h": zone_h})
    at_site = changed.weather.coordinates == "site"
    header.require(
        location=at_site or set(_COORDINATE_KEYS) <= changes.keys(), zone=zone_h is not None
    )
    if at_site:
        return changed

    stated = {key: changed.value(key) for key in changes if key.startswith("site.")}
    own = _site_values(header.location) if header.location else {}
    place = {"site.name": Path(path).stem, "site.elevation_m": 0.0, **own, **stated}
    if "site.utc_offset_h" not in stated and (
        place["site.longitude_deg"] != own.get("site.longitude_deg")
        or zone_h != header.utc_offset_h
    ):
        place["site.utc_offset_h"] = local_zone(place["site.longitude_deg"], zone_h)
    if any(place[key] != own.get(key) for key in _PLACE_KEYS):
        place["weather.coordinates"] = "site"
    return with_fitting_zone(project, changed.with_values(place), changes)


def more_weather(
    project: Project, paths: Sequence[str | os.PathLike[str]]
) -> tuple[dict[str, Any], list[str]]:
    """Return the key that makes ``paths`` the further years of the project's weather file."""
    if paths and project.weather.source != "file":
        raise InputError(
            "further years need a weather file as the first year. Give one (--weather).", KEY
        )
    return {KEY: [str(Path(path).absolute()) for path in paths]}, []


def import_changes(project: Project) -> dict[str, Any]:
    """Return what the user has said about the project's weather file, as project keys."""
    keys = [f"weather.{name}" for name in IMPORT_OPTIONS]
    if project.weather.coordinates == "site":
        keys += [*_PLACE_KEYS, "site.name"]
    return {key: project.value(key) for key in keys}


def _options(source: WeatherSource) -> ImportOptions:
    given = {name: getattr(source, name) for name in IMPORT_OPTIONS}
    given |= {name: None for name in given if given[name] == "off" and "column" not in name}
    return ImportOptions(**given)


def _site_values(location: Location) -> dict[str, Any]:
    return {f"site.{name}": value for name, value in asdict(location).items()}


def _place(site: Site) -> Location:
    return Location(**site.model_dump(exclude={"time_zone"}))


def _differs(site: Site, name: str) -> bool:
    return bool(getattr(site, name) != getattr(TORONTO, name))


def _location(site: Site, stamps_zone_h: float | None) -> Location:
    """Return the site without its name, and without Toronto's zone if that is only the default."""
    location = replace(_place(site), name="")
    if not _differs(site, "utc_offset_h") and zone_is_far(site.utc_offset_h, site.longitude_deg):
        return replace(location, utc_offset_h=local_zone(site.longitude_deg, stamps_zone_h))
    return location


def _version(path: str) -> tuple[int, ...]:
    """Return what changes when the file does."""
    if not path:
        raise InputError("no weather file is chosen. Choose one.", "weather.path")
    return file_version(path)


def _version_of_further(path: str) -> tuple[int, ...]:
    try:
        return _version(path)
    except InputError as error:  # Not a MissingFileError, which would ask for the first file.
        raise InputError(error.reason, KEY) from None


def _moved_along(source: WeatherSource, folder: Path) -> list[str]:
    """Look for further years that have gone missing in the first file's new folder."""
    beside = {path: str(folder / Path(path).name) for path in source.more_paths}
    found = os.path.isfile
    return [beside[p] if found(beside[p]) and not found(p) else p for p in source.more_paths]


@lru_cache(maxsize=16)
def _fingerprint(path: str, version: tuple[int, ...]) -> str:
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
    location, warnings, constants = records.location, list(records.warnings), {}
    if changed:
        warnings.append(
            f"{Path(source.path).name} has changed since it was chosen for this project, so "
            "results may differ from saved ones. Load it again to accept the change."
        )
    apart_deg = max(
        abs(site.latitude_deg - location.latitude_deg),
        abs(site.longitude_deg - location.longitude_deg),
    )
    name = site.name
    if apart_deg > 0.01 and (_differs(site, "latitude_deg") or _differs(site, "longitude_deg")):
        remedy = "weather.coordinates to site" if source.source == "file" else "weather.source"
        warnings.append(
            f"The site's coordinates ({_place(site).coordinates}) are not used: "
            f"this weather is for {location.coordinates}. To use them, set {remedy}."
        )
    if (
        name == TORONTO.name
        and abs(location.longitude_deg - TORONTO.longitude_deg)
        + abs(location.latitude_deg - TORONTO.latitude_deg)
        > 1
    ):
        name = location.name
    for key, label, unit in (
        ("temperature_c", "air temperature", "°C"),
        ("wind_m_s", "wind", "m/s"),
    ):
        if getattr(records, key) is None and (value := getattr(source, key)) != "off":
            constants[key] = np.full(len(records.ghi), value)
            warnings.append(f"The weather has no {label}, so {value:g} {unit} is used throughout.")
    location = replace(location, name=name or location.coordinates)
    return replace(records, location=location, warnings=tuple(warnings), **constants)  # type: ignore[arg-type]
