"""What the views are handed: flat shapes in metres, with no colours and no Qt.

A side view has the way that the rows face to its left and the sky at its top. A plan has east to
its right and north at its top.
"""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Literal, TypeAlias

import numpy as np

from pvdesigner.base.arrays import Array

Point: TypeAlias = tuple[float, float]


class ShapeRole(Enum):
    """What a shape stands for. Views paint the roles in this order."""

    GROUND = auto()
    PLOT = auto()
    BUILDABLE = auto()
    ROAD = auto()
    SHADED_AIR = auto()
    GROUND_SHADOW = auto()
    RAY = auto()
    OBSTACLE = auto()
    BUILDING = auto()
    POST = auto()
    MIRROR = auto()
    PANEL = auto()
    PANEL_SHADOW = auto()
    REFLECTION = auto()
    UNWIRED = auto()


@dataclass(frozen=True)
class Shapes:
    """Outlines that share a role. Those with two corners are lines."""

    points: Array
    """Shape (outlines, corners, 2)."""
    cells: Array | None = None
    """Shape (outlines, 2): the modules along a four-cornered outline's first and second side."""


@dataclass(frozen=True)
class Dimension:
    """A measured distance, and the side of the drawing on which to write it."""

    start: Point
    end: Point
    label: str
    side: Literal["below", "left", "right", "along"]
    """``below`` measures across, ``left`` and ``right`` measure up, ``along`` point to point."""
    lane: int = 0
    """Dimensions below the drawing stack in lanes, 0 nearest."""


@dataclass(frozen=True)
class Angle:
    """The angle above the horizontal of the line from ``vertex`` to ``end``."""

    vertex: Point
    end: Point
    size_deg: float
    label: str


@dataclass(frozen=True)
class Drawing:
    """One view of one design under one sun."""

    shapes: dict[ShapeRole, Shapes]
    frame: Array
    """Shape (points, 2): what must be in sight. It ignores the sun, so the scale holds still."""
    sun: Point | None
    """The unit vector toward the sun as this view projects it; None at night."""
    caption: str = ""
    """What the sun does to the rows, in a sentence."""
    heading: str = ""
    """What the view shows."""
    dimensions: tuple[Dimension, ...] = ()
    angles: tuple[Angle, ...] = ()
    sun_note: str = ""
    """Where the sun is, if this view would show it much higher than it stands."""


def outlines(*corners: tuple[Array | float, Array | float]) -> Array:
    """Stack corners, each a pair of coordinates with one entry an outline, as Shapes.points."""
    flat = np.broadcast_arrays(*(np.atleast_1d(part) for corner in corners for part in corner))
    return np.stack(flat, axis=-1).reshape(-1, len(corners), 2).astype(float)
