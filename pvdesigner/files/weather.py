"""Choose a project's weather: the keys that a weather file or a built-in year sets."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.project.editing import Edited, edit, zone_dropped
from pvdesigner.project.model import Project
from pvdesigner.project.place import (
    COORDINATE_KEYS,
    IMPORT_OPTIONS,
    NEARBY_KM,
    PLACE_KEYS,
    distance_km,
    weather_version,
    written_options,
)
from pvdesigner.project.site import Site, WeatherSource
from pvdesigner.simulation.climate import fingerprint
from pvdesigner.weather.built_in import LOCATIONS
from pvdesigner.weather.formats import describe
from pvdesigner.weather.formats.header import local_zone
from pvdesigner.weather.years import KEY


def choose_weather(
    project: Project, weather: str | os.PathLike[str], changes: Mapping[str, Any] | None = None
) -> Edited[Project]:
    """Put every study on other weather: a file, or a built-in year by name."""
    changes = {"compromise.sky": "auto", **(changes or {})}
    if (name := os.fspath(weather).lower()) in LOCATIONS and not Path(weather).is_file():
        return edit(project, {"weather.source": name, **changes})
    changed, zone = with_weather_file(project, weather, changes), project.site.time_zone
    dropped = changed.site.time_zone != zone and "site.time_zone" not in changes
    return Edited(changed, (zone_dropped(zone),) if dropped else ())


def with_weather_file(
    project: Project, path: str | os.PathLike[str], changes: Mapping[str, Any] | None = None
) -> Project:
    """Return the project with this file's weather, coordinates, time zone and name.

    ``changes`` are project keys that win over the file, and supply what it does not tell;
    if that is not enough, OptionsNeededError says what to ask for. The project's own import
    options are kept only for a file of the same name or content. Only the header is parsed here.
    """
    changes, old = dict(changes or {}), project.weather
    version = weather_version(os.fspath(path))
    path = str(Path(path).absolute())
    content = fingerprint(path, version)
    chosen = {"weather.source": "file", "weather.path": path, "weather.fingerprint": content}
    if old.source == "file" and content == old.fingerprint:
        others = {key: value for key, value in changes.items() if key not in chosen}
        found = project.with_values(chosen | {KEY: _moved_along(old, Path(path).parent)})
        return found.with_values(others)

    if old.source == "file" and path == old.path:
        changes = import_changes(project) | changes
    fresh = {f"weather.{n}": getattr(WeatherSource(), n) for n in (*IMPORT_OPTIONS, "coordinates")}
    if path != old.path:
        fresh[KEY] = ()
    changed = project.with_values({**fresh, **changes, **chosen})
    changed = changed.with_values(chosen | _site_keys(changed, changes))
    zone, place = project.site.time_zone, changed.location
    if zone in ("auto", "off") or "site.time_zone" in changes or zone == Site().zone_at(place):
        return changed
    with suppress(InputError):  # The old weather may be gone.
        if distance_km(project.location, place) <= NEARBY_KM:
            return changed
    return changed.with_values({"site.time_zone": "auto"})


def _site_keys(project: Project, changes: Mapping[str, Any]) -> dict[str, Any]:
    """Return the site of a newly chosen file: its header's, but for what ``changes`` state."""
    source, keys = project.weather, {}
    options = written_options(source)
    header = describe(source.path, options)
    stated = {key: project.value(key) for key in changes if key.startswith("site.")}
    stated = {key: value for key, value in stated.items() if value not in ("auto", "")}
    zone_h = header.utc_offset_h if options.utc_offset_h is None else options.utc_offset_h
    if zone_h is None and "site.utc_offset_h" in stated:
        zone_h = keys["weather.utc_offset_h"] = stated["site.utc_offset_h"]
    at_site = source.coordinates == "site"
    is_placed = at_site or set(COORDINATE_KEYS) <= stated.keys()
    header.require(location=is_placed, zone=zone_h is not None)
    if at_site:
        return keys

    own = {f"site.{k}": v for k, v in asdict(header.location).items()} if header.location else {}
    place = {"site.name": Path(source.path).stem, "site.elevation_m": 0.0, **own, **stated}
    if "site.utc_offset_h" not in stated and (
        place["site.longitude_deg"] != own.get("site.longitude_deg")
        or zone_h != header.utc_offset_h
    ):
        place["site.utc_offset_h"] = local_zone(place["site.longitude_deg"], zone_h)
    if any(place[key] != own.get(key) for key in PLACE_KEYS):
        place["weather.coordinates"] = "site"
    return keys | place


def more_weather(
    project: Project, paths: Sequence[str | os.PathLike[str]]
) -> tuple[dict[str, Any], list[Notice]]:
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
        keys += [key for key in (*PLACE_KEYS, "site.name") if project.value(key) != "auto"]
    return {key: project.value(key) for key in keys}


def _moved_along(source: WeatherSource, folder: Path) -> list[str]:
    """Look for further years that have gone missing in the first file's new folder."""
    beside = {path: str(folder / Path(path).name) for path in source.more_paths}
    found = os.path.isfile
    return [beside[p] if found(beside[p]) and not found(p) else p for p in source.more_paths]
