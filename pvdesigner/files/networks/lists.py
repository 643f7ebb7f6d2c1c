"""Candidate sites and load profiles as tables."""

import math
import os
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.tables import Table, column_key, csv_text, read_table
from pvdesigner.files.networks.profile_times import TIME_HEADINGS, read_timing
from pvdesigner.files.networks.tables import identifiers, unused_columns
from pvdesigner.physics.power_flow.network import BusId
from pvdesigner.project.hosting import (
    MAX_CAP_MWP,
    MAX_LOAD_FACTOR,
    MAX_NAME_LENGTH,
    MAX_PROFILES,
    MAX_SITES,
    MAX_SITES_IN_GROUP,
    SEASONS,
    CandidateSite,
    LoadProfile,
    bus_id,
    orientation_fault,
)
from pvdesigner.timeseries.calendar import Clock

_UTC = Clock("off", 0)
_SITE_COLUMNS = list(CandidateSite.model_fields)
_ALL = "all"
_MAX_PROFILE_ROWS = 2 * 366 * 96


def read_sites(path: str | os.PathLike[str]) -> tuple[tuple[CandidateSite, ...], list[Notice]]:
    """Return the sites, and any warnings."""
    table = read_table(path, _SITE_COLUMNS, max_rows=MAX_SITES)
    table.require(["bus", "cap_mwp"])
    caps_mwp = _within(table, "cap_mwp", table.numbers("cap_mwp"), 0, MAX_CAP_MWP)
    counts = np.ones(len(table)) if table.find("count") is None else table.numbers("count", blank=1)
    for row in np.flatnonzero(_within(table, "count", counts, 1, MAX_SITES_IN_GROUP) % 1)[:1]:
        raise table.error(int(row), "count", f"{counts[row]:g} is not whole. Give a whole number.")
    names = [""] * len(table) if table.find("name") is None else table.text("name")
    for row in (row for row, name in enumerate(names) if len(name) > MAX_NAME_LENGTH):
        raise table.error(row, "name", f"this has over {MAX_NAME_LENGTH} characters. Shorten it.")
    planes = list(
        zip(_angles(table, "tilt_deg", 90), _angles(table, "azimuth_deg", 360), strict=True)
    )
    for row, plane in enumerate(planes):
        if fault := orientation_fault(*plane):
            raise table.error(row, None, fault)
    sites = tuple(
        CandidateSite(
            bus=bus, cap_mwp=cap, count=int(count), name=name, tilt_deg=tilt, azimuth_deg=azimuth
        )
        for bus, cap, count, name, (tilt, azimuth) in zip(
            identifiers(table, "bus"), caps_mwp.tolist(), counts, names, planes, strict=True
        )
    )
    return sites, unused_columns(table, _SITE_COLUMNS)


def _angles(table: Table, column: str, most_deg: float) -> list[float | None]:
    if table.find(column) is None:
        return [None] * len(table)
    angles_deg = _within(table, column, table.numbers(column, blank=math.nan), 0, most_deg)
    return [None if math.isnan(angle_deg) else angle_deg for angle_deg in angles_deg.tolist()]


def site_columns(sites: Sequence[CandidateSite]) -> dict[str, Any]:
    return {key: [getattr(site, key) for site in sites] for key in _SITE_COLUMNS}


def sites_csv(sites: Sequence[CandidateSite], **dialect: Any) -> str:
    return csv_text(site_columns(sites), **dialect)


def read_profiles(
    path: str | os.PathLike[str],
    clock: Clock = _UTC,
    warn: Callable[[Notice], object] = lambda _: None,
) -> tuple[LoadProfile, ...]:
    """Read the times, perhaps ``season``, and a column of factors for each profile.

    The site's ``clock`` places dated rows in its standard time.
    """
    table = read_table(path, [*TIME_HEADINGS, "season", _ALL], max_rows=_MAX_PROFILE_ROWS)
    notes: list[Notice] = []
    timing = read_timing(table, clock, notes.append)
    profiles = []
    for column, header in enumerate(table.header):
        is_time = column in timing.columns or column_key(header) in (*TIME_HEADINGS, "season")
        if is_time or not (header or any(table.text(column))):
            continue
        if not (parse_buses(header) or header.strip().lower() == _ALL):
            raise table.error(0, column, "the heading names no bus. Give its buses, or “all”.")
        factors = timing.arrange(_within(table, column, table.numbers(column), 0, MAX_LOAD_FACTOR))
        buses, values = parse_buses(header), tuple(factors.tolist())
        profiles.append(LoadProfile(buses=buses, factors=values, step_minutes=timing.step_minutes))
    if not 0 < len(profiles) <= MAX_PROFILES:
        raise InputError(
            f"{table.name} has {len(profiles)} columns of factors. Give 1 to {MAX_PROFILES}, each "
            "headed “all” or with its buses, as in “3 + 4 + 5”."
        )
    for note in dict.fromkeys(notes):
        warn(note)
    return tuple(profiles)


def parse_buses(heading: str) -> tuple[BusId, ...]:
    """Return the buses that a profile's heading names: none for "all"."""
    if heading.strip().lower() == _ALL:
        return ()
    separator = r"[+,\s]+" if re.fullmatch(r"[\d+,\s]+", heading) else r"\+"
    return tuple(bus_id(part) for part in re.split(separator, heading) if part.strip())


def profile_heading(buses: Sequence[BusId]) -> str:
    return " + ".join(map(str, buses)) or _ALL


def _within(table: Table, column: str | int, numbers: Array, low: float, high: float) -> Array:
    for row in np.flatnonzero((numbers < low) | (numbers > high))[:1]:
        message = f"{numbers[row]:g} is out of range. Use {low:g} to {high:,g}."
        raise table.error(int(row), column, message)
    return numbers


def profile_columns(profiles: Sequence[LoadProfile]) -> dict[str, Any]:
    """Set profiles side by side. A single day, or a longer step, is repeated to suit the others."""
    days = max(profile.days for profile in profiles)
    if days > len(SEASONS) and any(profile.days == len(SEASONS) for profile in profiles):
        raise InputError("Profiles by season and by year cannot share a file. Keep one kind.")
    per_day = max(profile.steps_per_day for profile in profiles)
    columns: dict[str, Any] = {}
    steps = np.arange(days * per_day)
    if days == len(SEASONS):
        columns["season"], steps = np.repeat(SEASONS, per_day), steps % per_day
    columns["hour"] = steps if per_day == 24 else [clock_text(n, per_day) for n in steps.tolist()]
    for profile in profiles:
        factors = np.repeat(profile.factors, per_day // profile.steps_per_day)
        columns[profile_heading(profile.buses)] = np.tile(factors, days // profile.days)
    return columns


def clock_text(step: int, steps_per_day: int) -> str:
    return "{:02}:{:02}".format(*divmod(step % steps_per_day * 1440 // steps_per_day, 60))


def profiles_csv(profiles: Sequence[LoadProfile], **dialect: Any) -> str:
    return csv_text(profile_columns(profiles), **dialect)
