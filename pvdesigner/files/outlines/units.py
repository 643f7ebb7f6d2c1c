"""The units of drawings, and the way between a drawing's coordinates and the plan's."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.project.polygon import Point


class Unit(NamedTuple):
    metres: float
    label: str
    dxf_code: int
    """The value of ``$INSUNITS``."""


UNITS = {
    "m": Unit(1.0, "metres", 6),
    "cm": Unit(0.01, "centimetres", 5),
    "mm": Unit(0.001, "millimetres", 4),
    "ft": Unit(0.3048, "feet", 2),
    "us-ft": Unit(1200 / 3937, "US survey feet", 21),
    "in": Unit(0.0254, "inches", 1),
    "yd": Unit(0.9144, "yards", 10),
}
_SPELLINGS = {
    "m": "metre meter meters",
    "cm": "centimetre centimeter centimeters",
    "mm": "millimetre millimeter millimeters",
    "ft": "foot",
    "us-ft": "usft us_ft ftus us-foot",
    "in": "inch",
    "yd": "yard",
}


def unit_named(word: str) -> str:
    """Return the key of :data:`UNITS` that a user's word stands for."""
    wanted = str(word).strip().lower()
    for key, unit in UNITS.items():
        if wanted in (key, unit.label.lower(), *_SPELLINGS[key].split()):
            return key
    raise InputError(f"The unit “{wanted[:30]}” is not known. Use one of: {', '.join(UNITS)}.")


@dataclass(frozen=True)
class DrawingFrame:
    """Where a drawing has the plan's point (0, 0), its unit, and the bearing of its y axis."""

    origin: Point = (0.0, 0.0)
    unit: str = "m"
    bearing_deg: float = 0.0

    def to_plan(self, points: Array) -> Array:
        return (points - self.origin) * UNITS[self.unit].metres @ self._axes()

    def to_drawing(self, points_m: Array) -> Array:
        return points_m @ self._axes().T / UNITS[self.unit].metres + self.origin

    def _axes(self) -> Array:
        sine, cosine = np.sin(np.radians(self.bearing_deg)), np.cos(np.radians(self.bearing_deg))
        return np.array([[cosine, -sine], [sine, cosine]])
