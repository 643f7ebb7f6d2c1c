"""Where a project stands: what its ``site`` gives, and for the rest what its weather says.

A weather file's header is read only if the site leaves the place to it.
"""

import math
from dataclasses import fields, replace
from functools import lru_cache

from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import file_version
from pvdesigner.project.fields import Inputs
from pvdesigner.project.site import Site, WeatherSource
from pvdesigner.weather.built_in import LOCATIONS
from pvdesigner.weather.formats import describe
from pvdesigner.weather.formats.header import local_zone
from pvdesigner.weather.options import ImportOptions, OptionsNeededError
from pvdesigner.weather.records import Location

IMPORT_OPTIONS = tuple(field.name for field in fields(ImportOptions) if field.name != "location")
"""The keys of the ``weather`` section that say how to read its file."""
COORDINATE_KEYS = ("site.latitude_deg", "site.longitude_deg")
PLACE_KEYS = (*COORDINATE_KEYS, "site.elevation_m", "site.utc_offset_h")
NEARBY_KM = 100
"""Weather from within this distance counts as the site's."""
PLOT_NEARBY_KM = 50
"""A plot on the map that is further from its weather gets a note."""

_EARTH_RADIUS_KM = 6371


def distance_km(one: Location, other: Location) -> float:
    """Return the distance along a great circle."""
    first, second = math.radians(one.latitude_deg), math.radians(other.latitude_deg)
    apart = math.radians(one.longitude_deg - other.longitude_deg)
    cosine = math.sin(first) * math.sin(second)
    cosine += math.cos(first) * math.cos(second) * math.cos(apart)
    return _EARTH_RADIUS_KM * math.acos(max(-1.0, min(cosine, 1.0)))


def plot_place(project: Inputs) -> Location | None:
    """Return where the plot lies, if it came from a map."""
    origin = getattr(project.plot, "origin_deg", None)
    return Location(*origin) if isinstance(origin, tuple) else None


def site_location(site: Site, source: WeatherSource) -> Location:
    """Return the project's place."""
    if source.source in LOCATIONS:
        return beside(site, LOCATIONS[source.source])
    if source.source == "clear-sky" or source.coordinates == "site" or source.fingerprint:
        if site.has_coordinates:
            return _typed(site, source)
        if source.source == "clear-sky":
            raise OptionsNeededError("A clear sky needs a place.", COORDINATE_KEYS)
    own, _ = _stated(source)
    if own is None and not site.has_coordinates:
        raise OptionsNeededError("The weather file does not state its place.", COORDINATE_KEYS)
    if own is None:
        return _typed(site, source)
    return site.over(own) if source.coordinates == "site" else beside(site, own)


def beside(site: Site, weather: Location) -> Location:
    """Return the site, or the weather's place if the two are far apart."""
    given = site.over(weather)
    return given if distance_km(given, weather) <= NEARBY_KM else weather


def written_options(source: WeatherSource) -> ImportOptions:
    """Return what the ``weather`` section alone says about reading its file."""
    given = {name: getattr(source, name) for name in IMPORT_OPTIONS}
    given |= {name: None for name in given if given[name] == "off" and "column" not in name}
    return ImportOptions(**given)


def import_options(site: Site, source: WeatherSource) -> ImportOptions:
    """Return how the weather file is read. The site supplies what a typed file's header lacks."""
    options, takes_site = written_options(source), source.coordinates == "site"
    if site.has_coordinates and not source.fingerprint:
        own, zone_h = _stated(source)
        takes_site = takes_site or own is None
        if zone_h is options.utc_offset_h is None and site.utc_offset_h != "auto":
            options = replace(options, utc_offset_h=site.utc_offset_h)
    if takes_site:
        options = replace(options, location=replace(site_location(site, source), name=""))
    return options


def weather_version(path: str) -> tuple[int, ...]:
    """Return what changes when the weather file does."""
    if not path:
        raise InputError("no weather file is chosen. Choose one.", "weather.path")
    return file_version(path)


def _typed(site: Site, source: WeatherSource) -> Location:
    longitude_deg = float(site.longitude_deg)
    stamps_h = None if source.utc_offset_h == "off" else source.utc_offset_h
    zone_h = local_zone(longitude_deg, stamps_h if source.source == "file" else None)
    return site.over(Location(float(site.latitude_deg), longitude_deg, 0.0, zone_h))


def _stated(source: WeatherSource) -> tuple[Location | None, float | None]:
    """Return the place and the stamps' zone that the file's header states."""
    return _header(source.path, weather_version(source.path), written_options(source))


@lru_cache(maxsize=4)
def _header(
    path: str, version: tuple[int, ...], options: ImportOptions
) -> tuple[Location | None, float | None]:
    header = describe(path, options)
    return header.location, header.utc_offset_h
