"""Turn the time stamps of a table into intervals of the site's standard time."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.tables import Table
from pvdesigner.timeseries import words
from pvdesigner.timeseries.calendar import DAY_S, HOUR_S, QUARTER_S, Clock
from pvdesigner.timeseries.options import ReadOptions
from pvdesigner.timeseries.stamps.cells import DATE, starts
from pvdesigner.timeseries.stamps.columns import marks_end
from pvdesigner.timeseries.stamps.headings import zone_in_name
from pvdesigner.timeseries.stamps.reading import Written, join_stamps, read_stamps
from pvdesigner.timeseries.stamps.spelling import TYPICAL_YEAR
from pvdesigner.timeseries.tables.records import Records
from pvdesigner.timeseries.wall_clock import from_wall_clock, numbered_periods, routine_shows
from pvdesigner.timeseries.words import says

_STEPS_S = tuple(60 * minutes for minutes in (1, 2, 3, 5, 6, 10, 15, 20, 30, 60))
_SUMMER_TIMES = {"cest|mesz": "CET", "eest": "EET", "bst": "Europe/London"}


@dataclass(frozen=True, eq=False)
class Intervals:
    """The rows that are used, oldest first, each with its start and length in seconds."""

    rows: Array
    start_s: Array
    step_s: Array
    site: Clock
    stamps: str
    """``start`` or ``end``: what a stamp marks."""
    clock: str
    """The file's clock: ``local``, ``standard``, or an offset such as ``UTC+1``."""
    has_year: bool
    lacks_an_hour: bool
    """The hour that the wall clock repeats in autumn is written only once."""
    warnings: tuple[Notice, ...]


@dataclass(frozen=True, eq=False)
class _Placed:
    """Stamps in UTC, and which of them exist by their clock."""

    utc_s: Array
    kept: Array
    clock: str
    lacks_an_hour: bool = False
    warnings: tuple[Notice, ...] = ()


def read_intervals(
    records: Records,
    time: dict[str, int],
    values: Array,
    options: ReadOptions,
    *,
    has_routine: bool = False,
    are_readings: bool = False,
) -> Intervals:
    """Place the rows whose ``values`` are known.

    With ``has_routine``, the values may show whether the stamps follow daylight saving. A market
    that stamps 24 hours on every day keeps standard time. Rows that ``are_readings`` of a register
    are instants, which may come at any times.
    """
    table = records.table
    written, are_spans = _written(table, time, options.site)
    order = np.arange(len(table))
    if np.sign(np.diff(written.seconds)).sum() < 0:
        order = order[::-1]
    rows = order[~np.isnan(values[order])]
    heading = " ".join(table.header[place] for place in time.values())
    usual_s = _usual_step(table.name, written.seconds, any_step=are_readings)
    grid_s = 1 if are_readings else math.gcd(usual_s, QUARTER_S)
    seconds = _rounded(written.seconds, grid_s)  # Some end on 00:14:59.

    zone_s, wall = _stated_clock(records, heading, written, options)
    own_h = 0.0 if zone_s is None else float(zone_s.min()) / HOUR_S
    site = options.site or Clock("off", own_h)
    if zone_s is not None:
        clock = "local" if np.ptp(zone_s) else f"UTC{own_h:+g}".removesuffix("+0")
        placed = _Placed((seconds - zone_s)[rows], np.ones(len(rows), bool), clock)
    else:
        routine = values[rows] if has_routine or records.has_day_rows else None
        has_year = _has_year(table, time, written)
        keeps_standard = records.market_offset_h is not None or not has_year
        asked = "standard" if keeps_standard and options.clock == "auto" else options.clock
        placed = _by_own_clock(table.name, seconds[rows], routine, wall or site, asked, options)

    stamps = options.stamps
    if are_readings:
        stamps = "end"
    elif stamps == "auto":
        stamps = _stated_edge(heading, written, usual_s, are_spans=are_spans)
        local_s = placed.utc_s + site.offset_s(placed.utc_s)
        stamps = stamps or _edge_by_midnight(seconds) or _edge_by_midnight(local_s) or "start"
    at_end = stamps == "end"
    rows, utc_s = rows[placed.kept], placed.utc_s[placed.kept]
    if not len(rows):
        raise InputError(f"{table.name} has only times that the clock skips. Give a whole year.")
    step_s = np.zeros(len(rows), int) if are_readings else _steps(seconds[rows], usual_s, at_end)
    start_s = utc_s + site.standard_offset_s(int(utc_s.max()) - 182 * DAY_S)
    return Intervals(
        rows,
        start_s - step_s if at_end else start_s,
        step_s,
        site,
        stamps,
        placed.clock,
        _has_year(table, time, written),
        placed.lacks_an_hour,
        (*written.notices, *placed.warnings),
    )


def _written(table: Table, time: dict[str, int], site: Clock | None) -> tuple[Written, bool]:
    """Return the stamps as they are written, and say whether each is a span from its start."""
    cells, are_spans = {}, False
    for role, place in time.items():
        cells[role], spans = starts(table.cells(place))
        are_spans |= spans
    if "zone" in cells:
        last, zones = "clock" if "clock" in cells else "stamp", cells.pop("zone")
        if last in cells and not cells.keys() & {"period", "hour", "month", "day_of_year"}:
            cells[last] = [f"{cell} {zone}" for cell, zone in zip(cells[last], zones, strict=True)]
    if "stamp" in cells and "clock" in cells:  # A spreadsheet may add midnight to each date.
        cells["stamp"] = [re.sub(r"[ T]0?0:00(:00)?$", "", cell) for cell in cells["stamp"]]
    if "stamp" in cells and "hour" in cells:
        cells["clock"] = cells.pop("hour")
    header = [table.header[time.get(role, time.get("hour", 0))] for role in cells]
    if "period" in cells:
        cells["clock"], header = ["00:00"] * len(table), [*header, ""]
        if "stamp" in cells:
            cells["stamp"] = [re.sub(r"[ T]\d\d?:\d\d.*", "", cell) for cell in cells["stamp"]]
    tidy = replace(table, header=tuple(header), rows=list(zip(*cells.values(), strict=True)))
    roles = {role: place for place, role in enumerate(cells)}
    stamps = [read_stamps(tidy, roles)]
    written = join_stamps(table.name, stamps, np.array(table.lines), has_minutes="minute" in roles)
    if "period" not in roles:
        return written, are_spans
    period = tidy.numbers(roles["period"]).clip(0, 1000).astype(np.int64)
    second = numbered_periods(written.day, period, site)
    if "quarter" in roles:
        quarter = tidy.numbers(roles["quarter"]).clip(1, 4).astype(np.int64)
        second += (quarter - (4 if period.min() else 1)) * QUARTER_S
    return replace(written, second=second, edge="end" if period.min() else "start"), False


def _has_year(table: Table, time: dict[str, int], written: Written) -> bool:
    year = int(written.day[:1].astype("M8[D]").astype("M8[Y]").astype(int)[0]) + 1970
    return year != TYPICAL_YEAR or any(str(year) in table.rows[0][at] for at in time.values())


def _rounded(seconds: Array, grid_s: int) -> Array:
    return (seconds + grid_s // 2) // grid_s * grid_s


def _usual_step(name: str, seconds: Array, *, any_step: bool) -> int:
    if len(stamps := np.unique(seconds)) < 2:
        raise InputError(f"{name} has only one time stamp. Give a whole year.")
    lengths, counts = np.unique(_rounded(np.diff(stamps), 60), return_counts=True)
    usual_s = int(lengths[counts.argmax()])
    if usual_s in _STEPS_S or (any_step and usual_s < HOUR_S):
        return usual_s
    every = f"{usual_s / HOUR_S:.3g} hours" if usual_s > HOUR_S else f"{usual_s // 60} minutes"
    raise InputError(
        Notice(
            "wrong-step",
            f"{name} has a row every {every if usual_s else 'few seconds'}.",
            "Give a value for each 5, 10, 15, 30 or 60 minutes, with its date and time of day.",
        )
    )


def _steps(seconds: Array, usual_s: int, at_end: bool) -> Array:
    """Return each row's step. It may change from one day to the next, as markets' steps have."""
    stamps, steps = np.unique(seconds), np.full(len(seconds), usual_s)
    before_s = 1 if at_end else 0
    days, day_of = np.unique((seconds - before_s) // DAY_S, return_inverse=True)
    gap_day = np.searchsorted(days, (stamps[1:] - before_s) // DAY_S)
    for step_s in _STEPS_S:
        regular = np.bincount(gap_day, np.diff(stamps) == step_s, len(days))
        steps[(regular * step_s > DAY_S / 2)[day_of]] = step_s
    return steps


def _stated_edge(heading: str, written: Written, step_s: int, *, are_spans: bool) -> str:
    """Return what the headings, or the way in which days close, say that a stamp marks."""
    if are_spans or written.edge:
        return written.edge or "start"
    just_short = step_s > 300 and np.median(-written.second % step_s) in range(1, 61)
    if marks_end(heading) or just_short or np.mean(written.second == DAY_S) > step_s / DAY_S / 2:
        return "end"
    return "start" if says(heading, words.START) else ""


def _edge_by_midnight(seconds: Array) -> str:
    """A file of whole days starts at midnight, or starts a step later and ends at midnight."""
    stamps = np.unique(seconds)
    if len(stamps) < 2 or stamps[0] % DAY_S == 0:
        return "start"
    opens = stamps[0] % DAY_S == stamps[1] - stamps[0]
    return "end" if opens and (2 * stamps[-1] - stamps[-2]) % DAY_S != 0 else ""


def _stated_clock(
    records: Records, heading: str, written: Written, options: ReadOptions
) -> tuple[Array | None, Clock | None]:
    """Return what the file states: each stamp's offset from UTC, or a wall clock of its own."""
    if options.clock != "auto":
        return np.zeros(len(written.day), int) if options.clock == "utc" else None, None
    if written.zone_s is not None:
        return written.zone_s, None
    if summer := [zone for name, zone in _SUMMER_TIMES.items() if says(heading, name)]:
        return None, Clock(summer[0], 0) if options.site else None
    zone_h = zone_in_name(re.sub(r"(?<=[a-z])(?=[A-Z]{3})", " ", heading))
    for line in map(" ".join, records.title if zone_h is None else ()):
        if says(line, "utc|gmt") and says(line, r"time\w*|zeit\w*|zone") and not DATE.search(line):
            zone_h, heading = zone_in_name(re.sub(r"(?i).*?(?=utc|gmt)", "", line, count=1)), line
    if site := options.site:
        standard_h = site.standard_offset_s(int(written.seconds.max()) - 182 * DAY_S) / HOUR_S
        if records.market_offset_h and abs(records.market_offset_h - standard_h) < 1:
            zone_h = records.market_offset_h
        elif zone_h == standard_h and site.time_zone != "off" and not says(heading, "utc"):
            zone_h = None  # People call their wall clock EST or CET in summer too.
    return None if zone_h is None else np.full(len(written.day), round(zone_h * HOUR_S)), None


def _by_own_clock(
    name: str, seconds: Array, routine: Array | None, wall: Clock, asked: str, options: ReadOptions
) -> _Placed:
    """Place stamps that state no zone, on the wall clock or in standard time."""
    standard_s = wall.standard_offset_s(int(seconds.max()) - 182 * DAY_S)
    standard = _Placed(seconds - standard_s, np.ones(len(seconds), bool), "standard")
    if asked == "standard":
        return standard
    if wall.time_zone == "off":
        repeats = len(seconds) - len(np.unique(seconds))
        if asked != "local" and not 0 < repeats < 0.01 * len(seconds):
            return standard
        notice = Notice(
            "no-time-zone",
            f"The stamps in {name} seem to follow daylight saving, but no time zone is set, so "
            "they are read as standard time.",
            f"Give {options.names.time_zone}, such as Europe/Berlin.",
            options.names.time_zone,
        )
        return replace(standard, warnings=(notice,))

    utc_s, kept = from_wall_clock(seconds, wall, surely=asked == "local")
    warnings: tuple[Notice, ...] = ()
    if utc_s is None:  # It has the hour that spring skips, but some files give every day 24 hours.
        shown = "standard" if routine is None else routine_shows(seconds, routine, wall)
        if shown == "standard":
            return standard
        warnings = (_clock_question(name, options.names.clock, is_local=shown == "local"),)
        if shown is None:
            return replace(standard, warnings=warnings)
        utc_s, kept = from_wall_clock(seconds, wall, surely=True)
        assert utc_s is not None
    changes = len(np.unique(wall.offset_s(utc_s))) > 1
    return _Placed(utc_s, kept, "local", changes and len(set(seconds)) == len(seconds), warnings)


def _clock_question(name: str, key: str, *, is_local: bool) -> Notice:
    reading = (
        "They are read by the wall clock, because the daily routine stays at its hours."
        if is_local
        else "They are read as standard time."
    )
    return Notice(
        "daylight-saving-unclear",
        f"Every day in {name} has 24 hours, so its stamps do not show whether they follow "
        f"daylight saving. {reading}",
        f"Do they follow it? Set {key} to local if so, and to standard if not.",
        key,
    )
