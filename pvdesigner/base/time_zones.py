"""The IANA time zones, from the data that ships with the program: Windows has none."""

from functools import cache
from importlib import resources
from zoneinfo import ZoneInfo

import tzdata


@cache
def zone_names() -> tuple[str, ...]:
    return tuple(sorted(resources.files(tzdata).joinpath("zones").read_text("utf-8").split()))


@cache
def zone(name: str) -> ZoneInfo:
    """Return one of :func:`zone_names`, the same on every computer."""
    with resources.files(tzdata).joinpath("zoneinfo", *name.split("/")).open("rb") as stream:
        return ZoneInfo.from_file(stream, name)
