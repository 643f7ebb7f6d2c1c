"""Recognise a weather table's columns, and their units, by their names."""

import re
from collections.abc import Sequence

from pvdesigner.base.tables import column_key
from pvdesigner.weather.parsing.stamps import ZONES

LIGHT = ("ghi", "dni", "dhi")
QUANTITIES = (*LIGHT, "temperature", "wind", "albedo")

_NOT_LIGHT = (
    "clear.*|cs|source|uncert.*|flag.*|qc|std|stdev|sd|min|max|illum.*|lx|lux|tilt.*|poa|gti|"
    "inclined|plane|uv.*|par|temp.*|units?|toa|etr|extra.*|clrsky|reflected|upwelling"
)
# For each role: patterns for the name without its unit, best first, and words that rule it out.
_ROLES = {
    "dni": (
        "dni|bni|dn|beam|gb_n|allsky_sfc_sw_dni|bhn|beamnor",
        r"(.*_)?(dni|bni|direct_?normal|beam_normal|direktnormal\w*)(_.*)?",
        r"(direct|beam|direkt|directa)(_?(radiation|irradiance|irradiation|strahlung))?",
        f"{_NOT_LIGHT}|horiz.*",
    ),
    "dhi": (
        "dhi|dif|df|diffuse|gd_h|diffhor|allsky_sfc_sw_diff",
        r"(.*_)?(dhi|diffus\w*|difusa)(_.*)?",
        _NOT_LIGHT,
    ),
    "ghi": (
        "ghi|gh|global|g_h|globhor|allsky_sfc_sw_dwn",
        r"(.*_)?(ghi|glob\w*|shortwave_radiation|swdown)(_.*)?",
        r"(total_|horizontal_)?(solar|(solar_?)?(irradiance|irradiation|radiation|rad))"
        r"(_(avg|mean|horizontal|k?wh?_?m[2²]))*|srad|slrw(_avg)?|pyranometer.*|einstrahlung",
        _NOT_LIGHT,
    ),
    "temperature": (
        "temp_air|air_?temp(erature)?|dry_?bulb|tdry|t2m|t_?amb|t_?air|ta|temperature|temp|t",
        r"(.*_)?(air_?te?m?p?(erature|c)?|ambient_?temp\w*|dry_?bulb|lufttemp\w*)(_.*)?",
        r"(outdoor_|outside_)?(temp|temp[eé]ratur[ea]?|t_?amb|t_?air)(_.*)?",
        "source|uncert.*|flag|dew.*|wet|module|cell|panel|soil|ground|min|max|units?|std",
    ),
    "wind": (
        r"wind_?speed|wspd|ws|ws\d+m|wind|windvel",
        r"(.*_)?(wind_?(speed|spd|vel\w*|geschw\w*)|wspd|ws|wind|vent|viento)(_.*)?",
        "source|uncert.*|flag|dir.*|peak|gusts?|min|max|units?|std|chill",
    ),
    "albedo": ("(surface_)?albedo|alb", "source|uncert.*|flag"),
    "year": ("year|yr|yyyy|jahr|année|año", ""),
    "month": ("month|mo|mon|monat|mois|mes", ""),
    "day": ("day|dy|dd|tag|jour|d[ií]a", ""),
    "day_of_year": ("doy|day_of_year|julian_day", ""),
    "hour": ("hour|hr|hh|stunde|heure|hora", ""),
    "minute": ("minute|min|minutes|minuto", ""),
    "stamp": (
        r"(local_|utc_)?(date_?(and_)?time|time_?stamp|observation_?time|zeitstempel)(_.*)?",
        r"period_?(end|start|ending)|datum_(uhr)?zeit|horodatage|fecha_(y_)?hora|date_heure",
        "",
    ),
    "date": (r"(local_)?(date|datum|fecha|data)(_.*)?", ""),
    "clock": (r"(local_|utc_)?(time|zeit|uhrzeit|ora)(_.*)?|hhmm|utc|gmt|[ecmph]st|akst", "zone"),
}
_LIGHT_UNITS = {
    "kwh": "kwh_m2",
    "wh": "wh_m2",
    "kw": "kw_m2",
    "mj": "mj_m2",
    "kj": "kj_m2",
    "j": "j_m2",
}
_IN_BRACKETS = re.compile(r"\[.*\]|\((?![hn]\)).*\)", re.IGNORECASE)


def find_roles(header: Sequence[str]) -> dict[str, list[int]]:
    """Return, for each role, the columns that suit it best. More than one means a tie."""
    bare = [column_key(_IN_BRACKETS.sub("", name[:200])) for name in header]
    roles: dict[str, list[int]] = {}
    free = [place for place, name in enumerate(bare) if name and not name[0].isdigit()]
    for role, (*patterns, banned) in _ROLES.items():
        for pattern in patterns:
            found = [
                place
                for place in free
                if re.fullmatch(pattern, bare[place])
                and not (banned and re.search(f"(^|_)({banned})(_|$)", column_key(header[place])))
            ]
            if found:
                roles[role] = found
                free = [place for place in free if place not in found]
                break
    return roles


def header_score(cells: list[str]) -> int:
    """Say how much a line looks like the header of a weather table."""
    return len(find_roles(cells))


def light_unit(name: str) -> str:
    """Return the unit that a column's name states, as a value of ``weather.irradiance_unit``."""
    found = re.search(r"(?:^|_)(kwh|wh|kw|mj|kj|j)_?(?:per_)?(c?m)_?[2²]", column_key(name))
    if not found:
        return "w_m2"
    return "j_cm2" if found.groups() == ("j", "cm") else _LIGHT_UNITS[found[1]]


def watts_per_unit(unit: str, step_s: float) -> float:
    """Return the mean irradiance, in W/m², of a record of 1 in this unit."""
    joules = {"wh_m2": 3600, "kwh_m2": 3.6e6, "j_m2": 1, "kj_m2": 1e3, "mj_m2": 1e6, "j_cm2": 1e4}
    return {"w_m2": 1.0, "kw_m2": 1000.0}.get(unit) or joules[unit] / step_s


def conversion(role: str, name: str) -> tuple[float, float]:
    """Return the scale and offset that take a named column to °C or m/s."""
    key = column_key(name)
    if role == "temperature" and re.search(r"_(deg_?)?f$|fahrenheit", key):
        return 5 / 9, -160 / 9
    if role == "temperature" and re.search(r"_(deg_?)?k$|kelvin", key):
        return 1.0, -273.15
    speeds = {r"km_?h|kph": 1 / 3.6, r"mph": 0.44704, r"knots?|kts?|kn": 0.514444}
    for unit, scale in speeds.items():
        if role == "wind" and re.search(f"_({unit})(_|$)", key):
            return scale, 0.0
    return 1.0, 0.0


def edge_in_name(name: str) -> str:
    """Return the part of its interval that a stamp named like ``period_end`` marks."""
    found = re.search(r"(?:^|_|period)(?:(start|begin)|end)(?:n?ing)?(?:_|$)", column_key(name))
    return "middle" if not found else "start" if found[1] else "end"


def zone_in_name(name: str) -> float | None:
    """Return the offset from UTC that a name such as ``Time (UTC+1)`` or ``MST`` states."""
    if found := re.search(r"(?:utc|gmt) ?([+-]) ?(\d\d?)(?::?(\d\d)|([.,]\d+))?", name.lower()):
        hours = float(found[2] + (found[4] or "").replace(",", ".")) + int(found[3] or 0) / 60
        return -hours if found[1] == "-" else hours
    return next((float(ZONES[w]) for w in column_key(name).split("_") if w in ZONES), None)
