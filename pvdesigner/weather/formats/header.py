"""What a weather file says about itself, before its records are read."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.tables import Table, TableLayout, TextFile, parse_number, read_chunks
from pvdesigner.weather.options import OptionsNeededError
from pvdesigner.weather.records import Location

MAX_ROWS = 12_000_000
_FARTHEST_ZONE_H = 3.5
_WESTMOST_UTC_DEG = -25  # Portugal, Ireland, Iceland and West Africa keep UTC.


@dataclass(frozen=True)
class Header:
    """One file's place, clock and columns, and the way to its rows."""

    file_name: str
    format: str
    columns: tuple[str, ...]
    tables: Callable[..., Iterator[Table]]
    """Yields the rows in chunks. Takes the keywords ``decimal`` and ``chunk_cells``."""
    location: Location | None = None
    utc_offset_h: float | None = None
    """The zone of the stamps, which need not be the site's."""
    stamps: str = "middle"
    """The part of its interval that a stamp marks: ``start``, ``middle`` or ``end``."""
    sun_offset_s: float = 0.0
    """A further, fixed time from the stamp to the instant that the irradiance belongs to."""
    date_order: str = "auto"
    missing: Mapping[str, float] = field(default_factory=dict)
    """For each quantity, the value from which on a number is a code for no data."""
    no_data: float | None = None
    """The format's own code for irradiance that is missing."""
    names: Mapping[str, str] = field(default_factory=dict)
    """For a role, the pattern of the format's own name for it."""
    units: Mapping[str, str] = field(default_factory=dict)
    """For a role, its unit unless the file states one."""
    legend: str = ""
    """Lines that may describe the columns."""
    wind_height_m: float | None = None
    design_minimum_c: float | None = None
    typical: bool = True
    """Whether the years may be mere labels, as in a typical year."""
    says_typical: bool = False
    """Whether it names a source of typical years, which one real year is not."""
    roles: Mapping[str, int] = field(default_factory=dict)
    """The column that holds each quantity and each part of the time stamp."""
    notes: tuple[Notice, ...] = ()

    @property
    def unused_columns(self) -> tuple[str, ...]:
        """The headings of the columns that nothing is taken from."""
        used = set(self.roles.values())
        names = (name[:60] for at, name in enumerate(self.columns) if at not in used)
        return tuple(name for name in names if name and not re.fullmatch(r"Field \d+", name))

    def require(self, *, location: bool, zone: bool) -> None:
        """Ask for what the file lacks. The arguments say what the user has given."""
        self._require_columns()
        lacks, keys = [], []
        if self.location is None and not location:
            lacks.append("where it was measured")
            keys += ["site.latitude_deg", "site.longitude_deg"]
        if self.utc_offset_h is None and not zone:
            lacks.append("which time zone its stamps are in")
            keys.append("weather.utc_offset_h")
        if lacks:
            raise OptionsNeededError(f"{self.file_name} does not say {' or '.join(lacks)}.", keys)

    def _require_columns(self) -> None:
        roles, names = self.roles, ", ".join(name[:30] for name in self.columns[:20])
        if "ghi" not in roles and not ("dhi" in roles and roles.keys() & {"dni", "bhi"}):
            raise OptionsNeededError(
                f"{self.file_name} needs a column of global horizontal irradiance (GHI), or both "
                f"direct and diffuse irradiance, and none is recognised among: {names}.",
                ["weather.ghi_column"],
            )
        if not roles.keys() & {"stamp", "hour", "clock"}:
            raise OptionsNeededError(
                f"{self.file_name} has no column of dates and times that can be recognised among: "
                f"{names}. The records must be hourly or finer.",
                ["weather.time_column"],
            )


def not_weather(name: str) -> InputError:
    return InputError(
        f"{name} is not a weather file that pvdesigner can read: it has no table with headings for "
        "time stamps and irradiance. Choose an EPW, TMY or PVGIS file, a weather service's "
        "download or a table of your own."
    )


def zone_is_far(utc_offset_h: float, longitude_deg: float) -> bool:
    """Say whether no country at this longitude keeps that time."""
    return abs((utc_offset_h - longitude_deg / 15 + 12) % 24 - 12) > _FARTHEST_ZONE_H


def local_zone(longitude_deg: float, stamps_zone_h: float | None) -> float:
    """Return the site's zone: that of the stamps, unless they are in UTC or from elsewhere."""
    if stamps_zone_h == 0 and _WESTMOST_UTC_DEG <= longitude_deg <= 0:
        return 0.0
    if not stamps_zone_h or zone_is_far(stamps_zone_h, longitude_deg):
        return float(round(longitude_deg / 15))
    return stamps_zone_h


def header_number(file: TextFile, label: str, text: str, low: float, high: float) -> float | None:
    """Return a number from a file's header, or None if it is left empty."""
    if text.strip(" -") == "":
        return None
    try:
        value = parse_number(text, "," if "," in text and "." not in text else ".")
    except ValueError:
        value = math.nan
    if not low <= value <= high:
        raise InputError(
            f"{file.name}: the header gives “{text[:40]}” as the {label}. "
            f"Correct it to a number from {low:g} to {high:g}."
        )
    return value


def header_place(
    file: TextFile, latitude: str, longitude: str, elevation: str, zone: str, name: str = ""
) -> tuple[Location | None, float | None]:
    """Return the place and the stamps' zone from a header's cells, as far as they are given."""
    latitude_deg = header_number(file, "latitude", latitude, -90, 90)
    longitude_deg = header_number(file, "longitude", longitude, -180, 360)
    elevation_m = header_number(file, "elevation", elevation, -10_000, 10_000) or 0.0
    zone_h = header_number(file, "time zone", zone, -12, 14)
    if latitude_deg is None or longitude_deg is None:
        return None, zone_h
    longitude_deg -= 360 if longitude_deg > 180 else 0
    name = " ".join(name.split())[:200]
    location = Location(
        latitude_deg,
        longitude_deg,
        elevation_m if -500 <= elevation_m <= 9000 else 0.0,  # Anything else is a code.
        local_zone(longitude_deg, zone_h),
        "" if name.lower() in ("-", "unknown") else name,
    )
    return location, zone_h


def rows_of(file: TextFile, layout: TableLayout, **rules: Any) -> Callable[..., Iterator[Table]]:
    return partial(read_chunks, file, layout, max_rows=MAX_ROWS, **rules)
