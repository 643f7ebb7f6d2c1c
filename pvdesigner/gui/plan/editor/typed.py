"""The next corner of a shape, typed as a length and a direction or as a point."""

import math
import re
from collections.abc import Sequence

from pvdesigner.base.errors import InputError
from pvdesigner.gui.widgets.text import parse_number, uses_decimal_comma
from pvdesigner.project.polygon import MAX_SPAN_M, Point, bearing_deg

_NAMES = "north north-east east south-east south south-west west north-west"
_COMPASS = {
    spelling: 45.0 * eighth
    for eighth, name in enumerate(_NAMES.split())
    for spelling in (name, name.replace("-", ""), "".join(it[0] for it in name.split("-")))
}
_TURNS = {"l": -90.0, "left": -90.0, "r": 90.0, "right": 90.0}
_SIDE = re.compile(r"([\d.,]+)\s*(?:m\b)?\s*[@<]?\s*(.*?)°?")
_HOW = "Type a length and a direction, such as 12 E, 12 left or 12 135, or a point, such as 4; 7."


def typed_corners(text: str, drawn: Sequence[Point], pointer: Point | None) -> list[Point]:
    """Return the corners to add. A first side starts at (0, 0); a length aims at ``pointer``."""
    text = text.strip().strip("()").lower()
    pair = re.split(r"\s*;\s*|,\s+", text)
    if len(pair) == 1 and not uses_decimal_comma() and re.fullmatch(r"[-\d.]+,[-\d.]+", text):
        pair = text.split(",")
    if len(pair) == 2 and not pair[1][-1:].isalpha():
        return [(parse_number(pair[0]), parse_number(pair[1]))]
    if not (side := _SIDE.fullmatch(" ".join(pair))):
        raise InputError(_HOW)
    length_m = length_typed(side[1])
    x, y = last = drawn[-1] if drawn else (0.0, 0.0)
    if side[2] in _COMPASS:
        bearing = _COMPASS[side[2]]
    elif side[2] in _TURNS and len(drawn) > 1:
        bearing = bearing_deg(drawn[-2], last) + _TURNS[side[2]]
    elif not side[2] and pointer and pointer != last:
        bearing = bearing_deg(last, pointer)
    elif side[2][:1].isdigit():
        bearing = parse_number(side[2])
    else:
        raise InputError(f"The side has no direction. {_HOW}")
    turn = math.radians(bearing)
    return [last] * (not drawn) + [(x + length_m * math.sin(turn), y + length_m * math.cos(turn))]


def length_typed(text: str) -> float:
    length_m = parse_number(text.strip().removesuffix("m"))
    if not 0.001 <= length_m <= MAX_SPAN_M:
        raise InputError(f"Give a length from 0.001 m to {MAX_SPAN_M:,} m.")
    return length_m
