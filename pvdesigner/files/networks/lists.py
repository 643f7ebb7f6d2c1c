"""Candidate sites and load profiles as CSV."""

import contextlib
import os
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import Table, column_key, csv_text, read_table
from pvdesigner.files.networks.tables import identifiers, network_tables, unused_columns
from pvdesigner.physics.power_flow.network import BusId, Network
from pvdesigner.project.hosting import (
    MAX_CAP_MWP,
    MAX_LOAD_FACTOR,
    MAX_NAME_LENGTH,
    MAX_PROFILES,
    MAX_SITES,
    MAX_SITES_IN_GROUP,
    PROFILE_LENGTHS,
    SEASONS,
    CandidateSite,
    Hosting,
    LoadProfile,
    bus_id,
)
from pvdesigner.studies.hosting.model.problem import candidate_sites

_SITE_COLUMNS = list(CandidateSite.model_fields)
_ALL = "all"


def read_sites(path: str | os.PathLike[str]) -> tuple[tuple[CandidateSite, ...], list[str]]:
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
    sites = tuple(
        CandidateSite(bus=bus, cap_mwp=cap_mwp, count=int(count), name=name)
        for bus, cap_mwp, count, name in zip(
            identifiers(table, "bus"), caps_mwp.tolist(), counts, names, strict=True
        )
    )
    return sites, unused_columns(table, _SITE_COLUMNS)


def sites_csv(sites: Sequence[CandidateSite], **dialect: str) -> str:
    return csv_text({key: [getattr(s, key) for s in sites] for key in _SITE_COLUMNS}, **dialect)


def read_profiles(path: str | os.PathLike[str]) -> tuple[LoadProfile, ...]:
    """Read a column ``hour``, perhaps ``season``, and a column of factors for each profile."""
    table = read_table(path, ["hour", "season", _ALL], max_rows=8784)
    table.require(["hour"])
    order = _time_order(table)
    profiles = []
    for column, header in enumerate(table.header):
        if column_key(header) in ("hour", "season") or not (header or any(table.text(column))):
            continue
        if not (parse_buses(header) or header.strip().lower() == _ALL):
            raise table.error(0, column, "the heading names no bus. Give its buses, or “all”.")
        factors = _within(table, column, table.numbers(column), 0, MAX_LOAD_FACTOR)[order]
        profiles.append(LoadProfile(buses=parse_buses(header), factors=tuple(factors.tolist())))
    if not 0 < len(profiles) <= MAX_PROFILES:
        raise InputError(
            f"{table.name} has {len(profiles)} columns of factors. Give 1 to {MAX_PROFILES}, each "
            "headed “all” or with its buses, as in “3 + 4 + 5”."
        )
    return tuple(profiles)


def parse_buses(heading: str) -> tuple[BusId, ...]:
    """Return the buses that a profile's heading names: none for "all"."""
    if heading.strip().lower() == _ALL:
        return ()
    separator = r"[+,\s]+" if re.fullmatch(r"[\d+,\s]+", heading) else r"\+"
    return tuple(bus_id(part) for part in re.split(separator, heading) if part.strip())


def profile_heading(buses: Sequence[BusId]) -> str:
    return " + ".join(map(str, buses)) or _ALL


def _time_order(table: Table) -> Array:
    """Return the rows in a profile's order, without 29 February."""
    if len(table) not in (*PROFILE_LENGTHS, 8784):
        raise InputError(
            f"{table.name} has {len(table):,} rows. Give 24 (a day), 96 (a day for each season) "
            "or one for every hour of a year."
        )
    clock = [re.fullmatch(r"(\d\d?):[03]0(?::00)?", cell) for cell in table.text("hour")]
    hours = np.array([int(m[1]) for m in clock if m]) if all(clock) else table.numbers("hour")
    if hours.min() == 1:  # Hours are counted by their ends.
        hours = hours - 1
    if len(table) == 96:
        hours = hours + 24 * _seasons(table)
    elif len(table) > 96 and hours.max() < 24:
        hours = hours + 24 * (np.arange(len(table)) // 24)
    order = np.argsort(hours, kind="stable")
    for row in order[hours[order] != np.arange(len(table))][:1]:
        raise table.error(
            int(row), "hour", "the hours skip or repeat here. Give each hour once, counted from 0."
        )
    return np.delete(order, np.s_[59 * 24 : 60 * 24]) if len(table) == 8784 else order


def _seasons(table: Table) -> Array:
    numbers = {name: number for number, name in enumerate(SEASONS)} | {"fall": 2}
    names = [name.lower() for name in table.text("season")]
    for row, name in enumerate(names):
        if name not in numbers:
            raise table.error(row, "season", f"“{name[:40]}” is not one of {', '.join(SEASONS)}.")
    return np.array([numbers[name] for name in names])


def _within(table: Table, column: str | int, numbers: Array, low: float, high: float) -> Array:
    for row in np.flatnonzero((numbers < low) | (numbers > high))[:1]:
        message = f"{numbers[row]:g} is out of range. Use {low:g} to {high:,g}."
        raise table.error(int(row), column, message)
    return numbers


def all_profiles(settings: Hosting) -> tuple[LoadProfile, ...]:
    """Return the profile for all buses, wherever it comes from, and then the others."""
    own = (profile for profile in settings.load_profiles if profile.buses)
    return (LoadProfile(factors=settings.common_factors()), *own)


def profiles_csv(profiles: Sequence[LoadProfile], **dialect: str) -> str:
    """Write profiles of one length; a single day is repeated to suit the others."""
    length = max(len(profile.factors) for profile in profiles)
    if length == 8760 and any(len(profile.factors) == 96 for profile in profiles):
        raise InputError("Profiles by season and by year cannot share a file. Keep one kind.")
    columns: dict[str, Sequence[object]] = {"hour": range(length)}
    if length == 96:
        columns = {
            "season": [name for name in SEASONS for _ in range(24)],
            "hour": [*range(24)] * 4,
        }
    for profile in profiles:
        columns[profile_heading(profile.buses)] = profile.factors * (length // len(profile.factors))
    return csv_text(columns, **dialect)


def unused_lists(settings: Hosting, network: Network) -> list[str]:
    """Warn of a template's list that lies beside the tables, edited but not imported."""
    path = Path(settings.network_path)
    if not (path.is_dir() or path.suffix.lower() == ".csv"):
        return []
    folder, warnings = path if path.is_dir() else path.parent, []
    for name, read, in_use in (
        ("sites", lambda file: read_sites(file)[0], candidate_sites(settings, network)),
        ("profiles", read_profiles, settings.load_profiles or all_profiles(settings)),
    ):
        file = folder / f"{name}.csv"
        with contextlib.suppress(InputError):
            if not file.exists() or read(file) == in_use:
                continue
        warnings.append(
            f"{file.name} differs from the {name} in use. To use it, import it in the Grid tab, "
            f"or give --{name}."
        )
    return warnings


def template(settings: Hosting, network: Network) -> dict[str, str]:
    """Return a project's network, sites and load profiles as CSV, by file name."""
    return network_tables(network) | {
        "sites.csv": sites_csv(candidate_sites(settings, network)),
        "profiles.csv": profiles_csv(settings.load_profiles or all_profiles(settings)),
    }
