"""Turn a meter or price file's time stamps into intervals of the site's standard time."""

import re
from dataclasses import dataclass, replace

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import Table
from pvdesigner.timeseries.calendar import DAY_S, HOUR_S, QUARTER_S, Clock
from pvdesigner.timeseries.columns import marks_end
from pvdesigner.timeseries.stamps.headings import zone_in_name
from pvdesigner.timeseries.stamps.reading import Written, join_stamps, read_stamps
from pvdesigner.timeseries.stamps.spelling import TYPICAL_YEAR
from pvdesigner.timeseries.table import start_of

STEPS_S = (QUARTER_S, 2 * QUARTER_S, HOUR_S)
_SUMMER_TIMES = {"cest|mesz": "CET", "eest": "EET", "bst": "Europe/London"}


@dataclass(frozen=True)
class StampOptions:
    """The keys ``stamps`` and ``clock`` of a section, and the site's own clock."""

    section: str
    stamps: str
    clock: str
    site: Clock


@dataclass(frozen=True, eq=False)
class Intervals:
    """The rows that are used, oldest first, each with its start and length in seconds."""

    rows: Array
    start_s: Array
    step_s: Array
    has_year: bool
    lacks_an_hour: bool
    """The hour that the wall clock repeats in autumn is written only once."""
    warnings: tuple[str, ...]


def read_intervals(
    table: Table, time: dict[str, int], known: Array, options: StampOptions
) -> Intervals:
    """Place the rows that are marked as ``known`` in standard time."""
    written = _written(table, time)
    seconds, zone_h = written.seconds, None
    if written.zone_s is not None and options.clock == "auto":
        seconds, zone_h = seconds - written.zone_s, 0.0
    rows = np.flatnonzero(known)
    if np.sign(np.diff(seconds[rows])).sum() < 0:
        rows = rows[::-1]
    heading = " ".join(table.header[place] for place in time.values())
    shows_end = written.edge != "start" and (marks_end(heading) or _closes_days(table, time))
    at_end = shows_end if options.stamps == "auto" else options.stamps == "end"
    step_s = _steps(table.name, seconds[rows], at_end=at_end)
    seconds = (seconds[rows] + QUARTER_S // 2) // QUARTER_S * QUARTER_S  # Some end on 00:14:59.
    years = seconds.astype("M8[s]").astype("M8[Y]").astype(int) + 1970
    first = " ".join(table.rows[rows[0]][place] for place in time.values())
    has_year = years[0] != TYPICAL_YEAR or str(TYPICAL_YEAR) in first

    site, warnings, lacks_an_hour = options.site, list(written.notices), False
    standard_s = site.standard_offset_s(int(seconds.max()) - 182 * DAY_S)
    wall = site
    if options.clock == "utc":
        zone_h = 0.0
    elif options.clock == "auto" and zone_h is None:
        summer = [zone for name, zone in _SUMMER_TIMES.items() if _names(heading, name)]
        wall = Clock(summer[0], 0) if summer else site
        zone_h = None if summer else zone_in_name(heading)
        # People call their wall clock EST or CET in summer too, so the stamps must decide.
        if site.time_zone != "off" and zone_h == standard_s / HOUR_S and not _names(heading, "utc"):
            zone_h = None
    if zone_h is not None:
        seconds = seconds - round(zone_h * HOUR_S) + standard_s
    elif options.clock != "standard":
        irregular = (np.diff(np.sort(seconds)) != step_s[np.argsort(seconds)][1:]).any()
        if wall.time_zone == "off" and (irregular or options.clock == "local"):
            warnings.append(
                f"The stamps in {table.name} may follow daylight saving, but no time zone is set, "
                "so they are read as standard time. Set site.time_zone, or set "
                f"{options.section}.clock to standard."
            )
        utc_s, kept = _from_wall_clock(seconds, wall, surely=options.clock == "local")
        if utc_s is None:
            utc_s = seconds - wall.standard_offset_s(int(seconds.max()) - 182 * DAY_S)
        else:
            changes = len(np.unique(wall.offset_s(utc_s))) > 1
            lacks_an_hour = changes and len(np.unique(seconds)) == len(seconds)
        seconds, rows, step_s = utc_s[kept] + standard_s, rows[kept], step_s[kept]
    if options.stamps == "auto" and not at_end and _looks_like_ends(seconds, step_s):
        warnings.append(
            f"The stamps in {table.name} are read as the start of each interval, but the file "
            "begins one step after midnight and ends at midnight. If they mark the end, set "
            f"{options.section}.stamps to end."
        )
    start_s = seconds - step_s * at_end
    return Intervals(rows, start_s, step_s, has_year, lacks_an_hour, tuple(warnings))


def _names(heading: str, word: str) -> bool:
    return bool(re.search(rf"\b({word})\b", heading, re.IGNORECASE))


def _written(table: Table, time: dict[str, int]) -> Written:
    places = list(time.values())
    starts = replace(
        table,
        header=tuple(table.header[place] for place in places),
        rows=[[start_of(row[place]) for place in places] for row in table.rows],
    )
    roles = {role: place for place, role in enumerate(time)}
    stamps = read_stamps(starts, roles)
    return join_stamps(table.name, [stamps], np.array(table.lines), has_minutes="minute" in roles)


def _closes_days(table: Table, time: dict[str, int]) -> bool:
    """Say whether days end with hour 24, which cannot be the start of an interval."""
    place = time.get("hour", time.get("clock", time.get("stamp", 0)))
    cells = (start_of(row[place]) for row in table.rows[:400])
    return any(re.search(r"(^|[ T])24:00(:00)?$|^24(00)?$", cell) for cell in cells)


def _steps(name: str, seconds: Array, *, at_end: bool) -> Array:
    """Return each row's step. It may change from one day to the next, as markets' steps have."""
    stamps = np.unique(seconds)
    if len(stamps) < 2:
        raise InputError(f"{name} has only one time stamp. Give a whole year.")
    gaps_min = np.rint(np.diff(stamps) / 60).astype(np.int64)
    lengths, counts = np.unique(gaps_min, return_counts=True)
    if (usual_s := 60 * int(lengths[counts.argmax()])) not in STEPS_S:
        every = f"{usual_s / HOUR_S:.3g} hours" if usual_s > HOUR_S else f"{usual_s // 60} minutes"
        raise InputError(
            f"{name} has a row every {every}. Give one row for each 15, 30 or 60 minutes, with "
            "its date and time of day."
        )
    steps = np.full(len(seconds), usual_s)
    days, day_of = np.unique((seconds - at_end) // DAY_S, return_inverse=True)
    gap_day = np.searchsorted(days, (stamps[1:] - at_end) // DAY_S)
    for step_s in STEPS_S:
        regular = np.bincount(gap_day, gaps_min * 60 == step_s, len(days))
        steps[(regular * step_s > DAY_S / 2)[day_of]] = step_s
    return steps


def _from_wall_clock(wall_s: Array, clock: Clock, *, surely: bool) -> tuple[Array | None, Array]:
    """Return UTC for stamps of a wall clock, or None if they keep standard time; and those kept.

    In the repeated autumn hour the first row of a stamp is summer time and the second is not.
    """
    before, after = (clock.offset_s(wall_s + days * DAY_S) for days in (-1, 1))
    # The change itself may be stamped by either clock, so each may be a second past its time.
    fits_before = clock.offset_s(wall_s - before - 1) == before
    fits_after = clock.offset_s(wall_s - after) == after
    repeated = np.ones(len(wall_s), bool)
    repeated[np.unique(wall_s, return_index=True)[1]] = False
    second_time = repeated & fits_after & (before > after)
    # A stamp that stands alone at the end of the repeated hour is past it.
    alone = ~np.isin(wall_s, wall_s[repeated]) & (clock.offset_s(wall_s - before) != before)
    utc_s = wall_s - np.where(~fits_before | second_time | (alone & fits_after), after, before)

    # One instant has two names in spring, such as 02:00 and 03:00. A wall clock uses one.
    spring = before < after
    old_name = spring & fits_before & (clock.offset_s(wall_s - before) == after)
    twice = old_name & np.isin(wall_s + after - before, wall_s)
    skipped = twice | (spring & ~fits_before & ~fits_after)
    if skipped.any() and not (surely or second_time.any()):
        return None, np.ones(len(wall_s), bool)
    return utc_s, ~skipped


def _looks_like_ends(seconds: Array, step_s: Array) -> bool:
    first, last = seconds.argmin(), seconds.argmax()
    return bool(seconds[first] % DAY_S == step_s[first] and seconds[last] % DAY_S == 0)
