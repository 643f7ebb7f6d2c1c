"""A rectangular plot on the map, for exports and as the start of a polygon."""

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.project.fields import Inputs
from pvdesigner.project.plot import RectanglePlot, TurningPlot
from pvdesigner.project.polygon import Part, PolygonPlot


def rectangle_rings(plot: RectanglePlot | TurningPlot, facing_deg: float) -> tuple[Array, Array]:
    """Return the plot's corners, and those within its setbacks, which lie around (0, 0).

    ``facing_deg`` is the bearing of a plot that has none of its own.
    """
    left = right = back = front = 0.0
    if isinstance(plot, RectanglePlot):
        left, right = plot.setback_left_m, plot.setback_right_m
        back, front = plot.setback_back_m, plot.setback_front_m
        facing_deg = facing_deg if plot.bearing_deg == "equator" else plot.bearing_deg
    size = np.array([plot.width_m - left - right, plot.depth_m - back - front])
    inner = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * size / 2
    outer = inner + np.array([(-left, -back), (right, -back), (right, front), (-left, front)])
    sine, cosine = np.sin(np.radians(facing_deg)), np.cos(np.radians(facing_deg))
    axes = np.array([(cosine, -sine), (sine, cosine)])
    return (outer @ axes).round(9) + 0.0, (inner @ axes).round(9) + 0.0


def widest_setback_m(plot: RectanglePlot | TurningPlot) -> float:
    """Return the setback of a polygon that takes the rectangle's place."""
    return max((value for name, value in plot if name.startswith("setback")), default=0.0)


def polygon_of(project: Inputs) -> PolygonPlot:
    """Return the project's polygon, or its rectangle as one, with the widest of its setbacks."""
    plot = project.plot
    if isinstance(plot, PolygonPlot):
        return plot
    corners, _ = rectangle_rings(plot, project.location.equator_deg)
    setback_m = widest_setback_m(plot)
    return PolygonPlot(parts=(Part(outline=corners.round(4).tolist()),), setback_m=setback_m)
