"""Recognise a weather table's columns by their names."""

from collections.abc import Mapping, Sequence

from pvdesigner.timeseries.stamps.headings import TIME_RULES, match_roles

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
        "bhi|dirhi|beam_?hor(iz)?|hor(iz)?_?(beam|dir(ect)?)|dir_?hor|gb_h|ebh",
        r"(.*_)?(bhi|(direct|beam|direkt)\w*?horiz\w*|horiz\w*_(direct|beam))(_.*)?",
        _NOT_LIGHT,
    ),
    "dhi": (
        r"dhi|diff?|df|diffuse|gd_h|diff?_?hor\w*|hor(iz\w*?)?_?dif\w*|allsky_sfc_sw_diff",
        r"(.*_)?(dhi|diffus\w*|difusa)(_.*)?",
        _NOT_LIGHT,
    ),
    "ghi": (
        "ghi|gh|global|g_h|globhor|hor(iz)?_?glob(al)?|allsky_sfc_sw_dwn",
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
}


def find_roles(
    header: Sequence[str], own_names: Mapping[str, str] | None = None
) -> dict[str, list[int]]:
    """Return, for each role, the columns that suit it best. More than one means a tie.

    ``own_names`` holds a source's patterns, which go before the usual ones.
    """
    own = [(role, (pattern, "")) for role, pattern in (own_names or {}).items()]
    rules = [*own, *_ROLES.items(), *TIME_RULES.items()]
    roles = match_roles(header, rules)
    if "wind_north" in roles and "wind_east" not in roles:  # Alone, v_wind is the wind's speed.
        return match_roles(header, [rule for rule in rules if rule[0] != "wind_north"])
    return roles
