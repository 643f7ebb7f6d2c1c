"""The units of drawings, and the way between a drawing's coordinates and the plan's."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.projections import project, projection, unit_m, unproject
from pvdesigner.files.geodesy import to_degrees, to_metres
from pvdesigner.project.polygon import Point


class LengthUnit(NamedTuple):
    metres: float
    label: str
    dxf_code: int
    """The value of ``$INSUNITS``."""


UNITS = {
    "m": LengthUnit(1.0, "metres", 6),
    "cm": LengthUnit(0.01, "centimetres", 5),
    "mm": LengthUnit(0.001, "millimetres", 4),
    "ft": LengthUnit(0.3048, "feet", 2),
    "us-ft": LengthUnit(1200 / 3937, "US survey feet", 21),
    "in": LengthUnit(0.0254, "inches", 1),
    "yd": LengthUnit(0.9144, "yards", 10),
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


def unit_of_length(metres: float) -> str | None:
    return next((key for key, it in UNITS.items() if abs(it.metres / metres - 1) < 1e-7), None)


def grid_scale(crs: str, unit: str) -> float:
    """Return how many of a projection's units make one ``unit``; 1 if it is in degrees."""
    system = projection(crs)
    return UNITS[unit].metres / unit_m(system) if system.is_projected else 1.0


@dataclass(frozen=True)
class DrawingFrame:
    """The coordinates of an imported file. Points may come in any shape that ends in 2.

    A drawing has the plan's point (0, 0) at its ``origin``, and its y axis bears ``bearing_deg``.
    A map is in the projection ``crs`` instead, and the plan's (0, 0) lies at ``origin_deg``.
    """

    origin: Point = (0.0, 0.0)
    unit: str = "m"
    bearing_deg: float = 0.0
    crs: str = ""
    origin_deg: Point = (0.0, 0.0)

    def to_plan(self, points: Array) -> Array:
        if self.crs:
            degrees = unproject(points.reshape(-1, 2) * grid_scale(self.crs, self.unit), self.crs)
            return to_metres(degrees, self.origin_deg).reshape(points.shape)
        return (points - self.origin) * UNITS[self.unit].metres @ self._axes()

    def to_drawing(self, points_m: Array) -> Array:
        if self.crs:
            grid = project(to_degrees(points_m.reshape(-1, 2), self.origin_deg), self.crs)
            return grid.reshape(points_m.shape) / grid_scale(self.crs, self.unit)
        return points_m @ self._axes().T / UNITS[self.unit].metres + self.origin

    def _axes(self) -> Array:
        sine, cosine = np.sin(np.radians(self.bearing_deg)), np.cos(np.radians(self.bearing_deg))
        return np.array([[cosine, -sine], [sine, cosine]])
