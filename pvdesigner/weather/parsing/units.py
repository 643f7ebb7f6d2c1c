"""The unit that a column's heading states. One that is not known is never taken for the usual."""

import re
import unicodedata
from dataclasses import dataclass

from pvdesigner.base.tables import column_key


@dataclass(frozen=True)
class Unit:
    """A value times ``scale``, plus ``offset``, is in W/m², °C or m/s."""

    scale: float = 1.0
    offset: float = 0.0
    per_record: bool = False
    """True for a sum of light, which the scale takes to J/m²."""


class UnknownUnitError(ValueError):
    """``args[0]`` is the unit as it is written."""


_BRACKETS = re.compile(r"\(([^()]*)\)|\[([^\[\]]*)\]")
_LIGHT = re.compile(
    r"(?:^|_)(?P<prefix>[km]|kilo|mega|milli)?"
    r"(?P<kind>w(?:atts?)?(?:_?h(?:r|ours?)?)?|j(?:oules?)?)"
    r"(?:_?(?:per_)?(?:sq(?:uare)?_?)?(?P<area>cm|q?m|met(?:er|re)s?)(?:_?â?_?2)?)?"
    r"(?:_(?:per_)?(?P<time>h|hr|hour|d|day|min|minute|s))?(?:_|$)"
)
_SECONDS = {"h": 3600, "d": 86_400, "m": 60, "s": 1}
_DEGREES = r"(?:deg(?:rees?)?_?|grad_?|o|â_)?"
_OTHERS = {
    "temperature": {
        rf"{_DEGREES}(?:c$|celsius|centigrade)": Unit(),
        rf"{_DEGREES}(?:f$|fahrenheit)": Unit(5 / 9, -160 / 9),
        rf"{_DEGREES}(?:k$|kelvins?)": Unit(1, -273.15),
    },
    "wind": {
        r"km_?(?:per_)?(?:h|hr|hour)|kph": Unit(1 / 3.6),
        r"mp_?h|mi(?:les)?_(?:per_)?(?:h|hr|hour)": Unit(0.44704),
        r"knots?|knoten|kts?|kn": Unit(0.514444),
        r"(?:ft|feet)_(?:per_)?s(?:ec(?:ond)?)?|fps": Unit(0.3048),
        r"cm_s": Unit(0.01),
        r"(?:m|met(?:er|re)s?)_?(?:per_)?s(?:ec(?:ond)?)?(?:_?1)?|mps": Unit(),
    },
}
_FRACTION = re.compile(r"(?<![\d.,])(?:0[.,](0*)1|1/1(0*)0)(?![\d.,])|tenths")
_FOREIGN = re.compile(
    r"(?:^|_)(beaufort|bft|btu|k?cal|langleys?|ly|[uμ]?mol|mv|rankine|r[eé]aumur|fpm|ft_?2)(?:_|$)"
)
# What people put in brackets besides units.
_REMARK = re.compile(
    r"[a-z]?\d*|\d+(?:c?m|ft|min|h)|c?m|ft|at|of|in|the|agl|no|nr|deg|degrees?|grad|min|hr?|"
    r"avg|ave|average|mean|mittel\w*|moy\w*|smp|sample|wvc|tot|total|sum|inst\w*|hourly|hour|"
    r"[gdb][hn]i|dif|global|direct|diffuse|beam|normal|horiz\w*|air|ambient|dry|bulb|speed|"
    r"scalar|vector|out\w*|au(?:ss|ß)en|ext\w*|tracker|platform|roof|mast|tower|ground|surface|"
    r"station|site|sensor\d*|pyr\w*|[a-z]{2,4}\d+|ref\w*|meas\w*|obs\w*|model\w*|sat\w*|calc\w*|"
    r"corr\w*|raw|filled|shaded|vent\w*|primary|secondary|north|south|east|west|utc|local"
)
_HEIGHT = re.compile(
    r"(?<![\d.,])(\d{1,3}(?:[.,]\d+)?)[ _]?(m|met(?:er|re)s?|ft)(?![a-z]|[/_ ]s\b|/)|^[uv](10+)$"
)


def chosen_unit(key: str) -> Unit:
    """Return the unit that a value of ``weather.irradiance_unit`` names."""
    return _light(key, bare=True) or Unit()


def stated_unit(role: str, heading: str) -> Unit | None:
    """Return the unit in a heading, or None if it has none. Raises UnknownUnitError."""
    heading = unicodedata.normalize("NFKC", heading[:300])
    inside = [round_ or square for round_, square in _BRACKETS.findall(heading)]
    outside = _BRACKETS.sub(" ", heading)
    for text in (*inside, outside):
        if found := _FOREIGN.search(column_key(text)):
            raise UnknownUnitError(found[1] if text is outside else text)
    for text in (*inside, outside):
        if unit := _unit(role, text, bare=text is not outside):
            return unit
    for text in inside:
        like_a_unit = re.search(r"[/%]|(?:°|\bdeg\w*\b)[ .]*\w", text, re.IGNORECASE)
        if like_a_unit or not all(map(_REMARK.fullmatch, column_key(text).split("_"))):
            raise UnknownUnitError(text)
    if found := re.search(r"\s(\S+/\S+)\s*$", outside):
        raise UnknownUnitError(found[1])
    return None


def unit_in_legend(role: str, description: str) -> Unit | None:
    """Return the unit in a line about a column, whose other brackets may hold anything."""
    inside = [round_ or square for round_, square in _BRACKETS.findall(description[:300])]
    units = (_unit(role, unicodedata.normalize("NFKC", text), bare=True) for text in inside)
    if (unit := next(filter(None, units), None)) is None and inside and "/" in inside[-1]:
        raise UnknownUnitError(inside[-1])
    return unit


def height_m(text: str) -> float | None:
    """Return the height in a heading such as ``WS10M`` or ``Wind speed at 3 m (m/s)``."""
    if not (found := _HEIGHT.search(text[:300].lower())):
        return None
    value = float((found[1] or found[3]).replace(",", ".")) * (0.3048 if found[2] == "ft" else 1)
    return value if 0.5 <= value <= 300 else None


def _unit(role: str, text: str, *, bare: bool) -> Unit | None:
    """``bare`` says that the text holds no name, so that it may be a unit and nothing else."""
    key, known = column_key(text), _OTHERS.get(role.partition("_")[0])
    if known is None:
        unit = _light(key, bare=bare)
    else:
        start = "(?:^|_)" if bare else "_"
        units = (u for name, u in known.items() if re.search(f"{start}(?:{name})(?:_|$)", key))
        unit = next(units, None)
    if unit and (fraction := _FRACTION.search(text.lower())) and not height_m(text):
        tenths = 0.1 ** (1 + len(fraction[1] or fraction[2] or ""))
        return Unit(unit.scale * tenths, unit.offset, unit.per_record)
    return unit


def _light(key: str, *, bare: bool) -> Unit | None:
    matches = _LIGHT.finditer(key)
    found = next((m for m in matches if m["area"] or (bare and m.span() == (0, len(key)))), None)
    if not found:
        return None
    joules = found["kind"][0] == "j"
    scale = {"k": 1e3, "kilo": 1e3, "mega": 1e6, "milli": 1e-3, "m": 1e6 if joules else 1e-3}.get(
        found["prefix"], 1.0
    )
    scale *= 1e4 if found["area"] == "cm" else 1
    if not joules and "h" not in found["kind"]:
        return Unit(scale)
    scale *= 1 if joules else 3600
    if found["time"]:
        return Unit(scale / _SECONDS[found["time"][0]])
    return Unit(scale, per_record=True)
