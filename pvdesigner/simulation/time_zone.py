"""Keep the site's wall clock only while the weather is from its part of the world."""

from collections.abc import Mapping
from typing import Any

from pvdesigner.project.model import Project
from pvdesigner.timeseries.calendar import HOUR_S, Clock
from pvdesigner.weather.formats.header import zone_is_far

_NEARBY_DEG = 2
_MIDSUMMER_2024_S = 1_719_792_000


def with_fitting_zone(before: Project, after: Project, changes: Mapping[str, Any]) -> Project:
    """Return ``after``, with the time zone off if its site has moved out of that zone."""
    old, new = before.site, after.site
    if new.time_zone == "off" or "site.time_zone" in changes:
        return after
    apart_deg = max(
        abs(new.latitude_deg - old.latitude_deg), abs(new.longitude_deg - old.longitude_deg)
    )
    standard_h = Clock(new.time_zone, 0).standard_offset_s(_MIDSUMMER_2024_S) / HOUR_S
    alike = standard_h == new.utc_offset_h and new.latitude_deg * old.latitude_deg >= 0
    # A zone that does not suit the old site was set with the new weather in mind.
    was_far, is_far = (zone_is_far(standard_h, site.longitude_deg) for site in (old, new))
    fits = apart_deg <= _NEARBY_DEG or alike or (was_far and not is_far)
    return after if fits else after.with_values({"site.time_zone": "off"})


def zone_warnings(before: Project, after: Project, changes: Mapping[str, Any]) -> list[str]:
    """Say so if :func:`with_fitting_zone` turned the zone off."""
    zone = before.site.time_zone
    if after.site.time_zone != "off" or zone == "off" or "site.time_zone" in changes:
        return []
    return [
        f"The weather is from outside the project's time zone, {zone}, so that is now off. "
        "Set site.time_zone to the new site's."
    ]
