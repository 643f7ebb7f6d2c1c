"""What a project of format 1 or 2 means today.

Whoever adds a key or changes a default adds a line to ``OLD_VALUES``, with the value that keeps
a stored design the same plant. A key whose default changes nothing needs none.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pvdesigner.project.energy_model import ITEMISED_LOSSES
from pvdesigner.project.hosting import USUAL_LIMITS
from pvdesigner.project.model import Project
from pvdesigner.project.variants import VARIANTS
from pvdesigner.weather.formats.header import zone_is_far

FORMAT_VERSION = 3


@dataclass(frozen=True)
class Old:
    """The value of a key that an older file leaves out."""

    key: str
    value: Any
    wrong: str = ""
    """Why it was a wrong default, in a sentence. The window then offers today's default. Lines
    with the same sentence are updated together, and only while all still have their old values."""
    kind: str = ""
    """The one kind of plot, rack or model that it holds for. Otherwise, all that have the key."""


_INVENTED_INVERTER = "An inverter of any rating was taken to withstand 1,500 V and 240 A."
_LUMPED_LOSS = "One lumped loss of 14 % makes the yield of measured plants 7 to 9 % too low."

OLD_VALUES = (
    # The site and the weather
    # The plot and the rack
    Old("mounting.alignment", "free"),
    Old("mounting.module_gap_m", 0.0),
    Old("mounting.rows", (1, 10), "The search stopped at ten rows.", kind="fixed"),
    Old("mounting.gap_m", (0.8, 2.5), "The gap had the range of the paper's field.", kind="fixed"),
    # The module, the inverter and the strings
    Old("inverter.max_dc_v", 1500.0, _INVENTED_INVERTER),
    Old("inverter.mpp_v", (860.0, 1450.0), _INVENTED_INVERTER),
    Old("inverter.max_dc_a", 240.0, _INVENTED_INVERTER),
    Old("strings.equal_lengths", True),
    # The model and its losses
    Old("model.kind", "incident", "The equipment and its prices were ignored."),
    Old("model.lumped_loss_pct", 14.0, _LUMPED_LOSS),
    *(Old(key, 0.0, _LUMPED_LOSS) for key in ITEMISED_LOSSES),
    Old("model.hidden_clipping", False, "The clipping that hourly weather hides was not counted."),
    # The load, the tariff and the costs
    Old("costs.land_per_m2", 4.0, "Land had a price, even on a roof."),
    Old("costs.fixed", 60_000.0, "The fixed cost was that of a large field, at any size."),
    # The studies
    Old("search.evaluations", 10_000),
    Old("orientation.sky", "beam", "The orientation study counted only the direct beam."),
    *(
        Old(f"orientation.{key}", value, "The orientation study ignored the project's module.")
        for key, value in (("rated_power_w", 310.0), ("power_loss_pct_per_c", 0.41))
    ),
    Old("hosting.days", "seasons", "The grid study kept its limits on four days only."),
    Old("hosting.year_sky", "clear", "The grid study's year was clear, whatever the weather."),
    *(
        Old(f"hosting.{key}", value, "The grid study ignored the limits in a network's own file.")
        for key, value in {"limits": "project", **USUAL_LIMITS}.items()
    ),
)

RESPELLED: tuple[tuple[str, Any, Any], ...] = (("site.time_zone", "off", "auto"),)
"""A key, a value that an older file has for it, and the value that takes its place."""

_TORONTO = {"latitude_deg": 43.7, "longitude_deg": -79.4, "elevation_m": 76.0}
"""With its name and its clock, the site of a file that gave none."""


def migrated(content: Mapping[str, Any], version: int) -> dict[str, Any]:
    """Return the tables of a stored project in the current format. Faults are left in them."""
    content = dict(content)
    if version >= FORMAT_VERSION:
        return content
    for section in {old.key.partition(".")[0] for old in OLD_VALUES}:
        content[section] = _completed(section, content.get(section, {}))
    for key, before, after in RESPELLED:
        section, _, name = key.partition(".")
        table = content.get(section)
        if isinstance(table, Mapping) and str(table.get(name)).strip().lower() == str(before):
            content[section] = {**table, name: after}
    site, weather = content.get("site", {}), content.get("weather", {})
    if isinstance(site, Mapping) and isinstance(weather, Mapping):
        content["site"] = _site(site, weather)
    if isinstance(others := content.get("alternatives"), list):
        content["alternatives"] = [_alternative(it, content.get("mounting", {})) for it in others]
    return content


def _site(site: Mapping[str, Any], weather: Mapping[str, Any]) -> dict[str, Any]:
    """Tell Toronto as a place from Toronto's values as the way to say "not given"."""
    source = str(weather.get("source", "file" if weather.get("path") else "toronto-tables")).lower()
    whole = _TORONTO | dict(site)
    moved = any(whole[name] != _TORONTO[name] for name in ("latitude_deg", "longitude_deg"))
    if not moved and (source == "clear-sky" or weather.get("coordinates") == "site"):
        return {"name": "Toronto", **whole}
    if not moved and (source == "toronto-tables" or weather.get("fingerprint")):
        return dict(site)
    unset: dict[str, Any] = {"name": "Toronto"}
    longitude_deg = whole["longitude_deg"]
    if not moved or (isinstance(longitude_deg, int | float) and zone_is_far(-5, longitude_deg)):
        unset["utc_offset_h"] = -5
    else:
        whole.setdefault("utc_offset_h", -5)
    unset |= {} if moved else _TORONTO
    return {name: value for name, value in whole.items() if (name, value) not in unset.items()}


def _alternative(other: Any, rack: Any) -> Any:
    """Complete a rack of another kind, which starts from its defaults and not the project's."""
    own = other.get("mounting") if isinstance(other, Mapping) else None
    if not (isinstance(own, Mapping) and isinstance(rack, Mapping) and "kind" in own):
        return other
    if _kind("mounting", own) == _kind("mounting", rack):
        return other
    return {**other, "mounting": _completed("mounting", own)}


def _kind(section: str, table: Mapping[str, Any]) -> str:
    tag_key, classes = VARIANTS[section]
    return str(table.get(tag_key, next(iter(classes)))).strip().lower()


def _completed(section: str, table: Any) -> Any:
    if not isinstance(table, Mapping):
        return table
    kind = _kind(section, table) if section in VARIANTS else ""
    holder: Any = (
        VARIANTS[section][1].get(kind) if kind else Project.model_fields[section].default_factory
    )
    completed = dict(table)
    for old in OLD_VALUES:
        home, _, name = old.key.partition(".")
        if holder and home == section and name in holder.model_fields and old.kind in ("", kind):
            completed.setdefault(name, old.value)
    return completed
