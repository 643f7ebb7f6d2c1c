"""The one way to change a project, for the window, the commands and the API alike."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.project.energy_model import ITEMISED_LOSSES, ElectricalModel, is_loss
from pvdesigner.project.fields import Inputs
from pvdesigner.project.from_rectangle import polygon_of
from pvdesigner.project.module import Module
from pvdesigner.project.place import COORDINATE_KEYS, IMPORT_OPTIONS, PLACE_KEYS, distance_km
from pvdesigner.project.search import INCIDENT_OBJECTIVES, OBJECTIVE_KEYS
from pvdesigner.project.site import Site, WeatherSource
from pvdesigner.weather.built_in import LOCATIONS
from pvdesigner.weather.formats.header import zone_is_far

ProjectT = TypeVar("ProjectT", bound=Inputs)

_FIRST, _SECOND = OBJECTIVE_KEYS
_SAME_PLACE_KM = 1


@dataclass(frozen=True)
class Edited(Generic[ProjectT]):
    project: ProjectT
    notices: tuple[Notice, ...] = ()
    """What else has changed that the user may not expect."""


def edit(project: ProjectT, changes: Mapping[str, Any]) -> Edited[ProjectT]:
    """Return a validated copy with each ``section.key`` changed, and with what follows from that.

    The given keys win over those that follow. Bad input raises InputError.
    """
    given = dict(_sources(project, changes)) | dict(changes)
    implied = {
        key: value
        for rule in (_objectives, _model, _losses, _load, _site)
        for key, value in rule(project, given)
        if key not in given
    }
    changed = project.assigned(implied | given)
    _check_import_options(project.weather, changed.weather)
    before, after = (it.get("model.dc_ac_ratio") for it in (project, changed))
    if changed.starred and isinstance(before, float) and isinstance(after, tuple):
        stars = [{"dc_ac_ratio": before, **star.model_dump()} for star in changed.starred]
        changed = changed.assigned({"starred": stars})
    return Edited(changed, tuple(_notices(project, implied)))


def _word(changes: Mapping[str, Any], key: str) -> str:
    return str(changes.get(key, "")).strip().lower()


def _sources(project: Inputs, changes: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Whoever names a file wants it to be used."""
    if changes.get("weather.path"):
        yield "weather.source", "file"
    if changes.get("load.path") and not project.value("load.path"):
        yield "load.source", "file"


def _objectives(project: Inputs, changes: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Keep two different objectives that the model can score."""
    first, second = (_word(changes, key) or project.value(key) for key in OBJECTIVE_KEYS)
    if first == second:
        yield from {_FIRST: project.value(_SECOND), _SECOND: project.value(_FIRST)}.items()
    if _word(changes, "model.kind") == "incident":
        if first not in INCIDENT_OBJECTIVES:
            first = "cost" if second == "energy" else "energy"
            yield _FIRST, first
        if second not in INCIDENT_OBJECTIVES:
            yield _SECOND, "energy" if first == "cost" else "cost"
    if "p90-energy" in (_word(changes, key) for key in OBJECTIVE_KEYS):
        yield "uncertainty.enabled", True


def _model(project: Inputs, changes: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """A polygon starts as the rectangle was. It and the other racks need whole modules."""
    kind, shape = _word(changes, "mounting.kind"), _word(changes, "plot.shape")
    if kind == "flush" and not shape:
        yield "plot.shape", (shape := "polygon")
    new_polygon = shape == "polygon" != project.plot.shape
    if new_polygon and "plot.parts" not in changes:
        plot = polygon_of(project)
        yield from {"plot.parts": plot.parts, "plot.setback_m": plot.setback_m}.items()
        if kind != "flush":
            yield "mounting.rows", "auto"
    if new_polygon or kind not in ("", "fixed", project.mounting.kind):
        yield "model.kind", "electrical"


def _losses(project: Inputs, changes: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """A lumped loss replaces the usual ones, and a way of cooling brings its own heat losses."""
    if is_loss(changes.get("model.lumped_loss_pct")) and not project.get("model.lumped_loss_pct"):
        usual = {**dict(Module()), **dict(ElectricalModel())}
        for key in ITEMISED_LOSSES:
            if project.get(key) in (None, usual[key.partition(".")[2]]):
                yield key, 0.0
    if _word(changes, "model.cooling") not in ("", project.get("model.cooling")):
        yield "model.heat_loss_w_m2_k", "auto"
        yield "model.wind_heat_loss_w_s_m3_k", "auto"


def _load(project: Inputs, changes: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """A shape's yearly total must not scale the meter's."""
    if _word(changes, "load.source") == "file" != project.value("load.source"):
        yield "load.yearly_kwh", "off"


def _site(project: Inputs, changes: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Let go of all that came with the old weather. A place given for a file overrides its own."""
    if "weather.fingerprint" in changes:  # A chosen file, with all that belongs to it.
        return
    site, old = project.site, project.weather
    source = _word(changes, "weather.source") or old.source
    moved = [key for key in PLACE_KEYS if key in changes and changes[key] != project.value(key)]
    other_file = str(changes.get("weather.path", old.path)) != old.path
    if other_file and old.fingerprint:
        for name in (*IMPORT_OPTIONS, "fingerprint", "coordinates", "more_paths"):
            yield f"weather.{name}", getattr(WeatherSource(), name)
    if source == old.source and not (other_file and source == "file"):
        if source == "file" and any(changes[key] != "auto" for key in moved):
            yield "weather.coordinates", "site"
        if source == "clear-sky" and _leaves_its_zone(site, changes):
            yield "site.utc_offset_h", "auto"
    elif source == "clear-sky":
        yield from _same_place(project, changes)
    elif source in LOCATIONS or old.source == "clear-sky" or _follows_weather(site, old):
        yield from ((f"site.{name}", value) for name, value in Site() if name != "time_zone")
        if site.time_zone != "off":
            yield "site.time_zone", "auto"
    if source == "file" != old.source and moved:
        yield "weather.coordinates", "site"


def _leaves_its_zone(site: Site, changes: Mapping[str, Any]) -> bool:
    longitude_deg = changes.get("site.longitude_deg")
    if site.utc_offset_h == "auto" or not isinstance(longitude_deg, int | float):
        return False
    return zone_is_far(site.utc_offset_h, longitude_deg)


def _same_place(project: Inputs, changes: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """A clear sky stays where the old weather was, unless the edit names another place."""
    follows = _follows_weather(project.site, project.weather)
    if follows:
        yield "site.utc_offset_h", "auto"
    if follows and changes.keys() & COORDINATE_KEYS:
        yield from {"site.name": "", "site.elevation_m": "auto"}.items()
    try:
        place = project.location
    except InputError:  # The old weather has none, so the clear sky will ask.
        return
    yield from zip(COORDINATE_KEYS, (place.latitude_deg, place.longitude_deg), strict=True)
    if not changes.keys() & COORDINATE_KEYS:
        yield "site.elevation_m", place.elevation_m


def _follows_weather(site: Site, source: WeatherSource) -> bool:
    """Say whether the site came with its weather, and was not typed in."""
    if own := LOCATIONS.get(source.source):
        return distance_km(site.over(own), own) < _SAME_PLACE_KM
    return source.source == "file" and bool(source.fingerprint)


def _check_import_options(before: WeatherSource, after: WeatherSource) -> None:
    if after.source == "file":
        return
    for name in (*IMPORT_OPTIONS, "more_paths"):
        if getattr(after, name) not in (getattr(before, name), getattr(WeatherSource(), name)):
            raise InputError("this applies only to a weather file. Give one.", f"weather.{name}")


def _notices(project: Inputs, implied: Mapping[str, Any]) -> Iterator[Notice]:
    if implied.get("site.time_zone", zone := project.site.time_zone) != zone:
        yield zone_dropped(zone)


def zone_dropped(zone: str) -> Notice:
    fact = f"The time zone now follows the new weather's place, and is no longer set to {zone}."
    return Notice("zone-follows-weather", fact, key="site.time_zone")
