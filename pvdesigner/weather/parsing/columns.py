"""Recognise a weather table's columns by their names."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

from pvdesigner.base.tables import column_key
from pvdesigner.weather.parsing.stamps import ZONES

LIGHT = ("ghi", "dni", "dhi")
QUANTITIES = (*LIGHT, "bhi", "temperature", "wind", "wind_east", "wind_north", "albedo")
"""``bhi`` is the direct light on the horizontal."""
LABELS = {
    "ghi": "GHI",
    "dni": "DNI",
    "dhi": "DHI",
    "bhi": "direct horizontal irradiance",
    "temperature": "temperature",
    "wind": "wind",
}
"""The quantities whose column the user can name."""
PLACE_ROLES = frozenset({"latitude", "longitude", "elevation", "station"})
DIRECT = r"(direct|beam|direkt|directa)(_?(radiation|irradiance|irradiation|strahlung))?"
"""Names that do not say whether the light is normal to the sun or on the horizontal."""

_NOT_LIGHT = (
    "clear.*|cs|source|uncert.*|flag.*|qc|std|stdev|sd|min|max|illum.*|lx|lux|tilt.*|poa|gti|"
    "inclined|plane|uv.*|par|temp.*|units?|toa|etr|extra.*|clrsky|reflected|upwelling|"
    r"\w*type"
)
# For each role: patterns for the name without its unit, best first, and words that rule it out.
_ROLES = {
    "dni": (
        "dni|bni|dn|beam|gb_n|allsky_sfc_sw_dni|bhn|beamnor",
        r"(.*_)?(dni|bni|direct_?normal|beam_normal|direktnormal\w*)(_.*)?",
        DIRECT,
        f"{_NOT_LIGHT}|horiz.*",
    ),
    "bhi": (
        "bhi|dirhi|beamhor|dir_?hor|gb_h|ebh",
        r"(.*_)?(bhi|(direct|beam|direkt)\w*?horiz\w*|horiz\w*_(direct|beam))(_.*)?",
        _NOT_LIGHT,
    ),
    "dhi": (
        "dhi|dif|df|diffuse|gd_h|diffhor|allsky_sfc_sw_diff",
        r"(.*_)?(dhi|diffus\w*|difusa)(_.*)?",
        _NOT_LIGHT,
    ),
    "ghi": (
        "ghi|gh|global|g_h|globhor|allsky_sfc_sw_dwn",
        r"(.*_)?(ghi|glob\w*|short_?wave_(ir)?radia(tion|nce)|swdown)(_.*)?",
        r"(total_|horizontal_)?(solar|(solar_?)?(irradiance|irradiation|radiation|rad))"
        r"(_(avg|mean|horizontal|k?wh?_?m[2²]))*|srad|slrw(_avg)?|pyranometer.*|einstrahlung",
        _NOT_LIGHT,
    ),
    "temperature": (
        "temp_air|air_?temp(erature)?|dry_?bulb|tdry|t2m|t_?amb|t_?air|ta|temperature|temp|t",
        r"(.*_)?(air_?te?m?p?(erature|c)?|ambient_?temp\w*|dry_?bulb|lufttemp\w*)(_.*)?",
        r"(outdoor_|outside_)?(temp|temp[eé]ratur[ea]?|t_?amb|t_?air)(_.*)?",
        "ambient|amb(_?temp)?|t_?2_?m|temp2m|t_?ext|t_?out|au(ss|ß)entemp\\w*",
        r"\w*type|source|uncert.*|flag|dew.*|wet|module|cell|panel|soil|ground|min|max|units?|std",
    ),
    "wind_east": (r"u(10|2)m?|u_?wind|wind_u|(10m_)?u_component_of_wind\w*", ""),
    "wind_north": (r"v(10|2)m?|v_?wind|wind_v|(10m_)?v_component_of_wind\w*", ""),
    "wind": (
        r"wind_?speed|wspd|ws|ws\d+m|wind|windvel",
        r"(.*_)?(wind_?(speed|spd|vel\w*|geschw\w*)|wspd|ws|wind|vent|viento)(\d+m)?(_.*)?",
        r"\w*type|source|uncert.*|flag|dir.*|peak|gusts?|min|max|units?|std|chill",
    ),
    "albedo": ("(surface_)?albedo|alb", "source|uncert.*|flag"),
    "latitude": ("(latitude|lat)(_deg)?", ""),
    "longitude": ("(longitude|lon|long|lng)(_deg)?", ""),
    "elevation": ("(elevation|altitude)(_m)?", "deg|rad"),
    "station": ("stn|location_id", ""),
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


def find_roles(
    header: Sequence[str], own_names: Mapping[str, str] | None = None
) -> dict[str, list[int]]:
    """Return, for each role, the columns that suit it best. More than one means a tie.

    ``own_names`` holds a source's patterns, which go before the usual ones.
    """
    bare = [bare_key(name) for name in header]
    roles: dict[str, list[int]] = {}
    free = [place for place, name in enumerate(bare) if name and not _NUMBER.match(name)]
    rules = [(role, (pattern, "")) for role, pattern in (own_names or {}).items()]
    for role, (*patterns, banned) in (*rules, *_ROLES.items()):
        if role in roles or (role == "wind_north" and "wind_east" not in roles):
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
