"""What a column's heading says: its role, its time zone, and which end of an interval it marks."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from pvdesigner.base.tables import column_key
from pvdesigner.timeseries.stamps.spelling import ZONES

# For each role: patterns for the name without its unit, best first, and words that rule it out.
TIME_RULES = {
    "year": ("year|yr|yyyy|jahr|année|año", ""),
    "month": ("month|mo|mon|monat|mois|mes", ""),
    "day": ("day|dy|dd|tag|jour|d[ií]a", ""),
    "day_of_year": ("doy|day_of_year|julian_day", ""),
    "hour": ("hour|hr|hh|stunde|heure|hora", ""),
    "minute": ("minute|min|minutes|minuto", ""),
    "stamp": (
        r"(local_|utc_)?(date_?(and_)?time|time_?stamp|observation_?time|zeitstempel)(_.*)?",
        r"period_?(end|start|ending)|datum_(uhr)?zeit|horodatage|fecha_(y_)?hora|date_heure|"
        r"valid_time|observation_period|interval_?(beginning|start|end)",
        "",
    ),
    "date": (r"(local_)?(date|datum|fecha|data)(_.*)?|yyyymmdd", ""),
    "clock": (
        r"(local_|utc_|ut_)?(time|zeit|uhrzeit|ora)(_.*)?|hhmm|((hour|hora|heure)_)?(utc|gmt)|"
        "[ecmph]st|akst",
        "zone",
    ),
}
_NUMBER = re.compile(r"\d(?!0?m_)")
_IN_BRACKETS = re.compile(r"\[.*\]|\((?![hni]\)|horiz).*\)", re.IGNORECASE)


def bare_key(name: str) -> str:
    """Return a heading's key without what it has in brackets."""
    return column_key(_IN_BRACKETS.sub("", unicodedata.normalize("NFKC", name[:200])))


def match_roles(
    header: Sequence[str], rules: Iterable[tuple[str, Sequence[str]]] = TIME_RULES.items()
) -> dict[str, list[int]]:
    """Return, for each role, the columns that suit it best. More than one means a tie."""
    bare = [bare_key(name) for name in header]
    roles: dict[str, list[int]] = {}
    free = [place for place, name in enumerate(bare) if name and not _NUMBER.match(name)]
    for role, (*patterns, banned) in rules:
        if role in roles:
            continue
        for pattern in patterns:
            found = [
                place
                for place in free
                if re.fullmatch(pattern, bare[place])
                and not (
                    banned and re.search(f"(^|_)({banned})(_|$)", column_key(header[place][:300]))
                )
            ]
            if found:
                roles[role] = found
                free = [place for place in free if place not in found]
                break
    return roles


def edge_in_name(name: str) -> str | None:
    """Return the part of its interval that a stamp named like ``period_end`` marks."""
    found = re.search(r"(?:^|_|period)(?:(start|begin)|end)(?:n?ing)?(?:_|$)", column_key(name))
    return None if not found else "start" if found[1] else "end"


def zone_in_name(name: str) -> float | None:
    """Return the offset from UTC that a name such as ``Time (UTC+1)`` or ``MST`` states."""
    if found := re.search(r"(?:utc|gmt) ?([+-]) ?(\d\d?)(?::?(\d\d)|([.,]\d+))?", name.lower()):
        hours = float(found[2] + (found[4] or "").replace(",", ".")) + int(found[3] or 0) / 60
        return -hours if found[1] == "-" else hours
    return next((float(ZONES[w]) for w in column_key(name).split("_") if w in ZONES), None)
