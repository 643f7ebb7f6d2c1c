"""Where the 3-D view is seen from. The projection is parallel, so lengths can be compared."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.simulation.drawing.overlaps import axes_across
from pvdesigner.simulation.drawing.sunlit import direction

_ELEVATIONS_DEG = (8.0, 89.0)
_ZOOMS = (0.7, 60.0)


@dataclass(frozen=True)
class Camera:
    bearing_deg: float
    """Of the viewer, from the middle of the plot."""
    elevation_deg: float = 24.0
    zoom: float = 1.0

    @classmethod
    def usual(cls, equator_deg: float) -> "Camera":
        """Look at the modules' fronts from a little to the east."""
        return cls(150.0 if equator_deg else 30.0)

    @cached_property
    def toward(self) -> Array:
        return direction(self.elevation_deg, self.bearing_deg)

    def flat(self, points: Array) -> Array:
        """Return metres to the right and upward in the picture, along the last axis."""
        return points @ axes_across(self.toward).T

    def turned(self, right_deg: float, up_deg: float) -> "Camera":
        elevation_deg = float(np.clip(self.elevation_deg + up_deg, *_ELEVATIONS_DEG))
        return Camera((self.bearing_deg + right_deg) % 360, elevation_deg, self.zoom)

    def zoomed(self, factor: float) -> "Camera":
        return replace(self, zoom=float(np.clip(self.zoom * factor, *_ZOOMS)))
