"""Decide which column holds what, from its name, its first cell and the user's word."""

import re
from dataclasses import replace

from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.tables import column_key
from pvdesigner.timeseries.stamps.headings import bare_key
from pvdesigner.timeseries.stamps.spelling import read_stamp
from pvdesigner.weather.formats.header import Header, not_weather
from pvdesigner.weather.options import ImportOptions
from pvdesigner.weather.parsing.columns import LABELS, LIGHT, find_roles
from pvdesigner.weather.parsing.units import height_m

_BOOKKEEPING = re.compile(r"\w*(?:time|date|period)\w*|record|index|id|unnamed_\d+|year|doy")
_TIME_ROLES = ("stamp", "date", "clock", "year", "month", "day", "day_of_year", "hour", "minute")


def with_roles(header: Header, first: list[str], options: ImportOptions) -> Header:
    columns, found = header.columns, find_roles(header.columns, header.names)
    roles, ties = {role: places[0] for role, places in found.items()}, {}
    for role, label in LABELS.items():
        if wanted := getattr(options, f"{role}_column").strip():
            for replaced in (role, f"{role}_east", f"{role}_north"):
                roles.pop(replaced, None)
            if wanted.lower() != "none":
                place = _named(header, wanted, f"weather.{role}_column")
                roles = {other: at for other, at in roles.items() if at != place} | {role: place}
        elif role in roles:
            ranks = {at: _rank(role, columns[at]) for at in found[role]}
            roles[role] = min(ranks, key=ranks.__getitem__)
            if len(ranks) > 1 and not _heights_decide(role, [columns[at] for at in ranks]):
                ties[role] = Notice(
                    "several-columns",
                    f"{len(ranks)} columns could be {label}; “{columns[roles[role]]}” is used.",
                    f"The import options can name another (--{role}-column).",
                )
    if len(roles.keys() & set(LIGHT)) > 1 and not options.bhi_column.strip():
        roles.pop("bhi", None)
    if "wind" in roles or not {"wind_east", "wind_north"} <= roles.keys():
        roles = {role: at for role, at in roles.items() if not role.startswith("wind_")}
    time = {role: roles.pop(role) for role in _TIME_ROLES if role in roles}
    time = _time_roles(header, first, time, set(roles.values()), options)
    if not time and not roles.keys() & {*LIGHT, "bhi"}:
        raise not_weather(header.file_name)
    notes = [note for role, note in ties.items() if role in roles]
    header = replace(header, roles=roles | time)
    return replace(header, notes=(*header.notes, *notes, *_unused_note(header, options)))


def _rank(role: str, name: str) -> tuple[bool, float]:
    """Put last a pyranometer on a tracker, which only checks another, and wind high on a mast."""
    aloft_m = max(height_m(name) or 0, 10) if role == "wind" else 0
    return "tracker" in name.lower() or "instant" in name.lower(), aloft_m


def _heights_decide(role: str, names: list[str]) -> bool:
    return role == "wind" and sum((height_m(name) or 0) <= 10 for name in names) == 1


def _time_roles(
    header: Header, first: list[str], time: dict[str, int], taken: set[int], options: ImportOptions
) -> dict[str, int]:
    if wanted := options.time_column.strip():
        dated = [_named(header, wanted, "weather.time_column")]
    else:
        if "month" not in time and "day" in time and re.fullmatch(r"\d{1,3}", first[time["day"]]):
            stamped = any(map(read_stamp, first))
            if not stamped and time.keys() & {"clock", "hour"}:
                time.setdefault("day_of_year", time.pop("day"))
        named = [time[role] for role in ("stamp", "date", "clock", "day") if role in time]
        others = [] if {"month", "day_of_year"} & time.keys() else range(len(first))
        dated = [at for at in named if read_stamp(first[at], counts=True)]
        dated += [at for at in others if at not in taken and read_stamp(first[at])]
        dated += [time[role] for role in ("stamp", "date", "clock") if role in time and others]
    if dated:
        clocks = [time[role] for role in ("clock", "hour") if role in time]
        clocks += [at for at, cell in enumerate(first) if re.fullmatch(r"\d\d?:\d\d.{0,12}", cell)]
        clocks = [at for at in clocks if at != dated[0]]
        minute = {"minute": time["minute"]} if "minute" in time and "hour" in time else {}
        time = {"stamp": dated[0]}
        if clocks and not _has_time(first[dated[0]]):
            time |= {"clock": clocks[0]} | minute
    elif not ({"month", "day"} <= time.keys() or "day_of_year" in time or list(time) == ["hour"]):
        return {}
    halves = [at for at, cell in enumerate(first) if re.fullmatch(r"(?i)[ap]\.? ?m\.?", cell)]
    return time | ({"half": halves[0]} if halves else {})


def _has_time(cell: str) -> bool:
    return bool(re.search(r"\d:\d\d|\dT\d|^\d{9}|^\d{5}[.,]\d", cell))


def _named(header: Header, wanted: str, key: str) -> int:
    """Find a column by its whole heading, by its name without the unit, or by its number."""
    for spell in (str, column_key, bare_key):
        keys = [spell(name) for name in header.columns]
        for name in filter(None, (wanted, column_key(wanted))):
            if name in keys:
                return keys.index(name)
    number = wanted.lstrip("0")
    if number.isdecimal() and len(number) < 9 and 1 <= int(number) <= len(header.columns):
        return int(number) - 1
    raise InputError(
        f"{header.file_name} has no column “{wanted[:60]}”. "
        f"Use one of: {', '.join(name[:40] for name in header.columns[:30])}.",
        key,
    )


def _unused_note(header: Header, options: ImportOptions) -> list[Notice]:
    """Name the unused columns if one of them may hold what is lacking."""
    roles = {role.partition("_")[0] for role in header.roles}
    roles |= {role for role in LABELS if getattr(options, f"{role}_column").strip()}
    lacks = {role: role for role in ("temperature", "wind") if role not in roles}
    if len(roles & {*LIGHT, "bhi"}) < 2:
        lacks = {"dhi": "direct or diffuse light"} | lacks
    unused = header.unused_columns
    if not lacks or all(_BOOKKEEPING.fullmatch(bare_key(name)) for name in unused):
        return []
    names = ", ".join(f"“{name}”" for name in unused[:30]) + (", …" if len(unused) > 30 else "")
    return [
        Notice(
            "columns-unused",
            f"No column of {' or of '.join(lacks.values())} is recognised. Not used: {names}.",
            "If it is among these, name it in the import options "
            f"(as in --{next(iter(lacks))}-column).",
        )
    ]
