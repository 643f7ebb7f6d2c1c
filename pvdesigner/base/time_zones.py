"""The IANA time zones, from the data that ships with the program: Windows has none."""

import difflib
import io
import re
from functools import cache
from importlib import resources
from zoneinfo import ZoneInfo

import tzdata

_OFFSET = re.compile(r"(?:gmt|utc)?_*([+\-−])_*(\d\d?)(?::?(\d\d))?")


@cache
def zone_names() -> tuple[str, ...]:
    return tuple(sorted(resources.files(tzdata).joinpath("zones").read_text("utf-8").split()))


@cache
def zone(name: str) -> ZoneInfo:
    """Return one of :func:`zone_names`, the same on every computer."""
    return ZoneInfo.from_file(io.BytesIO(_rules(name)), name)


def zone_at(latitude_deg: float, longitude_deg: float) -> str | None:
    """Return the name of the zone at a place. At sea it is a whole hour without daylight saving."""
    import tzfpy  # It takes a moment to load its map.

    name = tzfpy.get_tz(longitude_deg, latitude_deg)
    return name if name in zone_names() else None


def zone_named(given: str) -> str:
    """Return the zone that a name in any letter case, a city alone or ``GMT+1`` stands for.

    A ValueError says why there is none.
    """
    word, shown = given.strip().lower().replace(" ", "_"), given[:60]
    if offset := _OFFSET.fullmatch(word):
        sign, hours, minutes = offset.groups("0")
        name = f"Etc/GMT{'-' if sign == '+' else '+'}{int(hours)}"  # IANA counts these westward.
        if int(minutes) or name not in zone_names():
            raise ValueError(f"no zone is named “{shown}”. Give its city, as in Asia/Kolkata.")
        return name
    names = {name.lower(): name for name in zone_names()}
    if word in names:
        return names[word]
    cities = {name: name.lower().rpartition("/")[2] for name in zone_names()}
    fitting = [name for name, city in cities.items() if city == word]
    if len({_rules(name) for name in fitting}) > 1:
        raise ValueError(f"“{shown}” fits several time zones. Use one of: {', '.join(fitting)}.")
    if fitting:
        return fitting[0]
    names |= {city: name for name, city in cities.items()}
    near = difflib.get_close_matches(word[:60], names, n=1, cutoff=0.8)
    hint = f"Did you mean “{names[near[0]]}”?" if near else "Use one like Europe/Madrid."
    raise ValueError(f"“{shown}” is not the name of a time zone. {hint}")


def _rules(name: str) -> bytes:
    """Return a zone's data, which its other names share."""
    return resources.files(tzdata).joinpath("zoneinfo", *name.split("/")).read_bytes()
